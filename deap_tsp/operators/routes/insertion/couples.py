"""Finding the cheapest places of a fetch and its delivery together, which neither can judge alone."""

import numpy as np

from deap_tsp.compiler.jit import at, inlined, stack_floats, subroutine, wide
from deap_tsp.compiler.rng import Rng, uniform
from deap_tsp.operators.routes.insertion.places import BLINK, Place, positions_for
from deap_tsp.operators.routes.route_data import RouteData, for_rich_days, row_for, trip, widest_visit
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Solution,
    load_kinds,
    node_at,
    place_at,
    site_place,
)
from deap_tsp.operators.routes.solution.editing import approach
from deap_tsp.operators.routes.solution.loads import load_excess, overload_with, peak_at
from deap_tsp.operators.routes.solution.promises import missed_at, missed_onward, weighs_promises
from deap_tsp.operators.routes.solution.segments import (
    Head,
    extended,
    head_of,
    joined,
    present_finish,
    span_of,
    tail_of,
    time_of_day,
    time_price,
    warp_of,
    warp_price,
)
from deap_tsp.operators.routes.solution.usage import added_overuse, counts_usage, usage_of, with_detour
from deap_tsp.operators.routes.solution.weights import AnyWeights
from deap_tsp.operators.routes.trip_tables import look_up
from deap_tsp.problems.driving.loads import is_delivery, starts_empty
from deap_tsp.problems.tours import DEPOT


@for_rich_days(lambda data, solution, vehicle, stop: False)
def leads_a_couple(data: RouteData, solution: Solution, vehicle: int, stop: int) -> bool:
    """Whether its bundle is of two, which are both out and need no first call of this vehicle."""
    model, mate = data.model, wide(data.ordering.mate[at(stop)])
    if mate == DEPOT or data.ordering.mate[at(mate)] != DEPOT or data.ordering.leader[at(stop)] != stop:
        return False
    needs_a_call = starts_empty(model, vehicle) and (is_delivery(model, stop) or is_delivery(model, mate))
    return solution.visits[at(mate)]["vehicle"] == NOBODY and not needs_a_call


@inlined
def _trip(
    data: RouteData, solution: Solution, vehicle: int, head: Head, origin: int, place: int
) -> tuple[float, float]:
    if data.is_exact:
        row = row_for(data, vehicle, origin)
        travel = look_up(data.travel.outward, row, place)
        return look_up(data.times.outward, row, place) if travel < data.no_road else 0.0, travel
    return trip(data, vehicle, origin, place, time_of_day(solution, vehicle, head))


@inlined
def _served(
    data: RouteData, solution: Solution, vehicle: int, head: Head, origin: int, stop: int
) -> tuple[Head, float]:
    """The route up to leaving the stop, and the travel to it."""
    if data.is_exact:
        time, travel = _trip(data, solution, vehicle, head, origin, site_place(data, stop))
        span = widest_visit(data, stop, site_place(data, stop))
    else:
        _, time, travel, span = approach(data, solution, vehicle, head, origin, stop)
    return extended(head, time, span), travel


@inlined
def _missed_before(data: RouteData, leaving: Head, stop: int) -> float:
    """The promises missed at the stop just left. A wait there counts as if the vehicle came no sooner."""
    begin = leaving.clock - data.model.service[at(stop)]
    return missed_at(data, stop, begin, begin)


@inlined
def _detour(data: RouteData, solution: Solution, vehicle: int, position: int, row: int) -> float:
    """The least that a stop at the place of that row adds to the travel."""
    left = solution.visits[at(node_at(solution, vehicle, position))]
    onward = look_up(data.travel.outward, row, place_at(solution, vehicle, position + 1))
    return look_up(data.travel.inward, row, left["place"]) + onward - left["travel"]


@inlined
def _least_warp(
    data: RouteData, solution: Solution, vehicle: int, head: Head, origin: int, stop: int, there: int
) -> float:
    """A lower bound on the warp from that place, by the stop, to that node. It spares timing most trips."""
    place = site_place(data, stop)
    row, span = row_for(data, vehicle, place), widest_visit(data, stop, place)
    leaving = extended(head, look_up(data.times.inward, row, origin), span)
    going = look_up(data.times.outward, row, solution.visits[at(there)]["place"])
    return joined(leaving, going, tail_of(solution, there)).warp


@inlined
def _has_room(data: RouteData, solution: Solution, vehicle: int, by: tuple[int, int]) -> bool:
    """Whether the vehicle has room for the goods of both stops, wherever they go."""
    stops, has_room = data.model.stops, not data.model.genes.reloads
    for kind in range(load_kinds(data) if data.usual_load else 0):
        most = peak_at(data, solution, node_at(solution, vehicle, 0), kind) + stops.fetched[at(by[0]), kind]
        for stop in by:
            most += stops.deliver[at(stop), kind] + stops.collect[at(stop), kind]
        has_room &= not load_excess(data, vehicle, kind, most)
    return has_room


