"""Precedences in two forms: all that follow from those given, and the fewest that imply all."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_tsp.arrays import Flags, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, wide
from deap_tsp.problems.tours import DEPOT

EARLIER, LATER = -1, 1


@by_reference
class Links(NamedTuple):
    """A list of other stops for each stop."""

    first: Ints  # by stop, with one more at the end
    others: Ints


@by_reference
class Ordering(NamedTuple):
    side: NDArray[np.int8]  # [stop, other]: whether the other must come EARLIER or LATER; empty if none must
    earlier: Links  # the stops that must come before, but for those that the others imply
    later: Links
    group: Ints  # by stop: the next in a ring of those that precedences tie to one vehicle
    needed_by: Links  # for a stop that may be left out: all that cannot be served without it
    # Stops that need each other, as a fetch and its delivery do, are a *bundle*. Its leader may come first.
    leader: Ints  # by stop
    mate: Ints  # the next of its bundle, or DEPOT


def _links(related: Flags) -> Links:
    return Links(
        np.append(0, related.sum(axis=1).cumsum()).astype(np.int32), related.nonzero()[1].astype(np.int32)
    )


def ordering_of(pairs: Ints, fetch_at: Ints, is_optional: Flags) -> Ordering:
    """By the transitive closure and reduction of pairs (before, after), which hold no cycle."""
    size = len(fetch_at)
    if not len(pairs):
        nobody = Links(np.zeros(size + 1, np.int32), np.empty(0, np.int32))
        alone = np.arange(size, dtype=np.int32)
        return Ordering(np.empty((0, 0), np.int8), nobody, nobody, alone, nobody, alone, np.zeros_like(alone))
    direct, closure = np.zeros((2, size, size), np.bool_)
    direct[pairs[:, 1], pairs[:, 0]] = True
    awaited = direct.sum(axis=1)
    for _ in range(size):
        stop = awaited.argmin()
        awaited -= direct[:, stop]
        awaited[stop] = size
        implied = closure[direct[stop]].any(axis=0)
        closure[stop] = implied | direct[stop]
        direct[stop] &= ~implied
    side = np.ascontiguousarray(closure.T, np.int8) - closure
    return Ordering(
        side, _links(direct), _links(direct.T), _rings(pairs, size), *_needs(closure, fetch_at, is_optional)
    )


def _needs(earlier: Flags, fetch_at: Ints, is_optional: Flags) -> tuple[Links, Ints, Ints]:
    """A stop needs those that it comes after, and those that it has goods for."""
    needs, receivers = earlier.copy(), np.flatnonzero(fetch_at)
    needs[fetch_at[receivers], receivers] = True
    for stop in np.union1d(receivers, fetch_at[receivers]):
        needs[needs[:, stop]] |= needs[stop]
    leader, mate = np.arange(len(needs), dtype=np.int32), np.zeros(len(needs), np.int32)
    for stop in receivers:
        bundle = np.flatnonzero(needs[stop] & needs[:, stop])
        bundle = bundle[earlier[bundle].sum(axis=1).argsort(kind="stable")]
        leader[bundle], mate[bundle[:-1]] = bundle[0], bundle[1:]
    return _links((needs & is_optional).T), leader, mate


def _rings(pairs: Ints, size: int) -> Ints:
    """Exchanging the successors of two stops joins their rings."""
    following, ring = np.arange(size, dtype=np.int32), np.arange(size)
    for one, other in pairs.tolist():
        if ring[one] != ring[other]:
            ring[ring == ring[other]], following[[one, other]] = ring[one], following[[other, one]]
    return following


def never_next(ordering: Ordering) -> Flags:
    """The trips that no order can hold: to an earlier stop, or past one that must lie between."""
    never, size = ordering.side != 0, len(ordering.side)
    never[np.repeat(np.arange(size), np.diff(ordering.later.first)), ordering.later.others] = False
    never[DEPOT], never[:, DEPOT] = np.diff(ordering.earlier.first) > 0, np.diff(ordering.later.first) > 0
    return never


@inlined
def count_of(links: Links, gene: int) -> int:
    """How many stops the gene is linked to. A reload has none."""
    return links.first[at(gene + 1)] - links.first[at(gene)] if gene + 1 < len(links.first) else 0


@inlined
def linked(links: Links, stop: int, rank: int) -> int:
    return wide(links.others[at(links.first[at(stop)] + rank)])
