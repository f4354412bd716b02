"""How a solution is made of given routes, and how it becomes a child."""

from typing import NamedTuple

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, uniform
from deap_tsp.operators.routes.insertion.handover import hand_over, has_family
from deap_tsp.operators.routes.insertion.places import no_place, take_place
from deap_tsp.operators.routes.insertion.recreate import (
    NO_OPENINGS,
    Openings,
    group_vehicle,
    is_awaited,
    line_up,
    list_vehicles,
    recreate,
)
from deap_tsp.operators.routes.insertion.reloads import call_before_delivering, place_with_reload
from deap_tsp.operators.routes.left_out import any_left_out, list_left_out, shed
from deap_tsp.operators.routes.moves import kick, rearrange
from deap_tsp.operators.routes.precedence import count_of, linked
from deap_tsp.operators.routes.removal.repacking import repack
from deap_tsp.operators.routes.removal.ruin import ruin
from deap_tsp.operators.routes.route_data import RouteData, for_fleets, for_rich_days, may_serve
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Scratch,
    Solution,
    is_stop,
    last_movable,
    last_of,
    node_at,
    touch,
    vehicle_of,
)
from deap_tsp.operators.routes.solution.breaks import place_breaks
from deap_tsp.operators.routes.solution.editing import (
    add_up,
    append,
    clear,
    close_gaps,
    head_at,
    insert,
    link,
)
from deap_tsp.operators.routes.solution.loads import is_bundled
from deap_tsp.operators.routes.solution.pricing import retime
from deap_tsp.operators.routes.solution.promises import weighs_promises
from deap_tsp.operators.routes.solution.weights import AnyWeights, PenaltyWeights, weights_of
from deap_tsp.problems.driving.step import GRACE, fixed_end
from deap_tsp.problems.fleet.routes import Routes
from deap_tsp.problems.tours import DEPOT

# Shares of the children: those into which a stop is pushed, whatever it costs, and those in which stops that
# were left out are tried far from the ruin too.
_PUSHED_IN, _TRIED_AFAR = 0.08, 0.35
_MOST_TRIED = 10  # of those stops, in one place
_LEAD_UP = 60  # how far before a late stop the ruins reach that seek out a fault


class Variation(NamedTuple):
    """How children are made. The first six are shares of them."""

    kicked: float = 0.0
    moved: float = 0.0
    descended: float = 0.0  # those that a descent then improves
    opening: float = 0.0  # those whose first stop gets a route of its own
    refitted: float = 0.0  # as for `repack`
    relieved: float = 0.0
    strings: int = 4  # the most that are taken out
    longest: int = 10  # of them
    spared: float = 0.85  # as for `ruin`
    thrift: float = 0.0  # the most by which insertion weighs the travel more, beside the duration
    focused: float = 0.5  # the share of the ruins that seek out a fault, or a promise that is missed


@for_fleets(lambda data, solution, weights, vehicle, rng: add_up(data, solution, vehicle))
def _complete(data: RouteData, solution: Solution, weights: AnyWeights, vehicle: int, rng: Rng) -> None:
    add_up(data, solution, vehicle)
    call_before_delivering(data, solution, weights, vehicle)
    if solution.routes[at(vehicle)]["overload"] and data.model.genes.reloads:
        cut = place_with_reload(data, solution, weights, vehicle, no_place(NOBODY, 0.0), NOBODY, np.inf, True)
        take_place(data, solution, cut)
        add_up(data, solution, vehicle)
    if data.model.vehicles.breaks[at(vehicle)]:
        place_breaks(data, solution, weights, vehicle, rng)


@subroutine
def complete(data: RouteData, solution: Solution, weights: PenaltyWeights, rng: Rng) -> None:
    """Give each route that has changed its sums, a reload if that pays, and its breaks."""
    for index in range(solution.tally[0]["touched"]):
        vehicle = wide(solution.touched[index])
        _complete(data, solution, weights_of(data, weights, vehicle), vehicle, rng)


@for_rich_days(lambda data, solution, weights: None)
def _restore_calls(data: RouteData, solution: Solution, weights: PenaltyWeights) -> None:
    for index in range(solution.tally[0]["touched"]):
        vehicle = wide(solution.touched[index])
        call_before_delivering(data, solution, weights_of(data, weights, vehicle), vehicle)


