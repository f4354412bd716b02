"""Finding a stop's cheapest place in one route."""

from typing import NamedTuple

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine
from deap_tsp.compiler.rng import Rng, uniform
from deap_tsp.operators.routes.precedence import EARLIER, LATER, count_of
from deap_tsp.operators.routes.route_data import RouteData, for_rich_days, row_for, widest_visit
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Solution,
    is_stop,
    last_movable,
    last_of,
    node_at,
    site_place,
)
from deap_tsp.operators.routes.solution.editing import insert
from deap_tsp.operators.routes.solution.loads import added_overload, least_added_overload
from deap_tsp.operators.routes.solution.pricing import price_detour
from deap_tsp.operators.routes.solution.promises import missed_at, missed_onward, weighs_promises
from deap_tsp.operators.routes.solution.segments import (
    extended,
    head_of,
    joined,
    present_finish,
    tail_of,
    time_price,
    warp_of,
    warp_price,
    without_waiting,
)
from deap_tsp.operators.routes.solution.weights import AnyWeights
from deap_tsp.operators.routes.trip_tables import look_up
from deap_tsp.problems.driving.loads import is_delivery, starts_empty
from deap_tsp.problems.travel.clock import is_steady

_SLOWED, _MOST_SLOWED = 0.85, 3.0
BLINK = 0.01  # the share of the places that are passed over
_LONG = 30  # stops in a route, from which it pays to narrow the positions by the windows


class Place(NamedTuple):
    price: float
    fault: float  # the part of it that is for warp and overload
    vehicle: int
    position: int  # that it follows
    by: tuple[int, int]  # the genes that go in
    gap: int  # the nodes that stay between the two


@inlined
def no_place(stop: int, dearest: float) -> Place:
    return Place(dearest, np.inf, NOBODY, NOBODY, (stop, NOBODY), 0)


@inlined
def _side(data: RouteData, stop: int, node: int) -> int:
    return data.ordering.side[at(stop), at(node)] if is_stop(data, node) else 0


@for_rich_days(lambda data, solution, vehicle, stop: 0)
def loaded_at(data: RouteData, solution: Solution, vehicle: int, stop: int) -> int:
    """The position from which the stop's delivery can be on board: the end's, if a first call is lacking."""
    position = 0
    if starts_empty(data.model, vehicle) and is_delivery(data.model, stop):
        position = 1
        while is_stop(data, node_at(solution, vehicle, position)):
            position += 1
    return position


@subroutine
def positions_for(data: RouteData, solution: Solution, vehicle: int, stop: int) -> tuple[int, int]:
    """The first and the last position that the stop may follow."""
    first, last = 0, last_movable(data, solution, vehicle)
    for position in range(1, last + 1 if count_of(data.ordering.later, stop) else 0):
        if _side(data, stop, node_at(solution, vehicle, position)) == LATER:
            last = position - 1
            break
    if count_of(data.ordering.earlier, stop):
        first = last
        while first and _side(data, stop, node_at(solution, vehicle, first)) != EARLIER:
            first -= 1
    loaded = loaded_at(data, solution, vehicle, stop)
    first = max(first, loaded) if loaded <= last else first
    # Nor does it pass a stop whose windows put it on that side.
    for position in range(first + 1, last + 1 if data.has_windows and last > _LONG else 0):
        node = node_at(solution, vehicle, position)
        if is_stop(data, node):
            if data.opens[at(node)] > data.closes[at(stop)]:
                return first, position - 1
            first = position if data.closes[at(node)] < data.opens[at(stop)] else first
    return first, last


