"""Taking stops out of an itinerary: strings of them near each other, or those that make it late or heavy."""

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, uniform
from deap_tsp.operators.constrained.draft import LAST, last_movable
from deap_tsp.operators.constrained.precedence import count_of
from deap_tsp.operators.constrained.ruin import OUT, close_gaps
from deap_tsp.operators.constrained.sketch import Sketch
from deap_tsp.operators.workday.chart import Chart, Prices
from deap_tsp.operators.workday.hosting import evict_break, lodge_break
from deap_tsp.operators.workday.itinerary import HOST, LEFT_OUT, OVERLOAD, Itinerary, is_served, survey
from deap_tsp.operators.workday.pricing import NOBODY, lifted_overload, present_finish, price_detour
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.workday.plans import is_at_depot

_MOST_STRINGS, _LONGEST_STRING = 4, 10
_PASSED_OVER = 0.4  # of the stops nearby, so that the strings are not always the same
_TAKES_RELOADS = 0.1  # of the children
_SPLIT_STRING = 0.3  # of the strings, those whose middle stays


@inlined
def _take(sketch: Sketch, itinerary: Itinerary, stop: int, count: int) -> int:
    draft, duties = itinerary.draft, sketch.day.duties
    if not 0 < draft.position[at(stop)] <= last_movable(sketch, draft):
        return count
    draft.position[at(stop)] = OUT
    if stop >= duties.stops:
        return count
    if duties.priority[at(stop)] < np.inf:
        itinerary.totals[LEFT_OUT] += duties.priority[at(stop)]
    draft.spare[at(count)] = stop
    return count + 1


@subroutine
def close_up(sketch: Sketch, itinerary: Itinerary) -> None:
    """Do without the stops that are marked OUT, and the reloads that no longer lie between two stops."""
    draft, duties, host, last = itinerary.draft, sketch.day.duties, wide(itinerary.host[HOST]), DEPOT
    for index in range(1, draft.marks[LAST] + 1 if duties.reloads else 0):
        gene = wide(draft.order[at(index)])
        if is_served(draft, gene):
            if is_at_depot(duties, gene) and is_at_depot(duties, last) and max(gene, last) != DEPOT:
                draft.position[at(gene or last)] = OUT
            else:
                last = gene
    if host > DEPOT and not is_served(draft, host):
        index = 0
        while draft.order[at(index)] != host:
            last = wide(draft.order[at(index)]) if is_served(draft, draft.order[at(index)]) else last
            index += 1
        evict_break(sketch, itinerary)
        lodge_break(sketch, itinerary, last, True)
    close_gaps(sketch, draft)
    survey(sketch, itinerary)


@subroutine
def ruin(sketch: Sketch, itinerary: Itinerary, centre: int, rng: Rng) -> int:
    """Take out strings round a stop (Christiaens and Vanden Berghe, 2020). List them in `draft.spare`."""
    draft = itinerary.draft
    duties = sketch.day.duties
    count = 0
    movable = last_movable(sketch, itinerary.draft)
    strings, longest = 1 + below(rng, _MOST_STRINGS), 1 + below(rng, min(_LONGEST_STRING, movable))
    takes_reloads = uniform(rng) < _TAKES_RELOADS
    for rank in range(-1, sketch.surroundings.shape[1]):
        inside = draft.position[centre if rank < 0 else sketch.surroundings[centre, rank]]
        if not 0 < inside <= movable or (rank >= 0 and uniform(rng) < _PASSED_OVER):
            continue
        length = 1 + below(rng, longest)
        kept = 1 + below(rng, longest) if uniform(rng) < _SPLIT_STRING else 0
        first = max(1, min(inside - below(rng, length + kept), movable + 1 - length - kept))
        gap = first + below(rng, length)
        for index in range(first, min(first + length + kept, movable + 1)):
            gene = wide(draft.order[at(index)])
            if (gene < duties.stops or takes_reloads) and not gap < index <= gap + kept:
                count = _take(sketch, itinerary, gene, count)
        strings -= 1
        if not strings:
            break
    # A pickup can go little further than its delivery does, and is left out only together with it.
    if len(sketch.ordering.side) and uniform(rng) < 0.5:
        for index in range(count):
            for links in (sketch.ordering.earlier, sketch.ordering.later):
                if count_of(links, draft.spare[index]) == 1:
                    count = _take(
                        sketch, itinerary, wide(links.others[at(links.first[draft.spare[index]])]), count
                    )
    close_up(sketch, itinerary)
    return count


@inlined
def call_up(chart: Chart, itinerary: Itinerary, centre: int, most: int, count: int) -> int:
    """Add stops that are left out to the list in `draft.spare`: up to so many, the nearest to this one."""
    draft, limit, near = itinerary.draft, count + most, chart.sketch.surroundings
    for rank in range(-1, near.shape[1]):
        stop = centre if rank < 0 else near[centre, rank]
        if (
            count < limit
            and stop < len(chart.is_worth_trying)
            and chart.is_worth_trying[stop]
            and not is_served(draft, stop)
        ):
            index = 0
            while index < count and draft.spare[index] != stop:
                index += 1
            draft.spare[index], count = stop, max(count, index + 1)
    return count


@inlined
def _is_followed(sketch: Sketch, itinerary: Itinerary, stop: int) -> bool:
    later = sketch.ordering.later
    for link in range(later.first[at(stop)], later.first[at(stop + 1)]):
        if is_served(itinerary.draft, later.others[at(link)]):
            return True
    return False


@subroutine
def shed(sketch: Sketch, itinerary: Itinerary, prices: Prices, rng: Rng) -> int:
    """While that pays, leave out the stop that relieves most for its priority. List them in `draft.spare`.

    It spares the stops that are awake.
    """
    draft, duties, count, none = itinerary.draft, sketch.day.duties, 0, NOBODY
    while True:
        present = present_finish(sketch, itinerary, 0, last_movable(sketch, draft))
        worst, most = none, 0.0
        for index in range(last_movable(sketch, draft) if present[1] or itinerary.totals[OVERLOAD] else 0):
            stop = wide(draft.order[at(index + 1)])
            priority = duties.priority[at(stop)]
            if not 0 < priority < np.inf or draft.awake[at(stop)] or _is_followed(sketch, itinerary, stop):
                continue
            price, fault = price_detour(sketch, itinerary, prices, present, (index, index + 2), (none, none))
            relief = prices.overload * lifted_overload(duties, itinerary, draft.order[at(index)], stop)
            score = (relief - price) / priority
            if stop != itinerary.host[HOST] and fault < relief and 1.3 * score > most:
                score *= 1 + 0.3 * uniform(rng)
                worst, most = (stop, score) if score > most else (worst, most)
        if worst == NOBODY:
            return count
        count = _take(sketch, itinerary, worst, count)
        close_up(sketch, itinerary)
