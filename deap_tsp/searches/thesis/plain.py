"""One generation of the thesis's algorithm through a toolbox, individual by individual."""

import random
from typing import Any

import numpy as np
from deap import algorithms, base, tools

from deap_tsp.arguments import share_of
from deap_tsp.errors import InputError
from deap_tsp.evolution.encoding import Encoding
from deap_tsp.evolution.population import Best, Members
from deap_tsp.operators.individuals import Individual, attributes_of
from deap_tsp.operators.maximised import consider_warned, is_maximised
from deap_tsp.searches.thesis.adaptation import COPIED, CROSSOVER, LOCAL_SEARCH, MUTATION, Adaptation, Rates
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
        self,
        setup: tuple[base.Toolbox, Encoding, Rates, bool],
        members: Members | list[Individual],
        *unused: Any,
    ) -> None:
        self._toolbox, self._encoding, self._rates, is_adaptive = setup
        self.members = self._encoding.decode(members)
        self._adaptation = Adaptation(self._rates, len(self.members)) if is_adaptive else None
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
        if self._adaptation:
            return self._advance_adapting(self._adaptation, elite, parents)
        children = algorithms.varAnd(parents, toolbox, rates.crossover, rates.mutation)
        for index, child in enumerate(children):
            if random.random() < rates.local_search:
                (children[index],) = toolbox.improve(child)
                del children[index].fitness.values
        self.members = elite + children
        return self.evaluate()

    def _advance_adapting(
        self, adaptation: Adaptation, elite: list[Individual], parents: list[Individual]
    ) -> int:
        toolbox, rates, earlier = self._toolbox, adaptation.rates, self.members
        children, makers = list(map(toolbox.clone, parents)), np.full(len(parents), COPIED)
        for row in range(len(children)):
            if not row % 2 and row + 1 < len(children) and random.random() < rates.crossover:
                children[row : row + 2] = toolbox.mate(*children[row : row + 2])
                makers[row : row + 2] = CROSSOVER
            for operator, name in (MUTATION, "mutate"), (LOCAL_SEARCH, "improve"):
                if makers[row] == COPIED and random.random() < rates[operator]:
                    (children[row],), makers[row] = getattr(toolbox, name)(children[row]), operator
            if makers[row] != COPIED:
                del children[row].fitness.values
        self.members = elite + children
        evaluations = self.evaluate()
        row_of = {id(individual): row for row, individual in enumerate(earlier)}
        if not all(id(parent) in row_of for parent in parents):
            raise InputError(
                "adaptive=True follows ancestry, so select must return the individuals, not copies"
            )
        lineage = np.array([row_of[id(parent)] for parent in elite + parents])
        before, now = (np.array(list(map(self._encoding.cost_of, each))) for each in (earlier, self.members))
        adaptation.note(np.append(np.full(len(elite), COPIED), makers), lineage, now < np.median(before))
        return evaluations

    def best(self) -> Best:
        best = max(self.members, key=lambda individual: individual.fitness.wvalues)
        return Best(self._encoding.genes.tour_of(best), self._encoding.cost_of(best), attributes_of(best))
