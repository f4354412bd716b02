"""What a DEAP script asks of a run: statistics and a hall of fame."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from deap import tools

from deap_tsp.evolution.encoding import Encoding
from deap_tsp.evolution.islands import Island, best_of
from deap_tsp.evolution.population import Members, alone, together
from deap_tsp.evolution.stored_statistics import StoredStatistics
from deap_tsp.operators.individuals import Individual

_BATCH = 16

LogLine = dict[str, Any]


class Observer:
    """Makes individuals of the script's class, but only for those who ask."""

    def __init__(
        self, encoding: Encoding, stats: Any, halloffame: Any, verbose: bool, members: Any = None
    ) -> None:
        self.encoding, self._stats, self._halloffame, self.verbose = encoding, stats, halloffame, verbose
        named = ["best", *(stats.fields if stats else [])]
        self.fields = [field for field in dict.fromkeys(named) if field not in ("gen", "nevals")]
        self._members = members  # a function that gives them, where a search keeps them to itself
        if isinstance(encoding.prototype, np.ndarray) and getattr(halloffame, "similar", None) is operator.eq:
            # DEAP's default raises on NumPy individuals.
            halloffame.similar = np.array_equal

    def describe(self, islands: list[Island]) -> LogLine:
        """The figures for a line of the logbook. The hall of fame gets its offers on the way."""
        best = best_of(islands, self.encoding.problem)
        line = {"best": self.encoding.shown(best.best_tour, best.best_cost)}
        if not self._stats and self._halloffame is None:
            return line
        if not self._members:
            self.honour(best.best_member)
        members = self._members() if self._members else together([island.members for island in islands])
        if self._stats:
            members = self.encoding.decode(members)
        self.honour(members)
        return line | (self._stats.compile(members) if self._stats else {})

    def honour(self, members: Members | list[Individual]) -> None:
        """Offer tours to the hall of fame."""
        hall = self._halloffame
        if hall is None or not members:
            return
        if not isinstance(members, Members):
            hall.update(members)
            return
        order = members.population.ranking()
        for start in range(0, len(order), _BATCH):
            is_full = type(hall) is tools.HallOfFame and 0 < hall.maxsize <= len(hall)
            if is_full and members.population.costs[order[start]] >= self.encoding.cost_of(hall[-1]):
                break
            hall.update(self.encoding.decode(members.take(order[start : start + _BATCH])))

    def account(self) -> Callable[[list[LogLine]], dict[str, Any]]:
        """What a checkpoint holds beside the logbook's lines, of the hall of fame as it stands now."""
        famous = list(self._halloffame or ())

        def stored(lines: list[LogLine]) -> dict[str, Any]:
            typed = {"typed_logbook": StoredStatistics(self.encoding).store(lines)} if self._stats else {}
            tours = [[self.encoding.genes.tour_of(each), self.encoding.cost_of(each)] for each in famous]
            return {"famous": tours} | typed

        return stored

    def resume(self, account: dict[str, Any]) -> list[LogLine]:
        """Fill the hall of fame, and return the lines of the logbook."""
        typed = account.get("typed_logbook")
        lines = account["logbook"] if typed is None else StoredStatistics(self.encoding).lines(typed)
        for tour, cost in account["famous"]:
            self.honour(Members(alone(np.array(tour, np.int32), cost)))
        return lines
