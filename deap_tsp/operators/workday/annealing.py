"""Simulated annealing on an itinerary. Each child is judged by the real step before it is accepted."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Ints
from deap_tsp.compiler.jit import at, inlined, kernel, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, uniform
from deap_tsp.operators.constrained.draft import LAST, forget_summaries, last_movable, note_trip
from deap_tsp.operators.constrained.insertion import keep_those_in_order
from deap_tsp.operators.constrained.ruin import OUT
from deap_tsp.operators.constrained.sketch import Sketch
from deap_tsp.operators.workday.chart import Chart, Prices, T
from deap_tsp.operators.workday.hosting import evict_break, lodge_break, place_break
from deap_tsp.operators.workday.insertion import add_a_reload, line_up, recreate
from deap_tsp.operators.workday.itinerary import (
    ALL_STAYS,
    ALL_TRAVEL,
    HOST,
    IS_AFTER,
    LEFT_OUT,
    NO_HOST,
    OVERLOAD,
    Itinerary,
    copy_memory,
    is_served,
    survey,
)
from deap_tsp.operators.workday.moves import rearrange
from deap_tsp.operators.workday.pricing import present_finish
from deap_tsp.operators.workday.removal import call_up, close_up, ruin, shed
from deap_tsp.problems.pricing import tour_aims
from deap_tsp.problems.rules.aims import Aims, aims
from deap_tsp.problems.rules.step import (
    GRACE,
    State,
    attend,
    first_visit,
    leaving_out,
    must_have_rested,
    on_time,
    reach,
    rest,
    retimed,
)
from deap_tsp.problems.workday.plans import write_plan_of, write_tour_of

_MOVED, _PUSHED_IN = T.get("moved", 0.2), T.get("pushed", 0.2)  # shares of the children
_MOST_PUSHED, _MOST_CALLED = int(T.get("mostpushed", 4)), int(T.get("called", 10))
_DOUBT = T.get("doubt", 1)  # hops by which a sketch that is not exact may overprice a child


class Climate(NamedTuple):
    prices: Prices
    temperature: float


@subroutine
def _drive(sketch: Sketch, itinerary: Itinerary) -> tuple[State, float]:
    """Drive by the real step, warping, and bring the draft into line. Also give the end with the warp added."""
    day, draft, host, is_after = (
        sketch.day,
        itinerary.draft,
        wide(itinerary.host[HOST]),
        itinerary.host[IS_AFTER] > 0,
    )
    evict_break(sketch, itinerary)
    state, warp = first_visit(day)[0], 0.0
    for index in range(draft.marks[LAST]):
        here, stop = wide(draft.order[at(index)]), wide(draft.order[at(index + 1)])
        if here == host and is_after:
            state, warp = _rest(sketch, state, warp)
        arrived = reach(day, None, state, here, stop)
        note_trip(sketch, draft, index, state, arrived, arrived.clock)
        if stop == host and not is_after:
            arrived, warp = _rest(sketch, arrived, warp)
        state, timing = attend(day, arrived, stop)
        state, warp = (
            retimed(state, state.clock - timing.late, state.lateness, state.travel),
            warp + timing.late,
        )
    if host == NO_HOST and must_have_rested(day, state.clock):
        state, warp = _rest(sketch, state, warp)
    forget_summaries(sketch, draft)
    lodge_break(sketch, itinerary, host, is_after)
    return leaving_out(state, itinerary.totals[LEFT_OUT]), state.clock + warp


@inlined
def _rest(sketch: Sketch, state: State, warp: float) -> tuple[State, float]:
    state, timing = rest(sketch.day, state)
    return retimed(state, state.clock - timing.late, state.lateness, state.travel), warp + timing.late


@inlined
def _energy(prices: Prices, itinerary: Itinerary, state: State) -> float:
    faults = (
        prices.stay * itinerary.totals[ALL_STAYS]
        + prices.warp * state.lateness
        + prices.overload * state.overload
    )
    return (
        prices.travel * state.travel
        + prices.duration * state.clock
        + faults
        + prices.priority * state.left_out
    )


@inlined
def _finish_off(sketch: Sketch, itinerary: Itinerary, prices: Prices, rng: Rng) -> None:
    survey(sketch, itinerary)
    if itinerary.totals[OVERLOAD] and sketch.day.duties.reloads:
        add_a_reload(sketch, itinerary, prices, 0.0)
        survey(sketch, itinerary)
    if sketch.day.duties.break_length:
        place_break(sketch, itinerary, rng)


@inlined
def _someone_left_out(chart: Chart, itinerary: Itinerary, rng: Rng) -> int:
    """A few draws may find none, and then it is a stop that is served."""
    for _ in range(20):
        stop = below(rng, len(chart.is_worth_trying))
        if chart.is_worth_trying[stop] and not is_served(itinerary.draft, stop):
            break
    return stop


@kernel
def vary(chart: Chart, itinerary: Itinerary, prices: Prices, slack: float, rng: Rng) -> None:
    """Make the itinerary a child. A mere move is made only if it adds less travel than the slack."""
    sketch, draft, choice = chart.sketch, itinerary.draft, uniform(rng)
    is_crowded, movable = itinerary.totals[LEFT_OUT] > GRACE, last_movable(sketch, draft)
    if choice >= _MOVED or movable < 2 or not rearrange(sketch, itinerary, slack, rng):
        count, centre = wide(0), wide(draft.order[1 + below(rng, movable)])
        if is_crowded and (choice > 1 - _PUSHED_IN or not movable):
            count = call_up(
                chart,
                itinerary,
                _someone_left_out(chart, itinerary, rng),
                1 + below(rng, _MOST_PUSHED),
                count,
            )
        if count:
            for index in range(count):
                draft.awake[draft.spare[index]] = True
            recreate(chart, itinerary, prices, count, count > 0, rng)
            _finish_off(sketch, itinerary, prices, rng)
            count = shed(sketch, itinerary, prices, rng)
            draft.awake[:] = False
            centre = wide(draft.spare[0])
        elif movable:
            count = ruin(sketch, itinerary, centre, rng)
        if is_crowded:
            count = call_up(chart, itinerary, centre, below(rng, _MOST_CALLED + 1), count)
            if uniform(rng) < 0.5:
                count = call_up(
                    chart,
                    itinerary,
                    _someone_left_out(chart, itinerary, rng),
                    1 + below(rng, _MOST_CALLED),
                    count,
                )
        line_up(chart, itinerary, count, rng)
        recreate(chart, itinerary, prices, count, count < 0, rng)
    _finish_off(sketch, itinerary, prices, rng)


@kernel
def _take_up(chart: Chart, itinerary: Itinerary, prices: Prices, listed: int, fills: bool, rng: Rng) -> None:
    sketch, draft, duties, count = chart.sketch, itinerary.draft, chart.sketch.day.duties, wide(0)
    itinerary.totals[LEFT_OUT] = 0.0
    for index in range(listed):
        gene = draft.spare[index]
        draft.position[gene], is_optional = OUT, duties.priority[gene] < np.inf
        itinerary.totals[LEFT_OUT] += duties.priority[gene] if is_optional else 0.0
    evict_break(sketch, itinerary)
    _drive(sketch, itinerary)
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
        recreate(chart, itinerary, prices, batch, count < 0, rng)
        _finish_off(sketch, itinerary, prices, rng)
        _drive(sketch, itinerary)
        count -= batch
        for index in range(count):
            draft.spare[index] = draft.spare[index + batch]
        if not count:
            break


@kernel
def _plan_of(sketch: Sketch, tour: Ints, plan: Ints) -> int:
    return write_plan_of(sketch.day, tour, plan)


def plan_of(chart: Chart, tour: Ints) -> Ints:
    """Without the depot at its ends."""
    plan = np.empty(len(tour) + 1, np.int32)
    return plan[1 : _plan_of(chart.sketch, tour, plan) - 1 if len(tour) else 1]


def take_up(chart: Chart, itinerary: Itinerary, prices: Prices, plan: Ints, fills: bool, rng: Rng) -> None:
    """Make the itinerary this plan, which may be empty, with every required stop and precedence.

    :param fills: Whether to try the stops that it leaves out.
    """
    _take_up(chart, itinerary, prices, keep_those_in_order(chart.sketch, itinerary.draft, plan), fills, rng)


@kernel
def write_tour(sketch: Sketch, itinerary: Itinerary, tour: Ints) -> None:
    draft = itinerary.draft
    write_tour_of(sketch.day.duties, draft.order[: draft.marks[LAST]], tour, draft.stack)


@inlined
def _is_promising(sketch: Sketch, itinerary: Itinerary, prices: Prices, limit: float, record: Aims) -> bool:
    """Whether, by the sketch, the child may be accepted or be the best so far."""
    middle, totals = itinerary.draft.marks[LAST] // 2, itinerary.totals
    end, warp = present_finish(sketch, itinerary, middle, middle)
    child = State(end, 0.0, 0.0, warp, totals[ALL_TRAVEL], totals[OVERLOAD], 0.0, 0.0, totals[LEFT_OUT])
    if _energy(prices, itinerary, child) <= limit + (0.0 if sketch.is_exact else _DOUBT * sketch.hop):
        return True
    return warp <= GRACE and aims(sketch.day, retimed(child, end, 0.0, child.travel)) < record


@kernel
def anneal(
    chart: Chart,
    itinerary: Itinerary,
    climate: Climate,
    children: int,
    best: Ints,
    spare: Ints,
    rng: Rng,
    stopping: Flags,
) -> tuple[int, int, int]:
    """Walk on from the itinerary, and write any better tour into `best`.

    Count the children made, those of them whose parent was late, and those whose parent was overloaded.
    """
    sketch, prices, record = chart.sketch, climate.prices, tour_aims(chart.sketch.day, best)
    energy, parent, late, heavy = np.inf, on_time(0.0), 0, 0
    # The first turn judges the itinerary as it comes.
    for made in range(children + 1):
        slack = -climate.temperature * np.log(1 - uniform(rng))
        if made:
            if stopping[0]:
                return made - 1, late, heavy
            late, heavy = late + (parent.lateness > 0), heavy + (parent.overload > 0)
            vary(chart, itinerary, prices, slack / prices.detour + max(sketch.filter.tolerance, 0.0), rng)
            if not _is_promising(sketch, itinerary, prices, energy + slack, record):
                copy_memory(itinerary.memory, itinerary.parent)
                continue
        child, end = _drive(sketch, itinerary)
        # Warp understates the lateness, so these aims are a bound unless the child is on time.
        if aims(sketch.day, child) < record:
            write_tour(sketch, itinerary, spare)
            if tour_aims(sketch.day, spare) < record:
                record = tour_aims(sketch.day, spare)
                write_tour(sketch, itinerary, best)
        travel = child.travel + sketch.no_road * child.missing_roads * prices.detour / prices.travel
        child_energy = _energy(prices, itinerary, retimed(child, end, child.lateness, travel))
        if child_energy <= energy + slack:
            energy, parent = child_energy, child
            copy_memory(itinerary.parent, itinerary.memory)
        else:
            copy_memory(itinerary.memory, itinerary.parent)
    return children, late, heavy
