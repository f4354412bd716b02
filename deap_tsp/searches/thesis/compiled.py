"""One generation of the thesis's algorithm, compiled, on a population held in arrays."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arguments import share_of
from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import inlined, kernel
from deap_tsp.compiler.rng import Rng, below, new_rng, uniform
from deap_tsp.evolution.encoding import Encoding
from deap_tsp.evolution.population import Best, Members, Population
from deap_tsp.operators.crossover.constructive import SCRATCH_ROWS, Variant, cross_by_cost
from deap_tsp.operators.crossover.positional import cross_by_position
from deap_tsp.operators.individuals import Individual
from deap_tsp.operators.local_search.non_uniform import rearrange_random_three
from deap_tsp.operators.mutation import swap_two
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.models import Model
from deap_tsp.problems.pricing import tour_cost
from deap_tsp.problems.tours import copy_into

BY_COST = -1


class Rates(NamedTuple):
    crossover: float
    mutation: float
    local_search: float
    elite: float


class Operators(NamedTuple):
    """A toolbox of our own operators, as numbers."""

    positional: int  # OX, PMX, CX, or BY_COST for the variant
    variant: Variant
    tournament: int


@inlined
def _tournament(costs: Floats, entrants: int, rng: Rng) -> int:
    winner = below(rng, len(costs))
    for _ in range(entrants - 1):
        rival = below(rng, len(costs))
        winner = rival if costs[rival] < costs[winner] else winner
    return winner


@kernel
def breed(
    model: Model,
    operators: Operators,
    rates: Rates,
    parents: Population,
    elite: Ints,
    children: Population,
    lineage: Ints,
    scratch: Ints,
    rng: Rng,
    stopping: Flags,
) -> int:
    """Fill `children` with the elite and then by selection and variation. Count the evaluations.

    `lineage` gets the parent that DEAP would have cloned for each child.
    """
    tours, costs = children
    for row, parent in enumerate(elite):
        copy_into(tours[row], parents.tours[parent])
        costs[row], lineage[row] = parents.costs[parent], parent
    evaluations = 0
    for row in range(len(elite), len(tours), 2):
        one = _tournament(parents.costs, operators.tournament, rng)
        other = _tournament(parents.costs, operators.tournament, rng)
        crossed = row + 1 < len(tours) and uniform(rng) < rates.crossover and not stopping[0]
        if crossed:
            first, second, pair = parents.tours[one], parents.tours[other], tours[row : row + 2]
            if operators.positional == BY_COST:
                cross_by_cost(model, operators.variant, first, second, pair, scratch, rng)
            else:
                cross_by_position(operators.positional, first, second, pair, scratch[0], rng)
        for child in range(row, min(row + 2, len(tours))):
            parent, changed = (one if child == row else other), crossed
            lineage[child] = parent
            if not crossed:
                copy_into(tours[child], parents.tours[parent])
            if uniform(rng) < rates.mutation and not stopping[0]:
                swap_two(tours[child], rng)
                changed = True
            if uniform(rng) < rates.local_search and not stopping[0]:
                rearrange_random_three(model, tours[child], rng)
                changed = True
            costs[child] = tour_cost(model, tours[child]) if changed else parents.costs[parent]
            evaluations += changed
    return evaluations


@kernel
def evaluate_new(model: Model, population: Population, stopping: Flags) -> int:
    """Price the tours that have no cost. Stopping leaves the rest at infinity, but never the first."""
    evaluations = 0
    for row in range(len(population.tours)):
        if np.isnan(population.costs[row]):
            skipped = stopping[0] and evaluations > 0
            population.costs[row] = np.inf if skipped else tour_cost(model, population.tours[row])
            evaluations += not skipped
    return evaluations


class CompiledEvolution:
    """A population that kernels evolve. It takes over the arrays that it is given."""

    def __init__(
        self,
        setup: tuple[Problem, Encoding, Operators, Rates],
        members: Members | list[Individual],
        rng: Rng | None,
        stopping: Flags,
    ) -> None:
        problem, encoding, operators, rates = setup
        self._setup, self._stopping = (model_of(problem), operators, rates), stopping
        self._population, self._attributes = encoding.encode(members)
        count, size = self._population.tours.shape
        self._spare, self._elite = self._population.copy(), share_of(rates.elite, count)
        self._lineage, self._scratch = np.empty(count, np.int32), np.empty((SCRATCH_ROWS, size), np.int32)
        self._rng = new_rng() if rng is None else rng

    @property
    def members(self) -> Members:
        return Members(self._population, self._attributes)

    def evaluate(self) -> int:
        return evaluate_new(self._setup[0], self._population, self._stopping)

    def advance(self) -> int:
        parents, children = self._population, self._spare
        elite, space = parents.ranking()[: self._elite], (self._lineage, self._scratch)
        evaluations = breed(*self._setup, parents, elite, children, *space, self._rng, self._stopping)
        inherited = None if self._attributes is None else self._attributes[self._lineage]
        self._population, self._attributes, self._spare = children, inherited, parents
        return evaluations

    def best(self) -> Best:
        return self.members.at(self._population.costs.argmin())
