"""Our answers, judged by the real VROOM."""

import json
from itertools import pairwise

import numpy as np
import pytest

from deap_tsp import TDTSP, InputError, Vehicle, read_order, read_vroom, solve, to_vroom
from tests.vroom_samples import asked, random_request, saved, small_request, with_steps

ROUNDED = ("cost", "duration")


def answered(request, folder, **search):
    day = read_vroom(saved(request, folder))
    return to_vroom(solve(day, seed=0, **search).tour, day)


def without(record, *keys):
    return {key: value for key, value in record.items() if key not in keys}


def causes(record):
    return {violation["cause"] for violation in record["violations"]}


def assert_accepted(request, answer, folder):
    """In plan mode, VROOM finds no violation, and the same figures.

    With a speed_factor, times have fractions, which each rounds down from another departure.
    """
    has_fractions = any("speed_factor" in vehicle for vehicle in request["vehicles"])
    verdict = asked(with_steps(request, answer, is_timed=not has_fractions), folder, is_plan=True)
    assert verdict["summary"]["violations"] == answer["summary"]["violations"] == []
    assert sorted(map(json.dumps, map(sorted, map(dict.items, verdict["unassigned"])))) == sorted(
        map(json.dumps, map(sorted, map(dict.items, answer["unassigned"])))
    )
    rounded = ROUNDED if has_fractions else ()
    loose = (*rounded, "waiting_time", "computing_times", "steps", "arrival")
    assert without(answer["summary"], *loose) == without(verdict["summary"], *loose)
    for ours, theirs in zip(answer["routes"], verdict["routes"], strict=True):
        assert without(ours, *loose) == without(theirs, *loose)
        assert all(abs(ours[key] - theirs[key]) <= len(ours["steps"]) / 2 for key in rounded)
        # VROOM may move a break into the drive, which changes only what is around it.
        is_pinned = not has_fractions and all(step["type"] != "break" for step in ours["steps"])
        for step, other in zip(ours["steps"], theirs["steps"], strict=True):
            moved = ("duration", "distance") if step["type"] == "break" else ()
            ignored = () if is_pinned else (*loose, *moved)
            assert without(step, *ignored) == without(other, *ignored)
    assert_times_add_up(request, answer)


def assert_times_add_up(request, answer):
    vehicles = {vehicle["id"]: vehicle for vehicle in request["vehicles"]}
    for route in answer["routes"]:
        for step, following in pairwise(route["steps"]):
            stay = step["waiting_time"] + step["setup"] + step["service"]
            assert following["arrival"] - step["arrival"] == stay + following["duration"] - step["duration"]
        begins = [
            step["arrival"] + step["waiting_time"] for step in route["steps"] if step["type"] == "break"
        ]
        for begin, rest in zip(begins, vehicles[route["vehicle"]].get("breaks", []), strict=True):
            assert rest["time_windows"][0][0] <= begin <= rest["time_windows"][0][1]


def test_the_example_of_vrooms_manual(data):
    day = read_vroom(data / "fleets/vroom_example_2.json")
    published = data / "fleets/vroom_example_2_sol.json"
    assert to_vroom(solve(day).tour, day) == json.loads(published.read_text())
    assert read_order(published, day) == [[0, 2, 3]]


@pytest.mark.parametrize("seeds", [range(80), pytest.param(range(80, 600), marks=pytest.mark.slow)])
def test_vroom_accepts_our_routes_at_our_figures(seeds, tmp_path):
    for seed in seeds:
        request = random_request(seed, tasks=6)
        assert_accepted(request, answered(request, tmp_path, algorithm="exact"), tmp_path)


@pytest.mark.parametrize("seeds", [range(6), pytest.param(range(6, 40), marks=pytest.mark.slow)])
def test_vroom_accepts_the_routes_of_the_heuristic_search(seeds, tmp_path):
    for seed in seeds:
        request = random_request(seed, tasks=24, vehicles=4)
        assert_accepted(request, answered(request, tmp_path, generations=2, islands=1), tmp_path)


