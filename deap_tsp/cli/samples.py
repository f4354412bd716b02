"""Small runs that between them call every kernel, on each kind of problem. ``python -m`` does one by name."""

import logging
import os
import sys
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import deap_tsp
from deap_tsp.compiler.tiers import always_compile
from deap_tsp.evolution.stopping import Limits
from deap_tsp.problems.base import Problem, is_symmetric
from deap_tsp.problems.static import LARGEST_TABULATED
from deap_tsp.searches.choice import choose_search

_SIZE = 12


def _points(size: int = _SIZE, crowd: int = 1) -> Problem:
    return deap_tsp.TSP.from_coordinates(np.tile(np.random.default_rng(0).random((size, 2)), (crowd, 1)))


def _matrix(size: int = _SIZE) -> Problem:
    return deap_tsp.TSP(np.random.default_rng(0).random((size, size)))


def _traffic() -> Problem:
    return deap_tsp.generate_city(_SIZE)


def _day(**rules: Any) -> Problem:
    city = deap_tsp.generate_city(_SIZE)
    return deap_tsp.TDTSP(
        city.times, city.step or 1, windows=dict.fromkeys(range(1, _SIZE), (0, 600)), **rules
    )


def _workday() -> Problem:
    return _day(drop=True)


def _rich_day() -> Problem:
    return _day(drop=True, fetch_at={2: 1})


def _solve(problem: Problem, *algorithms: str) -> None:
    for algorithm in algorithms:
        deap_tsp.solve(problem, algorithm=algorithm, generations=8, islands=1, seed=0).summary()


def _search(new: Callable[[], Problem]) -> None:
    problem = new()
    _solve(problem, "memetic")
    for operator in (deap_tsp.mutRuinRecreate, deap_tsp.lsPrecedence):
        operator(deap_tsp.initFeasible(list, problem), problem)


def _operators(new: Callable[[], Problem]) -> None:
    problem = new()
    one, other = deap_tsp.initGreedy(list, problem), deap_tsp.initNearestNeighbour(list, problem)
    for evaluator in (deap_tsp.evalTSP, deap_tsp.evalAims):
        evaluator(one, problem)
    for crossover in (deap_tsp.cxSCX, deap_tsp.cxGX, deap_tsp.cxMerge, deap_tsp.cxEAX, deap_tsp.cxPrecedence):
        crossover(one, other, problem)
    for search in (deap_tsp.lsNonUniform, deap_tsp.lsTwoOpt):
        search(one, problem)
    deap_tsp.initNearestNeighbour(list, problem, follow_clock=True)
    problem.travel_time(0, 1)
    if is_symmetric(problem):
        deap_tsp.lsLinKernighan(one, problem, kicks=1)


def _without_costs() -> None:
    one, other = list(range(_SIZE)), list(range(_SIZE))
    for crossover in (deap_tsp.cxOX, deap_tsp.cxERX):
        crossover(one, other)
    for mutation in (deap_tsp.mutSwap, deap_tsp.mutDoubleBridge, deap_tsp.mutScramble, deap_tsp.mutReverse):
        mutation(one)
    deap_tsp.lsUniform(one, evaluate=lambda tour: (0,))
    _solve(_points(), "mga")


def _the_rest(new: Callable[[], Problem], *algorithms: str) -> None:
    _solve(new(), "exact", "sga", *algorithms)
    _operators(new)


def _for_fleets() -> None:
    _the_rest(_workday)
    smaller = deap_tsp.solve(deap_tsp.generate_city(_SIZE - 1), generations=1, islands=1, seed=0)
    deap_tsp.planned_tour(deap_tsp.rest_of_day(_workday(), smaller))
    deap_tsp.TDTSP.from_piecewise({(0, 1): [(0, 1)], (1, 0): [(0, 1)]})


def _static() -> None:
    _solve(_points(crowd=5), "eax")
    _solve(_matrix(100), "eax", "memetic")
    _the_rest(_points)
    _operators(_matrix)
    _without_costs()


def _many_points() -> None:
    _operators(many := partial(_points, LARGEST_TABULATED + 1))
    _solve(many(), "memetic")
    _solve(deap_tsp.TSP.from_coordinates(np.indices((25, 25)).reshape(2, -1).T), "eax")
    # So short a limit leaves no time for a population, and the search goes by regions.
    choose_search(_points(4000), "eax", islands=1, seconds=0.6).new_run(Limits(generations=3), 0, 1).finish()


def _in_steps() -> None:
    _the_rest(_traffic, "eax", "memetic")
    # The step rule needs branch and bound.
    _solve(deap_tsp.generate_city(_SIZE // 2, rule="step"), "exact")


# The longest come first, but those for fleets share kernels, which two processes at once would both compile.
SAMPLES: dict[str, Callable[[], None]] = {
    "the search for pairs, skills, limits and costs": partial(_search, _rich_day),
    "static problems": _static,
    "the rest for windows and precedences": partial(_the_rest, _day, "eax"),
    "the search for fleets and a driver's rules": partial(_search, _workday),
    "the rest for fleets and a driver's rules": _for_fleets,
    "traffic in steps": _in_steps,
    "the search for windows and precedences": partial(_search, _day),
    "large sets of points": _many_points,
}


def _end_with_the_command() -> None:
    """Exit when the command closes our standard input: compiling cannot be stopped in any other way."""
    # On Windows, a library that inspects standard input as it loads waits for any read of it to end, as
    # SciPy's BLAS does. So the pipe moves to a descriptor that nothing else knows.
    pipe = os.dup(0)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)

    def wait() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    _end_with_the_command()
    logging.getLogger("deap_tsp").setLevel(logging.ERROR)
    always_compile()
    SAMPLES[sys.argv[1]]()
