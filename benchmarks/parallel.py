"""`solve` on two workers against one."""

import json

import numpy as np

import deap_tsp
from benchmarks.page import heading, paragraph, table
from tests.launch import output_of, python, scoop

SCRIPT, ROUNDS, TURNS = "benchmarks/scripts/throughput.py", 300, 5


def measure() -> str:
    target = 1.001 * deap_tsp.solve(deap_tsp.generate_city(250), seed=10).cost
    commands = {
        "One thread": python(SCRIPT, 1, ROUNDS, target),
        "Two threads": python(SCRIPT, 2, ROUNDS, target),
        "Two SCOOP workers": scoop(SCRIPT, 1, ROUNDS, target),
    }
    turns = [[json.loads(output_of(command)) for command in commands.values()] for _ in range(TURNS)]
    fixed, race = np.median(turns, axis=0).T
    rows = [
        [name, *(f"{figure:.2f}" for figure in figures)]
        for name, *figures in zip(commands, fixed, fixed[0] / fixed, race, race[0] / race, strict=True)
    ]
    return (
        heading("Two workers")
        + paragraph(
            f"""This table shows what a second :term:`worker` gains, on a generated city of 250 stops. The
            fixed work is {ROUNDS} rounds of two islands, and is the same on every line. The other time is
            that to come within 0.1 % of the cost that a run without a limit reaches, with an island for each
            worker. It is the mean of 10 seeds, and varies widely from seed to seed. Figures are medians of
            {TURNS} turns."""
        )
        + table(["Workers", "Seconds of fixed work", "Ratio", "Seconds to the same cost", "Ratio"], rows)
    )
