"""Putting stops back into a solution, one after another, each at its cheapest place in any route."""

from typing import NamedTuple

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, uniform
from deap_tsp.operators.routes.insertion.couples import cheapest_for_couple, leads_a_couple
from deap_tsp.operators.routes.insertion.handover import hand_over, has_family, upgrade_price
from deap_tsp.operators.routes.insertion.places import Place, cheapest_place, no_place, take_place
from deap_tsp.operators.routes.insertion.reloads import depot_place, lacks_a_call, place_with_reload
from deap_tsp.operators.routes.precedence import count_of, linked
from deap_tsp.operators.routes.route_data import RouteData, for_fleets, for_rich_days, may_serve, row_for
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Scratch,
    Solution,
    is_idle,
    is_stop,
    last_of,
    site_place,
    touch,
    vehicle_of,
)
from deap_tsp.operators.routes.solution.loads import weight_of_goods
from deap_tsp.operators.routes.solution.weights import AnyWeights, PenaltyWeights, fixed_price, weights_of
from deap_tsp.operators.routes.trip_tables import look_up
from deap_tsp.problems.tours import DEPOT

_FEW_STOPS = 150  # with more, a stop is offered only to the routes in its surroundings
_NEAREST = 4
# Shares of the children: those in which a new reload may cut a trip in two, those in which a stop goes in
# only if it is worth its detour, and those whose stops go in by their priority for the effort.
_SPLITS, _THRIFTY, _BY_YIELD = 0.1, 0.82, 0.93
# Of the stops that fit nowhere near, those that are tried with a reload, and in all the routes.
_RETRIED = 0.2


class Openings(NamedTuple):
    """So many of the first stops get a route of their own, if vehicles are idle.

    With a flexible start more routes often wait less, but no single stop pays for a new one.
    """

    routes: int
    like: int  # a vehicle of the kind that they take, and then no route changes its own; NOBODY for any


NO_OPENINGS = Openings(0, NOBODY)


class _Manner(NamedTuple):
    """How the stops of one child go in."""

    forces: bool  # whether even a stop that may be left out goes in, whatever it costs
    splits: bool
    thrift: float  # the share of its worth that such a stop may cost
    like: int  # as in `Openings`


@inlined
def group_vehicle(data: RouteData, solution: Solution, stop: int) -> int:
    """The vehicle to which precedences tie the stop, if any does."""
    other = wide(data.ordering.group[at(stop)])
    while other != stop and vehicle_of(solution, other) == NOBODY:
        other = wide(data.ordering.group[at(other)])
    return vehicle_of(solution, other)


@inlined
def is_awaited(data: RouteData, solution: Solution, stop: int) -> bool:
    """Whether it is required, or a stop that needs it is served."""
    for rank in range(count_of(data.ordering.needed_by, stop)):
        if vehicle_of(solution, linked(data.ordering.needed_by, stop, rank)) != NOBODY:
            return True
    return data.model.stops.priority[at(stop)] == np.inf


@for_rich_days(lambda data, stop: stop)
def leader_of(data: RouteData, stop: int) -> int:
    return wide(data.ordering.leader[at(stop)])


@for_rich_days(lambda data, stop: DEPOT)
def mate_of(data: RouteData, stop: int) -> int:
    return wide(data.ordering.mate[at(stop)])


@inlined
def worth_of(data: RouteData, weights: AnyWeights, stop: int) -> float:
    """The priority of its bundle."""
    worth, member = 0.0, leader_of(data, stop)
    while member != DEPOT:
        worth, member = worth + data.model.stops.priority[at(member)] + weights.bonus, mate_of(data, member)
    return worth


@inlined
def _is_ready(data: RouteData, solution: Solution, leader: int) -> bool:
    """Whether all that its bundle comes after are served."""
    member = leader
    while member != DEPOT:
        for rank in range(count_of(data.ordering.earlier, member)):
            other = linked(data.ordering.earlier, member, rank)
            if vehicle_of(solution, other) == NOBODY and leader_of(data, other) != leader:
                return False
        member = mate_of(data, member)
    return True


@inlined
def _first_absent(data: RouteData, solution: Solution, stop: int) -> int:
    """The first stop of this one's bundle that is in no route, or else DEPOT."""
    member = leader_of(data, stop)
    while member != DEPOT and vehicle_of(solution, member) != NOBODY:
        member = mate_of(data, member)
    return member


