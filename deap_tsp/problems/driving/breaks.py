"""Driving a route from a given departure, with its breaks wherever they serve the aims best.

A route has DEPOT at both ends, and is driven in halves of a step: half 2k attends to its k-th gene, and half
2k + 1 reaches the next. A break comes before one of them, which is its *slot*. An array of slots has one for
each break and then NO_BREAK. The breaks that are taken follow each other in it, in slots that never fall.
"""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import at, inlined, stack_floats, stack_ints, subroutine, wide
from deap_tsp.problems.driving.aims import WORST, Aims, aims, dominates, earlier_is_better
from deap_tsp.problems.driving.limits import totals_of, with_limits
from deap_tsp.problems.driving.state import State, on_time
from deap_tsp.problems.driving.step import Timing, attend, must_rest, open_day, reach, rest, site_left
from deap_tsp.problems.kinds import NOWHERE, Fleet
from deap_tsp.problems.orders import InRoute, Order
from deap_tsp.problems.tours import DEPOT, copy_into
from deap_tsp.problems.travel.clock import place_of

NO_BREAK = -1
_ROUNDING = 1e-9
_MOST_WAYS = 3000  # to place several breaks: two on a route of 36 stops, or three on one of 11
_MISSING_ROAD, _MISSED = 1e12, 1e-6  # as a lateness


@inlined
def advance(
    model: Fleet, vehicle: int, order: Order, route: Ints, state: State, half: int
) -> tuple[State, Timing]:
    stop = wide(route[at(half >> 1)])
    if half & 1:
        arrived = reach(model, vehicle, order, state, stop, wide(route[at((half >> 1) + 1)]))
        return arrived, Timing(0.0, 0.0, 0.0, 0.0)
    if half:
        return attend(model, vehicle, state, wide(route[at((half >> 1) - 1)]), stop)
    return open_day(model, vehicle, state)


@inlined
def first_slot(model: Fleet, vehicle: int) -> int:
    """With an open start, there is nowhere to rest before the first stop."""
    return 2 if place_of(model, site_left(model, vehicle, DEPOT)) == NOWHERE else 0


@inlined
def slots_width(model: Fleet) -> int:
    return model.vehicles.break_closes.shape[1]


@inlined
def first_break(model: Fleet, vehicle: int, departure: float) -> int:
    """The first whose range is not over when the vehicle leaves."""
    which = 0
    while model.vehicles.break_closes[at(vehicle), at(which)] <= departure:
        which += 1
    return which


@inlined
def first_taken(slots: Ints) -> int:
    """Or else the last entry, which is no break."""
    which = 0
    while which < len(slots) - 1 and slots[at(which)] == NO_BREAK:
        which += 1
    return which


@inlined
def may_try_all(route: Ints, breaks: int, most: int) -> bool:
    """Whether there is just one break to place, or there are no more ways to place them than so many."""
    ways = 1.0
    for which in range(breaks):
        ways *= (2 * len(route) - 2 + which) / (which + 1)
    return breaks < 2 or ways <= most


@subroutine
def next_slots(slots: Ints, first: int, end: int, may_add: bool, lowest: int, highest: int) -> int:
    """Go on to the next way to place breaks, depth first. Return its end, which is `first` after the last.

    :param end: Behind the last break that is taken.
    """
    if may_add:
        slots[end] = slots[end - 1] if end > first else lowest
        return end + 1
    while end > first and slots[end - 1] >= highest:
        slots[end - 1], end = NO_BREAK, end - 1
    if end > first:
        slots[end - 1] += 1
    return end


@inlined
def _aims(model: Fleet, vehicle: int, state: State, departure: float) -> Aims:
    return aims(model, totals_of(model, vehicle, state, state.clock - departure))


@subroutine
def _drive_on(
    model: Fleet,
    vehicle: int,
    order: InRoute,
    route: Ints,
    departure: float,
    state: State,
    first: int,
    rival: Aims,
) -> State:
    """From that half to the end, or until the rival is sure to be better: no aim falls on the way."""
    for half in range(first, 2 * len(route) - 1):
        state = advance(model, vehicle, order, route, state, half)[0]
        if rival[0] < np.inf and not half & 7 and _aims(model, vehicle, state, departure) > rival:
            break
    return with_limits(model, vehicle, state, state.clock - departure)


@subroutine
def _through_breaks(
    model: Fleet, vehicle: int, order: InRoute, route: Ints, departure: float, slots: Ints
) -> tuple[State, int]:
    """The state after the last break that is taken, and the half that comes next."""
    state, which, done = on_time(departure), first_taken(slots), wide(0)
    while slots[at(which)] != NO_BREAK:
        for half in range(done, slots[at(which)]):
            state = advance(model, vehicle, order, route, state, half)[0]
        state, done, which = rest(model, vehicle, which, state)[0], wide(slots[at(which)]), which + 1
    return state, done


