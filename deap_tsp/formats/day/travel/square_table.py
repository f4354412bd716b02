"""A matrix with names along its top and side, or with none."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, filterfalse, islice

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.lengths import MAX_METRES, header_unit, parse_length
from deap_tsp.formats.day.cells.names import Names, checked, loose
from deap_tsp.formats.day.cells.numerals import is_number
from deap_tsp.formats.day.cells.times import UNITS, parse_duration
from deap_tsp.formats.day.headers.known import is_known, parse_header
from deap_tsp.formats.day.records import Travel
from deap_tsp.formats.day.sources.table import Table, trimmed
from deap_tsp.formats.day.stops.other_rows import is_total_label
from deap_tsp.formats.day.travel.triangles import mirror_triangle
from deap_tsp.formats.day.travel.values.trip_lengths import TripLengths
from deap_tsp.formats.day.travel.values.trip_times import Read, Remembered, TripTimes, is_no_road
from deap_tsp.limits import MAX_DAY_STOPS, check_limit
from deap_tsp.messages import listed, option, shown, within
from deap_tsp.roads.length_units import METRES

_Layout = tuple[int, list[str], int]  # the header's position in the head, the header, the column of names
_Fit = Callable[[list[str], int, int], list[str]]  # a row's cells at a width, given its number

_DISTANCE = re.compile(r"\b(km|kilomet\w+|met(er|re)s?|miles?|mi|dist|distances?)\b")
_UNIT_IN_TITLE = re.compile(r"(?:[(\[]|\b(?:in|en|em|i) )([a-z]{3,})\b")
_ONCE = "a square table has one row and one column for each place, so delete the repeats or rename them"
_ONE_OF_NAMES = "a square table has one {0} of names and then a {0} for each place, so delete this one"
_MOST_SIDES_TRIED, _MOST_NOTES = 3, 20
_DIAGONAL_MARKS = {"-", "–", "—", "x", "\\", "/", "na", "n/a"}


def is_square(table: Table) -> bool:
    return _is_unnamed(table) or _find_layout(table) is not None


def is_square_distances(table: Table) -> bool:
    corner = _corner(_named_layout(table))
    return _names_distances(corner) or bool(header_unit(parse_header(corner).words))


def parse_square(table: Table, unit: str | None) -> Travel:
    corner = _corner(layout := _named_layout(table))
    distances = _names_distances(corner)
    unit = None if distances else parse_header(corner).unit or unit or _unit_in_title(table, layout)
    cells_read = TripTimes(table, unit)
    travel = _parse(table, layout, cells_read.read)
    travel.doubts += cells_read.doubts(is_triangle=bool(travel.doubts))
    travel.accounts = (travel.accounts[0] + f", in {unit}" * bool(unit),)
    travel.no_unit = cells_read.no_unit()
    if distances:
        scale = METRES.get(_length_unit(corner))
        if scale and travel.no_unit:  # bare numbers, which were read as they stand
            metres = np.round(travel.times * scale, 6)
            travel.metres = np.where(metres <= MAX_METRES, metres, np.inf)
        fault = f"the table holds distances ({shown(corner)}), but this day needs travel times"
        travel.no_unit = (
            f"{fault}; give it as {option('distances')}, with {option('travel')} or {option('speed')}"
        )
    return travel


def parse_square_distances(table: Table) -> Travel:
    corner = _corner(layout := _named_layout(table))
    unit = _length_unit(corner)
    if not unit and parse_header(corner).unit:
        raise InputError(f"the table holds travel times ({shown(corner)}), not distances")
    travel = _parse(table, layout, TripLengths(table, unit).read)
    return replace(travel, holds="distances", accounts=(f"distances in {travel.accounts[0]}",))


def _named_layout(table: Table) -> _Layout | None:
    return None if _is_unnamed(table) else _find_layout(table)


def _unit_in_title(table: Table, layout: _Layout | None) -> str | None:
    """As in "Driving times (minutes)" above the table."""
    titles = " ".join(cell for _, cells in table.head[: layout[0] if layout else 0] for cell in cells)
    units = {UNITS[word] for word in _UNIT_IN_TITLE.findall(titles[:1000].lower()) if word in UNITS}
    return min(units) if len(units) == 1 else None


def _corner(layout: _Layout | None) -> str:
    return "" if layout is None else layout[1][layout[2]]


def _names_distances(corner: str) -> bool:
    return bool(_DISTANCE.search(corner.lower().replace("_", " ")))


def _length_unit(corner: str) -> str:
    """A corner may say more than a column's header does, as in ``from/to (km)``."""
    named = (word for word in re.findall("[a-z]+", corner.lower()) if word in METRES)
    return header_unit(parse_header(corner).words) or next(named, "")


