"""For each name on standard input, do that seeded run. Print its seconds and a digest of its tour."""

import hashlib
import random
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from importlib import import_module
from itertools import product
from pathlib import Path

import numpy as np

import deap_tsp
from deap_tsp import TDTSP, TSP, generate_city, solve


def day(size: int, **rules) -> TDTSP:
    city = generate_city(size, rule="blend")
    return TDTSP(city.times, city.step, city.service, rule="blend", **rules)


def with_windows(size: int) -> TDTSP:
    """Windows of two hours round the times of a hidden tour."""
    visits = day(size).schedule(np.random.default_rng(0).permutation(size)).visits[1:-1]
    return day(size, windows={visit.stop: (visit.arrival - 3600, visit.arrival + 3600) for visit in visits})


def with_pairs(size: int) -> TDTSP:
    return day(size, precedences=[(stop, stop + 1) for stop in range(1, size // 2, 2)])


def solving(problem, generations: int, algorithm: str = "auto"):
    return lambda: solve(problem, generations=generations, algorithm=algorithm, islands=1, seed=1).tour


def evolving(problem, algorithm, crossover: str, generations: int):
    random.seed(1)
    toolbox = deap_tsp.make_toolbox(problem, crossover)
    tours = toolbox.population(n=10 * problem.size)

    def run():
        algorithm(tours if algorithm is deap_tsp.eaSGA else [tours], toolbox, ngen=generations, verbose=False)
        return tours

    return run


def studying(problem):
    methods = {"OX": deap_tsp.SGA("ox", population=100)}
    return lambda: [trial.tour for trial in deap_tsp.run_study(methods, [problem], 20, generations=100)]


@cache
def reading(size: int, bands: int):
    folder = tempfile.TemporaryDirectory()
    trips = list(product(range(bands), range(size), range(size)))
    times = np.random.default_rng(0).integers(600, 30_000, len(trips)) / 10
    rows = (f"Stop {a},Stop {b},{hour}:00,{time}\n" for (hour, a, b), time in zip(trips, times, strict=True))
    Path(folder.name, "trips.csv").write_text("from,to,depart,seconds\n" + "".join(rows))
    return lambda: deap_tsp.read_day(Path(folder.name, "trips.csv"), start="08:00").cost(range(size))


RANDOM = np.random.default_rng(0)
POINTS, MATRIX = RANDOM.random((1000, 2)), RANDOM.integers(1, 1000, (150, 150))
FIFTY = TSP.from_coordinates(POINTS[:50])
RUNS = {
    "``solve``, 1,000 points": lambda: solving(TSP.from_coordinates(POINTS), 15),
    "``solve``, an asymmetric matrix of 150": lambda: solving(TSP(MATRIX), 30),
    "``solve``, 100 stops in steps": lambda: solving(generate_city(100), 60),
    "``solve``, 100 stops under ``blend``": lambda: solving(day(100), 40),
    "``solve``, 50 stops with windows": lambda: solving(with_windows(50), 15),
    "``solve``, 50 stops with 12 precedences": lambda: solving(with_pairs(50), 15),
    "Exact search, 18 stops in steps": lambda: solving(generate_city(18), 1, "exact"),
    "Exact search, 18 stops with windows": lambda: solving(with_windows(18), 1, "exact"),
    "Exact search, 18 stops with 4 precedences": lambda: solving(with_pairs(18), 1, "exact"),
    "``eaSGA`` with OX, 50 stops in steps": lambda: evolving(generate_city(50), deap_tsp.eaSGA, "ox", 100),
    "``eaSGA`` with RSSCX, 50 in steps": lambda: evolving(generate_city(50), deap_tsp.eaSGA, "rsscx", 100),
    "``eaSGA`` with OX, 50 points": lambda: evolving(FIFTY, deap_tsp.eaSGA, "ox", 100),
    "``eaSGA`` with RSSCX, 50 points": lambda: evolving(FIFTY, deap_tsp.eaSGA, "rsscx", 100),
    "``eaSGA`` with RSSCX, 50 with windows": lambda: evolving(with_windows(50), deap_tsp.eaSGA, "rsscx", 100),
    "``eaMGA`` with SCX, 50 points": lambda: evolving(FIFTY, deap_tsp.eaMGA, "scx", 20),
    "A study of the SGA, 100 tours of 40 points": lambda: studying(TSP.from_coordinates(POINTS[:40])),
    "``read_day``, a long table of a million rows": lambda: reading(205, 24),
}

if __name__ == "__main__":
    # Or the first turns of a small run would time Python.
    with suppress(ImportError):
        import_module("deap_tsp.compiler.tiers").always_compile()
    for line in sys.stdin:
        run = RUNS[line.strip()]()
        began = time.perf_counter()
        tours = run()
        print(time.perf_counter() - began, hashlib.sha256(repr(tours).encode()).hexdigest(), flush=True)
