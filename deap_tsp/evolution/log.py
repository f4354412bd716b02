"""The account that `solve` keeps of a run."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from deap import tools

from deap_tsp.compiler.cache import search_clock
from deap_tsp.evolution.islands import Island, best_of
from deap_tsp.evolution.result import Result
from deap_tsp.problems.base import Problem
from deap_tsp.problems.orders import from_depot
from deap_tsp.runtime.checkpoint_file import Snapshot

# A run of hours has millions of generations, of which few are news.
_SECONDS_BETWEEN_LINES, _MOST_ROUTINE_LINES = 1.0, 10_000


class RunLog:
    """Keeps the best tour, the totals and the logbook.

    :param offset: What to add to the islands' costs, which may be those of a simpler problem.
    """

    def __init__(
        self, problem: Problem, algorithm: str, seed: int, offset: float, every_generation: bool
    ) -> None:
        self._problem, self._algorithm, self._seed, self._offset = problem, algorithm, seed, offset
        self._every_generation, self._began = every_generation, search_clock()
        self._tour, self.cost = np.arange(problem.size, dtype=np.int32), np.inf
        self.generations = self._evaluations = self._logged = 0
        self.logbook = tools.Logbook()
        self.logbook.header = ["gen", "nevals", "seconds", "best"]
        self.logbook.workers = Counter()

    @property
    def seconds(self) -> float:
        return search_clock() - self._began

    def consider(self, islands: list[Island]) -> bool:
        """Tell whether the islands hold a better tour, and keep it."""
        best = best_of(islands)
        improved = best.best_cost + self._offset < self.cost
        # Of equal tours, the islands alone decide: a resumed run does not know which came first.
        if best.best_cost + self._offset <= self.cost:
            self._tour, self.cost = best.best_tour, best.best_cost + self._offset
        return improved

    def record(self, islands: list[Island]) -> bool:
        """Count a generation, and tell whether it found a better tour."""
        improved = self.consider(islands)
        self.generations += 1
        self._evaluations += sum(island.evaluations for island in islands)
        self.logbook.workers.update(island.worker for island in islands)
        is_routine = self._every_generation and self.generations <= _MOST_ROUTINE_LINES
        if improved or is_routine or not self.logbook or self._silence() >= _SECONDS_BETWEEN_LINES:
            self._write_line()
        return improved

    def _silence(self) -> float:
        return self.seconds - self.logbook[-1]["seconds"]

    def _write_line(self) -> None:
        evaluations, self._logged = self._evaluations - self._logged, self._evaluations
        self.logbook.record(gen=self.generations, nevals=evaluations, seconds=self.seconds, best=self.cost)

    def account(self) -> Callable[[], dict[str, Any]]:
        """The account as it stands now, copied only if a checkpoint comes to need it."""
        lines, totals = len(self.logbook), {"evaluations": self._evaluations, "seconds": self.seconds}
        return lambda: totals | {"logbook": list(self.logbook)[:lines]}

    def resume(self, snapshot: Snapshot) -> None:
        self.consider(snapshot.islands)
        self.generations, self._evaluations = snapshot.rounds, snapshot.account["evaluations"]
        self._began -= snapshot.account["seconds"]
        self.logbook.extend(snapshot.account["logbook"])
        self._logged = sum(self.logbook.select("nevals"))

    def result(self, stopped_by: str = "") -> Result:
        last = self.logbook[-1] if self.logbook else {"gen": 0, "best": np.inf}
        if stopped_by and (last["gen"] < self.generations or self.cost < last["best"]):
            self._write_line()
        tour = from_depot(self._tour, self._problem.end).tolist()
        return Result(
            problem=self._problem,
            tour=tour,
            cost=self._problem.cost(tour),
            optimal=stopped_by == "proof",
            seed=self._seed,
            algorithm=self._algorithm,
            generations=self.generations,
            evaluations=self._evaluations,
            seconds=self.seconds,
            stopped_by=stopped_by,
            logbook=self.logbook,
        )