@inlined
def _added_usage(
    data: RouteData, solution: Solution, vehicle: int, behind: tuple[int, int], places: tuple[int, int]
) -> float:
    usage = usage_of(solution, vehicle, 2)
    if behind[0] == behind[1]:
        usage = with_detour(data, solution, vehicle, usage, behind[0], places)
    else:
        usage = with_detour(data, solution, vehicle, usage, behind[0], (places[0], places[0]))
        usage = with_detour(data, solution, vehicle, usage, behind[1], (places[1], places[1]))
    return max(added_overuse(data, solution, vehicle, usage), 0.0)


@subroutine
def _cheapest_places(
    data: RouteData,
    solution: Solution,
    weights: AnyWeights,
    vehicle: int,
    rival: Place,
    allowed: float,
    rng: Rng,
) -> Place:
    source, best, nowhere = rival.by[0], rival, (wide(NOBODY), wide(NOBODY))
    by = source, wide(data.ordering.mate[at(source)])
    first, last = positions_for(data, solution, vehicle, source)
    lowest, highest = positions_for(data, solution, vehicle, by[1])
    if first > min(last, highest):
        return rival
    present = present_finish(data, solution, vehicle, first, highest)
    places = site_place(data, source), site_place(data, by[1])
    late, stays = warp_of(weights, present), data.model.service[at(source)] + data.model.service[at(by[1])]
    has_room = _has_room(data, solution, vehicle, by)
    overload = 0.0 if has_room else overload_with(data, solution, vehicle, nowhere, by)
    detours, least_from, least = stack_floats(highest + 2), stack_floats(highest + 2), np.inf
    for position in range(highest, first - 1, -1):
        detours[position] = _detour(data, solution, vehicle, position, row_for(data, vehicle, places[1]))
        least_from[position + 1], least = least, min(least, detours[position])
    for one in range(first, min(last, highest) + 1):
        detour = _detour(data, solution, vehicle, one, row_for(data, vehicle, places[0]))
        if weights.detour * detour >= best.price:
            continue
        here = node_at(solution, vehicle, one)
        left, head = solution.visits[at(here)], head_of(solution, here)
        head, travel = _served(data, solution, vehicle, head, left["place"], source)
        origin, is_beside, missed = places[0], True, _missed_before(data, head, source)
        for other in range(one, highest + 1):
            if weights.warp * (head.warp - late) > min(best.price - weights.detour * detour, allowed):
                break
            there, replaced = node_at(solution, vehicle, other + 1), solution.visits[at(here)]["travel"]
            onward = solution.visits[at(there)]["place"]
            bound = weights.detour * (detour + (0.0 if is_beside else detours[other]))
            if other >= lowest and bound < best.price and not data.is_exact:
                warp = _least_warp(data, solution, vehicle, head, origin, by[1], there)
                bound += weights.warp * max(warp - late, 0.0)
            if other >= lowest and bound < best.price:
                leaving, coming = _served(data, solution, vehicle, head, origin, by[1])
                time, going = _trip(data, solution, vehicle, leaving, places[1], onward)
                finish = joined(leaving, time, tail_of(solution, there))
                price = weights.travel * (travel + coming + going - replaced) + weights.stay * stays
                price += time_price(weights, finish) - time_price(weights, present)
                if weighs_promises(data):
                    later = missed_onward(data, solution, vehicle, other + 1, leaving.clock + time)
                    price += weights.promise * (missed + _missed_before(data, leaving, by[1]) + later)
                fault = (
                    warp_price(weights, finish, present)
                    if max(travel, coming, going) < data.no_road
                    else np.inf
                )
                if price < best.price and fault <= allowed:
                    heavy = (
                        0.0
                        if has_room
                        else overload_with(data, solution, vehicle, (one, other), by) - overload
                    )
                    heavy += (
                        _added_usage(data, solution, vehicle, (one, other), places)
                        if counts_usage(data)
                        else 0.0
                    )
                    price, fault = price + weights.overload * heavy, fault + weights.overload * heavy
                    if (
                        price < best.price
                        and fault <= allowed
                        and (best.vehicle == NOBODY or uniform(rng) >= BLINK)
                    ):
                        best = Place(price, fault, vehicle, one, by, other - one)
            if weights.detour * (detour + least_from[other + 1]) >= best.price:
                break
            time = solution.visits[at(here)]["leg"]
            if is_beside:
                time, going = _trip(data, solution, vehicle, head, origin, onward)
                travel += going - replaced
            if weighs_promises(data):
                opens = span_of(solution, there)[0]
                usual = head_of(solution, here).clock + solution.visits[at(here)]["leg"]
                missed += missed_at(data, there, head.clock + time, opens) - missed_at(
                    data, there, usual, opens
                )
            head = extended(head, time, span_of(solution, there))
            here, origin, is_beside = there, onward, False
    return best


@for_rich_days(lambda data, solution, weights, vehicle, rival, allowed, rng: rival)
def cheapest_for_couple(
    data: RouteData,
    solution: Solution,
    weights: AnyWeights,
    vehicle: int,
    rival: Place,
    allowed: float,
    rng: Rng,
) -> Place:
    """As `cheapest_place`, for the rival's stop and its mate."""
    return _cheapest_places(data, solution, weights, vehicle, rival, allowed, rng)