def test_vroom_never_beats_the_exact_search(tmp_path):
    """Its routes are priced by us, since it rounds each route's cost."""
    gains = 0
    for seed in range(80):
        request = random_request(seed, tasks=6, without=["breaks"])
        day, theirs = read_vroom(saved(request, tmp_path)), asked(request, tmp_path)
        rival = day.schedule(routes := read_order(saved(theirs, tmp_path, "answer.json"), day))
        assert rival.feasible, seed
        assert to_vroom(routes, day)["summary"]["priority"] == theirs["summary"]["priority"]
        best = solve(day, algorithm="exact")
        ours = to_vroom(best.tour, day)["summary"]
        served = [(-each["priority"], each["unassigned"]) for each in (ours, theirs["summary"])]
        assert (served[0], best.schedule.expense - 1e-6) <= (served[1], rival.expense), seed
        gains += served[0] < served[1]
    assert gains < 20  # or a rule is looser here


def test_any_routes_break_the_rules_that_vroom_says(tmp_path):
    seen = set()
    for seed in range(60):
        request, rng = (
            random_request(seed, 6, without=["breaks", "windows", "shifts"]),
            np.random.default_rng(seed),
        )
        day = read_vroom(saved(request, tmp_path))
        tasks = rng.permutation([stop for stop, name in enumerate(day.names) if name[0] in "jpd"]).tolist()
        answer = to_vroom([tasks[:4], tasks[4 : 5 + seed % 2]], day)
        verdict = asked(with_steps(request, answer), tmp_path, is_plan=True)
        for ours, theirs in zip(answer["routes"], verdict["routes"], strict=True):
            assert list(map(causes, ours["steps"])) == list(map(causes, theirs["steps"])), seed
        assert causes(answer["summary"]) == causes(verdict["summary"])
        seen |= causes(answer["summary"])
    assert seen == {"load", "skills", "precedence", "max_tasks", "max_travel_time", "max_distance"}


def test_delays_are_counted_at_tasks_and_at_the_end(tmp_path):
    rest = {"id": 5, "service": 10, "time_windows": [[100, 200]]}
    request = small_request({"time_window": [0, 1500], "breaks": [rest]}, {"time_windows": [[0, 500]]})
    answer = to_vroom([[0, 1, 2]], read_vroom(saved(request, tmp_path)))
    delays = [
        (step["type"], each["duration"])
        for step in answer["routes"][0]["steps"]
        for each in step["violations"]
    ]
    assert delays == [("job", 210), ("end", 470)]
    assert answer["summary"]["violations"] == [{"cause": "delay", "duration": 680}]


@pytest.mark.parametrize(
    ("rest", "begins"),
    [
        ({"time_windows": [[5000, 6000]]}, 5000),  # after the day is over
        ({}, 1960),
        ({"time_windows": [[100, 100]]}, 100),  # as the shift begins
        ({"time_windows": [[0, 100]]}, 100),
    ],
)
def test_a_break_that_a_day_of_ours_is_spared_is_still_taken(rest, begins, tmp_path):
    request = small_request({"time_window": [100, 9000], "breaks": [{"id": 5, "service": 60} | rest]})
    answer = answered(request, tmp_path)
    (taken,) = (step for step in answer["routes"][0]["steps"] if step["type"] == "break")
    assert (taken["arrival"] + taken["waiting_time"], answer["summary"]["unassigned"]) == (begins, 0)
    assert asked(with_steps(request, answer), tmp_path, is_plan=True)["summary"]["violations"] == []


def test_a_break_cannot_interrupt_a_drive_as_it_can_in_vroom(tmp_path):
    rest = {"id": 5, "service": 60, "time_windows": [[200, 300]]}
    request = small_request({"breaks": [rest]}, {"time_windows": [[0, 700]]})
    assert asked(request, tmp_path)["unassigned"] == []
    assert [task["id"] for task in answered(request, tmp_path)["unassigned"]] == [11]


def test_a_trip_with_no_road_is_a_routing_error(tmp_path):
    request = without(small_request(), "matrices")
    (tmp_path / "times.csv").write_text("seconds,0,1,2\n0,0,5,5\n1,5,0,\n2,5,5,0\n")
    day = read_vroom(saved(request, tmp_path), tmp_path / "times.csv")
    assert to_vroom([[0, 1, 2]], day) == {"code": 3, "error": "no road leads from job 11 to job 12"}


def test_only_a_request_has_an_answer(tmp_path):
    changed = read_vroom(saved(small_request(), tmp_path)).with_vehicles([Vehicle(count=2, fixed_cost=1)])
    for day in (TDTSP(np.ones((3, 3, 1)), 60, vehicles=2), changed):
        with pytest.raises(InputError, match="only a problem from read_vroom"):
            to_vroom([[0, 1], [0, 2]], day)
