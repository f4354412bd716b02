"""How an itinerary is filled at first, and how it becomes a child."""

import numpy as np

from deap_tsp.compiler.jit import inlined, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, uniform
from deap_tsp.operators.constrained.draft import WARP, Draft, last_movable, update_heads
from deap_tsp.operators.constrained.ruin import OUT
from deap_tsp.operators.constrained.sketch import Sketch
from deap_tsp.operators.workday.chart import Chart, Prices
from deap_tsp.operators.workday.hosting import evict_break, place_break
from deap_tsp.operators.workday.insertion import add_a_reload, line_up, recreate
from deap_tsp.operators.workday.itinerary import LEFT_OUT, OVERLOAD, Itinerary, is_served, survey
from deap_tsp.operators.workday.moves import rearrange
from deap_tsp.operators.workday.removal import call_up, close_up, ruin, shed
from deap_tsp.operators.workday.retiming import retime
from deap_tsp.problems.rules.step import GRACE

# Shares of the children: those made by a move, and those into which stops are pushed whatever it costs.
_MOVED, _PUSHED_IN = 0.2, 0.15
_MOST_PUSHED, _MOST_CALLED = 3, 10  # stops that were left out
# The share of the ruins that seek out a late stop, and how far before it they reach.
_FOCUSED, _LEAD_UP = 0.5, 60


@inlined
def _finish_off(sketch: Sketch, itinerary: Itinerary, prices: Prices, rng: Rng) -> None:
    survey(sketch, itinerary)
    if itinerary.totals[OVERLOAD] and sketch.day.duties.reloads:
        add_a_reload(sketch, itinerary, prices, 0.0)
        survey(sketch, itinerary)
    if sketch.day.duties.break_length:
        place_break(sketch, itinerary, rng)


@subroutine
def _call_up_anywhere(chart: Chart, itinerary: Itinerary, most: int, count: int, rng: Rng) -> int:
    """As `call_up`, round a stop that is left out if a few draws find one."""
    for _ in range(20):
        stop = below(rng, len(chart.is_worth_trying))
        if chart.is_worth_trying[stop] and not is_served(itinerary.draft, stop):
            break
    return call_up(chart, itinerary, stop, 1 + below(rng, most), count)


@subroutine
def _someone_served(sketch: Sketch, draft: Draft, movable: int, rng: Rng) -> int:
    """On a long day that is late, often one of those that lead up to a late stop."""
    index = 1 + below(rng, movable)
    if sketch.has_windows and movable > 2 * _LEAD_UP and uniform(rng) < _FOCUSED:
        update_heads(sketch, draft, movable)
        warp, late = uniform(rng) * draft.heads[movable, WARP], 1
        while draft.heads[late, WARP] < warp:
            late += 1
        index = late - below(rng, min(late, _LEAD_UP)) if warp else index
    return wide(draft.order[index])


@subroutine
def vary(chart: Chart, itinerary: Itinerary, prices: Prices, slack: float, rng: Rng) -> None:
    """Make the itinerary a child. A mere move is made only if it adds less travel than the slack."""
    sketch, draft, choice = chart.sketch, itinerary.draft, uniform(rng)
    is_crowded, movable = itinerary.totals[LEFT_OUT] > GRACE, last_movable(sketch, draft)
    if choice >= _MOVED or movable < 2 or not rearrange(sketch, itinerary, slack, rng):
        count, centre = 0, _someone_served(sketch, draft, movable, rng)
        if is_crowded and (choice > 1 - _PUSHED_IN or not movable):
            count = _call_up_anywhere(chart, itinerary, _MOST_PUSHED, count, rng)
        if count:
            for index in range(count):
                draft.awake[draft.spare[index]] = True
            recreate(chart, itinerary, prices, count, True, rng)
            _finish_off(sketch, itinerary, prices, rng)
            count = shed(sketch, itinerary, prices, rng)
            draft.awake[:] = False
            centre = wide(draft.spare[0])
        elif movable:
            count = ruin(sketch, itinerary, centre, rng)
        if is_crowded:
            count = call_up(chart, itinerary, centre, below(rng, _MOST_CALLED + 1), count)
            if uniform(rng) < 0.5:
                count = _call_up_anywhere(chart, itinerary, _MOST_CALLED, count, rng)
        line_up(chart, itinerary, count, rng)
        recreate(chart, itinerary, prices, count, False, rng)
    _finish_off(sketch, itinerary, prices, rng)


@subroutine
def take_up(chart: Chart, itinerary: Itinerary, prices: Prices, listed: int, fills: bool, rng: Rng) -> None:
    sketch, draft, duties, count = chart.sketch, itinerary.draft, chart.sketch.day.duties, 0
    itinerary.totals[LEFT_OUT] = 0.0
    for index in range(listed):
        gene = draft.spare[index]
        draft.position[gene], is_optional = OUT, duties.priority[gene] < np.inf
        itinerary.totals[LEFT_OUT] += duties.priority[gene] if is_optional else 0.0
    evict_break(sketch, itinerary)
    retime(sketch, itinerary)
    close_up(sketch, itinerary)
    if fills:
        _finish_off(sketch, itinerary, prices, rng)
        shed(sketch, itinerary, prices, rng)
    for stop in range(duties.stops):
        if (
            chart.is_worth_trying[stop]
            and not is_served(draft, stop)
            and (fills or duties.priority[stop] == np.inf)
        ):
            draft.spare[count], count = stop, count + 1
    line_up(chart, itinerary, count, rng)
    # In batches, between which the times are set right and the break finds its place.
    while True:
        batch = min(count, 10 + len(draft.position) // 20)
        recreate(chart, itinerary, prices, batch, False, rng)
        _finish_off(sketch, itinerary, prices, rng)
        retime(sketch, itinerary)
        count -= batch
        for index in range(count):
            draft.spare[index] = draft.spare[index + batch]
        if not count:
            break
    if fills:
        shed(sketch, itinerary, prices, rng)
