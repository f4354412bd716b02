"""First-improvement descent with don't-look bits."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Ints
from deap_tsp.compiler.jit import by_reference, inlined, kernel, subroutine
from deap_tsp.operators.tour.local_search.descent.moves import RELOCATION, REVERSAL, find_move
from deap_tsp.operators.tour.local_search.descent.route import Move, Route, load, make, new_route, state_at
from deap_tsp.operators.tour.local_search.descent.shift import wake_violators
from deap_tsp.operators.tour.move_filter import MoveFilter, estimate
from deap_tsp.problems.driving.aims import cost, tour_totals
from deap_tsp.problems.kinds import Model
from deap_tsp.problems.tours import copy_into


@by_reference
class Descent(NamedTuple):
    """Scratch space for one search."""

    route: Route
    awake: Flags  # by stop: the opposite of its don't-look bit
    stack: Ints  # the stops that are awake


def new_descent(size: int) -> Descent:
    return Descent(new_route(size), np.zeros(size, np.bool_), np.zeros(size, np.int32))


@subroutine
def _price_turning(move_filter: MoveFilter, route: Route, start: int) -> None:
    order, turned = route.order, route.turned
    for arc in range(start, len(order) - 1):
        origin, destination = order[arc], order[arc + 1]
        extra = estimate(move_filter, destination, origin) - estimate(move_filter, origin, destination)
        turned[arc + 1] = turned[arc] + extra


@inlined
def _wake(descent: Descent, waiting: int, stop: int) -> int:
    if descent.awake[stop]:
        return waiting
    descent.awake[stop] = True
    descent.stack[waiting] = stop
    return waiting + 1


@inlined
def _wake_at_cuts(descent: Descent, waiting: int, move: Move) -> int:
    order = descent.route.order
    for arc in (move.first, move.middle, move.last):
        waiting = _wake(descent, _wake(descent, waiting, order[arc]), order[arc + 1])
    return waiting


@kernel
def descend(
    model: Model, move_filter: MoveFilter, moves: int, descent: Descent, tour: Ints, stopping: Flags
) -> float:
    """Improve `tour` from the stops that are awake, turn it to begin at the depot, and return its cost."""
    route = descent.route
    load(model, route, tour)
    reverses = moves & (REVERSAL | RELOCATION)
    if reverses:
        _price_turning(move_filter, route, 0)
    wake_violators(model, route, descent.awake)
    waiting = 0
    for index in range(len(tour)):
        if descent.awake[tour[index]]:
            descent.stack[waiting] = tour[index]
            waiting += 1
    while waiting:
        waiting -= 1
        stop = descent.stack[waiting]
        descent.awake[stop] = False
        if stopping[0]:
            continue
        move = find_move(model, move_filter, moves, route, stop)
        if move.first >= 0:
            waiting = _wake_at_cuts(descent, waiting, move)
            make(model, route, move)
            if reverses:
                _price_turning(move_filter, route, move.first)
    copy_into(tour, route.order[: len(tour)])
    return cost(model, tour_totals(model, state_at(model, route, len(tour))))
