"""One generation of the thesis's algorithm, compiled, on a population held in arrays."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deap_tsp.arguments import share_of
from deap_tsp.arrays import STOP, Flags, Floats, Ints
from deap_tsp.compiler.jit import bound, by_reference, inlined, kernel, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, new_rng, three_below, two_below, uniform
from deap_tsp.evolution.encoding import Encoding
from deap_tsp.evolution.population import Best, Members, Population
from deap_tsp.operators.crossover.constructive import Growth, Variant, add_pair, grow_children, new_growth
from deap_tsp.operators.crossover.positional import cross_by_position
from deap_tsp.operators.individuals import Individual
from deap_tsp.operators.local_search.non_uniform import rearrange
from deap_tsp.operators.mutation import swap
from deap_tsp.problems.base import Problem, model_of, once_per_problem
from deap_tsp.problems.lanes import Lanes, price
from deap_tsp.problems.models import Model
from deap_tsp.problems.tours import copy_into

BY_COST = -1
_BLOCK = 16
# Columns of `GenerationSpace.draws`: whether the child changes, two positions to swap, three to rearrange.
_CHANGED, _SWAP, _THREE, _DRAWS, _NONE = 0, 1, 3, 6, -1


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


@by_reference
class GenerationSpace(NamedTuple):
    """For a block of children at a time: all is drawn for them, and then they grow and are priced in step."""

    lineage: Ints  # by row: the parent that DEAP would have cloned for the child
    draws: Ints  # by child of the block
    growth: Growth
    position: Ints


def _new_space(count: int, size: int) -> GenerationSpace:
    lineage, draws, position = (np.empty(shape, STOP) for shape in (count, (_BLOCK, _DRAWS), size))
    return GenerationSpace(lineage, draws, new_growth(_BLOCK, size), position)


@inlined
def _draw_changes(rates: Rates, size: int, draws: Ints, rng: Rng, stopping: Flags) -> None:
    draws[_SWAP] = draws[_THREE] = _NONE
    if uniform(rng) < rates.mutation and not stopping[0]:
        draws[_CHANGED] = True
        if size >= 2:
            draws[_SWAP], draws[_SWAP + 1] = two_below(rng, size)
    if uniform(rng) < rates.local_search and not stopping[0]:
        draws[_CHANGED] = True
        if size >= 3:
            draws[_THREE], draws[_THREE + 1], draws[_THREE + 2] = three_below(rng, size)


@subroutine
def _select_and_cross(
    model: Model,
    operators: Operators,
    rates: Rates,
    parents: Population,
    tours: Ints,
    work: GenerationSpace,
    first_row: int,
    rng: Rng,
    stopping: Flags,
) -> None:
    lanes = 0
    for row in range(first_row, min(first_row + _BLOCK, len(tours)), 2):
        one = _tournament(parents.costs, operators.tournament, rng)
        other = _tournament(parents.costs, operators.tournament, rng)
        crossed = row + 1 < len(tours) and uniform(rng) < rates.crossover and not stopping[0]
        if crossed and operators.positional == BY_COST:
            add_pair(operators.variant, work.growth, lanes, (one, other), row, rng)
            lanes += 2
        elif crossed:
            first, second, pair = parents.tours[one], parents.tours[other], tours[row : row + 2]
            cross_by_position(operators.positional, first, second, pair, work.position, rng)
        for child in range(row, min(row + 2, len(tours))):
            work.lineage[child] = one if child == row else other
            work.draws[child - first_row, _CHANGED] = crossed
            if not crossed:
                copy_into(tours[child], parents.tours[work.lineage[child]])
            _draw_changes(rates, tours.shape[1], work.draws[child - first_row], rng, stopping)
    if lanes:
        grow_children(model, operators.variant, work.growth, lanes, parents.tours, tours)


@subroutine
def _change_and_price(model: Model, children: Population, work: GenerationSpace, first_row: int) -> int:
    (tours, costs), lanes, changed = children, work.growth.lanes, 0
    for child in range(first_row, min(first_row + _BLOCK, len(tours))):
        draws = work.draws[child - first_row]
        if draws[_SWAP] != _NONE:
            swap(tours[child], (draws[_SWAP], draws[_SWAP + 1]))
        if draws[_THREE] != _NONE:
            rearrange(
                model, tours[child], (wide(draws[_THREE]), wide(draws[_THREE + 1]), wide(draws[_THREE + 2]))
            )
        lanes.rows[changed] = child
        changed += draws[_CHANGED]
    price(model, tours, lanes, changed, costs)
    return changed


@kernel
def breed(
    model: Model,
    operators: Operators,
    rates: Rates,
    parents: Population,
    elite: Ints,
    children: Population,
    work: GenerationSpace,
    rng: Rng,
    stopping: Flags,
) -> int:
    """Fill `children` with the elite and then by selection and variation. Count the evaluations."""
    (tours, costs), evaluations = children, 0
    for row, parent in enumerate(elite):
        copy_into(tours[row], parents.tours[parent])
        costs[row] = parents.costs[parent]
        work.lineage[row] = parent
    for first_row in range(len(elite), len(tours), _BLOCK):
        _select_and_cross(model, operators, rates, parents, tours, work, first_row, rng, stopping)
        for row in range(first_row, min(first_row + _BLOCK, len(tours))):
            costs[row] = parents.costs[work.lineage[row]]
        evaluations += _change_and_price(model, children, work, first_row)
    return evaluations


@once_per_problem
def _breeding(problem: Problem) -> Callable[..., int]:
    """`breed`, bound: to find its arguments' types takes a quarter as long as to breed 100 tours."""
    settings = Operators(BY_COST, Variant(), 1), Rates(0.0, 0.0, 0.0, 0.0)
    nobody, elite = Population(np.empty((0, 0), STOP), np.empty(0)), np.empty(0, np.intp)
    rest = _new_space(0, 0), new_rng(0), np.zeros(1, np.bool_)
    return bound(breed, model_of(problem), *settings, nobody, elite, nobody, *rest)


