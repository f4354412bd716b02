"""Factors on travel times by time of day."""

import math
import re
from contextlib import suppress
from itertools import islice

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.calendar import Calendar, Clocks, Moment, give_the_date
from deap_tsp.formats.day.cells.looks import Looks, is_datum, is_range
from deap_tsp.formats.day.cells.numerals import is_number
from deap_tsp.formats.day.cells.times import clock_notation, format_clock, parse_clock
from deap_tsp.formats.day.cells.windows import WindowCells
from deap_tsp.formats.day.cells.words import plain
from deap_tsp.formats.day.headers.chosen import TRAFFIC_FIELDS, chosen_header
from deap_tsp.formats.day.headers.known import TRAFFIC, find_columns, find_header, parse_header
from deap_tsp.formats.day.headers.two_rows import join_header
from deap_tsp.formats.day.headers.words import has_word, kinds_of_words
from deap_tsp.formats.day.records import Settings, Travel
from deap_tsp.formats.day.sources.table import Row, Table, trimmed
from deap_tsp.formats.day.stops.days import parse_days
from deap_tsp.formats.day.travel.factors import Scale, is_level, parse_amount
from deap_tsp.limits import MAX_BANDS, check_limit
from deap_tsp.messages import column_option, listed, shown, warn, within
from deap_tsp.problems.travel.traffic import DAY

_NEEDED = {"time", "factor"}
_MOST_ROWS = 20_000
_EXPECTED = "the columns 'time' and 'factor' or 'congestion'"


def is_factors(table: Table, settings: Settings) -> bool:
    choices = [choice for choice in settings.choices if choice.field in TRAFFIC_FIELDS]
    return chosen_header(table, choices) is not None or find_header(table, TRAFFIC, _NEEDED) is not None


def apply_factors(trips: Travel, table: Table, settings: Settings, label: str) -> None:
    """Give a single matrix the table's factors. They are never multiplied out."""
    settings.rename_chosen(table, TRAFFIC_FIELDS)
    factors, unused = _parse(table, settings.start, label)
    trips.factors, trips.begins = list(factors.values()), list(factors)
    extent = f"{min(factors.values()):g} to {max(factors.values()):g} times as long"
    trips.accounts += (f"{label}: {len(factors)} bands, with trips {extent}{unused}",)


def _rename_by_words(table: Table) -> None:
    """Give headers such as "Hora inicio" and "Extra drive time" their usual names, where the cells fit."""
    first = next((index for index, (_, cells) in enumerate(table.head) if any(map(is_datum, cells))), 0)
    header = table.head[max(first - 1, 0)][1]
    found: dict[str, list[int]] = {}
    for column, text in enumerate(header if first else ()):
        looks, kinds = Looks(table.column(column, first - 1)), kinds_of_words(text)
        if has_word(text, [*TRAFFIC["factor"], "extra"]) and re.search("[0-9]", "".join(looks.sample)):
            found.setdefault("factor", []).append(column)
        elif kinds is not None and looks.times:
            found.setdefault("until" if kinds & {"opens", "closes"} == {"closes"} else "time", []).append(
                column
            )
    known = find_columns(header, TRAFFIC)
    for role, (column, *others) in found.items():
        if not others and known.get(role) != column:
            usual = "congestion" if role == "factor" and is_level(header[column]) else role
            header[column] = usual + " %" * ("%" in header[column])


def _header(table: Table) -> tuple[int, list[str]]:
    if find_header(table, TRAFFIC, _NEEDED) is None:
        _rename_by_words(table)
    if (position := find_header(table, TRAFFIC, _NEEDED)) is not None:
        position = join_header(table, position)
        table.header_row = table.head[position][0]
        return position, trimmed(table.head[position][1])
    number, cells = table.head[0]
    if len(table.head) > 1 and len(trimmed(cells)) == 2 and not any(map(is_datum, cells)):
        if all(re.fullmatch("[-+].*%|0 ?%", "".join(row[1:]).strip()) for _, row in table.head[1:]):
            return 0, ["time", "factor"]  # whatever the header says, such cells are plain
    if len(cells := trimmed(cells)) != 2 or not is_number(cells[1].strip("xX×% ")):
        advice = (
            f"for other headers, give {column_option(time='HEADER', factor='HEADER')}, "
            "or congestion for factor. A log of trips needs 'from', 'to', 'left', and 'arrived' or 'minutes'"
        )
        raise InputError(f"row {number}: traffic needs {_EXPECTED}; {advice}")
    return -1, ["time", "factor"]


