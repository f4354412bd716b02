"""A tour patched together from the cheapest assignment of successors (Karp, 1979)."""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.cache import off_the_clock
from deap_tsp.compiler.jit import kernel
from deap_tsp.operators.crossover.directed_eax import Assembly, join_subtours, new_assembly, to_sequence
from deap_tsp.operators.move_filter import MoveFilter, as_distances


@kernel
def _patch(move_filter: MoveFilter, work: Assembly) -> None:
    join_subtours(move_filter, work)
    to_sequence(work.child, work.tour)


def patched_assignment(move_filter: MoveFilter) -> Ints:
    """Where costs are far from symmetric or full of ties, this is often optimal, and local search is not."""
    with off_the_clock():
        from scipy.optimize import linear_sum_assignment

    costs = as_distances(move_filter.costs).matrix.copy()
    np.fill_diagonal(costs, np.inf)
    size = len(costs)
    work = new_assembly(size)
    work.child[:] = linear_sum_assignment(costs)[1]
    everyone = np.tile(np.arange(size, dtype=np.int32), (size, 1))
    _patch(move_filter._replace(neighbours=everyone), work)
    return work.tour
