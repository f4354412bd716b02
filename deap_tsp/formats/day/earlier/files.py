"""An earlier plan's lines, from any format that we write."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming
from deap_tsp.formats.day.earlier.lines import Line, line_of
from deap_tsp.formats.day.orders.reader import entries_in, read_order
from deap_tsp.formats.day.orders.stop_finder import MOST_ENTRIES, StopFinder
from deap_tsp.formats.day.orders.tables import from_table, is_no_visit, plan_header
from deap_tsp.formats.day.sources.points import features_in, is_json_points
from deap_tsp.formats.day.sources.source import load_raw, parse_text
from deap_tsp.formats.day.sources.table import Table, cell_at
from deap_tsp.formats.day.stops.layout import is_stops
from deap_tsp.formats.plan.fleet import plan_of
from deap_tsp.formats.plan.rows import LEFT_OUT
from deap_tsp.formats.plan.table import PLAN_DATE, break_header
from deap_tsp.formats.workbook.titles import SUMMARY
from deap_tsp.limits import check_limit
from deap_tsp.messages import option, within
from deap_tsp.problems.base import Problem
from deap_tsp.problems.later.records import PlannedVisit

WITH_TIMES = "a plan written as .xlsx, .csv, .tsv, .json or .geojson"
_NO_PLAN = "expected a plan, with its visits under 'stops'"


class PlanFile(NamedTuple):
    lines: list[Line]  # each vehicle's in driving order
    date: str = ""  # as it is written
    is_rounded: bool = False  # to the second
    lacks: str = ""  # why it has no times, and what has them


def read_plan_file(path: FilePath, problem: Problem, encoding: str | None) -> PlanFile:
    with blaming(path):
        content = load_raw(path, encoding, is_stops)
        if isinstance(content, str) and content.lstrip()[:15].lower() == "<!doctype html>":
            raise InputError(f"a page cannot be read back; give {WITH_TIMES}")
        if (found := _with_times(content, problem, str(path))) is not None:
            return found
        entries, by_name = entries_in(content, finder := StopFinder(problem), str(path))
    lacks = f"this file has no times; give {WITH_TIMES}"
    if by_name:
        is_named = len({entry.vehicle for entry in entries}) > 1 or finder.has_vehicles
        lines = [Line(PlannedVisit(each.text), each.vehicle if is_named else None) for each in entries]
        return PlanFile(lines, lacks=lacks)
    try:
        plan = plan_of(problem, read_order(path, problem, encoding=encoding))
    except InputError as error:
        raise InputError(
            f"{error}. It knows stops only by their rows; {WITH_TIMES} has their names"
        ) from None
    lines = [Line(PlannedVisit(row.name), row.vehicle or None, row=str(row.row)) for row in plan.rows]
    return PlanFile(
        [*lines, *(Line(PlannedVisit(row.name), is_left_out=True) for row in plan.absent)], lacks=lacks
    )


def _with_times(content: Any, problem: Problem, label: str) -> PlanFile | None:
    if isinstance(content, str) and (content.lstrip()[:1] == "{" or "departure" in content[:10_000].lower()):
        content = content if content.lstrip()[:1] == "<" else parse_text(content)
    if isinstance(content, Table):
        if (position := plan_header(content)) is None:
            position = _retyped_header(content)
        return None if position is None else _from_table(content, position, problem, label)
    if not isinstance(content, dict):
        return None
    if is_json_points(content):
        return _from_features(features_in(content))
    is_record = "stops" in content or {"makespan", "routes"} <= content.keys()
    return from_record(content) if is_record else None


def _retyped_header(table: Table) -> int | None:
    """The position of a plan's header whose capitals or spaces were changed, which is then set right."""
    typed, table.head = (
        table.head,
        [(row, [cell.strip().lower() for cell in cells]) for row, cells in table.head],
    )
    if (position := plan_header(table)) is not None:
        typed[position] = table.head[position]
    table.head = typed
    return position


def _from_table(table: Table, position: int, problem: Problem, label: str) -> PlanFile:
    finder = StopFinder(problem)
    lines, date = _lines_by_row(table, position, problem, finder)
    entries = from_table(table, finder, label, with_past=True)[0]
    header, driven = table.head[position][1], []
    has_vehicles = header[0] == "vehicle" or header.count("vehicle") > ("vehicle" in problem.columns)
    has_vehicles |= "vehicle (2)" in header
    for entry in entries:
        line = lines.get(entry.place, Line(PlannedVisit(entry.text)))
        driven.append(replace(line, vehicle=entry.vehicle if has_vehicles else None, is_left_out=False))
    past = [line for line in lines.values() if line.visit.is_past]
    past.sort(key=lambda line: line.visit.departure)
    listed = {entry.place for entry in entries}
    absent = [line for place, line in lines.items() if line.is_left_out and place not in listed]
    found = PlanFile([*past, *driven, *absent], _summarys_date(table) or date, bool(problem.unit))
    if not _is_rearranged(driven):
        return found
    cure = f"time it again with evaluate {option('order')}, and give the plan that this writes"
    return found._replace(
        lines=[replace(line, visit=replace(line.visit, begin=math.nan)) for line in found.lines],
        lacks=f"its routes were changed by hand, so its times no longer hold; {cure}",
    )


