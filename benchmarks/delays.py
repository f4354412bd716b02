"""How long a SCOOP run takes when it loses a worker, against the most that it may take."""

import json
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.page import heading, paragraph, table
from tests.cluster.endings import through, through_a_cut
from tests.cluster.hosts import Hosts, obstacle
from tests.launch import SCRIPTS, output_of, python

RUNS = 2
# Forty rounds that each waited for a lost worker would take 80 s.
PAID_ONCE = 45
PAST_A_LIMIT_OF_ONE_SECOND = 8

Run = Callable[[Path], tuple[str, str]]  # from a folder to what was printed


def cut_off(folder: Path) -> tuple[str, str]:
    with tempfile.TemporaryDirectory() as settings, Hosts(Path(settings)) as hosts:
        return through_a_cut(hosts, folder)


MISHAPS: dict[str, tuple[Run, int]] = {
    "None": (partial(through, "none"), PAID_ONCE),
    "A worker is killed in a task": (partial(through, "killed in a task"), PAID_ONCE),
    "A worker is killed while idle": (partial(through, "killed while idle"), PAID_ONCE),
    "A worker answers late": (partial(through, "straggles"), PAID_ONCE),
    "One of three hosts is cut off": (cut_off, PAID_ONCE),
    "A worker is suspended, under a time limit of 1 s": (
        partial(through, "frozen"),
        PAST_A_LIMIT_OF_ONE_SECOND,
    ),
}


def seconds_of(run: Run) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return json.loads(run(Path(folder))[0])["seconds"]


def measure() -> str:
    if reason := obstacle():
        raise SystemExit(reason)
    with tempfile.TemporaryDirectory() as folder:
        output_of(python(SCRIPTS / "mishap.py", "none", folder))  # compiles for the others
    rows = []
    for name, (run, most) in MISHAPS.items():
        if (slowest := max(seconds_of(run) for _ in range(RUNS))) >= most:
            raise SystemExit(f"{name}: the run took {slowest:.1f} s, and may take {most} s")
        rows.append([name, f"{slowest:.1f}", most])
    return (
        heading("What a lost worker costs")
        + paragraph(
            f"""This table shows that a run under SCOOP :doc:`waits for a lost worker <clusters>` once, and
            not in every round. Three workers run two searches of 40 rounds, or one search under a time limit.
            The figure is the slowest of {RUNS} runs, from when all workers have joined. The benchmark fails
            if a run takes longer than is allowed. Its three hosts are network namespaces, which need root."""
        )
        + table(["Mishap", "Slowest, s", "Allowed, s"], rows)
    )
