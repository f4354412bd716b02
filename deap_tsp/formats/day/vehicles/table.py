"""The rows of a table of vehicles, in its own words."""

import math
from functools import partial
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.names import checked
from deap_tsp.formats.day.cells.numerals import NO_VALUE, is_number, parse_number
from deap_tsp.formats.day.cells.times import parse_duration
from deap_tsp.formats.day.headers.kinds import kind_after, same_kind
from deap_tsp.formats.day.headers.known import STOPS, VEHICLES, count_roles, find_header
from deap_tsp.formats.day.headers.two_rows import join_header
from deap_tsp.formats.day.records import VehicleList
from deap_tsp.formats.day.rules import kind_and_amount, parse_capacity
from deap_tsp.formats.day.sources.source import Content
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.stops.other_rows import is_total_label, remove_notes, remove_totals
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.formats.day.vehicles.columns import assign_columns
from deap_tsp.formats.day.vehicles.values import EMPTY, NUMBERS, is_none, parse_amount_of
from deap_tsp.limits import MAX_VEHICLES
from deap_tsp.messages import shown
from deap_tsp.problems.rules.goods import UNNAMED
from deap_tsp.problems.rules.vehicles import Vehicle


def _find_header(table: Table) -> tuple[int | None, list[str]]:
    """Its position, and its cells without the kinds of load that follow a word for capacity."""
    head = [
        (number, [cell if kind_after(cell, VEHICLES["capacity"]) is None else "capacity" for cell in cells])
        for number, cells in table.head
    ]
    position = find_header(Table(iter(head)), VEHICLES, set())
    return position, [] if position is None else head[position][1]


def is_vehicles(table: Table) -> bool:
    """Whether its header says more of vehicles than of stops."""
    _, header = _find_header(table)
    return count_roles(header, VEHICLES) > count_roles(header, {**STOPS, "skills": VEHICLES["skills"]})


def parse_vehicles(table: Content, label: str) -> VehicleList:
    position = _find_header(table)[0] if isinstance(table, Table) else None
    if position is None or not isinstance(table, Table):
        raise InputError("expected a table of vehicles, with headers such as 'name', 'shift' and 'capacity'")
    table.leaving_out = "to leave a vehicle out, delete its row"
    sheet = Sheet(table, position := join_header(table, position), "vehicles", MAX_VEHICLES)
    assign_columns(sheet)
    _remove_other_rows(sheet)
    table.doubts += sheet.doubts
    cells = {field: _values(sheet, field) for field in VEHICLES if field not in ("capacity", "break")}
    ends = zip(cells.pop("shift start"), cells.pop("shift end"), strict=True)
    cells |= {"capacity": _capacities(sheet, label), "break_": _breaks(sheet)}
    if "shift" not in sheet.fields:
        cells["shift"] = list(ends)
    vehicles = [Vehicle(**dict(zip(cells, row, strict=True))) for row in zip(*cells.values(), strict=True)]
    return VehicleList(
        label,
        {f"row {number}": vehicle for number, vehicle in zip(sheet.numbers, vehicles, strict=True)},
        fields={
            field: sheet.title(column)
            for field, column in sorted(sheet.fields.items(), key=lambda each: each[1])
        },
        remarks=sheet.remarks(),
    )


def _remove_other_rows(sheet: Sheet) -> None:
    """Since every cell may be empty, any row that is left would be a vehicle."""
    remove_totals(sheet)
    for index, cells in reversed(list(enumerate(sheet.rows))):
        if not (filled := [cell for cell in cells if cell not in NO_VALUE]):
            sheet.remove(index, "empty")
        elif is_total_label(filled[0]):
            sheet.remove(index, "a total")
    remove_notes(sheet, needs_more_than_names=True)


def _values(sheet: Sheet, field: str) -> list[Any]:
    """None for an empty cell. A number is read here, where its decimal mark and its unit are known."""
    column = sheet.fields.get(field)

    def parse(cell: str) -> object:
        if cell.casefold() in EMPTY:
            return 1 if field == "count" else None
        if field == "name":
            return checked(cell)
        mark = sheet.table.mark_for(cell)
        if field == "count":
            if not (is_number(cell) and (count := parse_number(cell, mark)).is_integer() and count >= 0):
                raise InputError(f"{shown(cell)} is not a count; give a whole number")
            return int(count)
        if field == "reload" and cell[0].isdigit() and column is not None and sheet.parsed(column).unit:
            return parse_duration(cell, sheet.parsed(column).unit, mark=mark)
        if column is not None and field in NUMBERS:
            return parse_amount_of(field, cell, sheet.parsed(column), mark)
        return cell

    return sheet.read(parse, column)


def _breaks(sheet: Sheet) -> list[str | None]:
    """From one column or several, in one text."""
    columns = [_values(sheet, field) for field in sheet.fields if field.startswith("break")]
    rows = (list(filter(None, cells)) for _, *cells in zip(sheet.rows, *columns, strict=True))
    return [";".join([cell for cell in cells if not is_none(cell)] or cells[:1]) or None for cells in rows]


def _capacities(sheet: Sheet, label: str) -> list[Any]:
    def parse(kind: str, cell: str) -> dict[str, Any]:
        if cell.casefold() in EMPTY or is_none(cell):
            return {kind: math.inf} if is_none(cell) else {}
        unit, amount = kind_and_amount(cell)
        if kind and unit and same_kind(unit, [kind]) is None:
            raise InputError(f"{shown(cell)} is not in {shown(kind)}, as the header says")
        limits = parse_capacity(amount if kind else cell, label, sheet.table.mark_for(amount))
        return limits if isinstance(limits, dict) else {kind: limits}

    rows: list[dict[str, Any]] = [{} for _ in sheet.rows]
    for field, column in sheet.fields.items():
        if field.startswith("capacity"):
            read = sheet.read(partial(parse, field.partition(" ")[2]), column)
            for row, limits in zip(rows, read, strict=True):
                row |= limits
    return [row.get(UNNAMED, row or None) for row in rows]
