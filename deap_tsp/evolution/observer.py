"""What a DEAP script asks of a run: statistics and a hall of fame."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from deap import tools

from deap_tsp.evolution.islands import Island, best_of
from deap_tsp.evolution.population import Members, Population, alone, cost_of, joined, sense, to_individuals
from deap_tsp.operators.individuals import Individual
from deap_tsp.problems.tours import as_tour

_BATCH = 16


class Observer:
    """Makes individuals of the prototype's class, but only for those who ask."""

    def __init__(
        self, prototype: Individual, stats: Any, halloffame: Any, verbose: bool, members: Any = None
    ) -> None:
        self._prototype, self._stats, self._halloffame, self.verbose = prototype, stats, halloffame, verbose
        named = ["best", *(stats.fields if stats else [])]
        self.fields = [field for field in dict.fromkeys(named) if field not in ("gen", "nevals")]
        self._members = members  # a function that gives them, where a search keeps them to itself
        if isinstance(prototype, np.ndarray) and getattr(halloffame, "similar", None) is operator.eq:
            # DEAP's default raises on NumPy individuals.
            halloffame.similar = np.array_equal

    def describe(self, islands: list[Island]) -> dict[str, Any]:
        """The figures for a line of the logbook. The hall of fame gets its offers on the way."""
        best = best_of(islands)
        if not self._members:
            self.honour(best.champion)
        members = self._members() if self._members else joined(*(island.population for island in islands))
        if self._stats:
            members = to_individuals(members, self._prototype)
        self.honour(members)
        figures = self._stats.compile(members) if self._stats else {}
        return {"best": sense(self._prototype) * best.best_cost} | figures

    def honour(self, members: Members) -> None:
        """Offer tours to the hall of fame."""
        hall = self._halloffame
        if hall is None or not members:
            return
        if not isinstance(members, Population):
            hall.update(members)
            return
        order = members.ranking()
        for start in range(0, len(order), _BATCH):
            is_full = type(hall) is tools.HallOfFame and 0 < hall.maxsize <= len(hall)
            if is_full and members.costs[order[start]] >= cost_of(hall[-1]):
                break
            hall.update(to_individuals(members.take(order[start : start + _BATCH]), self._prototype))

    def account(self) -> Callable[[], dict[str, Any]]:
        famous = list(self._halloffame or ())
        return lambda: {"famous": [[as_tour(each), cost_of(each)] for each in famous]}

    def resume(self, account: dict[str, Any]) -> None:
        for tour, cost in account["famous"]:
            self.honour(alone(as_tour(tour), cost))
