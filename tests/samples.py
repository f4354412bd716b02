"""Seeded problems and individuals for tests."""

import array
import warnings

import numpy as np
from deap import base, creator
from hypothesis import strategies as st

from deap_tsp import TDTSP, TSP, InputWarning

KINDS = ["symmetric", "asymmetric", "wait", "step"]

creator.create("SampleFitness", base.Fitness, weights=(-1.0,))
creator.create("SampleList", list, fitness=creator.SampleFitness)
creator.create("SampleArray", array.array, typecode="h", fitness=creator.SampleFitness)
creator.create("SampleNumpy", np.ndarray, fitness=creator.SampleFitness)
creator.create("SampleAims", base.Fitness, weights=(-1.0,) * 7)
creator.create("SampleDay", list, fitness=creator.SampleAims)
CONTAINERS = [creator.SampleList, creator.SampleArray, creator.SampleNumpy]


def random_problem(kind, size, seed=0, spread=100):
    """Whole costs, so that sums are exact; a small spread makes ties common."""
    rng = np.random.default_rng(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        if kind in ("symmetric", "asymmetric"):
            matrix = rng.integers(0, spread, (size, size))
            return TSP(matrix + matrix.T if kind == "symmetric" else matrix)
        times = rng.integers(0, spread, (size, size, 6))
        step = max(1, size * spread // 12)
        return TDTSP(times, step, rng.integers(0, 5, size), start=rng.integers(0, 2 * step), rule=kind)


@st.composite
def problems(draw, kinds=KINDS, least=1, most=12):
    size, seed = draw(st.integers(least, most)), draw(st.integers(0, 999))
    return random_problem(draw(st.sampled_from(kinds)), size, seed, draw(st.sampled_from([3, 100])))


def tours(size):
    return st.permutations(range(size))


def is_tour(individual, size):
    return sorted(individual) == list(range(size))


def ints(values):
    return np.array(values, dtype=np.int32)
