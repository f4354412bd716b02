"""A plan under change: a draft of what is driven, with the loads on its trips and a host for the break."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, subroutine
from deap_tsp.operators.constrained.draft import LAST, LEG, TRAVEL, Draft, new_draft
from deap_tsp.operators.constrained.ruin import OUT
from deap_tsp.operators.constrained.sketch import Sketch
from deap_tsp.operators.workday.chart import Chart
from deap_tsp.problems.rules.duties import Duties
from deap_tsp.problems.rules.step import excess
from deap_tsp.problems.tours import copy_into
from deap_tsp.problems.workday.plans import is_at_depot

# Columns of `Itinerary.loads`, for the leg that leaves a stop: the greatest load of its trip up to that leg
# and from it on, what is still to be delivered, and what has been collected.
PEAK_BEFORE, PEAK_AFTER, TO_DELIVER, COLLECTED = range(4)
# Entries of `Itinerary.totals`. The first is the end of a day without waiting.
BUSY_UNTIL, ALL_TRAVEL, ALL_STAYS, OVERLOAD, LEFT_OUT = range(5)
# Entries of `Itinerary.host`: the stop, whether the break follows its service, and what it has without one.
HOST, IS_AFTER, OWN_OPENS, OWN_CLOSES, OWN_SERVICE = range(5)
NO_HOST = -1


@by_reference
class Memory(NamedTuple):
    """All that a child changes. An itinerary's arrays are views of it, so that it is copied at one go."""

    numbers: Floats
    genes: Ints
    marks: np.ndarray


@by_reference
class Itinerary(NamedTuple):
    draft: Draft  # a stop that is left out has the position OUT
    loads: Floats
    totals: Floats
    host: Floats
    keys: Floats  # by stop: those with the least go in first
    memory: Memory
    parent: Memory


def new_itinerary(chart: Chart) -> tuple[Chart, Itinerary]:
    """And a chart to go with it, whose times of service it may change to hold the break."""
    sketch, size = chart.sketch, len(chart.sketch.service)
    shapes = [(5,), (5,), (size, 4), (size, 4), (size,), (size + 1, 2), (size + 1, 4)]
    ends = np.cumsum([np.prod(shape) for shape in shapes])
    numbers, genes = np.zeros(ends[-1]), np.zeros(2 * size + 1, np.int32)
    totals, host, stops, loads, service, heads, tails = map(np.reshape, np.split(numbers, ends[:-1]), shapes)
    service[:], host[HOST] = sketch.service, NO_HOST
    draft = new_draft(size)._replace(
        order=genes[size:], position=genes[:size], stops=stops, heads=heads, tails=tails
    )
    in_use = ends[-1 if sketch.is_timed else 3 if sketch.day.duties.capacity < np.inf else 2]
    memory = Memory(numbers[:in_use], genes, draft.marks)
    parent = Memory(memory.numbers.copy(), genes.copy(), draft.marks.copy())
    itinerary = Itinerary(draft, loads, totals, host, np.zeros(size), memory, parent)
    return chart._replace(sketch=sketch._replace(service=service)), itinerary


@subroutine
def copy_memory(target: Memory, source: Memory) -> None:
    copy_into(target.numbers, source.numbers)
    copy_into(target.genes, source.genes)
    copy_into(target.marks, source.marks)


@inlined
def is_served(draft: Draft, stop: int) -> bool:
    return draft.position[at(stop)] != OUT


@inlined
def weigh_trip(duties: Duties, itinerary: Itinerary, first: int) -> int:
    """Work out the loads of the trip that leaves the depot at that position, and return where it ends."""
    order, loads = itinerary.draft.order, itinerary.loads
    end, to_deliver = first + 1, 0.0
    while not is_at_depot(duties, order[at(end)]):
        end, to_deliver = end + 1, to_deliver + duties.deliver[at(order[at(end)])]
    collected = peak = 0.0
    for index in range(first, end):
        stop = at(order[at(index)])
        to_deliver, collected = to_deliver - duties.deliver[stop], collected + duties.collect[stop]
        peak = max(peak, to_deliver + collected)
        loads[stop, PEAK_BEFORE] = peak
        loads[stop, TO_DELIVER] = to_deliver
        loads[stop, COLLECTED] = collected
    peak = 0.0
    for behind in range(end - first):
        stop = at(order[at(end - 1 - behind)])
        peak = loads[stop, PEAK_AFTER] = max(peak, loads[stop, TO_DELIVER] + loads[stop, COLLECTED])
    return end


@inlined
def overload_at(duties: Duties, itinerary: Itinerary, stop: int) -> float:
    """That of the trip on which the vehicle leaves this stop."""
    return excess(duties, max(itinerary.loads[at(stop), PEAK_BEFORE], itinerary.loads[at(stop), PEAK_AFTER]))


@subroutine
def survey(sketch: Sketch, itinerary: Itinerary) -> None:
    """Bring the positions, the loads and the totals up to date, but for the priority that is left out."""
    draft, duties, totals = itinerary.draft, sketch.day.duties, itinerary.totals
    clock, travel, stays, overload = sketch.dawn, 0.0, 0.0, 0.0
    for index in range(draft.marks[LAST]):
        stop = at(draft.order[at(index)])
        clock += sketch.service[stop] + draft.stops[stop, LEG]
        stays += sketch.day.service[stop]
        draft.position[stop], travel = index, travel + draft.stops[stop, TRAVEL]
    first = 0
    while duties.capacity < np.inf and first < draft.marks[LAST]:
        depot, first = draft.order[at(first)], weigh_trip(duties, itinerary, first)
        overload += overload_at(duties, itinerary, depot)
    totals[BUSY_UNTIL] = clock
    totals[ALL_TRAVEL] = travel
    totals[ALL_STAYS] = stays
    totals[OVERLOAD] = overload
