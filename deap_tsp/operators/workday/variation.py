"""What `initFeasible`, `mutRuinRecreate` and `lsPrecedence` do on a workday."""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.rng import Rng
from deap_tsp.operators.constrained.annealing import MENDING_CHILDREN, STRICT
from deap_tsp.operators.workday.annealing import Climate, Walk
from deap_tsp.operators.workday.chart import prices_for
from deap_tsp.problems.base import Problem
from deap_tsp.problems.pricing import is_feasible_tour, tour_aims

_ACCEPTS_ALL = 1e30


def _walk_from(problem: Problem, tour: Ints, rng: Rng) -> tuple[Walk, Climate]:
    walk = Walk(problem, rng, np.zeros(1, np.bool_))
    climate = Climate(prices_for(walk.chart, STRICT, STRICT, True), 0.0)
    walk.take_up(walk.plan_of(tour), climate.prices, fills=not len(tour))
    return walk, climate


def feasible_tour(problem: Problem, rng: Rng) -> Ints:
    walk, climate = _walk_from(problem, np.empty(0, np.int32), rng)
    best = walk.tour()
    for _ in range(problem.size):
        if is_feasible_tour(problem._model, best):
            break
        walk.anneal(climate._replace(temperature=STRICT * walk.chart.sketch.hop / 10), MENDING_CHILDREN, best)
    return best


def one_child(problem: Problem, tour: Ints, rng: Rng) -> Ints:
    walk, climate = _walk_from(problem, tour, rng)
    walk.anneal(climate._replace(temperature=_ACCEPTS_ALL), 1, tour.copy())
    return walk.tour()


def descended(problem: Problem, tour: Ints, rng: Rng) -> Ints:
    """Only better children are accepted, until a batch holds none."""
    (walk, climate), best, before = _walk_from(problem, tour, rng), tour.copy(), None
    while before != (before := tour_aims(problem._model, best)):
        walk.anneal(climate, MENDING_CHILDREN + problem.size, best)
    return best
