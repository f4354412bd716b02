"""The table of stops."""

import difflib
import math
import re
from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.checks import MAX_DAY_STOPS, MAX_SECONDS, MAX_TERMS, check_limit, shown, warn, within
from deap_tsp.formats.day.cells.geography import parse_point, parse_position
from deap_tsp.formats.day.cells.names import Names, checked, tidy
from deap_tsp.formats.day.cells.numerals import NO_VALUE, is_number, parse_number
from deap_tsp.formats.day.cells.times import parse_duration, split_date
from deap_tsp.formats.day.cells.windows import MAX_WINDOWS, Window, is_open, parse_pair, parse_ranges
from deap_tsp.formats.day.records import Stops
from deap_tsp.formats.day.sources.headers import STOPS, find_columns, find_header, is_known, parse_header
from deap_tsp.formats.day.sources.table import Table, trimmed

T = TypeVar("T")

# These may as well head a date, a town or "yes"; they bound a window only if they hold times.
_VAGUE = set(
    "ready open opening early start from von desde deadline due duedate close end to slot hours".split()
)
_LOOKS_LIKE_A_TIME = re.compile(r"[0-9] ?(?::[0-9]|h|[ap]\.?m)|^0[.,][0-9]|^[0-9.,]+$", re.IGNORECASE)
_EASILY_MISSPELT = ["service", "servicetime", "earliest", "latest", "latitude", "longitude"]
_HINTS_AT_A_WINDOW = re.compile("before|from|until|open|clos|deadline|due|slot|appointment|by$|^time$")
_BETWEEN_NAMES = re.compile(r"([;,|\n+&/]| and )")
_MOST_COLUMNS = 1_000


class _Sheet:
    """The cells below the header, and which columns have been understood."""

    def __init__(self, table: Table, position: int) -> None:
        self.header_row, header = table.head[position]
        # A sheet's column may lack a header; in a text file, a surplus cell is a stray delimiter.
        rows = [header] if table.delimiter else [cells for _, cells in table.head[position:]]
        width = max(len(trimmed(cells)) for cells in rows)
        check_limit(width, _MOST_COLUMNS, "columns")
        self.header = table.fitted(header, width, pad=True)
        self.numbers: list[int] = []
        self.rows: list[list[str]] = []
        self.used: set[int] = set()
        for number, cells in table.below(position):
            with within(f"row {number}"):
                self.rows.append([cell.strip() for cell in table.fitted(cells, width, pad=True)])
            self.numbers.append(number)
            check_limit(len(self.rows), MAX_DAY_STOPS, "stops")
        if not self.rows:
            raise InputError("there are no stops below the header")
        self._meaningful = [
            "" if parse_header(text).key in _VAGUE and not self._holds_times(column) else text
            for column, text in enumerate(self.header)
        ]

    def read(self, parse: Callable[..., T], *columns: int | None) -> list[T]:
        """Apply `parse` to each row's cells in these columns; a column that is None is empty."""
        present = [column for column in columns if column is not None]
        self.used.update(present)
        place = f", column {shown(self.header[present[0]])}" if len(present) == 1 else ""
        values = []
        for number, cells in zip(self.numbers, self.rows, strict=True):
            with within(f"row {number}{place}"):
                values.append(parse(*("" if column is None else cells[column] for column in columns)))
        return values

    def unit(self, column: int | None) -> str | None:
        return None if column is None else parse_header(self.header[column]).unit

    def find(self, roles: Iterable[str], number: str = "") -> dict[str, int]:
        with within(f"row {self.header_row}"):
            return find_columns(self._meaningful, {role: STOPS[role] for role in roles}, number)

    def _holds_times(self, column: int) -> bool:
        return any(_LOOKS_LIKE_A_TIME.search(cells[column][:80]) for cells in self.rows)


def is_stops(table: Table) -> bool:
    return find_header(table, STOPS, {"name"}) is not None


def parse_stops(table: Table, unit: str | None, label: str) -> Stops:
    position = find_header(table, STOPS, set())
    if position is None or _is_data(table, position):
        raise InputError(
            f"row {table.head[0][0]}: no header found; a table of stops needs a column headed 'name', "
            "and a square table the same names along its top and side"
        )
    sheet = _Sheet(table, position)
    columns = sheet.find(STOPS)
    stops = Stops(_names(sheet, columns), sheet.numbers)
    if (service := columns.get("service")) is not None:
        unit = sheet.unit(service) or unit
        stops.service = sheet.read(lambda cell: _service(cell, unit, table), service)
    stops.coordinates, stops.geographic = _coordinates(sheet, columns)
    stops.windows = _windows(sheet)
    stops.precedences = _precedences(sheet, stops.names)
    stops.columns, stops.mark_for = _carried(sheet, label), table.mark_for
    return stops


def _is_data(table: Table, position: int) -> bool:
    """Whether the supposed header is only a stop with a word such as "Customer" in it."""
    filled = [[cell for cell in cells if cell.strip()] for _, cells in table.head[: position + 1]]
    header = filled.pop()
    if sum(map(is_known, header)) > 1:
        return False
    return any(map(is_number, header)) or any(len(cells) >= len(header) > 1 for cells in filled)


def _names(sheet: _Sheet, columns: dict[str, int]) -> Names:
    column = columns.get("name")
    if column is None:
        column = next(index for index, cell in enumerate(sheet.rows[0]) if cell)
        if column in columns.values():
            return Names(map(str, range(len(sheet.rows))))
    rows: dict[str, int] = {}
    for name, number in zip(sheet.read(checked, column), sheet.numbers, strict=True):
        if rows.setdefault(name, number) != number:
            raise InputError(f"row {number}: the name {shown(name)} is already in row {rows[name]}")
    return Names(rows)


