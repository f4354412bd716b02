"""Kill a run at seeded moments, resume it each time, and print the tours.

Each attempt is a fork of this warm process, which saves a second of start-up for each.
"""

import json
import os
import random
import signal
import sys
import time
from pathlib import Path

from deap import tools

import deap_tsp
from deap_tsp.runtime import checkpoints

CITY = deap_tsp.generate_city(130, seed=2)
POINTS = deap_tsp.TSP.from_coordinates(deap_tsp.generate_city(300, steps=1).coordinates)


def solving(problem, generations):
    def search(checkpoint):
        result = deap_tsp.solve(problem, generations=generations, islands=2, seed=3, checkpoint=checkpoint)
        return [result.tour, result.evaluations, result.logbook.select("gen", "best")]

    return search


def thesis(checkpoint):
    random.seed(3)
    toolboxes, best = (
        [deap_tsp.make_toolbox(CITY, name) for name in ("ox", "scx", "pmx")],
        tools.HallOfFame(3),
    )
    islands = [toolbox.population(n=30) for toolbox in toolboxes]
    _, logbook = deap_tsp.eaMGA(
        islands, toolboxes, ngen=25, halloffame=best, verbose=False, checkpoint=checkpoint
    )
    return [list(best), islands, list(logbook)]


def rounds_in(file):
    return json.loads(file.read_bytes().split(b"\n")[2])["rounds"] if file.exists() else 0


if __name__ == "__main__":
    search = {"traffic": solving(CITY, 40), "points": solving(POINTS, 60), "mga": thesis}[sys.argv[1]]
    folder, kills = Path(sys.argv[2]), int(sys.argv[3])
    checkpoints.SECONDS_BETWEEN_SAVES = 0
    unbroken = search(folder / "unbroken")
    resumed, reached = [], []
    for seed in range(kills):
        file, moments = folder / f"run{seed}", random.Random(seed)
        if (child := os.fork()) == 0:
            try:
                search(file)
            finally:
                os._exit(0)
        # Some way into a seeded round, so that the machine's speed does not decide how far the run gets.
        wanted, patience = moments.randrange(rounds_in(folder / "unbroken") - 5), time.monotonic() + 60
        while rounds_in(file) < wanted and time.monotonic() < patience:
            time.sleep(0.001)
        time.sleep(moments.uniform(0, 0.01))
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        reached.append(rounds_in(file))
        resumed.append(search(file))
    print(json.dumps({"unbroken": unbroken, "resumed": resumed, "reached": reached}))
