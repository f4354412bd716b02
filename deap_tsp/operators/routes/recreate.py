"""Putting stops back into a solution, one after another, each at its cheapest place in any route."""

from typing import NamedTuple

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, uniform
from deap_tsp.operators.routes.insertion import Place, cheapest_place, no_place, place_with_reload, take_place
from deap_tsp.operators.routes.precedence import LATER, count_of, linked
from deap_tsp.operators.routes.route_data import RouteData, for_fleets, look_up
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Scratch,
    Solution,
    is_idle,
    is_stop,
    place_at,
    site_place,
    touch,
    vehicle_of,
)
from deap_tsp.operators.routes.solution.weights import PenaltyWeights
from deap_tsp.problems.tours import DEPOT

_FEW_STOPS = 150  # with more, a stop is offered only to the routes in its surroundings
_NEAREST = 4
# Shares of the children: those in which a new reload may cut a trip in two, those in which a stop goes in
# only if it is worth its detour, and those whose stops go in by their priority for the effort.
_SPLITS, _THRIFTY, _BY_YIELD = 0.1, 0.82, 0.93
# Of the stops that fit nowhere near, those that are tried with a reload, and in all the routes.
_RETRIED = 0.2


class _Manner(NamedTuple):
    """How the stops of one child go in."""

    forces: bool  # whether even a stop that may be left out goes in, whatever it costs
    splits: bool
    thrift: float  # the share of its worth that such a stop may cost


@inlined
def group_vehicle(data: RouteData, solution: Solution, stop: int) -> int:
    """The vehicle to which precedences tie the stop, if any does."""
    other = wide(data.ordering.group[at(stop)])
    while other != stop and vehicle_of(solution, other) == NOBODY:
        other = wide(data.ordering.group[at(other)])
    return vehicle_of(solution, other)


@inlined
def _is_awaited(data: RouteData, solution: Solution, stop: int) -> bool:
    """Whether it is required, or a stop that comes after it is served."""
    is_awaited = data.model.stops.priority[at(stop)] == np.inf
    for other in range(
        len(data.ordering.side) if count_of(data.ordering.later, stop) and not is_awaited else 0
    ):
        is_awaited |= data.ordering.side[at(stop), other] == LATER and vehicle_of(solution, other) != NOBODY
    return is_awaited


@inlined
def _is_ready(data: RouteData, solution: Solution, stop: int) -> bool:
    """Whether all that it comes after are served."""
    for rank in range(count_of(data.ordering.earlier, stop)):
        if vehicle_of(solution, linked(data.ordering.earlier, stop, rank)) == NOBODY:
            return False
    return True


@for_fleets(lambda data, solution, scratch: 0)
def list_idle(data: RouteData, solution: Solution, scratch: Scratch) -> int:
    """The first idle vehicle of each kind, into `scratch.idle`. Count them."""
    count, kinds = 0, data.model.vehicles.kind
    for vehicle in range(len(kinds)):
        if is_idle(data, solution, vehicle) and not scratch.is_offered[at(kinds[vehicle])]:
            scratch.is_offered[at(kinds[vehicle])], scratch.idle[at(count)], count = True, vehicle, count + 1
    scratch.is_offered[:] = False
    return count


@for_fleets(lambda data, solution, scratch, stop, idle, is_wide: 1)
def _list_offers(
    data: RouteData, solution: Solution, scratch: Scratch, stop: int, idle: int, is_wide: bool
) -> int:
    """The vehicles that may take the stop, into `scratch.vehicles`. Count them."""
    offers, vehicles = scratch.vehicles, len(solution.routes)
    offers[0] = group_vehicle(data, solution, stop) if vehicles > 1 else 0
    if offers[0] != NOBODY:
        return 1
    count = 0
    near = min(_NEAREST, data.surroundings.shape[1]) if is_wide else data.surroundings.shape[1]
    # The nearest routes come first, since their prices rule out most places in the others.
    for rank in range(near + vehicles * is_wide):
        vehicle = vehicle_of(solution, data.surroundings[at(stop), at(rank)]) if rank < near else rank - near
        if vehicle != NOBODY and not (scratch.is_offered[at(vehicle)] or is_idle(data, solution, vehicle)):
            scratch.is_offered[at(vehicle)], offers[at(idle + count)], count = True, vehicle, count + 1
    for index in range(idle + count):
        offers[index] = scratch.idle[index] if index < idle else offers[index]
        scratch.is_offered[at(offers[index])] = False
    return idle + count


@for_fleets(lambda data, solution, weights, vehicle, rival, allowed, manner, rng: rival)
def _or_with_reload(
    data: RouteData,
    solution: Solution,
    weights: PenaltyWeights,
    vehicle: int,
    rival: Place,
    allowed: float,
    manner: _Manner,
    rng: Rng,
) -> Place:
    if not data.model.genes.reloads or (rival.vehicle == NOBODY and uniform(rng) >= _RETRIED):
        return rival
    stop, depot = rival.by[0 if is_stop(data, rival.by[0]) else 1], place_at(solution, vehicle, 0)
    place = site_place(data, stop)
    alone = look_up(data.travel.inward, place, depot) + look_up(data.travel.outward, place, depot)
    if manner.splits or weights.detour * alone < rival.price:
        return place_with_reload(data, solution, weights, vehicle, rival, stop, allowed, manner.splits)
    return rival


