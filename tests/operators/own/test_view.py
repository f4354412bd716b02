"""A compiled function gets from its problem what Python gets."""

import random

import numpy as np
import pytest

import deap_tsp
from deap_tsp.problems.fixed_edges.problem import FixedEdgesTSP
from tests import naive_day, naive_fleet, naive_workday
from tests.mixed_fleets import mixed_fleet
from tests.samples import random_problem


@deap_tsp.evaluator
def evalAsking(tour, problem, time, answers):
    arrivals = problem.arrivals(tour)
    for position in range(len(tour)):
        answers[0, position] = arrivals[position]
        answers[1, position] = problem.travel_time(tour[position - 1], tour[position], time)
    answers[2, 0], answers[2, 1], answers[2, 2] = problem.size, problem.start, problem.service[1]
    return problem.cost(tour)


def static(seed):
    plain = random_problem("asymmetric", 6, seed)
    return [plain, plain.as_path(), FixedEdgesTSP(plain, [(1, 2)], True, "abcdef")][seed % 3]


def day(seed):
    return naive_day.random_day(
        6, seed, ["wait", "step", "blend"][seed % 3], ["duration", "driving"][seed % 2]
    )


def fleet(seed):
    problem = naive_fleet.random_fleet(5, seed, alike=seed % 3 == 0).problem
    return problem if seed % 3 else problem.as_giant_tour()


def mixed(seed):
    return mixed_fleet(5, seed).problem


@pytest.mark.parametrize(
    "new",
    [
        static,
        pytest.param(
            lambda seed: random_problem(["wait", "step"][seed % 2], 6, seed), marks=pytest.mark.slow
        ),
        pytest.param(day, marks=pytest.mark.slow),
        pytest.param(lambda seed: naive_workday.random_workday(6, seed).problem, marks=pytest.mark.slow),
        pytest.param(fleet, marks=pytest.mark.slow),
        pytest.param(mixed, marks=pytest.mark.slow),
    ],
)
def test_the_answers_are_alike(new):
    problems = list(naive_day.solvable(new, range(60)))
    assert len(problems) > 40
    for problem in problems:
        tour, time = random.sample(range(len(problem)), len(problem)), problem.start + random.randrange(9000)
        answers = np.zeros((3, len(tour)))
        assert evalAsking(tour, problem, time, answers) == pytest.approx((problem.cost(tour),))
        np.testing.assert_array_equal(answers[0], problem.arrivals(tour))
        trips = zip(tour[-1:] + tour[:-1], tour, strict=True)
        assert answers[1].tolist() == [problem.travel_time(*trip, time) for trip in trips]
        assert answers[2, :3].tolist() == [problem.size, problem.start, problem.service[1]]