@for_rich_days(lambda data, solution, scratch, weights: None)
def _suit_vehicles(data: RouteData, solution: Solution, scratch: Scratch, weights: PenaltyWeights) -> None:
    """Hand each route that has changed to a better vehicle of its family, if there is one."""
    idle = used = -1
    for index in range(solution.tally[0]["touched"]):
        vehicle = wide(solution.touched[index])
        if has_family(data, vehicle):
            idle, used = list_vehicles(data, solution, scratch) if idle < 0 else (idle, used)
            idle = -1 if hand_over(data, solution, scratch, weights, vehicle, idle, used) else idle


@for_fleets(lambda data, solution, scratch, weights, rng: 0)
def _shed_all(
    data: RouteData, solution: Solution, scratch: Scratch, weights: PenaltyWeights, rng: Rng
) -> int:
    count = 0
    for index in range(solution.tally[0]["touched"] if data.usual_priority else 0):
        vehicle = wide(solution.touched[index])
        count = shed(data, solution, scratch, weights_of(data, weights, vehicle), vehicle, count, rng)
    return count


@inlined
def _someone_served(data: RouteData, solution: Solution, focused: float, rng: Rng) -> int:
    """A random stop in a route, or DEPOT. In a large faulty solution, it often leads up to a late stop."""
    is_large = len(data.stops) > 2 * _LEAD_UP or weighs_promises(data)
    is_focused = focused > 0 and is_large and uniform(rng) < focused
    first = wide(data.stops[below(rng, len(data.stops))])
    if vehicle_of(solution, first) != NOBODY and not is_focused:
        return first
    for turn in range(len(solution.routes)):
        vehicle = (first + turn) % len(solution.routes)
        route, movable = solution.routes[vehicle], last_movable(data, solution, vehicle)
        is_faulty = route["warp"] or route["overload"] or (weighs_promises(data) and route["missed"])
        if movable and (is_faulty or not is_focused):
            position = 1 + below(rng, movable)
            warp = uniform(rng) * head_at(data, solution, vehicle, movable).warp if is_focused else 0.0
            if warp > 0:
                position = 1
                while head_at(data, solution, vehicle, position).warp < warp:
                    position += 1
                position -= below(rng, min(position, _LEAD_UP))
            node = node_at(solution, vehicle, position)
            return node if is_stop(data, node) else node_at(solution, vehicle, position - 1 or 2)
    return first if vehicle_of(solution, first) != NOBODY else DEPOT


@for_fleets(lambda data, solution, scratch, weights, rng: -1)
def _push_in(data: RouteData, solution: Solution, scratch: Scratch, weights: PenaltyWeights, rng: Rng) -> int:
    """Serve one more stop and shed others, which are listed and counted; or return -1."""
    if not list_left_out(data, solution, scratch, any_left_out(data, solution, rng), 1, 0):
        return -1
    stop = wide(scratch.waiting[0])
    scratch.is_marked[at(stop)] = True
    recreate(data, solution, scratch, weights, 1, True, NO_OPENINGS, rng)
    complete(data, solution, weights, rng)
    count = _shed_all(data, solution, scratch, weights, rng)
    scratch.is_marked[at(stop)] = False
    return count


@for_fleets(lambda data, solution, scratch, centre, count, rng: count)
def _list_more(
    data: RouteData, solution: Solution, scratch: Scratch, centre: int, count: int, rng: Rng
) -> int:
    """Stops that were left out get another chance: some round the centre, and at times some elsewhere."""
    count = list_left_out(data, solution, scratch, centre, below(rng, _MOST_TRIED + 1), count)
    most = 1 + below(rng, _MOST_TRIED) if uniform(rng) < _TRIED_AFAR else 0
    return list_left_out(data, solution, scratch, any_left_out(data, solution, rng), most, count)


