"""The instances of the study."""

from pathlib import Path

import deap_tsp
from benchmarks.instances import DATA, traffic, tsplib

COUNTS = {10: 60, 20: 60, 30: 60, 50: 20}


def static(names: list[str]) -> tuple[dict[str, deap_tsp.TSP], dict[str, float]]:
    """The instances, and their optima."""
    read = {name: tsplib(name) for name in names}
    return {name: each[0] for name, each in read.items()}, {name: each[1] for name, each in read.items()}


def lyon() -> tuple[dict[str, deap_tsp.TDTSP], dict[str, float]]:
    read = traffic("lyon/")
    return {problem.name: problem for problem, _ in read}, {
        problem.name: optimum for problem, optimum in read
    }


def drawn(most: int) -> dict[str, deap_tsp.TDTSP]:
    """Stand-ins for the thesis's instances, half from each 61-place matrix; up to `most` of each size."""
    problems = [
        deap_tsp.draw_instance(
            DATA / "lyon-roads" / f"matrix_61_{half + 1}.txt", size, seed=1000 * size + index
        )
        for half in range(2)
        for size, count in COUNTS.items()
        for index in range(half, min(count, most), 2)
    ]
    problems.sort(key=lambda problem: (problem.size, problem.name.split()[-1]))
    return {problem.name: problem for problem in problems}


def from_archive(folder: Path, matrix: str, most: int) -> dict[str, deap_tsp.TDTSP]:
    """The benchmark's instances without windows, named ``inst_SIZE_NUMBER.txt`` anywhere in its archive."""
    from deap_tsp.formats.benchmarks.lyon.problems import build_problem, read_traffic
    from deap_tsp.formats.benchmarks.lyon.text import parse_visits

    matrices = sorted(folder.rglob(matrix))
    if not matrices:
        raise deap_tsp.InputError(f"{folder} holds no {matrix}")
    times, problems = read_traffic(matrices[0]), {}
    for size, count in COUNTS.items():
        read = {
            path.stem: parse_visits(path.read_text()) for path in sorted(folder.rglob(f"inst_{size}_*.txt"))
        }
        plain = [name for name, visits in read.items() if not visits.closed and not visits.precedences]
        if not plain:
            raise deap_tsp.InputError(f"{folder} holds no inst_{size}_*.txt without windows")
        for name in plain[: min(count, most)]:
            problems[name] = build_problem(read[name], times, rule="wait", name=name)
    return problems
