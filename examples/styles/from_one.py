"""Stops are numbered from 1, and a dict holds the cost of each pair."""

from collections.abc import Sequence
from itertools import pairwise, permutations

from rest import search, usual_toolbox

import deap_tsp

costs = {
    (one, other): (17 * one**2 + 31 * other + one * other) % 47 for one, other in permutations(range(1, 9), 2)
}


def price(tour: Sequence[int]) -> float:
    return sum(costs[trip] for trip in pairwise([*tour, tour[0]]))


toolbox = usual_toolbox(range(1, 9))

problem = deap_tsp.TSP(costs).with_genes(range(1, 9))
toolbox.register("mate", deap_tsp.cxEAX, problem=problem)
toolbox.register("evaluate", deap_tsp.evalTSP, problem=problem)

search(toolbox, price)
