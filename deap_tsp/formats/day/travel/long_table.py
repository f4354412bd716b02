"""Travel times as one row for each trip: from, to, perhaps the time of departure, and the duration."""

from array import array
from collections.abc import Callable

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.checks import MAX_BANDS, MAX_DAY_STOPS, check_limit, check_table_size, shown, within
from deap_tsp.formats.day.cells.names import Names, checked, loose
from deap_tsp.formats.day.cells.times import clock_cell, format_clock
from deap_tsp.formats.day.records import Travel
from deap_tsp.formats.day.sources.headers import TRIPS, find_columns, find_header, parse_header
from deap_tsp.formats.day.sources.table import Table, trimmed
from deap_tsp.formats.day.travel.trip_times import TripTimes
from deap_tsp.problems.traffic import DAY

_ENDS = {"origin", "destination"}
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


class _Trips:
    """The rows of the table as arrays, with places and bands by number."""

    def __init__(self, table: Table, position: int, unit: str | None, stops: Names | None) -> None:
        def place(cell: str) -> str | float:
            name = checked(cell)
            stop = stops.find(name) if stops else None
            return loose(name) if stop is None else stop

        number, header = table.head[position]
        with within(f"row {number}"):
            columns = _columns(header)
        self.cells_read = TripTimes(table, parse_header(header[columns["duration"]]).unit or unit)
        width = len(trimmed(header))
        origin, destination, duration = columns["origin"], columns["destination"], columns["duration"]
        depart = columns.get("depart")
        clock_unit = None if depart is None else parse_header(header[depart]).unit
        places = _Numbering(place, MAX_DAY_STOPS, "places")
        clocks = _Numbering(lambda cell: clock_cell(cell, clock_unit) % DAY, MAX_BANDS, "times of departure")
        numbers, seconds = array("i"), array("d")
        for row, cells in table.below(position):
            if cells == header:  # as in files that were joined
                continue
            try:
                if len(cells) != width:
                    cells = table.fitted(cells, width)
                band = 0 if depart is None else clocks[cells[depart]]
                numbers.extend((row, places[cells[origin]], places[cells[destination]], band))
                seconds.append(self.cells_read.seconds(cells[duration], row))
            except InputError as error:
                raise InputError(f"row {row}: {error}") from None
        if not seconds:
            raise InputError("there are no rows below the header")
        self.rows, self.origins, self.destinations, self.bands = np.frombuffer(numbers, "i").reshape(-1, 4).T
        self.seconds = np.frombuffer(seconds)
        self.begins = None if depart is None else [float(begin) for begin in clocks.meanings]
        self.names = [checked(cell) for cell in places.spellings]
        self.shape = len(self.names), len(self.names), len(self.begins or [0])

    def describe(self, key: int) -> str:
        origin, destination, band = np.unravel_index(key, self.shape)
        when = f" at {format_clock(self.begins[band])}" if self.begins else ""
        return f"from {shown(self.names[origin])} to {shown(self.names[destination])}{when}"

    def first_rows(self) -> list[int]:
        """Where each place first appears."""
        first = np.full(len(self.names), self.rows[-1])
        for places in (self.origins, self.destinations):
            np.minimum.at(first, places, self.rows)
        return first.tolist()


def is_long(table: Table, *, complete: bool = False) -> bool:
    return find_header(table, TRIPS, _ENDS | {"duration"} if complete else _ENDS) is not None


def parse_long(table: Table, unit: str | None, stops: Names | None) -> Travel:
    trips = _Trips(table, find_header(table, TRIPS, _ENDS) or 0, unit, stops)
    keys = np.asarray(np.ravel_multi_index((trips.origins, trips.destinations, trips.bands), trips.shape))
    given = _distinct(trips, keys)
    size, _, bands = trips.shape
    given = given[given // bands % (size + 1) != 0]  # a place's trip to itself may be left out
    if len(given) < size * (size - 1) * bands:
        raise _incomplete(trips, given, stops)
    check_table_size(size, bands)
    times = np.zeros(trips.shape)
    times.flat[keys] = trips.seconds
    no_unit = trips.cells_read.no_unit()
    return Travel(times, trips.begins, Names(trips.names), trips.first_rows(), no_unit=no_unit)


def _columns(header: list[str]) -> dict[str, int]:
    columns = find_columns(header, TRIPS)
    # A lone "time" is how long the trip takes; beside a duration it is when the trip begins.
    keys = {role: parse_header(header[column]).key for role, column in columns.items()}
    if keys.get("depart") == "time" and keys.get("duration") in (None, "cost", "value"):
        columns["duration"] = columns.pop("depart")
    if not _ENDS | {"duration"} <= columns.keys():
        raise InputError("no column holds the travel time; head it 'minutes', 'seconds' or 'duration'")
    return columns


def _distinct(trips: _Trips, keys: np.ndarray) -> np.ndarray:
    """The sorted keys, each once. A trip may be repeated, but not contradicted."""
    order = np.argsort(keys, kind="stable")
    ordered, seconds = keys[order], trips.seconds[order]
    repeated = ordered[1:] == ordered[:-1]
    if len(conflicts := np.flatnonzero(repeated & (seconds[1:] != seconds[:-1]))):
        first, second = order[conflicts[0] : conflicts[0] + 2]
        advice = "" if trips.begins else "; for several times of day, add a column 'depart'"
        fault = f"the trip {trips.describe(keys[second])} has another time in row {trips.rows[first]}"
        raise InputError(f"row {trips.rows[second]}: {fault}{advice}")
    return ordered[np.append(True, ~repeated)]


def _incomplete(trips: _Trips, given: np.ndarray, stops: Names | None) -> InputError:
    """Blame a stray name or time if there is one, and otherwise the first trip that is absent."""
    size, _, bands = trips.shape
    mentions = np.bincount(trips.origins, minlength=size) + np.bincount(trips.destinations, minlength=size)
    for place in np.argsort(mentions, kind="stable").tolist():
        name = trips.names[place]
        if 2 * mentions[place] <= mentions.max() and (not stops or stops.find(name) is None):
            known = stops or Names(other for other in trips.names if other != name)
            fault = f"{shown(name)} is not one of the stops, nor a place with all its trips"
            return InputError(f"row {trips.first_rows()[place]}: {fault}{known.suggestion(name)}")
    departures = np.bincount(trips.bands)
    if trips.begins and 4 * departures.min() <= departures.max():
        band = int(departures.argmin())
        row, clock = trips.rows[np.argmax(trips.bands == band)], format_clock(trips.begins[band])
        advice = "every pair needs a row for each time of departure"
        return InputError(f"row {row}: few trips leave at {clock}; {advice}")
    # Counted without the diagonal, the keys of a complete table are 0, 1, 2 and so on.
    ranks = given - (given // bands // (size + 1) + 1) * bands
    gap = int(np.argmax(np.append(ranks != np.arange(len(ranks)), True)))
    trip = trips.describe(gap + (gap // bands // size + 1) * bands)
    return InputError(f"no row gives the trip {trip}; add it, with an empty time if there is no road")
