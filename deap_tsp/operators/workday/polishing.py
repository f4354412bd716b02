"""Searches that go by the aims alone. They are slow, but miss nothing that the sketch blurs."""

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, inlined, kernel, wide
from deap_tsp.compiler.rng import Rng, below, shuffle, uniform
from deap_tsp.problems.clock import is_fifo
from deap_tsp.problems.models import Workday
from deap_tsp.problems.orders import Positions
from deap_tsp.problems.pricing import tour_aims
from deap_tsp.problems.rules.aims import aims
from deap_tsp.problems.rules.step import (
    State,
    first_visit,
    fixed_end,
    is_feasible,
    load_state,
    step,
    store_state,
)
from deap_tsp.problems.tours import copy_into
from deap_tsp.problems.workday.breaks import best_day
from deap_tsp.problems.workday.plans import write_plan_of, write_tour_of

_NEARBY = 8
_LARGEST_RESHUFFLED = 24
_MOST_STEPS = 5_000_000  # for the days with one more stop that must be driven in full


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
def polish(model: Workday, best: Ints, scratch: Ints, children: int, rng: Rng, stopping: Flags) -> None:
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


@inlined
def _fits_unrested(
    model: Workday, plan: Ints, first: int, skipped: int, states: Floats, too_late: Floats
) -> bool:
    """Whether the day could be on time without its break, from the last position that is as it was.

    `too_late` keeps, by the next old position, the earliest departure that has proved too late.
    """
    state, departure = load_state(model, states, first), np.inf
    for index in range(first + 1, len(plan)):
        state = step(model, None, state, wide(plan[at(index - 1)]), wide(plan[at(index)]))[0]
        if state.lateness:
            too_late[at(first)] = min(too_late[at(first)], departure)
        if index == first + skipped + 1:
            departure = state.clock
        if not is_feasible(state) or too_late[at(first)] <= departure < np.inf:
            return False
    return True


@kernel
def _serve_one_more(
    model: Workday, tour: Ints, scratch: Ints, states: Floats, too_late: Floats, steps: int
) -> int:
    """Return the steps that are left, or 0 if no stop can be added."""
    duties, plan, longer, order = model.duties, scratch[0], scratch[1], Positions(scratch[2, :-1])
    count, record, state = write_plan_of(model, tour, plan), tour_aims(model, tour), first_visit(model)[0]
    is_driven, reloads = scratch[3], scratch[4]
    is_driven[:] = 0
    for index in range(count - 1):
        store_state(model, states, index, state)
        state = step(model, None, state, wide(plan[index]), wide(plan[index + 1]))[0]
        is_driven[plan[index]], too_late[index] = 1, np.inf
    spare = 0
    for gene in range(duties.stops, duties.stops + duties.reloads):
        if not is_driven[gene]:
            reloads[spare], spare = gene, spare + 1
    for stop in range(1, duties.stops):
        for first in range(0 if is_driven[stop] else count - (2 if fixed_end(model) else 1)):
            # Alone, or with a reload before it, behind it, or both.
            for sides in range(4):
                before, behind = sides & 1, sides >> 1
                if (
                    before + behind > spare
                    or (before and not 0 < plan[first] < duties.stops)
                    or (behind and not 0 < plan[first + 1] < duties.stops)
                ):
                    continue
                added = 1 + before + behind
                copy_into(longer, plan[: first + 1])
                longer[first + 1], longer[first + added] = reloads[0], reloads[before]
                longer[first + 1 + before] = stop
                copy_into(longer[first + 1 + added :], plan[first + 1 : count])
                tried = longer[: count + added]
                if is_fifo(model) and not _fits_unrested(model, tried, first, added, states, too_late):
                    continue
                steps -= count
                if steps <= 0:
                    return 0
                if aims(model, best_day(model, order, tried)[0]) < record:
                    write_tour_of(duties, tried[:-1], tour, order.position)
                    return steps
    return 0


def serve_all_that_fit(model: Workday, tour: Ints) -> Ints:
    """A feasible tour with more stops, until none that it leaves out can be put in anywhere."""
    tour, size, steps = tour.copy(), len(tour), _MOST_STEPS
    work = np.zeros((5, size + 1), np.int32), np.empty((len(State._fields), size)), np.empty(size)
    while steps:
        steps = _serve_one_more(model, tour, *work, steps)
    return tour
