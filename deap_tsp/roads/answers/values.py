"""The numbers and places of any engine's answer, as arrays."""

from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.limits import MAX_DAY_STOPS, check_limit
from deap_tsp.messages import shown
from deap_tsp.roads.answers.answer import EVERY_STOP, Answer, Matrix, Shape, member
from deap_tsp.roads.length_units import METRES

_NUMBERS = {float, int}
_CELLS = {*_NUMBERS, type(None)}


def numbers(matrix: Matrix, each: str, width: int | None = None) -> Floats:
    """Infinity stands for null. Without a `width`, the matrix is square."""
    rows, what = matrix
    if not isinstance(rows, list) or not rows:
        raise InputError(f"{what} must be a list of rows")
    check_limit(len(rows), MAX_DAY_STOPS, "stops")
    width = width or len(rows)
    for origin, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != width:
            fault = f"{what}[{origin}] must be a row of {width} numbers, as many destinations as sources"
            raise InputError(f"{fault}; {EVERY_STOP}")
        if not set(map(type, row)) <= _CELLS:
            target = next(index for index, value in enumerate(row) if type(value) not in _CELLS)
            raise InputError(f"{what}[{origin}][{target}] must be {each}, or null for no road")
    values = np.array(rows, np.float64)
    values[np.isnan(values)] = np.inf
    return values


def metres_per(unit: Any) -> float:
    if not isinstance(unit, str) or unit.lower() not in METRES:
        raise InputError(f"the distances are in {shown(str(unit))}, which is not km, miles or metres")
    return METRES[unit.lower()]


def seconds_and_metres(answer: Answer, shape: Shape) -> Floats:
    """The two tables of a `shape` that was asked for. Both are infinite where either has no value."""
    if answer.durations is None or answer.distances is None:
        raise InputError("the answer lacks durations or distances")
    values = np.array([numbers(each, "a number", shape[1]) for each in (answer.durations, answer.distances)])
    if values.shape[1:] != shape:
        raise InputError(f"the answer has {values.shape[1]} rows for {shape[0]} sources")
    if (scale := metres_per(answer.length_unit)) != 1:
        values[1] = np.round(values[1] * scale, 6)
    values[:, (values == np.inf).any(axis=0)] = np.inf
    return values


def position(place: Any) -> tuple[float, float]:
    """The latitude and longitude of a place that an engine echoes; NaN for one that it did not find."""
    pair = member(place, "location")
    pair = pair[::-1] if isinstance(pair, list) else [member(place, "lat"), member(place, "lon")]
    is_valid = len(pair) == 2 and all(type(each) in _NUMBERS and abs(each) <= 180 for each in pair)
    return (pair[0], pair[1]) if is_valid else (np.nan, np.nan)


def snapped_targets(answer: Answer) -> Floats:
    """Where a table's destinations join a road. In openrouteservice's, one that is near none is null."""
    points = np.array(list(map(position, answer.targets)), np.float64)
    if any(place and np.isnan(point).any() for place, point in zip(answer.targets, points, strict=True)):
        raise InputError("a destination has no location")
    return points
