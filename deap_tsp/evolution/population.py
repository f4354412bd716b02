"""Populations held in arrays, and the way between them and lists of DEAP individuals."""

import math
from typing import Any, NamedTuple

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.rng import Rng, random_tours
from deap_tsp.errors import InputError
from deap_tsp.operators.individuals import Individual, individuals_like
from deap_tsp.problems.models import Model
from deap_tsp.problems.pricing import tour_cost
from deap_tsp.problems.tours import as_tour


class Population(NamedTuple):
    tours: Ints
    costs: Floats  # NaN until evaluated

    def copy(self) -> "Population":
        return Population(self.tours.copy(), self.costs.copy())

    def take(self, rows: Any) -> "Population":
        return Population(self.tours[rows], self.costs[rows])

    def ranking(self) -> Any:
        return self.costs.argsort(kind="stable")

    def best(self) -> tuple[Ints, float]:
        row = self.costs.argmin()
        return self.tours[row].copy(), float(self.costs[row])


def joined(*populations: Population) -> Population:
    return Population(*(np.concatenate(parts) for parts in zip(*populations, strict=True)))


def alone(tour: Ints, cost: float) -> Population:
    return Population(tour[np.newaxis], np.array([cost]))


def priced(model: Model, tours: Any, size: int) -> Population:
    rows = np.asarray(tours, np.int32).reshape(-1, size)
    return Population(rows, np.array([tour_cost(model, tour) for tour in rows]))


def random_population(rng: Rng, count: int, size: int) -> Population:
    return Population(random_tours(rng, count, size), np.full(count, np.nan))


def check_individuals(individuals: Any, what: str) -> None:
    example = "such as toolbox.population(n=100)"
    if not isinstance(individuals, list) or not individuals:
        raise InputError(f"{what} must be a list of at least one individual, {example}")
    if not all(hasattr(individual, "fitness") for individual in individuals):
        raise InputError(f"{what} must hold individuals with a fitness, {example}")
    if len(individuals[0].fitness.weights) != 1:
        raise InputError("a tour has one cost, so the fitness must have one weight, such as (-1.0,)")


def sense(individual: Individual) -> float:
    """1 where the fitness is minimised and -1 where it is maximised: costs are always minimised."""
    return -math.copysign(1.0, individual.fitness.weights[0])


def cost_of(individual: Individual) -> float:
    return sense(individual) * individual.fitness.values[0] if individual.fitness.valid else math.nan


def to_population(individuals: list[Individual], size: int) -> Population:
    tours = np.stack([as_tour(individual, size) for individual in individuals])
    return Population(tours, np.array([cost_of(individual) for individual in individuals]))


# A population in either form.
Members = Population | list[Individual]


def to_individuals(members: Members, prototype: Individual) -> list[Individual]:
    if not isinstance(members, Population):
        return members
    individuals = individuals_like(prototype, members.tours)
    for individual, value in zip(individuals, (sense(prototype) * members.costs).tolist(), strict=True):
        if not math.isnan(value):
            individual.fitness.values = (value,)
    return individuals
