"""The annealing of days with windows and precedences."""

import csv

import numpy as np
import pytest

from deap_tsp import TDTSP, generate_city, read_tsplib, read_tsptw, solve
from tests import naive_day


def reference(data, folder, name):
    rows = csv.DictReader((data / f"{folder}-costs.csv").read_text().splitlines())
    return {key: float(value) for key, value in next(r for r in rows if r.pop("file") == name).items()}


@pytest.mark.parametrize("name", ["n40w60.001.txt", "n100w60.001.txt", "n40w200.001.txt", "rbg041a.tw"])
def test_published_windows_in_both_objectives(data, name):
    known, path = reference(data, "tsptw", name), data / "tsptw" / name
    short, thrifty = (
        solve(read_tsptw(path, objective=objective), generations=40, islands=1, seed=0).schedule
        for objective in ("duration", "driving")
    )
    assert short.feasible and thrifty.feasible
    assert (short.cost, thrifty.driving) == (known["least_duration"], known["least_driving"])
    assert short.driving <= known["driving_at_that_duration"]


@pytest.mark.parametrize("name", ["ESC78.sop", "ft53.2.sop", "p43.4.sop", "rbg174a.sop"])
def test_published_precedences(data, name):
    known = reference(data, "sop", name)["cost"]
    result = solve(read_tsplib(data / "sop" / name), generations=400, islands=1, target=known, seed=0)
    assert result.feasible and (result.cost, result.stopped_by) == (known, "target")


def test_the_first_round_keeps_thousands_of_precedences():
    problem = naive_day.ordered_day(300, 0, 5000)
    assert naive_day.outcome(problem, solve(problem, generations=1, islands=1, seed=0).tour)[1] == 0


def test_a_long_wait_is_not_spent_on_driving_about():
    """Every order of these stops on a line is over at the same time, and only going straight drives least."""
    places = np.random.default_rng(0).permutation(40)
    places -= places[0]
    times = abs(places[:, np.newaxis] - places)[:, :, np.newaxis]
    plan = solve(TDTSP(times, 1, windows={7: (10_000, 20_000)}, end=7), seed=0).schedule
    assert (plan.cost, plan.driving) == (10_000, 2 * 39 - abs(places[7]))


def late_day():
    city = generate_city(25, rule="blend")
    windows = {stop: (0, 14_000 + 100 * stop) for stop in range(1, 25)}
    return TDTSP(city.times, city.step, city.service, rule="blend", windows=windows)


@pytest.mark.parametrize("make", [lambda: naive_day.tight_day(30, 0, 7200), late_day])
def test_a_run_repeats_on_any_threads_and_across_checkpoints(tmp_path, make):
    problem, options = make(), {"seed": 0, "islands": 2}
    whole = solve(problem, generations=24, **options)
    for generations in range(1, 25):
        resumed = solve(problem, generations=generations, workers=2, checkpoint=tmp_path / "run", **options)
    assert whole.feasible == (make is not late_day)
    assert (resumed.tour, resumed.evaluations) == (whole.tour, whole.evaluations)