def _service(cell: str, unit: str | None, table: Table) -> float:
    return 0.0 if cell.lower() in NO_VALUE else parse_duration(cell, unit, mark=table.mark_for(cell))


def _coordinates(sheet: _Sheet, columns: dict[str, int]) -> tuple[np.ndarray | None, bool]:
    if "latitude" in columns and "longitude" in columns:
        return np.array(sheet.read(parse_point, columns["latitude"], columns["longitude"])), True
    if "position" in columns:
        return np.array(sheet.read(parse_position, columns["position"])), True
    for present, absent in (("latitude", "lon"), ("longitude", "lat")):
        if present in columns:
            raise InputError(f"row {sheet.header_row}: there is a {present} but no column headed '{absent}'")
    if "x" in columns and "y" in columns:
        return np.array([sheet.read(_planar, columns[axis]) for axis in "xy"]).T, False
    return None, False


def _planar(cell: str) -> float:
    value = math.nan if cell.lower() in NO_VALUE else parse_number(cell)
    if abs(value) > MAX_SECONDS:
        raise InputError(f"{shown(cell)} is too large for a coordinate")
    return value


def _numbers(sheet: _Sheet) -> list[str]:
    """The numbers that tell repeated columns apart, as in ``earliest2``; "" stands for none."""
    return sorted({parse_header(text).number for text in sheet.header})[:MAX_WINDOWS]


def _windows(sheet: _Sheet) -> dict[int, list[Window]]:
    found: list[list[list[Window]]] = []
    for number in _numbers(sheet):
        columns = sheet.find(["earliest", "latest", "window"], number)
        if "window" in columns:
            found.append(sheet.read(parse_ranges, columns["window"]))
        if "earliest" in columns or "latest" in columns:
            found.append(_paired(sheet, columns.get("earliest"), columns.get("latest")))
    windows = {}
    for stop, lists in enumerate(zip(*found, strict=True)):
        if own := [window for listed in lists for window in listed]:
            check_limit(len(own), MAX_WINDOWS, f"windows in row {sheet.numbers[stop]}")
            windows[stop] = own
    return windows


def _paired(sheet: _Sheet, earliest: int | None, latest: int | None) -> list[list[Window]]:
    dates: set[str] = set()
    units = sheet.unit(earliest), sheet.unit(latest)

    def parse(opens: str, closes: str) -> list[Window]:
        # Only the clock is kept, so windows that open on a second date would be misread.
        if date := split_date(opens or closes)[0]:
            dates.add(date)
        if len(dates) > 1:
            both = " and ".join(sorted(dates))
            raise InputError(f"windows open on both {both}; give one day's stops, or times without dates")
        return parse_pair(opens, closes, units)

    return sheet.read(parse, earliest, latest)


def _precedences(sheet: _Sheet, names: Names) -> list[tuple[int, int]]:
    pairs, listed = [], 0

    def parse(cell: str) -> list[int]:
        nonlocal listed
        # Counted before the names are looked up, which is the slow part.
        listed += bool(cell) + len(_BETWEEN_NAMES.findall(cell))
        check_limit(listed, MAX_TERMS, "precedences")
        return _listed(cell, names)

    for number in _numbers(sheet):
        if (column := sheet.find(["after"], number).get("after")) is not None:
            for stop, earlier in enumerate(sheet.read(parse, column)):
                if stop in earlier:
                    raise InputError(f"row {sheet.numbers[stop]}: a stop cannot follow itself")
                pairs += [(before, stop) for before in earlier]
    return list(dict.fromkeys(pairs))


def _listed(cell: str, names: Names) -> list[int]:
    """The stops that a cell names. A name may hold a separator itself, so the longest match is taken."""
    if names.find(cell) is None and is_open(cell):
        return []
    pieces = _BETWEEN_NAMES.split(cell)
    stops, start = [], 0
    while start < len(pieces):
        for end in range(min(len(pieces), start + 15), start, -2):
            if (stop := names.find("".join(pieces[start:end]).strip().strip('"'))) is not None:
                stops.append(stop)
                break
        else:
            if pieces[start].strip():
                stops.append(names.index(pieces[start]))
        start = end + 1
    return stops


def _carried(sheet: _Sheet, label: str) -> dict[str, list[str]]:
    carried: dict[str, list[str]] = {}
    for column, text in enumerate(sheet.header):
        cells = [row[column] for row in sheet.rows]
        if column in sheet.used or not (text.strip() or any(cells)):
            continue
        header = tidy(text) or f"column {column + 1}"
        while header in carried:
            header += f" ({column + 1})"
        carried[header] = cells
        if meant := _meant(parse_header(text).key, cells):
            warn(f"{label}: the column {shown(header)} is not used; if it should be, head it {meant}")
    return carried


def _meant(key: str, cells: list[str]) -> str:
    """The header that an unknown one may stand for. To drop a window in silence would mislead."""
    near = difflib.get_close_matches(key, _EASILY_MISSPELT, n=1, cutoff=0.83)
    near += [word for word in ("service", "earliest", "latest", "window") if word in key]
    if near and any(_LOOKS_LIKE_A_TIME.search(cell[:80]) for cell in cells):
        return repr(near[0])
    if _HINTS_AT_A_WINDOW.search(key) and any(re.match("[0-9]{1,2}[:h][0-9]{2}", cell) for cell in cells):
        return "'earliest', 'latest' or 'window'"
    return ""
