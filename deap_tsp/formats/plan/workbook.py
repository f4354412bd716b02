"""A plan as an Excel workbook."""

import io
import math
import re
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, write_bytes
from deap_tsp.formats.plan.clock_text import whole_seconds
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.safe_text import printable
from deap_tsp.formats.plan.table import Kind, distance_cell, plan_columns
from deap_tsp.messages import shown
from deap_tsp.problems.base import Problem, vehicles_of
from deap_tsp.problems.travel.traffic import DAY

# The brackets let hours pass 24, so that a later day shows and times can be subtracted.
_TIME_FORMATS = {"clock": "[hh]:mm:ss", "duration": "[h]:mm:ss"}
# Excel reads _x0041_ as A, unless the first underscore is itself written in that way.
# openpyxl's escape() leaves that out: it is only for control characters.
_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_NARROWEST, _WIDEST = 8, 50
_LONGEST_CELL = 32_767  # in units of UTF-16; openpyxl cuts the rest off in silence


def check_cells(problem: Problem) -> None:
    """Refuse the user's text if a cell cannot hold it."""
    vehicles = [str(vehicle.name) for vehicle in vehicles_of(problem)]
    for texts in (problem.names or (), vehicles, problem.notes, problem.columns, *problem.columns.values()):
        for text in texts:
            _cell_text(text)


def _cell_text(text: str) -> str:
    escaped = _ESCAPE.sub("_x005F_", printable(text))
    if len(escaped.encode("utf-16-le")) > 2 * _LONGEST_CELL:
        fault = f"{shown(text)} is too long for a workbook's cell, which holds {_LONGEST_CELL:,} characters"
        raise InputError(f"{fault}: shorten it, or write .csv or .json")
    return escaped


def write_workbook(path: FilePath, plan: Plan) -> None:
    from openpyxl import Workbook

    book = Workbook()
    book.active.title = "Schedule"
    _fill_schedule(book.active, plan)
    _fill_summary(book.create_sheet("Summary"), plan)
    content = io.BytesIO()
    with blaming(path):  # openpyxl goes through temporary files, which may find the disk full
        book.save(content)
    write_bytes(path, content.getvalue())


def _fill_schedule(sheet: Any, plan: Plan) -> None:
    from openpyxl.styles import Font

    for place, (header, kind, cells) in enumerate(plan_columns(plan), start=1):
        top = sheet.cell(1, place)
        _put(top, "text", header)
        top.font = Font(name=top.font.name, size=top.font.size, bold=True)
        for line, value in enumerate(cells, start=2):
            _put(sheet.cell(line, place), kind, value)
        longest = max(map(len, [header, *cells] if kind == "text" else [header]))
        sheet.column_dimensions[top.column_letter].width = min(max(longest, _NARROWEST), _WIDEST) + 3
    sheet.freeze_panes = "D2" if plan.names_vehicles else "C2"


def _fill_summary(sheet: Any, plan: Plan) -> None:
    amount: Kind = "duration" if plan.unit == "s" else "number"
    lines: list[tuple[str, Kind, Any]] = [("total", amount, plan.schedule.cost)]
    lines += [(key, amount, total) for key, total in plan.totals.items()]
    if plan.schedule.distance is not None:
        label = "distance_km" if plan.is_in_metres else "distance"
        lines.append((label, "number", distance_cell(plan, plan.schedule.distance)))
        sheet.column_dimensions["A"].width = 14
    lines += [("expense", "number", round(plan.schedule.expense, 6))] if plan.has_costs else []
    lines += [("break", amount, plan.rest)] if plan.rest else []
    lines += [("makespan", amount, plan.makespan)] if len(plan.routes) > 1 else []
    if plan.rules.drop:
        lines.append(("priority_left_out", "number", plan.schedule.priority_left_out))
        sheet.column_dimensions["A"].width = 18
    lines.append(("feasible", "text", "yes" if plan.schedule.feasible else "no"))
    lines += [("note", "text", note) for note in plan.notes]
    for line, (label, kind, value) in enumerate(lines, start=1):
        _put(sheet.cell(line, 1), "text", label)
        _put(sheet.cell(line, 2), kind, value)
    sheet.column_dimensions["B"].width = 14


def _put(cell: Any, kind: Kind, value: Any) -> None:
    if kind == "text":
        if value:
            cell.value = _cell_text(value)
            # openpyxl takes =1+1 for a formula and #N/A for an error; the prefix outlasts an edit.
            cell.data_type, cell.quotePrefix = "s", True
    elif math.isfinite(value):
        if kind == "number":
            cell.value = value
        else:
            cell.value, cell.number_format = whole_seconds(value) / DAY, _TIME_FORMATS[kind]