@inlined
def cheapest_place(
    data: RouteData,
    solution: Solution,
    weights: AnyWeights,
    vehicle: int,
    rival: Place,
    allowed: float,
    upgrade: float,
    rng: Rng,
) -> Place:
    """For the rival's stop: a cheaper one whose faults cost no more than is allowed, or else the rival.

    Bounds from the least travel times rule out most places before their trips are timed. Without traffic
    they are the price.

    :param upgrade: The price of a vehicle that has room for it, which any dearer overload counts as.
    """
    stop, best, by = rival.by[0], rival, (rival.by[0], NOBODY)
    least = min(weights.overload * max(least_added_overload(data, solution, vehicle, stop), 0.0), upgrade)
    if least > min(rival.price, allowed):
        return rival
    if loaded_at(data, solution, vehicle, stop) == last_of(solution, vehicle):
        return rival
    first, last = positions_for(data, solution, vehicle, stop)
    present, place = present_finish(data, solution, vehicle, first, last), site_place(data, stop)
    row, visit = row_for(data, vehicle, place), widest_visit(data, stop, place)
    inward, outward = data.travel.inward[at(row + 1)], data.travel.outward[at(row + 1)]
    (opens, closes, stay), late = visit, warp_of(weights, present)
    staying, longest = (weights.stay + weights.detour - weights.travel) * stay, np.inf
    if not data.is_timed and allowed < np.inf and weights.detour > weights.travel:
        longest = max(data.deadlines[at(vehicle)] - present.end, 0.0) + allowed / weights.warp - stay
    is_in_traffic = not is_steady(data.model.travel) and not data.model.features.counts_metres
    there, busy = node_at(solution, vehicle, first), solution.routes[at(vehicle)]["busy"]
    for position in range(first, last + 1):
        here, there = there, node_at(solution, vehicle, position + 1)
        left = solution.visits[at(here)]
        origin, destination = left["place"], solution.visits[at(there)]["place"]
        trips = np.float64(inward[at(origin + 1)]) + outward[at(destination + 1)]
        detour = trips - left["travel"]
        price, fault = weights.detour * detour + staying, 0.0
        if price + least >= best.price or detour > longest:
            continue
        coming = look_up(data.times.inward, row, origin)
        going = look_up(data.times.outward, row, destination)
        if data.is_timed:
            head, tail = head_of(solution, here), tail_of(solution, there)
            spare = min(best.price - price, allowed)
            if weights.warp * (head.clock - closes - late + head.warp) > spare:
                break
            if weights.warp * (opens + stay - tail.latest - late + head.warp + tail.warp) > spare:
                continue
            finish = joined(extended(head, coming, visit), going, tail)
        else:
            finish = without_waiting(data, vehicle, busy + coming + stay + going - left["leg"])
        if trips < data.no_road:
            price = weights.travel * detour + weights.stay * stay
            price += time_price(weights, finish) - time_price(weights, present)
            fault = warp_price(weights, finish, present)
            if is_in_traffic and finish.duration > present.duration:
                # The new trips are likely to be slowed much as the one that they replace is.
                leg = left["leg"]
                direct = look_up(data.times.outward, row_for(data, vehicle, origin), destination)
                slowed = (detour + leg) * min(leg - direct, _MOST_SLOWED * direct) / (direct + 1e-9)
                price += _SLOWED * (weights.travel + weights.duration) * slowed
        if price + least >= best.price or fault > allowed:
            continue
        if weighs_promises(data) and data.is_timed:
            head = head_of(solution, here)
            onward = extended(head, coming, visit).clock + going
            missed = missed_at(data, stop, head.clock + coming, opens)
            missed += missed_onward(data, solution, vehicle, position + 1, onward)
            price += weights.promise * max(missed, 0.0)
        heavy = min(weights.overload * added_overload(data, solution, vehicle, here, by), upgrade)
        if price + heavy >= best.price or fault + heavy > allowed:
            continue
        if not (data.is_exact and trips < data.no_road):
            ends = position, position + 1
            price, fault = price_detour(data, solution, weights, vehicle, present, ends, by)
        if price + heavy < best.price and fault + heavy <= allowed:
            if best.vehicle == NOBODY or uniform(rng) >= BLINK:
                best = Place(price + heavy, fault + heavy, vehicle, position, by, 0)
    return best


@inlined
def take_place(data: RouteData, solution: Solution, place: Place) -> None:
    position = place.position
    for gene in place.by:
        if gene != NOBODY and place.vehicle != NOBODY:
            insert(data, solution, place.vehicle, position, gene)
            position += 1 + place.gap
