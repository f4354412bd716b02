"""How long a whole process takes, on its first run and later."""

import json
import tempfile
import time
from operator import truediv
from pathlib import Path
from statistics import median

from benchmarks.instances import DATA
from benchmarks.page import ROOT, heading, paragraph, table
from tests.launch import output_of, python

TURNS, SEARCH_SECONDS = 5, 0.5
PEER = "PyVRP, 40 stops"
EXAMPLE = ROOT / "examples" / "day"


def solving(folder: Path, *more: object) -> list[str]:
    day = folder / "stops.csv", "--travel", folder / "travel.csv", "--start", "07:00"
    return python("-m", "deap_tsp", "solve", *day, *more)


def timed(command: list[str], folder: Path, **environment: object) -> tuple[float, str]:
    """With Python's own bytecode kept, as it is in an installation."""
    kept = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder / "bytecode"}
    began = time.perf_counter()
    printed = output_of(command, folder, **kept, **environment)
    return time.perf_counter() - began, printed


def one_turn(folder: Path) -> dict[str, tuple[float, str]]:
    slots = solving(folder, "--time-limit", SEARCH_SECONDS, "--seed", 1, "--json")
    caches = [{"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=folder)} for _ in range(2)]
    runs = {
        PEER: (python(ROOT / "benchmarks/scripts/pyvrp_day.py", folder, SEARCH_SECONDS), {}),
        "The example's day of 10 stops, first run": (solving(EXAMPLE), caches[0]),
        "The same with ``--plot``": (solving(EXAMPLE, "--plot", "day.png"), caches[0]),
        "40 stops, first run": (slots, caches[1]),
        "40 stops, later runs": (slots, caches[1]),
        "``--help``": (python("-m", "deap_tsp", "--help"), {}),
    }
    return {name: timed(command, folder, **environment) for name, (command, environment) in runs.items()}


def measure() -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        output_of(python(DATA.parent / "days.py", "slots", 40, 1, folder))
        _, *turns = (one_turn(folder) for _ in range(1 + TURNS))
        everything = timed(python("-m", "deap_tsp", "compile"), folder, NUMBA_CACHE_DIR=folder / "all")[0]
    seconds = {name: [turn[name][0] for turn in turns] for name in turns[0]}

    def ratio(name: str, other: str) -> str:
        return f"{median(map(truediv, seconds[name], seconds[other])):.2f}"

    ours, theirs = json.loads(turns[0]["40 stops, first run"][1]), turns[0][PEER][1].split()
    return (
        heading("The first answer")
        + paragraph(
            f"""This table gives the time of the command as a whole process, from its start to its exit. A
            first run has an empty cache. The day of 40 stops has windows of two hours, and {SEARCH_SECONDS} s
            of search. PyVRP gets the same files and time, from a short script. Figures are medians of {TURNS}
            turns."""
        )
        + table(
            ["Run", "Seconds", "Times PyVRP's"],
            [[name, f"{median(each):.2f}", ratio(name, PEER)] for name, each in seconds.items()],
        )
        + paragraph(
            f"""On 40 stops, the first run's
            day lasts {ours["cost"] / int(theirs[0]):.4f} times as long as PyVRP's, and drives
            {ours["driving"] / int(theirs[1]):.4f} times as long. ``deap-tsp compile`` takes
            {everything:.0f} s on two cores."""
        )
    )
