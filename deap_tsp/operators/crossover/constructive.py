"""The crossovers that grow a child stop by stop, by cost: SCX and its four variants.

Each parent's unvisited stops form a doubly linked ring. A stop keeps its links when it is taken
out, so they lead straight to its nearest unvisited neighbours, and a child takes O(n).
"""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import at, inlined, kernel, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, new_rng
from deap_tsp.operators.individuals import Individual, write_back
from deap_tsp.problems.base import Problem, model_of, translate
from deap_tsp.problems.clock import is_timed
from deap_tsp.problems.models import Model
from deap_tsp.problems.pricing import departure_at
from deap_tsp.problems.rules.step import first_visit, on_time, step, trip_cost
from deap_tsp.problems.tours import DEPOT, after


class Variant(NamedTuple):
    """How a constructive crossover differs from SCX."""

    looks_ahead: bool = False
    both_ways: bool = False
    random_start: bool = False


SCX = Variant()
ESCX = Variant(looks_ahead=True)
BCSCX = Variant(both_ways=True)
RSSCX = Variant(random_start=True)
RSBCSCX = Variant(both_ways=True, random_start=True)

# Rows of the scratch array, by stop. The first three have one row for each parent.
RIGHT, LEFT, POSITION, VISITED, SCRATCH_ROWS = 0, 2, 4, 6, 7


@inlined
def _link(rings: Ints, parent: int, tour: Ints) -> None:
    previous = tour[len(tour) - 1]
    for index in range(len(tour)):
        stop = tour[index]
        rings[RIGHT + parent, at(previous)] = stop
        rings[LEFT + parent, at(stop)] = previous
        rings[POSITION + parent, at(stop)] = index
        rings[VISITED, at(stop)] = 0
        previous = stop


@inlined
def _take_out(rings: Ints, stop: int) -> None:
    rings[VISITED, at(stop)] = 1
    for parent in range(2):
        left, right = rings[LEFT + parent, at(stop)], rings[RIGHT + parent, at(stop)]
        rings[RIGHT + parent, at(left)] = right
        rings[LEFT + parent, at(right)] = left


@inlined
def _next_without_wrapping(rings: Ints, parent: int, stop: int, fallback: int) -> int:
    following = wide(rings[RIGHT + parent, at(stop)])
    is_later = rings[POSITION + parent, at(following)] > rings[POSITION + parent, at(stop)]
    return following if is_later else fallback


@subroutine
def _cheapest_onward(model: Model, rings: Ints, stop: int, now: float) -> float:
    cheapest = np.inf
    other = wide(rings[RIGHT, stop])
    while other != stop:
        cheapest = min(cheapest, trip_cost(model, stop, other, now))
        other = wide(rings[RIGHT, other])
    return cheapest


@inlined
def _departure(model: Model, origin: int, stop: int, now: float) -> float:
    return (first_visit(model) if stop == DEPOT else step(model, None, on_time(now), origin, stop))[0].clock


@inlined
def _choose_forward(model: Model, looks_ahead: bool, rings: Ints, stop: int, lowest: int, now: float) -> int:
    alpha = _next_without_wrapping(rings, 0, stop, lowest)
    beta = _next_without_wrapping(rings, 1, stop, lowest)
    if alpha == beta:
        return alpha
    alpha_cost, beta_cost = trip_cost(model, stop, alpha, now), trip_cost(model, stop, beta, now)
    if looks_ahead:
        alpha_cost += _cheapest_onward(model, rings, alpha, _departure(model, stop, alpha, now))
        beta_cost += _cheapest_onward(model, rings, beta, _departure(model, stop, beta, now))
    return alpha if alpha_cost < beta_cost else beta


@inlined
def _choose_both_ways(model: Model, rings: Ints, stop: int, now: float) -> int:
    choice, cheapest = wide(rings[RIGHT, stop]), np.inf
    for row in (RIGHT, LEFT, RIGHT + 1, LEFT + 1):
        cost = trip_cost(model, stop, wide(rings[row, stop]), now)
        if cost < cheapest:
            choice, cheapest = rings[row, stop], cost
    return choice


@kernel
def grow_child(
    model: Model, variant: Variant, first: Ints, second: Ints, start: int, child: Ints, rings: Ints
) -> None:
    """Grow one child from the first parent's stop at position `start`."""
    _link(rings, 0, first)
    _link(rings, 1, second)
    now = departure_at(model, first, start) if is_timed(model) else 0.0
    position, lowest = start, 0
    stop = child[position] = wide(first[start])
    for _ in range(len(first) - 1):
        _take_out(rings, stop)
        if variant.both_ways:
            choice = _choose_both_ways(model, rings, stop, now)
        else:
            while rings[VISITED, lowest]:
                lowest += 1
            choice = _choose_forward(model, variant.looks_ahead, rings, stop, lowest, now)
        now = _departure(model, stop, choice, now)
        position = after(position, len(first))
        stop = child[position] = choice


@kernel
def cross_by_cost(
    model: Model, variant: Variant, first: Ints, second: Ints, children: Ints, rings: Ints, rng: Rng
) -> None:
    """Write both children. Each draws its own start."""
    for row in range(2):
        start = below(rng, len(first)) if variant.random_start else 0
        grow_child(model, variant, first, second, start, children[row], rings)
        first, second = second, first


def _mate(
    variant: Variant, ind1: Individual, ind2: Individual, problem: Problem
) -> tuple[Individual, Individual]:
    (inner, first, genes1), (_, second, genes2) = translate(ind1, problem), translate(ind2, problem)
    children, rings = np.empty((2, len(first)), np.int32), np.empty((SCRATCH_ROWS, len(first)), np.int32)
    cross_by_cost(model_of(inner), variant, first, second, children, rings, new_rng())
    write_back(ind1, genes1.written(children[0]))
    write_back(ind2, genes2.written(children[1]))
    return ind1, ind2


def cxSCX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """Sequential constructive crossover, in place: go on to the cheaper of the parents' next stops.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    return _mate(SCX, ind1, ind2, problem)


def cxESCX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """Enhanced SCX, in place: also count each candidate's cheapest onward trip. Takes O(n²).

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    return _mate(ESCX, ind1, ind2, problem)


def cxBCSCX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """Bidirectional circular SCX, in place: choose among the stops on both sides, in both parents.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    return _mate(BCSCX, ind1, ind2, problem)


def cxRSSCX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """SCX from a random start, in place.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.

    >>> from deap_tsp import TSP, cxRSSCX
    >>> import random; random.seed(1)
    >>> cxRSSCX([0, 1, 2, 3], [2, 0, 3, 1], TSP.from_coordinates([(0, 0), (4, 3), (0, 3), (4, 0)]))
    ([0, 3, 1, 2], [2, 0, 3, 1])
    """
    return _mate(RSSCX, ind1, ind2, problem)


def cxRSBCSCX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """BCSCX from a random start, in place.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    return _mate(RSBCSCX, ind1, ind2, problem)
