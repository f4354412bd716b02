"""Putting a stop into a tour at its cheapest place among those that the precedences allow."""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import at, inlined, kernel, light_kernel, wide
from deap_tsp.compiler.rng import Rng, shuffle, uniform
from deap_tsp.operators.constrained.draft import (
    CLOSES,
    DEPARTURE,
    LAST,
    LEG,
    OPENS,
    TRAVEL,
    WARP,
    Draft,
    Weights,
    finish_across,
    finish_from,
    last_movable,
    outdate,
    retime,
    update_heads,
    update_tails,
    visit,
    weighed,
    window_for,
)
from deap_tsp.operators.constrained.precedence import EARLIER, LATER, count_of
from deap_tsp.operators.constrained.sketch import Sketch, trip
from deap_tsp.problems.tours import DEPOT

# In traffic, a detour is taken to be no less than this share of its mean.
_LEAST_SHARE = 0.5
_LATEST_FIRST = 0.85  # the share of the times that stops go in by their windows, not at random
_BLINK = 0.02  # the share of the places that are passed over


@inlined
def places(sketch: Sketch, draft: Draft, stop: int) -> tuple[int, int]:
    """The first and the last position that it may follow."""
    ordering, order = sketch.ordering, draft.order
    first, last = 0, last_movable(sketch, draft)
    if count_of(ordering.later, stop):
        for index in range(1, last + 1):
            if ordering.side[at(stop), at(order[at(index)])] == LATER:
                last = index - 1
                break
    if count_of(ordering.earlier, stop):
        first = last
        while first and ordering.side[at(stop), at(order[at(first)])] != EARLIER:
            first -= 1
    if sketch.has_windows:
        # Nor does it pass a stop whose windows put it on that side.
        for index in range(first + 1, last + 1):
            if sketch.opens[at(order[at(index)])] > sketch.closes[at(stop)]:
                last = index - 1
                break
            if sketch.closes[at(order[at(index)])] < sketch.opens[at(stop)]:
                first = index
    return first, last


@inlined
def _price(sketch: Sketch, draft: Draft, weights: Weights, stop: int, index: int) -> float:
    here, now = wide(draft.order[at(index)]), draft.heads[at(index), DEPARTURE]
    time, there = trip(sketch, here, stop, now)
    opens, closes = window_for(sketch, stop, now + time)
    now, late = visit(sketch, stop, now + time, opens, closes)
    time, onward = trip(sketch, stop, wide(draft.order[at(index + 1)]), now)
    finish = finish_from(draft, index + 1, now + time, draft.heads[at(index), WARP] + late)
    return there + onward - draft.stops[at(here), TRAVEL] + weighed(weights, finish)


@inlined
def _cheapest_place(sketch: Sketch, draft: Draft, weights: Weights, stop: int, rng: Rng) -> int:
    first, last = places(sketch, draft, stop)
    order, travel, base = draft.order, sketch.filter.costs.matrix, 0.0
    if sketch.is_timed:
        update_heads(sketch, draft, last)
        update_tails(sketch, draft, first + 1)
        base = weighed(weights, finish_across(draft, first))
    best, least = first, np.inf
    for index in range(first, last + 1):
        here, there = at(order[at(index)]), at(order[at(index + 1)])
        price = sketch.inward[at(stop), here] + travel[at(stop), there]
        if len(sketch.times):
            price -= draft.stops[here, TRAVEL]
        else:
            price = _LEAST_SHARE * (price - travel[here, there] - sketch.hop)
        if price < least:
            price = _price(sketch, draft, weights, stop, index) - base if sketch.is_timed else price
            if price < least and uniform(rng) >= _BLINK:
                best, least = index, price
    return best


@inlined
def put(sketch: Sketch, draft: Draft, stop: int, index: int) -> None:
    order, stops, last = draft.order, draft.stops, draft.marks[LAST]
    here, now = wide(order[at(index)]), draft.heads[at(index), DEPARTURE]
    time, stops[at(here), TRAVEL] = trip(sketch, here, stop, now)
    opens, closes = window_for(sketch, stop, now + time)
    stops[at(here), LEG], stops[at(stop), OPENS], stops[at(stop), CLOSES] = time, opens, closes
    now = visit(sketch, stop, now + time, opens, closes)[0]
    stops[at(stop), LEG], stops[at(stop), TRAVEL] = trip(sketch, stop, wide(order[at(index + 1)]), now)
    outdate(draft, index, last - index - 1)
    for moved in range(last - index):
        order[at(last + 1 - moved)] = order[at(last - moved)]
    order[at(index + 1)], draft.marks[LAST] = stop, last + 1


@inlined
def _sort_latest_first(sketch: Sketch, stops: Ints, count: int) -> None:
    for index in range(1, count):
        stop = stops[index]
        while index and sketch.opens[stops[index - 1]] < sketch.opens[stop]:
            stops[index], index = stops[index - 1], index - 1
        stops[index] = stop


@kernel
def recreate(sketch: Sketch, draft: Draft, weights: Weights, count: int, rng: Rng) -> None:
    """Put in that many stops from `draft.spare`, in a random order or by their windows."""
    shuffle(rng, draft.spare[:count])
    # The last stops to open decide when the day ends, so they mostly choose their places first.
    if sketch.has_windows and uniform(rng) < _LATEST_FIRST:
        _sort_latest_first(sketch, draft.spare, count)
    for index in range(count):
        stop = wide(draft.spare[index])
        put(sketch, draft, stop, _cheapest_place(sketch, draft, weights, stop, rng))
    for index in range(len(draft.position)):
        draft.position[at(draft.order[index])] = index


@light_kernel(lambda sketch, draft, stops: 2 * len(draft.position) + len(sketch.ordering.earlier.others))
def keep_those_in_order(sketch: Sketch, draft: Draft, stops: Ints) -> int:
    """Begin the draft with these stops, but for any that come too soon. List the rest, and count them."""
    earlier, end, kept, count = sketch.ordering.earlier, max(sketch.day.constraints.end, DEPOT), 0, 0
    draft.position[:] = 0
    for stop in stops:
        is_ready = stop != DEPOT and stop != end
        for link in range(earlier.first[stop], earlier.first[stop + 1]):
            is_ready &= draft.position[earlier.others[link]] > 0
        if is_ready:
            kept += 1
            draft.order[kept], draft.position[stop] = stop, kept
    for stop in range(1, len(draft.position)):
        if not draft.position[stop] and stop != end:
            draft.spare[count], count = stop, count + 1
    draft.marks[LAST] = kept + (2 if end else 1)
    draft.order[kept + 1] = end
    draft.order[draft.marks[LAST]] = DEPOT
    return count


def complete(sketch: Sketch, draft: Draft, weights: Weights, stops: Ints, rng: Rng) -> Ints:
    """Make the draft a tour that keeps every precedence, out of some or all stops in driving order.

    The result is a view of the draft.
    """
    count = keep_those_in_order(sketch, draft, stops)
    retime(sketch, draft)
    if count:
        recreate(sketch, draft, weights, count, rng)
        retime(sketch, draft)
    return draft.order[:-1]