@inlined
def vary(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    weights: PenaltyWeights,
    variation: Variation,
    slack: float,
    has_faults: bool,
    rng: Rng,
) -> None:
    """Make the solution a child. A mere move is made only if it adds less travel than the slack."""
    choice, centre = uniform(rng), _someone_served(data, solution, variation.focused * has_faults, rng)
    is_crowded, vehicle, count = solution.tally[0]["left_out"] > GRACE, vehicle_of(solution, centre), -1
    if centre != DEPOT and choice < variation.kicked + variation.moved:
        if (
            kick(data, solution, scratch, vehicle, rng)
            if choice < variation.kicked
            else rearrange(data, solution, scratch, vehicle, slack, rng)
        ):
            return
    if is_crowded and (choice > 1 - _PUSHED_IN or centre == DEPOT):
        count = _push_in(data, solution, scratch, weights, rng)
        centre = wide(scratch.waiting[0]) if count > 0 else centre
    openings, is_repacked = NO_OPENINGS, False
    if count < 0:
        if centre != DEPOT:
            count, openings = repack(
                data, solution, scratch, centre, variation.refitted, variation.relieved, rng
            )
        is_repacked = count >= 0
        if not is_repacked:
            count = ruin(
                data, solution, scratch, centre, variation.strings, variation.longest, variation.spared, rng
            )
        _restore_calls(data, solution, weights)
    if is_crowded:
        count = _list_more(data, solution, scratch, centre, count, rng)
    line_up(data, solution, scratch, count, is_repacked, rng)
    openings = openings if is_repacked else Openings(int(uniform(rng) < variation.opening), wide(NOBODY))
    recreate(data, solution, scratch, weights, count, False, openings, rng)
    _suit_vehicles(data, solution, scratch, weights)


@inlined
def _is_in_order(data: RouteData, solution: Solution, vehicle: int, gene: int) -> bool:
    """Whether it may come next in the route, as far as the precedences and the skills go."""
    if not is_stop(data, gene):
        return True
    is_hopeless = is_bundled(data, gene) and not data.is_worth_trying[at(gene)]
    if is_hopeless or not may_serve(data, vehicle, gene):
        return False
    for rank in range(count_of(data.ordering.earlier, gene)):
        if vehicle_of(solution, linked(data.ordering.earlier, gene, rank)) != vehicle:
            return False
    tied = group_vehicle(data, solution, gene) if len(solution.routes) > 1 else vehicle
    return gene != fixed_end(data.model) and (tied == vehicle or tied == NOBODY)


@inlined
def _load(data: RouteData, solution: Solution, routes: Routes) -> None:
    """Copy the routes in, but for stops that break a precedence or are on the wrong vehicle."""
    clear(data, solution)
    for vehicle in range(len(solution.routes)):
        touch(solution, vehicle)
        link(data, solution, vehicle, 0, node_at(solution, vehicle, 1))
        add_up(data, solution, vehicle)
        for index in range(routes.first[vehicle] + 1, routes.first[vehicle + 1]):
            if _is_in_order(data, solution, vehicle, wide(routes.genes[index])):
                append(data, solution, vehicle, routes.genes[index : index + 1])
        if fixed_end(data.model) != DEPOT:
            insert(data, solution, vehicle, last_of(solution, vehicle) - 1, wide(fixed_end(data.model)))
        close_gaps(data, solution, vehicle)


@inlined
def take_up(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    weights: PenaltyWeights,
    routes: Routes,
    fills: bool,
    own_routes: int,
    rng: Rng,
) -> None:
    """Stand at these routes, with every required stop and precedence. All routes count as touched.

    :param fills: Whether to shed the stops that cause faults, and to try those that are left out.
    """
    _load(data, solution, routes)
    count = -1
    # In batches, between which the times are set right and the breaks find their places.
    while True:
        complete(data, solution, weights, rng)
        for vehicle in range(len(solution.routes)):
            retime(data, solution, vehicle, count == 0 and fills)
        if fills and count <= 0:
            _shed_all(data, solution, scratch, weights, rng)
        if not count:
            return
        if count < 0:
            count = 0
            for stop in data.stops:
                if vehicle_of(solution, stop) == NOBODY and (fills or is_awaited(data, solution, wide(stop))):
                    scratch.waiting[count], count = stop, count + 1
            if not count:
                return
            line_up(data, solution, scratch, count, False, rng)
        batch = min(count, 10 + len(data.stops) // 20)
        recreate(data, solution, scratch, weights, batch, False, Openings(own_routes, wide(NOBODY)), rng)
        own_routes = 0
        count -= batch
        for index in range(count):
            scratch.waiting[index] = scratch.waiting[index + batch]
