import json

import pytest

from tests.cluster.endings import WARNING, through

pytestmark = pytest.mark.usefixtures("unharmed")


@pytest.mark.parametrize("mishap", ["killed in a task", "killed while idle", "straggles"])
@pytest.mark.slow
def test_the_run_ends_as_if_nothing_had_happened(mishap, unharmed, tmp_path):
    output, errors = through(mishap, tmp_path)
    report = json.loads(output)
    assert report["outcome"] == unharmed and errors.count(WARNING) == 1
    # Finished futures are freed, and no more are queued for workers that have gone.
    assert report["futures"] < 10
    if mishap != "killed while idle":
        assert report["workers"] >= 2


@pytest.mark.parametrize(("mishap", "warnings"), [("broadcasts", 0), ("cannot send", 1)])
@pytest.mark.slow
def test_the_root_never_waits_for_ever_on_a_socket(mishap, warnings, unharmed, tmp_path):
    output, errors = through(mishap, tmp_path)
    assert json.loads(output)["outcome"] == unharmed and errors.count("out of reach") == warnings


@pytest.mark.slow
def test_a_worker_that_misses_a_problem_asks_for_it(unharmed, tmp_path):
    output, errors = through("misses a problem", tmp_path)
    report = json.loads(output)
    assert (tmp_path / "struck").exists() and WARNING not in errors
    assert report["outcome"] == unharmed and report["workers"] == 3


@pytest.mark.slow
def test_the_time_limit_ends_a_run_with_a_frozen_worker(tmp_path):
    report = json.loads(through("frozen", tmp_path)[0])
    assert report["stopped_by"] == "time_limit" and sorted(report["tour"]) == list(range(10))


def test_a_workers_exception_shows_its_own_traceback(tmp_path):
    printed = "".join(through("raises", tmp_path))
    assert "in unlucky_mutation" in printed and "WorkerError: on " in printed
    assert printed.count("ZeroDivisionError: the mutation went wrong") == 2


@pytest.mark.slow
def test_a_worker_that_shuts_scoop_down_stops_the_run(tmp_path):
    output, errors = through("exits", tmp_path)
    assert "outcome" not in output and errors.count("launcher or broker has gone") == 1
