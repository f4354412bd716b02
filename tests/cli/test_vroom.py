import json

import pytest

from tests.road_samples import free_port
from tests.vroom_samples import random_request, saved, small_request, with_steps

BACKWARDS = {"steps": [{"type": "job", "id": 12}, {"type": "job", "id": 11}]}


@pytest.fixture
def run(command, tmp_path):
    def on(request, line):
        verb, *options = line.split()
        return command(f"{verb} {saved(request, tmp_path).name}", *options, folder=tmp_path)

    return on


def test_a_request_is_planned_like_any_day(run):
    done = run(small_request(), "solve --start 08:00")
    assert (done.status, done.err) == (0, "") and "job 11    08:10:00" in done.out
    assert "a VROOM request with 1 vehicle and 2 jobs. Its time 0 is 08:00:00" in done.read


@pytest.mark.parametrize("seed", range(4))
def test_evaluate_gives_the_same_answer_from_any_form_of_the_plan(seed, run, tmp_path):
    request = random_request(seed, 6, without=["breaks"])
    solved = run(request, "solve --vroom --out plan.json --out plan.csv")
    saved(answer := json.loads(solved.out), tmp_path, "answer.json")
    assert (solved.status, solved.err, answer["code"]) == (0, "", 0)
    for name in ("answer.json", "plan.json", "plan.csv"):
        assert run(request, f"evaluate --vroom --order {name}").out == solved.out
    for vehicle, planned in zip(request["vehicles"], with_steps(request, answer)["vehicles"], strict=True):
        vehicle["steps"] = planned.get("steps")
    assert run(request, "evaluate --vroom").out == solved.out


def test_steps_are_timed_by_evaluate_and_improved_by_solve(run):
    request = small_request(BACKWARDS, {"time_windows": [[0, 1000]]})
    timed = run(request, "evaluate --vroom")
    assert timed.status == 3 and "Late: job 11" in timed.err
    assert json.loads(timed.out)["summary"]["violations"] == [{"cause": "delay", "duration": 260}]
    against = json.loads(run(request, "solve --json").out)["against"]["given_order"]
    assert (against["expense"], against["saved"]) == pytest.approx((1920, 60))


def test_evaluate_says_that_it_places_the_breaks_itself(run):
    vehicle = {
        "breaks": [{"id": 1, "service": 5}],
        "steps": [{"type": "break", "id": 1}, *BACKWARDS["steps"]],
    }
    assert "each break is placed anew" in run(small_request(vehicle), "evaluate").err


@pytest.mark.parametrize(
    ("given", "line", "said"),
    [
        (small_request(job={"colour": 1}), "solve", "jobs[0].colour cannot be honoured"),
        (small_request(), "solve --json", "--vroom and --json each print"),
        (small_request(), "solve --break 12:00..13:00=30min", "gives its own rules: leave out --break"),
        (small_request(), "solve --open", "leave out --open"),
        (small_request(), "solve --start 06:00..08:00", "give --start one time"),
        (small_request(), "solve --algorithm none", "algorithm"),
        (random_request(0, 4), "evaluate", "give the vehicles 'steps', or an answer"),
        ({"vehicles": [], "services": []}, "solve", "--vroom answers a VROOM request"),
    ],
)
def test_a_refusal_is_an_answer_too(given, line, said, run):
    done = run(given, f"{line} --vroom")
    assert done.status == 2 and said in done.err
    assert json.loads(done.out) == {"code": 2, "error": done.err.removeprefix("error: ").strip()}


def test_a_server_that_is_down_is_a_routing_error(run, roads_cache):
    request = {"vehicles": [{"id": 1, "start": [0, 0]}], "jobs": [{"id": 1, "location": [0.01, 0]}]}
    done = run(request, f"solve --vroom --roads http://127.0.0.1:{free_port()}")
    assert (done.status, json.loads(done.out)["code"]) == (1, 3)


def test_a_file_that_cannot_be_written_does_not_add_a_second_answer(run, monkeypatch):
    def fail(*_):
        raise OSError("the disk is full")

    monkeypatch.setattr("deap_tsp.cli.solving.save_plan", fail)
    done = run(small_request(), "solve --vroom --out plan.csv")
    assert (done.status, json.loads(done.out)["code"]) == (1, 0)


@pytest.mark.parametrize(
    "given",
    [
        {"vehicles": [], "services": []},
        {"model": {"shipments": []}},
        {"code": 0, "routes": [], "unassigned": []},
    ],
)
def test_json_of_another_kind_is_refused_as_that(given, run):
    done = run(given, "solve")
    assert done.status == 2 and "JSON of a kind that is not read" in done.err
