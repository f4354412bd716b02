"""The way between a script's individuals and the arrays in which populations are held."""

import copy
import math
from typing import Any, NamedTuple

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.evolution.population import Members, Population
from deap_tsp.operators.individuals import Individual, attributes_of, for_a_newcomer, individuals_like
from deap_tsp.problems.genes.translation import Genes


def check_individuals(individuals: Any, what: str) -> None:
    example = "such as toolbox.population(n=100)"
    if not isinstance(individuals, list) or not individuals:
        raise InputError(f"{what} must be a list of at least one individual, {example}")
    if not all(hasattr(individual, "fitness") for individual in individuals):
        raise InputError(f"{what} must hold individuals with a fitness, {example}")
    if len(individuals[0].fitness.weights) != 1:
        raise InputError(
            "a tour has one cost, so the fitness must have one weight, such as (-1.0,). For several "
            "objectives, register the operators in DEAP's eaMuPlusLambda with selNSGA2"
        )


def sense(individual: Individual) -> float:
    """1 where the fitness is minimised and -1 where it is maximised: costs are always minimised."""
    return -math.copysign(1.0, individual.fitness.weights[0])


def cost_of(individual: Individual) -> float:
    return sense(individual) * individual.fitness.values[0] if individual.fitness.valid else math.nan


class Encoding(NamedTuple):
    """How a script holds a tour: in the class of this individual, and in these genes."""

    prototype: Individual
    genes: Genes

    def encode(self, individuals: Members | list[Individual]) -> Members:
        if isinstance(individuals, Members):
            return individuals
        tours = np.stack([self.genes.tour_of(individual) for individual in individuals])
        population = Population(tours, np.array([cost_of(individual) for individual in individuals]))
        own = [attributes_of(individual) for individual in individuals]
        return Members(population, np.array(own, object) if any(own) else None)

    def decode(self, members: Members | list[Individual]) -> list[Individual]:
        """Rows that have no attributes of their own take after the prototype."""
        if not isinstance(members, Members):
            return members
        tours, costs = members.population
        individuals = individuals_like(self.prototype, self.genes.all_written(tours))
        for individual, value in zip(individuals, (sense(self.prototype) * costs).tolist(), strict=True):
            if not math.isnan(value):
                individual.fitness.values = (value,)
        usual = for_a_newcomer(attributes_of(self.prototype))
        if usual or members.attributes is not None:
            for individual, own in zip(individuals, members.by_row(), strict=True):
                vars(individual).update(copy.deepcopy(usual if own is None else own))
        return individuals