@subroutine
def _best_place(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    weights: PenaltyWeights,
    stop: int,
    offers: int,
    manner: _Manner,
    rng: Rng,
) -> Place:
    """With the first so many of `scratch.vehicles`. A stop that may be left out is, if it costs too much."""
    must = manner.forces or _is_awaited(data, solution, stop)
    allowed = np.inf if must else weights.priority * data.model.stops.priority[at(stop)]
    best = no_place(stop, manner.thrift * allowed)
    for index in range(offers):
        best = cheapest_place(data, solution, weights, wide(scratch.vehicles[index]), best, allowed, rng)
    for index in range(offers):
        best = _or_with_reload(
            data, solution, weights, wide(scratch.vehicles[index]), best, allowed, manner, rng
        )
    return best


@inlined
def _try_another_hour(data: RouteData, solution: Solution, vehicle: int, stop: int, rng: Rng) -> None:
    """The trips of a new route are priced at some time within its first stop's windows."""
    first = max(data.model.vehicles.earliest[at(vehicle)], data.opens[at(stop)])
    last = min(data.model.vehicles.latest[at(vehicle)], data.closes[at(stop)])
    touch(solution, vehicle)
    solution.routes[at(vehicle)]["departure"] = first + uniform(rng) * (last - first)


@subroutine
def recreate(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    weights: PenaltyWeights,
    count: int,
    forces: bool,
    own_routes: int,
    rng: Rng,
) -> None:
    """Put in that many stops from `scratch.waiting`. One that may be left out waits for those it comes after.

    :param own_routes: So many of the first get a route of their own, if vehicles are idle. With a flexible
        start more routes often wait less, but no single stop pays for a new one.
    """
    manner = _Manner(forces, uniform(rng) < _SPLITS, 1.0 if uniform(rng) < _THRIFTY else np.inf)
    idle, is_small = list_idle(data, solution, scratch), len(data.stops) <= _FEW_STOPS
    while count:
        waiting, has_grown = 0, False
        for index in range(count):
            stop = wide(scratch.waiting[index])
            if vehicle_of(solution, stop) != NOBODY:
                continue
            if not (_is_awaited(data, solution, stop) or _is_ready(data, solution, stop)):
                scratch.waiting[waiting], waiting = stop, waiting + 1
                continue
            is_wide = is_small
            while True:
                offers = _list_offers(data, solution, scratch, stop, idle, is_wide)
                if own_routes > 0 and idle and offers > 1:
                    scratch.vehicles[0], offers = scratch.idle[below(rng, idle)], 1
                    _try_another_hour(data, solution, wide(scratch.vehicles[0]), stop, rng)
                place = _best_place(data, solution, scratch, weights, stop, offers, manner, rng)
                if (
                    is_wide
                    or len(solution.routes) == 1
                    or (offers and (place.fault <= 0 or uniform(rng) >= _RETRIED))
                ):
                    break
                is_wide = True
            was_idle = place.vehicle != NOBODY and is_idle(data, solution, place.vehicle)
            take_place(data, solution, place)
            idle = list_idle(data, solution, scratch) if was_idle else idle
            own_routes, has_grown = own_routes - 1, has_grown or place.vehicle != NOBODY
        count = waiting if has_grown else 0


@inlined
def _nearness(data: RouteData, solution: Solution, stop: int) -> float:
    """The travel from the nearest stop that is served."""
    other = DEPOT
    for other in data.surroundings[at(stop)]:
        if other == DEPOT or vehicle_of(solution, other) != NOBODY:
            break
    return look_up(data.usual, site_place(data, other), site_place(data, stop))


@subroutine
def line_up(data: RouteData, solution: Solution, scratch: Scratch, count: int, rng: Rng) -> None:
    """Sort that many stops of `scratch.waiting` by one of several rules, the required ones first."""
    stops, keys, waiting = data.model.stops, scratch.keys, scratch.waiting
    rule, by_yield = below(rng, 10), uniform(rng) < _BY_YIELD
    # The last stops to open decide when a single route ends, so they mostly choose their places first.
    by_windows = data.has_windows and rule < (8 if len(solution.routes) == 1 else 4)
    for index in range(count):
        stop, key = wide(waiting[index]), uniform(rng)
        is_optional = stops.priority[at(stop)] < np.inf
        if is_optional and by_yield:
            effort = (
                _nearness(data, solution, stop) + 0.5 * data.hop + data.pace * data.model.service[at(stop)]
            )
            key = effort / stops.priority[at(stop)] * (1 + key)
        elif rule < 2 and data.usual_load:
            key -= 1e3 * (stops.deliver[at(stop), 0] + stops.collect[at(stop), 0]) / data.usual_load
        elif by_windows:
            key = key * 1e-3 * data.hop - max(data.opens[at(stop)], data.model.start)
        elif 3 <= rule < 6 and (data.usual_load or len(solution.routes) > 1):
            key = look_up(data.usual, site_place(data, DEPOT), site_place(data, stop)) * (
                1 if rule == 5 else -1
            )
        keys[at(stop)] = key
        while index and (stops.priority[waiting[index - 1]] < np.inf, keys[waiting[index - 1]]) > (
            is_optional,
            key,
        ):
            waiting[index], index = waiting[index - 1], index - 1
        waiting[index] = stop
