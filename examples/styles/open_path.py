"""A path that begins and ends anywhere, with costs from a function."""

import math
from collections.abc import Sequence
from itertools import pairwise

from rest import search, usual_toolbox

import deap_tsp

holes = [(9, 4), (2, 2), (15, 1), (6, 11), (20, 7), (12, 9), (1, 8), (17, 14)]


def price(tour: Sequence[int]) -> float:
    return sum(math.dist(holes[one], holes[other]) for one, other in pairwise(tour))


toolbox = usual_toolbox(range(8))

problem = deap_tsp.TSP.from_function(holes, math.dist).as_path()
toolbox.register("mate", deap_tsp.cxRSBCSCX, problem=problem)
toolbox.register("evaluate", deap_tsp.evalTSP, problem=problem)

search(toolbox, price)
