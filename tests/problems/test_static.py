import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from deap_tsp import TSP, InputError, InputWarning
from deap_tsp.problems.static import LARGEST_TABULATED
from tests import naive
from tests.samples import problems, tours


@given(problems(["symmetric", "asymmetric"]), st.data())
def test_cost_is_the_sum_of_the_arcs(problem, data):
    tour = data.draw(tours(problem.size))
    assert problem.cost(tour) == problem.schedule(tour).cost == naive.cost(problem, tour)


def test_fractions_are_kept():
    assert TSP(np.full((3, 3), 0.4)).cost([0, 1, 2]) == pytest.approx(1.2)


@pytest.mark.parametrize(
    ("metric", "far", "expected"),
    [
        ("ATT", (10, 0), 4),
        ("GEO", (0, 0.30), 56),
        ("euclidean", (1, 1), math.sqrt(2)),
        ("EUC_2D", (1.5, 2), 3),
        ("EUC_3D", (1, 2, 2.2), 3),
        ("CEIL_2D", (1, 1), 2),
        ("MAN_2D", (1.3, -1.3), 3),
        ("MAN_3D", (1, 2, -3), 6),
        ("MAX_2D", (1, -2.5), 3),
        ("MAX_3D", (1, 2, 7.4), 7),
        ("great_circle", (90, 0), 10_007_557),
    ],
)
def test_metrics(metric, far, expected):
    problem = TSP.from_coordinates([np.zeros(len(far)), far], metric)
    assert problem.matrix.tolist() == [[0, pytest.approx(expected)], [pytest.approx(expected), 0]]


def test_large_point_sets_are_priced_without_a_matrix():
    points = np.random.default_rng(0).random((LARGEST_TABULATED + 1, 2))
    problem, order = TSP.from_coordinates(points), np.arange(len(points))
    assert problem.cost(order) == pytest.approx(cdist(points, points)[order, np.roll(order, 1)].sum())
    assert problem.symmetric and len(pickle.dumps(problem)) < 4 * points.nbytes


def test_a_problem_is_not_changed_through_the_callers_array():
    matrix = np.array([[np.inf, 1], [2, np.nan]])
    problem = TSP(matrix)
    matrix[0, 1] = 9
    assert problem.cost([1, 0]) == 3 and not problem.symmetric
    with pytest.raises(ValueError, match="read-only"):
        problem.matrix[0, 1] = 9


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[0, 1, 2], [1, 0, 2]], "square"),
        ([], "square"),
        ([[0, 1], [1]], "rows of equal length"),
        ([[0, "x"], [1, 0]], "numbers"),
        ([[0, -1], [1, 0]], r"matrix\[0, 1\] is -1"),
        ([[0, 1], [math.nan, 0]], r"matrix\[1, 0\] is nan"),
        ([[0, 1e308], [1e308, 0]], "too large"),
    ],
)
def test_bad_matrices(matrix, cause):
    with pytest.raises(InputError, match=cause):
        TSP(matrix)


@pytest.mark.parametrize(
    ("points", "metric", "cause"),
    [
        ([[0, 0], [95, 0]], "great_circle", "stop 1 has latitude 95"),
        ([[0, 0], [1, 1]], "EUC_3D", "takes 3"),
        ([[0, 0], [1, 1]], "crow", "unknown metric"),
        ([[0, 0], [1, math.inf]], "euclidean", "stop 1"),
        ([[0, 0], [1, 1e200]], "euclidean", "too large"),
    ],
)
def test_bad_points(points, metric, cause):
    with pytest.raises(InputError, match=cause):
        TSP.from_coordinates(points, metric)


def test_all_zero_is_solved_with_a_warning():
    with pytest.warns(InputWarning, match="all travel times are 0"):
        assert TSP(np.zeros((3, 3))).cost([0, 2, 1]) == 0


@pytest.mark.parametrize("container", [list, np.array])
def test_complex_numbers_are_points(container):
    square = TSP.from_coordinates(container([0, 3j, 4 + 3j, 4]))
    assert square.cost(range(4)) == 14 and square.coordinates.tolist() == [[0, 0], [0, 3], [4, 3], [4, 0]]


@pytest.mark.parametrize("metric", ["EUC_2D", "CEIL_2D", "ATT", "MAN_2D", "MAX_2D"])
@pytest.mark.parametrize("size", [8, 2000])
def test_a_metric_that_rounds_the_trips_away_is_warned_of(metric, size):
    points = np.random.default_rng(0).random((size, 2))
    with pytest.warns(InputWarning, match=f"{metric} rounds each trip .* multiply"):
        TSP.from_coordinates(points, metric)
    assert TSP.from_coordinates(points * 1000, metric).cost(range(size)) > size
