"""Tours as kernels take them: checked int32 permutations."""

import struct
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import inlined, light_kernel
from deap_tsp.compiler.lists import read_list

DEPOT = 0


@light_kernel(lambda tour: 2 * len(tour))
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


@inlined
def read_tour(address: int, tour: Ints) -> bool:
    """As `as_permutation`, inside a kernel, for the plain list at that address."""
    return read_list(address, tour) and _is_permutation(tour)


def plain_values(individual: Any) -> Any:
    """Its genes as Python's own objects. Text is no individual, though it can be listed."""
    if isinstance(individual, list):
        return individual
    if isinstance(individual, str):
        raise TypeError
    return individual.tolist() if hasattr(individual, "tolist") else individual


@lru_cache
def _packer(size: int) -> Callable[..., None]:
    return struct.Struct(f"{size}i").pack_into


def as_permutation(values: Any, size: int | None = None) -> Ints | None:
    """A copy that kernels may index with; None unless the values are each of 0 to size - 1 once."""
    try:
        # Of the conversions that refuse fractions and overflow, this is by far the fastest.
        stops = np.empty(len(values) if size is None else size, np.int32)
        _packer(len(stops))(stops, 0, *plain_values(values))
    except (TypeError, struct.error):
        return None
    return stops if _is_permutation(stops) else None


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
