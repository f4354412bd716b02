"""A tour under change, which may lack stops, with a summary of each beginning and each end of it.

A late arrival is charged as *time warp*: the clock is turned back to the window's end, so that one fault
does not make all that follows late. The summaries are those of Vidal and others (2013).
"""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, kernel, wide
from deap_tsp.operators.constrained.sketch import Sketch, trip
from deap_tsp.problems.models import DURATION
from deap_tsp.problems.rules.step import GRACE, State, first_visit, retimed, step

# Columns of `Draft.stops`: the trip that leaves the stop, and the window in which it is served.
LEG, TRAVEL, OPENS, CLOSES = range(4)
# Columns of `Draft.heads` and `Draft.tails`.
WARP, DEPARTURE = range(2)
SPAN, EARLIEST, LATEST = range(1, 4)
# Entries of `Draft.marks`: the position of the return, and how many heads and tails are up to date.
LAST, HEADS, TAILS = range(3)
# The weight of the duration. Even as the objective it leaves the travel a say: to save time at the end of a
# day, stops must move into the waits before, and less driving makes room for them.
_AS_OBJECTIVE, _AS_TIE_BREAK = 30.0, 1e-3


class Weights(NamedTuple):
    """Beside the travel."""

    duration: float
    warp: float


def weights_for(sketch: Sketch, strictness: float) -> Weights:
    """`strictness` is the price of warp, beside that of the same time spent on a day without waiting."""
    if not sketch.has_windows:
        return Weights(0.0, 0.0)
    duration = _AS_OBJECTIVE if sketch.day.objective == DURATION else _AS_TIE_BREAK * sketch.pace
    return Weights(duration, strictness * (sketch.pace + duration))


@by_reference
class Draft(NamedTuple):
    order: Ints  # with the depot at both ends
    position: Ints  # by stop; up to date only while the tour is whole
    stops: Floats
    heads: Floats  # by position
    tails: Floats  # by places before the return, which a change further up leaves alone
    marks: np.ndarray
    turned: Floats  # as in a `Route`
    awake: Flags  # as in a `Descent`
    stack: Ints
    spare: Ints  # for the stops that are taken out, or that a move reorders


def new_draft(size: int) -> Draft:
    order, (position, stack, spare) = np.zeros(size + 1, np.int32), np.zeros((3, size), np.int32)
    summaries = np.zeros((size + 1, 2)), np.zeros((size + 1, 4)), np.zeros(3, np.int64), np.zeros(size + 1)
    return Draft(order, position, np.zeros((size, 4)), *summaries, np.zeros(size, np.bool_), stack, spare)


@inlined
def last_movable(sketch: Sketch, draft: Draft) -> int:
    """The last position whose stop may change, in a tour that may lack some."""
    return draft.marks[LAST] - (len(draft.position) - sketch.movable)


@inlined
def outdate(draft: Draft, first: int, behind: int) -> None:
    """The trips have changed from position `first` to the stop `behind` places before the return."""
    draft.marks[HEADS] = min(draft.marks[HEADS], first + 1)
    draft.marks[TAILS] = min(draft.marks[TAILS], behind + 1)


@inlined
def visit(sketch: Sketch, stop: int, arrival: float, opens: float, closes: float) -> tuple[float, float]:
    """The departure, and the warp."""
    return min(max(arrival, opens), closes) + sketch.service[at(stop)], max(arrival - closes, 0.0)


@inlined
def update_heads(sketch: Sketch, draft: Draft, last: int) -> None:
    """Up to that position."""
    known, stops = draft.marks[HEADS], draft.stops
    warp, clock = draft.heads[at(known - 1), WARP], draft.heads[at(known - 1), DEPARTURE]
    for index in range(known, last + 1):
        stop = at(draft.order[at(index)])
        arrival = clock + stops[at(draft.order[at(index - 1)]), LEG]
        clock, late = visit(sketch, stop, arrival, stops[stop, OPENS], stops[stop, CLOSES])
        warp += late
        draft.heads[at(index), WARP], draft.heads[at(index), DEPARTURE] = warp, clock
    draft.marks[HEADS] = max(known, last + 1)


