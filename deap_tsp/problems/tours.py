"""Tours as kernels take them: checked int32 permutations."""

import struct
from collections import Counter
from collections.abc import Collection, Iterable
from numbers import Integral
from typing import Any

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import inlined, kernel
from deap_tsp.errors import InputError

DEPOT = 0


@kernel
def _is_permutation(tour: Ints) -> bool:
    size = len(tour)
    for stop in tour:
        if not 0 <= stop < size:
            return False
    # A stop is marked as seen by complementing the entry at its index, which needs no second array.
    for entry in tour:
        stop = entry if entry >= 0 else ~entry
        if tour[stop] < 0:
            return False
        tour[stop] = ~tour[stop]
    for position in range(size):
        tour[position] = ~tour[position]
    return size > 0


def as_tour(tour: Any, size: int | None = None) -> Ints:
    """A copy of `tour` that kernels may index with, or an error that says what is wrong with it."""
    try:
        # Of the conversions that refuse fractions and overflow, this is by far the fastest.
        stops = np.empty(len(tour), np.int32)
        values = tour.tolist() if hasattr(tour, "tolist") else tour
        struct.pack_into(f"{len(stops)}i", stops.data, 0, *values)
    except (TypeError, struct.error):
        raise InputError(_fault(tour, size)) from None
    if (size is not None and len(stops) != size) or not _is_permutation(stops):
        raise InputError(_fault(tour, size))
    return stops


def listed_tours(initial: Any) -> list[Any]:
    """No tour, one tour or several, as a list."""
    if initial is not None and not isinstance(initial, Iterable):
        raise InputError(f"initial must be a tour or a list of tours, not {type(initial).__name__}")
    given = [] if initial is None else list(initial)
    return [given] if given and isinstance(given[0], Integral) else given


def _fault(tour: Any, size: int | None) -> str:
    if not isinstance(tour, Collection) or isinstance(tour, str | bytes):
        return f"a tour is a sequence of stop numbers, not {type(tour).__name__}"
    stops = list(tour)
    for stop in stops:
        if not isinstance(stop, Integral):
            return f"a tour holds whole stop numbers, but this one holds {stop!r}: convert them with int()"
    count = len(stops)
    if size is not None and count != size:
        closed = count == size + 1 and stops[0] == stops[-1]
        advice = "do not repeat the first stop at the end" if closed else f"use each of 0 to {size - 1} once"
        return f"the tour has {count} stops where {size} are expected: {advice}"
    if not stops:
        return "the tour is empty: it needs at least one stop"
    if sorted(stops) == list(range(1, count + 1)):
        return f"the tour is numbered 1 to {count}, but stops are numbered from 0: subtract 1 from each"
    stop, times = Counter(stops).most_common(1)[0]
    if times > 1:
        return (
            f"the tour holds stop {stop} more than once: use each of 0 to {count - 1} once, "
            "and only operators that keep permutations"
        )
    stray = next(stop for stop in stops if not 0 <= stop < count)
    return f"the tour holds stop {stray}: use each of 0 to {count - 1} once"


@inlined
def position_of(tour: Ints, stop: int) -> int:
    position = 0
    while tour[position] != stop:
        position += 1
    return position


@inlined
def after(position: int, size: int) -> int:
    """The next position round the cycle, without the cost of a division."""
    return position + 1 if position + 1 < size else 0


@inlined
def copy_into(target: Any, source: Any) -> None:
    """`target[:] = source`, which Numba cannot do without allocating."""
    for index in range(len(source)):
        target[index] = source[index]