@kernel
def evaluate_new(model: Model, population: Population, lanes: Lanes, stopping: Flags) -> int:
    """Price the tours that have no cost. Stopping leaves the rest at infinity, but never the first."""
    (tours, costs), evaluations, waiting = population, 0, 0
    for row in range(len(tours)):
        if np.isnan(costs[row]):
            costs[row], lanes.rows[waiting] = np.inf, row
            waiting += not (stopping[0] and evaluations + waiting > 0)
        if waiting == _BLOCK or row == len(tours) - 1:
            price(model, tours, lanes, waiting, costs)
            evaluations, waiting = evaluations + waiting, 0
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
        self._problem, self._settings, self._stopping = problem, (operators, rates), stopping
        (tours, costs), self._attributes = encoding.encode(members)
        # A bound kernel takes the types on trust.
        self._population = Population(np.ascontiguousarray(tours, STOP), np.ascontiguousarray(costs, float))
        self._spare, self._elite = self._population.copy(), share_of(rates.elite, len(tours))
        self._work = _new_space(*tours.shape)
        self._rng = new_rng() if rng is None else rng

    @property
    def members(self) -> Members:
        return Members(self._population, self._attributes)

    def evaluate(self) -> int:
        lanes = self._work.growth.lanes
        return evaluate_new(model_of(self._problem), self._population, lanes, self._stopping)

    def advance(self) -> int:
        parents, children = self._population, self._spare
        elite, rest = parents.leaders(self._elite), (self._work, self._rng, self._stopping)
        evaluations = _breeding(self._problem)(*self._settings, parents, elite, children, *rest)
        inherited = None if self._attributes is None else self._attributes[self._work.lineage]
        self._population, self._attributes, self._spare = children, inherited, parents
        return evaluations

    def best(self) -> Best:
        return self.members.at(self._population.costs.argmin())
