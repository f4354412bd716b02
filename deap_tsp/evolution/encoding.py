"""The way between a script's individuals and the arrays in which populations are held."""

import copy
import math
from typing import Any, NamedTuple

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.errors import InputError
from deap_tsp.evolution.population import Members, Population
from deap_tsp.operators.individuals import Individual, attributes_of, for_a_newcomer, individuals_like
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.driving.aims import AIMS, WORST, has_tie_break, shown_aims
from deap_tsp.problems.genes.translation import Genes
from deap_tsp.problems.pricing import shown_cost, tour_aims, tour_cost


def check_individuals(individuals: Any, what: str) -> None:
    example = "such as toolbox.population(n=100)"
    if not isinstance(individuals, list) or not individuals:
        raise InputError(f"{what} must be a list of at least one individual, {example}")
    if not all(hasattr(individual, "fitness") for individual in individuals):
        raise InputError(f"{what} must hold individuals with a fitness, {example}")
    if len(individuals[0].fitness.weights) != 1 and not has_aims(individuals[0]):
        raise InputError(
            "a tour has one cost, so the fitness must have one weight, such as (-1.0,), or for evalAims "
            f"(-1.0,) * {AIMS - 1}. For several objectives, register the operators in DEAP's eaMuPlusLambda "
            "with selNSGA2"
        )


def has_aims(individual: Individual) -> bool:
    """Whether its fitness is one for `evalAims`."""
    weights = individual.fitness.weights
    return len(weights) in (AIMS - 1, AIMS) and max(weights) < 0


def count_aims(problem: Problem | None) -> int:
    return AIMS - 1 if problem is None else len(shown_aims(model_of(problem), WORST))


def sense(individual: Individual) -> float:
    """1 where the fitness is minimised and -1 where it is maximised: costs are always minimised."""
    return -math.copysign(1.0, individual.fitness.weights[0])


class Encoding(NamedTuple):
    """How a script holds a tour: in the class of this individual, and in these genes."""

    prototype: Individual
    genes: Genes
    # Where a search's costs are not the fitness, the problem that gives both.
    problem: Problem | None = None

    @classmethod
    def of(cls, prototype: Individual, genes: Genes, priced: Problem | None) -> "Encoding":
        """`priced` is the problem, if the fitness comes from one of our own evaluators."""
        if priced is None or sense(prototype) < 0:
            return cls(prototype, genes)
        if has_aims(prototype) and len(prototype.fitness.weights) != (count := count_aims(priced)):
            why = "with" if count == AIMS else "without"
            raise InputError(
                f"a day {why} promises has {count} aims: give the fitness weights=(-1.0,) * {count}"
            )
        return cls(
            prototype, genes, priced if has_aims(prototype) or has_tie_break(model_of(priced)) else None
        )

    def cost_of(self, individual: Individual) -> float:
        if not individual.fitness.valid:
            return math.nan
        if self.problem is None:
            return sense(individual) * individual.fitness.values[0]
        return tour_cost(model_of(self.problem), self.genes.tour_of(individual))

    def shown(self, tour: Ints, cost: float) -> float:
        """The one number by which a script knows a tour of that cost."""
        return (
            sense(self.prototype) * cost if self.problem is None else shown_cost(model_of(self.problem), tour)
        )

    def _fitness(self, tour: Ints, cost: float) -> tuple[float, ...]:
        if self.problem is not None and has_aims(self.prototype):
            model = model_of(self.problem)
            return shown_aims(model, tour_aims(model, tour))
        return (self.shown(tour, cost),)

    def encode(self, individuals: Members | list[Individual]) -> Members:
        if isinstance(individuals, Members):
            return individuals
        tours = np.array([self.genes.tour_of(individual) for individual in individuals])
        population = Population(tours, np.array([self.cost_of(individual) for individual in individuals]))
        return Members.of(population, individuals)

    def decode(self, members: Members | list[Individual]) -> list[Individual]:
        """Rows that have no attributes of their own take after the prototype."""
        if not isinstance(members, Members):
            return members
        tours, costs = members.population
        individuals = individuals_like(self.prototype, self.genes.all_written(tours))
        values = (sense(self.prototype) * costs).tolist()
        for row, (individual, value) in enumerate(zip(individuals, values, strict=True)):
            if not math.isnan(value):
                individual.fitness.values = (
                    (value,) if self.problem is None else self._fitness(tours[row], value)
                )
        usual = for_a_newcomer(attributes_of(self.prototype))
        if usual or members.attributes is not None:
            for individual, own in zip(individuals, members.by_row(), strict=True):
                vars(individual).update(copy.deepcopy(usual if own is None else own))
        return individuals
