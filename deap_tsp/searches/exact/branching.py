"""The best day in every aim, by branch and bound over the orders of the stops.

It needs nothing of a rule but the step, so it also proves days on which being earlier can be worse, and
those that have no feasible tour.
"""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, light_kernel, lowest_bit, wide
from deap_tsp.compiler.tiers import WHOLE_SEARCH
from deap_tsp.problems.models import DISTANCE, Timetable
from deap_tsp.problems.pricing import is_penalised, shown_cost, tour_aims
from deap_tsp.problems.rules.aims import aims, dominates
from deap_tsp.problems.rules.step import GRACE, State, first_visit, load_state, retimed, step, store_state
from deap_tsp.problems.timed import TDTSP, least_travel, timetable_of
from deap_tsp.problems.tours import DEPOT, copy_into
from deap_tsp.searches.exact.held_karp import Visited
from deap_tsp.searches.exact.metering import in_python_first

_LEAST_STEPS = 2_000_000  # more than all orders of 10 stops take
_MOST_REMEMBERED, _WAYS = 2**17, 4


@by_reference
class _Bounds(NamedTuple):
    travel: Floats  # [stops left, stop]: the least from there through all of them, and to the end
    closes: Floats  # by stop: its last window
    finish: float  # no day that could be the best ends sooner


@by_reference
class Memo(NamedTuple):
    keys: np.ndarray  # of some nodes already searched: the stops left, and the last one served
    seen: Floats  # their states


@by_reference
class _Tree(NamedTuple):
    path: Ints
    states: Floats  # a column for each depth
    untried: Ints  # by depth, the stops not yet tried next
    memo: Memo


@inlined
def cheapest_next(trips: Floats, travel: Floats, left: int, stop: int, among: int) -> tuple[int, float]:
    best, least = lowest_bit(among) + 1, np.inf
    while among:
        bit = lowest_bit(among)
        among &= among - 1
        onward = trips[at(stop), at(bit + 1)] + travel[at(left & ~(1 << bit)), at(bit + 1)]
        if onward < least:
            best, least = bit + 1, onward
    return best, least


@inlined
def _hope(model: Timetable, bounds: _Bounds, state: State, left: int, stop: int) -> State:
    """No day that goes on from here finishes better in any aim."""
    travel, clock, lateness = bounds.travel[at(left), at(stop)], state.clock, state.lateness
    while left:
        other = at(lowest_bit(left) + 1)
        left &= left - 1
        clock += model.service[other]
        lateness += max(state.clock - bounds.closes[other] - GRACE, 0.0)
    clock = max(clock + (0.0 if model.objective == DISTANCE else travel), bounds.finish)
    lateness += max(clock - model.constraints.until - 2 * GRACE, 0.0)
    return retimed(state, clock, lateness, state.travel + travel)


@inlined
def is_new(model: Timetable, memo: Memo, key: int, state: State, turn: int) -> bool:
    """Whether no node that is remembered does as well. If so, this one is remembered."""
    first = (key * 40503 + (key >> 13)) * _WAYS % len(memo.keys)
    slot = first + turn % _WAYS
    for way in range(first, first + _WAYS):
        if memo.keys[at(way)] == key:
            rival = load_state(model, memo.seen, at(way))
            if dominates(model, rival, state, 0.0):
                return False
            slot = way if dominates(model, state, rival, 0.0) else slot
    memo.keys[at(slot)] = key
    store_state(model, memo.seen, at(slot), state)
    return True


@inlined
def fill_least_travel(trips: Floats, travel: Floats, stopping: Flags) -> None:
    """By the set of stops that are left and the stop at which the vehicle stands. Row 0 is given."""
    for left in range(1, len(travel)):
        for stop in range(0 if stopping[0] else travel.shape[1]):
            if not left << 1 >> stop & 1:
                travel[left, stop] = cheapest_next(trips, travel, left, stop, left)[1]


def new_memo(size: int) -> Memo:
    slots = min(_MOST_REMEMBERED, _WAYS * 2 ** (size + 2))
    return Memo(np.zeros(slots, np.int64), np.empty((len(State._fields), slots)))


@light_kernel(None, WHOLE_SEARCH)
def _branch(
    model: Timetable, trips: Floats, bounds: _Bounds, tree: _Tree, steps: int, tour: Ints, stopping: Flags
) -> bool:
    everyone = len(bounds.travel) - 1
    fill_least_travel(trips, bounds.travel, stopping)
    best, depth, left = tour_aims(model, tour), 0, everyone
    end = 1 << max(model.constraints.end, DEPOT) >> 1
    store_state(model, tree.states, 0, first_visit(model)[0])
    tree.untried[0] = everyone & ~end
    while steps and not stopping[0]:
        here = wide(tree.path[depth])
        if not tree.untried[depth]:
            if not depth:
                return True
            depth, left = depth - 1, left | 1 << (here - 1)
            continue
        stop = cheapest_next(trips, bounds.travel, left, here, wide(tree.untried[depth]))[0]
        tree.untried[depth] &= ~(1 << (stop - 1))
        state = step(model, Visited(everyone & ~left), load_state(model, tree.states, depth), here, stop)[0]
        rest, steps, tree.path[depth + 1] = left & ~(1 << (stop - 1)), steps - 1, stop
        if not aims(model, _hope(model, bounds, state, rest, stop)) < best:
            continue
        if not rest:
            found = tour_aims(model, tree.path)
            if found < best:
                best = found
                copy_into(tour, tree.path)
        elif is_new(model, tree.memo, rest * len(tour) + stop, state, steps):
            depth, left = depth + 1, rest
            store_state(model, tree.states, depth, state)
            tree.untried[depth] = rest & ~end or end
    return False


def _new_tree(size: int) -> _Tree:
    path, untried = np.zeros((2, size), np.int32)
    return _Tree(path, np.zeros((len(State._fields), size)), untried, new_memo(size))


def prove(day: TDTSP, tour: Ints, shortest: bool, stopping: Flags) -> bool:
    """Improve the tour until it is proven the best, or the work allowed is done.

    :param shortest: Whether it is feasible, and known to have the least duration.
    """
    model, size = timetable_of(day), day.size
    is_feasible = not is_penalised(model, shown_cost(model, tour))
    duration = day.cost(tour)
    span = duration if is_feasible and day.objective == "duration" else model.penalties.infeasible
    trips = least_travel(day, span)
    if not is_feasible:
        trips[trips == np.inf] = 0.0
    if day.end != DEPOT:
        trips[:, DEPOT] = 0.0
    travel = np.empty((2 ** (size - 1), size))
    travel[0] = trips[:, DEPOT]
    closes = model.constraints.hulls()[1]
    bounds = _Bounds(travel, closes, day.start + (duration if shortest else 0.0))
    steps = max(_LEAST_STEPS, travel.size)
    return in_python_first(_branch, model, lambda: (trips, bounds, _new_tree(size), steps), tour, stopping)
