"""When a vehicle with a flexible start leaves: at the earliest moment that makes its day shortest.

The end of a route is a piecewise-linear function of its departure, so the best is at a corner. Driving the
route by the step, while noting each half's slope and how far that holds, leads from one corner to the next.
"""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import at, inlined, kernel, stack_ints, subroutine, wide
from deap_tsp.problems.driving.breaks import (
    NO_BREAK,
    advance,
    first_break,
    first_slot,
    first_taken,
    may_try_all,
    next_slots,
    slots_width,
    soonest_slots,
    with_best_breaks,
)
from deap_tsp.problems.driving.limits import totals_of
from deap_tsp.problems.driving.loads import route_overload
from deap_tsp.problems.driving.promises import has_promises
from deap_tsp.problems.driving.state import State, Totals, faulted, leaving_out, on_time
from deap_tsp.problems.driving.step import GRACE, Timing, must_rest, rest, slacks_at, trip_places
from deap_tsp.problems.kinds import Fleet
from deap_tsp.problems.orders import InRoute
from deap_tsp.problems.travel.clock import is_fifo, trip_bend

_NUDGE = 1e-6  # far enough from a corner to be sure of the side
_ROUNDING = 1e-9
_LEAP = 0.9  # of the waiting
_MOST_WAYS = 1200  # to place several breaks: two on a route of 23 stops, or three on one of 8
_TRIALS, _HALVINGS = 6, 30  # of departures, where there are more ways


class Departure(NamedTuple):
    """A time to leave, and what comes of it."""

    missing_roads: float
    lateness: float
    missed: float
    duration: float
    time: float


NO_DEPARTURE = Departure(np.inf, np.inf, np.inf, np.inf, np.inf)


class _Bend(NamedTuple):
    """How the clock at some point of a route moves with the departure."""

    slope: float
    room: float  # the delay of the departure up to which that holds
    grows_late: bool  # for a window or a promise
    waiting: float  # so far
    absorbed: float  # the delay that the waiting would take up before any window closes, on steady roads


@inlined
def _through(bend: _Bend, slope: float, room: float) -> _Bend:
    if not bend.slope:
        return bend
    # Dividing is slow, and seldom needed.
    least = max(room, 0.0) / bend.slope if room < bend.room * bend.slope else bend.room
    return _Bend(bend.slope * slope, least, bend.grows_late, bend.waiting, bend.absorbed)


@inlined
def _through_window(bend: _Bend, timing: Timing, is_late: bool) -> _Bend:
    wait = timing.begin - timing.arrival
    # An arrival just past the closing is on time, for as long as the grace lasts.
    slack = timing.slack if timing.slack > 0 else timing.slack + GRACE
    onward = _through(bend, 0.0 if wait else 1.0, wait if wait else slack)
    grows_late, waiting = bend.grows_late or (is_late and onward.slope > 0), bend.waiting + wait
    return _Bend(onward.slope, onward.room, grows_late, waiting, min(bend.absorbed, waiting + slack))


@inlined
def _through_promise(bend: _Bend, slack: float) -> _Bend:
    is_due = slack <= GRACE
    onward = _through(bend, 1.0, np.inf if is_due else slack)
    absorbed = min(bend.absorbed, bend.waiting + max(slack, 0.0))
    return _Bend(
        bend.slope, onward.room, bend.grows_late or (is_due and bend.slope > 0), bend.waiting, absorbed
    )


