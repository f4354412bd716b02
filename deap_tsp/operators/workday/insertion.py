"""Putting stops into an itinerary, each at its cheapest place, with a new reload where that pays."""

from typing import NamedTuple

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, uniform
from deap_tsp.operators.constrained.draft import (
    DEPARTURE,
    LAST,
    LEG,
    TRAVEL,
    WARP,
    Draft,
    finish_from,
    last_movable,
    update_heads,
    visit,
)
from deap_tsp.operators.constrained.insertion import places, put
from deap_tsp.operators.constrained.precedence import LATER, count_of
from deap_tsp.operators.constrained.sketch import Sketch
from deap_tsp.operators.workday.chart import Chart, Prices
from deap_tsp.operators.workday.itinerary import BUSY_UNTIL, LEFT_OUT, Itinerary, is_served, weigh_trip
from deap_tsp.operators.workday.pricing import NOBODY, Finish, added_overload, present_finish, price_detour
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.workday.plans import is_at_depot

_BLINK = 0.01  # the share of the places that are passed over
# Shares of the children: those in which a new reload may cut a trip in two, those in which a stop goes in
# only if it is worth its detour, and those whose stops go in by their priority for the effort.
_SPLITS, _THRIFTY, _BY_YIELD = 0.1, 0.7, 0.7
_RETRIED = 0.2  # of the stops that fit on no trip, those that are tried with a reload


class Place(NamedTuple):
    price: float
    index: int  # type: ignore[assignment]  # the position that it follows
    by: tuple[int, int]  # the genes that go in


@inlined
def spare_reload(sketch: Sketch, draft: Draft) -> int:
    duties = sketch.day.duties
    for gene in range(duties.stops, duties.stops + duties.reloads):
        if not is_served(draft, gene):
            return gene
    return NOBODY


@inlined
def is_awaited(sketch: Sketch, draft: Draft, stop: int) -> bool:
    """Whether it is required, or a stop that comes after it is served."""
    if count_of(sketch.ordering.later, stop):
        for index in range(1, draft.marks[LAST]):
            if sketch.ordering.side[at(stop), at(draft.order[at(index)])] == LATER:
                return True
    return sketch.day.duties.priority[at(stop)] == np.inf


@inlined
def _is_ready(sketch: Sketch, draft: Draft, stop: int) -> bool:
    """Whether all that it comes after are served."""
    earlier = sketch.ordering.earlier
    for link in range(earlier.first[at(stop)], earlier.first[at(stop + 1)]):
        if not is_served(draft, earlier.others[at(link)]):
            return False
    return True


@inlined
def _least_warp(chart: Chart, draft: Draft, stop: int, index: int) -> float:
    sketch, here, there = chart.sketch, at(draft.order[at(index)]), at(draft.order[at(index + 1)])
    arrival = draft.heads[at(index), DEPARTURE] + chart.times.inward[at(stop), here]
    now, late = visit(sketch, stop, arrival, sketch.opens[at(stop)], sketch.closes[at(stop)])
    onward = now + chart.times.outward[at(stop), there]
    return finish_from(draft, index + 1, onward, draft.heads[at(index), WARP] + late)[1]