def _parse(table: Table, layout: _Layout | None, read: Read) -> Travel:
    short: list[InputError] = []
    known = Remembered(read)

    def fitted(cells: list[str], width: int, number: int) -> list[str]:
        # Only in a triangle may a row end early.
        try:
            return table.fitted(cells, width)
        except InputError as error:
            short.append(InputError(f"row {number}: {error}"))
            return table.fitted(cells, width, pad=True)

    travel = (
        _parse_unnamed(table, known, fitted) if layout is None else _parse_named(table, layout, known, fitted)
    )
    if not mirror_triangle(travel) and short:
        raise short[0]
    return travel


def _parse_named(table: Table, layout: _Layout, read: Remembered, fitted: _Fit) -> Travel:
    position, header, side = layout
    table.header_row = table.head[position][0]
    columns = _time_columns(table, position, header, side)
    with within(f"row {table.head[position][0]}"):
        _check_columns(table, position, header, side, columns)
        names = _column_names([header[column] for column in columns])
    rows: dict[int, np.ndarray] = {}
    numbers: dict[int, int] = {}
    for number, cells in table.below(position):
        if len(rows) == len(names) and len(note := [cell for cell in cells if cell.strip()]) == 1:
            table.doubts.append(f"row {number} is read as a note: {shown(note[0])}")
            check_limit(len(table.doubts), _MOST_NOTES, "notes below the table")
            continue
        with within(f"row {number}"):
            cells = fitted(cells, len(header), number)
            name, values = cells[side], [cells[column] for column in columns]
            if not name.strip():
                raise InputError(f"the row has no name; {_ONE_OF_NAMES.format('row')} or name it")
            if (origin := names.find(checked(name))) is None:
                if is_total_label(name):
                    continue
                advice = names.suggestion(name) or "; spell it as along the top, or delete the row"
                raise InputError(f"{shown(name)} has a row but no column{advice}")
            if origin in rows:
                raise InputError(f"{shown(name)} already has row {numbers[origin]}; {_ONCE}")
            rows[origin], numbers[origin] = _parse_row(values, origin, number, read, names), number
    # A pivot table ends with totals, but a place of that name is 0 from itself.
    last = len(names) - 1
    if last > 0 and is_total_label(names.names[last]) and (last not in rows or 0 < rows[last][last] < np.inf):
        names, columns = Names(names.names[:last]), columns[:last]
        rows.pop(last, None)
    for origin, name in enumerate(names.names):
        if origin not in rows:
            fault = f"{shown(name)} has a column but no row; delete the column, or add its row"
            raise InputError(f"row {table.head[position][0]}: {fault}")
    # Stops are numbered by row, as in a table of stops.
    order = list(rows)
    times = np.array(list(rows.values()))[:, order, None]
    places = Names(names.names[origin] for origin in order)
    used = {side, *columns}
    unused = [shown(text, 30) for each, text in enumerate(header) if text.strip() and each not in used]
    account = f"a square table of {len(places):,} places" + (
        f" (not used: {listed(unused)})" if unused else ""
    )
    return Travel(times, names=places, row_numbers=[numbers[each] for each in order], accounts=(account,))


def _time_columns(table: Table, position: int, header: list[str], side: int) -> list[int]:
    """All but the side, margins without a header, and remarks: words without digits, under no row's name."""
    below = [cells for _, cells in table.head[position + 1 :]]
    sides = {loose(cells[side]) for cells in below if len(cells) > side}

    def holds_times(column: int, label: str) -> bool:
        filled = [cells[column] for cells in below if len(cells) > column and cells[column].strip()]
        if not label.strip():
            return column > side and bool(filled)
        remark = filled and not any(re.search("[0-9]|null", cell) for cell in filled)
        return loose(label) in sides or not remark

    return [c for c, label in enumerate(header) if c != side and holds_times(c, label)]


def _check_columns(table: Table, position: int, header: list[str], side: int, columns: list[int]) -> None:
    """Refuse a second column of labels, such as addresses, before its cells are blamed one by one."""
    sides = set(map(loose, table.column(side, position)))
    for column in columns:
        label = header[column].strip()
        if label and loose(label) in sides:
            continue
        filled = filterfalse(is_no_road, table.column(column, position))
        if (first := next(filled, "")) and not any(map(_is_amount, chain([first], filled))):
            fault = f"column {shown(label) if label else column + 1} holds text such as {shown(first, 30)}"
            raise InputError(f"{fault}; {_ONE_OF_NAMES.format('column')}")
        if not label:
            raise InputError(f"column {column + 1} has no name; {_ONE_OF_NAMES.format('column')} or name it")


