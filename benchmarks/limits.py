"""How well the command keeps its time limit, and what a range of start times takes in memory."""

import contextlib
import csv
import io
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.page import ROOT, heading, paragraph, table
from deap_tsp.cli.exits import reporting_faults
from deap_tsp.cli.main import commands
from tests.launch import COMMAND, output_of, python, run

CASES, TURNS = ROOT / "tests" / "cases" / "reports", 5
RULES = "--until 18:00 --break 12:00..13:00=30min --capacity 40 --reload 10min"
# The stops, the seconds, what the line is called, and the options.
RUNS = [
    (300, 2, "one start", "--drop"),
    (300, 2, "one start, no feasible plan", ""),
    (300, 2, "100,000 islands", "--drop --islands 100000"),
    (300, 2, "17 starts", "--drop --start 06:00..10:00"),
    (1000, 2, "one start", "--drop"),
    (1000, 2, "17 starts", "--drop --start 06:00..10:00"),
    (1000, 10, "17 starts", "--drop --start 06:00..10:00"),
    (2000, 2, "17 starts", "--drop --start 06:00..10:00"),
    (5000, 2, "one start", "--drop"),
]
PEAK = (
    "import resource, sys; from deap_tsp.cli.main import commands;"
    "commands.main(sys.argv[1:], standalone_mode=False);"
    "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)"
)


def crowded_day(size: int, folder: Path) -> list[str]:
    """The rows of the crowded day, drawn again and scattered over its town."""
    header, depot, *stops = csv.reader((CASES / "crowded.csv").read_text().splitlines())
    rng, file = np.random.default_rng(size), folder / f"{size}.csv"
    points = rng.uniform((45.70, 4.78), (45.80, 4.92), (size - 1, 2)).round(5).tolist()
    rows = [[f"S{stop}", *point, *rng.choice(stops)[3:]] for stop, point in enumerate(points, 1)]
    with file.open("w", newline="") as stream:
        csv.writer(stream).writerows([header, depot, *rows])
    return [str(file), "--traffic", str(CASES / "rush-hours.csv"), *f"--speed 30 {RULES} --json".split()]


class Messages(io.StringIO):
    """Standard error, with the moment at which the command said what it had read."""

    read_at: float

    def write(self, text: str) -> int:
        if text.startswith("read:"):
            self.read_at = time.perf_counter()
        return super().write(text)


def solving(day: list[str], limit: float, options: str = "") -> list[str]:
    return ["solve", *day, "--start", "08:00", "--time-limit", str(limit), *options.split()]


def whole_command(solve: list[str]) -> float:
    began = time.perf_counter()
    if (done := run([COMMAND, *solve])).returncode not in (0, 3):
        raise RuntimeError(done.stderr)
    return time.perf_counter() - began


def searching(solve: list[str]) -> float:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(Messages()) as said:
        status = reporting_faults(lambda: commands.main(solve, standalone_mode=False))
    if status not in (0, 3):
        raise RuntimeError(said.getvalue())
    return time.perf_counter() - said.read_at


def peak_megabytes(day: list[str], starts: str) -> str:
    line = f"--drop --start {starts} --generations 1 --islands 1"
    return f"{int(output_of(python('-c', PEAK, 'solve', *day, *line.split())).split()[-1]):,}"


def measure() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        days = {size: crowded_day(size, Path(folder)) for size in {size for size, *_ in RUNS}}
        for options in ("--drop", ""):
            searching(solving(days[300], 1, options))
        for size, limit, name, options in RUNS:
            solve = solving(days[size], limit, options)
            turns = [searching(solve) for _ in range(TURNS)]
            seconds = median(turns), max(turns), whole_command(solve)
            rows.append([f"{size:,} stops, {name}", limit, *(f"{each:.2f}" for each in seconds)])
        peaks = [peak_megabytes(days[5000], starts) for starts in ("08:00..08:15", "08:00..10:00")]
    return (
        heading("The time limit")
        + paragraph(
            f"""This table shows how well the command keeps ``--time-limit``. The days are in traffic,
            with windows, a break, reloads and more stops than fit in the shift. The time runs from when
            the files are read until the plan is printed, in {TURNS} turns. With thousands of stops the
            first plan, which cannot be cut short, overruns a short limit. The whole command is one run in
            a new process, which must also import the package and read the files."""
        )
        + table(["Day", "Limit, s", "Median, s", "Worst, s", "Whole command, s"], rows)
        + paragraph(
            f"""The day of 5,000 stops takes {peaks[0]} MB with 2 start times, and {peaks[1]} MB with 9."""
        )
    )
