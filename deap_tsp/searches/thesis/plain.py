"""One generation of the thesis's algorithm through a toolbox, individual by individual."""

import random

from deap import algorithms, base, tools

from deap_tsp.arguments import share_of
from deap_tsp.arrays import Ints
from deap_tsp.evolution.population import cost_of, to_population
from deap_tsp.operators.individuals import Individual
from deap_tsp.problems.tours import as_tour
from deap_tsp.searches.thesis.compiled import Population, Rates


class PlainEvolution:
    """A population that a toolbox evolves, with the methods of `CompiledEvolution`."""

    def __init__(self, toolbox: base.Toolbox, rates: Rates, individuals: list[Individual]) -> None:
        self._toolbox, self._rates = toolbox, rates
        self.individuals = individuals

    def evaluate(self) -> int:
        new = [individual for individual in self.individuals if not individual.fitness.valid]
        for individual, values in zip(new, self._toolbox.map(self._toolbox.evaluate, new), strict=True):
            individual.fitness.values = values
        return len(new)

    def advance(self) -> int:
        toolbox, rates, size = self._toolbox, self._rates, len(self.individuals)
        elite = tools.selBest(self.individuals, share_of(rates.elite, size))
        parents = toolbox.select(self.individuals, size - len(elite))
        children = algorithms.varAnd(parents, toolbox, rates.crossover, rates.mutation)
        for index, child in enumerate(children):
            if random.random() < rates.local_search:
                (children[index],) = toolbox.improve(child)
                del children[index].fitness.values
        self.individuals = elite + children
        return self.evaluate()

    def best(self) -> tuple[Ints, float]:
        best = min(self.individuals, key=cost_of)
        return as_tour(best), cost_of(best)

    def population(self) -> Population:
        return to_population(self.individuals)
