"""The break in a draft. It is merged into one stop, its *host*, whose window and service then cover both."""

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.compiler.rng import Rng, uniform
from deap_tsp.operators.constrained.draft import CLOSES, DEPARTURE, LAST, LEG, OPENS, outdate, visit
from deap_tsp.operators.constrained.sketch import Sketch
from deap_tsp.operators.workday.itinerary import (
    HOST,
    IS_AFTER,
    NO_HOST,
    OWN_CLOSES,
    OWN_OPENS,
    OWN_SERVICE,
    Itinerary,
)
from deap_tsp.problems.rules.step import GRACE, must_have_rested
from deap_tsp.problems.tours import DEPOT

Span = tuple[float, float, float]  # the earliest and the latest beginning, and the length


@inlined
def _merged(first: Span, second: Span) -> Span:
    wait, warp = max(second[0] - first[2] - first[1], 0.0), max(first[0] + first[2] - second[1], 0.0)
    opens, closes = max(second[0] - first[2], first[0]) - wait, min(second[1] - first[2], first[1]) + warp
    return opens, closes, first[2] + second[2] + wait - warp


@inlined
def _set(sketch: Sketch, itinerary: Itinerary, stop: int, span: Span) -> None:
    draft = itinerary.draft
    draft.stops[at(stop), OPENS], draft.stops[at(stop), CLOSES], sketch.service[at(stop)] = span
    outdate(draft, 0, 0)


@inlined
def lodge_break(sketch: Sketch, itinerary: Itinerary, stop: int, is_after: bool) -> None:
    duties, host, draft = sketch.day.duties, itinerary.host, itinerary.draft
    host[HOST], host[IS_AFTER] = stop, is_after
    if stop == DEPOT:
        draft.heads[0, DEPARTURE] = max(sketch.dawn, duties.break_opens) + duties.break_length
        outdate(draft, 0, draft.marks[LAST])
    elif stop != NO_HOST:
        own = draft.stops[at(stop), OPENS], draft.stops[at(stop), CLOSES], sketch.service[at(stop)]
        host[OWN_OPENS], host[OWN_CLOSES], host[OWN_SERVICE] = own
        rest = duties.break_opens, duties.break_closes, duties.break_length
        _set(sketch, itinerary, stop, _merged(own, rest) if is_after else _merged(rest, own))


@inlined
def evict_break(sketch: Sketch, itinerary: Itinerary) -> None:
    host, draft = itinerary.host, itinerary.draft
    if host[HOST] == DEPOT:
        draft.heads[0, DEPARTURE] = sketch.dawn
        outdate(draft, 0, draft.marks[LAST])
    elif host[HOST] != NO_HOST:
        _set(sketch, itinerary, wide(host[HOST]), (host[OWN_OPENS], host[OWN_CLOSES], host[OWN_SERVICE]))
    host[HOST] = NO_HOST


@subroutine
def place_break(sketch: Sketch, itinerary: Itinerary, rng: Rng) -> None:
    """Drive on both unrested and rested, and move the break wherever that leaves less warp, or is sooner."""
    evict_break(sketch, itinerary)
    duties, draft, stops = sketch.day.duties, itinerary.draft, itinerary.draft.stops
    clock, warp, rested_clock, rested_warp, slot = sketch.dawn, 0.0, np.inf, np.inf, 1
    # Slots often tie, and each leaves room for other changes.
    liked = duties.break_opens + uniform(rng) * (duties.break_closes - duties.break_opens)
    for half in range(1, 2 * draft.marks[LAST]):
        late = warp + max(clock - duties.break_closes, 0.0)
        ready = min(max(clock, duties.break_opens), duties.break_closes) + duties.break_length
        is_sooner = ready < rested_clock + (GRACE if clock <= liked else -GRACE)
        if late < rested_warp - GRACE or (late <= rested_warp + GRACE and is_sooner):
            rested_clock, rested_warp, slot = ready, late, half
        stop = wide(draft.order[at(half >> 1)])
        if clock > duties.break_closes:
            break
        if half & 1:
            clock, rested_clock = clock + stops[at(stop), LEG], rested_clock + stops[at(stop), LEG]
        else:
            opens, closes = stops[at(stop), OPENS], stops[at(stop), CLOSES]
            clock, late = visit(sketch, stop, clock, opens, closes)
            rested_clock, later = visit(sketch, stop, rested_clock, opens, closes)
            warp, rested_warp = warp + late, rested_warp + later
    if must_have_rested(sketch.day, clock):
        lodge_break(sketch, itinerary, wide(draft.order[at(slot >> 1)]), slot & 1 == 1)
