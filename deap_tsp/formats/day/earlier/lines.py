"""The lines of a plan's table or record, with their times and loads."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.numerals import parse_number
from deap_tsp.formats.day.cells.times import clock_cell
from deap_tsp.formats.plan.rows import DONE, LEFT_OUT, UNDER_WAY
from deap_tsp.formats.plan.table import break_header
from deap_tsp.limits import MAX_BREAKS
from deap_tsp.messages import shown, within
from deap_tsp.problems.later.records import PlannedVisit
from deap_tsp.problems.travel.traffic import DAY

_HOURS = re.compile(r"([0-9]{1,5}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]{1,9})?)")
_LATER_DAY = re.compile(r"(.*?) ?\+([0-9]{1,3})d")
_LARGEST = 1e12


@dataclass(frozen=True)
class Line:
    visit: PlannedVisit  # with no stop yet
    vehicle: str | None = None  # None in a plan without a list of vehicles
    order: float | None = None
    row: str = ""  # in the table of stops as it then was
    is_left_out: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)  # the user's


def line_of(
    record: Mapping[str, Any], columns: Mapping[str, str], *, has_clock: bool, mark: Callable[[str], str]
) -> Line:
    """From our own fields, as text or as numbers, with those of the breaks and the loads laid flat.

    :param mark: The decimal mark of a cell.
    """

    def number(key: str, is_time: bool = False, otherwise: float = math.nan) -> float:
        with within(shown(key)):
            return _number(record.get(key), otherwise, is_time and has_clock, mark)

    status = _text(record.get("status"))
    name, goods_on, row = (_text(record.get(key)) for key in ("name", "goods_on", "row"))
    vehicle = _text(record["vehicle"]) if "vehicle" in record else None
    order = None if math.isnan(rank := number("order")) else rank
    if order is None and status.startswith(LEFT_OUT):
        return Line(PlannedVisit(name, goods_on=goods_on), None, None, row, True, columns)
    arrival, departure = number("arrival", True), number("departure", True)
    setup, service = (number(key, True, 0.0) for key in ("setup", "service"))
    ranges = (
        tuple(number(break_header(turn, key), True) for key in ("begin", "end")) for turn in range(MAX_BREAKS)
    )
    breaks = tuple((begin, end) for begin, end in ranges if begin <= end)
    metres = number("distance_km") * 1000 if "distance_km" in record else number("distance")
    keys = (key for key in record if key == "load" or key.startswith("load_"))
    sides = [record.get(break_header(turn, "on_arrival")) for turn in range(len(breaks))]
    visit = PlannedVisit(
        name,
        None,
        arrival,
        _begin(arrival + setup, service, departure, breaks, sides),
        service,
        departure,
        breaks,
        None if math.isnan(metres) else metres,
        {key[len("load_") :]: load for key in keys if not math.isnan(load := number(key))},
        is_past=order is None and status in (DONE, UNDER_WAY),
        goods_on=goods_on,
    )
    return Line(visit, vehicle, order, row, False, columns)


def _begin(
    parked: float, service: float, departure: float, breaks: tuple[tuple[float, float], ...], sides: list[Any]
) -> float:
    """The earliest that it can be: before a break, a wait may be for its range or for the stop's window.

    :param sides: Whether each break is on arrival. A table does not say.
    """
    if not breaks or breaks[-1][1] < departure - 1:
        return departure - service
    ready = parked
    for (begin, end), on_arrival in zip(breaks, sides, strict=False):
        if on_arrival is False or (on_arrival is None and ready + service <= begin + 1):
            return min(ready, begin - service)
        ready = end
    return departure - service


def _text(value: Any) -> str:
    return f"{value:.15g}" if isinstance(value, float | int) else value if isinstance(value, str) else ""


def _number(value: Any, otherwise: float, is_time: bool, mark: Callable[[str], str]) -> float:
    if value is None or (isinstance(value, str) and not value.strip()):
        return otherwise
    if isinstance(value, str):
        value = _seconds(value.strip()) if is_time else parse_number(value, mark(value))
    if isinstance(value, bool) or not isinstance(value, float | int) or not -_LARGEST < value < _LARGEST:
        raise InputError(f"{shown(str(value))} is no figure that a plan has there")
    return float(value)


def _seconds(text: str) -> float:
    """A workbook's hours pass 24, and a CSV file counts the days."""
    later = _LATER_DAY.fullmatch(text[:100])
    clock, days = (later[1], int(later[2])) if later else (text, 0)
    if parts := _HOURS.fullmatch(clock):
        return days * DAY + int(parts[1]) * 3600 + int(parts[2]) * 60 + float(parts[3])
    return days * DAY + clock_cell(clock)