@subroutine
def _drive(model: Fleet, vehicle: int, route: Ints, slots: Ints, time: float) -> tuple[Departure, _Bend]:
    """The lateness is infinite without a break that is due, and with one in a day that begins too late."""
    state, bend = on_time(time), _Bend(1.0, np.inf, False, 0.0, np.inf)
    first = which = first_taken(slots)
    for half in range(2 * len(route) - 1):
        while half == slots[at(which)]:
            state, timing = rest(model, vehicle, which, state)
            bend, which = _through_window(bend, timing, timing.late > 0), which + 1
        before = state
        state, timing = advance(model, vehicle, None, route, state, half)
        if not half & 1:
            slacks = np.inf, np.inf
            if has_promises(model):
                slacks = slacks_at(model, wide(route[at(half >> 1)]), timing)
                bend = _through_promise(bend, slacks[0])
            bend = _through_window(bend, timing, state.violations.lateness > before.violations.lateness)
            bend = _through_promise(bend, slacks[1]) if has_promises(model) else bend
        elif bend.slope:
            origin, stop = trip_places(
                model, vehicle, wide(route[at(half >> 1)]), wide(route[at(half + 1 >> 1)])
            )
            is_missing = state.violations.missing_roads > before.violations.missing_roads
            slope, room = trip_bend(
                model.travel, origin, stop, before.clock, np.inf if is_missing else state.clock
            )
            bend = _through(bend, 1.0 if is_missing else slope, room)
    lateness, closing = state.violations.lateness, model.vehicles.break_closes[at(vehicle)]
    which = which if which > first else first_break(model, vehicle, time)
    closes = closing[at(which)]
    if time >= closing[at(first)]:
        lateness = np.inf
    elif closes < np.inf:
        lateness = np.inf if must_rest(model, vehicle, which, time, state.clock) else lateness
        bend = _through(bend, 1.0, closes - state.clock if lateness < np.inf else np.inf)
        bend = _Bend(bend.slope, min(bend.room, closes - time), bend.grows_late, bend.waiting, bend.absorbed)
    return Departure(state.violations.missing_roads, lateness, state.missed, state.clock - time, time), bend


@inlined
def _is_better(one: Departure, other: Departure) -> bool:
    if one.lateness == np.inf or one.missing_roads != other.missing_roads:
        return one.lateness < np.inf and one.missing_roads < other.missing_roads
    if abs(one.lateness - other.lateness) > GRACE:
        return one.lateness < other.lateness
    if abs(one.missed - other.missed) > GRACE:
        return one.missed < other.missed
    if abs(one.duration - other.duration) > GRACE:
        return one.duration < other.duration
    return one.time < other.time - GRACE


@inlined
def _moved(found: Departure, bend: _Bend, time: float) -> Departure:
    duration = found.duration + (bend.slope - 1) * (time - found.time)
    return Departure(found.missing_roads, found.lateness, found.missed, duration, time)


@inlined
def _gets_no_better(found: Departure, bend: _Bend, best: Departure) -> bool:
    """Whether every later departure is too late, given that lateness never falls."""
    is_later = not best.missing_roads and found.lateness > best.lateness + GRACE
    return is_later or (bend.grows_late and bend.room > _NUDGE)


@inlined
def _snapped(corner: float) -> float:
    """Where rounding has moved it off a round number, it would lie on the wrong side of a jump."""
    nearest = np.rint(corner * 1e4) / 1e4
    return nearest if abs(nearest - corner) < _ROUNDING else corner


# This and `best_day` are kernels so that their many callers share one compilation.
@kernel
def best_departure(
    model: Fleet, vehicle: int, route: Ints, slots: Ints, within: tuple[float, float], rival: Departure
) -> Departure:
    """Within those times, with the breaks in those slots; or the rival, if none is better."""
    closing, first = model.vehicles.break_closes[at(vehicle)], first_taken(slots)
    # The breaks before the first that is taken must be over when the vehicle leaves.
    corner = time = max(within[0], closing[first - 1]) if first and slots[first] != NO_BREAK else within[0]
    latest, best, inside, leap = min(within[1], closing[at(first)]), rival, np.inf, _LEAP
    if time > within[1]:
        return rival
    found, bend = _drive(model, vehicle, route, slots, time)
    while True:
        is_monotone = is_fifo(model) and not found.missing_roads and not model.features.rewards_delay
        end, nudge = min(_snapped(time + bend.room), latest), max(_NUDGE, time * 1e-14)
        if _is_better(_moved(found, bend, corner), best):
            best, inside = _moved(found, bend, corner), time
        if not bend.grows_late and _is_better(_moved(found, bend, end), best):
            best, inside = _moved(found, bend, end), max(end - nudge, time)
        if is_monotone and found.lateness == np.inf:
            end = min(closing[at(first_break(model, vehicle, time))], latest)
        elif is_monotone and _gets_no_better(found, bend, best):
            break
        if time >= latest:
            break
        if not is_monotone or found.lateness == np.inf:
            # Where one jump opens the way as another closes it, the corner is better than both its sides.
            there = _drive(model, vehicle, route, slots, end)[0]
            if _is_better(there, best):
                best, inside = there, end
        # While waiting keeps the end where it is, the corners before the wait make no difference.
        far = min(time + leap * min(bend.waiting, bend.absorbed), latest)
        leaps = is_monotone and not bend.slope and far > end + nudge and found.lateness < np.inf
        onward_time = far if leaps else min(end + nudge, latest)
        onward, onward_bend = _drive(model, vehicle, route, slots, onward_time)
        is_level = abs(onward.duration - _moved(found, bend, far).duration) <= GRACE
        if leaps and not (is_level and onward[:3] == found[:3]):
            leap /= 3
        else:
            corner, time, found, bend = far if leaps else end, onward_time, onward, onward_bend
    if inside < np.inf and inside != best.time:
        # At a jump, the corner itself may belong to the other side.
        there = _drive(model, vehicle, route, slots, best.time)[0]
        is_as_good = there.missing_roads <= best.missing_roads and there.lateness <= best.lateness + GRACE
        is_as_good &= there.missed <= best.missed + 10 * GRACE
        if not (is_as_good and there.duration <= best.duration + 10 * GRACE):
            best = Departure(best.missing_roads, best.lateness, best.missed, best.duration, inside)
    return best


