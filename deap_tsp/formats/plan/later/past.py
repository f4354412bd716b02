"""The rows of the visits that a vehicle had made, or was making, when the day was planned again."""

import math
from collections.abc import Callable
from dataclasses import replace

from deap_tsp.formats.plan.goods import amounts_at
from deap_tsp.formats.plan.rows import DONE, UNDER_WAY, PlanRow
from deap_tsp.formats.plan.safe_text import encodable
from deap_tsp.problems.day import Day
from deap_tsp.problems.later.records import PlannedVisit
from deap_tsp.problems.schedule import Break, Visit

_ROUNDING = 0.5  # of a table's times


def past_row(day: Day, past: PlannedVisit, row_of: Callable[[Visit], PlanRow]) -> PlanRow:
    """A visit whose stop is gone from today's table has only its name and its times."""
    stop, now = past.stop or 0, day.plan.now if day.plan and day.plan.now else 0.0
    rests = tuple(Break(-1, stop, end <= past.begin + 1, begin, end, 0.0, 0.0) for begin, end in past.breaks)
    wait = past.begin - past.arrival - sum(each.end - each.begin for each in rests if each.on_arrival)
    times = past.arrival, max(wait, 0.0), past.service, past.departure
    loads = dict(zip(day.load_kinds, past.load_by(day.load_kinds), strict=True)) if past.loads else None
    visit = Visit(stop, *times, 0.0, past.distance, reload=past.reload, loads=loads)
    visit = replace(visit, rest=sum(each.end - each.begin for each in rests))
    row = replace(row_of(visit), status=UNDER_WAY if past.departure > now + _ROUNDING else DONE, pauses=rests)
    if past.stop is not None:
        delivered, collected = (amounts_at(stop, day.load_kinds, table) for table in day.goods[:2])
        return replace(row, delivered=delivered, collected=collected)
    point, columns = (math.nan,) * len(row.point), dict.fromkeys(row.columns, "")
    unknown = replace(row, window="", point=point, columns=columns, parcels=(), delivered={}, collected={})
    return replace(unknown, name=encodable(past.name), row=-1, goods_on="")
