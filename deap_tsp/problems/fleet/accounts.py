"""What a timed route has on board, which of its vehicle's limits it passes, and what it costs."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.problems.day import Day
from deap_tsp.problems.driving.limits import excess_duration, usage_excesses
from deap_tsp.problems.driving.loads import excess, first_load
from deap_tsp.problems.driving.state import Usage
from deap_tsp.problems.kinds import Fleet
from deap_tsp.problems.rules.vehicles import HOUR, KM
from deap_tsp.problems.schedule import Excess, Route


def _on_board(model: Fleet, vehicle: int, genes: Ints) -> list[Floats]:
    """For each trip, by departure and kind of load."""
    stops, cuts = model.stops, np.flatnonzero(genes >= model.genes.stops)
    _, ballast, kept = np.transpose(
        [first_load(model, vehicle, kind, genes) for kind in range(stops.deliver.shape[1])]
    )
    trips, fetched = [], kept + stops.fetched[genes].cumsum(axis=0)
    for first, end in pairwise([0, *cuts.tolist(), len(genes)]):
        loads = stops.collect[trip := genes[first:end]].cumsum(axis=0)
        loads[:-1] += stops.deliver[trip[:0:-1]].cumsum(axis=0)[::-1]
        trips.append(loads + fetched[first:end] + ballast * (not first))
    return trips


def with_loads(day: Day, model: Fleet, vehicle: int, genes: Ints, route: Route) -> Route:
    """:param genes: The route's, with DEPOT at both ends."""
    if not day.counts_goods:
        return route
    kinds, excesses = day.load_kinds, []
    rows: list[list[float]] = []
    for trip in _on_board(model, vehicle, genes[:-1]):
        for kind, loads, capacity in zip(
            kinds, trip.T, model.vehicles.capacity[vehicle].tolist(), strict=True
        ):
            if over := excess(capacity, float(loads.max())):
                excesses.append(Excess(len(rows) + int(loads.argmax()), "capacity", over, kind))
        # Goods that are brought but never fetched would make it less than nothing.
        rows += (np.maximum(trip.round(9), 0.0) + 0.0).tolist()
    visits = tuple(
        replace(visit, load=row[0], loads=dict(zip(kinds, row, strict=True)) if any(kinds) else None)
        for visit, row in zip(route.visits, [*rows, [0.0] * len(kinds)], strict=False)
    )
    overloads = tuple((each.visit, each.amount) for each in excesses)
    return replace(route, visits=visits, overloads=overloads, excesses=tuple(excesses))


def with_accounts(day: Day, model: Fleet, vehicle: int, genes: Ints, route: Route) -> Route:
    """With its expense, and the excesses over its vehicle's other limits."""
    own = day.vehicles[vehicle]
    duration = route.visits[-1].departure - route.visits[0].arrival if route.visits else 0.0
    usage = Usage(float((genes[1:-1] < model.genes.stops).sum()), route.distance or 0.0, route.driving)
    amounts = *usage_excesses(model, vehicle, usage), excess_duration(model, vehicle, duration) / HOUR
    passed = zip(("max_stops", "max_km", "max_driving_hours", "max_hours"), amounts, strict=True)
    excesses = (Excess(len(route.visits) - 1, limit, float(amount)) for limit, amount in passed if amount)
    by_time = (own.cost_per_hour * duration + own.cost_per_driving_hour * usage.driving) / HOUR
    expense = own.fixed_cost + by_time + own.cost_per_km * usage.metres / KM
    return replace(route, excesses=(*route.excesses, *excesses), expense=expense)
