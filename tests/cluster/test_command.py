import json
import os
import signal

import pytest

from tests.cluster.endings import check_a_stopped_command
from tests.launch import COMMAND, ROOT, SCRIPTS, output_of, python, run, scoop, started, survivors, wait_until

CASES = ROOT / "tests" / "cases"
DAY = [COMMAND, "solve", CASES / "stops.csv", "--travel", CASES / "travel.csv", "--start", "08:00"]


def test_under_scoop_it_prints_one_object_and_records_success(tmp_path):
    printed = output_of(scoop(*DAY, "--json", "--status", tmp_path / "status"))
    assert json.loads(printed)["feasible"] and (tmp_path / "status").read_text() == "0\n"


def test_under_scoop_bad_input_gets_no_traceback_and_is_recorded(tmp_path):
    done = run(scoop(COMMAND, "solve", "absent.tsp", "--status", tmp_path / "status"))
    assert not done.stdout and "error: absent.tsp" in done.stderr and "Traceback" not in done.stderr
    assert (tmp_path / "status").read_text() == "2\n"


def test_a_mistyped_option_leaves_no_stale_success(tmp_path):
    status = tmp_path / "status"
    status.write_text("0\n")
    assert run(python(*DAY, "--sede", 1, f"--status={status}")).returncode == 2
    assert status.read_text() == "2\n"


def test_the_status_never_replaces_another_file(tmp_path):
    table = tmp_path / "stops.csv"
    table.write_text("name\n")
    assert run(python(*DAY, "--status", table)).returncode == 2 and table.read_text() == "name\n"


@pytest.mark.slow
def test_a_killed_launcher_ends_the_run_with_its_work(data, tmp_path):
    check_a_stopped_command(scoop, "SIGKILL to the launcher", data / "tsplib/pcb442.tsp", tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("send, number", [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM)])
def test_a_stopped_script_shows_its_best_tour_and_ends(send, number, data, tmp_path):
    checkpoint = tmp_path / "run.checkpoint"
    options = [data / "lyon/inst_20_14_10.txt", "--travel", data / "lyon/matrix_20_14_10.txt", "--json"]
    options += ["--rounds", 10**9, "--checkpoint", checkpoint]
    with started(scoop(SCRIPTS / "eager.py", ROOT / "examples/mga_lyon.py", *options)) as launcher:
        wait_until(checkpoint.exists, 200)
        send(launcher.pid, number)
        output, _ = launcher.communicate(timeout=30)
        wait_until(lambda: not survivors(launcher), 30)
    report = json.loads(output.splitlines()[0])
    assert report["interrupted"] and sorted(report["tour"]) == list(range(len(report["tour"])))
