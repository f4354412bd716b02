"""How often a population uses each edge, and how much of that variety a child would cost.

Edges are counted in a hash table that ignores collisions. The few that occur only blur a heuristic,
whereas a table of all pairs would outgrow memory.
"""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.jit import inlined, kernel, subroutine

_SLOTS_PER_CITY = 64
_GOLDEN = 0x9E3779B1


class Census(NamedTuple):
    counts: Ints
    marginal: Floats  # by count: the entropy that one more use of such an edge adds


@inlined
def _slot(census: Census, one: int, other: int) -> int:
    scattered = (int(np.int64(max(one, other))) * _GOLDEN >> 26) % _SLOTS_PER_CITY
    return (min(one, other) * _SLOTS_PER_CITY + scattered) & (len(census.counts) - 1)


@kernel
def _count(census: Census, tours: Ints) -> None:
    for row in range(len(tours)):
        previous = tours[row, tours.shape[1] - 1]
        for city in tours[row]:
            census.counts[_slot(census, previous, city)] += 1
            previous = city


def census_of(tours: Ints) -> Census:
    """Without tours it is empty, and finds no loss in any child."""
    count, size = tours.shape
    # Both of a city's edges may share a slot, in every tour and in one draft.
    shares = np.arange(2 * count + 8) / max(count, 1)
    terms = -shares * np.log(np.maximum(shares, 1e-300))
    slots = _SLOTS_PER_CITY << (size - 1).bit_length() if count else 0
    census = Census(np.zeros(slots, np.int32), np.diff(terms))
    _count(census, tours)
    return census


@subroutine
def recount(census: Census, changes: Ints, count: int, sign: int) -> float:
    """Count a draft's changes in (1) or out again (-1), and return the entropy lost by that."""
    loss, top = 0.0, len(census.marginal) - 1
    for change in range(count):
        city = changes[change, 0]
        for column in range(1, 3):
            # An edge changes at both its ends, and is counted at the lower.
            if city < changes[change, column]:
                slot, step = _slot(census, city, changes[change, column]), sign * (2 * column - 3)
                loss -= step * census.marginal[max(0, min(top, census.counts[slot] + min(step, 0)))]
                census.counts[slot] += step
    return loss
