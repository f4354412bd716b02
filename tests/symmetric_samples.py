"""Symmetric problems that are awkward for a search, and a way to look at tours as edges."""

import numpy as np

from deap_tsp import TSP
from deap_tsp.problems.static import LARGEST_TABULATED

UNTABULATED = LARGEST_TABULATED + 1


def _mirrored(matrix):
    return TSP(matrix + matrix.T)


def _clustered(rng, size):
    """Clusters so far apart that no stop's nearest neighbours lead out of its own."""
    centres = 1e4 * rng.random((max(2, size // 40), 2))
    return TSP.from_coordinates(centres[np.arange(size) % len(centres)] + rng.random((size, 2)))


_MAKERS = {
    "plane": lambda rng, size: TSP.from_coordinates(1000 * rng.random((size, 2)), "EUC_2D"),
    "duplicates": lambda rng, size: TSP.from_coordinates(rng.integers(0, 3, (size, 2))),
    "collinear": lambda rng, size: TSP.from_coordinates(rng.random((size, 1)) * [3, 4]),
    "clustered": _clustered,
    "equal": lambda rng, size: TSP(np.full((size, size), 0.1)),
    "ties": lambda rng, size: _mirrored(rng.integers(0, 2, (size, size))),
    "fractional": lambda rng, size: _mirrored(rng.random((size, size))),
    "lopsided": lambda rng, size: _mirrored(10.0 ** rng.uniform(-6, 9, (size, size))),
}
SHAPES = list(_MAKERS)


def shaped_problem(shape, size, seed=0):
    return _MAKERS[shape](np.random.default_rng(seed), size)


def shuffled(size, seed=0):
    return np.random.default_rng(seed).permutation(size).astype(np.int32)


def edges(tour):
    return {frozenset(pair) for pair in zip(map(int, tour), np.roll(tour, 1).tolist(), strict=True)}


def price(matrix, tour):
    return matrix[tour, np.roll(tour, -1)].sum()
