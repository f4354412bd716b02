"""One generation of the thesis's algorithm through a toolbox, individual by individual."""

import random
from typing import Any

from deap import algorithms, base, tools

from deap_tsp.arguments import share_of
from deap_tsp.evolution.encoding import Encoding
from deap_tsp.evolution.population import Best, Members
from deap_tsp.operators.individuals import Individual, attributes_of
from deap_tsp.operators.maximised import consider_warned, is_maximised
from deap_tsp.searches.thesis.compiled import Rates
from deap_tsp.searches.thesis.registered import history_of, priced_problem


def evaluate_new(toolbox: base.Toolbox, individuals: list[Individual]) -> int:
    """Give a fitness to those that lack one, and count them."""
    new = [individual for individual in individuals if not individual.fitness.valid]
    for individual, values in zip(new, toolbox.map(toolbox.evaluate, new), strict=True):
        individual.fitness.values = values
    return len(new)


class PlainEvolution:
    """A population that a toolbox evolves, with the methods of `CompiledEvolution`."""

    def __init__(
        self, setup: tuple[base.Toolbox, Encoding, Rates], members: Members | list[Individual], *unused: Any
    ) -> None:
        self._toolbox, self._encoding, self._rates = setup
        self.members = self._encoding.decode(members)
        if isinstance(members, Members) and (history := history_of(self._toolbox)):
            # A child of a parent that the history does not know would be recorded as having none.
            history.update([each for each in self.members if not hasattr(each, "history_index")])
        if is_maximised(self.members[0]) and (problem := priced_problem(self._toolbox)):
            # The process that began the run has said so.
            consider_warned(self.members[0], problem)

    def evaluate(self) -> int:
        return evaluate_new(self._toolbox, self.members)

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

    def best(self) -> Best:
        best = max(self.members, key=lambda individual: individual.fitness.wvalues)
        return Best(self._encoding.genes.tour_of(best), self._encoding.cost_of(best), attributes_of(best))
