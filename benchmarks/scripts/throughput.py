"""Print the seconds of fixed work, and the mean time to a given cost, on this many threads or under SCOOP."""

import json
import sys
from statistics import mean

import deap_tsp

if __name__ == "__main__":
    problem = deap_tsp.generate_city(250)
    workers, rounds, target = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
    deap_tsp.solve(problem, time_limit=1, workers=workers)
    fixed = deap_tsp.solve(problem, generations=rounds, islands=2, seed=0, workers=workers)
    races = [
        deap_tsp.solve(problem, time_limit=10, target=target, seed=seed, workers=workers)
        for seed in range(10)
    ]
    print(json.dumps([fixed.seconds, mean(race.seconds for race in races)]))
