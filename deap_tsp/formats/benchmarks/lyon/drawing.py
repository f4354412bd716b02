"""Random instances from a large matrix, drawn as those of the Lyon benchmark are."""

import os
from functools import lru_cache

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.benchmarks.lyon.problems import build_problem, read_traffic
from deap_tsp.formats.benchmarks.lyon.text import Matrix, Visits
from deap_tsp.formats.benchmarks.numbers import integer
from deap_tsp.formats.files import FilePath, blaming, stem
from deap_tsp.problems.timed import TDTSP

_SHORTEST_SERVICE, _LONGEST_SERVICE = 60, 300


def draw_instance(matrix_path: FilePath, size: int, *, seed: int, rule: str = "wait") -> TDTSP:
    """Draw `size` different places of a Lyon-format matrix, each with 1 to 5 minutes of service.

    The first is the depot. The last matrix read stays in memory until its file changes.

    :returns: The problem, which is the same for the same seed.
    :raises InputError: If the matrix cannot be read or has too few places, or an argument is out of range.
    """
    size, seed = integer(size, "size", least=1), integer(seed, "seed", least=0)
    with blaming(matrix_path):
        status = os.stat(matrix_path)
    version = (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns)
    traffic = _remembered_traffic(os.fspath(matrix_path), version)
    with blaming(matrix_path):
        if size > len(traffic.times):
            raise InputError(f"cannot draw {size} stops from {len(traffic.times)} places")
        generator = np.random.default_rng(seed)
        places = generator.choice(len(traffic.times), size, replace=False)
        service = generator.integers(_SHORTEST_SERVICE, _LONGEST_SERVICE, size, endpoint=True)
        visits = Visits(places.tolist(), service.tolist(), closed=[], precedences=[])
        name = f"{size} stops drawn from {stem(matrix_path)}, seed {seed}"
        return build_problem(visits, traffic, rule=rule, name=name)


@lru_cache(maxsize=1)
def _remembered_traffic(path: str, version: tuple[int, ...]) -> Matrix:
    """`version` is only there to make a changed file miss the cache."""
    return read_traffic(path)
