"""Gene g is stop g + 1, and a function gives travel times that change by the hour."""

import math
from collections.abc import Sequence
from itertools import pairwise

from rest import search, usual_toolbox

import deap_tsp

Place = tuple[float, float]
places = [(10, 10), (3, 18), (22, 4), (15, 21), (6, 2), (25, 15), (17, 9), (1, 9)]


def minutes(origin: Place, stop: Place, time: float) -> float:
    is_jammed = 60 <= time < 120 and stop[0] > 12
    return math.dist(origin, stop) * (5 if is_jammed else 2)


def price(tour: Sequence[int]) -> float:
    clock = 0.0
    for origin, stop in pairwise([places[0], *(places[gene + 1] for gene in tour), places[0]]):
        clock += minutes(origin, stop, clock)
    return clock


toolbox = usual_toolbox(range(7))

problem = deap_tsp.TDTSP.from_function(places, minutes, step=60, steps=3).with_genes([None, *range(7)])
toolbox.register("mate", deap_tsp.cxRSSCX, problem=problem)
toolbox.register("evaluate", deap_tsp.evalTDTSP, problem=problem)

search(toolbox, price)