@subroutine
def soonest_slots(model: Fleet, vehicle: int, route: Ints, departure: float, slots: Ints) -> float:
    """Place the breaks for the least faults and then the soonest end, and return those faults.

    For each number of breaks taken, it keeps only the best clock. So it may miss a day with less driving.
    """
    first, last, width = first_break(model, vehicle, departure), model.vehicles.breaks[vehicle], len(slots)
    clocks, faults, placed = stack_floats(width), stack_floats(width), stack_ints(width * width)
    clocks[:], faults[:], placed[:] = departure, np.inf, NO_BREAK
    faults[first] = 0.0
    for half in range(2 * len(route) - 1):
        may_rest = first_slot(model, vehicle) <= half < 2 * len(route) - 2
        for which in range(first, last + 1):
            if may_rest and which < last:
                rested = rest(model, vehicle, which, on_time(clocks[which]))[0]
                found = faults[which] + rested.violations.lateness, rested.clock
                if found < (faults[which + 1], clocks[which + 1]):
                    faults[which + 1], clocks[which + 1] = found
                    copy_into(placed[(which + 1) * width :], placed[which * width : (which + 1) * width])
                    placed[(which + 1) * width + which] = half
            state = advance(model, vehicle, None, route, on_time(clocks[which]), half)[0]
            clocks[which] = state.clock
            faults[which] += state.violations.lateness + _MISSING_ROAD * state.violations.missing_roads
            faults[which] += _MISSED * state.missed
    best = wide(last)
    for behind in range(1, last - first + 1):
        which = last - behind
        is_as_good = (faults[which], clocks[which]) <= (faults[best], clocks[best])
        best = (
            which if is_as_good and not must_rest(model, vehicle, which, departure, clocks[which]) else best
        )
    copy_into(slots, placed[best * width : (best + 1) * width])
    return faults[best]


@inlined
def _with_last_break(
    model: Fleet,
    vehicle: int,
    order: InRoute,
    route: Ints,
    departure: float,
    outset: tuple[State, int],
    which: int,
    may_dawdle: bool,
    least: Aims,
) -> tuple[State, int]:
    """From a state before some half: the best end and the break's slot, or NO_BREAK if none beats `least`."""
    opens, last_slot = model.vehicles.break_opens[at(vehicle), at(which)], 2 * len(route) - 3
    best, slot = outset[0], wide(NO_BREAK)
    # The slots in the range go first, since they soon rule out the early ones.
    for sweep in range(2 if may_dawdle else 1):
        state, tried = outset[0], on_time(np.inf)  # the second has rested, in the last slot that was tried
        for half in range(outset[1], last_slot + 1):
            onward = advance(model, vehicle, order, route, state, half)[0]
            is_early = onward.clock <= opens and half < last_slot
            if half >= first_slot(model, vehicle) and is_early == (sweep == 1):
                rested = rest(model, vehicle, which, state)[0]
                if _aims(model, vehicle, rested, departure) >= least:
                    break
                if may_dawdle or not dominates(model, tried, rested, -_ROUNDING):
                    tried = rested
                    finished = _drive_on(model, vehicle, order, route, departure, rested, half, least)
                    found = _aims(model, vehicle, finished, departure)
                    if found < least and not must_rest(model, vehicle, which + 1, departure, finished.clock):
                        best, slot, least = finished, half, found
            if sweep and not is_early:
                break
            if tried.clock < np.inf and not may_dawdle:
                tried = advance(model, vehicle, order, route, tried, half)[0]
            state = onward
    return best, slot


@subroutine
def with_best_breaks(
    model: Fleet, vehicle: int, order: InRoute, route: Ints, departure: float, slots: Ints
) -> State:
    """Write their slots, and return the state at the end. Where that is as good, there is no break."""
    first, count = first_break(model, vehicle, departure), model.vehicles.breaks[at(vehicle)]
    slots[:], tries_all = NO_BREAK, may_try_all(route, count - first, _MOST_WAYS)
    if not tries_all:
        soonest_slots(model, vehicle, route, departure, slots)
    state, half = _through_breaks(model, vehicle, order, route, departure, slots)
    best = _drive_on(model, vehicle, order, route, departure, state, half, WORST)
    is_due = must_rest(model, vehicle, first, departure, best.clock)
    # A break for which the driver must wait can pay only where it pays to be late.
    may_dawdle = not earlier_is_better(model) or best.violations.missing_roads > 0
    if not (tries_all and first < count and (is_due or may_dawdle)):
        return best
    least, trial, last = (
        WORST if is_due else _aims(model, vehicle, best, departure),
        stack_ints(len(slots)),
        first,
    )
    trial[:], unrested = NO_BREAK, -np.inf if may_dawdle else best.clock
    # Each way to place the breaks before the last that is taken.
    while True:
        outset = _through_breaks(model, vehicle, order, route, departure, trial)
        has_hope = _aims(model, vehicle, outset[0], departure) < least
        if has_hope and not must_rest(model, vehicle, last + 1, departure, unrested):
            state, slot = _with_last_break(
                model, vehicle, order, route, departure, outset, last, may_dawdle, least
            )
            if slot != NO_BREAK:
                copy_into(slots, trial)
                best, least, slots[last] = state, _aims(model, vehicle, state, departure), slot
        may_add = has_hope and last + 1 < count
        last = next_slots(trial, first, last, may_add, first_slot(model, vehicle), 2 * len(route) - 3)
        if last == first:
            return best
