"""A log with a row for each trip."""

import math
from array import array
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.day.account import columns_taken
from deap_tsp.formats.day.cells.geography import parse_degrees, parse_position
from deap_tsp.formats.day.cells.looks import Looks
from deap_tsp.formats.day.cells.names import tidy
from deap_tsp.formats.day.cells.times import UnitNeeded, assumed_hours, parse_duration
from deap_tsp.formats.day.headers.known import parse_header
from deap_tsp.formats.day.logs.log import MOST_NAMES, MOST_TRIPS, Log
from deap_tsp.formats.day.logs.moments import LogCalendar, Moments, Times
from deap_tsp.formats.day.records import Settings
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.stops.places import is_longitude_first
from deap_tsp.limits import check_limit
from deap_tsp.messages import column_option, listed, shown
from deap_tsp.problems.travel.traffic import DAY

_AXES = {"lat": ("latitude", 90), "lon": ("longitude", 180)}
_NEEDED = {"depart": "when a trip began; head it 'left'", "arrive": "when it ended or how long it took"}


class _Numbers:
    """A column of them, with NaN for a cell that cannot be read."""

    def __init__(self, parse: Callable[[str], Any], width: int = 1, plain_up_to: float = 0) -> None:
        self.values, self.fault, self._width = array("d"), "", width
        self._parse, self._plain_up_to = lru_cache(2**16)(parse), plain_up_to

    def extend(self, cells: Sequence[str]) -> None:
        with suppress(ValueError):
            if self._plain_up_to and (abs(values := np.array(cells, float)) <= self._plain_up_to).all():
                return self.values.frombytes(values.tobytes())
        for cell in cells:
            try:
                value = self._parse(cell.strip())
            except UnitNeeded:
                raise
            except InputError as error:
                value, self.fault = (math.nan,) * self._width, self.fault or str(error)
            self.values.extend(value if isinstance(value, tuple) else [value])


class _Names:
    def __init__(self, known: dict[str, int]) -> None:
        self.numbers, self._known = array("i"), known

    def extend(self, cells: Sequence[str]) -> None:
        self.numbers.extend([self._known.setdefault(cell, len(self._known)) for cell in cells])
        check_limit(len(self._known), MOST_NAMES, "names of places")


def parse_log(table: Table, position: int, fields: dict[str, int], settings: Settings) -> Log:
    table.header_row, header = table.head[position]
    for field in (
        field for field in _NEEDED if field not in fields and ("travel" not in fields or field == "depart")
    ):
        advice = "; head it 'arrived' or 'minutes'" * (field == "arrive")
        raise InputError(
            f"row {table.header_row}: this is a log of trips, but no column says {_NEEDED[field]}{advice}, "
            f"or give {column_option(**{field: 'HEADER'})}"
        )
    units = {field: parse_header(header[column]).unit for field, column in fields.items()}
    units |= {each.field: parse_header(each.unit).unit for each in settings.choices if each.unit}
    units["travel"] = units.get("travel") or settings.unit
    names, rows = {"": 0}, array("i")
    columns = {
        field: _column(table, field, table.column(column, position - 1), units[field], names)
        for field, column in fields.items()
    }
    for numbers, cells in table.batches(position, pad=True):
        rows.extend(numbers)
        check_limit(len(rows), MOST_TRIPS, "trips")
        for field, column in fields.items():
            columns[field].extend(cells[column])
    if not rows:
        raise InputError("there are no trips below the header")
    calendar = LogCalendar(settings.start, (each for each in columns.values() if isinstance(each, Moments)))
    left, seconds = _times(calendar, columns, units)
    log = Log(
        left.local, seconds, *_ends(columns, len(rows)), list(map(tidy, names)), np.frombuffer(rows, "i")
    )
    log.is_dated = bool(2 * (left.days > 0).sum() > len(rows))
    if log.is_dated:
        log.departures[left.days == 0] = math.nan
    log.account, log.fault = _account(header, fields), _first_fault(log, columns, calendar)
    table.doubts += calendar.doubts()
    if "travel" in fields:
        durations = table.column(fields["travel"], position)
        table.doubts += [doubt for cell in durations if (doubt := assumed_hours(cell, units["travel"]))][:1]
    return log


def _column(table: Table, field: str, first: list[str], unit: str | None, names: dict[str, int]) -> Any:
    """What collects its cells. `first` are its header and its first cells."""
    if field in ("depart", "arrive", "date"):
        return Moments()
    if field == "travel":
        return _Numbers(lambda cell: parse_duration(cell, unit, mark=table.mark_for(cell)))
    if field[-3:] in _AXES:
        axis, most = _AXES[field[-3:]]
        return _Numbers(partial(parse_degrees, axis=axis), plain_up_to=most)
    if Looks(first[1:6]).positions:
        return _Numbers(partial(parse_position, longitude_first=is_longitude_first(first[0])), width=2)
    return _Names(names)


def _times(
    calendar: LogCalendar, columns: dict[str, Any], units: dict[str, str | None]
) -> tuple[Times, Floats]:
    """When each trip began, and how long it took."""
    left = calendar.times(columns["depart"], units["depart"])
    if "date" in columns and not (left.days > 0).any():
        left = left._replace(days=calendar.days(columns["date"]))
    if "arrive" not in columns:
        return left, np.frombuffer(columns["travel"].values)
    arrived = calendar.times(columns["arrive"], units["arrive"])
    seconds = (arrived.local - arrived.offsets) - (left.local - left.offsets)
    # An arrival without a date may be past midnight.
    by_the_clock = (arrived.clocks - left.clocks + DAY / 2) % DAY - DAY / 2
    return left, np.where((arrived.days > 0) & (left.days > 0), seconds, by_the_clock)


def _ends(columns: dict[str, Any], count: int) -> tuple[Floats, np.ndarray]:
    points, names = np.full((count, 2, 2), math.nan), np.zeros((count, 2), np.int32)
    for side, end in enumerate(("from", "to")):
        if isinstance(column := columns.get(end), _Names):
            names[:, side] = column.numbers
        elif column:
            points[:, side] = np.frombuffer(column.values).reshape(-1, 2)
        if all(f"{end}_{axis}" in columns for axis in _AXES):
            points[:, side] = np.column_stack([columns[f"{end}_{axis}"].values for axis in _AXES])
    return points, names


def _first_fault(log: Log, columns: dict[str, Any], calendar: LogCalendar) -> str:
    for trip in np.flatnonzero(log.is_incomplete)[:1]:
        causes = []
        for column in columns.values():
            if isinstance(column, Moments):
                causes.append(calendar.faults.get(list(column.hours)[column.numbers[trip]], ""))
            elif (
                isinstance(column, _Numbers)
                and np.isnan(np.reshape(column.values, (len(log), -1))[trip]).any()
            ):
                causes.append(column.fault)
        cause = next(filter(None, causes), "a place or a date is missing")
        return f"row {np.asarray(log.rows)[trip]}: {cause}"
    return ""


def _account(header: list[str], fields: dict[str, int]) -> str:
    used = {field: tidy(header[fields[field]]) for field in sorted(fields, key=fields.__getitem__)}
    others = (text for column, text in enumerate(header) if text.strip() and column not in fields.values())
    unused = listed(shown(text, 30) for text in others)
    return f". {columns_taken(used)}" + f". Not used: {unused}" * bool(unused)