@for_fleets(lambda data, solution, scratch: (0, 0))
def list_vehicles(data: RouteData, solution: Solution, scratch: Scratch) -> tuple[int, int]:
    """The first idle one of each kind into `scratch.idle`, and the others into `scratch.used`. Count both."""
    idle, used, kinds = 0, 0, data.model.vehicles.kind
    for vehicle in range(len(kinds)):
        # One that only drives home has no stop by which it would be found nearby.
        if last_of(solution, vehicle) > 1 or not data.model.genes.may_idle:
            scratch.used[at(used)], used = vehicle, used + 1
        elif not scratch.is_offered[at(kinds[vehicle])]:
            scratch.is_offered[at(kinds[vehicle])], scratch.idle[at(idle)], idle = True, vehicle, idle + 1
    scratch.is_offered[:] = False
    return idle, used


@for_fleets(lambda data, solution, scratch, stop, counts, is_wide: 1)
def _list_offers(
    data: RouteData, solution: Solution, scratch: Scratch, stop: int, counts: tuple[int, int], is_wide: bool
) -> int:
    """The vehicles that may take the stop, into `scratch.vehicles`. Count them."""
    offers, (idle, used), count = scratch.vehicles, counts, 0
    offers[0] = group_vehicle(data, solution, stop) if len(solution.routes) > 1 else 0
    if offers[0] != NOBODY:
        return int(may_serve(data, offers[0], stop))
    near = min(_NEAREST, data.surroundings.shape[1]) if is_wide else data.surroundings.shape[1]
    for vehicle in scratch.idle[:idle]:
        offers[at(count)], count = vehicle, count + may_serve(data, vehicle, stop)
    # The nearest routes come first, since their prices rule out most places in the others.
    for rank in range(near + used * is_wide):
        other = (
            vehicle_of(solution, data.surroundings[at(stop), at(rank)])
            if rank < near
            else wide(scratch.used[rank - near])
        )
        if other != NOBODY and not scratch.is_offered[at(other)] and may_serve(data, other, stop):
            scratch.is_offered[at(other)], offers[at(count)], count = True, other, count + 1
    for index in range(count):
        scratch.is_offered[at(offers[index])] = False
    return count


@for_fleets(lambda data, solution, weights, vehicle, rival, allowed, manner, rng: rival)
def _or_with_reload(
    data: RouteData,
    solution: Solution,
    weights: AnyWeights,
    vehicle: int,
    rival: Place,
    allowed: float,
    manner: _Manner,
    rng: Rng,
) -> Place:
    if not data.model.genes.reloads:
        return rival
    stop, depot = rival.by[0 if is_stop(data, rival.by[0]) else 1], depot_place(data, vehicle)
    if leads_a_couple(data, solution, vehicle, stop):
        return rival
    is_first = lacks_a_call(data, solution, vehicle, stop)
    row = row_for(data, vehicle, site_place(data, stop))
    if not is_first and rival.vehicle == NOBODY and uniform(rng) >= _RETRIED:
        return rival
    alone = look_up(data.travel.inward, row, depot) + look_up(data.travel.outward, row, depot)
    if is_first or manner.splits or weights.detour * alone < rival.price:
        return place_with_reload(data, solution, weights, vehicle, rival, stop, allowed, manner.splits)
    return rival


@inlined
def _dearer(place: Place, by: float) -> Place:
    return Place(place.price + by, place.fault, place.vehicle, place.position, place.by, place.gap)


@subroutine
def _best_place(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    weights: PenaltyWeights,
    stop: int,
    offers: int,
    idle: int,
    manner: _Manner,
    rng: Rng,
) -> Place:
    """The stop's cheapest place in the first `offers` of `scratch.vehicles`.

    An optional stop gets none that costs more than it is worth.
    """
    must = manner.forces or is_awaited(data, solution, stop)
    allowed = np.inf if must else weights.priority * worth_of(data, weights, stop)
    best = no_place(stop, manner.thrift * allowed)
    for turn in range(2 * offers if data.model.genes.reloads else offers):
        vehicle = wide(scratch.vehicles[turn if turn < offers else turn - offers])
        own = weights_of(data, weights, vehicle)
        fixed = fixed_price(own) if is_idle(data, solution, vehicle) else 0.0
        found = rival = _dearer(best, -fixed)
        if turn >= offers:
            found = _or_with_reload(data, solution, own, vehicle, rival, allowed, manner, rng)
        else:
            is_couple = leads_a_couple(data, solution, vehicle, stop)
            if is_couple:
                found = cheapest_for_couple(data, solution, own, vehicle, rival, allowed, rng)
            # Windows may leave a couple no places in the right order, but one stop always has some.
            if not is_couple or (must and found.vehicle == NOBODY):
                upgrade = upgrade_price(data, solution, scratch, weights, vehicle, stop, idle)
                found = cheapest_place(data, solution, own, vehicle, rival, allowed, upgrade, rng)
        best = _dearer(found, fixed) if found.price < rival.price else best
    return best


