"""The algorithms that a study compares, as settings that can be run on any problem."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from deap import base

from deap_tsp.arguments import check_counts
from deap_tsp.arrays import Ints
from deap_tsp.compiler.rng import Rng, new_rng, random_tours
from deap_tsp.errors import InputError
from deap_tsp.evolution.islands import Island, IslandModel, Search, best_of
from deap_tsp.evolution.migration import Migration
from deap_tsp.evolution.population import to_individuals
from deap_tsp.operators.individuals import Tour
from deap_tsp.operators.toolbox import make_toolbox
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.choice import choose_method
from deap_tsp.searches.thesis.compiled import CompiledEvolution, Population
from deap_tsp.searches.thesis.plain import PlainEvolution
from deap_tsp.searches.thesis.recognition import CROSSOVERS, checked_rates, recognise
from deap_tsp.searches.thesis.search import CompiledRound, PlainRound, seeded

Crossover = str | Callable[..., Any]


class Step(NamedTuple):
    """What one generation or round did."""

    generation: int
    evaluations: int
    tour: Ints
    cost: float


@dataclass(frozen=True, kw_only=True)
class _Genetic:
    local_search: bool = False
    population: int | None = None
    cxpb: float = 0.9
    mutpb: float = 0.1
    elite: float = 0.1

    def _toolbox(self, problem: Problem, crossover: Crossover) -> base.Toolbox:
        toolbox = make_toolbox(problem, crossover, local_search=self.local_search)
        if callable(crossover) and "problem" in inspect.signature(crossover).parameters:
            toolbox.register("mate", crossover, problem=problem)
        return toolbox

    def _rates(self, toolbox: base.Toolbox) -> Any:
        return checked_rates(toolbox, self.cxpb, self.mutpb, None, self.elite)

    def _random_population(self, problem: Problem, rng: Rng) -> Population:
        count = 10 * problem.size if self.population is None else self.population
        check_counts(1, population=count)
        return Population(random_tours(rng, count, problem.size), np.full(count, np.nan))


def _is_ours(crossover: Crossover) -> bool:
    return isinstance(crossover, str) or any(crossover is known for known in CROSSOVERS)


@dataclass(frozen=True)
class SGA(_Genetic):
    """The algorithm of `eaSGA`, on ``population`` tours: by default ten for each stop.

    :param crossover: A name, as for `make_toolbox`, or a function of two individuals. If that has a
        ``problem`` parameter, it gets the problem.
    :param restart: Start afresh from random tours after this many generations without a better one.
    """

    crossover: Crossover = "rsscx"
    restart: int | None = None

    @property
    def _compiled(self) -> bool:
        return _is_ours(self.crossover)

    def _steps(self, problem: Problem, seed: int, stop_flag: StopFlag) -> Iterator[Step]:
        toolbox, rng, generation = self._toolbox(problem, self.crossover), new_rng(seed), 0
        rates = self._rates(toolbox)
        known = recognise(toolbox, rates, Tour(), None)
        check_counts(1, restart=1 if self.restart is None else self.restart)
        with nullcontext() if known else seeded(seed):
            while True:
                members = self._random_population(problem, rng)
                evolution: CompiledEvolution | PlainEvolution
                if known:
                    evolution = CompiledEvolution(
                        model_of(problem), known[1], rates, members, rng, stop_flag.raised
                    )
                else:
                    evolution = PlainEvolution(toolbox, rates, to_individuals(members, Tour()))
                evaluations, record, stalled = evolution.evaluate(), np.inf, 0
                while True:
                    tour, cost = evolution.best()
                    yield Step(generation, evaluations, tour, cost)
                    record, stalled, generation = (
                        min(record, cost),
                        0 if cost < record else stalled + 1,
                        generation + 1,
                    )
                    if stalled == self.restart:
                        break
                    evaluations = evolution.advance()


@dataclass(frozen=True)
class MGA(_Genetic):
    """The algorithm of `eaMGA`, with an island of ``population`` tours for each crossover.

    Its generations are rounds.
    """

    crossovers: Sequence[Crossover] = ("ox", "scx", "pmx")
    topology: str = "ring"
    migration: float = 0.1
    patience: int = 3

    @property
    def _compiled(self) -> bool:
        return all(map(_is_ours, self.crossovers))

    def _scheme(self, problem: Problem, crossover: Crossover) -> Search:
        toolbox = self._toolbox(problem, crossover)
        rates = self._rates(toolbox)
        if known := recognise(toolbox, rates, Tour(), None):
            return CompiledRound(*known, rates, self.patience)
        return PlainRound(toolbox, Tour(), rates, self.patience)

    def _steps(self, problem: Problem, seed: int, stop_flag: StopFlag) -> Iterator[Step]:
        if isinstance(self.crossovers, str) or not self.crossovers:
            raise InputError('crossovers must list one for each island, such as ["ox", "scx", "pmx"]')
        migration, rng = Migration(self.migration, None, self.topology), new_rng(seed)
        migration.check(len(self.crossovers))
        check_counts(1, patience=self.patience)
        searches = list(map(partial(self._scheme, problem), self.crossovers))
        islands = [Island.settled_by(self._random_population(problem, rng), problem.size) for _ in searches]
        yield from _island_steps(IslandModel(searches, migration, seed, workers=0), islands, stop_flag)


@dataclass(frozen=True)
class Solver:
    """A search of `solve`, on one island. Its evaluations are children, each with its local search."""

    algorithm: str = "auto"
    _compiled = True

    def _steps(self, problem: Problem, seed: int, stop_flag: StopFlag) -> Iterator[Step]:
        method = choose_method(problem, self.algorithm, 1, None)
        nobody = Population(np.empty((0, problem.size), np.int32), np.empty(0))
        island_model = IslandModel(method.searches, method.migration, seed, workers=0)
        yield from _island_steps(island_model, method.first_islands(nobody, new_rng(seed)), stop_flag)


def _island_steps(island_model: IslandModel, first: list[Island], stop_flag: StopFlag) -> Iterator[Step]:
    for number, islands in enumerate(island_model.rounds(first, stop_flag), start=1):
        best = best_of(islands)
        yield Step(number, sum(island.evaluations for island in islands), best.best_tour, best.best_cost)
        if best.final:
            return


Method = SGA | MGA | Solver
