"""Exact search by Held and Karp's dynamic programme.

The earliest departure from each last stop, for each set of visited stops, decides all that follows,
provided that leaving later never means arriving sooner.
"""

from dataclasses import dataclass

import numpy as np

from deap_tsp.algorithms.compiled_generation import Population
from deap_tsp.algorithms.halt import Halt
from deap_tsp.algorithms.islands import Island
from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.jit import by_model, inlined, kernel, lowest_bit
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.clock import (
    arrive,
    finish,
    first_departure,
    is_missing,
    keeps_order,
    lateness,
    tour_cost,
)
from deap_tsp.problems.models import Model
from deap_tsp.problems.timetable import Timetable
from deap_tsp.problems.tours import DEPOT, as_tour

# The table of 22 stops takes 350 MB, and doubles with each further stop.
LARGEST_EXACT = 22
LARGEST_INSTANT = 16  # takes under 50 ms


def _keeps_terms(model: Timetable, visited: int, stop: int) -> bool:
    if stop == model.end != DEPOT and visited | 1 << (stop - 1) != (1 << (len(model.service) - 1)) - 1:
        return False
    for pair in range(len(model.precedences)):
        if model.precedences[pair, 1] == stop and not visited >> (model.precedences[pair, 0] - 1) & 1:
            return False
    return True


@by_model({Timetable: _keeps_terms})
def _may_follow(model: Model, visited: int, stop: int) -> bool:
    return True


@inlined
def _reach(model: Model, last: int, stop: int, now: float) -> float:
    """The departure from `stop`, or infinity if the way there is not feasible."""
    if now == np.inf:
        return now
    arrival = arrive(model, last, stop, now)
    return (
        np.inf
        if lateness(model, stop, arrival) or is_missing(model, arrival - now)
        else finish(model, stop, arrival)
    )


@inlined
def _best_way_to(model: Model, ready: Floats, visited: int, stop: int) -> tuple[float, int]:
    """The earliest departure from `stop` after the stops in `visited`, and the last of those.

    Bit b of a set stands for stop b + 1. The way to the depot ends on arrival.
    """
    earliest, choice, left = np.inf, DEPOT, visited
    if not _may_follow(model, visited, stop):
        return earliest, choice
    if not visited:
        return _reach(model, DEPOT, stop, first_departure(model)), DEPOT
    while left:
        last = lowest_bit(left)
        left &= left - 1
        time = _reach(model, last + 1, stop, ready[visited, last])
        if time < earliest:
            earliest, choice = time, last + 1
    return earliest, choice


@kernel
def find_optimum(model: Model, ready: Floats, tour: Ints, halt: Flags) -> bool:
    """Write the best tour, unless halted or none is feasible. `ready` is indexed by set and bit."""
    everyone = len(ready) - 1
    for visited in range(everyone):
        if halt[0]:
            return False
        left = everyone & ~visited
        while left:
            bit = lowest_bit(left)
            left &= left - 1
            ready[visited | 1 << bit, bit] = _best_way_to(model, ready, visited, bit + 1)[0]
    if _best_way_to(model, ready, everyone, DEPOT)[0] == np.inf:
        return False
    visited, stop = everyone, int(np.int64(DEPOT))
    for position in range(len(tour) - 1, 0, -1):
        stop = tour[position] = _best_way_to(model, ready, visited, stop)[1]
        visited &= ~(1 << (stop - 1))
    tour[0] = DEPOT
    return True


def can_prove(problem: Problem) -> bool:
    return keeps_order(model_of(problem))


@dataclass(frozen=True)
class ExactSearch:
    """A scheme whose first round finds the optimum. If no tour is feasible, the memetic search takes over."""

    problem: Problem
    compiled = True

    def evolve(self, island: Island, seed: int, halt: Halt) -> Island:
        model, others = model_of(self.problem), self.problem.size - 1
        tour = np.arange(others + 1, dtype=np.int32)
        if not len(island.memory) and find_optimum(model, np.empty((2**others, others)), tour, halt.flag):
            optimum = Population(tour[np.newaxis], np.array([tour_cost(model, tour)]))
            return island.succeeded_by(optimum, settled=True, final=True, evaluations=1)
        if halt.flag[0]:
            from deap_tsp.operators.initialisers import initGreedy

            tour = as_tour(initGreedy(list, self.problem))
            greedy = Population(tour[np.newaxis], np.array([tour_cost(model, tour)]))
            return island.succeeded_by(greedy, evaluations=1)
        from deap_tsp.algorithms.memetic_search import MemeticSearch

        return MemeticSearch(self.problem).evolve(island, seed, halt)
