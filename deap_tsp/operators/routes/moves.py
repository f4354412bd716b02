"""Random moves of stretches, of whole trips and of routes' ends, which ruin and recreate can hardly make."""

from deap_tsp.compiler.jit import inlined, wide
from deap_tsp.compiler.rng import Rng, below, three_below, uniform
from deap_tsp.operators.routes.route_data import RouteData, for_fleets, may_serve, row_for
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Scratch,
    Solution,
    is_stop,
    last_movable,
    last_of,
    node_at,
    place_at,
    position_of,
    vehicle_of,
)
from deap_tsp.operators.routes.solution.editing import close_gaps, insert, spare_reload, swap_tails
from deap_tsp.operators.routes.solution.segments import head_of, present_finish, tail_of
from deap_tsp.operators.routes.solution.stretches import (
    arc,
    is_allowed,
    make_move,
    must_precede,
    neighbour_of,
)
from deap_tsp.operators.routes.trip_tables import look_up
from deap_tsp.operators.tour.local_search.descent.route import NO_MOVE, Move, exchange_at

_TRIES, _LONGEST_KICKED = 20, 30
_OF_TRIPS, _BETWEEN_ROUTES = 0.2, 0.6  # of the moves
_TO_ANY_VEHICLE = 0.15  # of those between routes


@inlined
def kick(data: RouteData, solution: Solution, scratch: Scratch, vehicle: int, rng: Rng) -> bool:
    """Exchange two random stretches, if a few tries find a pair that the precedences allow."""
    movable = last_movable(data, solution, vehicle)
    for _ in range(_TRIES if movable > 3 else 0):
        reach, first = 1 + below(rng, _LONGEST_KICKED), below(rng, movable - 1)
        middle = min(first + 1 + below(rng, reach), movable - 1)
        move = Move(first, middle, min(middle + 1 + below(rng, reach), movable), False, False)
        if is_allowed(data, solution, vehicle, move):
            make_move(data, solution, scratch, vehicle, move)
            return True
    return False


@inlined
def _any_neighbour(data: RouteData, solution: Solution, vehicle: int, position: int, rng: Rng) -> int:
    return neighbour_of(data, solution, vehicle, position, int(uniform(rng) ** 2 * data.neighbours.shape[1]))


@inlined
def _near(data: RouteData, solution: Solution, vehicle: int, position: int, rng: Rng) -> int:
    """The position of a neighbour, if that is in the same route."""
    node = _any_neighbour(data, solution, vehicle, position, rng)
    return position_of(solution, node) if vehicle_of(solution, node) == vehicle else NOBODY


@inlined
def _guided_move(data: RouteData, solution: Solution, vehicle: int, slack: float, rng: Rng) -> Move:
    """A move that brings neighbours together, and whose new arcs add no more travel than the slack."""
    one = below(rng, last_of(solution, vehicle))
    other = _near(data, solution, vehicle, one, rng)
    if other <= 0:
        return NO_MOVE
    if uniform(rng) < 0.5:
        shift = below(rng, 2)
        first, last = min(one, other) - shift, max(one, other) - shift
        if first < 0 or last - first < 2 or last == last_of(solution, vehicle):
            return NO_MOVE
        added = arc(data, solution, vehicle, first, last) + arc(data, solution, vehicle, first + 1, last + 1)
        added -= arc(data, solution, vehicle, first, first + 1) + arc(data, solution, vehicle, last, last + 1)
        return Move(first, last, last, True, False) if added <= slack else NO_MOVE
    move = exchange_at(one, other - 1, _near(data, solution, vehicle, other - 1, rng) - 1)
    first, middle, last, added = move.first, move.middle, move.last, 0.0
    if not 0 <= first < middle < last:
        return NO_MOVE
    for cut, onward in ((first, middle), (middle, last), (last, first)):
        added += arc(data, solution, vehicle, cut, onward + 1) - arc(data, solution, vehicle, cut, cut + 1)
    return move if added <= slack else NO_MOVE


