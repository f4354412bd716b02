"""Whether a SCOOP run ever hangs when a worker is lost, over hundreds of runs."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from benchmarks.page import heading, paragraph, table
from tests.launch import SCRIPTS, output_of, python, scoop, started

RUNS, AT_ONCE, LIMIT = 45, 4, 120
MISHAPS = {
    "A worker is killed in a task": "killed in a task",
    "A worker is killed while idle": "killed while idle",
    "A worker is suspended, under a time limit": "frozen",
    "A worker answers late": "straggles",
    "A worker misses the problem's broadcast": "misses a problem",
    "The broker broadcasts all the time": "broadcasts",
    "The root cannot reach the broker": "cannot send",
}


class Ending(NamedTuple):
    seconds: float
    has_hung: bool
    is_right: bool


def run_through(mishap: str, unharmed: object) -> Ending:
    """A run that goes wrong prints what it said, and one that hangs the stacks of all its threads."""
    with tempfile.TemporaryDirectory() as folder:
        command, began = scoop(SCRIPTS / "mishap.py", mishap, folder, workers=3), time.monotonic()
        with started(command, PYTHONFAULTHANDLER=1) as launcher:
            try:
                output, errors = launcher.communicate(timeout=LIMIT)
            except subprocess.TimeoutExpired:
                os.killpg(launcher.pid, signal.SIGCONT)
                os.killpg(launcher.pid, signal.SIGABRT)
                print(f"== {mishap}: hung", *launcher.communicate(), sep="\n", file=sys.stderr)
                return Ending(LIMIT, True, False)
    # A run under a time limit has no tours to compare.
    is_right = output.startswith("{") and (mishap == "frozen" or json.loads(output)["outcome"] == unharmed)
    if not is_right:
        print(f"== {mishap}: wrong", output, errors, sep="\n", file=sys.stderr)
    return Ending(time.monotonic() - began, False, is_right)


def measure() -> str:
    with tempfile.TemporaryDirectory() as folder:
        unharmed = json.loads(output_of(python(SCRIPTS / "mishap.py", "none", folder)))["outcome"]
    turns = list(MISHAPS.values()) * RUNS
    with ThreadPoolExecutor(AT_ONCE) as pool:
        endings = list(pool.map(run_through, turns, [unharmed] * len(turns)))
    rows = []
    for place, name in enumerate(MISHAPS):
        seconds, hangs, right = zip(*endings[place :: len(MISHAPS)], strict=True)
        rows.append([name, RUNS, sum(hangs), sum(right), f"{max(seconds):.0f}"])
    return (
        heading("Lost workers")
        + paragraph(
            f"""This table shows whether a run under SCOOP survives :doc:`a mishap <clusters>`. Each run has
            three workers, and {AT_ONCE} run at a time, so that the cores are overloaded. One that passes
            {LIMIT} s counts as hung. One ends well if it gives the same tours as a single process does, or
            under a time limit if it returns."""
        )
        + table(["Mishap", "Runs", "Hung", "Ended well", "Slowest, s"], rows)
    )
