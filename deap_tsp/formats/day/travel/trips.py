"""The rows of a long table as arrays."""

from array import array
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.calendar import Clocks, Moment
from deap_tsp.formats.day.cells.names import Names, checked, loose
from deap_tsp.formats.day.cells.times import clock_notation, format_clock
from deap_tsp.formats.day.headers.known import parse_header
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.travel.values.trip_times import Read, Remembered
from deap_tsp.limits import MAX_BANDS, MAX_DAY_STOPS, check_limit
from deap_tsp.messages import shown

T = TypeVar("T")

_MOST_SPELLINGS = 100_000


class _Numbering(dict[str, int]):
    """Numbers for cells, from 0, where cells of one meaning share a number. Each spelling is read once."""

    def __init__(self, meaning: Callable[[str], str | float], limit: int, what: str) -> None:
        self._meaning, self._limit, self._what = meaning, limit, what
        self.meanings: dict[str | float, int] = {}
        self.spellings: list[str] = []

    def __missing__(self, cell: str) -> int:
        number = self[cell] = self.meanings.setdefault(self._meaning(cell), len(self.meanings))
        check_limit(len(self), _MOST_SPELLINGS, f"spellings of {self._what}")
        if number == len(self.spellings):
            self.spellings.append(cell)
            check_limit(len(self.spellings), self._limit, self._what)
        return number


class TripColumn:
    """The times or the distances, row by row."""

    def __init__(self, index: int, read: Read, what: str) -> None:
        self.index, self.known, self.what = index, Remembered(read), what
        self.values = array("d")


def _row_of(cells: Sequence[str], numbers: Sequence[int], cell: str) -> int:
    return numbers[cells.index(cell)]


def _looked_up(known: Mapping[str, T], cells: Sequence[str], numbers: Sequence[int]) -> list[T]:
    values: list[T] = []
    try:
        values.extend(map(known.__getitem__, cells))
    except InputError as error:
        raise InputError(f"row {numbers[len(values) * len(numbers) // len(cells)]}: {error}") from None
    return values


def _departures(table: Table, position: int, column: int, start: Moment | None) -> Clocks:
    # The first rows may all leave at one time, which shows less than a whole column would.
    header, *first = table.column(column, position - 1)
    return Clocks(start, first, clock_notation(first, parse_header(header).unit))


class Trips:
    """The rows of the table as arrays, with places and bands by number. It fills the columns `wanted`."""

    def __init__(
        self,
        table: Table,
        position: int,
        roles: dict[str, int],
        wanted: list[TripColumn],
        stops: Names | None,
        start: Moment | None,
    ) -> None:
        def place(cell: str) -> str | float:
            name = checked(cell)
            stop = stops.find(name) if stops else None
            return loose(name) if stop is None else stop

        depart = roles.get("depart")
        departures = Clocks(start) if depart is None else _departures(table, position, depart, start)
        places = _Numbering(place, MAX_DAY_STOPS, "places")
        clocks = _Numbering(departures.read, MAX_BANDS, "times of departure")
        rows, ends, bands = array("i"), array("i"), array("i")
        for numbers, columns in table.batches(position):
            rows.extend(numbers)
            if depart is not None:
                bands.fromlist(_looked_up(clocks, columns[depart], numbers))
            # In turn, so that places are numbered as they first appear.
            both = [""] * (2 * len(numbers))
            both[::2], both[1::2] = columns[roles["origin"]], columns[roles["destination"]]
            ends.fromlist(_looked_up(places, both, numbers))
            for column in wanted:
                column.known.row_of = partial(_row_of, columns[column.index], numbers)
                column.values.fromlist(_looked_up(column.known, columns[column.index], numbers))
        if not rows:
            raise InputError("there are no rows below the header")
        self.doubts = departures.doubts()
        self._sources: np.ndarray | slice = slice(None)  # for each trip, the row that gives it
        self.begins = None if depart is None else [float(begin) for begin in clocks.meanings]
        self.names = [checked(cell) for cell in places.spellings]
        self.shape = len(self.names), len(self.names), len(self.begins or [0])
        origins, destinations = np.frombuffer(ends, "i").reshape(-1, 2).T
        self._index(
            np.frombuffer(rows, "i"),
            origins,
            destinations,
            np.frombuffer(bands, "i") if bands else np.zeros_like(origins),
        )
        self._add_ways_back()

    def _add_ways_back(self) -> None:
        """Where most pairs are given one way only. A few such are more likely an oversight."""
        size, _, bands = self.shape
        if 4 * len(self.distinct) > 3 * size * size * bands + size * bands:  # too few are missing
            return
        back = np.ravel_multi_index((self.destinations, self.origins, self.bands), self.shape)
        lone = np.flatnonzero(~np.isin(back, self.distinct))
        if 4 * len(lone) > size * (size - 1) * bands and size > 2:
            self._sources = np.concatenate([np.arange(len(self.rows)), lone])
            origins = np.concatenate([self.origins, self.destinations[lone]])
            destinations = np.concatenate([self.destinations, self.origins[lone]])
            self._index(self.rows[self._sources], origins, destinations, self.bands[self._sources])
            self.doubts.append("trips that are given one way only are read as the same both ways")

    def _index(
        self, rows: np.ndarray, origins: np.ndarray, destinations: np.ndarray, bands: np.ndarray
    ) -> None:
        self.rows, self.origins, self.destinations, self.bands = rows, origins, destinations, bands
        self.keys = np.asarray(
            np.ravel_multi_index((self.origins, self.destinations, self.bands), self.shape)
        )
        order = np.argsort(self.keys, kind="stable")
        ordered = self.keys[order]
        repeated = ordered[1:] == ordered[:-1]
        self.distinct = ordered[np.append(True, ~repeated)]
        self._earlier, self._later = order[:-1][repeated], order[1:][repeated]

    def contradicted(self, column: TripColumn) -> tuple[np.ndarray, str]:
        """The keys of the trips that are repeated with another value, and the first of them in words."""
        values = np.frombuffer(column.values)[self._sources]
        differ = values[self._earlier] != values[self._later]
        keys, first, second = self.keys[self._later[differ]], self._earlier[differ], self._later[differ]
        if not len(keys):
            return keys, ""
        fault = f"the trip {self.describe(keys[0])} has another {column.what} in row {self.rows[first[0]]}"
        return keys, f"row {self.rows[second[0]]}: {fault}"

    def spread(self, column: TripColumn) -> np.ndarray:
        values = np.zeros(self.shape)
        values.flat[self.keys] = np.frombuffer(column.values)[self._sources]
        return values

    def describe(self, key: int) -> str:
        origin, destination, band = np.unravel_index(key, self.shape)
        when = f" at {format_clock(self.begins[band])}" if self.begins else ""
        return f"from {shown(self.names[origin])} to {shown(self.names[destination])}{when}"

    def first_rows(self) -> list[int]:
        """Where each place first appears."""
        first = np.full(len(self.names), self.rows.max())
        for places in (self.origins, self.destinations):
            np.minimum.at(first, places, self.rows)
        return first.tolist()
