"""Two vehicles. Gene 7 separates their routes, and each route is priced from the depot and back."""

import math
from collections.abc import Sequence
from itertools import pairwise

from rest import search, usual_toolbox

import deap_tsp

places = [(10, 10), (2, 14), (4, 19), (18, 3), (21, 8), (1, 9), (15, 1)]


def price(tour: Sequence[int]) -> float:
    """The longer of the two routes."""
    cut = tour.index(7)
    routes = ([0, *tour[:cut], 0], [0, *tour[cut + 1 :], 0])
    return max(sum(math.dist(places[one], places[other]) for one, other in pairwise(each)) for each in routes)


toolbox = usual_toolbox(range(1, 8))
toolbox.register("evaluate", lambda tour: (price(tour),))

problem = deap_tsp.TSP.from_coordinates([*places, places[0]])
toolbox.register("mate", deap_tsp.cxRSSCX, problem=problem)

search(toolbox, price)
