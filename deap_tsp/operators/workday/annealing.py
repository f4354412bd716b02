"""Simulated annealing on an itinerary. Each child is judged by the real step before it is accepted."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Ints
from deap_tsp.compiler.jit import bound, inlined, kernel, light_kernel
from deap_tsp.compiler.rng import Rng, uniform
from deap_tsp.operators.constrained.draft import LAST
from deap_tsp.operators.constrained.insertion import keep_those_in_order
from deap_tsp.operators.constrained.sketch import Sketch
from deap_tsp.operators.workday.chart import Chart, Prices, chart_of, prices_for
from deap_tsp.operators.workday.children import take_up, vary
from deap_tsp.operators.workday.itinerary import (
    ALL_STAYS,
    ALL_TRAVEL,
    LEFT_OUT,
    OVERLOAD,
    Itinerary,
    copy_memory,
    new_itinerary,
)
from deap_tsp.operators.workday.pricing import present_finish
from deap_tsp.operators.workday.retiming import retime
from deap_tsp.problems.base import Problem
from deap_tsp.problems.models import Workday
from deap_tsp.problems.pricing import tour_aims
from deap_tsp.problems.rules.aims import Aims, aims
from deap_tsp.problems.rules.duties import Duties
from deap_tsp.problems.rules.step import GRACE, State, on_time, retimed
from deap_tsp.problems.tours import copy_into
from deap_tsp.problems.workday.plans import write_plan_of, write_tour_of

_AS_IT_STANDS = (-1, False)
_UNBEATEN = (-1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)  # the aims of a record that is not kept
_SMALL = 25  # stops, up to which every late child is priced by the evaluator
_DOUBT = 1.0  # hops by which a sketch that is not exact may overprice a child


class Climate(NamedTuple):
    prices: Prices
    temperature: float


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
def _is_promising(sketch: Sketch, itinerary: Itinerary, prices: Prices, limit: float, record: Aims) -> bool:
    """Whether, by the sketch, the child may be accepted or be the best so far."""
    middle, totals = itinerary.draft.marks[LAST] // 2, itinerary.totals
    end, warp = present_finish(sketch, itinerary, middle, middle)
    child = State(end, 0.0, 0.0, warp, totals[ALL_TRAVEL], totals[OVERLOAD], 0.0, 0.0, totals[LEFT_OUT])
    if _energy(prices, itinerary, child) <= limit + (0.0 if sketch.is_exact else _DOUBT * sketch.hop):
        return True
    return warp <= GRACE and aims(sketch.day, retimed(child, end, 0.0, child.travel)) < record


@kernel
def _anneal(
    chart: Chart,
    itinerary: Itinerary,
    spare: Ints,
    rng: Rng,
    stopping: Flags,
    climate: Climate,
    children: int,
    best: Ints,
    outset: tuple[int, bool],
) -> tuple[int, int, int]:
    """It also takes up a new plan, which its first turn must judge as it does any child."""
    sketch, prices, record = chart.sketch, climate.prices, _UNBEATEN
    if outset == _AS_IT_STANDS:
        record = tour_aims(sketch.day, best)
    else:
        take_up(chart, itinerary, prices, outset[0], outset[1], rng)
    draft, energy, parent, late, heavy = itinerary.draft, np.inf, on_time(0.0), 0, 0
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
        child, end = retime(sketch, itinerary)
        # Warp understates the lateness, so a late child's aims are only a bound, which most children meet.
        is_sampled = made % (1 + (draft.marks[LAST] // _SMALL) ** 2) == 0
        if (is_sampled or not child.lateness) and aims(sketch.day, child) < record:
            write_tour_of(sketch.day.duties, draft.order[: draft.marks[LAST]], spare, draft.stack)
            found = tour_aims(sketch.day, spare)
            if found < record:
                record = found
                copy_into(best, spare)
        travel = child.travel + sketch.no_road * child.missing_roads * prices.detour / prices.travel
        child_energy = _energy(prices, itinerary, retimed(child, end, child.lateness, travel))
        if child_energy <= energy + slack:
            energy, parent = child_energy, child
            copy_memory(itinerary.parent, itinerary.memory)
        else:
            copy_memory(itinerary.memory, itinerary.parent)
    return children, late, heavy


@light_kernel(lambda model, tour, plan: 4 * len(tour))
def _write_plan(model: Workday, tour: Ints, plan: Ints) -> int:
    return write_plan_of(model, tour, plan)


@light_kernel(lambda duties, plan, tour, scratch: len(tour))
def _write_tour(duties: Duties, plan: Ints, tour: Ints, scratch: Ints) -> None:
    write_tour_of(duties, plan, tour, scratch)


class Walk:
    """An itinerary that walks from child to child."""

    def __init__(self, problem: Problem, rng: Rng, stopping: Flags) -> None:
        self.chart, self.itinerary = new_itinerary(chart_of(problem))
        self.spare = np.empty(problem.size, np.int32)
        self.tools = self.itinerary, self.spare, rng, stopping
        like = Climate(prices_for(self.chart, 0.0, 0.0, False), 0.0), 0, self.spare, _AS_IT_STANDS
        self.kernel = bound(_anneal, self.chart, *self.tools, *like)

    def plan_of(self, tour: Ints) -> Ints:
        """Without the depot at its ends. An empty tour has an empty plan."""
        plan = np.empty(len(tour) + 1, np.int32)
        return plan[1 : _write_plan(self.chart.sketch.day, tour, plan) - 1 if len(tour) else 1]

    def take_up(self, plan: Ints, prices: Prices, fills: bool) -> None:
        """Stand at this plan, with every required stop and precedence.

        :param fills: Whether to try the stops that it leaves out.
        """
        outset = keep_those_in_order(self.chart.sketch, self.itinerary.draft, plan), fills
        self.kernel(*self.tools, Climate(prices, 0.0), 0, self.spare, outset)

    def tour(self) -> Ints:
        draft, tour = self.itinerary.draft, np.empty_like(self.spare)
        _write_tour(self.chart.sketch.day.duties, draft.order[: draft.marks[LAST]], tour, draft.stack)
        return tour

    def anneal(self, climate: Climate, children: int, best: Ints) -> tuple[int, int, int]:
        """Walk on, and write any better tour into `best`.

        Count the children made, those of them whose parent was late, and those whose parent was overloaded.
        """
        return self.kernel(*self.tools, climate, children, best, _AS_IT_STANDS)
