"""The island loop: evolve every island for a round, migrate, and again."""

import itertools
import os
import socket
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.cache import search_clock
from deap_tsp.compiler.rng import derive_seed
from deap_tsp.evolution.migration import Migration
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.runtime.workers import run_tasks
from deap_tsp.searches.thesis.compiled import Population


@dataclass(frozen=True)
class Island:
    """All that one round hands to the next, and what it did."""

    population: Population
    best_tour: Ints  # the best seen on this island, which the population may have lost
    best_cost: float
    memory: Floats = field(default_factory=lambda: np.empty(0))  # whatever else the search must remember
    migrants: Ints | None = None  # the rows that have just arrived; None before the first migration
    settled: bool = False  # the search expects nothing better from further rounds
    final: bool = False  # the search has run to its end
    hospitable: bool = True  # whether it takes migrants now
    evaluations: int = 0
    worker: str = ""

    @classmethod
    def settled_by(cls, population: Population, size: int) -> "Island":
        """An island before its first round."""
        return cls(population, np.arange(size, dtype=np.int32), np.inf)

    def __getstate__(self) -> dict[str, Any]:
        """Tours travel in the narrowest integers that hold them, since they are most of a message."""
        tours, costs = self.population
        return vars(self) | {"population": (tours.astype(np.min_scalar_type(tours.shape[1])), costs)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        tours, costs = state["population"]
        vars(self).update(state, population=Population(tours.astype(np.int32), costs))

    def with_best(self) -> Population:
        """The population, with the best tour seen in place of the worst if it has been lost."""
        tours, costs = self.population.tours.copy(), self.population.costs.copy()
        if self.best_cost < np.where(np.isnan(costs), np.inf, costs).min():
            tours[costs.argmax()], costs[costs.argmax()] = self.best_tour, self.best_cost
        return Population(tours, costs)

    def succeeded_by(self, population: Population, **changes: Any) -> "Island":
        """The island after a round that left this population."""
        tours, costs = population
        if costs.min() < self.best_cost:
            return Island(population, tours[costs.argmin()].copy(), float(costs.min()), **changes)
        return Island(population, self.best_tour, self.best_cost, **changes)


class Search(Protocol):
    """A way to evolve an island for one round."""

    @property
    def compiled(self) -> bool:
        """Whether it releases the GIL and leaves the `random` module alone, and so may run on a thread."""

    def evolve(self, island: Island, seed: int, stop_flag: StopFlag) -> Island:
        """The island after the round. It depends on the arguments alone, and leaves them unchanged."""


@dataclass(frozen=True)
class _Round:
    search: Search
    island: Island
    seed: int
    seconds: float
    target: float

    @property
    def compiled(self) -> bool:
        return self.search.compiled

    def __call__(self, stop_flag: StopFlag) -> Island:
        island, evaluations, end = self.island, 0, search_clock() + self.seconds
        for lap in itertools.count():
            island = self.search.evolve(island, derive_seed(self.seed, lap) if lap else self.seed, stop_flag)
            evaluations += island.evaluations
            if search_clock() >= end or island.best_cost <= self.target or stop_flag.is_due():
                break
        return replace(island, evaluations=evaluations, worker=f"{socket.gethostname()}:{os.getpid()}")


@dataclass(frozen=True)
class IslandModel:
    """How a set of islands evolves.

    With a `longest_round`, the clock ends a round, or else reaching the `target`: workers then finish
    together, but the outcome is no longer the seed's alone.
    """

    searches: Sequence[Search]
    migration: Migration
    seed: int
    workers: int = 1  # 0 where the whole run is itself a task, which must start no others
    longest_round: float = 0.0
    target: float = -np.inf

    def rounds(self, islands: list[Island], stop_flag: StopFlag, done: int = 0) -> Iterator[list[Island]]:
        """Yield the islands after each round, for as long as the caller asks. `done` rounds have been run.

        Every island and round has its own seed, so the outcome is the same on any number of workers.
        """
        began = search_clock()
        for number in itertools.count(done):
            if number:
                islands = self.migrate(islands, number)
            # Early rounds are short, so that an early answer is not kept waiting.
            seconds = min(self.longest_round, (search_clock() - began) / 4)
            tasks = [
                _Round(search, island, derive_seed(self.seed, number, index), seconds, self.target)
                for index, (search, island) in enumerate(zip(self.searches, islands, strict=True))
            ]
            islands = (
                run_tasks(tasks, self.workers, stop_flag)
                if self.workers
                else [task(stop_flag) for task in tasks]
            )
            yield islands

    def migrate(self, islands: list[Island], number: int) -> list[Island]:
        moved = self.migration.move([island.population for island in islands], derive_seed(self.seed, number))
        return [
            replace(island, population=population, migrants=rows) if island.hospitable else island
            for island, (population, rows) in zip(islands, moved, strict=True)
        ]


def best_of(islands: list[Island]) -> Island:
    return min(islands, key=lambda island: island.best_cost)
