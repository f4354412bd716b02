"""One round of the thesis's multi-population algorithm, on one island."""

import copy
import random
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from deap import base

from deap_tsp.compiler.rng import Rng, new_rng, random_tours
from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.population import to_individuals
from deap_tsp.operators.individuals import Individual
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.thesis.compiled import CompiledEvolution, Operators, Population, Rates
from deap_tsp.searches.thesis.plain import PlainEvolution


def reinitialise(island: Island, rng: Rng) -> Population:
    """Random tours, except for the migrants just received. The first round starts from the tours given."""
    tours, costs = island.population
    if island.migrants is None:
        return Population(tours.copy(), costs.copy())
    fresh = Population(random_tours(rng, *tours.shape), np.full(len(costs), np.nan))
    fresh.tours[island.migrants], fresh.costs[island.migrants] = (
        tours[island.migrants],
        costs[island.migrants],
    )
    return fresh


def converge(
    evolution: CompiledEvolution | PlainEvolution, island: Island, patience: int, stop_flag: StopFlag
) -> Island:
    """Evolve until the best tour has not improved for `patience` generations in a row."""
    evaluations = evolution.evaluate()
    best_tour, best_cost = evolution.best()
    stalled = 0
    while stalled < patience and not stop_flag.is_due():
        evaluations += evolution.advance()
        tour, cost = evolution.best()
        stalled += 1
        if cost < best_cost:
            best_tour, best_cost, stalled = tour, cost, 0
    if island.best_cost < best_cost:
        best_tour, best_cost = island.best_tour, island.best_cost
    return Island(evolution.population(), best_tour, best_cost, evaluations=evaluations)


@dataclass(frozen=True)
class CompiledRound:
    problem: Problem
    operators: Operators
    rates: Rates
    patience: int
    compiled = True

    def evolve(self, island: Island, seed: int, stop_flag: StopFlag) -> Island:
        rng, model = new_rng(seed), model_of(self.problem)
        evolution = CompiledEvolution(
            model, self.operators, self.rates, reinitialise(island, rng), rng, stop_flag.raised
        )
        return converge(evolution, island, self.patience, stop_flag)


@dataclass(frozen=True)
class CompiledGeneration:
    """The single-population algorithm as a search: a round is one generation."""

    problem: Problem
    operators: Operators
    rates: Rates
    compiled = True

    def evolve(self, island: Island, seed: int, stop_flag: StopFlag) -> Island:
        population = Population(island.population.tours.copy(), island.population.costs.copy())
        model, rng = model_of(self.problem), new_rng(seed)
        evolution = CompiledEvolution(model, self.operators, self.rates, population, rng, stop_flag.raised)
        evaluations = evolution.evaluate() + evolution.advance()
        return island.succeeded_by(evolution.population(), evaluations=evaluations)


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed the generators that users' operators draw from, and restore them afterwards."""
    python_state, numpy_state = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed % 2**32)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


class PlainRound:
    compiled = False

    def __init__(self, toolbox: base.Toolbox, prototype: Individual, rates: Rates, patience: int) -> None:
        # Only the operators travel to workers. The island is the unit of parallel work, so `map` is serial.
        self._toolbox = base.Toolbox()
        for name in ("mate", "mutate", "improve", "select", "evaluate", "clone"):
            setattr(self._toolbox, name, getattr(toolbox, name, None))
        self._prototype, self._rates, self._patience = copy.deepcopy(prototype), rates, patience

    def evolve(self, island: Island, seed: int, stop_flag: StopFlag) -> Island:
        individuals = to_individuals(reinitialise(island, new_rng(seed)), self._prototype)
        with seeded(seed):
            return converge(
                PlainEvolution(self._toolbox, self._rates, individuals), island, self._patience, stop_flag
            )
