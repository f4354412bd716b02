"""Driving a plan, with the break wherever it serves the aims best.

A plan is driven in halves of a step: half 2k attends to its k-th stop, and half 2k + 1 reaches the next.
The break comes before one of them, which is its *slot*.
"""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import at, inlined, stack_ints, subroutine, wide
from deap_tsp.problems.models import Workday
from deap_tsp.problems.orders import Positions
from deap_tsp.problems.rules.aims import Aims, aims, dominates, earlier_is_better
from deap_tsp.problems.rules.step import (
    State,
    Timing,
    attend,
    leaving_out,
    must_have_rested,
    on_time,
    open_day,
    reach,
    rest,
)
from deap_tsp.problems.workday.plans import write_plan_of

NO_BREAK = -1
_ROUNDING = 1e-9
WORST = (np.inf, np.inf, np.inf, np.inf, np.inf, np.inf, np.inf)


@inlined
def advance(model: Workday, order: Positions, plan: Ints, state: State, half: int) -> tuple[State, Timing]:
    stop = wide(plan[at(half >> 1)])
    if half & 1:
        return reach(model, order, state, stop, wide(plan[at((half >> 1) + 1)])), Timing(0.0, 0.0, 0.0)
    return attend(model, state, stop) if half else open_day(model, state)


@subroutine
def _drive_on(model: Workday, order: Positions, plan: Ints, state: State, first: int, rival: Aims) -> State:
    """From that half to the end, or until the rival is sure to be better: no aim falls on the way."""
    for half in range(first, 2 * len(plan) - 1):
        state = advance(model, order, plan, state, half)[0]
        if rival[0] < np.inf and not half & 7 and aims(model, state) > rival:
            break
    return state


@inlined
def before_the_day(model: Workday, order: Positions, plan: Ints) -> State:
    """Fill in the order, in which a stop that is left out comes after all others."""
    priority, left_out = model.duties.priority, 0.0
    order.position[:] = len(plan)
    for rank in range(len(plan) - 1):
        order.position[at(plan[rank])] = rank
    for stop in range(model.duties.stops):
        if order.position[stop] == len(plan) and priority[stop] < np.inf:
            left_out += priority[stop]
    return leaving_out(on_time(model.start), left_out)


@inlined
def best_day(model: Workday, order: Positions, plan: Ints) -> tuple[State, int]:
    """The state at the end, and the break's slot. Where that is as good, there is no break."""
    return best_day_from(model, order, plan, before_the_day(model, order, plan))


@subroutine
def best_day_from(model: Workday, order: Positions, plan: Ints, opening: State) -> tuple[State, int]:
    first_slot = 0 if model.duties.has_depot else 2
    best, slot = _drive_on(model, order, plan, opening, 0, WORST), NO_BREAK
    is_due = must_have_rested(model, best.clock)
    # A break for which the driver must wait can pay only where it pays to be late.
    may_dawdle = not earlier_is_better(model) or best.missing_roads > 0
    if not (model.duties.break_length and (is_due or may_dawdle)):
        return best, slot
    least, last_slot = WORST if is_due else aims(model, best), 2 * len(plan) - 3
    # The slots in the range go first, since they soon rule out the early ones.
    for sweep in range(2 if may_dawdle else 1):
        state, tried = opening, on_time(np.inf)  # the second has rested, in the last slot that was tried
        for half in range(last_slot + 1):
            onward = advance(model, order, plan, state, half)[0]
            is_early = onward.clock <= model.duties.break_opens and half < last_slot
            if half >= first_slot and is_early == (sweep == 1):
                rested = rest(model, state)[0]
                if aims(model, rested) >= least:
                    break
                if may_dawdle or not dominates(model, tried, rested, -_ROUNDING):
                    tried, finished = rested, _drive_on(model, order, plan, rested, half, least)
                    if aims(model, finished) < least:
                        best, slot, least = finished, half, aims(model, finished)
            if sweep and not is_early:
                break
            if tried.clock < np.inf and not may_dawdle:
                tried = advance(model, order, plan, tried, half)[0]
            state = onward
    return best, slot


def finish_workday(model: Workday, tour: Ints) -> State:
    plan = stack_ints(len(tour) + 1)
    return best_day(model, Positions(stack_ints(len(tour))), plan[: write_plan_of(model, tour, plan)])[0]
