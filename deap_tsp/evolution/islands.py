"""An island: all that one round hands to the next."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any, NamedTuple, Protocol

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.evolution.population import Population, alone, joined, priced
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.models import Model
from deap_tsp.problems.pricing import best_row, is_duration
from deap_tsp.runtime.checkpoint_rules import StoredIsland
from deap_tsp.runtime.stop_flag import StopFlag

_BEST_COST = attrgetter("best_cost")


class Island(NamedTuple):
    population: Population
    best_tour: Ints  # the best seen on this island, which the population may have lost
    best_cost: float
    memory: Floats = np.empty(0)  # whatever else the search must remember
    settled: bool = False  # the search expects nothing better from further rounds
    final: bool = False  # the search has run to its end
    hospitable: bool = True  # whether it takes migrants now
    migrants: Ints | None = None  # the rows that have just arrived; None before the first migration
    evaluations: int = 0  # in the last round
    worker: str = ""  # that ran it

    @classmethod
    def founded_by(cls, population: Population) -> "Island":
        """An island before its first round."""
        return cls(population, np.arange(population.tours.shape[1], dtype=np.int32), np.inf)

    @classmethod
    def restored(cls, stored: StoredIsland) -> "Island":
        tours, costs, best_tour, memory, best_cost, *flags = stored
        return cls(Population(tours, costs), best_tour, best_cost, memory, *flags)  # type: ignore[arg-type]

    def stored(self) -> StoredIsland:
        flags = self.settled, self.final, self.hospitable
        return StoredIsland(*self.population, self.best_tour, self.memory, self.best_cost, *flags)

    def __reduce__(self) -> tuple[Any, ...]:
        """Tours travel in the narrowest integers that hold them, since they are most of a message."""
        tours, costs = self.population
        return _widened, (tours.astype(np.min_scalar_type(tours.shape[1])), costs, *self[1:])

    @property
    def champion(self) -> Population:
        return alone(self.best_tour, self.best_cost)

    def with_best(self) -> Population:
        """The population, with the best tour seen in place of the worst if it has been lost."""
        tours, costs = self.population.copy()
        if self.best_cost < np.where(np.isnan(costs), np.inf, costs).min():
            tours[costs.argmax()], costs[costs.argmax()] = self.best_tour, self.best_cost
        return Population(tours, costs)

    def succeeded_by(self, population: Population, **changes: Any) -> "Island":
        """The island after a round that left this population."""
        if len(population.costs) and population.costs.min() < self.best_cost:
            return Island(population, *population.best(), **changes)
        return Island(population, self.best_tour, self.best_cost, **changes)

    def repriced(self, model: Model) -> "Island":
        everyone = priced(model, joined(self.champion, self.population).tours, len(self.best_tour))
        return self._replace(population=everyone.take(slice(1, None)), best_cost=float(everyone.costs[0]))

    def ranked(self, earlier: "Island", problem: Problem | None) -> "Island":
        """A search goes by costs, but the best tour that it hands on is chosen by the aims."""
        if problem is None or is_duration(model_of(problem), self.best_cost):
            return self
        tours, costs = joined(self.champion, earlier.champion, self.population)
        row = best_row(model_of(problem), tours, costs)
        return self._replace(best_tour=tours[row].copy(), best_cost=float(costs[row]))


def _widened(tours: Any, costs: Floats, *rest: Any) -> Island:
    return Island(Population(tours.astype(np.int32), costs), *rest)


def best_of(islands: Sequence[Island], problem: Problem | None = None) -> Island:
    """The first with the best tour: by the problem's aims, or without a problem by cost."""
    best = min(islands, key=_BEST_COST)
    if problem is None or is_duration(model_of(problem), best.best_cost):
        return best
    return islands[best_row(model_of(problem), *joined(*(island.champion for island in islands)))]


class Search(Protocol):
    """A way to evolve an island for one round."""

    @property
    def compiled(self) -> bool:
        """Whether it releases the GIL and leaves the `random` module alone, and so may run on a thread."""

    def evolve(self, island: Island, seed: int, stop_flag: StopFlag) -> Island:
        """The island after the round. It depends on the arguments alone, and leaves them unchanged."""
