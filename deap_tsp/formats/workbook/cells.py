"""Cells that hold what they are given: text stays text, and times and amounts are numbers."""

import math
import re
from collections.abc import Sequence
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.plan.clock_text import to_the_minute, whole_seconds
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.safe_text import printable
from deap_tsp.formats.plan.table import Column, Kind
from deap_tsp.messages import shown
from deap_tsp.problems.base import Problem, source_of, vehicles_of
from deap_tsp.problems.travel.traffic import DAY

# The brackets let hours pass 24, so that a later day shows and times can be subtracted. A driver
# reads the time of day.
_TIME_FORMATS = {"clock": "[hh]:mm:ss", "duration": "[h]:mm:ss", "minute": "hh:mm"}
# Excel reads _x0041_ as A, unless the first underscore is itself written in that way.
# openpyxl's escape() leaves that out: it is only for control characters.
_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_NARROWEST, _WIDEST = 8, 60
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


def with_amounts(plan: Plan, header: str, cells: Sequence[str]) -> list[str | float]:
    """The cells of one of the user's columns, as numbers where those are amounts."""
    numbers = (source_of(plan.problem).amounts or {}).get(header, {})
    return [numbers.get(cell, cell) for cell in cells]


def put(cell: Any, kind: Kind, value: str | float) -> None:
    if isinstance(value, str):
        if value:
            cell.value = _cell_text(value)
            # openpyxl takes =1+1 for a formula and #N/A for an error; the prefix outlasts an edit.
            cell.data_type, cell.quotePrefix = "s", True
    elif math.isfinite(value):
        if kind in _TIME_FORMATS:
            seconds = to_the_minute(value, "s") if kind == "minute" else whole_seconds(value)
            cell.value, cell.number_format = seconds / DAY, _TIME_FORMATS[kind]
        else:
            cell.value = value


def put_title(cell: Any, text: str, size: float | None = None) -> None:
    from openpyxl.styles import Font

    put(cell, "text", text)
    cell.font = Font(name=cell.font.name, size=size or cell.font.size, bold=True)


def put_table(sheet: Any, columns: Sequence[Column], top: int = 1) -> None:
    from openpyxl.styles import Alignment

    for place, (header, kind, cells) in enumerate(columns, start=1):
        put_title(first := sheet.cell(top, place), header)
        first.alignment = Alignment(horizontal="left" if kind == "text" else "right")
        for line, value in enumerate(cells, start=top + 1):
            put(sheet.cell(line, place), kind, value)
        longest = longest_line([header, *cells])
        sheet.column_dimensions[first.column_letter].width = min(max(longest, _NARROWEST), _WIDEST) + 3


def longest_line(cells: Sequence[Any]) -> int:
    return max((len(line) for cell in cells if isinstance(cell, str) for line in cell.split("\n")), default=0)
