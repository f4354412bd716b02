"""Genes are names, and the costs are a dict of dicts."""

from collections.abc import Sequence
from itertools import pairwise

from rest import search, usual_toolbox

import deap_tsp

corners = {"Depot": 0, "Mill": 47, "Quay": 12, "Farm": 83, "Inn": 35, "Forge": 68, "Chapel": 29, "Well": 91}
blocks = {
    origin: {
        stop: abs(here // 10 - there // 10) + abs(here % 10 - there % 10) for stop, there in corners.items()
    }
    for origin, here in corners.items()
}


def price(tour: Sequence[str]) -> float:
    return sum(blocks[origin][stop] for origin, stop in pairwise([tour[-1], *tour]))


toolbox = usual_toolbox(corners)

problem = deap_tsp.TSP(blocks).with_genes(list(blocks))
toolbox.register("mate", deap_tsp.cxBCSCX, problem=problem)
toolbox.register("evaluate", deap_tsp.evalTSP, problem=problem)

search(toolbox, price)
