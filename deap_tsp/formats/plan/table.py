"""A plan as the columns of a table, and that table as CSV or TSV."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import Any, Literal, NamedTuple

from deap_tsp.formats.day.headers.contacts import address_headers
from deap_tsp.formats.plan.clock_text import clock_text, date_text, number_text, stopwatch_text
from deap_tsp.formats.plan.goods import load_header, tasks_text
from deap_tsp.formats.plan.later.changes import changes_of
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.rows import PlanRow
from deap_tsp.formats.plan.safe_text import encodable, printable
from deap_tsp.problems.base import source_of

Kind = Literal["text", "number", "clock", "minute", "duration"]  # a minute is a clock time too
# Without it Excel reads the file in the system's code page.
BYTE_ORDER_MARK = "\ufeff"
PLAN_DATE = "plan_date"  # in words, which no spreadsheet turns into another form
_FORMULA = re.compile(r"\s*[=+\-@]")
_RESTATED = ("deliver", "collect", "fetch_at", "vehicle")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+([.,][0-9]+)?")


class Column(NamedTuple):
    header: str
    kind: Kind
    cells: list[Any]


def plan_columns(plan: Plan) -> list[Column]:
    """The schedule's columns, then the user's. The stops that are left out come last, without times.

    What a vehicle had done when the day was planned again comes before its route, without numbers.
    """
    timed = [row for route in plan.routes for row in (*route.past, *route.rows)]
    problem, rows = plan.problem, [*timed, *plan.absent]
    clock, duration = time_kind(plan, "clock"), time_kind(plan, "duration")
    kinds: dict[str, Kind] = {"order": "number", "name": "text", "arrival": clock, "wait": duration}
    if plan.has_setups:
        kinds["setup"] = duration
    kinds |= {"service": duration, "departure": clock, "late": duration}
    if problem.windows:
        kinds["window"] = "text"
    kinds["row"] = "number"
    columns = [Column(key, kind, [getattr(row, key) for row in rows]) for key, kind in kinds.items()]
    blanks = [math.nan] * len(plan.absent)
    for column in (columns[0], columns[-1]):
        column.cells[:] = [math.nan if number < 0 else number for number in column.cells]
    if plan.names_vehicles:
        columns.insert(0, Column("vehicle", "text", [row.vehicle for row in rows]))
    for kind in plan.load_kinds:
        loads = [row.on_board.get(kind, 0.0 if row.order >= 0 else math.nan) for row in timed]
        columns.append(Column(load_header("load", kind, plan.load_kinds), "number", loads + blanks))
    if plan.pairs:
        columns.append(Column("task", "text", [tasks_text(row.parcels) for row in rows]))
    for turn in range(max([bool(plan.rules.break_), *(len(row.pauses) for row in rows)])):
        for key in ("begin", "end"):
            times = [getattr(row.pauses[turn], key) if row.pauses[turn:] else math.nan for row in rows]
            columns.append(Column(break_header(turn, key), clock, times))
    if plan.rules.drop or plan.rules.reload is not None or any(row.status for row in rows):
        columns.append(Column("status", "text", [row.status for row in rows]))
    if plan.has_promises:
        columns.append(Column("promise_missed", duration, [row.missed for row in timed] + blanks))
    if any(row.goods_on for row in rows):
        columns.append(Column("goods_on", "text", [row.goods_on for row in rows]))
    if plan.earlier:
        changes = {each.stop: each.in_short for each in changes_of(plan)}
        texts = [changes.get(row.stop, "") if row.row >= 0 else "" for row in rows]
        columns.append(Column("change", "text", texts))
    axes = ("lat", "lon") if problem.geographic else ("x", "y", "z")
    for header, values in zip(axes, zip(*(row.point for row in rows), strict=True), strict=False):
        columns.append(Column(header, "number", list(values)))
    if plan.schedule.distance is not None:
        legs = [row.distance or 0.0 for row in timed]
        sums = [
            total
            for route in plan.routes
            for total in (
                *[math.nan] * len(route.past),
                *accumulate(row.distance or 0.0 for row in route.rows),
            )
        ]
        headers = ("distance_km", "total_km") if plan.is_in_metres else ("distance", "total_distance")
        for header, metres in zip(headers, (legs, sums), strict=True):
            columns.append(
                Column(header, "number", [*(distance_cell(plan, each) for each in metres), *blanks])
            )
    for header in map(encodable, problem.columns):
        free = free_header(header, (column.header for column in columns))
        columns.append(Column(free, "text", [row.columns[header] for row in rows]))
    return columns


def time_kind(plan: Plan, kind: Kind) -> Kind:
    """A time without a unit is a plain number."""
    return kind if plan.unit == "s" else "number"


def break_header(turn: int, key: str) -> str:
    """Such as ``break_end``, and ``break_2_end`` for the second break at one stop."""
    return f"break_{turn + 1}_{key}" if turn else f"break_{key}"


def distance_cell(plan: Plan, metres: float) -> float:
    return round(metres / 1000 if plan.is_in_metres else metres, 3)


def carried_labels(row: PlanRow) -> list[str]:
    """The user's headers, for showing beside a distance of ours."""
    if row.distance is None:
        return list(row.columns)
    labels = ["distance"]
    for header in row.columns:
        labels.append(free_header(header, labels))
    return labels[1:]


def further_headers(plan: Plan) -> list[str]:
    """The user's, without the address and what a driver's list says in its own words."""
    headers = list(map(encodable, plan.problem.columns))
    said = [header for header, field in source_of(plan.problem).fields if field.split()[0] in _RESTATED]
    return [header for header in headers if header not in (*said, *address_headers(headers))]


def free_header(header: str, taken: Iterable[str]) -> str:
    """`header`, or ``header (2)`` and so on if it is taken in any letter case."""
    used = {name.strip().casefold() for name in taken}
    header = printable(header)
    candidate, count = header, 1
    while candidate.strip().casefold() in used:
        count += 1
        candidate = f"{header} ({count})"
    return candidate


def as_delimited(plan: Plan, delimiter: str) -> str:
    columns = plan_columns(plan)
    if notes := plan.notes:
        # In a column, because lines above or below the table would be read as stops.
        header = free_header("plan_notes", (column.header for column in columns))
        columns.append(Column(header, "text", [" ".join(notes), *[""] * (len(columns[0].cells) - 1)]))
    if day := source_of(plan.problem).day:
        header = free_header(PLAN_DATE, (column.header for column in columns))
        columns.append(Column(header, "text", [date_text(day), *[""] * (len(columns[0].cells) - 1)]))
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerow(inert(column.header) for column in columns)
    writer.writerows(zip(*(map(_SPELLINGS[column.kind], column.cells) for column in columns), strict=True))
    return BYTE_ORDER_MARK + text.getvalue()


def inert(text: str) -> str:
    """`text`, behind an apostrophe if a spreadsheet would compute it, as it does even within quotes."""
    text = printable(text)
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


_SPELLINGS: dict[Kind, Callable[[Any], str]] = {
    "text": inert,
    "number": number_text,
    "clock": clock_text,
    "duration": stopwatch_text,
}
