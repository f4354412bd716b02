"""A search that goes by the aims alone. It is slow, but misses nothing that the summaries blur."""

from deap_tsp.arrays import Flags, Ints
from deap_tsp.compiler.jit import at, inlined, kernel
from deap_tsp.compiler.rng import Rng, below, shuffle, uniform
from deap_tsp.problems.kinds import Fleet
from deap_tsp.problems.pricing import tour_aims
from deap_tsp.problems.tours import copy_into

_NEARBY = 8
_LARGEST_RESHUFFLED = 24


@inlined
def _reverse(tour: Ints, first: int, last: int) -> None:
    while first < last:
        tour[at(first)], tour[at(last)] = tour[at(last)], tour[at(first)]
        first, last = first + 1, last - 1


@inlined
def _disturb(tour: Ints, rng: Rng) -> None:
    """Swap two genes, reverse those between them, or rotate them."""
    first = 1 + below(rng, len(tour) - 2)
    last = first + 1 + below(rng, min(len(tour) - 1 - first, _NEARBY if uniform(rng) < 0.5 else len(tour)))
    choice = below(rng, 6)
    if choice == 0:
        tour[at(first)], tour[at(last)] = tour[at(last)], tour[at(first)]
        return
    if choice > 1:
        middle = first if choice == 2 else last - 1 if choice == 3 else first + below(rng, last - first)
        _reverse(tour, first, middle)
        _reverse(tour, middle + 1, last)
    _reverse(tour, first, last)


@kernel
def polish(model: Fleet, best: Ints, scratch: Ints, children: int, rng: Rng, stopping: Flags) -> None:
    """Improve a tour in driving order by random changes, with a jump whenever they stall."""
    walker, child, record = scratch[0], scratch[1], tour_aims(model, best)
    present, stalled = record, 0
    copy_into(walker, best)
    for _ in range(children if len(best) > 2 else 0):
        if stopping[0]:
            return
        jumps = stalled > len(best) ** 2
        copy_into(child, best if jumps else walker)
        if jumps and len(best) <= _LARGEST_RESHUFFLED and uniform(rng) < 0.5:
            shuffle(rng, child[1:])
        for _ in range(3 if jumps else 1 + (uniform(rng) < 0.2)):
            _disturb(child, rng)
        found = tour_aims(model, child)
        stalled = 0 if jumps or found < present else stalled + 1
        if jumps or found <= present:
            present = found
            copy_into(walker, child)
        if found < record:
            record = found
            copy_into(best, child)
