"""The distances in a table's cells, and the roads that are left without one."""

import math

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.lengths import parse_length
from deap_tsp.formats.day.cells.times import format_clock
from deap_tsp.formats.day.records import Travel
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.travel.values.trip_times import RowOf, is_no_road, with_advice
from deap_tsp.messages import shown


class TripLengths:
    """Turns one table's cells into metres, infinite where they give none."""

    def __init__(self, table: Table, unit: str) -> None:
        self._table, self._unit = table, unit
        self.fault = ""

    def read(self, cell: str, row_of: RowOf) -> float:
        metres, fault = self._parse(cell)
        if fault:
            raise InputError(with_advice(fault, cell))
        return metres

    def read_leniently(self, cell: str, row_of: RowOf) -> float:
        """Keep the first fault for later: a day can do without the distances that come with its times."""
        metres, fault = self._parse(cell)
        if fault and not self.fault:
            self.fault = f"row {row_of(cell)}: {fault}"
        return metres

    def _parse(self, cell: str) -> tuple[float, str]:
        if not cell[:1].isdigit() and is_no_road(cell):
            return math.inf, ""
        try:
            return parse_length(cell, self._unit, self._table.mark_for(cell)), ""
        except InputError as error:
            return math.inf, str(error)


def unmeasured(metres: np.ndarray, trips: Travel, names: list[str]) -> str:
    """The first of the trips that has a time but no distance, in words; "" if there is none."""
    gaps = (metres == np.inf) & (trips.times < np.inf)
    if not gaps.any():
        return ""
    origin, destination, band = np.unravel_index(gaps.argmax(), gaps.shape)
    when = f" at {format_clock(trips.begins[band])}" if trips.begins and metres.shape[2] > 1 else ""
    others = np.count_nonzero(gaps.any(axis=2)) - 1
    more = f", like {others:,} more" if others else ""
    return f"the trip from {shown(names[origin])} to {shown(names[destination])}{when} has no distance{more}"