def _lines_by_row(
    table: Table, position: int, problem: Problem, finder: StopFinder
) -> tuple[dict[str, Line], str]:
    """The lines by their places, such as ``row 2``; and the date, if a column has it."""
    header, lines, date = table.head[position][1], {}, ""
    # A column of the user's follows ours, under another header if one of ours has its own.
    theirs = {name: f"{name} (2)" if f"{name} (2)" in header else name for name in problem.columns}
    first_of_theirs = header.index("row") + 1 if "row" in header else len(header)
    own = [name for at, name in enumerate(header) if at < first_of_theirs or name not in theirs.values()]
    for number, cells in table.keep(position, MOST_ENTRIES):
        if is_no_visit(cells, header, finder):
            continue
        record = dict(zip(header[::-1], table.fitted(cells, len(header), pad=True)[::-1], strict=True))
        fields = {name: record[name] for name in own}
        columns = {name: record[title] for name, title in theirs.items() if title in record}
        with within(place := f"row {number}"):
            lines[place] = line_of(fields, columns, has_clock=bool(problem.unit), mark=table.mark_for)
        date = date or record.get(PLAN_DATE, "")
    return lines, date


def _summarys_date(table: Table) -> str:
    summary = table.plan_sheets().get(SUMMARY) if table.plan_sheets else None
    rows = (cells for _, cells in summary.below(-1)) if summary else ()
    return next((cell_at(cells, 1) for cells in rows if len(cells) == 2 and cells[0] == "date"), "")


def _is_rearranged(lines: list[Line]) -> bool:
    if any(line.order is None or line.order % 1 or math.isnan(line.visit.departure) for line in lines):
        return True
    return any(
        (line.order or 0) <= (before.order or 0) or line.visit.arrival < before.visit.departure - 1
        for before, line in pairwise(lines)
        if line.vehicle == before.vehicle
    )


def from_record(record: dict[str, Any]) -> PlanFile:
    """Release 0.1.0 has no routes, and no breaks."""
    lines = [line for route in _records(record.get("routes", [record])) for line in _route_lines(route)]
    for each in _records(record.get("left_out", [])):
        fields = {key: each.get(key) for key in ("name", "row", "goods_on")}
        lines.append(_line(fields | {"status": LEFT_OUT}, each))
    return _checked(lines, record.get("date"))


def _records(value: Any) -> list[dict[str, Any]]:
    if not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
        raise InputError(_NO_PLAN)
    check_limit(len(value), MOST_ENTRIES, "stops")
    return value


def _route_lines(route: dict[str, Any]) -> Iterator[Line]:
    breaks = _records(route.get("breaks", []))
    check_limit(len(breaks), 100, "breaks")
    for visit in (*_records(route.get("done", [])), *_records(route.get("stops"))):
        own = [rest for rest in breaks if rest.get("order") == visit.get("order")]
        flat = dict(visit)
        for turn, rest in enumerate(_records(visit.get("breaks", own))):
            flat |= {break_header(turn, key): rest.get(key) for key in ("begin", "end", "on_arrival")}
        if isinstance(loads := flat.pop("loads", None), dict):
            flat.pop("load", None)
            flat |= {f"load_{kind}": amount for kind, amount in loads.items()}
        yield _line(flat, visit)


def _line(fields: dict[str, Any], record: dict[str, Any]) -> Line:
    columns = record["columns"] if isinstance(record.get("columns"), dict) else record
    texts = {header: cell for header, cell in columns.items() if isinstance(cell, str)}
    return line_of(fields, texts, has_clock=False, mark=lambda cell: ".")


def _from_features(features: list[Any]) -> PlanFile:
    records = _records([each.get("properties") or {} for each in _records(features)])
    words = ("name", "vehicle", "status", "goods_on")
    lines = []
    for each in (each for each in records if "row" in each and "order" in each):
        # Our figures are numbers, and all that the user wrote is text.
        own = {key: value for key, value in each.items() if key in words or not isinstance(value, str)}
        lines.append(_line(own if "vehicle" == next(iter(each)) else own | {"vehicle": None}, each))
    lines = [replace(line, vehicle=line.vehicle or None) for line in lines]
    lines.sort(key=lambda line: -1 if line.order is None else line.order)
    return _checked(
        lines, next((each["date"] for each in records if "date" in each and "row" not in each), None)
    )


def _checked(lines: list[Line], date: Any) -> PlanFile:
    check_limit(len(lines), MOST_ENTRIES, "stops")
    if not lines:
        raise InputError(_NO_PLAN)
    is_timed = all(line.is_left_out or line.visit.arrival <= line.visit.departure for line in lines)
    return PlanFile(
        lines,
        date if isinstance(date, str) else "",
        lacks="" if is_timed else "some of its visits have no times",
    )
