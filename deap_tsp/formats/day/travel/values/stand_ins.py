"""Numbers such as 99999 and 1e9, which people write where there is no road.

One counts as such only if its digits or its size give it away, and it is far above all the other trips.
"""

import re
from typing import NamedTuple

import numpy as np

from deap_tsp.messages import shown

_FAR_ABOVE = 10  # times the longest other trip
_NINES_OR_LARGEST_INTEGER = re.compile(r"9{3,}(?:\.9+)?|32767|65535")
_ROUND = re.compile("[1-9]0+")


class Measure(NamedTuple):
    """What a table's values count."""

    units: tuple[float, ...]  # in which they may have been written
    least_round: float  # below this, a round number may well be meant
    absurd: float  # no trip is so long


SECONDS = Measure((1, 60, 3600), least_round=1e5, absurd=30 * 86_400)
METRES = Measure((1, 1000, 1609.344), least_round=1e6, absurd=4e7)
BARE_NUMBERS = Measure((1,), least_round=1e4, absurd=1e8)


def stand_ins(todays: np.ndarray, whole: np.ndarray, measure: Measure) -> np.ndarray:
    """Which of `todays` values are stand-ins, judged by the `whole` table that they are taken from."""
    return (todays >= _least_stand_in(whole, measure)) & (todays < np.inf)


def far_above(trips: np.ndarray, names: list[str], what: str) -> str:
    """The first of these trips, in words."""
    pairs = trips.any(axis=2)
    origin, target = (shown(names[stop]) for stop in np.unravel_index(pairs.argmax(), pairs.shape))
    more = f", like {others:,} more," if (others := np.count_nonzero(pairs) - 1) else ""
    return f"the trip from {origin} to {target}{more} has a {what} far above those of real trips"


def _least_stand_in(values: np.ndarray, measure: Measure) -> float:
    ordinary = _largest_below(values, measure.absurd)
    while _has_telling_digits(ordinary, measure):
        ordinary = _largest_below(values, ordinary)
    below = ordinary
    for value in np.unique(values[(values > ordinary) & (values < np.inf)]).tolist():
        # With no other trip to compare it with, both its size and its digits must tell.
        is_plain = value >= measure.absurd and _has_telling_digits(value, measure)
        if value >= _FAR_ABOVE * below if below else is_plain:
            return value
        below = value
    return np.inf


def _largest_below(values: np.ndarray, limit: float) -> float:
    return float(values.max(where=values < limit, initial=0))


def _has_telling_digits(value: float, measure: Measure) -> bool:
    written = [f"{value / unit:.12g}" for unit in measure.units]
    is_round = value >= measure.least_round and any(map(_ROUND.fullmatch, written))
    return is_round or any(map(_NINES_OR_LARGEST_INTEGER.fullmatch, written))