@inlined
def _on_a_trip(
    chart: Chart,
    itinerary: Itinerary,
    prices: Prices,
    present: Finish,
    stop: int,
    span: tuple[int, int],
    allowed: float,
    dearest: float,
    rng: Rng,
) -> Place:
    """The cheapest place whose faults cost no more than is allowed."""
    sketch, draft, by = chart.sketch, itinerary.draft, (stop, NOBODY)
    inward, outward = chart.travel.inward[at(stop)], chart.travel.outward[at(stop)]
    best, least, longest = NOBODY, dearest, np.inf
    staying = (prices.stay + prices.detour - prices.travel) * sketch.service[at(stop)]
    if not sketch.is_timed and allowed < np.inf:
        longest = (
            max(sketch.closes[DEPOT] - present[0], 0.0) + allowed / prices.warp - sketch.service[at(stop)]
        )
    for index in range(span[0], span[1] + 1):
        here = wide(draft.order[at(index)])
        detour = inward[at(here)] + outward[at(draft.order[at(index + 1)])] - draft.stops[at(here), TRAVEL]
        if detour > longest or prices.detour * detour >= least:
            continue
        heavy = prices.overload * added_overload(sketch.day.duties, itinerary, here, by)
        fault = heavy
        if sketch.is_timed and heavy <= allowed:
            fault += prices.warp * (_least_warp(chart, draft, stop, index) - present[1])
        if fault > allowed or prices.detour * detour + fault >= least:
            continue
        price, fault = price_detour(sketch, itinerary, prices, present, (index, index + 1), by)
        price += heavy - staying
        if price < least and fault + heavy <= allowed and (best == NOBODY or uniform(rng) >= _BLINK):
            best, least = index, price
    return Place(least + staying, best, by)


@subroutine
def _with_a_reload(
    sketch: Sketch,
    itinerary: Itinerary,
    prices: Prices,
    present: Finish,
    rival: Place,
    span: tuple[int, int],
    allowed: float,
    splits: bool,
) -> Place:
    """A better place for the rival's stop, on a trip of its own or at a cut; with no stop, the best cut."""
    draft, duties, travel, stop = itinerary.draft, sketch.day.duties, sketch.filter.costs.matrix, rival.by[0]
    reload, best = spare_reload(sketch, draft), rival
    for index in range(span[0], span[1] + 1 if reload != NOBODY else 0):
        here, there = wide(draft.order[at(index)]), wide(draft.order[at(index + 1)])
        opens_a_trip, ends_a_trip = is_at_depot(duties, here), is_at_depot(duties, there)
        if stop == NOBODY and (opens_a_trip or ends_a_trip):
            continue
        for side in range(1 if stop == NOBODY else 2):
            if (ends_a_trip if side else opens_a_trip) or not (
                splits or there == DEPOT or (side and opens_a_trip) or index == span[1]
            ):
                continue
            by = (stop, reload) if side else (reload, stop)
            heavy = prices.overload * added_overload(duties, itinerary, here, by)
            if (
                heavy
                + prices.detour
                * (travel[at(here), reload] + travel[reload, at(there)] - travel[at(here), at(there)])
                >= best.price
            ):
                continue
            price, fault = price_detour(sketch, itinerary, prices, present, (index, index + 1), by)
            if price + heavy < best.price and fault + heavy <= allowed:
                best = Place(price + heavy, index, by)
    return best


@inlined
def settle(sketch: Sketch, itinerary: Itinerary, place: Place) -> None:
    draft, duties, index = itinerary.draft, sketch.day.duties, place.index
    for gene in place.by:
        if gene != NOBODY:
            here = at(draft.order[at(index)])
            saved = draft.stops[here, LEG]
            if sketch.is_timed:
                update_heads(sketch, draft, index)
            put(sketch, draft, gene, index)
            busy = draft.stops[here, LEG] + sketch.service[at(gene)] + draft.stops[at(gene), LEG]
            itinerary.totals[BUSY_UNTIL] += busy - saved
            if duties.priority[at(gene)] < np.inf:
                itinerary.totals[LEFT_OUT] -= duties.priority[at(gene)]
            index += 1
            draft.position[at(gene)] = index
    if duties.capacity < np.inf:
        first = place.index
        while not is_at_depot(duties, draft.order[at(first)]):
            first -= 1
        while first <= index:
            first = weigh_trip(duties, itinerary, first)