def _parse(table: Table, start: Moment | None, label: str) -> tuple[dict[float, float], str]:
    """The factor from each time of day on, in the order of the clock; and a word on unused columns."""
    position, header = _header(table)
    with within(f"row {table.header_row}"):
        if not _NEEDED <= (columns := find_columns(header, TRAFFIC)).keys():
            raise InputError(f"traffic needs {_EXPECTED}")
    rows, amounts = list(islice(table.below(position), _MOST_ROWS + 1)), {}
    check_limit(len(rows), _MOST_ROWS, "rows of traffic")
    if not rows:
        raise InputError("there are no rows below the header")
    for index, (number, cells) in enumerate(rows):
        with within(f"row {number}"):
            rows[index] = number, table.fitted(cells, len(header))
            amounts[number] = parse_amount(rows[index][1][columns["factor"]], header[columns["factor"]])
    scale = Scale(list(amounts.values()), header[columns["factor"]])
    if "day" in columns:
        rows = _todays(rows, columns["day"], start)
    times = [cells[columns[role]] for _, cells in rows for role in ("time", "until") if role in columns]
    clocks = Clocks(start, times, clock_notation(times, parse_header(header[columns["time"]]).unit))
    factors: dict[float, float] = {}
    numbers: dict[float, int] = {}
    ends: dict[float, float] = {}
    for number, cells in rows:
        with within(f"row {number}"):
            begin, end = _band(cells[columns["time"]], clocks)
            factor = scale.factor(amounts[number])
            if factors.setdefault(begin, factor) != factor:
                raise InputError(f"{format_clock(begin)} has another factor in row {numbers[begin]}")
            numbers.setdefault(begin, number)
            if (end := clocks.read(cells[columns["until"]]) if "until" in columns else end) is not None:
                ends[begin] = end
        check_limit(len(factors), MAX_BANDS, "time bands")
    begins, gaps = sorted(factors), []
    for begin, following in zip(begins, begins[1:] + begins[:1], strict=True):
        # An end of 08:59 before a band from 09:00 leaves no gap.
        if (following - ends.get(begin, following)) % DAY > 60:
            gap = f"ends at {format_clock(ends[begin])}, but the next begins at {format_clock(following)}"
            if not 0 < (ends[begin] - begin) % DAY <= ((following - begin) % DAY or DAY):
                raise InputError(
                    f"row {numbers[begin]}: the band {gap}; give one factor for every time of day"
                )
            factors[ends[begin]] = 1.0
            gaps.append(f"{format_clock(ends[begin])} to {format_clock(following)}")
    uncovered = f"no row covers {listed(gaps)}, so trips then take their usual time" if gaps else ""
    for doubt in filter(None, [scale.doubt, uncovered, *clocks.doubts()]):
        warn(f"{label}: {doubt}")
    unused = [
        shown(text, 30)
        for column, text in enumerate(header)
        if text.strip() and column not in columns.values()
    ]
    return dict(sorted(factors.items())), f"; not used: {listed(unused)}" if unused else ""


def _band(cell: str, clocks: Clocks) -> tuple[float, float | None]:
    """When it begins, and when it ends if the cell says that too."""
    if is_range(plain(cell[:200])) and len(ends := re.split(r" ?[-–—] ?| to ", cell)) == 2:
        # A band may be any length, and past midnight. Only a window's ends lean on each other for AM or PM.
        with suppress(InputError, IndexError):
            window = WindowCells(Calendar(None), of_bands=True).ranges(cell, None)[0]
            if math.isfinite(window.latest - window.earliest):
                return window.earliest % DAY, window.latest % DAY
        return parse_clock(ends[0]) % DAY, parse_clock(ends[1]) % DAY
    return clocks.read(cell), None


def _todays(rows: list[Row], column: int, start: Moment | None) -> list[Row]:
    """Of a table for several days, the rows of the start's."""
    cells = {cells[column] for _, cells in rows}
    if len(cells) == 1 and not (start and start.day):
        return rows
    calendar = Calendar(start, cells)
    try:
        days = {cell: parse_days(cell, calendar) for cell in cells}
    except InputError:
        return rows  # as for "night" and "day"; two factors for one time are still refused
    if not (today := calendar.today):
        raise InputError(f"the traffic is for several days; {give_the_date()}")
    if not (todays := [row for row in rows if (own := days[row[1][column]]) is None or own.include(today)]):
        raise InputError(f"no row is for {today}, but only for {listed(map(shown, sorted(cells)))}")
    return todays
