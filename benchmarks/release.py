"""The same seeded work, done in turn by this checkout and by the last release."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from statistics import median

from benchmarks.page import ROOT, heading, paragraph, table
from benchmarks.scripts.fixed_work import RUNS
from tests.launch import python

RELEASE, PAIRS = "43a2875", 15


def ask(process: subprocess.Popen, name: str) -> tuple[float, str]:
    print(name, file=process.stdin, flush=True)
    seconds, digest = process.stdout.readline().split()
    return float(seconds), digest


def row(name: str, processes: list[subprocess.Popen]) -> list[str]:
    _, *pairs = ([ask(process, name) for process in processes] for _ in range(1 + PAIRS))
    same = len({digest for pair in pairs for _, digest in pair}) == 1
    ratio = median(ours / theirs for (theirs, _), (ours, _) in pairs)
    return [name, f"{median(ours for _, (ours, _) in pairs):.3f}", f"{ratio:.2f}", "yes" if same else "no"]


@contextmanager
def the_release() -> Iterator[str]:
    """A folder to put on the path."""
    with tempfile.TemporaryDirectory() as released:
        archive = subprocess.check_output(["git", "archive", RELEASE, "deap_tsp"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", released], input=archive, check=True)
        yield released


def measure() -> str:
    with the_release() as released, ExitStack() as stack:
        command = python(ROOT / "benchmarks" / "scripts" / "fixed_work.py")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        processes = [
            stack.enter_context(
                subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(path)}, **pipes)
            )
            for path in (released, ROOT)
        ]
        rows = [row(name, processes) for name in RUNS]
    return (
        heading("Beside the last release")
        + paragraph(
            f"""This table shows whether a change has cost speed, or changed the tours that a seed gives. Each
            line is a fixed amount of seeded work on a generated problem. This checkout and the release,
            commit ``{RELEASE}``, do it in turn {PAIRS} times. The ratio is the median of our time over the
            release's, so below 1 is faster. Under windows the work is not the same: ``solve`` anneals, in
            longer rounds, and exact search also proves the driving. On points it tries other edges.
            The thesis's settings are ten tours a stop and 100 generations. Every generation also pays in
            Python for its log and its limits, which weighs most on the study's small populations."""
        )
        + table(["Work", "Seconds", "Ratio", "Same tours"], rows)
    )
