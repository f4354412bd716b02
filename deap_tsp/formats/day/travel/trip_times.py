"""The travel times in a table's cells or in an array."""

import math
import re
from functools import lru_cache

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.checks import MAX_SECONDS
from deap_tsp.formats.day.cells.times import SECONDS, UnitNeeded, parse_duration
from deap_tsp.formats.day.sources.table import Table

_USUAL = re.compile(r"[0-9]{1,5}(?:\.(?:[0-9]{1,2}|[0-9]{4,20}))?")


class TripTimes:
    """Turns one table's cells into seconds, and remembers whether they lacked a unit."""

    def __init__(self, table: Table, unit: str | None) -> None:
        self._table, self._unit = table, unit
        self._plain_unit = unit is not None and ":" not in unit
        self._with_unit = False
        self._bare, self._bare_row = "", 0
        self._remembered = lru_cache(maxsize=2**16)(self._parse)

    def read(self, cell: str, row: int) -> float:
        seconds = self._remembered(cell)
        if self._bare and not self._bare_row:
            self._bare_row = row
        return seconds

    def no_unit(self) -> str:
        """The error for bare numbers, which is raised at once if other cells do have a unit."""
        fault = f"row {self._bare_row}: {self._bare}" if self._bare else ""
        if fault and self._with_unit:
            raise InputError(fault)
        return fault

    def _parse(self, cell: str) -> float:
        if (self._plain_unit or self._bare) and _USUAL.fullmatch(cell):
            return float(cell) * SECONDS[self._unit or "s"]
        if cell.strip().lower() in ("", "null"):
            return math.inf
        mark = self._table.mark_for(cell)
        try:
            seconds = parse_duration(cell, self._unit, mark=mark)
        except UnitNeeded as error:
            self._bare = self._bare or str(error)
            return parse_duration(cell, "s", mark=mark)
        except InputError as error:
            if re.search("[02-9]", cell):
                raise
            raise InputError(f"{error}; leave the cell empty where there is no road") from None
        self._with_unit = self._with_unit or seconds > 0
        return seconds


def check_times(times: np.ndarray, what: str, scale: float = 1.0) -> None:
    """Refuse NaN, infinity, negative and absurd times."""
    valid = (times >= 0) & (times <= MAX_SECONDS / scale)
    if not valid.all():
        index = np.unravel_index(np.argmin(valid), times.shape)
        rule = f"a travel time is finite, not negative, and at most {MAX_SECONDS:,.0f} seconds"
        raise InputError(f"{what}{''.join(f'[{part}]' for part in index)} is {times[index]:g}; {rule}")
