"""The sheet of figures: a row for each vehicle, and then the whole plan's."""

import math
from typing import Any

from deap_tsp.formats.plan.goods import load_header
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.table import Column, Kind, distance_cell, time_kind
from deap_tsp.formats.workbook.cells import put, put_table
from deap_tsp.formats.workbook.printing import fit_to_page
from deap_tsp.problems.schedule import is_used

Figure = tuple[str, Kind, Any]
_MOST_NAMES = 20  # in a cell, which would not hold all the names of a week


def fill_summary(sheet: Any, plan: Plan) -> None:
    has_distances = plan.schedule.distance is not None  # a sum over all the visits, so not for each route
    figures, top = _totals(plan, has_distances), 1
    if plan.names_vehicles:
        by_label = zip(*(_of_route(route, plan, has_distances) for route in plan.routes), strict=True)
        columns = [Column(own[0][0], own[0][1], [value for *_, value in own]) for own in by_label]
        put_table(sheet, [Column("vehicle", "text", [each.vehicle for each in plan.routes]), *columns])
        top = len(plan.routes) + 3
    elif not plan.is_bare:
        known = {label for label, *_ in figures}
        more = _of_route(plan, plan, has_distances)
        figures += [each for each in more if each[0] not in known and math.isfinite(each[2])]
    for line, (label, kind, value) in enumerate([*figures, *_remarks(plan)], start=top):
        put(sheet.cell(line, 1), "text", label)
        put(sheet.cell(line, 2), kind, value)
    first, second = (sheet.column_dimensions[letter] for letter in "AB")
    first.width, second.width = max(first.width, 18), 14
    fit_to_page(sheet)


def _distance(plan: Plan) -> Figure:
    label = "distance_km" if plan.is_in_metres else "distance"
    return label, "number", distance_cell(plan, plan.schedule.distance or 0)


def _of_route(route: Plan, plan: Plan, has_distances: bool) -> list[Figure]:
    clock, length, until = time_kind(plan, "clock"), time_kind(plan, "duration"), route.rules.until
    start, finish = (route.start, route.finish) if is_used(route.route) else (math.nan, math.nan)
    figures: list[Figure] = [("start", clock, start), ("finish", clock, finish)]
    if plan.rules.until is not None:
        figures.append(("shift_end", clock, math.nan if until is None else until))
    figures.append(("stops", "number", len(route.served)))
    figures += [_distance(route)] if has_distances else []
    for kind in plan.load_kinds:
        load, capacity = (load_header(word, kind, plan.load_kinds) for word in ("load", "capacity"))
        figures.append((load, "number", round(route.fullest[kind], 9)))
        figures.append((capacity, "number", route.capacity.get(kind, math.nan)))
    figures += [("driving", length, route.schedule.driving), ("lateness", length, route.schedule.lateness)]
    return figures + ([("expense", "number", round(route.schedule.expense, 2))] if plan.has_costs else [])


def _totals(plan: Plan, has_distances: bool) -> list[Figure]:
    length = time_kind(plan, "duration")
    figures: list[Figure] = [("total", length, plan.schedule.cost)]
    figures += [(key, length, total) for key, total in plan.totals.items()]
    figures += [_distance(plan)] if has_distances else []
    figures += [("expense", "number", round(plan.schedule.expense, 6))] if plan.has_costs else []
    figures += [("break", length, plan.rest)] if plan.rest else []
    figures += [("makespan", length, plan.makespan)] if len(plan.routes) > 1 else []
    figures += [("priority_left_out", "number", plan.schedule.priority_left_out)] if plan.rules.drop else []
    figures += [("promises_missed", length, plan.schedule.promises_missed)] if plan.has_promises else []
    if plan.earlier and plan.earlier.now is not None:
        figures.append(("now", time_kind(plan, "clock"), plan.earlier.now))
    return [*figures, ("feasible", "text", "yes" if plan.schedule.feasible else "no")]


def _remarks(plan: Plan) -> list[Figure]:
    texts = [("date", plan.date)] * bool(plan.date) + [("note", note) for note in plan.notes]
    for why, names in plan.unplanned.items():
        parts = (names[first : first + _MOST_NAMES] for first in range(0, len(names), _MOST_NAMES))
        texts += [("not today", f"{why}: {'; '.join(part)}") for part in parts]
    return [(label, "text", text) for label, text in texts]
