"""The depot, stop 0, is left out of the individual. Places are complex numbers."""

from collections.abc import Sequence
from itertools import pairwise

from rest import search, usual_toolbox

import deap_tsp

places = [5 + 5j, 1 + 9j, 12 + 2j, 8 + 14j, 3 + 1j, 15 + 9j, 9 + 6j, 13 + 13j]


def price(tour: Sequence[int]) -> float:
    return sum(abs(places[origin] - places[stop]) for origin, stop in pairwise([0, *tour, 0]))


toolbox = usual_toolbox(range(1, 8))

problem = deap_tsp.TSP.from_coordinates(places)
toolbox.register("mate", deap_tsp.cxSCX, problem=problem)
toolbox.register("mutate", deap_tsp.lsTwoOpt, problem=problem)
toolbox.register("evaluate", deap_tsp.evalTSP, problem=problem)

search(toolbox, price)
