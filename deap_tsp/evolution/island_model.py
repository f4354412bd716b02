"""One round of a set of islands: each evolves on its own, after a migration between them."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from deap_tsp.compiler.clock import search_clock
from deap_tsp.compiler.rng import derive_seed
from deap_tsp.evolution.islands import Island, Search
from deap_tsp.evolution.migration import Migration
from deap_tsp.problems.base import Problem
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.runtime.worker_name import worker_name
from deap_tsp.runtime.workers import run_tasks


class IslandModel(NamedTuple):
    """Every island and round has its own seed, so the outcome is the same on any number of workers.

    With a `longest_round`, the clock ends a round, or else reaching the `target`: workers then finish
    together, but the outcome is no longer the seed's alone.
    """

    searches: Sequence[Search]  # one for each island
    migration: Migration | None
    seed: int | None  # None for a lone search that keeps its own generator
    workers: int
    problem: Problem | None = None  # whose aims choose the best tour; None for a user's own evaluator
    longest_round: float = 0.0
    target: float = -math.inf

    def _seed(self, *path: int) -> int:
        return 0 if self.seed is None else derive_seed(self.seed, *path)

    def migrate(self, islands: list[Island], done: int) -> list[Island]:
        if self.migration is None or not done:
            return islands
        moved = self.migration.move([island.members for island in islands], self._seed(done))
        return [
            island._replace(**members._asdict(), migrants=rows) if island.hospitable else island
            for island, (members, rows) in zip(islands, moved, strict=True)
        ]

    def evolve(self, islands: list[Island], done: int, elapsed: float, stop_flag: StopFlag) -> list[Island]:
        if self.seed is None and not self.workers:
            # Such a round may last only microseconds, and is not worth a task.
            return [self.searches[0].evolve(islands[0], 0, stop_flag)]
        # Early rounds are short, so that an early answer is not kept waiting.
        seconds = min(self.longest_round, elapsed / 4)
        # An island can miss a round that time has cut short, unless that would leave it without tours.
        may_miss = [done > 0 or (index > 0 and each is islands[0]) for index, each in enumerate(islands)]
        tasks = [
            _IslandTask(search, island, self._seed(done, index), self.problem, seconds, self.target, may)
            for index, (search, island, may) in enumerate(zip(self.searches, islands, may_miss, strict=True))
        ]
        evolved = run_tasks(tasks, self.workers, stop_flag)
        return [each if done or each.worker else evolved[0]._replace(evaluations=0) for each in evolved]


class _IslandTask(NamedTuple):
    search: Search
    island: Island
    seed: int
    problem: Problem | None
    seconds: float
    target: float
    may_miss: bool

    @property
    def compiled(self) -> bool:
        return self.search.compiled

    def __call__(self, stop_flag: StopFlag) -> Island:
        if self.may_miss and stop_flag.is_due():
            return self.island._replace(evaluations=0)
        island, evaluations, end = self.island, 0, search_clock() + self.seconds
        for lap in itertools.count():
            seed = derive_seed(self.seed, lap) if lap else self.seed
            island = self.search.evolve(island, seed, stop_flag).ranked(island, self.problem)
            evaluations += island.evaluations
            if search_clock() >= end or island.best_cost <= self.target or stop_flag.is_due():
                break
        return island._replace(evaluations=evaluations, worker=worker_name())
