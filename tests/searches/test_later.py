"""Both searches on the rest of a day, against the brute force and a day that is played."""

from collections import Counter
from functools import cache

import pytest

from deap_tsp import evalAims, planned_tour, solve
from tests.naive_fleet import assert_same_aims
from tests.naive_later import later_days
from tests.played_day import PlayedDay

pytestmark = pytest.mark.filterwarnings("ignore::deap_tsp.InputWarning")
SEARCHES = {"exact": {}, "memetic": {"generations": 3, "islands": 1}}


def eight_aims(tour, problem):
    aims = evalAims(tour, problem)
    return aims if len(aims) == 8 else (*aims[:5], 0, *aims[5:])


@cache
def solved(seeds, most):
    return [(seed, problem, rest.best_aims()) for seed, rest, problem in later_days(seeds, most)]


@pytest.mark.parametrize("algorithm", SEARCHES)
@pytest.mark.parametrize(
    ("seeds", "most"), [(range(50), 5), pytest.param(range(1000, 1050), 7, marks=pytest.mark.slow)]
)
def test_the_rest_of_a_small_day_is_the_best_in_every_aim(seeds, most, algorithm):
    days = solved(seeds, most)
    assert len(days) > 20 and sum(expected[5] > 0 for *_, expected in days) > 2
    for seed, problem, expected in days:
        # With a tour to start from, a small gain is not given up for the earlier plan.
        options = SEARCHES[algorithm] | {"initial": [planned_tour(problem)]}
        result = solve(problem, algorithm=algorithm, seed=seed, **options)
        assert_same_aims(eight_aims(result.tour, problem), expected, seed)
        assert result.feasible == (not any(expected[:4]))


def test_only_the_objective_is_given_up_for_the_earlier_plan():
    for seed, problem, expected in solved(range(50), 5):
        found = eight_aims(solve(problem, seed=seed).tour, problem)
        assert_same_aims(found[:6], expected[:6], seed)
        assert 0.99 * found[6] <= expected[6] + 1e-6, seed


@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 10), marks=pytest.mark.slow)])
def test_a_day_that_is_planned_again_every_hour_loses_nothing(seeds, tmp_path):
    events = Counter()
    for seed in seeds:
        events += PlayedDay(tmp_path, seed).play(keep=[None, "30min"][seed % 2])
    assert all(events[each] >= len(seeds) for each in ("plans", "delays", "cancelled", "moved"))
    assert events["served"] > 30 * len(seeds)
