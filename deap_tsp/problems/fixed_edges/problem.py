"""A `TSP` whose tours must hold certain edges."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NoReturn

from deap_tsp.errors import InputError
from deap_tsp.problems.base import translate
from deap_tsp.problems.fixed_edges.chains import Edge, tour_through
from deap_tsp.problems.fixed_edges.tolls import Tolled
from deap_tsp.problems.pricing import tour_cost
from deap_tsp.problems.schedule import Schedule
from deap_tsp.problems.static import LARGEST_MATRIX, TSP

_ALWAYS_A_ROUND_TRIP = "a problem with fixed edges is a round trip, so its ends cannot be changed"


class FixedEdgesTSP(TSP):
    """Its costs and schedules are those of the plain problem. Searches and evaluators see it with tolls."""

    def __init__(self, plain: TSP, edges: Iterable[Edge], directed: bool, labels: Sequence[str]) -> None:
        if plain.size > LARGEST_MATRIX:
            raise InputError(f"with fixed edges there can be up to {LARGEST_MATRIX} stops, not {plain.size}")
        vars(self).update(vars(plain))
        self._edges = sorted({edge if directed else (min(edge), max(edge)) for edge in edges})
        self._directed = directed
        self._feasible_tours = (tour_through(self._edges, directed, labels),)
        # Two stops have just one tour, which would be refunded twice.
        if self.size > 2:
            self._inner = Tolled(plain.matrix, self._edges, directed)

    def cost(self, tour: Collection[Any]) -> float:
        return tour_cost(self._model, translate(tour, self)[1])

    def schedule(self, tour: Collection[Any]) -> Schedule:
        schedule = self._timed(translate(tour, self)[1])
        driven = set(pairwise(visit.stop for visit in schedule.visits))
        if not self._directed:
            driven |= {edge[::-1] for edge in driven}
        return replace(schedule, lacking_edges=tuple(edge for edge in self._edges if edge not in driven))

    def _definition(self) -> list[Any]:
        return [*super()._definition(), self._edges, self._directed]

    def with_end(self, end: int | None) -> NoReturn:
        raise InputError(_ALWAYS_A_ROUND_TRIP)

    def as_path(self) -> NoReturn:
        raise InputError(_ALWAYS_A_ROUND_TRIP)
