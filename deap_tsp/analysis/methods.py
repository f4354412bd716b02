"""The algorithms that a study compares, as settings that can be run on any problem."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from deap_tsp import thesis_defaults as thesis
from deap_tsp.arguments import check_counts
from deap_tsp.compiler.rng import Rng, new_rng
from deap_tsp.errors import InputError
from deap_tsp.evolution.island_model import IslandModel
from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.log import RunLog
from deap_tsp.evolution.migration import Migration
from deap_tsp.evolution.population import Members, Population, random_population
from deap_tsp.evolution.run import Run
from deap_tsp.evolution.stopping import Limits
from deap_tsp.operators.individuals import Tour
from deap_tsp.operators.toolbox import make_toolbox
from deap_tsp.problems.base import Problem, genes_of, inner_of
from deap_tsp.searches.choice import choose_search
from deap_tsp.searches.thesis.breeder import Breeder, choose_breeder
from deap_tsp.searches.thesis.search import MGARound, ResidentSGA

Crossover = str | Callable[..., Any]

# The study ends each run itself, at its budget.
_ENDLESS = Limits(time_limit=float("inf"))


@dataclass(frozen=True, kw_only=True)
class _Genetic:
    local_search: bool = False
    population: int | None = None
    cxpb: float = thesis.CXPB
    mutpb: float = thesis.MUTPB
    elite: float = thesis.ELITE

    def _breeder(self, problem: Problem, crossover: Crossover) -> Breeder:
        toolbox = make_toolbox(problem, crossover, local_search=self.local_search)
        if callable(crossover) and "problem" in inspect.signature(crossover).parameters:
            toolbox.register("mate", crossover, problem=problem)
        return choose_breeder(toolbox, Tour(genes_of(problem).listed), self.cxpb, self.mutpb, self.elite)

    def _random_population(self, problem: Problem, rng: Rng) -> Population:
        count = thesis.TOURS_PER_STOP * problem.size if self.population is None else self.population
        check_counts(1, population=count)
        return random_population(rng, count, inner_of(problem).size)


@dataclass(frozen=True)
class SGA(_Genetic):
    """The algorithm of `eaSGA`, on ``population`` tours: by default ten for each stop.

    :param crossover: A name, as for `make_toolbox`, or a function of two individuals. If that has a
        ``problem`` parameter, it gets the problem.
    :param restart: Start afresh from random tours after this many generations without a better one.
    """

    crossover: Crossover = thesis.SGA_CROSSOVER
    restart: int | None = None

    def _new_run(self, problem: Problem, seed: int, seconds: float | None) -> Run:
        check_counts(1, restart=1 if self.restart is None else self.restart)
        rng = new_rng(seed)
        breeder = self._breeder(problem, self.crossover)
        search = ResidentSGA(
            breeder, lambda: Members(self._random_population(problem, rng)), rng, self.restart
        )
        return search.new_run(_ENDLESS, RunLog(problem, routine_lines=0, first=0), workers=0)


@dataclass(frozen=True)
class MGA(_Genetic):
    """The algorithm of `eaMGA`, with an island of ``population`` tours for each crossover.

    Its generations are rounds.
    """

    crossovers: Sequence[Crossover] = thesis.MGA_CROSSOVERS
    topology: str = "ring"
    migration: float = thesis.MIGRATION
    patience: int = thesis.PATIENCE

    def _new_run(self, problem: Problem, seed: int, seconds: float | None) -> Run:
        if isinstance(self.crossovers, str) or not self.crossovers:
            raise InputError('crossovers must list one for each island, such as ["ox", "scx", "pmx"]')
        check_counts(1, patience=self.patience)
        searches = [MGARound(self._breeder(problem, each), self.patience) for each in self.crossovers]
        rng = new_rng(seed)
        migration = Migration(self.migration, None, self.topology).checked(len(searches))
        islands = [Island.founded_by(self._random_population(problem, rng)) for _ in searches]
        model = IslandModel(searches, migration, seed, workers=0, problem=problem)
        return Run(model, islands, RunLog(problem, routine_lines=0), _ENDLESS)


@dataclass(frozen=True)
class Solver:
    """`solve` on one island. Its evaluations are children, each with its local search."""

    algorithm: str = "auto"

    def _new_run(self, problem: Problem, seed: int, seconds: float | None) -> Run:
        return choose_search(problem, self.algorithm, 1, seconds).new_run(_ENDLESS, seed, workers=0)


Method = SGA | MGA | Solver
