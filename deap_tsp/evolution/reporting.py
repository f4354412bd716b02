"""DEAP's habits of reporting: statistics, a hall of fame and a logbook."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from deap import tools

from deap_tsp.evolution.population import cost_of, sense, to_individuals
from deap_tsp.operators.individuals import Individual
from deap_tsp.problems.tours import as_tour
from deap_tsp.searches.thesis.compiled import Population

_BATCH = 16


class Report:
    """Records one line for each generation or round. Individuals are made only for those who ask."""

    def __init__(self, prototype: Individual, stats: Any, halloffame: Any, verbose: bool) -> None:
        self._prototype, self._stats, self._halloffame, self._verbose = prototype, stats, halloffame, verbose
        self._lines: list[dict[str, Any]] = []  # whole: a logbook files the parts of multi-statistics away
        self.logbook = tools.Logbook()
        fields = stats.fields if stats else []
        self.logbook.header = list(dict.fromkeys(["gen", "nevals", "best", *fields]))
        if isinstance(prototype, np.ndarray) and getattr(halloffame, "similar", None) is operator.eq:
            # DEAP's default raises on NumPy individuals.
            halloffame.similar = np.array_equal

    def record(self, generation: int, evaluations: int, best: float, members: Population | list[Any]) -> None:
        if isinstance(members, Population) and self._stats:
            members = to_individuals(members, self._prototype)
        self.honour(members)
        line = {"gen": generation, "nevals": evaluations, "best": sense(self._prototype) * best}
        self._write(line | (self._stats.compile(members) if self._stats else {}))
        if self._verbose:
            print(self.logbook.stream)

    def _write(self, line: dict[str, Any]) -> None:
        self._lines.append(line)
        self.logbook.record(**line)

    def account(self) -> Callable[[], dict[str, Any]]:
        """The account as it stands now, copied only if a checkpoint comes to need it."""
        count, famous = len(self._lines), list(self._halloffame or ())
        return lambda: {
            "logbook": self._lines[:count],
            "famous": [[as_tour(each), cost_of(each)] for each in famous],
        }

    def resume(self, account: dict[str, Any]) -> None:
        for line in account["logbook"]:
            self._write(line)
        for tour, cost in account["famous"]:
            self.honour(Population(as_tour(tour)[np.newaxis], np.array([cost])))

    def honour(self, members: Population | list[Any]) -> None:
        """Offer tours to the hall of fame."""
        hall = self._halloffame
        if hall is None:
            return
        if not isinstance(members, Population):
            hall.update(members)
            return
        order = members.costs.argsort(kind="stable")
        for start in range(0, len(order), _BATCH):
            rows = order[start : start + _BATCH]
            is_full = type(hall) is tools.HallOfFame and 0 < hall.maxsize <= len(hall)
            if is_full and members.costs[rows[0]] >= cost_of(hall[-1]):
                break
            hall.update(to_individuals(Population(members.tours[rows], members.costs[rows]), self._prototype))