def _is_amount(cell: str) -> bool:
    if is_number(cell):
        return True
    for parse in (parse_duration, partial(parse_length, mark=".")):
        with suppress(InputError):
            parse(cell, "m")
            return True
    return False


def _column_names(labels: list[str]) -> Names:
    check_limit(len(labels), MAX_DAY_STOPS, "stops")
    seen: dict[str, None] = {}
    for name in map(checked, labels):
        if name in seen:
            raise InputError(f"{shown(name)} heads two columns; {_ONCE}")
        seen[name] = None
    return Names(seen)


def _parse_row(values: list[str], origin: int, number: int, known: Remembered, names: Names) -> np.ndarray:
    if values[origin].strip().lower() in _DIAGONAL_MARKS:
        values[origin] = ""
    seconds: list[float] = []
    try:
        known.row_of = lambda cell: number
        seconds.extend(map(known.__getitem__, values))
    except InputError as error:
        advice = "; from a place to itself, write 0" * (len(seconds) == origin and is_number(values[origin]))
        raise InputError(f"column {shown(names.names[len(seconds)])}: {error}{advice}") from None
    return np.array(seconds)


def _find_layout(table: Table) -> _Layout | None:
    """The header is the first row that repeats most of the names in a column below it."""
    for position, (_, cells) in enumerate(table.head[:-1]):
        below = [row for _, row in table.head[position + 1 :]]
        header = trimmed(cells)
        labels = {loose(cell) for cell in header} - {""}
        filled = [column for column, cell in enumerate(below[0]) if cell.strip()]
        worded = (column for column in filled if not is_number(below[0][column]))
        for side in dict.fromkeys([filled[0], *islice(worded, _MOST_SIDES_TRIED)]):
            sides = [loose(row[side]) for row in below if len(row) > side]
            # Near the end of a table of stops, a row may well share one cell with a column.
            is_data = any(len(trimmed(above)) >= len(header) for _, above in table.head[:position])
            # A name counts as often as it is on both sides, so that repeated names are refused as such.
            shared = (Counter(filter(None, map(loose, header))) & Counter(sides)).total()
            if side >= len(header) or 2 * shared < len(sides) or (is_data and shared < 2):
                continue
            # R leaves out the corner cell.
            if side == 0 and header[0].strip() and loose(header[0]) in sides:
                if len(below[0]) == len(header) + 1:
                    return position, ["", *header], side
            if (labels - {loose(header[side])}).intersection(sides):
                return position, header, side
        if len(labels) > 1 and any(map(is_known, header)):
            break  # the header of another kind of table, whose rows may well name each other
    return (0, trimmed(table.head[0][1]), 0) if _has_two_rows_of_labels(table) else None


def _has_two_rows_of_labels(table: Table) -> bool:
    """Such a table is known only so that its second row can be named as the fault."""
    top, (second, *sides) = trimmed(table.head[0][1])[1:], table.column(0, 0) or [""]
    return not second.strip() and len(sides) > 1 and sides == top[: len(sides)]


def _is_unnamed(table: Table) -> bool:
    # Its corner is a number. Nothing else tells a symmetric one from a table of numbered stops.
    cells = trimmed(table.head[0][1])
    is_first_row = (
        is_number(cells[0]) and len(cells) > 1 and all(is_number(c) or is_no_road(c) for c in cells)
    )
    return is_first_row or _is_staircase(table)


def _is_staircase(table: Table) -> bool:
    """Whether it is a lower triangle of numbers."""
    rows = (trimmed(cells) for _, cells in table.head)
    return len(table.head) > 2 and all(
        len(row) == count and is_number(row[0]) for count, row in enumerate(rows, 1)
    )


def _parse_unnamed(table: Table, read: Remembered, fitted: _Fit) -> Travel:
    listed_rows = list(islice(table.below(-1), MAX_DAY_STOPS + 1)) if _is_staircase(table) else table.head
    size = max(len(trimmed(cells)) for _, cells in listed_rows)
    check_limit(size, MAX_DAY_STOPS, "stops")
    columns = Names(str(column + 1) for column in range(size))
    rows: list[np.ndarray] = []
    for number, cells in table.below(-1) if listed_rows is table.head else listed_rows:
        with within(f"row {number}"):
            if len(rows) == size:
                raise InputError(f"a matrix without names must be square, but this has {size} columns")
            rows.append(_parse_row(fitted(cells, size, number), len(rows), number, read, columns))
    if len(rows) < size:
        raise InputError(f"a matrix without names must be square, but this is {len(rows)} by {size}")
    return Travel(np.array(rows)[:, :, None], accounts=("a square table in the order of the stops",))
