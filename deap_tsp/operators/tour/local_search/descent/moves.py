"""The neighbourhoods led by nearness. Each gives the first improving move at a stop, or NO_MOVE."""

import numpy as np

from deap_tsp.compiler.jit import at, inlined
from deap_tsp.operators.tour.local_search.descent.judging import improves
from deap_tsp.operators.tour.local_search.descent.route import (
    NO_MOVE,
    Move,
    Route,
    are_in_cyclic_order,
    exchange_at,
    state_at,
    stop_in,
)
from deap_tsp.operators.tour.local_search.descent.shift import find_shift
from deap_tsp.operators.tour.move_filter import MoveFilter, estimate
from deap_tsp.problems.driving.state import CLOCK, on_time
from deap_tsp.problems.driving.step import serve, step
from deap_tsp.problems.kinds import Model
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.clock import is_timed

REVERSAL, EXCHANGE, RELOCATION, SHIFT = 1, 2, 4, 8
LONGEST_RELOCATED = 3
_SHORT = 4


@inlined
def _link(move_filter: MoveFilter, route: Route, origin: int, destination: int) -> float:
    """The filter's cost between two positions."""
    return estimate(move_filter, route.order[at(origin)], route.order[at(destination)])


@inlined
def _arc_into(route: Route, stop: int) -> int:
    return len(route.position) - 1 if stop == DEPOT else route.position[at(stop)] - 1


@inlined
def _cross(model: Model, route: Route, here: int, now: float, head: int, tail: int) -> float:
    """The departure from a segment that takes as long as it does today."""
    inside = route.states[CLOCK, at(tail)] - route.states[CLOCK, at(head)]
    return step(model, None, on_time(now), stop_in(route, here), stop_in(route, head))[0].clock + inside


@inlined
def _holds(model: Model, move_filter: MoveFilter, route: Route, move: Move) -> bool:
    """Whether a move improves. A long exchange is first tried on its three new arcs alone."""
    if is_timed(model) and move.last - move.first > _SHORT and not (move.reverse_early or move.reverse_late):
        before, behind = state_at(model, route, move.first), state_at(model, route, move.last + 1)
        # A move that mends a violation may well take longer.
        if move_filter.margin < np.inf and before.violations == behind.violations:
            now = _cross(model, route, move.first, before.clock, move.middle + 1, move.last)
            now = _cross(model, route, move.last, now, move.first + 1, move.middle)
            now = _cross(model, route, move.middle, now, move.last + 1, move.last + 1)
            # The depot's service makes this stricter than need be at the return. Seeded tours depend on it.
            now = serve(model, DEPOT, now, False) if move.last + 1 == len(route.position) else now
            if now > behind.clock + move_filter.margin:
                return False
    return improves(model, route, move)


@inlined
def _find_reversal(model: Model, move_filter: MoveFilter, route: Route, stop: int) -> Move:
    """2-opt."""
    for side in range(2):
        arc = _arc_into(route, stop) if side else route.position[stop]
        cut = _link(move_filter, route, arc, arc + 1)
        for rank in range(move_filter.neighbours.shape[1]):
            neighbour = move_filter.neighbours[stop, rank]
            if estimate(move_filter, stop, neighbour) >= cut + move_filter.tolerance:
                break
            other = _arc_into(route, neighbour) if side else route.position[neighbour]
            first, last = min(arc, other), max(arc, other)
            if last - first < 2:
                continue
            added = _link(move_filter, route, first, last) + _link(move_filter, route, first + 1, last + 1)
            gain = cut + _link(move_filter, route, other, other + 1) - added
            gain -= route.turned[last] - route.turned[first + 1]
            move = Move(first, last, last, True, False)
            if gain > -move_filter.tolerance and _holds(model, move_filter, route, move):
                return move
    return NO_MOVE


@inlined
def _find_exchange(model: Model, move_filter: MoveFilter, route: Route, stop: int) -> Move:
    """Swap two adjacent segments: the one way to replace three arcs that reverses nothing."""
    one = route.position[stop]
    allowance = _link(move_filter, route, one, one + 1) + move_filter.tolerance
    for rank in range(move_filter.neighbours.shape[1]):
        neighbour = move_filter.neighbours[stop, rank]
        gain = allowance - estimate(move_filter, stop, neighbour)
        if gain <= 0:
            break
        two = _arc_into(route, neighbour)
        if two == one:
            continue
        gain += _link(move_filter, route, two, two + 1)
        loose = route.order[two]
        for second_rank in range(move_filter.neighbours.shape[1]):
            onward = move_filter.neighbours[loose, second_rank]
            open_gain = gain - estimate(move_filter, loose, onward)
            if open_gain <= 0:
                break
            three = _arc_into(route, onward)
            if not are_in_cyclic_order(one, two, three):
                continue
            open_gain += _link(move_filter, route, three, three + 1)
            if open_gain > _link(move_filter, route, three, one + 1):
                move = exchange_at(one, two, three)
                if _holds(model, move_filter, route, move):
                    return move
    return NO_MOVE


@inlined
def _find_relocation(model: Model, move_filter: MoveFilter, route: Route, stop: int) -> Move:
    """Or-opt: put a short segment that begins at `stop` beside a neighbour, either way round."""
    head = route.position[stop]
    for tail in range(head, min(head + LONGEST_RELOCATED, len(route.position)) if head else 0):
        saved = _link(move_filter, route, head - 1, head) + _link(move_filter, route, tail, tail + 1)
        saved -= _link(move_filter, route, head - 1, tail + 1)
        for option in range(2 * move_filter.neighbours.shape[1]):
            # The neighbour is one of the end that will lead to it.
            reverse = option % 2 == 1
            enter, leave = (tail, head) if reverse else (head, tail)
            arc = _arc_into(route, move_filter.neighbours[route.order[leave], option // 2])
            if head - 1 <= arc <= tail or (reverse and head == tail):
                continue
            added = _link(move_filter, route, arc, enter) + _link(move_filter, route, leave, arc + 1)
            added += route.turned[tail] - route.turned[head] if reverse else 0.0
            if saved + _link(move_filter, route, arc, arc + 1) - added > -move_filter.tolerance:
                forwards = Move(head - 1, tail, arc, reverse, False)
                move = forwards if arc > tail else Move(arc, head - 1, tail, False, reverse)
                if _holds(model, move_filter, route, move):
                    return move
    return NO_MOVE


@inlined
def find_move(model: Model, move_filter: MoveFilter, moves: int, route: Route, stop: int) -> Move:
    move = _find_exchange(model, move_filter, route, stop) if moves & EXCHANGE else NO_MOVE
    if move.first < 0 and moves & REVERSAL:
        move = _find_reversal(model, move_filter, route, stop)
    if move.first < 0 and moves & RELOCATION:
        move = _find_relocation(model, move_filter, route, stop)
    return find_shift(model, route, stop) if move.first < 0 and moves & SHIFT else move
