"""`solve` on two workers against one."""

import json

import numpy as np

import deap_tsp
from benchmarks.page import heading, paragraph, table
from tests.launch import output_of, python, scoop

SCRIPT, TURNS = "benchmarks/scripts/throughput.py", 3


def measure() -> str:
    target = 1.001 * deap_tsp.solve(deap_tsp.generate_city(250), seed=10).cost
    commands = {
        "One thread": python(SCRIPT, 1, target),
        "Two threads": python(SCRIPT, 2, target),
        "Two SCOOP workers": scoop(SCRIPT, 1, target),
    }
    turns = [[json.loads(output_of(command)) for command in commands.values()] for _ in range(TURNS)]
    figures = dict(zip(commands, np.median(turns, axis=0), strict=True))
    alone, slowest = figures["One thread"]
    rows = [
        [name, f"{rate:,.0f}", f"{rate / alone:.2f}", f"{seconds:.2f}", f"{slowest / seconds:.2f}"]
        for name, (rate, seconds) in figures.items()
    ]
    return (
        heading("Two workers")
        + paragraph(
            f"""This table shows what a second :term:`worker` gains, on a generated city of 250 stops.
            Children are counted over 5 s. The time is that to come within 0.1 % of the cost that a run
            without a limit reaches. It is the mean of 10 seeds, and varies widely from seed to seed. Figures
            are medians of {TURNS} turns."""
        )
        + table(["Workers", "Children a second", "Ratio", "Seconds to the same cost", "Ratio"], rows)
    )