@inlined
def update_tails(sketch: Sketch, draft: Draft, first: int) -> None:
    """Back to that position."""
    known, last, stops, tails = draft.marks[TAILS], draft.marks[LAST], draft.stops, draft.tails
    row = at(known - 1)
    warp = tails[row, WARP]
    span = tails[row, SPAN]
    earliest = tails[row, EARLIEST]
    latest = tails[row, LATEST]
    for behind in range(known, last - first + 1):
        stop, row = at(draft.order[at(last - behind)]), at(behind)
        lead, opens, closes = sketch.service[stop] + stops[stop, LEG], stops[stop, OPENS], stops[stop, CLOSES]
        earliest, latest = earliest - lead, latest - lead
        span, warp = span + lead + max(earliest - closes, 0.0), warp + max(opens - latest, 0.0)
        earliest, latest = min(max(earliest, opens), closes), max(min(latest, closes), opens)
        tails[row, WARP] = warp
        tails[row, SPAN] = span
        tails[row, EARLIEST] = earliest
        tails[row, LATEST] = latest
    draft.marks[TAILS] = max(known, last - first + 1)


@inlined
def link(sketch: Sketch, draft: Draft, index: int, stop: int) -> None:
    """Price the trip from that position to this stop."""
    if not len(sketch.times):
        update_heads(sketch, draft, index)
    here, now = wide(draft.order[at(index)]), draft.heads[at(index), DEPARTURE]
    draft.stops[at(here), LEG], draft.stops[at(here), TRAVEL] = trip(sketch, here, stop, now)


@inlined
def finish_from(draft: Draft, index: int, arrival: float, warp: float) -> tuple[float, float]:
    """The end of a day that reaches this position then, with its warp added back; and all that warp."""
    tails, row = draft.tails, at(draft.marks[LAST] - index)
    end = max(arrival, tails[row, EARLIEST]) + tails[row, SPAN] + warp
    return end, warp + tails[row, WARP] + max(arrival - tails[row, LATEST], 0.0)


@inlined
def finish_across(draft: Draft, index: int) -> tuple[float, float]:
    """The same for the tour as it stands, from the summaries on both sides of this position's trip."""
    arrival = draft.heads[at(index), DEPARTURE] + draft.stops[at(draft.order[at(index)]), LEG]
    return finish_from(draft, index + 1, arrival, draft.heads[at(index), WARP])


@inlined
def weighed(weights: Weights, finish: tuple[float, float]) -> float:
    return weights.duration * finish[0] + weights.warp * finish[1]


@inlined
def window_for(sketch: Sketch, stop: int, arrival: float) -> tuple[float, float]:
    """The first that has not closed, or else the last."""
    rules = sketch.day.constraints
    first, end = rules.first_window[at(stop)], rules.first_window[at(stop + 1)]
    if end - first < 2 or not stop:
        return sketch.opens[at(stop)], sketch.closes[at(stop)]
    while first < end - 1 and arrival > rules.windows[at(first), 1] + GRACE:
        first += 1
    return rules.windows[at(first), 0], rules.windows[at(first), 1]


@inlined
def note_trip(sketch: Sketch, draft: Draft, index: int, before: State, after: State, arrival: float) -> None:
    """The trip from that position, as the real step has driven it."""
    stops, here, stop = draft.stops, at(draft.order[at(index)]), wide(draft.order[at(index + 1)])
    stops[here, LEG], draft.position[here] = arrival - before.clock, index
    is_missing = after.missing_roads > before.missing_roads
    stops[here, TRAVEL] = sketch.no_road if is_missing else after.travel - before.travel
    stops[at(stop), OPENS], stops[at(stop), CLOSES] = window_for(sketch, stop, arrival)


@inlined
def forget_summaries(sketch: Sketch, draft: Draft) -> None:
    draft.heads[0, WARP], draft.heads[0, DEPARTURE] = 0.0, sketch.dawn
    draft.tails[0, EARLIEST], draft.tails[0, LATEST] = sketch.opens[0], sketch.closes[0]
    draft.marks[HEADS] = draft.marks[TAILS] = 1


@kernel
def retime(sketch: Sketch, draft: Draft) -> State:
    """Drive the tour by the real step, warping, and bring the draft into line. Its lateness is the warp."""
    day = sketch.day
    state = first_visit(day)[0]
    for index in range(draft.marks[LAST]):
        here, stop = wide(draft.order[at(index)]), wide(draft.order[at(index + 1)])
        after, timing = step(day, None, state, here, stop)
        note_trip(sketch, draft, index, state, after, timing.arrival)
        state = retimed(after, after.clock - timing.late, after.lateness, after.travel)
    forget_summaries(sketch, draft)
    return state
