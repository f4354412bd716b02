"""Where a log's trips began and ended, and how long they take by the day's own travel times."""

from functools import cached_property

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.formats.day.cells.names import loose
from deap_tsp.formats.day.logs.log import Log
from deap_tsp.formats.day.records import Basis, Stops
from deap_tsp.learning.legs import Places
from deap_tsp.roads.geodesy import nearest

NEAR_METRES = 200  # to a stop, for an end that only a table of travel times can time


def todays_places(stops: Stops, kept: list[int]) -> Places:
    points = stops.coordinates[kept] if stops.geographic and stops.coordinates is not None else None
    names = [loose(stops.places[row]) for row in kept]
    return Places(None if points is None or np.isnan(points).any() else points, names)


class StopNames:
    """A log may name the stops by any one column of their table, such as a customer number."""

    def __init__(self, stops: Stops, basis: Basis) -> None:
        self._stops, self._in_table = stops, basis.names

    @cached_property
    def _columns(self) -> list[dict[str, int]]:
        """Those that tell most stops apart, each with the first row of each of its cells."""
        stops = self._stops
        addresses = [stops.addresses.get(row, "") for row in range(len(stops.names))]
        return [
            {loose(cell): row for row, cell in reversed(list(enumerate(cells))) if cell}
            for cells in (stops.names.names, *stops.aliases, *stops.columns.values(), addresses)
            if 2 * len(set(cells)) > len(set(stops.places))
        ]

    def knows(self, name: str) -> bool:
        in_table = self._in_table is not None and self._in_table.find(name) is not None
        return in_table or any(loose(name) in column for column in self._columns)

    def rows(self, names: list[str]) -> np.ndarray:
        """Each one's row of the stops, or -1."""
        keys = list(map(loose, names))
        column = max(self._columns, key=lambda each: len(each.keys() & keys))
        return np.array([column.get(key, -1) for key in keys])


class Ends:
    """Both ends of each trip of a log, among the stops or on the map."""

    def __init__(self, log: Log, stops: Stops, basis: Basis) -> None:
        self._log, self._stops, self._basis = log, stops, basis
        self._rows = StopNames(stops, basis).rows(log.names)[log.ends]
        coordinates = np.full((len(stops.names) + 1, 2), np.nan)  # the last is for no row
        if stops.coordinates is not None:
            coordinates[:-1] = stops.coordinates
        has_own = ~np.isnan(log.points.sum(axis=2)) & stops.geographic
        #: As the stops' own are, and so on a plane if those are.
        self.points = np.where(has_own[..., None], log.points, coordinates[self._rows])
        if not basis.between:
            nameless = has_own & (self._rows < 0)
            self._rows[nameless] = nearest(self.points[nameless], coordinates, NEAR_METRES)

    @property
    def is_known(self) -> Flags:
        return ~np.isnan(self.points[..., 0]) if self._basis.between else self._in_table >= 0

    def usual_seconds(self, trips: np.ndarray) -> Floats:
        """For these trips, whose ends are known."""
        if self._basis.between:
            return (
                self._basis.between(self.points[trips, 0], self.points[trips, 1])
                if len(trips)
                else np.empty(0)
            )
        origins, destinations = self._in_table[trips].T
        values = np.where(origins == destinations, 0, np.asarray(self._basis.table)[origins, destinations])
        return values * (3.6 / self._basis.speed) if self._basis.speed else values

    def places(self, trips: np.ndarray, today: Places) -> tuple[Places, np.ndarray]:
        """By their coordinates if all have them, and else by their names; and the trips' ends among them."""
        if today.points is not None and not np.isnan(points := self.points[trips].reshape(-1, 2)).any():
            return Places(points), np.arange(len(points)).reshape(-1, 2)
        numbers: dict[str, int] = {}
        spellings = map(loose, [*self._stops.places, *self._log.names])
        same = np.array([numbers.setdefault(name, len(numbers)) for name in spellings])
        ends = np.where(self._rows < 0, len(self._stops.places) + self._log.ends, self._rows)
        return Places(names=list(numbers)), same[ends[trips]]

    @cached_property
    def _in_table(self) -> np.ndarray:
        """Each end's place in the table of travel times, which may have more than today's stops; or -1."""

        def named(name: str) -> int:
            place = self._basis.names.find(name) if self._basis.names and name else None
            return -1 if place is None else place

        known = self._basis.places
        by_row = [known[row] if row in known else named(name) for row, name in enumerate(self._stops.places)]
        places = np.array([*by_row, -1])[self._rows]
        return np.where(places < 0, np.array(list(map(named, self._log.names)))[self._log.ends], places)
