import math
from fractions import Fraction
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given

from deap_tsp import TDTSP, TSP, InputError, generate_city, solve
from tests import naive_day

LINE = TSP.from_coordinates([(1, 0), (0, 0), (2, 0), (3, 0)])


def test_both_ends_are_free():
    path = LINE.as_path()
    result = solve(path)
    assert (result.cost, result.optimal, path.size, path.end) == (3, True, 4, None)
    assert result.tour in ([1, 0, 2, 3], [3, 2, 0, 1]) and result.schedule.tour == result.tour
    assert path.cost([0, 1, 2, 3]) == 4 and path.as_path().cost([2, 3, 0, 1]) == 4
    assert (path.matrix == LINE.matrix).all() and LINE.cost([1, 0, 2, 3]) == 6


@pytest.mark.parametrize(("end", "cost"), [(0, 4), (1, 3), (2, 4), (None, 3)])
def test_a_fixed_end_leaves_the_start_free(end, cost):
    result = solve(LINE.as_path().with_end(end))
    assert result.cost == cost and end in (None, result.tour[-1])


def outcome(day, order):
    (now, lateness), missing = naive_day.served(day, order[0], Fraction(day.start)), 0
    for origin, stop in pairwise(order):
        reached = naive_day.arrival(day, origin, stop, now)
        now, late = naive_day.served(day, stop, now if reached == math.inf else reached)
        missing, lateness = missing + (reached == math.inf), lateness + late
    broken = sum(order.index(before) > order.index(after) for before, after in day.precedences)
    return missing, broken, round(float(lateness), 6), float(now - Fraction(day.start))


@given(naive_day.days(most=5, rules=("blend", "wait")))
def test_a_day_with_any_rules_equals_brute_force(day):
    result = solve(day.as_path())
    best = min(outcome(day, order) for order in permutations(range(day.size)))
    assert outcome(day, result.tour) == pytest.approx(best)
    schedule = result.schedule
    counts = len(schedule.missing_roads), len(schedule.broken_precedences)
    assert (*counts, schedule.lateness) == pytest.approx(best[:3], abs=1e-5)
    assert all(trip in pairwise(result.tour) for trip in schedule.missing_roads)
    assert result.cost == pytest.approx(math.inf if best[0] else best[3])


def test_a_new_start_time_reaches_the_path():
    day = generate_city(6)
    order = [3, 1, 0, 5, 2, 4]
    assert day.as_path().with_start(9000).cost(order) == pytest.approx(
        outcome(day.with_start(9000), order)[3]
    )


@pytest.mark.parametrize("size", [60, 300])
def test_points_on_a_line_are_walked_once(size):
    places = np.random.default_rng(size).permutation(size)
    path = TSP.from_coordinates(places[:, np.newaxis]).as_path()
    assert solve(path, generations=30, islands=1).cost == size - 1


def test_a_path_does_not_take_the_checkpoint_of_another_problem(tmp_path):
    day = TDTSP(LINE.matrix[:, :, np.newaxis], 1, end=None)
    for index, problem in enumerate([LINE, day]):
        solve(problem, checkpoint=tmp_path / str(index))
        with pytest.raises(InputError, match="another problem"):
            solve(problem.as_path(), checkpoint=tmp_path / str(index))
