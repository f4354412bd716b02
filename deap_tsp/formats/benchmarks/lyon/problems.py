"""Problems from a Lyon matrix: with the visits of an instance, or with visits drawn at random."""

import math
import os
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, stem
from deap_tsp.formats.benchmarks.lyon.dzn import parse_dzn
from deap_tsp.formats.benchmarks.lyon.text import LyonMatrix, Visits, parse_traffic, parse_visits
from deap_tsp.formats.benchmarks.numbers import integer
from deap_tsp.formats.reading import read_text
from deap_tsp.limits import check_table_size
from deap_tsp.messages import option
from deap_tsp.problems.timed import TDTSP

_END_OF_DAY = (46800, 1073741822)
_SHORTEST_STEP = 1e-6  # a time divided by a step must stay finite
_SHORTEST_SERVICE, _LONGEST_SERVICE = 60, 300


def read_lyon(instance: FilePath, matrix: FilePath | None = None, *, rule: str = "wait") -> TDTSP:
    """Read a text instance with its `matrix` of travel times, or a ``.dzn`` file, which holds both.

    :returns: The problem, in seconds. Its stops are the file's visits in order, so stop 0 is the depot.
    :raises InputError: If a file is missing or damaged, or the two do not fit together.
    """
    with blaming(instance):
        text = read_text(instance)
        # Told by content, since downloads get renamed; the text format holds nothing but numbers.
        if "=" in text:
            if matrix is not None:
                raise InputError(f"a .dzn file holds its own travel times; leave out {option('matrix')}")
            return build_problem(*parse_dzn(text), rule=rule, name=stem(instance))
        visits = parse_visits(text)
        if matrix is None:
            raise InputError(
                f"a Lyon text instance holds no travel times; give its matrix file in {option('matrix')}"
            )
    traffic = read_traffic(matrix)
    with blaming(instance):
        return build_problem(visits, traffic, rule=rule, name=stem(instance))


def read_traffic(path: FilePath) -> LyonMatrix:
    """Read a matrix file."""
    with blaming(path):
        return parse_traffic(read_text(path))


def build_problem(visits: Visits, traffic: LyonMatrix, *, rule: str, name: str) -> TDTSP:
    """The problem of making these visits in this traffic."""
    last, steps = len(traffic.times) - 1, traffic.times.shape[2]
    for visit, place in enumerate(visits.places):
        if place > last:
            raise InputError(f"visit {visit} is at place {place}, but the matrix has places 0 to {last}")
    check_table_size(len(visits.places), steps)
    if 0 < traffic.step < _SHORTEST_STEP:
        raise InputError(f"a step of {traffic.step:g} seconds is below the limit of {_SHORTEST_STEP:g}")
    times = traffic.times[np.ix_(visits.places, visits.places)]
    constraints: dict[str, Any] = {"windows": _windows(visits), "precedences": visits.precedences}
    problem = TDTSP(times, traffic.step, visits.service, rule=rule, name=name, **constraints)
    problem.unit = "s"
    return problem


def _windows(visits: Visits) -> dict[int, list[tuple[float, float]]]:
    """When a visit may begin, so that it lies wholly outside its closed periods. The depot's are ignored."""
    windows: dict[int, list[tuple[float, float]]] = {}
    for visit, periods in groupby(sorted(visits.closed), key=lambda period: period[0]):
        gaps, opened = [], -math.inf
        for _, closes, opens in periods:
            if opens < closes:
                raise InputError(f"visit {visit} is closed from {closes:g} to {opens:g}, which is backwards")
            gaps.append((opened, closes - visits.service[visit]))
            opened = max(opened, math.inf if opens in _END_OF_DAY else opens)
        gaps.append((opened, math.inf))
        if visit:
            usable = [gap for gap in gaps if max(0, gap[0]) <= gap[1] and gap[0] < math.inf]
            windows[visit] = usable or gaps[:1]
    return windows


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
def _remembered_traffic(path: str, version: tuple[int, ...]) -> LyonMatrix:
    """`version` is only there to make a changed file miss the cache."""
    return read_traffic(path)
