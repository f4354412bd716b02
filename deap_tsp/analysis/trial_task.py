"""One run of a study, as a task for a thread or a SCOOP worker."""

import math
import time
from contextlib import nullcontext, suppress
from dataclasses import dataclass

from deap_tsp.analysis.budgets.meter import Budget, Meter, RunDisturbed, RunEnded
from deap_tsp.analysis.budgets.stopwatch import Stopwatch, time_of_process_and_children
from deap_tsp.analysis.function_method import FunctionMethod
from deap_tsp.analysis.methods import Method
from deap_tsp.analysis.trials import Trial
from deap_tsp.compiler.clock import is_paused
from deap_tsp.compiler.rng import seeded
from deap_tsp.problems.base import Problem, driving_order, model_of
from deap_tsp.problems.pricing import shown_cost
from deap_tsp.problems.renumbering import renumbered
from deap_tsp.runtime.stop_flag import StopFlag

_WARM_UP = Budget("seconds", 0.01)
_POLL_SECONDS = 0.01
# The descriptions of methods, each with a kind of problem, that this process has run.
_warmed_up: set[tuple[str, type]] = set()


@dataclass(frozen=True)
class TrialTask:
    label: str
    method: Method | FunctionMethod
    name: str
    problem: Problem
    seed: int
    budget: Budget
    relabel: bool
    setting: str
    compiled: bool
    is_alone: bool  # in its process, while it runs

    @property
    def key(self) -> tuple[str, str, int, str]:
        return self.label, self.name, self.seed, self.setting

    def __call__(self, stop_flag: StopFlag) -> Trial | None:
        """Make the run. None if the study was stopped meanwhile."""
        problem, old_numbers = renumbered(self.problem, self.seed) if self.relabel else (self.problem, None)
        # A first run imports modules and loads kernels, which later runs are spared.
        kind = self.setting.rpartition(f" {self.budget.unit}=")[0], type(model_of(problem))
        if self.compiled and kind not in _warmed_up:
            self._metered(problem, _WARM_UP, stop_flag)
            _warmed_up.add(kind)
        meter = self._metered(problem, self.budget, stop_flag)
        if stop_flag.raised[0]:
            return None
        tour, history = meter.best.tour, meter.history
        if old_numbers is not None:
            # In another numbering, the same trips may add up to other last digits.
            own = shown_cost(model_of(self.problem), tour := old_numbers[tour])
            history = [
                (spent, own if math.isclose(cost, own, rel_tol=1e-12) else cost) for spent, cost in history
            ]
        generations, evaluations, seconds, cpu_seconds = meter.spent
        clock = "cpu_seconds" if self.budget.unit == "cpu_seconds" else "seconds"
        return Trial(
            self.label,
            self.name,
            problem.size,
            self.seed,
            history[-1][1],
            generations,
            evaluations,
            seconds,
            tuple(driving_order(tour, self.problem).tolist()),
            tuple((spent.generations, spent.evaluations, cost) for spent, cost in history),
            self.setting,
            tuple(getattr(spent, clock) for spent, _ in history),
            cpu_seconds,
        )

    def _metered(self, problem: Problem, budget: Budget, stop_flag: StopFlag) -> Meter:
        """A run that compiling disturbs starts again once that is over."""
        while True:
            with suppress(RunDisturbed), nullcontext() if self.compiled else seeded(self.seed):
                return self._attempt(problem, budget, stop_flag)
            while is_paused() and not stop_flag.raised[0]:
                time.sleep(_POLL_SECONDS)

    def _attempt(self, problem: Problem, budget: Budget, stop_flag: StopFlag) -> Meter:
        # A function runs alone, so all that the process does meanwhile is its work.
        clock = time_of_process_and_children if isinstance(self.method, FunctionMethod) else time.thread_time
        meter = Meter(problem, budget, Stopwatch(clock), stop_flag, self.is_alone)
        with suppress(RunEnded):
            if isinstance(self.method, FunctionMethod):
                self.method.run(problem, self.seed, meter)
            else:
                seconds = self.budget.amount if self.budget.is_time else None
                meter.follow(self.method._new_run(problem, self.seed, seconds))
        return meter
