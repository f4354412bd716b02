"""Kilometres against tolls under selNSGA2. The roads are a NetworkX graph, and the tolls a pandas table."""

import random
from collections.abc import Sequence
from itertools import pairwise, permutations

import networkx
import pandas
from deap import algorithms, tools
from rest import usual_toolbox

import deap_tsp

roads = networkx.Graph()
roads.add_weighted_edges_from(
    [("A", "B", 4), ("B", "C", 5), ("C", "D", 3), ("D", "E", 6), ("E", "F", 4), ("F", "G", 5), ("G", "A", 3)],
    "km",
)
roads.add_edge("B", "E", km=7)
towns = list(roads)
tolls = pandas.DataFrame(
    [[(3 * row + 5 * column) ** 2 % 11 for column in range(7)] for row in range(7)], towns, towns
)
km = dict(networkx.shortest_path_length(roads, weight="km"))


def price(tour: Sequence[str]) -> tuple[float, float]:
    trips = list(pairwise(["A", *tour, "A"]))
    return sum(km[origin][stop] for origin, stop in trips), sum(int(tolls.at[trip]) for trip in trips)


toolbox = usual_toolbox(towns[1:], objectives=2)
toolbox.register("select", tools.selNSGA2)

length = deap_tsp.TSP.from_graph(roads, weight="km").with_genes([None, *towns[1:]])
toll = deap_tsp.TSP(tolls).with_genes([None, *towns[1:]])
toolbox.register("mate", deap_tsp.cxOX)
toolbox.register("mutate", deap_tsp.mutSwap)
toolbox.register("evaluate", lambda tour: deap_tsp.evalTSP(tour, length) + deap_tsp.evalTSP(tour, toll))

random.seed(1)
front = tools.ParetoFront()
algorithms.eaMuPlusLambda(toolbox.population(n=60), toolbox, 60, 60, 0.5, 0.5, 30, None, front, False)
everything = set(map(price, permutations(towns[1:])))
unbeaten = [
    one for one in everything if sum(each[0] <= one[0] and each[1] <= one[1] for each in everything) == 1
]
print(f"found {sorted(set(map(price, front)))}, brute force {sorted(unbeaten)}")
