"""The sheet of what has changed since an earlier plan: the dispatcher's list of calls."""

from typing import Any

from deap_tsp.formats.plan.later.changes import changes_of, phone_headers
from deap_tsp.formats.plan.later.news import news_of
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.table import Column, time_kind
from deap_tsp.formats.workbook.cells import put
from deap_tsp.formats.workbook.printing import HEADER_ROW, put_printed_table


def fill_changes(sheet: Any, plan: Plan) -> None:
    changes, clock = changes_of(plan), time_kind(plan, "minute")
    columns = [
        Column("Change", "text", [each.title for each in changes]),
        Column("Stop", "text", [each.name for each in changes]),
        Column("Was", clock, [each.planned_time for each in changes]),
        Column("Now", clock, [each.time for each in changes]),
        Column("By", "text", [each.shift_text for each in changes]),
    ]
    if plan.names_vehicles:
        columns.append(Column("Vehicle", "text", [each.vehicles_text for each in changes]))
    for header in phone_headers(plan):
        columns.append(Column(header, "text", [each.columns.get(header, "") for each in changes]))
    put_printed_table(sheet, "Changes", plan.date, columns)
    for line, sentence in enumerate(news_of(plan), HEADER_ROW + len(changes) + 2):
        put(sheet.cell(line, 1), "text", sentence)
