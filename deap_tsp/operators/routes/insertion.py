"""Finding a stop's cheapest place in one route, with a new reload where that pays."""

from typing import NamedTuple

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine
from deap_tsp.compiler.rng import Rng, uniform
from deap_tsp.operators.routes.precedence import EARLIER, LATER, count_of
from deap_tsp.operators.routes.route_data import RouteData, look_up
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Solution,
    is_stop,
    last_movable,
    node_at,
    place_at,
    site_place,
    vehicle_of,
)
from deap_tsp.operators.routes.solution.editing import insert
from deap_tsp.operators.routes.solution.loads import added_overload, least_added_overload
from deap_tsp.operators.routes.solution.pricing import price_detour
from deap_tsp.operators.routes.solution.segments import (
    extended,
    head_of,
    joined,
    present_finish,
    tail_of,
    time_price,
    without_waiting,
)
from deap_tsp.operators.routes.solution.weights import PenaltyWeights
from deap_tsp.problems.kinds import DISTANCE
from deap_tsp.problems.travel.clock import is_steady

_SLOWED, _MOST_SLOWED = 0.85, 3.0
_BLINK = 0.01  # the share of the places that are passed over
_LONG = 30  # stops in a route, from which it pays to narrow the positions by the windows


class Place(NamedTuple):
    price: float
    fault: float  # the part of it that is for warp and overload
    vehicle: int
    position: int  # that it follows
    by: tuple[int, int]  # the genes that go in


@inlined
def no_place(stop: int, dearest: float) -> Place:
    return Place(dearest, np.inf, NOBODY, NOBODY, (stop, NOBODY))


@inlined
def _side(data: RouteData, stop: int, node: int) -> int:
    return data.ordering.side[at(stop), at(node)] if is_stop(data, node) else 0


@subroutine
def positions_for(data: RouteData, solution: Solution, vehicle: int, stop: int) -> tuple[int, int]:
    """The first and the last that it may follow."""
    first, last = 0, last_movable(data, solution, vehicle)
    for position in range(1, last + 1 if count_of(data.ordering.later, stop) else 0):
        if _side(data, stop, node_at(solution, vehicle, position)) == LATER:
            last = position - 1
            break
    if count_of(data.ordering.earlier, stop):
        first = last
        while first and _side(data, stop, node_at(solution, vehicle, first)) != EARLIER:
            first -= 1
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
    weights: PenaltyWeights,
    vehicle: int,
    rival: Place,
    allowed: float,
    rng: Rng,
) -> Place:
    """For the rival's stop: a cheaper one whose faults cost no more than is allowed, or else the rival.

    Bounds from the least travel times rule out most places before their trips are timed. Without traffic
    they are the price.
    """
    stop, best, by = rival.by[0], rival, (rival.by[0], NOBODY)
    if weights.overload * least_added_overload(data, solution, vehicle, stop) > min(rival.price, allowed):
        return rival
    first, last = positions_for(data, solution, vehicle, stop)
    present, place = present_finish(data, solution, vehicle, first, last), site_place(data, stop)
    visit = opens, closes, stay = data.opens[at(stop)], data.closes[at(stop)], data.model.service[at(stop)]
    inward, outward = data.travel.inward[at(place + 1)], data.travel.outward[at(place + 1)]
    staying, longest = (weights.stay + weights.detour - weights.travel) * stay, np.inf
    if not data.is_timed and allowed < np.inf and weights.detour > weights.travel:
        longest = max(data.deadlines[at(vehicle)] - present.end, 0.0) + allowed / weights.warp - stay
    is_in_traffic = not is_steady(data.model.travel) and data.model.objective != DISTANCE
    there, busy = node_at(solution, vehicle, first), solution.routes[at(vehicle)]["busy"]
    for position in range(first, last + 1):
        here, there = there, node_at(solution, vehicle, position + 1)
        left = solution.visits[at(here)]
        origin, destination = left["place"], solution.visits[at(there)]["place"]
        trips = np.float64(inward[at(origin + 1)]) + outward[at(destination + 1)]
        detour = trips - left["travel"]
        price, fault = weights.detour * detour + staying, 0.0
        if price >= best.price or detour > longest:
            continue
        coming = look_up(data.times.inward, place, origin)
        going = look_up(data.times.outward, place, destination)
        if data.is_timed:
            head, tail = head_of(solution, here), tail_of(solution, there)
            spare = min(best.price - price, allowed)
            if weights.warp * (head.clock - closes - present.warp + head.warp) > spare:
                break
            if weights.warp * (opens + stay - tail.latest - present.warp + head.warp + tail.warp) > spare:
                continue
            finish = joined(extended(head, coming, visit), going, tail)
        else:
            finish = without_waiting(data, vehicle, busy + coming + stay + going - left["leg"])
        if trips < data.no_road:
            price = weights.travel * detour + weights.stay * stay
            price += time_price(weights, finish) - time_price(weights, present)
            fault = weights.warp * (finish.warp - present.warp)
            if is_in_traffic and finish.duration > present.duration:
                # The new trips are likely to be slowed much as the one that they replace is.
                leg, direct = left["leg"], look_up(data.times.outward, origin, destination)
                slowed = (detour + leg) * min(leg - direct, _MOST_SLOWED * direct) / (direct + 1e-9)
                price += _SLOWED * (weights.travel + weights.duration) * slowed
        if price >= best.price or fault > allowed:
            continue
        heavy = weights.overload * added_overload(data, solution, vehicle, here, by)
        if price + heavy >= best.price or fault + heavy > allowed:
            continue
        if not (data.is_exact and trips < data.no_road):
            ends = position, position + 1
            price, fault = price_detour(data, solution, weights, vehicle, present, ends, by)
        if price + heavy < best.price and fault + heavy <= allowed:
            if best.vehicle == NOBODY or uniform(rng) >= _BLINK:
                best = Place(price + heavy, fault + heavy, vehicle, position, by)
    return best


