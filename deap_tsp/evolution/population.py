"""Between lists of DEAP individuals and populations held in arrays."""

import math
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.operators.individuals import Individual, as_tours, individuals_like
from deap_tsp.searches.thesis.compiled import Population


def check_individuals(individuals: Any, what: str) -> None:
    if not isinstance(individuals, list) or not individuals:
        raise InputError(
            f"{what} must be a list of at least one individual, such as toolbox.population(n=100)"
        )
    if not all(hasattr(individual, "fitness") for individual in individuals):
        raise InputError(f"{what} must hold individuals with a fitness, such as toolbox.population(n=100)")
    if len(individuals[0].fitness.weights) != 1:
        raise InputError("a tour has one cost, so the fitness must have one weight, such as (-1.0,)")


def sense(individual: Individual) -> float:
    """1 where the fitness is minimised and -1 where it is maximised: costs are always minimised."""
    return -math.copysign(1.0, individual.fitness.weights[0])


def cost_of(individual: Individual) -> float:
    return sense(individual) * individual.fitness.values[0] if individual.fitness.valid else math.nan


def to_population(individuals: list[Individual], size: int | None = None) -> Population:
    return Population(as_tours(individuals, size), np.array([cost_of(each) for each in individuals]))


def to_individuals(population: Population, prototype: Individual) -> list[Individual]:
    individuals = individuals_like(prototype, population.tours)
    for individual, value in zip(individuals, (sense(prototype) * population.costs).tolist(), strict=True):
        if not math.isnan(value):
            individual.fitness.values = (value,)
    return individuals


def joined(*populations: Population) -> Population:
    return Population(*(np.concatenate(parts) for parts in zip(*populations, strict=True)))
