"""Tables over all sets of stops.

Exact search numbers the stops to serve from 1, with 0 for the vehicle's start and its depot.
In a set, bit b is stop b + 1.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.problems.kinds import Fleet
from deap_tsp.problems.tours import DEPOT


def stops_to_serve(model: Fleet) -> Ints:
    """By the numbers of exact search, their genes."""
    return np.flatnonzero(model.stops.priority[: model.genes.stops]).astype(np.int32)


def sums_by_set(by_bit: Floats) -> Floats:
    sums = np.zeros((1, *by_bit.shape[1:]))
    for amount in by_bit:
        sums = np.concatenate([sums, sums + amount])
    return sums


def loads_by_set(model: Fleet) -> Floats:
    """By kind: one trip through a set has at least that much on board, at its start or at its end."""
    stops, genes = model.stops, stops_to_serve(model)[1:]
    at_the_end = sums_by_set(stops.collect[genes] + stops.fetched[genes])
    return np.maximum(sums_by_set(stops.deliver[genes]), at_the_end)


def parted_by_set(model: Fleet, pairs: Ints) -> Floats:
    """The number of those pairs of genes of which a set holds the second without the first."""
    genes = stops_to_serve(model)[1:]
    sets, parted = np.arange(2 ** len(genes)), np.zeros(2 ** len(genes))
    for before, after in np.searchsorted(genes, pairs):
        parted += (sets >> after) & ~(sets >> before) & 1
    return parted


@cache
def subsets(stops: int) -> tuple[Ints, Ints, Ints]:
    """Each set with each of its subsets, sorted by the set; and where each set begins."""
    sets = parts = np.zeros(1, np.int32)
    for bit in (1 << stop for stop in range(stops)):
        sets = np.concatenate([sets, sets | bit, sets | bit])
        parts = np.concatenate([parts, parts, parts | bit])
    order = sets.argsort(kind="stable")
    return sets[order], parts[order], np.append(0, np.bincount(sets).cumsum())


def growing_sets(stops: int, stopping: Flags) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
    """A stop, all the sets of one size that lack it, and the same with it. The smallest come first."""
    sizes = sums_by_set(np.ones(stops))
    for size in range(stops):
        sets = np.flatnonzero(sizes == size)
        for bit in range(0 if stopping[0] else stops):
            rest = sets[sets >> bit & 1 == 0]
            yield bit + 1, rest, rest | 1 << bit


def least_travel(trips: Floats, stopping: Flags) -> Floats:
    """[stops left, stop]: from there through all of them to stop 0, by Held and Karp's recursion."""
    travel = np.full((2 ** (len(trips) - 1), len(trips)), np.inf)
    travel[0] = trips[:, DEPOT]
    for stop, rest, left in growing_sets(len(trips) - 1, stopping):
        travel[left] = np.minimum(travel[left], trips[:, stop] + travel[rest, stop, np.newaxis])
    return travel
