"""What a small change to an itinerary adds to its energy, in constant time."""

import numpy as np

from deap_tsp.compiler.jit import at, inlined, wide
from deap_tsp.operators.constrained.draft import (
    DEPARTURE,
    LEG,
    TRAVEL,
    WARP,
    finish_across,
    finish_from,
    update_heads,
    update_tails,
    visit,
    window_for,
)
from deap_tsp.operators.constrained.sketch import Sketch, trip
from deap_tsp.operators.workday.chart import Prices
from deap_tsp.operators.workday.itinerary import (
    BUSY_UNTIL,
    COLLECTED,
    PEAK_AFTER,
    PEAK_BEFORE,
    TO_DELIVER,
    Itinerary,
    overload_at,
)
from deap_tsp.problems.rules.duties import Duties
from deap_tsp.problems.rules.step import excess
from deap_tsp.problems.tours import DEPOT

NOBODY = -1
Finish = tuple[float, float]  # the end of the day, and its warp


@inlined
def _without_waiting(sketch: Sketch, end: float) -> Finish:
    return end, max(end - sketch.closes[DEPOT], 0.0)


@inlined
def present_finish(sketch: Sketch, itinerary: Itinerary, first: int, last: int) -> Finish:
    """It also readies the summaries for changes behind the positions from `first` to `last`."""
    if not sketch.is_timed:
        return _without_waiting(sketch, itinerary.totals[BUSY_UNTIL])
    update_heads(sketch, itinerary.draft, last)
    update_tails(sketch, itinerary.draft, first + 1)
    return finish_across(itinerary.draft, first)


@inlined
def price_detour(
    sketch: Sketch,
    itinerary: Itinerary,
    prices: Prices,
    present: Finish,
    span: tuple[int, int],
    by: tuple[int, int],
) -> tuple[float, float]:
    """Go by these stops between two positions. Give the price of its time and travel, and of its faults."""
    draft, (first, last) = itinerary.draft, span
    head = at(first if sketch.is_timed else 0)
    here, now, warp = wide(draft.order[at(first)]), draft.heads[head, DEPARTURE], draft.heads[head, WARP]
    travel, saved, fault = -draft.stops[at(here), TRAVEL], draft.stops[at(here), LEG], 0.0
    stays = 0.0
    if last > first + 1:
        passed = at(draft.order[at(first + 1)])
        travel, stays = travel - draft.stops[passed, TRAVEL], -sketch.service[passed]
        saved += sketch.service[passed] + draft.stops[passed, LEG]
    for turn in range(3):
        stop = by[0] if turn == 0 else by[1] if turn == 1 else wide(draft.order[at(last)])
        if stop == NOBODY:
            continue
        time, leg = trip(sketch, here, stop, now)
        here, now, travel, fault = stop, now + time, travel + leg, np.inf if leg >= sketch.no_road else fault
        if turn < 2:
            opens, closes = window_for(sketch, stop, now)
            now, late = visit(sketch, stop, now, opens, closes)
            warp, stays = warp + late, stays + sketch.service[at(stop)]
    if sketch.is_timed:
        end, warp = finish_from(draft, last, now, warp)
    else:
        end, warp = _without_waiting(sketch, present[0] + now - sketch.dawn - saved)
    late = prices.warp * (warp - present[1])
    return prices.travel * travel + prices.stay * stays + prices.duration * (
        end - present[0]
    ) + late, fault + late


@inlined
def added_overload(duties: Duties, itinerary: Itinerary, here: int, by: tuple[int, int]) -> float:
    """Behind this stop, by a stop, by a reload, or by both in either order."""
    if duties.capacity == np.inf:
        return 0.0
    before, after = itinerary.loads[at(here), PEAK_BEFORE], itinerary.loads[at(here), PEAK_AFTER]
    present, stop = overload_at(duties, itinerary, here), by[0] if by[1] == NOBODY else min(by[0], by[1])
    deliver, collect = duties.deliver[at(stop)], duties.collect[at(stop)]
    if max(by[0], by[1]) < duties.stops:
        return excess(duties, max(before + deliver, after + collect)) - present
    to_deliver, collected = itinerary.loads[at(here), TO_DELIVER], itinerary.loads[at(here), COLLECTED]
    before, after = before - to_deliver, after - collected
    if by[0] < duties.stops:
        before = max(before + deliver, collected + collect)
    else:
        after = max(to_deliver + deliver, after + collect)
    return excess(duties, before) + excess(duties, after) - present


@inlined
def lifted_overload(duties: Duties, itinerary: Itinerary, here: int, stop: int) -> float:
    """By leaving out the stop behind this one."""
    if duties.capacity == np.inf:
        return 0.0
    before = itinerary.loads[at(here), PEAK_BEFORE] - duties.deliver[at(stop)]
    after = itinerary.loads[at(stop), PEAK_AFTER] - duties.collect[at(stop)]
    return overload_at(duties, itinerary, stop) - excess(duties, max(before, after))
