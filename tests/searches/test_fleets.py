"""Both searches on fleets, against the brute force."""

from functools import cache

import numpy as np
import pytest

from deap_tsp import TDTSP, InputError, Vehicle, evalAims, solve
from deap_tsp.problems.driving.aims import MISSED
from deap_tsp.searches.exact.sharing import Sharing
from tests.mixed_fleets import mixed_fleets, parcels_fleet
from tests.naive_fleet import HOUR, assert_same_aims, city_fleet, random_fleets

pytestmark = pytest.mark.filterwarnings("ignore::deap_tsp.InputWarning")
SEARCHES = {"exact": {}, "memetic": {"generations": 3, "islands": 1}}
# A lower peak that is no lead, and a break that would begin just as its range closes.
RARE = [863, 4971]
# Metres that differ by band, which a bound once took from the first band alone.
RARE_MIXES = [34, 68]


def naive_aims(fleet, result):
    return fleet.aims(fleet.routes_of(result.tour, result.problem))


@cache
def solved(days, seeds):
    return [(seed, problem, fleet.best_aims()) for seed, fleet, problem in days(seeds)]


@pytest.mark.parametrize("algorithm", SEARCHES)
@pytest.mark.parametrize(
    ("days", "seeds"),
    [
        (random_fleets, (*range(24), *RARE)),
        (mixed_fleets, (*range(1, 25), *RARE_MIXES)),
        pytest.param(random_fleets, range(1000, 1024), marks=pytest.mark.slow),
        pytest.param(mixed_fleets, range(1000, 1080), marks=pytest.mark.slow),
    ],
)
def test_small_fleets_are_the_best_in_every_aim(days, seeds, algorithm):
    for seed, problem, expected in solved(days, seeds):
        result = solve(problem, algorithm=algorithm, seed=seed, **SEARCHES[algorithm])
        assert_same_aims(evalAims(result.tour, problem), expected, seed)
        assert result.feasible == (not any(expected[:4]))
        assert result.optimal == (result.feasible and algorithm == "exact")


@pytest.mark.parametrize("days", [random_fleets, mixed_fleets])
def test_a_giant_tour_has_the_same_optimum(days):
    for seed, fleet, problem in days(range(12), alike=True):
        result = solve(problem.as_giant_tour())
        assert_same_aims(naive_aims(fleet, result), fleet.best_aims(), seed)


@pytest.mark.parametrize("algorithm", ["exact", "memetic", "sga"])
def test_no_parcel_is_fetched_and_never_brought(algorithm):
    """The day is too short for all of them."""
    fleet = parcels_fleet(8, 0, drop=True, until=10.5 * HOUR, fetch_at={2: 1, 4: 3, 5: 3, 7: 6, 8: 7})
    result = solve(fleet.problem, algorithm=algorithm, generations=2, seed=1)
    left_out = {each.stop for each in result.schedule.left_out}
    assert 0 < len(left_out) < 8 and not any(naive_aims(fleet, result)[:4])
    assert all((source in left_out) == (receiver in left_out) for source, receiver in fleet.pairs)


def test_thirteen_stops_are_proven():
    # Stops on two arms from the depot. Each van has room for one arm, and drives to its tip and back.
    places = np.array([0, *range(1, 8), *range(-6, 0)])
    times = np.abs(places[:, np.newaxis] - places)[:, :, np.newaxis]
    result = solve(TDTSP(times, 60, capacity=7, deliver=[0] + [1] * 13, vehicles=3), algorithm="exact")
    assert (result.cost, result.optimal) == (2 * 7 + 2 * 6, True)
    with pytest.raises(InputError, match="up to 13 stops among vehicles, not 14"):
        solve(TDTSP(np.ones((15, 15, 1)), 60, vehicles=2), algorithm="exact")


def test_a_fleet_with_nobody_to_serve_stays_at_home():
    result = solve(TDTSP(np.ones((2, 2, 1)), 60, vehicles=[Vehicle(), Vehicle(start=1)]))
    assert ([route.tour for route in result.routes], result.cost, result.optimal) == ([[0], [1]], 0, True)


def test_a_search_with_no_time_still_gives_sensible_routes():
    for seed, rules in enumerate(["windows traffic", "windows unlike", "loads", "reloads makespan"]):
        fleet = city_fleet(12, seed, rules)
        result = solve(fleet.problem, algorithm="exact", time_limit=0)
        assert (result.optimal, result.stopped_by) == (False, "time_limit")
        assert not any(naive_aims(fleet, result)[:5])


def test_ctrl_c_leaves_the_best_share_so_far(monkeypatch):
    keep, kept = Sharing._keep, []

    def keep_and_stop(self, sets, aims):
        keep(self, sets, aims)
        kept.append([*aims[:MISSED], *aims[MISSED + 1 :]])
        self._stopping[0] = True

    monkeypatch.setattr(Sharing, "_keep", keep_and_stop)
    fleet = city_fleet(9, 1, "windows loads traffic flexible")
    result = solve(fleet.problem, generations=1)
    assert result.feasible and not result.optimal and len(kept) == 1
    assert_same_aims(naive_aims(fleet, result), kept[0])
