"""Time windows: from cells to the clock, and from the clock to the day of the start."""

import math
import re
from itertools import filterfalse

from deap_tsp.errors import InputError
from deap_tsp.formats.checks import check_limit, shown
from deap_tsp.formats.day.cells.numerals import NO_VALUE, is_number
from deap_tsp.formats.day.cells.times import clock_cell, format_clock, split_date
from deap_tsp.problems.traffic import DAY

Window = tuple[float, float]

_NO_LIMIT = NO_VALUE | {"none", "na", "n/a", "any", "anytime", "any time", "all day"}
_BETWEEN_WINDOWS = re.compile(r"[;,|&+\n]|(?<![0-9])/|/(?![0-9]+[/ ])| (?:and|or|et|und) ", re.IGNORECASE)
_BETWEEN_ENDS = re.compile(r"[-–—−~]|\.\.+| (?:to|until|à|bis) ", re.IGNORECASE)
_ONE_END = re.compile(r"(?:(after|from|>=?)|before|by|until|<=?) ?(.+)", re.IGNORECASE)
MAX_WINDOWS = 100
_LONGEST_OVERNIGHT = DAY / 2
_LONGEST_MISSED_YESTERDAY = DAY / 4
_LONGEST_LULL = DAY / 8


def is_open(cell: str) -> bool:
    return cell.strip().lower() in _NO_LIMIT


def parse_pair(earliest: str, latest: str, units: tuple[str | None, str | None]) -> list[Window]:
    """From a cell of openings and a cell of closings, each one time or a list."""
    opens, closes = _split(earliest), _split(latest)
    if len(opens) != len(closes):
        raise InputError(f"{shown(earliest)} and {shown(latest)} must list as many times as each other")
    ends = [pair for pair in zip(opens, closes, strict=True) if not all(map(is_open, pair))]
    return [_window(first, last, units) for first, last in ends]


def parse_ranges(cell: str) -> list[Window]:
    """From ``08:00-09:00; 14:00-15:00``, ``after 14:00`` or ``before 9:00``."""
    windows = []
    for part in filterfalse(is_open, _split(cell)):
        if len(ends := _BETWEEN_ENDS.split(part)) == 2:
            ends[0] = re.sub("(?i)^from ", "", ends[0])
        elif one := _ONE_END.fullmatch(part):
            ends = [one[2], ""] if one[1] else ["", one[2]]
        else:
            raise InputError(f"{shown(part)} is not a window; write it as 08:00-09:30")
        if _half(ends[1]) == "p" and not _half(ends[0]) and re.match(r"[1-9]:|1[01]:", ends[0]):
            raise InputError(f"{shown(part)} needs AM or PM on both of its times")
        windows.append(_window(ends[0], ends[1], (None, None)))
    return windows


def anchored(windows: dict[int, list[Window]], start: float) -> dict[int, list[Window]]:
    """Each stop's windows on the day that begins at `start`."""
    nearest = {stop: [_nearest(window, start) for window in own] for stop, own in windows.items()}
    everyone = [window for own in nearest.values() for window in own]
    reach = max((opens for opens, closes in everyone if closes >= start), default=-math.inf)
    missed = sorted({opens for opens, closes in everyone if closes < start and opens > -math.inf})
    # A day whose windows run on into the night goes on with those that seemed to be missed.
    for opens in missed:
        if opens + DAY <= reach + _LONGEST_LULL:
            reach = max(reach, opens + DAY)

    def placed(opens: float, closes: float) -> Window:
        is_next = closes < start and -math.inf < opens + DAY <= reach
        return (opens + DAY, closes + DAY) if is_next else (opens, closes)

    return {stop: sorted(placed(*window) for window in own) for stop, own in nearest.items()}


def _nearest(window: Window, start: float) -> Window:
    """The occurrence nearest to the start: yesterday's, today's or tomorrow's."""
    ends = [end for end in window if math.isfinite(end)]
    first, last = ends[0], ends[-1]
    midnight = start // DAY * DAY
    shifts = [midnight, midnight + DAY]
    # From a start at 06:00, 19:00 is this evening, although last evening is nearer.
    if start - (last + midnight - DAY) <= _LONGEST_MISSED_YESTERDAY:
        shifts.append(midnight - DAY)
    shift = min(shifts, key=lambda shift: max(first + shift - start, start - last - shift, 0))
    return window[0] + shift, window[1] + shift


def _split(cell: str) -> list[str]:
    if is_open(cell) or is_number(cell) or split_date(cell)[0]:
        return [cell]
    parts = _BETWEEN_WINDOWS.split(cell.strip().rstrip(";,"), MAX_WINDOWS)
    check_limit(len(parts), MAX_WINDOWS, "windows to a stop")
    return [part.strip() for part in parts]


def _half(time: str) -> str:
    found = re.search(r"([ap])\.? ?(?:m\.?)?$", time.strip().lower())
    return found[1] if found else ""


def _window(first: str, last: str, units: tuple[str | None, str | None]) -> Window:
    earliest = -math.inf if is_open(first) else clock_cell(first, units[0])
    latest = math.inf if is_open(last) else clock_cell(last, units[1])
    if latest == 0 and earliest != 0:  # to close at midnight is to close at the end of the day
        latest = DAY
    if latest < earliest:
        if latest + DAY - earliest > _LONGEST_OVERNIGHT:
            opens, closes = format_clock(earliest), format_clock(latest)
            raise InputError(f"the window closes at {closes}, before it opens at {opens}")
        latest += DAY
    return earliest, latest
