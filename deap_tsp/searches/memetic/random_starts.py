"""Random tours that are worth improving."""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.rng import Rng, random_tours
from deap_tsp.problems.base import Problem
from deap_tsp.problems.timed import TDTSP
from deap_tsp.problems.tours import DEPOT


def random_starts(problem: Problem, count: int, rng: Rng) -> Ints:
    """Uniformly random, or under windows in the order of a random moment within each stop's."""
    tours = random_tours(rng, count, problem.size)
    if not isinstance(problem, TDTSP) or not problem.windows:
        return tours
    bounds = np.array([bound for windows in problem.windows.values() for bound in windows[-1]])
    dusk = bounds.max(initial=problem.start + 1, where=np.isfinite(bounds))
    spans = np.tile([problem.start, dusk], (count, problem.size, 1))
    for stop, windows in problem.windows.items():
        # A random permutation's entry is as good as a random number.
        spans[:, stop] = np.clip(windows, problem.start, dusk)[tours[:, stop - 1] % len(windows)]
    moments = spans[:, :, 0] + (spans[:, :, 1] - spans[:, :, 0]) * tours / problem.size
    moments[:, DEPOT] = -np.inf
    return moments.argsort(axis=1, kind="stable").astype(np.int32)
