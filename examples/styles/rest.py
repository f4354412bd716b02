"""The part that these scripts have in common, and that deap_tsp leaves as it is."""

import math
import random
from collections.abc import Callable, Iterable
from itertools import permutations
from typing import Any

from deap import algorithms, base, creator, tools


def usual_toolbox(
    genes: Iterable[Any], container: type = list, objectives: int = 1, **fields: Any
) -> base.Toolbox:
    """Individuals that are permutations of these genes."""
    creator.create("Fitness", base.Fitness, weights=(-1.0,) * objectives)
    creator.create("Individual", container, fitness=creator.Fitness, **fields)
    toolbox, listed = base.Toolbox(), list(genes)
    toolbox.register("genes", random.sample, listed, len(listed))
    toolbox.register("individual", tools.initIterate, creator.Individual, toolbox.genes)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("select", tools.selTournament, tournsize=2)
    toolbox.register("mutate", tools.mutShuffleIndexes, indpb=0.2)
    return toolbox


def search(toolbox: base.Toolbox, own_price: Callable[[Any], float]) -> None:
    """Run eaSimple, and hold its best tour against all others, at the script's own price."""
    random.seed(1)
    for individual in toolbox.population(n=5):
        assert math.isclose(toolbox.evaluate(individual)[0], own_price(individual))

    best = tools.HallOfFame(1)
    algorithms.eaSimple(toolbox.population(n=60), toolbox, 0.7, 0.3, 15, halloffame=best, verbose=False)
    optimum = min(map(own_price, permutations(best[0])))
    print(f"found {own_price(best[0]):.1f}, brute force {optimum:.1f}\n{list(best[0])}")
