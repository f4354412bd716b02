"""Both searches on days with a driver's rules, against brute force and published costs."""

import csv
import warnings

import numpy as np
import pytest

from deap_tsp import TDTSP, TSP, InputError, InputWarning, best_start, evalAims, read_tsplib, solve
from tests.naive_workday import Day, busy_day, random_workday

pytestmark = pytest.mark.filterwarnings("ignore:no order can meet")


@pytest.mark.filterwarnings("ignore:the vehicle is back at")
@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=pytest.mark.slow) if seed % 6 == 5 else seed for seed in range(40)]
)
def test_both_searches_equal_brute_force(seed):
    """Trying every plan of six stops, with its reloads and breaks, takes seconds."""
    naive = random_workday(1 + seed % 6, seed)
    day, best = naive.problem, naive.best_aims()
    exact = solve(day, algorithm="exact")
    searched = solve(day, algorithm="memetic", generations=4, islands=1, seed=seed)
    assert evalAims(exact.tour, day) == pytest.approx(best, abs=1e-4) == evalAims(searched.tour, day)
    assert exact.stopped_by == "proof" and exact.optimal == (not any(best[:4])) and not searched.optimal


@pytest.mark.parametrize("algorithm", ["exact", "auto"])
@pytest.mark.parametrize("reload", [None, 5])
@pytest.mark.parametrize("goods", ["deliver", "collect"])
def test_an_optional_stop_that_is_too_heavy_is_left_out(goods, reload, algorithm):
    size = 6 if algorithm == "exact" else 20
    loads, priorities = [0, 1, 1e6] + [1] * (size - 3), [1, 1, 1000] + [1] * (size - 3)
    rules = {"drop": True, "priorities": priorities, "reload": reload, goods: loads}
    day = TSP(np.full((size, size), 10)).with_rules(capacity=2 if reload else size - 2, **rules)
    schedule = solve(day, algorithm=algorithm, generations=5, islands=1, seed=0).schedule
    assert schedule.feasible
    assert [(each.stop, each.why) for each in schedule.left_out] == [(2, "could not be served even alone")]


def test_the_weight_of_a_stop_that_is_too_heavy_does_not_sway_the_search():
    points = np.random.default_rng(0).random((30, 2)) * 1000
    day = TSP(np.hypot(*(points[:, None] - points).T))
    rules = {"drop": True, "capacity": 20, "reload": 10}
    days = (day.with_rules(deliver=[0, heavy] + [3, 7] * 14, **rules) for heavy in (21, 1e6))
    light, heavy = (solve(each, generations=5, islands=1, seed=0).cost for each in days)
    assert heavy == pytest.approx(light, rel=0.05)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2))])
def test_nothing_is_left_out_that_could_have_been_served(seed):
    """The van holds about three deliveries and the shift about eight stops, so a good plan reloads."""
    busy = busy_day(25, seed)
    naive = Day(busy.roads, busy.rules | {"capacity": 8})
    plan = solve(naive.problem, generations=1, islands=1, seed=0).tour
    found, absent = naive.aims(plan), set(range(25)) - set(plan)
    assert not any(found[:4]) and absent and plan.count(0) > 1
    for stop in absent:
        for place in range(1, len(plan) + 1):
            assert any(naive.aims([*plan[:place], stop, *plan[place:]])[:4])


@pytest.mark.parametrize(
    ("name", "generations"), [("oplib/eil51-gen3-50.oplib", 20), ("vrp/X-n110-k13.vrp", 30)]
)
def test_published_instances(data, name, generations):
    folder, file = name.split("/")
    known = dict(csv.reader((data / f"{folder}-costs.csv").read_text().splitlines()))[file]
    day = read_tsplib(data / name)
    schedule = solve(day, generations=generations, islands=1, seed=0).schedule
    assert schedule.feasible
    if folder == "vrp":
        assert int(known) <= schedule.cost <= 1.02 * int(known)
    else:
        lines = (data / name).read_text().split("NODE_SCORE_SECTION")[1].split("DEPOT")[0].split()
        assert sum(int(lines[2 * stop + 1]) for stop in schedule.tour) >= 0.98 * int(known)


def test_a_seed_gives_one_plan_on_any_number_of_threads_and_across_a_checkpoint(tmp_path):
    day, options = busy_day(30, 0).problem, {"seed": 1, "islands": 2}
    whole = solve(day, generations=4, workers=2, **options)
    solve(day, generations=2, checkpoint=tmp_path / "run", **options)
    assert solve(day, generations=4, checkpoint=tmp_path / "run", **options).tour == whole.tour
    with pytest.raises(InputError, match="another problem"):
        solve(day.with_rules(reload=1), generations=5, checkpoint=tmp_path / "run", **options)
    assert evalAims(solve(day, generations=1, initial=whole.tour).tour, day) <= evalAims(whole.tour, day)


def test_the_best_start_serves_the_most():
    naive = random_workday(5, 3)
    naive.rules |= {"drop": True, "until": 34_000, "priorities": [1, 2, 3, 4, 5], "windows": {}}
    best, results = best_start(naive.problem, starts := [28_000, 30_000, 32_000])
    expected = [Day(naive.roads.with_start(start), naive.rules).best_aims() for start in starts]
    assert np.allclose([evalAims(each.tour, each.problem) for each in results], expected)
    assert best.problem.start == starts[expected.index(min(expected))] and len(set(expected)) == 3


def test_only_a_required_stops_window_is_warned_of():
    day = TDTSP(np.full((3, 3, 1), 10), 60, windows={1: (0, 5)}, drop=True)
    with warnings.catch_warnings(action="error"):
        assert solve(day).tour == [0, 2]
    with pytest.warns(InputWarning, match="stop 1 .* even alone"):
        assert not solve(day.with_rules(priorities=[1, "required", 1])).feasible


@pytest.mark.parametrize(
    ("algorithm", "words"), [("eax", "eax knows nothing of"), ("exact", "up to 16 stops")]
)
def test_a_search_that_cannot_take_the_day_is_refused(algorithm, words):
    with pytest.raises(InputError, match=words):
        solve(busy_day(17, 0).problem, algorithm=algorithm)


def test_the_end_of_the_shift_outranks_the_distance_on_a_large_day():
    rng = np.random.default_rng(0)
    times, metres = rng.integers(1, 100, (2, 25, 25))
    day = TDTSP(times[:, :, np.newaxis], 1, objective="distance", distances=metres)
    until = solve(day, seed=0).cost / 2
    assert solve(day.with_rules(until=until), generations=10, islands=1, seed=0).cost <= until