@inlined
def spare_reload(data: RouteData, solution: Solution, vehicle: int) -> int:
    genes = data.model.genes
    for gene in range(
        genes.stops, genes.stops + genes.reloads if data.model.vehicles.reload[vehicle] < np.inf else 0
    ):
        if vehicle_of(solution, gene) == NOBODY:
            return gene
    return NOBODY


@subroutine
def place_with_reload(
    data: RouteData,
    solution: Solution,
    weights: PenaltyWeights,
    vehicle: int,
    rival: Place,
    stop: int,
    allowed: float,
    splits: bool,
) -> Place:
    """A better place for the stop, on a trip of its own or at a cut; with no stop, the best cut."""
    reload, best, depot = spare_reload(data, solution, vehicle), rival, place_at(solution, vehicle, 0)
    if reload == NOBODY:
        return rival
    first, last = (
        (0, last_movable(data, solution, vehicle))
        if stop == NOBODY
        else positions_for(data, solution, vehicle, stop)
    )
    present = present_finish(data, solution, vehicle, first, last)
    for position in range(first, last + 1):
        here, there = node_at(solution, vehicle, position), node_at(solution, vehicle, position + 1)
        opens_a_trip = not is_stop(data, here)
        ends_a_trip = not is_stop(data, there)
        visit = solution.visits[here]
        if stop == NOBODY and (opens_a_trip or ends_a_trip):
            continue
        detour = look_up(data.travel.inward, depot, visit["place"]) - visit["travel"]
        detour += look_up(data.travel.outward, depot, solution.visits[at(there)]["place"])
        for is_before in range(1 if stop == NOBODY else 2):
            is_tried = splits or position == last or (is_before and opens_a_trip)
            if (ends_a_trip if is_before else opens_a_trip) or not is_tried:
                continue
            by = (stop, reload) if is_before else (reload, stop)
            heavy = weights.overload * added_overload(data, solution, vehicle, here, by)
            if heavy + weights.detour * detour >= best.price:
                continue
            price, fault = price_detour(
                data, solution, weights, vehicle, present, (position, position + 1), by
            )
            if price + heavy < best.price and fault + heavy <= allowed:
                best = Place(price + heavy, fault + heavy, vehicle, position, by)
    return best


@inlined
def take_place(data: RouteData, solution: Solution, place: Place) -> None:
    position = place.position
    for gene in place.by:
        if gene != NOBODY and place.vehicle != NOBODY:
            insert(data, solution, place.vehicle, position, gene)
            position += 1
