"""From routes as users write them, in the numbers of the stops, to a tour."""

from collections import Counter
from collections.abc import Collection
from numbers import Integral
from typing import Any

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.errors import InputError
from deap_tsp.messages import shown
from deap_tsp.problems.data import DayData
from deap_tsp.problems.driving.loads import starts_empty
from deap_tsp.problems.fleet.routes import tour_of
from deap_tsp.problems.tours import plain_values


def as_stops(given: Any, size: int) -> list[int] | None:
    """Its entries, if each is the number of a stop."""
    try:
        stops = list(plain_values(given))
    except TypeError:
        return None
    return stops if all(isinstance(stop, Integral) and 0 <= int(stop) < size for stop in stops) else None


def as_route_lists(given: Any, data: DayData) -> list[list[int]] | None:
    """Its entries, if it is a list of routes; or it alone, if it is the route of the only vehicle."""
    size, vehicles = len(data.day.labels), data.day.vehicles
    if len(vehicles) == 1 and (stops := as_stops(given, size)) is not None:
        return [stops] if vehicles[0].start is None or stops[:1] == [vehicles[0].start] else None
    if (
        not isinstance(given, Collection)
        or not len(given)
        or not all(isinstance(each, Collection) for each in given)
    ):
        return None
    routes = [as_stops(route, size) for route in given]
    if None in routes:
        raise InputError(f"a route must list the numbers of stops, from 0 to {size - 1}")
    return routes  # type: ignore[return-value]


def tour_for(data: DayData, routes: list[list[int]]) -> Ints:
    """A route may begin with its start and close with its end, and has its depot at each reload."""
    day, model = data.day, data.fleet
    if len(routes) > len(day.vehicles):
        raise InputError(f"the plan has {len(routes)} routes, but there are {len(day.vehicles)} vehicles")
    routes = routes + [[]] * (len(day.vehicles) - len(routes))
    if day.rules.vehicles and day.last_stop is not None and day.last_stop not in routes[0]:
        routes = [[*routes[0], day.last_stop]]  # a route is written without a fixed end
    listed = [_genes_of(data, vehicle, route) for vehicle, route in enumerate(routes)]
    served = Counter(gene for route in listed for gene in route)
    reloads = served.pop(model.genes.stops, 0)
    for gene in (gene for gene, times in served.items() if times > 1):
        raise InputError(f"the plan holds {data.labels[gene]} more than once")
    for gene in range(1, model.genes.stops):
        if model.stops.priority[gene] == np.inf and gene not in served:
            raise InputError(f"the plan leaves out {data.labels[gene]}, which is required")
    if reloads > model.genes.reloads:
        limit = f"room for {model.genes.reloads}" if model.genes.reloads else "none"
        depot = "a depot" if len(routes) > 1 else data.labels[0]
        raise InputError(f"the plan goes back to {depot} for {reloads} reloads, but the day has {limit}")
    return tour_of(model, [np.array(route, np.int32) for route in listed])


def _genes_of(data: DayData, number: int, route: list[int]) -> list[int]:
    """Without the start and the end, and with the first reload's gene for each reload."""
    day, vehicle, reload = data.day, data.day.vehicles[number], data.fleet.genes.stops
    name, stops, genes = f"vehicle {shown(str(vehicle.name))}", list(route), []
    while stops and stops[-1] in (vehicle.start, vehicle.end, vehicle.depot):
        stops.pop()
    for index, stop in enumerate(stops):
        if stop not in day.mere_places:
            genes.append(stop + data.shift)
        elif stop == vehicle.start and set(stops[:index]) <= {stop}:
            continue
        elif stop in day.done:
            raise InputError(f"{name} calls at {day.labels[stop]}, which is done")
        elif stop != vehicle.depot:
            raise InputError(f"{name} calls at {day.labels[stop]}, which is a place and no stop to serve")
        elif genes[-1:] != [reload]:
            genes.append(reload)
    if day.rules.vehicles and genes.count(reload) > data.fleet.vehicles.most_reloads[number]:
        raise InputError(f"{name} goes back to {day.labels[vehicle.depot]} for more, but has no reload")  # type: ignore[index]
    loaded = genes.index(reload) if reload in genes and starts_empty(data.fleet, number) else 0
    for gene in (gene for gene in genes[:loaded] if data.fleet.stops.deliver[gene].any()):
        raise InputError(
            f"{name} starts empty, but delivers to {data.labels[gene]} before it calls at its depot"
        )
    return genes
