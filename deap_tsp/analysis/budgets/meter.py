"""What a run has spent and found, generation by generation."""

import math
from typing import NamedTuple

import numpy as np

from deap_tsp.analysis.budgets.stopwatch import Stopwatch
from deap_tsp.arrays import Ints
from deap_tsp.evolution.population import Best
from deap_tsp.evolution.run import Run
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.driving.aims import has_tie_break
from deap_tsp.problems.pricing import best_row, shown_cost
from deap_tsp.runtime.stop_flag import StopFlag

_MOST_IDLE_GENERATIONS = 1000
# A pause of the stopwatch that is within both of these changes no result.
_SLIGHT_SECONDS, _SLIGHT_SHARE = 0.001, 0.01


class Spent(NamedTuple):
    generations: int | None
    evaluations: int | None
    seconds: float
    cpu_seconds: float


class Budget(NamedTuple):
    unit: str  # a field of `Spent`
    amount: float

    @property
    def is_time(self) -> bool:
        return self.unit.endswith("seconds")


class RunEnded(Exception):
    """The budget is used up, or the study has been stopped."""


class RunDisturbed(Exception):
    """Kernels were compiled while several runs shared the process, so this one's time is unknown."""


class Meter(StopFlag):
    """Holds a run to its budget, and keeps its best tour and each improvement.

    A generation that overruns the budget does not count, and raises `RunEnded`; but the first always counts.

    :param stop_flag: The study's, which stops this run too.
    :param is_alone: Whether no other run shares the process.
    """

    def __init__(
        self, problem: Problem, budget: Budget, stopwatch: Stopwatch, stop_flag: StopFlag, is_alone: bool
    ) -> None:
        super().__init__()
        self.raised, self.budget, self._unit = stop_flag.raised, budget, Spent._fields.index(budget.unit)
        self._model, self._stopwatch, self._is_alone = model_of(problem), stopwatch, is_alone
        # A plain tuple, since a `Spent` is slow to make.
        self.spent: tuple[int | None, int | None, float, float] = 0, 0, 0.0, 0.0
        self.history: list[tuple[Spent, float]] = []
        self.best = Best(np.empty(0, np.int32), math.inf)
        self._round = self._evaluations = 0

    def count(self, generations: int | None, evaluations: int | None) -> None:
        """Take the totals after a generation, as far as they are known."""
        if self.raised[0]:
            raise RunEnded
        seconds, cpu_seconds = self._stopwatch.read()
        if not self._is_alone and self._stopwatch.paused > _SLIGHT_SECONDS + _SLIGHT_SHARE * seconds:
            raise RunDisturbed
        now = generations, evaluations, seconds, cpu_seconds
        if (now[self._unit] or 0) > self.budget.amount and self.history:
            raise RunEnded
        self.spent = now

    @property
    def is_used_up(self) -> bool:
        return (self.spent[self._unit] or 0) >= self.budget.amount

    def offer(self, tour: Ints, cost: float) -> None:
        """Keep a tour of the generation just counted, if it is better by the problem's aims."""
        model, best = self._model, self.best
        if not self.history or best_row(model, np.array([best.tour, tour]), np.array([best.cost, cost])):
            self._keep(Best(tour, cost), shown_cost(model, tour) if has_tie_break(model) else cost)

    def _keep(self, best: Best, shown: float) -> None:
        self.best = best
        if not self.history or shown != self.history[-1][1]:
            self.history.append((Spent(*self.spent), shown))

    def note_generation(self, evaluations: int, best: Best) -> None:
        self._evaluations += evaluations
        self.count(self._round, self._evaluations)
        if best.cost < self.best.cost or not self.history:
            self.offer(best.tour, best.cost)

    def follow(self, run: Run) -> None:
        """Count each round, and the generations within it that the search tells of."""
        log, idle, evaluations = run.log, 0, 0
        self._round = log.generations + 1
        for improved in run.rounds(self):
            self.count(log.generations, log.evaluations)
            if improved:
                self._keep(log.best.best, log.cost)
            idle = idle + 1 if log.evaluations == evaluations else 0
            # Settings that change no tour would never use up their evaluations.
            if self.is_used_up or idle > _MOST_IDLE_GENERATIONS:
                return
            self._round, self._evaluations = log.generations + 1, (evaluations := log.evaluations)
