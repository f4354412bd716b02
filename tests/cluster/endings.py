"""Runs that meet a mishap or are stopped, on one host or on three."""

import json
import os
import signal

from tests.launch import COMMAND, SCRIPTS, scoop, started, survivors, wait_until

WARNING = "A SCOOP worker does not answer"

# How a run is stopped, and the exit status that follows.
STOPS = {
    "Ctrl-C": (os.killpg, signal.SIGINT, 130),
    "SIGTERM to the group": (os.killpg, signal.SIGTERM, 143),
    "SIGTERM to the launcher": (os.kill, signal.SIGTERM, 143),
    "SIGKILL to the launcher": (os.kill, signal.SIGKILL, 143),
}


def through(mishap, folder):
    """What the script of mishaps prints, on standard output and on standard error."""
    with started(scoop(SCRIPTS / "mishap.py", mishap, folder, workers=3)) as launcher:
        output, errors = launcher.communicate(timeout=200)
        wait_until(lambda: not survivors(launcher), 30)
    return output, errors


def through_a_cut(hosts, folder):
    """The same, when the third host's link goes down."""
    with started(hosts.scoop(SCRIPTS / "mishap.py", "cut off", folder)) as launcher:
        wait_until((folder / "ready").exists)
        hosts.set_link("gamma", "down")
        (folder / "cut").touch()
        output, errors = launcher.communicate(timeout=200)
        wait_until(lambda: not hosts.programs(["alpha", "beta"]), 30)
    return output, errors


def check_a_stopped_command(launch, stop, problem, folder):
    send, number, expected = STOPS[stop]
    status, checkpoint = folder / "status", folder / "run.checkpoint"
    status.write_text("0\n")
    options = ["--time-limit", 250, "--json", "--status", status, "--checkpoint", checkpoint]
    with started(launch(SCRIPTS / "eager.py", COMMAND, "solve", problem, *options)) as launcher:
        wait_until(checkpoint.exists, 200)
        assert status.read_text() == "1\n"
        checkpoint.unlink()
        send(launcher.pid, number)
        output, errors = launcher.communicate(timeout=30)
        wait_until(lambda: not survivors(launcher), 30)
    plan = json.loads(output)
    assert plan["stopped_by"] == "interrupt" and sorted(plan["tour"]) == list(range(len(plan["tour"])))
    assert status.read_text() == f"{expected}\n" and checkpoint.exists() and "stopped: " in errors
