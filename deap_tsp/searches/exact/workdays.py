"""Branch and bound on a workday. It also chooses the reloads, the break, and where the day is over."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, light_kernel, lowest_bit, wide
from deap_tsp.compiler.tiers import WHOLE_SEARCH
from deap_tsp.problems.models import DISTANCE, Workday
from deap_tsp.problems.pricing import tour_aims
from deap_tsp.problems.rules.aims import Aims, aims
from deap_tsp.problems.rules.step import (
    GRACE,
    State,
    attend,
    fixed_end,
    leaving_out,
    load_state,
    must_have_rested,
    on_time,
    open_day,
    reach,
    rest,
    retimed,
    store_state,
)
from deap_tsp.problems.timed import TDTSP, least_travel
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.workday.plans import write_tour_of
from deap_tsp.searches.exact.branching import Memo, cheapest_next, fill_least_travel, is_new, new_memo
from deap_tsp.searches.exact.held_karp import Visited
from deap_tsp.searches.exact.metering import in_python_first

_MOST_STEPS = 30_000_000
_NO_BREAK, _ON_ARRIVAL, _AFTER_SERVICE = range(3)
# Rows of `_Tree.nodes`. A set of stops has bit b for stop b + 1, and one more for the reload.
_LEFT, _UNTRIED, _HAS_RESTED, _REST, _RELOADS = range(5)


@by_reference
class _Bounds(NamedTuple):
    trips: Floats  # no way from one stop to another adds less to the travel
    times: Floats  # or takes less time, even by way of other stops
    travel: Floats  # [stops left, stop]: the least from there through all of them, and to the end
    opens: Floats
    closes: Floats  # by stop: it is late, or the day is, if its service begins after that
    own_closes: Floats  # the same by its windows alone
    required: int


@by_reference
class _Tree(NamedTuple):
    path: Ints
    states: Floats  # a column for each depth
    nodes: np.ndarray  # the same
    spare: Ints
    memo: Memo


@inlined
def _earliest_begin(bounds: _Bounds, state: State, place: int, stop: int) -> float:
    return max(state.clock + bounds.times[at(place), at(stop)], bounds.opens[at(stop)])


@inlined
def _must_be_late(bounds: _Bounds, state: State, left: int, place: int) -> bool:
    required = left & bounds.required
    while required:
        stop, required = lowest_bit(required) + 1, required & (required - 1)
        if _earliest_begin(bounds, state, place, stop) > bounds.closes[at(stop)] + 2 * GRACE:
            return True
    return False


@inlined
def _hope(model: Workday, bounds: _Bounds, state: State, left: int, place: int, has_rested: bool) -> Aims:
    """No day that goes on from here is better. One that is no later than it must be leaves out the late."""
    duties, wanted, service, finish = model.duties, left, 0.0, state.clock
    lateness, lost, deliver, collect = state.lateness, 0.0, 0.0, 0.0
    # Where a required stop makes the day overrun anyway, one more stop need not add to that.
    closes = bounds.own_closes if _must_be_late(bounds, state, left, place) else bounds.closes
    while left:
        bit = lowest_bit(left)
        left, stop = left & (left - 1), at(bit + 1)
        begin = _earliest_begin(bounds, state, place, stop)
        if begin > closes[stop] + 2 * GRACE and duties.priority[stop] < np.inf:
            wanted, lost = wanted & ~(1 << bit), lost + duties.priority[stop]
            continue
        if duties.priority[stop] == np.inf:
            lateness = max(lateness, state.lateness + begin - bounds.closes[stop] - 2 * GRACE)
        finish = max(finish, begin + model.service[stop] + bounds.times[stop, DEPOT])
        service, deliver = service + model.service[stop], deliver + duties.deliver[stop]
        collect += duties.collect[stop]
    travel = bounds.travel[at(wanted), at(place)]
    busy = state.clock + service + (0.0 if model.objective == DISTANCE else travel)
    if not has_rested and must_have_rested(model, busy - GRACE):
        busy += duties.break_length
    hope = retimed(state, max(finish, busy), lateness, state.travel + travel)
    if hope.clock > model.constraints.until + 2 * GRACE and lateness == 0:
        # So one more must go.
        least = np.inf
        for stop in range(1, duties.stops):
            least = min(least, duties.priority[stop] if wanted >> (stop - 1) & 1 else np.inf)
        hope, lost = state, lost + min(least, 1e300)
    return aims(model, leaving_out(hope, lost))


@inlined
def _choices(model: Workday, bounds: _Bounds, left: int, gene: int, reloads: int) -> int:
    duties, end = model.duties, fixed_end(model)
    if gene == end != DEPOT:
        return 0
    choices = left & ~(1 << end >> 1) if left & bounds.required & ~(1 << end >> 1) else left
    may_reload = left and DEPOT < gene < duties.stops and reloads < duties.reloads
    return choices | 1 << (duties.stops - 1) if may_reload else choices


@inlined
def _finished(model: Workday, state: State, left: int, gene: int, has_rested: bool, rival: Aims) -> Aims:
    """The aims of a day that is over here, if it may be."""
    lost = 0.0
    for stop in range(1, model.duties.stops):
        lost += model.duties.priority[stop] if left >> (stop - 1) & 1 else 0.0
    if lost == np.inf or gene >= model.duties.stops:
        return rival
    state = attend(model, reach(model, None, state, gene, DEPOT), DEPOT)[0]
    may_end = has_rested or not must_have_rested(model, state.clock) or not (gene or model.duties.has_depot)
    return aims(model, leaving_out(state, lost)) if may_end else rival


@light_kernel(None, WHOLE_SEARCH)
def _branch(model: Workday, bounds: _Bounds, tree: _Tree, tour: Ints, stopping: Flags) -> bool:
    """Depth 0 is before the day. From each node, the next gene is tried with each choice of the break."""
    fill_least_travel(bounds.trips, bounds.travel, stopping)
    duties = model.duties
    nodes = tree.nodes
    everyone = len(bounds.travel) - 1
    depth = 0
    best = tour_aims(model, tour)
    reload = 1 << (duties.stops - 1)
    store_state(model, tree.states, 0, on_time(model.start))
    nodes[_LEFT, 0], nodes[_UNTRIED, 0] = everyone, reload
    for steps in range(_MOST_STEPS):
        while not nodes[_UNTRIED, depth]:
            if not depth:
                return True
            depth -= 1
        if stopping[0]:
            break
        left = nodes[_LEFT, depth]
        untried = nodes[_UNTRIED, depth]
        reloads = nodes[_RELOADS, depth]
        when = nodes[_REST, depth]
        here, state = wide(tree.path[depth]), load_state(model, tree.states, depth)
        place = here if here < duties.stops else DEPOT
        if untried == reload:
            gene, bit, reloads = duties.stops + reloads if depth else DEPOT, reload, reloads + (depth > 0)
        else:
            gene = cheapest_next(bounds.trips, bounds.travel, left, place, untried & ~reload)[0]
            bit = 1 << (gene - 1)
        may_rest = (
            duties.break_length > 0 and not nodes[_HAS_RESTED, depth] and (depth > 0 or duties.has_depot)
        )
        nodes[_REST, depth] = (when + 1) % 3 if may_rest else _NO_BREAK
        nodes[_UNTRIED, depth] = untried if nodes[_REST, depth] else untried & ~bit

        if depth:
            state = reach(model, Visited(everyone & ~left), state, here, gene)
        if when == _ON_ARRIVAL:
            state = rest(model, state)[0]
        state = (attend(model, state, gene) if depth else open_day(model, state))[0]
        if when == _AFTER_SERVICE:
            state = rest(model, state)[0]

        left, has_rested = left & ~bit, nodes[_HAS_RESTED, depth] > 0 or when != _NO_BREAK
        place = gene if gene < duties.stops else DEPOT
        if not _hope(model, bounds, state, left, place, has_rested) < best:
            continue
        if depth and not is_new(
            model, tree.memo, 1 + ((left * duties.stops + place) << 1 | has_rested), state, steps
        ):
            continue
        depth += 1
        tree.path[depth], nodes[_LEFT, depth], nodes[_RELOADS, depth] = gene, left, reloads
        nodes[_HAS_RESTED, depth] = has_rested
        nodes[_UNTRIED, depth] = _choices(model, bounds, left, gene, reloads)
        store_state(model, tree.states, depth, state)
        if _finished(model, state, left, gene, has_rested, best) < best:
            write_tour_of(duties, tree.path[1 : depth + 1], tour, tree.spare)
            best = tour_aims(model, tour)
    return False


def _bounds_of(day: TDTSP) -> _Bounds:
    model, size = day._model, day._model.duties.stops
    span = model.penalties.infeasible
    trips, times = (table[:size, :size] for table in (least_travel(day, span), day.times.min(axis=2)))
    # A missing road takes no time, and may be unavoidable.
    is_closed = day.times[:size, :size].max(axis=2) == np.inf
    trips, times = np.where(is_closed, 0.0, trips), np.where(is_closed, 0.0, times)
    if model.duties.reloads:
        trips = np.minimum(trips, trips[:, [DEPOT]] + trips[DEPOT])
    for stop in range(size):
        times = np.minimum(times, times[:, [stop]] + times[stop])
    if day.end != DEPOT:
        trips[:, DEPOT] = times[:, DEPOT] = 0.0
    travel = np.empty((2 ** (size - 1), size))
    travel[0] = trips[:, DEPOT]
    opens, own_closes = (bounds[:size] for bounds in model.constraints.hulls())
    closes = np.minimum(own_closes, model.constraints.until - day.service[:size] - times[:, DEPOT])
    required = sum(1 << (stop - 1) for stop in range(1, size) if model.duties.priority[stop] == np.inf)
    return _Bounds(trips, times, travel, opens, closes, own_closes, required)


def _new_tree(day: TDTSP) -> _Tree:
    depths = day.size + 2
    path, spare = np.zeros((2, depths), np.int32)
    states, nodes = np.zeros((len(State._fields), depths)), np.zeros((5, depths), np.int64)
    return _Tree(path, states, nodes, spare, new_memo(day._model.duties.stops + 3))


def prove_workday(day: TDTSP, tour: Ints, stopping: Flags) -> bool:
    """Improve the tour until it is proven the best, or the work allowed is done."""
    bounds = _bounds_of(day)
    return in_python_first(_branch, day._model, lambda: (bounds, _new_tree(day)), tour, stopping)