@inlined
def _try_another_hour(data: RouteData, solution: Solution, vehicle: int, stop: int, rng: Rng) -> None:
    """The trips of a new route are priced at some time within its first stop's windows."""
    first = max(data.model.vehicles.earliest[at(vehicle)], data.opens[at(stop)])
    last = min(data.model.vehicles.latest[at(vehicle)], data.closes[at(stop)])
    touch(solution, vehicle)
    solution.routes[at(vehicle)]["departure"] = first + uniform(rng) * (last - first)


@inlined
def _offered_round(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    weights: PenaltyWeights,
    stop: int,
    counts: tuple[int, int],
    opens_a_route: bool,
    manner: _Manner,
    rng: Rng,
) -> Place:
    """Offer the stop to the routes nearby, and to all if it fits none of those."""
    is_wide = len(data.stops) <= _FEW_STOPS
    while True:
        offers = _list_offers(data, solution, scratch, stop, counts, is_wide)
        if opens_a_route and counts[0] and offers > 1:
            vehicle, kinds = wide(scratch.idle[below(rng, counts[0])]), data.model.vehicles.kind
            for other in scratch.idle[: 0 if manner.like == NOBODY else counts[0]]:
                vehicle = wide(other) if kinds[at(other)] == kinds[at(manner.like)] else vehicle
            if may_serve(data, vehicle, stop):
                scratch.vehicles[0], offers = vehicle, 1
                _try_another_hour(data, solution, vehicle, stop, rng)
        upgrades = counts[0] if manner.like == NOBODY else 0
        place = _best_place(data, solution, scratch, weights, stop, offers, upgrades, manner, rng)
        if (
            is_wide
            or len(solution.routes) == 1
            or (offers and (place.fault <= 0 or uniform(rng) >= _RETRIED))
        ):
            return place
        is_wide = True


@subroutine
def recreate(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    weights: PenaltyWeights,
    count: int,
    forces: bool,
    openings: Openings,
    rng: Rng,
) -> None:
    """Put in that many stops from `scratch.waiting`, each with its bundle.

    An optional stop waits until the stops that it comes after are in.
    """
    manner = _Manner(
        forces, uniform(rng) < _SPLITS, 1.0 if uniform(rng) < _THRIFTY else np.inf, openings.like
    )
    counts, own_routes = list_vehicles(data, solution, scratch), openings.routes
    while count:
        waiting, has_grown = 0, False
        for listed in scratch.waiting[:count]:
            stop = _first_absent(data, solution, wide(listed))
            if stop != DEPOT and not (is_awaited(data, solution, stop) or _is_ready(data, solution, stop)):
                scratch.waiting[waiting], waiting, stop = listed, waiting + 1, DEPOT
            while stop != DEPOT:
                place = _offered_round(
                    data, solution, scratch, weights, stop, counts, own_routes > 0, manner, rng
                )
                own_routes, vehicle = own_routes - 1, place.vehicle
                if vehicle == NOBODY:
                    break
                has_grown, is_another = True, last_of(solution, vehicle) == 1 and data.model.genes.may_idle
                take_place(data, solution, place)
                if place.fault > 0 and has_family(data, vehicle) and not is_another and manner.like == NOBODY:
                    is_another = hand_over(data, solution, scratch, weights, vehicle, counts[0], 0)
                counts = list_vehicles(data, solution, scratch) if is_another else counts
                stop = _first_absent(data, solution, stop)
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
def line_up(
    data: RouteData, solution: Solution, scratch: Scratch, count: int, by_load: bool, rng: Rng
) -> None:
    """Sort that many stops of `scratch.waiting` by one of several rules, the required ones first.

    :param by_load: Whether the heavy ones come first, roughly, so that each try packs them in another way.
    """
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
        elif by_load and data.usual_load:
            key = -weight_of_goods(data, stop) * (1 + key)
        elif rule < 2 and data.usual_load:
            key -= 1e3 * weight_of_goods(data, stop) / data.usual_load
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
