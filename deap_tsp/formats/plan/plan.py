"""A schedule joined to what the user said about each stop: what every output is made from."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from deap_tsp.formats.plan.clock_text import amount_text, distance_text, time_text
from deap_tsp.formats.plan.safe_text import encodable
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.schedule import Visit
from deap_tsp.problems.timed import TDTSP

_MOST_NAMED = 5
_PARTS = ("driving", "waiting", "service")  # of the length of a day


@dataclass(frozen=True, kw_only=True)
class PlanRow(Visit):
    """A visit with what the user said about its stop."""

    order: int  #: 0 is the start at the depot.
    row: int  #: The stop's row in the user's table, from 0.
    name: str
    window: str  #: Such as ``08:00:00 to 08:30:00``; empty if the stop has none.
    point: tuple[float, ...]  #: Empty without coordinates.
    columns: dict[str, str]  #: The user's other columns.


class Plan:
    """A tour, timed once."""

    def __init__(self, problem: Problem, tour: Collection[Any]) -> None:
        model_of(problem)
        self.problem, self.unit, self.name = problem, problem.unit, encodable(problem.name)
        self.objective = problem.objective if isinstance(problem, TDTSP) else "duration"
        self.schedule = problem.schedule(tour)
        self.rows = [self._row(order, visit) for order, visit in enumerate(self.schedule.visits)]

    @property
    def tour(self) -> list[int]:
        """The user's rows in driving order, the depot first and not repeated."""
        return [int(self.problem.rows[stop]) for stop in self.schedule.tour]

    @property
    def totals(self) -> dict[str, float]:
        return {key: getattr(self.schedule, key) for key in (*_PARTS, "lateness")}

    @property
    def summary(self) -> str:
        """Such as ``Total 2 h: driving 1 h 10 min, service 50 min; distance 31.5 km``."""
        if not math.isfinite(self.schedule.cost):
            return "The tour cannot be driven"
        total = f"Total {amount_text(self.schedule.cost, self.unit)}"
        parts = [f"{key} {amount_text(self.totals[key], self.unit)}" for key in _PARTS if self.totals[key]]
        times = f"{total}: {', '.join(parts)}" if len(parts) > 1 else total
        metres = self.schedule.distance
        return times if metres is None else f"{times}; distance {distance_text(metres)}"

    @property
    def faults(self) -> list[str]:
        """A sentence for each kind of rule that the tour breaks."""
        name, schedule = self._name, self.schedule
        roads = [f"from {name(a)} to {name(b)}" for a, b in schedule.missing_roads]
        late = [f"{row.name} by {self._delay(row)}" for row in self.rows if row.late > 0]
        broken = [f"{name(a)} must precede {name(b)}" for a, b in schedule.broken_precedences]
        kinds = {"No road, so the times leave out the trip": roads, "Late": late, "Out of order": broken}
        kinds["Lacks a fixed edge"] = [f"from {name(a)} to {name(b)}" for a, b in schedule.lacking_edges]
        return [f"{kind}: {_listing(cases)}." for kind, cases in kinds.items() if cases]

    @property
    def notes(self) -> list[str]:
        """All that a reader must be told: the problem's notes, then the faults."""
        return [*map(encodable, self.problem.notes), *self.faults]

    @property
    def description(self) -> str:
        return " ".join([f"{self.summary}.", *self.notes])

    def _delay(self, row: PlanRow) -> str:
        return "under 1 s" if self.unit == "s" and row.late < 1 else amount_text(row.late, self.unit)

    def _name(self, stop: int) -> str:
        return str(stop) if self.problem.names is None else encodable(self.problem.names[stop])

    def _row(self, order: int, visit: Visit) -> PlanRow:
        problem, stop = self.problem, visit.stop
        windows = (window_text(*window, self.unit) for window in problem.windows.get(stop, ()))
        return PlanRow(
            **vars(visit),
            order=order,
            row=int(problem.rows[stop]),
            name=self._name(stop),
            window=", ".join(filter(None, windows)),
            point=() if problem.coordinates is None else tuple(problem.coordinates[stop].tolist()),
            columns={encodable(header): encodable(cells[stop]) for header, cells in problem.columns.items()},
        )


def window_text(earliest: float, latest: float, unit: str) -> str:
    opens, closes = time_text(earliest, unit), time_text(latest, unit)
    if opens:
        return f"{opens} to {closes}" if closes else f"from {opens}"
    return f"until {closes}" if closes else ""


def _listing(cases: list[str]) -> str:
    rest = len(cases) - _MOST_NAMED
    return "; ".join(cases[:_MOST_NAMED]) + (f"; and {rest} more" if rest > 0 else "")
