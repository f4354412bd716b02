"""A timed tour under local search, and the moves that change it."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, subroutine, version_of, wide
from deap_tsp.problems.driving.state import STATE_ROWS, State, load_state, store_state
from deap_tsp.problems.driving.step import first_visit, fixed_end, step
from deap_tsp.problems.kinds import Model
from deap_tsp.problems.orders import Positions, precedes, write_driving_order


@by_reference
class Route(NamedTuple):
    order: Ints  # n + 1 stops, with the depot at both ends; arc p leads from order[p] to order[p + 1]
    position: Ints  # by stop; the depot's is 0
    states: Floats  # a column for the `State` after each position
    turned: Floats  # by position p: what driving the first p arcs backwards would add, by the move filter
    stretch: Ints  # scratch space for the stops that a move reorders


class Move(NamedTuple):
    """Cut arcs first < middle <= last, and swap the two segments between them, reversing either.

    Where middle == last the second segment is empty, and reversing the first is 2-opt.
    """

    first: int
    middle: int
    last: int
    reverse_early: bool
    reverse_late: bool


NO_MOVE = Move(-1, -1, -1, False, False)


@inlined
def are_in_cyclic_order(one: int, two: int, three: int) -> bool:
    """An exchange's three cuts must follow each other round the cycle, or the tour falls apart."""
    return int(one < two) + int(two < three) + int(three < one) >= 2


@inlined
def exchange_at(one: int, two: int, three: int) -> Move:
    """The move that swaps the two segments between these cuts, which may come in any order."""
    first, last = min(one, two, three), max(one, two, three)
    return Move(first, one + two + three - first - last, last, False, False)


class Moved(NamedTuple):
    """The order that a move would give a route."""

    position: Ints
    move: Move


@inlined
def _new_position(order: Moved, stop: int) -> int:
    position, move = order.position[at(stop)], order.move
    if position <= move.first or position > move.last:
        return position
    if position <= move.middle:
        return move.last - (position - move.first - 1 if move.reverse_early else move.middle - position)
    return move.first + 1 + (move.last - position if move.reverse_late else position - move.middle - 1)


@version_of(precedes, Moved)
def _precedes_once_moved(order: Moved, before: int, after: int) -> bool:
    return _new_position(order, before) < _new_position(order, after)


def new_route(size: int) -> Route:
    position, stretch = np.zeros((2, size), np.int32)
    states = np.zeros((STATE_ROWS, size + 1))
    return Route(np.zeros(size + 1, np.int32), position, states, np.zeros(size + 1), stretch)


@inlined
def stop_in(route: Route, position: int) -> int:
    return wide(route.order[at(position)])


@inlined
def state_at(model: Model, route: Route, position: int) -> State:
    return load_state(model, route.states, at(position))


@subroutine
def _retime(model: Model, route: Route, start: int) -> None:
    order, state = Positions(route.position), state_at(model, route, start)
    for index in range(start + 1, len(route.order)):
        state, _ = step(model, order, state, stop_in(route, index - 1), stop_in(route, index))
        store_state(model, route.states, at(index), state)


@subroutine
def load(model: Model, route: Route, tour: Ints) -> None:
    write_driving_order(tour, fixed_end(model), route.order)
    for position in range(len(tour)):
        route.position[route.order[position]] = position
    store_state(model, route.states, 0, first_visit(model)[0])
    _retime(model, route, 0)


@inlined
def moved_from(move: Move, offset: int) -> int:
    """The position from which the move brings a stop `offset` places into the stretch that it changes."""
    late_length = move.last - move.middle
    if offset < late_length:
        return move.last - offset if move.reverse_late else move.middle + 1 + offset
    offset -= late_length
    return move.middle - offset if move.reverse_early else move.first + 1 + offset


@inlined
def moved_stop(route: Route, move: Move, offset: int) -> int:
    return stop_in(route, moved_from(move, offset))


@subroutine
def make(model: Model, route: Route, move: Move) -> None:
    stretch, length = route.stretch, move.last - move.first
    for offset in range(length):
        stretch[offset] = moved_stop(route, move, offset)
    for offset in range(length):
        route.order[move.first + 1 + offset] = stretch[offset]
        route.position[stretch[offset]] = move.first + 1 + offset
    _retime(model, route, move.first)
