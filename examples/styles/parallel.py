"""The map is that of multiprocessing, or under ``python -m scoop`` that of SCOOP."""

import math
import multiprocessing
from collections.abc import Sequence

import scoop
from rest import search, usual_toolbox
from scoop import futures

import deap_tsp

places = {10: (0, 0), 20: (9, 2), 30: (3, 8), 40: (12, 11), 50: (6, 4), 60: (14, 5), 70: (1, 12)}


def price(tour: Sequence[int]) -> float:
    return sum(math.dist(places[tour[place - 1]], places[tour[place]]) for place in range(len(tour)))


toolbox = usual_toolbox(places)

problem = deap_tsp.TSP.from_coordinates(list(places.values())).with_genes(list(places))
toolbox.register("mate", deap_tsp.cxPMX)
toolbox.register("evaluate", deap_tsp.evalTSP, problem=problem)

if __name__ == "__main__" and scoop.IS_RUNNING:
    toolbox.register("map", futures.map)
    search(toolbox, price)
elif __name__ == "__main__":
    with multiprocessing.Pool(2) as pool:
        toolbox.register("map", pool.map)
        search(toolbox, price)
