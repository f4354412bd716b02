"""The labels of stops, and the cost of one trip between two of them."""

import math
import reprlib
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from deap_tsp.errors import InputError


def ordered(labels: Iterable[Any]) -> list[Any]:
    """As given, but whole numbers in rising order. So too text that numbers the stops, as JSON's keys do."""
    given = [label.item() if isinstance(label, np.generic) else label for label in labels]
    if not given:
        raise InputError("there are no stops: a problem needs at least one")
    if all(isinstance(label, Real) and label % 1 == 0 for label in given):
        return sorted(given)
    countings = ({str(first + stop) for stop in range(len(given))} for first in (0, 1))
    return sorted(given, key=int) if set(given) in countings else given


def trip_name(origin: Any, destination: Any) -> str:
    return f"from {reprlib.repr(origin)} to {reprlib.repr(destination)}"


def trip_cost(value: Any, origin: Any, destination: Any, may_be_missing: bool = False) -> float:
    """:param may_be_missing: Whether infinity is allowed, for no road."""
    try:
        cost = math.nan if isinstance(value, complex) else float(value)
    except (TypeError, ValueError, OverflowError):
        cost = math.nan
    if 0 <= cost < math.inf or (may_be_missing and cost == math.inf):
        return cost
    kind = "number" if may_be_missing else "finite number"
    trip = trip_name(origin, destination)
    raise InputError(f"the cost {trip} is {reprlib.repr(value)}: it must be a {kind}, 0 or more")


def first_trip(marked: Any, labels: Sequence[Any]) -> str:
    origin, destination = np.argwhere(marked)[0]
    return trip_name(labels[origin], labels[destination])