@inlined
def _move_of_trips(data: RouteData, solution: Solution, scratch: Scratch, vehicle: int, rng: Rng) -> Move:
    """Exchange trips, or turn one round. The last trip gets a reload behind it, so that all are alike."""
    reload = spare_reload(data, solution, vehicle)
    last = last_movable(data, solution, vehicle)
    count = 0
    cuts = scratch.nodes
    if reload != NOBODY and is_stop(data, node_at(solution, vehicle, last)):
        insert(data, solution, vehicle, last, reload)
    for position in range(last_movable(data, solution, vehicle) + 1):
        if not is_stop(data, node_at(solution, vehicle, position)):
            cuts[count], count = position, count + 1
    if count < 2:
        return NO_MOVE
    if count < 3 or uniform(rng) < 0.3:
        one = below(rng, count - 1)
        return Move(wide(cuts[one]), wide(cuts[one + 1] - 1), wide(cuts[one + 1] - 1), True, False)
    one, two, three = three_below(rng, count)
    return Move(wide(cuts[one]), wide(cuts[two]), wide(cuts[three]), False, False)


@inlined
def _added_by_joining(
    data: RouteData, solution: Solution, vehicle: int, cut: int, other: int, other_cut: int
) -> float:
    """The travel and the warp, if the vehicle goes on from its cut to what follows the other's."""
    here, there = node_at(solution, vehicle, cut), node_at(solution, other, other_cut + 1)
    places = place_at(solution, vehicle, cut), place_at(solution, other, other_cut + 1)
    added = look_up(data.usual, places[0], places[1]) - arc(data, solution, vehicle, cut, cut + 1)
    if data.has_windows:
        present_finish(data, solution, vehicle, cut, cut)
        present_finish(data, solution, other, other_cut, other_cut)
        arrival = head_of(solution, here).clock + look_up(
            data.times.outward, row_for(data, vehicle, places[0]), places[1]
        )
        added += 3 * data.pace * max(arrival - tail_of(solution, there).latest, 0.0)
    return added


@inlined
def _may_give(data: RouteData, solution: Solution, vehicle: int, cut: int, other: int) -> bool:
    """Whether skills and precedences let the vehicle give all behind its cut to the other."""
    last = last_of(solution, vehicle)
    for position in range(cut + 1, last if len(data.rich.barred) else 0):
        if not may_serve(data, other, node_at(solution, vehicle, position)):
            return False
    return not must_precede(data, solution, vehicle, (0, cut), (cut, last - 1))


@inlined
def _cross_over(
    data: RouteData, solution: Solution, scratch: Scratch, vehicle: int, slack: float, rng: Rng
) -> bool:
    """2-opt*. With any vehicle it may also split a route, or hand all of it over."""
    is_guided = uniform(rng) >= _TO_ANY_VEHICLE
    for _ in range(_TRIES):
        cut = below(rng, last_of(solution, vehicle))
        if is_guided:
            node = _any_neighbour(data, solution, vehicle, cut, rng)
            other, other_cut = vehicle_of(solution, node), position_of(solution, node) - 1
        else:
            other, other_cut = below(rng, len(solution.routes)), 0
            is_alike = data.model.vehicles.kind[other] == data.model.vehicles.kind[vehicle]
            cut = cut if is_alike or uniform(rng) < 0.3 else 0
            other = NOBODY if (cut and last_of(solution, other) > 1) or (is_alike and not cut) else other
        if other == NOBODY or other == vehicle:
            continue
        if is_guided:
            added = _added_by_joining(data, solution, vehicle, cut, other, other_cut)
            if added + _added_by_joining(data, solution, other, other_cut, vehicle, cut) > slack:
                continue
        if _may_give(data, solution, vehicle, cut, other) and _may_give(
            data, solution, other, other_cut, vehicle
        ):
            swap_tails(data, solution, scratch, (vehicle, other), (cut, other_cut))
            return True
    return False


@for_fleets(lambda data, solution, scratch, vehicle, slack, rng: False)
def rearrange(
    data: RouteData, solution: Solution, scratch: Scratch, vehicle: int, slack: float, rng: Rng
) -> bool:
    """Make one move, and tell whether the solution has changed."""
    if len(solution.routes) > 1 and uniform(rng) < _BETWEEN_ROUTES:
        _cross_over(data, solution, scratch, vehicle, slack, rng)
    else:
        of_trips = data.model.genes.reloads > 0 and uniform(rng) < _OF_TRIPS
        for _ in range(1 if of_trips else _TRIES):
            if of_trips:
                move = _move_of_trips(data, solution, scratch, vehicle, rng)
            else:
                move = _guided_move(data, solution, vehicle, slack, rng)
            if move.first >= 0 and is_allowed(data, solution, vehicle, move):
                make_move(data, solution, scratch, vehicle, move)
                break
    for index in range(solution.tally[0]["touched"]):
        close_gaps(data, solution, wide(solution.touched[index]))
    return solution.tally[0]["touched"] > 0
