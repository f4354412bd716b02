"""The travel times in a table's cells or in an array."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.numerals import is_number, parse_number
from deap_tsp.formats.day.cells.times import SECONDS, UnitNeeded, assumed_hours, parse_duration
from deap_tsp.formats.day.cells.words import any_of, plain
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.limits import MAX_SECONDS
from deap_tsp.messages import listed, shown

RowOf = Callable[[str], int]  # the row of a cell, which is only looked for if it is at fault
Read = Callable[[str, RowOf], float]

_USUAL = re.compile(r"[0-9]{1,5}(?:\.(?:[0-9]{1,2}|[0-9]{4,20}))?")
_NO_ROAD = re.compile(
    any_of(
        """inf, +inf, infinity, infinite, ∞, null, none, nil, no road, no route, no path, no connection,
        unreachable, not reachable, impossible, not possible, closed, blocked, forbidden, zero_results,
        route_not_found, gesperrt, keine route, keine verbindung, unerreichbar, pas de route, inaccessible,
        fermé, sin ruta, cerrado, sem rota, sem acesso, fechado, nessun percorso, chiuso, geen route"""
    )
)
# These may as well mean that nobody has filled the cell in.
_NO_VALUE = re.compile(r"-+|[x×/\\*]|#?n[/.]?a\.?|nan|no|#nv|#n/d")
# A cell that is refused may be meant for no road if it is negative, huge, or no number of any trip.
_MAY_MEAN_NO_ROAD = re.compile(r"^\s*-|[0-9][eE]\+?[0-9]|(?:[0-9][ ,.']?){6}|^[^02-9]*$")
_MOST_REMEMBERED = 2**16
_ROUNDING_SECONDS = 5
_ROUNDED = f"times less than {_ROUNDING_SECONDS} s below 0 are read as 0"


class Remembered(dict[str, float]):
    """A table's values by their text, each read once: most cells repeat."""

    def __init__(self, read: Read) -> None:
        self._read = read
        self.row_of: RowOf = lambda cell: 0

    def __missing__(self, cell: str) -> float:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        value = self[cell] = self._read(cell, self.row_of)
        return value


class TripTimes:
    """Turns one table's cells into seconds, and remembers whether they lacked a unit."""

    def __init__(self, table: Table, unit: str | None) -> None:
        self._table, self._unit = table, unit
        self._plain_unit = unit is not None and ":" not in unit
        self._with_unit = False
        self._bare, self._bare_row = "", 0
        self._unknown: dict[str, None] = {}
        self._negative = self._assumed = ""

    def read(self, cell: str, row_of: RowOf) -> float:
        seconds = self._parse(cell)
        if self._bare and not self._bare_row:
            self._bare_row = row_of(cell)
        return seconds

    def no_unit(self) -> str:
        """The error for bare numbers, which is raised at once if other cells do have a unit."""
        fault = f"row {self._bare_row}: {self._bare}" if self._bare else ""
        if fault and self._with_unit:
            raise InputError(fault)
        return fault

    def doubts(self, *, is_triangle: bool = False) -> list[str]:
        doubts = [f"a cell is {shown(self._negative)}; {_ROUNDED}"] if self._negative else []
        if self._unknown and not is_triangle:
            doubts.append(f"a cell with {listed(map(shown, self._unknown))} is read as no road")
        return doubts + [self._assumed] * bool(self._assumed)

    def _parse(self, cell: str) -> float:
        if (self._plain_unit or self._bare) and _USUAL.fullmatch(cell):
            return float(cell) * SECONDS[self._unit or "s"]
        text, mark = plain(cell[:80]), self._table.mark_for(cell)
        if not text or _NO_ROAD.fullmatch(text):
            return math.inf
        if _NO_VALUE.fullmatch(text):
            self._unknown[text] = None
            return math.inf
        if (
            text[0] == "-"
            and is_number(text)
            and _is_rounding(parse_number(text), SECONDS[self._unit or "s"])
        ):
            self._negative = self._negative or cell
            return 0.0
        try:
            seconds = parse_duration(cell, self._unit, mark=mark)
        except UnitNeeded as error:
            self._bare = self._bare or str(error)
            if is_number(text) and parse_number(text, mark) > MAX_SECONDS:
                fault = f"{shown(cell)} is above the limit of {MAX_SECONDS:,.0f}"
                raise InputError(with_advice(fault, cell)) from None
            return parse_duration(cell, "s", mark=mark)
        except InputError as error:
            raise InputError(with_advice(str(error), cell)) from None
        self._assumed = self._assumed or assumed_hours(cell, self._unit)
        self._with_unit = self._with_unit or seconds > 0
        return seconds


def with_advice(fault: str, cell: str) -> str:
    return fault + "; leave the cell empty where there is no road" * bool(_MAY_MEAN_NO_ROAD.search(cell[:80]))


def is_no_road(cell: str) -> bool:
    text = plain(cell[:80])
    return not text or bool(_NO_ROAD.fullmatch(text) or _NO_VALUE.fullmatch(text))


def _is_rounding(number: Any, scale: float) -> Any:
    """An engine may give a little below 0 between two close points. But -1 is a mark for something else."""
    return (number < 0) & (number > -_ROUNDING_SECONDS / scale) & (number != -1)


def checked_times(times: np.ndarray, what: str, no_road: str, scale: float = 1.0) -> list[str]:
    """Refuse NaN, negative and absurd times, and round tiny negative ones to 0. Returns a word on those."""

    def first(cells: np.ndarray) -> str:
        index = np.unravel_index(np.argmax(cells), times.shape)
        return f"{what}{''.join(f'[{part}]' for part in index)} is {times[index]:g}"

    doubts = []
    if (tiny := _is_rounding(times, scale)).any():
        doubts.append(f"{first(tiny)}; {_ROUNDED}")
        times[tiny] = 0
    if not (valid := (times >= 0) & ((times <= MAX_SECONDS / scale) | (times == np.inf))).all():
        rule = f"a travel time is from 0 to {MAX_SECONDS:,.0f} seconds"
        raise InputError(f"{first(~valid)}; {rule}; where there is no road, write {no_road}")
    return doubts
