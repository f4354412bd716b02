"""What a vehicle does from when to when: the bars of a timeline."""

import math
from itertools import pairwise
from typing import NamedTuple

from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.rows import PlanRow
from deap_tsp.problems.travel.traffic import DAY

_TICK_STEPS = (1, 5, 15, 30, *(60 * count for count in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)))


class Span(NamedTuple):
    order: int  #: Of its visit.
    begin: float
    end: float


def spans_of(route: Plan) -> dict[str, list[Span]]:
    """By activity, in the order of painting: a later one covers an earlier. Lateness lies beside them."""
    rows, rests = route.rows, route.schedule.breaks
    spans = {
        "driving": [(row.order, before.departure, row.arrival) for before, row in pairwise(rows)],
        "waiting": [(row.order, row.arrival, row.begin) for row in rows if row.wait]
        + [(rest.visit, rest.begin - rest.wait, rest.begin) for rest in rests],
        "setup": [(row.order, _parks(route, row), _parks(route, row) + row.setup) for row in rows],
        "service": [(row.order, row.begin, row.done) for row in rows],
        "break": [(rest.visit, rest.begin, rest.end) for rest in rests],
        "late": [(row.order, _due(route, row), _due(route, row) + row.late) for row in rows]
        + [(rest.visit, rest.begin - rest.late, rest.begin) for rest in rests],
    }
    return {name: [Span(*each) for each in own if each[1] < each[2]] for name, own in spans.items()}


def tick_step(seconds: float, ticks: float) -> float:
    """A round time by which a clock of that length has at most so many ticks."""
    days = DAY * math.ceil(seconds / ticks / DAY)
    return next((step for step in _TICK_STEPS if step * ticks >= seconds), days)


def _parks(route: Plan, row: PlanRow) -> float:
    """When its setup begins."""
    return row.begin - row.setup if route.rules.setup_in_window else row.ready


def _due(route: Plan, row: PlanRow) -> float:
    """Where its lateness counts from."""
    if route.rules.finish_in_window and not row.reload:
        return row.begin + row.service - row.late
    return (_parks(route, row) if route.rules.setup_in_window else row.begin) - row.late
