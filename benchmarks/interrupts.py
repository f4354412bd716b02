"""How soon the command ends after a signal."""

import signal
import tempfile
import time

from benchmarks.instances import DATA
from benchmarks.page import heading, paragraph, table
from tests.launch import output_of, python, started

RUNS = {
    "``solve``, 100 stops in traffic": ["beijing/inst_100_1.txt", "--travel", "beijing/matrix.txt"],
    "``solve``, usa13509": ["tsplib/usa13509.tsp"],
    "The thesis's MGA, pr1002": ["tsplib/pr1002.tsp", "--algorithm", "mga"],
}


def seconds_to_end(arguments: list[str], number: int, wait: float, **environment: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        more = [
            "--time-limit",
            3600,
            "--json",
            "--checkpoint",
            f"{folder}/run",
            "--out",
            f"{folder}/best.csv",
        ]
        with started(python("-m", "deap_tsp", "solve", *arguments, *more), DATA, **environment) as process:
            time.sleep(wait)
            began = time.perf_counter()
            process.send_signal(number)
            printed, errors = process.communicate(timeout=60)
            if process.returncode != 128 + number or '"tour"' not in printed:
                raise RuntimeError(f"exit status {process.returncode}: {errors}")
            return time.perf_counter() - began


def measure() -> str:
    rows, signals = [], (signal.SIGINT, signal.SIGTERM)
    for name, arguments in RUNS.items():
        output_of(python("-m", "deap_tsp", "solve", *arguments, "--time-limit", 1), DATA)
        rows.append([name, *(f"{seconds_to_end(arguments, number, 4):.2f}" for number in signals)])
    compiling = []
    for number in signals:
        with tempfile.TemporaryDirectory() as empty:
            compiling.append(seconds_to_end(next(iter(RUNS.values())), number, 2, NUMBA_CACHE_DIR=empty))
    rows.append(["A first run, while it compiles", *(f"{seconds:.2f}" for seconds in compiling)])
    return (
        heading("Interrupts")
        + paragraph(
            """This table shows how soon the command ends when it is stopped. It gives the seconds from the
            signal until the command has saved its :term:`checkpoint`, written and printed its tour, and
            exited, from one run each. The MGA has the most to save: three islands of 10,020 tours."""
        )
        + table(["Run", "Ctrl-C", "SIGTERM"], rows)
    )
