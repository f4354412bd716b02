"""A plan is changed only for a gain of over 1 %."""

from unittest.mock import Mock

import numpy as np
import pytest

from deap_tsp import TDTSP, InputError, Result, planned_tour, rest_of_day, solve, to_individual, to_routes
from deap_tsp.problems.later import standing
from tests.naive_fleet import HOUR, city_fleet
from tests.straight_road import GORSE, STOPS, calls, without


def as_plan(problem, tour):
    return Result(problem, tour, 0.0, False, 0, "", 0, 0, 0.0, "", None)


def ring(gain, **rules):
    """Round it takes 1,000, and the other way that much less."""
    times = np.full((4, 4, 1), 900.0)
    for stop in range(4):
        times[stop, (stop + 1) % 4], times[(stop + 1) % 4, stop] = 250, 250 - gain / 4
    return TDTSP(times, 60, names=list("ABCD"), **rules)


@pytest.mark.parametrize("algorithm", ["exact", "memetic"])
@pytest.mark.parametrize(("gain", "tour"), [(8, [0, 1, 2, 3]), (12, [0, 3, 2, 1])])
def test_an_unchanged_day_comes_back_unless_over_one_percent_is_gained(gain, tour, algorithm):
    day = rest_of_day(ring(gain), as_plan(ring(gain), [0, 1, 2, 3]))
    result = solve(day, algorithm=algorithm, generations=2, seed=1)
    assert result.tour == tour and result.optimal == (algorithm == "exact" and gain > 10)


def test_a_tour_to_start_from_gives_the_best_however_small_the_gain():
    day = rest_of_day(ring(8), as_plan(ring(8), [0, 1, 2, 3]))
    assert solve(day, initial=[planned_tour(day)]).tour == [0, 3, 2, 1]


def test_a_graver_aim_is_worth_any_change():
    day = ring(0, windows={3: (0, 749)})
    assert solve(rest_of_day(day, as_plan(day, [0, 1, 2, 3]))).tour == [0, 3, 2, 1]


def test_vehicles_that_are_alike_keep_their_own_routes():
    day = ring(0, vehicles=3, capacity=1, deliver=[0, 1, 1, 1])
    for routes in [[0, 3], [0, 1], [0, 2]], [[0, 2], [0, 3], [0, 1]]:
        rest = rest_of_day(day, as_plan(day, to_individual(routes, day)))
        assert to_routes(solve(rest).tour, rest) == routes


@pytest.mark.parametrize("now", [None, 10 * HOUR])
def test_another_seed_changes_no_route_for_a_small_gain(now):
    day = city_fleet(40, 3, "windows loads traffic").problem
    rest = rest_of_day(day, solve(day, generations=10, islands=1, seed=0), now=now)
    planned = rest.schedule(planned_tour(rest)).routes
    for seed in range(1, 4):
        routes = solve(rest, generations=10, islands=1, seed=seed).routes
        changed = [
            (old.cost, new.cost) for old, new in zip(planned, routes, strict=True) if old.tour != new.tour
        ]
        assert not changed or sum(new for _, new in changed) < 0.99 * sum(old for old, _ in changed)
        assert len(changed) < len(routes)


def test_the_plan_as_it_stands_passes_over_the_cancelled_and_fits_in_the_new(road):
    day = road.day(without(STOPS, "Birch") + GORSE, plan=road.morning())
    red, blue = calls(day, planned_tour(day)).values()
    assert red == ["Depot 08:00", "Alder 08:10", "Cedar 08:35", "Damson 08:50", "Depot 09:35"]
    assert blue[-1] == "Depot 09:15" and "Gorse" in str(blue)


def test_the_new_stops_are_fitted_in_once_for_a_problem(road, monkeypatch):
    day, fittings = road.day(STOPS + GORSE, plan=road.morning()), Mock(wraps=standing._Fitting)
    monkeypatch.setattr(standing, "_Fitting", fittings)
    before = planned_tour(day)
    assert planned_tour(solve(day).problem) == before
    assert fittings.call_count == 1


def test_a_whole_day_has_no_planned_tour():
    with pytest.raises(InputError, match="no earlier plan: give it one with rest_of_day"):
        planned_tour(ring(0))
