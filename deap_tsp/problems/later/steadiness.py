"""Keeping to an earlier plan, wherever a search has found nothing that is much better."""

from collections import Counter

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.problems.data import DayData
from deap_tsp.problems.driving.aims import OBJECTIVE
from deap_tsp.problems.fleet.eligibility import tied_together
from deap_tsp.problems.fleet.routes import routes_in, tour_of
from deap_tsp.problems.kinds import DURATION, MAKESPAN, OBJECTIVES, Fleet
from deap_tsp.problems.later.records import EarlierPlan
from deap_tsp.problems.pricing import tour_aims

LEAST_GAIN = 0.01  # of the objective of the routes that change


def steadied(data: DayData, plan: EarlierPlan, found: Ints, standing: Ints, *, is_proven: bool) -> Ints:
    """Routes that have exchanged stops go back to the standing ones together, or not at all.

    A proven optimum is not given up once something has happened.
    """
    least_gain, model = 0.0 if is_proven and any(plan.change) else LEAST_GAIN, data.model
    if not isinstance(model, Fleet) or len(model.vehicles.start) == 1:
        whole = tour_aims(model, standing)[OBJECTIVE]
        return found if _is_worth_it(data, found, standing, least_gain * whole) else standing
    planned, sizes = routes_in(model, standing), _objectives(data, standing)
    routes = _on_their_own_vehicles(model, routes_in(model, found), planned)
    for group in _groups(model, routes, planned):
        undone = [planned[vehicle] if vehicle in group else route for vehicle, route in enumerate(routes)]
        size = max(sizes) if data.objective == MAKESPAN else sum(sizes[vehicle] for vehicle in group)
        if not _is_worth_it(data, tour_of(model, routes), tour_of(model, undone), least_gain * size):
            routes = undone
    return tour_of(model, routes)


def _is_worth_it(data: DayData, changed: Ints, unchanged: Ints, least_gain: float) -> bool:
    ours, theirs = tour_aims(data.model, changed), tour_aims(data.model, unchanged)
    if ours[:OBJECTIVE] != theirs[:OBJECTIVE] or not least_gain:
        return ours < theirs
    return theirs[OBJECTIVE] - ours[OBJECTIVE] > least_gain


def _objectives(data: DayData, tour: Ints) -> list[float]:
    """The objective of each vehicle's route; or the makespan, which is one for all."""
    if data.objective == MAKESPAN:
        return [tour_aims(data.model, tour)[OBJECTIVE]]
    figure = "cost" if data.objective == DURATION else OBJECTIVES[data.objective]
    return [getattr(route, figure) or 0.0 for route in data.schedule(tour).routes]  # type: ignore[attr-defined]


def _owners(model: Fleet, routes: list[Ints]) -> dict[int, int]:
    genes = ((gene, vehicle) for vehicle, route in enumerate(routes) for gene in route.tolist())
    return {gene: vehicle for gene, vehicle in genes if gene < model.genes.stops}


def _on_their_own_vehicles(model: Fleet, routes: list[Ints], planned: list[Ints]) -> list[Ints]:
    """Among vehicles that are alike, each gets the route that has most of its stops."""
    kinds, before = model.vehicles.kind.tolist(), _owners(model, planned)
    shared = Counter(
        (route, before[gene]) for gene, route in _owners(model, routes).items() if gene in before
    )
    drivers: dict[int, int] = {}
    for (route, vehicle), _ in shared.most_common():
        if kinds[route] == kinds[vehicle] and route not in drivers.values() and vehicle not in drivers:
            drivers[vehicle] = route
    spare = sorted(set(range(len(routes))) - set(drivers.values()))
    for vehicle in (each for each in range(len(routes)) if each not in drivers):
        spare.remove(
            drivers.setdefault(vehicle, next(route for route in spare if kinds[route] == kinds[vehicle]))
        )
    return [routes[drivers[vehicle]] for vehicle in range(len(routes))]


def _groups(model: Fleet, routes: list[Ints], planned: list[Ints]) -> list[list[int]]:
    """The vehicles whose routes have changed, together with those that they have exchanged stops with."""
    before, reload = _owners(model, planned), model.genes.stops
    links = [(vehicle, before[gene]) for gene, vehicle in _owners(model, routes).items() if gene in before]
    groups = tied_together([*links, *((vehicle, vehicle) for vehicle in range(len(routes)))])
    pairs = zip(routes, planned, strict=True)
    differs = [not np.array_equal(one.clip(max=reload), other.clip(max=reload)) for one, other in pairs]
    return [group for group in groups if any(differs[vehicle] for vehicle in group)]
