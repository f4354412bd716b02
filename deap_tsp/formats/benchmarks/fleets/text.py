"""Solomon's text (1987), which Gehring and Homberger also use, and Li and Lim's (2003), which adds pairs.

`vrplib` does not read the second, and in the first it turns a number with a fraction into -1.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.benchmarks.fleets.fixed_times import (
    MOST_LISTED,
    check_stops,
    euclidean,
    fleet_on,
    note_on_limit,
    within_limit,
)
from deap_tsp.formats.benchmarks.numbers import parse_counted, whole
from deap_tsp.limits import MAX_DAY_STOPS, check_limit
from deap_tsp.messages import shown, warn
from deap_tsp.problems.rules.vehicles import Vehicle
from deap_tsp.problems.timed import TDTSP

Line = tuple[int, str]  # its number, and its text

_FILLED_LINE = re.compile(r"\S[^\n]*+")
_COLUMNS = "CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME"
_MOST_LINES = MAX_DAY_STOPS + 7
_FEWEST_VEHICLES = "Published costs for Li and Lim's files are mostly those of the fewest vehicles."


def solomon_problem(text: str, name: str) -> TDTSP:
    lines = _lines(text)
    if not re.fullmatch("VEHICLES?", lines[0][1], re.IGNORECASE):
        name = lines.pop(0)[1]
    rest = iter(lines[1:])
    _expect(rest, "NUMBER CAPACITY")
    number, sizes = _next(rest, "the number of vehicles")
    count, capacity = parse_counted(sizes, 2, f"line {number}, for the vehicles and their capacity,", number)
    _expect(rest, "CUSTOMER")
    _expect(rest, _COLUMNS)
    rows = _rows(list(rest), 7)
    return _problem(rows, count, capacity, name=name, deliver=rows[:, 3])


def li_lim_problem(text: str, name: str) -> TDTSP:
    (number, sizes), *lines = _lines(text)
    count, capacity, speed = parse_counted(sizes, 3, f"line {number}", number)
    # Some copies close with -1.
    rows = _rows(lines[:-1] if lines[-1][1] == "-1" else lines, 9)
    problem = _problem(
        rows, count, capacity, name=name, deliver=np.maximum(-rows[:, 3], 0) + 0.0, fetch_at=_pairs(rows)
    )
    problem.notes += (_FEWEST_VEHICLES,)
    if speed not in (0, 1):
        warn(f"the speed of {speed:g} is not used: in Li and Lim's files a trip takes as long as it is far")
    return problem


def _lines(text: str) -> list[Line]:
    """The lines that are not blank, up to one more than a file may have."""
    lines, number, end = [], 1, 0
    for match in islice(_FILLED_LINE.finditer(text), _MOST_LINES + 1):
        number, end = number + text.count("\n", end, match.start()), match.end()
        lines.append((number, match[0].strip()))
    return lines


def _next(lines: Iterator[Line], what: str) -> Line:
    if (line := next(lines, None)) is None:
        raise InputError(f"the file ends before {what}")
    return line


def _expect(lines: Iterator[Line], heading: str) -> None:
    """Other columns, or another order of them, would be misread."""
    number, text = _next(lines, f"the heading {heading!r}")
    if re.sub(r"[\s._]", "", text[:1000]).upper() != re.sub(r"[ .]", "", heading):
        raise InputError(f"line {number}: expected the heading {heading!r}, not {shown(text)}")


def _rows(lines: list[Line], width: int) -> Floats:
    check_limit(len(lines), MAX_DAY_STOPS, "stops")
    if len(lines) < 2:
        raise InputError("the file needs a row for the depot, and one for each customer")
    rows = np.array([parse_counted(text, width, f"line {number}", number) for number, text in lines], float)
    for stop in np.flatnonzero(rows[:, 0] != np.arange(len(rows)))[:1]:
        fault = f"line {lines[stop][0]}: expected stop {stop}, not {rows[stop, 0]:.15g}"
        raise InputError(f"{fault}; the rows count up from the depot's 0")
    return rows


def _pairs(rows: Floats) -> dict[int, int]:
    """For each delivery, its pickup."""
    demands, pairs = rows[:, 3], {}
    if rows[0, [3, 7, 8]].any():
        raise InputError("the depot's demand, pickup and delivery must be 0")
    for stop, (pickup, delivery) in enumerate(rows[1:, 7:].tolist(), 1):
        if bool(pickup) == bool(delivery):
            raise InputError(f"stop {stop} must name either its pickup or its delivery, and 0 for the other")
        role = "pickup" if pickup else "delivery"
        if (other := whole(pickup or delivery, f"the {role} of stop {stop}", 1)) >= len(rows):
            raise InputError(f"the {role} of stop {stop} is {other}, but the file ends at {len(rows) - 1}")
        if rows[other, 8 if pickup else 7] != stop:
            raise InputError(f"stop {stop} names {other} as its {role}, but stop {other} does not name it")
        if pickup:
            pairs[stop] = other
    for delivery, pickup in pairs.items():
        if not 0 <= demands[pickup] == -demands[delivery]:
            amounts = f"{demands[pickup]:g} and {demands[delivery]:g}"
            fault = f"stops {pickup} and {delivery} have the demands {amounts}"
            raise InputError(
                f"{fault}, but a pickup's is 0 or more, and its delivery's is the negative of that"
            )
    return pairs


def _problem(rows: Floats, count: float, capacity: float, **keywords: Any) -> TDTSP:
    points, windows, service, demands = rows[:, 1:3], rows[:, 4:6], rows[:, 6], keywords["deliver"]
    labels = [f"stop {stop}" for stop in range(len(rows))]
    check_stops(labels, [0], windows, demand=demands, service=service)
    listed = whole(count, "the number of vehicles", 1, MOST_LISTED)
    keywords |= {"vehicles": within_limit([Vehicle()] * listed, [None] * listed, demands, 0)}
    keywords |= {"capacity": capacity, "service": service, "coordinates": points, "objective": "distance"}
    problem = fleet_on(euclidean(points), windows, **keywords)
    problem.notes = note_on_limit(listed)
    return problem