@subroutine
def add_a_reload(sketch: Sketch, itinerary: Itinerary, prices: Prices, worth: float) -> None:
    """At the best place to cut a trip in two, if that costs less than it is worth."""
    span = 0, last_movable(sketch, itinerary.draft)
    present, none = present_finish(sketch, itinerary, span[0], span[1]), NOBODY
    place = _with_a_reload(
        sketch, itinerary, prices, present, Place(worth, none, (none, none)), span, np.inf, span[1] > 0
    )
    if place.index != NOBODY:
        settle(sketch, itinerary, place)


@inlined
def _nearness(sketch: Sketch, draft: Draft, stop: int) -> float:
    """The travel from the nearest stop that is served."""
    for other in sketch.surroundings[at(stop)]:
        if is_served(draft, other):
            return sketch.inward[at(stop), at(other)]
    return sketch.inward[at(stop), at(sketch.surroundings[at(stop), -1])]


@subroutine
def line_up(chart: Chart, itinerary: Itinerary, count: int, rng: Rng) -> None:
    """Sort that many stops of `draft.spare` by one of several rules, the required ones first."""
    sketch, draft, keys, duties = chart.sketch, itinerary.draft, itinerary.keys, chart.sketch.day.duties
    rule, by_yield = below(rng, 10), uniform(rng) < _BY_YIELD
    for index in range(count):
        stop = wide(draft.spare[index])
        key = uniform(rng)
        if duties.priority[at(stop)] < np.inf and by_yield:
            effort = (
                _nearness(sketch, draft, stop) + 0.5 * sketch.hop + sketch.pace * sketch.service[at(stop)]
            )
            key = effort / duties.priority[at(stop)] * (1 + key)
        elif rule < 3 and duties.capacity < np.inf:
            key -= 1e3 * (duties.deliver[at(stop)] + duties.collect[at(stop)]) / (chart.usual_load or 1.0)
        elif rule < 8 and sketch.has_windows:
            key -= sketch.opens[at(stop)]
        elif 3 <= rule < 6:
            key = sketch.inward[at(stop), DEPOT] * (1 if rule == 3 else -1)
        keys[at(stop)] = key
        while index and (
            duties.priority[at(draft.spare[index - 1])] < np.inf,
            keys[at(draft.spare[index - 1])],
        ) > (duties.priority[at(stop)] < np.inf, key):
            draft.spare[index], index = draft.spare[index - 1], index - 1
        draft.spare[index] = stop


@subroutine
def recreate(chart: Chart, itinerary: Itinerary, prices: Prices, count: int, forces: bool, rng: Rng) -> None:
    """Put in that many stops from `draft.spare`. One that may be left out is, if its faults cost too much."""
    sketch, draft, duties = chart.sketch, itinerary.draft, chart.sketch.day.duties
    splits, thrift = uniform(rng) < _SPLITS, 1.0 if uniform(rng) < _THRIFTY else np.inf
    while count:
        waiting, length = 0, draft.marks[LAST]
        for index in range(count):
            stop = wide(draft.spare[index])
            if is_served(draft, stop):
                continue
            must = is_awaited(sketch, draft, stop)
            if not (must or _is_ready(sketch, draft, stop)):
                draft.spare[waiting], waiting = stop, waiting + 1
                continue
            allowed = np.inf if must or forces else prices.priority * duties.priority[at(stop)]
            span = places(sketch, draft, stop)
            present = present_finish(sketch, itinerary, span[0], span[1])
            place = _on_a_trip(chart, itinerary, prices, present, stop, span, allowed, thrift * allowed, rng)
            alone = (
                chart.travel.inward[at(stop), DEPOT]
                + chart.travel.outward[at(stop), duties.stops - 1 + min(duties.reloads, 1)]
            )
            fits_nowhere = place.index == NOBODY and uniform(rng) >= _RETRIED
            if duties.reloads and not fits_nowhere and (splits or prices.detour * alone < place.price):
                place = _with_a_reload(sketch, itinerary, prices, present, place, span, allowed, splits)
            if place.index != NOBODY:
                settle(sketch, itinerary, place)
        count = waiting if draft.marks[LAST] > length else 0
