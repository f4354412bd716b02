"""The least duration, by Held and Karp's dynamic programme.

The earliest departure from each last stop, for each set of visited stops, decides all that follows,
provided that leaving later never means arriving sooner.
"""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, light_kernel, lowest_bit, version_of, wide
from deap_tsp.compiler.tiers import WHOLE_SEARCH
from deap_tsp.problems.clock import is_timed
from deap_tsp.problems.models import Model
from deap_tsp.problems.orders import precedes
from deap_tsp.problems.rules.step import first_visit, is_feasible, on_time, step, step_work
from deap_tsp.problems.tours import DEPOT


class Visited(NamedTuple):
    """The stops served so far, in whatever order. Bit b stands for stop b + 1."""

    bits: int


@version_of(precedes, Visited)
def _is_visited(order: Visited, before: int, after: int) -> bool:
    return order.bits >> (before - 1) & 1 == 1


@by_reference
class _Labels(NamedTuple):
    """By set of visited stops."""

    ends: Ints  # the stops at which a feasible way through all of them can end
    ready: Floats  # by the bit of such an end: the earliest departure from it


@inlined
def _best_way_to(model: Model, labels: _Labels, visited: int, stop: int) -> tuple[float, int]:
    """The earliest feasible departure from `stop` after the stops in `visited`, and the last of those."""
    if not visited:
        state, _ = step(model, Visited(visited), first_visit(model)[0], DEPOT, stop)
        return state.clock if is_feasible(state) else np.inf, DEPOT
    best, choice, ends = on_time(np.inf), DEPOT, wide(labels.ends[at(visited)])
    while ends:
        last = lowest_bit(ends)
        ends &= ends - 1
        now = labels.ready[at(visited), at(last)]
        if now >= best.clock and is_timed(model):
            continue
        state, _ = step(model, Visited(visited), on_time(now), last + 1, stop)
        if state.broken_precedences:
            break  # as from any other end
        if is_feasible(state) and state.clock < best.clock:
            best, choice = state, last + 1
    return best.clock, choice


def _work(model: Model, labels: _Labels, tour: Ints, stopping: Flags) -> float:
    """Without windows, half of the stops can end a set, and the other half can follow."""
    return len(labels.ends) * ((len(tour) - 1) / 2) ** 2 * step_work(model) / 2


@light_kernel(_work, WHOLE_SEARCH)
def _find_optimum(model: Model, labels: _Labels, tour: Ints, stopping: Flags) -> bool:
    everyone = len(labels.ends) - 1
    for visited in range(everyone):
        if stopping[0]:
            return False
        left = everyone & ~visited if labels.ends[at(visited)] or not visited else 0
        while left:
            bit = lowest_bit(left)
            left &= left - 1
            earliest = _best_way_to(model, labels, visited, bit + 1)[0]
            if earliest < np.inf:
                labels.ready[at(visited | 1 << bit), at(bit)] = earliest
                labels.ends[at(visited | 1 << bit)] |= 1 << bit
    visited, stop = everyone, DEPOT
    for position in range(len(tour) - 1, -1, -1):
        earliest, stop = _best_way_to(model, labels, visited, stop)
        if earliest == np.inf:
            return False
        tour[position], visited = stop, visited & ~(1 << stop >> 1)
    return True


def shortest_day(model: Model, tour: Ints, stopping: Flags) -> bool:
    """Write a feasible tour of the least duration, unless stopped or there is none."""
    others = len(tour) - 1
    return _find_optimum(
        model, _Labels(np.zeros(2**others, np.int32), np.empty((2**others, others))), tour, stopping
    )
