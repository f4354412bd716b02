"""Which stops a vehicle could serve if it had no others."""

import graphlib

import numpy as np

from deap_tsp.arrays import Flags, Ints
from deap_tsp.compiler.jit import inlined, light_kernel, wide
from deap_tsp.problems.driving.departure import route_totals
from deap_tsp.problems.driving.loads import is_delivery, starts_empty
from deap_tsp.problems.driving.step import fixed_end, is_barred, step_work
from deap_tsp.problems.fleet.eligibility import tied_together
from deap_tsp.problems.kinds import Fleet
from deap_tsp.problems.orders import InRoute
from deap_tsp.problems.tours import DEPOT


@inlined
def _write_route(model: Fleet, vehicle: int, stop: int, reloads: int, route: Ints) -> int:
    """To the stop by way of its goods, and on to a fixed end. Return the number of genes."""
    source, end, count = wide(model.stops.fetch_at[stop]), wide(fixed_end(model)), 1
    calls = starts_empty(model, vehicle) and (is_delivery(model, stop) or is_delivery(model, source))
    route[:] = DEPOT
    for gene in (
        model.genes.stops * calls,
        source,
        wide(stop),
        model.genes.stops * reloads,
        end * (end != stop),
    ):
        route[count], count = gene, count + (gene != DEPOT)
    return count + 1


@light_kernel(lambda model, *_: 3 * step_work(model) * model.genes.stops)
def _fit_alone(model: Fleet, vehicle: int, order: InRoute, route: Ints, fits: Flags) -> None:
    """Mark each stop that the vehicle can serve with no other that it need not, whatever it comes after."""
    for stop in range(1, model.genes.stops):
        is_out = (
            fits[stop]
            or is_barred(model, vehicle, stop)
            or is_barred(model, vehicle, model.stops.fetch_at[stop])
        )
        for reloads in range(0 if is_out else 2 if fixed_end(model) and model.genes.reloads else 1):
            count = _write_route(model, vehicle, stop, reloads, route)
            faults = route_totals(model, vehicle, order, route[:count]).violations
            fits[stop] |= not (faults.missing_roads or faults.overload or faults.lateness)


def fetch_groups(model: Fleet) -> list[list[int]]:
    """The genes between which goods go. Each group is served whole or not at all."""
    receivers = np.flatnonzero(model.stops.fetch_at)
    return tied_together(zip(receivers.tolist(), model.stops.fetch_at[receivers].tolist(), strict=True))


def can_be_served(model: Fleet) -> Flags:
    """By stop: whether a vehicle can serve it alone, and each that it comes after or has goods for."""
    fits, rules = np.zeros(model.genes.stops, np.bool_), model.constraints
    # Other stops may first take off what is on board.
    model = model._replace(vehicles=model.vehicles._replace(load=np.zeros_like(model.vehicles.load)))
    order = InRoute(np.zeros(len(model.service), np.int32), 0)
    for vehicle in np.unique(model.vehicles.kind).tolist():
        _fit_alone(model, vehicle, order, np.empty(7, np.int32), fits)
    fits[[DEPOT, max(rules.end, DEPOT)]] = True
    # A stop that only hands over goods is tried on the way to those that get them.
    sources = model.stops.fetch_at[model.stops.fetch_at > 0]
    fits[sources[model.stops.fetch_at[sources] == 0]] = True
    earlier, groups, count = rules.earlier_stops(), fetch_groups(model), -1
    stops = list(graphlib.TopologicalSorter(earlier).static_order())
    while count != (count := int(fits.sum())):
        for stop in stops:
            fits[stop] &= fits[earlier.get(stop, [])].all()
        for group in groups:
            fits[group] = fits[group].all()
    return fits
