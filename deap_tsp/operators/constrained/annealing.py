"""Simulated annealing, in which each child is a ruined and recreated tour after a descent."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, kernel
from deap_tsp.compiler.rng import Rng, uniform
from deap_tsp.operators.constrained.descent import improve, kick
from deap_tsp.operators.constrained.draft import (
    HEADS,
    TRAVEL,
    Draft,
    Weights,
    finish_across,
    outdate,
    retime,
    update_tails,
    weighed,
)
from deap_tsp.operators.constrained.insertion import recreate
from deap_tsp.operators.constrained.ruin import ruin
from deap_tsp.operators.constrained.sketch import Sketch
from deap_tsp.operators.local_search.descent.search import wake
from deap_tsp.problems.pricing import tour_aims
from deap_tsp.problems.rules.aims import LATE, Aims, aims
from deap_tsp.problems.rules.step import GRACE, on_time, retimed
from deap_tsp.problems.tours import copy_into

_KICKED = 0.3  # the share of the children that come of a kick, where no stop has a window
_DOUBT = 2  # hops by which a sketch that is not exact may overprice a child
# For toolbox functions: a price of faults beside which little else counts, and the children made at a time.
STRICT, MENDING_CHILDREN = 100.0, 20


class Climate(NamedTuple):
    weights: Weights
    temperature: float


@by_reference
class Parent(NamedTuple):
    """What a draft goes back to when its child is turned down."""

    order: Ints
    successors: Ints
    stops: Floats


def new_parent(size: int) -> Parent:
    return Parent(np.zeros(size + 1, np.int32), np.zeros(size, np.int32), np.zeros((size, 4)))


@inlined
def _copy_rows(target: Floats, source: Floats) -> None:
    for row in range(len(source)):
        for column in range(4):
            target[row, column] = source[row, column]


@inlined
def _adopt(draft: Draft, parent: Parent) -> None:
    copy_into(parent.order, draft.order)
    _copy_rows(parent.stops, draft.stops)
    for index in range(len(parent.successors)):
        parent.successors[at(draft.order[index])] = draft.order[index + 1]


@inlined
def _turn_down(draft: Draft, parent: Parent) -> None:
    size = len(parent.successors)
    first, last = 1, size - 1
    while first < size and draft.order[at(first)] == parent.order[at(first)]:
        first += 1
    while last >= first and draft.order[at(last)] == parent.order[at(last)]:
        last -= 1
    for index in range(first, last + 1):
        draft.order[at(index)] = parent.order[at(index)]
        draft.position[at(parent.order[at(index)])] = index
    outdate(draft, first - 1, size - last - 1)
    _copy_rows(draft.stops, parent.stops)


@inlined
def _vary(sketch: Sketch, draft: Draft, parent: Parent, weights: Weights, rng: Rng) -> tuple[bool, float]:
    """Make the draft a child. Tell whether it differs from its parent, and its travel."""
    order, size = draft.order, len(parent.successors)
    if uniform(rng) >= _KICKED * (1 - len(sketch.day.constraints.windows) / size) or not kick(
        sketch, draft, rng
    ):
        recreate(sketch, draft, weights, ruin(sketch, draft, rng), rng)
    waiting = 0
    for index in range(size):
        if parent.successors[at(order[index])] != order[index + 1]:
            waiting = wake(draft, wake(draft, waiting, order[index]), order[index + 1])
    if not waiting:
        return False, 0.0
    improve(sketch, draft, weights, waiting)
    differs, travel = False, 0.0
    for index in range(size):
        differs |= parent.successors[at(order[index])] != order[index + 1]
        travel += draft.stops[at(order[index]), TRAVEL]
    return differs, travel


@inlined
def _is_promising(
    sketch: Sketch, draft: Draft, weights: Weights, travel: float, limit: float, record: Aims
) -> bool:
    """Whether, by the sketch, the child may be accepted or be the best so far."""
    limit += 0.0 if sketch.is_exact else _DOUBT * sketch.hop
    if not sketch.has_windows:
        return travel <= limit
    index = min(draft.marks[HEADS], len(draft.position)) - 1
    update_tails(sketch, draft, index + 1)
    end, warp = finish_across(draft, index)
    if travel + weighed(weights, (end, warp)) <= limit:
        return True
    return warp <= GRACE and aims(sketch.day, retimed(on_time(end), end, 0.0, travel)) < record


@inlined
def _judge(sketch: Sketch, draft: Draft, climate: Climate, record: Aims) -> tuple[float, Aims]:
    """The energy, and the aims. Those of a late day are only a bound, once one is known that is on time."""
    state = retime(sketch, draft)
    found = aims(sketch.day, state)
    if state.lateness and record[LATE]:
        found = tour_aims(sketch.day, draft.order[: len(draft.position)])
    travel = state.travel + sketch.no_road * state.missing_roads
    return travel + weighed(climate.weights, (state.clock + state.lateness, state.lateness)), found


@kernel
def anneal(
    sketch: Sketch,
    draft: Draft,
    parent: Parent,
    climate: Climate,
    children: int,
    best: Ints,
    rng: Rng,
    stopping: Flags,
) -> tuple[int, int]:
    """Walk on from the draft, and write any better tour into `best`.

    Count the children made, and those of them whose parent was late.
    """
    size, record = len(best), tour_aims(sketch.day, best)
    energy, is_late, late_parents = np.inf, False, 0
    # The first turn judges the draft as it comes.
    for made in range(children + 1):
        limit = energy - climate.temperature * np.log(1 - uniform(rng))
        if made:
            if stopping[0] or sketch.movable < 2:
                return made - 1, late_parents
            late_parents += is_late
            differs, travel = _vary(sketch, draft, parent, climate.weights, rng)
            if not (differs and _is_promising(sketch, draft, climate.weights, travel, limit, record)):
                _turn_down(draft, parent)
                continue
        new_energy, found = _judge(sketch, draft, climate, record)
        if found < record and (not found[LATE] or tour_aims(sketch.day, draft.order[:size]) < record):
            record = tour_aims(sketch.day, draft.order[:size])
            copy_into(best, draft.order[:size])
        if new_energy <= limit:
            energy, is_late = new_energy, found[LATE] > 0
            _adopt(draft, parent)
        else:
            _turn_down(draft, parent)
    return children, late_parents
