"""Mutations."""

import numpy as np

from deap_tsp.arrays import STOP, Ints
from deap_tsp.compiler.jit import inlined, kernel, kernel_with_gil
from deap_tsp.compiler.lists import write_list
from deap_tsp.compiler.rng import Rng, below, new_rng, shuffle, three_below, two_below
from deap_tsp.operators.bulk import Batch, Stage, change_one, in_bulk, stage_of
from deap_tsp.operators.individuals import Individual, as_plain_list, write_back
from deap_tsp.problems.genes.translation import translate_alone
from deap_tsp.problems.tours import read_tour


@inlined
def swap(tour: Ints, positions: tuple[int, int]) -> None:
    one, other = positions
    tour[one], tour[other] = tour[other], tour[one]


@kernel
def swap_two(tour: Ints, rng: Rng) -> None:
    if len(tour) > 1:
        swap(tour, two_below(rng, len(tour)))


@kernel_with_gil
def _swap_in_list(address: int, tour: Ints, rng: Rng) -> bool:
    """A list in the usual form needs no translation. Tell whether this is one."""
    if not read_tour(address, tour):
        return False
    swap_two(tour, rng)
    write_list(address, tour)
    return True


@kernel
def double_bridge(tour: Ints, reach: int, scratch: Ints, rng: Rng) -> None:
    """Put three adjacent segments, within `reach` positions, in the opposite order. Four arcs change."""
    size = len(tour)
    if size < 4:
        return
    origin = below(rng, size)
    one, two, three = three_below(rng, min(reach, size) - 1)
    filled = 0
    for start, stop in ((two + 1, three + 1), (one + 1, two + 1), (0, one + 1)):
        for offset in range(start, stop):
            scratch[filled] = tour[(origin + offset) % size]
            filled += 1
    for offset in range(filled):
        tour[(origin + offset) % size] = scratch[offset]


@kernel
def _bridge_all(scratch: Ints, batch: Batch, count: int) -> None:
    for job in range(count):
        double_bridge(batch.tours[batch.rows[job]], len(scratch), scratch, batch.rngs[job])


def _bridging(size: int) -> Stage:
    return stage_of(_bridge_all, None, np.empty(size, STOP))


@in_bulk(_bridging)
def mutDoubleBridge(individual: Individual) -> tuple[Individual]:
    """Double bridge, in place: cut the tour into A B C D and join A D C B. It needs four stops.

    :returns: A tuple of the individual.
    :raises InputError: Unless it is a tour.
    """
    return change_one(_bridging, individual)


@kernel
def _swap_all(batch: Batch, count: int) -> None:
    for job in range(count):
        swap_two(batch.tours[batch.rows[job]], batch.rngs[job])


def _swapping(size: int) -> Stage:
    return stage_of(_swap_all, None)


@in_bulk(_swapping, draws=2)
def mutSwap(individual: Individual) -> tuple[Individual]:
    """Exchange two random stops, in place.

    :returns: A tuple of the individual.
    :raises InputError: Unless it is a tour.
    """
    rng, listed = new_rng(), as_plain_list(individual)
    if not (listed and _swap_in_list(id(listed), np.empty(len(listed), STOP), rng)):
        tour, genes = translate_alone(individual)
        swap_two(tour, rng)
        listed = genes.written(tour)
    write_back(individual, listed)
    return (individual,)


@kernel
def _reorder_stretches(reverses: bool, batch: Batch, count: int) -> None:
    size = batch.tours.shape[1]
    for job in range(count if size > 1 else 0):
        tour, rng = batch.tours[batch.rows[job]], batch.rngs[job]
        first, last = two_below(rng, size)
        if reverses:
            for offset in range((last + 1 - first) // 2):
                swap(tour, (first + offset, last - offset))
        else:
            shuffle(rng, tour[first : last + 1])


def _scrambling(size: int) -> Stage:
    return stage_of(_reorder_stretches, None, False)


def _reversing(size: int) -> Stage:
    return stage_of(_reorder_stretches, None, True)


@in_bulk(_scrambling)
def mutScramble(individual: Individual) -> tuple[Individual]:
    """Scramble sublist, in place: shuffle the stops from one random position to another.

    :returns: A tuple of the individual.
    :raises InputError: Unless it is a tour.
    """
    return change_one(_scrambling, individual)


@in_bulk(_reversing)
def mutReverse(individual: Individual) -> tuple[Individual]:
    """Inversion, in place: reverse the stops from one random position to another.

    :returns: A tuple of the individual.
    :raises InputError: Unless it is a tour.
    """
    return change_one(_reversing, individual)
