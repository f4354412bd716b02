"""The same seeded work, done in turn by this checkout and by another commit.

``python -m benchmarks.release COMMIT`` prints the median of our time over that commit's, and whether a seed
still gives the same tours. It is a check on a change, and no part of the manual.
"""

import argparse
import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from statistics import median

from benchmarks.page import ROOT, table
from benchmarks.scripts.fixed_work import RUNS
from tests.launch import python

PAIRS = 15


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
def checked_out(commit: str) -> Iterator[str]:
    """A folder to put on the path."""
    with tempfile.TemporaryDirectory() as released:
        archive = subprocess.check_output(["git", "archive", commit, "deap_tsp"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", released], input=archive, check=True)
        yield released


def compare(commit: str) -> str:
    with checked_out(commit) as released, ExitStack() as stack:
        command = python(ROOT / "benchmarks" / "scripts" / "fixed_work.py")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        processes = [
            stack.enter_context(
                subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(path)}, **pipes)
            )
            for path in (released, ROOT)
        ]
        rows = [row(name, processes) for name in RUNS]
    return table(["Work", "Seconds", "Ratio", "Same tours"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    print(compare(parser.parse_args().commit))