@inlined
def is_flexible(model: Fleet, vehicle: int) -> bool:
    return model.vehicles.latest[at(vehicle)] > model.vehicles.earliest[at(vehicle)]


@subroutine
def _best_of_some_slots(
    model: Fleet, vehicle: int, route: Ints, slots: Ints, between: tuple[float, float], best: Departure
) -> Departure:
    """Those that suit some departures between these times, up to the last that is no later than the first."""
    within = model.vehicles.earliest[at(vehicle)], model.vehicles.latest[at(vehicle)]
    (last, too_late), faults = between, soonest_slots(model, vehicle, route, between[0], slots)
    for _ in range(_HALVINGS):
        middle = (last + too_late) / 2
        is_in_time = soonest_slots(model, vehicle, route, middle, slots) <= faults + GRACE
        last, too_late = (middle, too_late) if is_in_time else (last, middle)
    for trial in range(_TRIALS + 1):
        time = between[0] + (last - between[0]) * trial / _TRIALS
        soonest_slots(model, vehicle, route, time, slots)
        best = best_departure(model, vehicle, route, slots, within, best)
    return best


@inlined
def _flexible_departure(model: Fleet, vehicle: int, route: Ints, slots: Ints) -> float:
    vehicles, count = model.vehicles, model.vehicles.breaks[at(vehicle)]
    within, closing = (
        (vehicles.earliest[at(vehicle)], vehicles.latest[at(vehicle)]),
        vehicles.break_closes[at(vehicle)],
    )
    slots[:] = NO_BREAK
    best = best_departure(model, vehicle, route, slots, within, NO_DEPARTURE)
    for first in range(min(first_break(model, vehicle, within[1]) + 1, count)):
        slots[:], end = NO_BREAK, first
        if not may_try_all(route, count - first, _MOST_WAYS):
            between = closing[first - 1] if first else within[0], min(closing[first], within[1])
            best = _best_of_some_slots(model, vehicle, route, slots, between, best)
            continue
        while True:
            end = next_slots(slots, first, end, end < count, first_slot(model, vehicle), 2 * len(route) - 3)
            if end == first:
                break
            best = best_departure(model, vehicle, route, slots, within, best)
    return best.time if best.time < np.inf else within[0]


@kernel
def best_day(model: Fleet, vehicle: int, order: InRoute, route: Ints, slots: Ints) -> tuple[State, float]:
    """The state at the end of a route, and its departure. It writes the breaks' slots."""
    departure = model.vehicles.earliest[at(vehicle)]
    if is_flexible(model, vehicle):
        departure = _flexible_departure(model, vehicle, route, slots)
    state = with_best_breaks(model, vehicle, order, route, departure, slots)
    return faulted(state, 0.0, route_overload(model, vehicle, route)), departure


@inlined
def may_idle(model: Fleet, vehicle: int) -> bool:
    return model.genes.may_idle and not model.vehicles.must_return[at(vehicle)]


@inlined
def is_idle(model: Fleet, vehicle: int, route: Ints) -> bool:
    return len(route) == 2 and may_idle(model, vehicle)


@subroutine
def route_totals(model: Fleet, vehicle: int, order: InRoute, route: Ints) -> Totals:
    if is_idle(model, vehicle, route):
        return leaving_out(0.0, 0.0)
    state, departure = best_day(model, vehicle, order, route, stack_ints(slots_width(model)))
    return totals_of(model, vehicle, state, state.clock - departure)
