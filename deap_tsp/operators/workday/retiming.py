"""Driving an itinerary by the real step, which has the last word on what the sketch proposes."""

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.operators.constrained.draft import LAST, forget_summaries, note_trip
from deap_tsp.operators.constrained.sketch import Sketch
from deap_tsp.operators.workday.hosting import evict_break, lodge_break
from deap_tsp.operators.workday.itinerary import HOST, IS_AFTER, LEFT_OUT, NO_HOST, Itinerary
from deap_tsp.problems.rules.step import (
    State,
    Timing,
    attend,
    first_visit,
    leaving_out,
    must_have_rested,
    reach,
    rest,
    retimed,
)


@subroutine
def retime(sketch: Sketch, itinerary: Itinerary) -> tuple[State, float]:
    """Drive by the real step, warping, and bring the draft into line. Also give the end plus the warp."""
    day = sketch.day
    draft = itinerary.draft
    host = wide(itinerary.host[HOST])
    is_after = itinerary.host[IS_AFTER] > 0
    evict_break(sketch, itinerary)
    state, warp = first_visit(day)[0], 0.0
    for index in range(draft.marks[LAST]):
        here, stop = wide(draft.order[at(index)]), wide(draft.order[at(index + 1)])
        if here == host and is_after:
            state, warp = _warped(rest(day, state), warp)
        arrived = reach(day, None, state, here, stop)
        note_trip(sketch, draft, index, state, arrived, arrived.clock)
        if stop == host and not is_after:
            arrived, warp = _warped(rest(day, arrived), warp)
        state, warp = _warped(attend(day, arrived, stop), warp)
    if host == NO_HOST and must_have_rested(day, state.clock):
        state, warp = _warped(rest(day, state), warp)
    forget_summaries(sketch, draft)
    lodge_break(sketch, itinerary, host, is_after)
    return leaving_out(state, itinerary.totals[LEFT_OUT]), state.clock + warp


@inlined
def _warped(served: tuple[State, Timing], warp: float) -> tuple[State, float]:
    """Turn the clock back by the lateness of a service or of the break, and add that to the warp."""
    state, timing = served
    return retimed(state, state.clock - timing.late, state.lateness, state.travel), warp + timing.late
