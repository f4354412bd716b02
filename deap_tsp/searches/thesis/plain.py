"""One generation of the thesis's algorithm through a toolbox, individual by individual."""

import random
from typing import Any

from deap import algorithms, base, tools

from deap_tsp.arguments import share_of
from deap_tsp.arrays import Ints
from deap_tsp.evolution.population import Members, cost_of, to_individuals
from deap_tsp.operators.individuals import Individual
from deap_tsp.problems.tours import as_tour
from deap_tsp.searches.thesis.compiled import Rates


class PlainEvolution:
    """A population that a toolbox evolves, with the methods of `CompiledEvolution`."""

    def __init__(self, setup: tuple[base.Toolbox, Individual, Rates], members: Members, *unused: Any) -> None:
        self._toolbox, prototype, self._rates = setup
        self.members = to_individuals(members, prototype)

    def evaluate(self) -> int:
        new = [individual for individual in self.members if not individual.fitness.valid]
        for individual, values in zip(new, self._toolbox.map(self._toolbox.evaluate, new), strict=True):
            individual.fitness.values = values
        return len(new)

    def advance(self) -> int:
        toolbox, rates, size = self._toolbox, self._rates, len(self.members)
        elite = tools.selBest(self.members, share_of(rates.elite, size))
        parents = toolbox.select(self.members, size - len(elite))
        children = algorithms.varAnd(parents, toolbox, rates.crossover, rates.mutation)
        for index, child in enumerate(children):
            if random.random() < rates.local_search:
                (children[index],) = toolbox.improve(child)
                del children[index].fitness.values
        self.members = elite + children
        return self.evaluate()

    def best(self) -> tuple[Ints, float]:
        best = min(self.members, key=cost_of)
        return as_tour(best), cost_of(best)
