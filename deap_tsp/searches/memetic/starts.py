"""First tours that are worth improving."""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.clock import off_the_clock
from deap_tsp.compiler.jit import kernel
from deap_tsp.compiler.rng import Rng, random_tours
from deap_tsp.operators.tour.crossover.directed_eax import Assembly, join_subtours, new_assembly, to_sequence
from deap_tsp.operators.tour.move_filter import MoveFilter, as_distances
from deap_tsp.problems.data import DayData, ProblemData
from deap_tsp.problems.tours import DEPOT


def random_starts(data: ProblemData, count: int, rng: Rng) -> Ints:
    """Uniformly random, or under windows in the order of a random time within each stop's."""
    tours = random_tours(rng, count, data.size)
    if not isinstance(data, DayData) or not data.windows:
        return tours
    bounds = np.array([bound for windows in data.windows.values() for bound in windows[-1]])
    horizon = bounds.max(initial=data.start + 1, where=np.isfinite(bounds))
    spans = np.tile([data.start, horizon], (count, data.size, 1))
    for stop, windows in data.windows.items():
        # A random permutation's entry is as good as a random number.
        spans[:, stop] = np.clip(windows, data.start, horizon)[tours[:, stop - 1] % len(windows)]
    times = spans[:, :, 0] + (spans[:, :, 1] - spans[:, :, 0]) * tours / data.size
    times[:, DEPOT] = -np.inf
    return times.argsort(axis=1, kind="stable").astype(np.int32)


@kernel
def _patch(move_filter: MoveFilter, work: Assembly) -> None:
    join_subtours(move_filter, work)
    to_sequence(work.child, work.tour)


def patched_assignment(move_filter: MoveFilter) -> Ints:
    """A tour patched together from the cheapest assignment of successors (Karp, 1979).

    Where costs are far from symmetric or full of ties, this is often optimal, and local search is not.
    """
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
