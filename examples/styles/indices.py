"""As in DEAP's own example: an array.array of 0 to n - 1, and a list of lists of distances."""

import array
import math
from collections.abc import Sequence

from rest import search, usual_toolbox

import deap_tsp

points = [(2, 9), (14, 3), (7, 7), (19, 12), (4, 1), (11, 16), (16, 8), (1, 15)]
distance_map = [[round(math.dist(one, other)) for other in points] for one in points]


def price(tour: Sequence[int]) -> float:
    return sum(distance_map[tour[place - 1]][tour[place]] for place in range(len(tour)))


toolbox = usual_toolbox(range(8), array.array, typecode="i")

problem = deap_tsp.TSP(distance_map)
toolbox.register("mate", deap_tsp.cxRSSCX, problem=problem)
toolbox.register("evaluate", deap_tsp.evalTSP, problem=problem)

search(toolbox, price)
