"""One vehicle's best route in every aim, by branch and bound.

It chooses the order, the reloads, the breaks, and which stops to leave out. It needs nothing of a rule but
the step, so it also proves days on which being earlier can be worse, and those that have no feasible route.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, light_kernel, lowest_bit, wide
from deap_tsp.compiler.tiers import WHOLE_SEARCH
from deap_tsp.problems.data import DayData
from deap_tsp.problems.driving.aims import (
    LEFT_OUT,
    MISSED,
    OBJECTIVE,
    TIE_BREAK,
    WORST,
    Aims,
    dominates,
    goals,
)
from deap_tsp.problems.driving.breaks import first_slot, slots_width
from deap_tsp.problems.driving.departure import best_day, is_flexible
from deap_tsp.problems.driving.limits import totals_of
from deap_tsp.problems.driving.loads import LOAD_COLUMNS, PEAK, carry_all, excess, first_load, starts_empty
from deap_tsp.problems.driving.state import (
    STATE_ROWS,
    State,
    Usage,
    Violations,
    faulted,
    load_state,
    on_time,
    retimed,
    store_state,
)
from deap_tsp.problems.driving.step import attend, drive_and_attend, must_rest, open_day, reach, rest, stay_at
from deap_tsp.problems.kinds import Fleet
from deap_tsp.problems.orders import InRoute
from deap_tsp.problems.tours import DEPOT, copy_into
from deap_tsp.problems.travel.clock import is_fifo
from deap_tsp.problems.travel.profiles import stacked
from deap_tsp.searches.exact.bounds import Bounds, Node, aims_at, lower_bound
from deap_tsp.searches.exact.metering import in_python_first

_MOST_REMEMBERED, _WAYS = 2**17, 4
_ROUNDING = 1e-12
_NOT_SERVED = 2**30  # as a position


@by_reference
class _Tree(NamedTuple):
    """The path to the present node, by depth. Depth 0 is before the day, and depth 1 at its start."""

    route: Ints
    stop: Ints
    left: Ints
    untried: Ints  # the stops to go to next, and one more bit for the depot
    on_arrival: Ints  # the number of breaks to take on reaching the first of those
    after_service: Ints  # and after serving it
    breaks: Ints
    has_called: Flags
    busy: Floats
    latest: Floats
    states: Floats
    loads: Floats  # [depth], as `carry_all` keeps them
    slots: Ints
    position: Ints  # by gene
    keys: np.ndarray  # of some nodes already searched: the stops left, the last one served, and so on
    seen: Floats  # their states
    seen_loads: Floats
    best: Ints  # the best route found; its length is in its last entry
    found: Floats  # its aims, not rounded
    steps: np.ndarray  # those that are still allowed, as its one entry


class Solved(NamedTuple):
    route: Ints | None  # without its start and its end; None if none was better than the rival
    aims: Floats
    steps: int  # those that are left over; none, unless the route is proven the best


@inlined
def _nearest(bounds: Bounds, left: int, stop: int, among: int) -> int:
    best, least = lowest_bit(among) + 1, np.inf
    while among:
        bit, among = lowest_bit(among), among & (among - 1)
        onward = bounds.trips[at(stop), at(bit + 1)] + bounds.travel[at(left & ~(1 << bit)), at(bit + 1)]
        if onward < least:
            best, least = bit + 1, onward
    return best


@inlined
def _does_as_well(model: Fleet, bounds: Bounds, one: State, other: State) -> bool:
    is_ahead = bounds.never_waits and is_fifo(model) and one.clock < other.clock
    return dominates(model, retimed(one, other.clock, 0.0) if is_ahead else one, other, 0.0)


@inlined
def _carries_no_more(one: Floats, other: Floats) -> bool:
    more = False
    for column in range(len(one)):
        more |= one[column] > other[column] + _ROUNDING
    return not more


@inlined
def _with_past_overload(model: Fleet, vehicle: int, state: State, loads: Floats) -> State:
    """A lower peak is no lead that lasts: what is still to be collected may top both."""
    missing_roads, broken_precedences, past, lateness = state.violations
    for kind in range(model.vehicles.capacity.shape[1]):
        past -= excess(model.vehicles.capacity[at(vehicle), kind], loads[LOAD_COLUMNS * kind + PEAK])
    violations = Violations(missing_roads, broken_precedences, np.rint(past * 1e6), lateness)
    return State(state.clock, state.travel, state.usage, violations, state.missed)


@inlined
def _is_new(model: Fleet, bounds: Bounds, tree: _Tree, node: Node, loads: Floats) -> bool:
    """Whether no node that is remembered does as well. If so, this one is remembered."""
    key = (node.left * len(bounds.genes) + node.stop) * slots_width(model) + node.breaks
    key = 1 + (key << 1 | node.has_called)
    first = (key * 40503 + (key >> 13)) * _WAYS % len(tree.keys)
    slot, state = first + tree.steps[0] % _WAYS, _with_past_overload(model, bounds.vehicle, node.state, loads)
    for way in range(first, first + _WAYS):
        if tree.keys[at(way)] == key:
            rival, its_loads = load_state(model, tree.seen, at(way)), tree.seen_loads[at(way)]
            if _does_as_well(model, bounds, rival, state) and _carries_no_more(its_loads, loads):
                return False
            is_outdone = _does_as_well(model, bounds, state, rival) and _carries_no_more(loads, its_loads)
            slot = way if is_outdone else slot
    tree.keys[at(slot)] = key
    store_state(model, tree.seen, at(slot), state)
    copy_into(tree.seen_loads[at(slot)], loads)
    return True


@inlined
def _depot_bit(bounds: Bounds) -> int:
    return len(bounds.travel)


@inlined
def _choices(model: Fleet, bounds: Bounds, node: Node) -> int:
    if bounds.last and not node.left & bounds.last:
        return 0
    choices = node.left & ~bounds.last if node.left & bounds.required & ~bounds.last else node.left
    if starts_empty(model, bounds.vehicle) and not node.has_called:
        return choices & ~bounds.deliveries | _depot_bit(bounds) if node.left else 0
    may_reload = model.genes.reloads > 0 and model.vehicles.most_reloads[at(bounds.vehicle)] > 1
    return choices | _depot_bit(bounds) if may_reload and node.left and node.stop else choices


@inlined
def _forget(tree: _Tree, depth: int) -> None:
    """Take off the path the child that was last tried from there."""
    tree.position[tree.route[depth]], tree.route[depth] = _NOT_SERVED, DEPOT


@inlined
def _next_breaks(model: Fleet, vehicle: int, tree: _Tree, depth: int) -> bool:
    """Go on to the next choice of breaks at the same stop, and tell whether there is one."""
    may_rest = not is_flexible(model, vehicle) and (depth > 0 or not first_slot(model, vehicle))
    spare = model.vehicles.breaks[vehicle] - tree.breaks[depth] - tree.on_arrival[depth] if may_rest else 0
    if spare > tree.after_service[depth]:
        tree.after_service[depth] += 1
        return True
    tree.on_arrival[depth], tree.after_service[depth] = tree.on_arrival[depth] + 1 if spare else 0, 0
    return spare > 0


@inlined
def _next_child(model: Fleet, bounds: Bounds, tree: _Tree, depth: int) -> Node:
    """Each stop is tried with each choice of breaks. With a flexible start, only whole routes get any."""
    vehicle, taken = bounds.vehicle, wide(tree.breaks[depth])
    on_arrival = taken + tree.on_arrival[depth]
    after_service = on_arrival + tree.after_service[depth]
    here, left = wide(tree.stop[depth]), wide(tree.left[depth])
    stops = wide(tree.untried[depth]) & ~_depot_bit(bounds)
    stop = _nearest(bounds, left, here, stops) if stops else DEPOT
    gene = wide(bounds.genes[stop]) if stop else model.genes.stops
    bit = 1 << (stop - 1) if stop else _depot_bit(bounds)
    tree.untried[depth] &= -1 if _next_breaks(model, vehicle, tree, depth) else ~bit
    if depth:
        _forget(tree, depth)
        tree.route[depth], tree.position[gene] = gene, depth

    before = state = load_state(model, tree.states, depth)
    origin, loads = wide(tree.route[max(depth - 1, 0)]), tree.loads[depth + 1]
    if depth:
        copy_into(loads, tree.loads[depth])
        state = reach(model, vehicle, InRoute(tree.position, 0), state, origin, gene)
        state = faulted(state, 0.0, carry_all(model, vehicle, loads, gene))
    for which in range(taken, on_arrival):
        state = rest(model, vehicle, which, state)[0]
    state = (attend(model, vehicle, state, origin, gene) if depth else open_day(model, vehicle, state))[0]
    for which in range(on_arrival, after_service):
        state = rest(model, vehicle, which, state)[0]

    busy, latest = state.clock - tree.latest[depth], tree.latest[depth]
    if is_flexible(model, vehicle):
        travel, time = bounds.trips[here, stop], bounds.times[here, stop]
        if not stop:
            travel, time = (bounds.reloading[here, 0], bounds.reloading[here, 1]) if depth else (0.0, 0.0)
        usage = state.usage if model.features.ignores_the_hour else Usage(state.usage.stops, 0.0, 0.0)
        state = State(state.clock, before.travel + travel, usage, state.violations, state.missed)
        latest = min(latest, bounds.closes[stop] - tree.busy[depth] - time) if stop else latest
        busy = tree.busy[depth] + time + (stay_at(model, vehicle, gene) if depth else bounds.service[DEPOT])
    has_called = starts_empty(model, vehicle) and (tree.has_called[depth] or (depth > 0 and not stop))
    return Node(state, stop, left & ~bit, after_service, has_called, loads[PEAK], busy, latest)


@inlined
def _descend(model: Fleet, bounds: Bounds, tree: _Tree, depth: int, node: Node) -> None:
    tree.stop[depth], tree.left[depth], tree.breaks[depth] = node.stop, node.left, node.breaks
    tree.has_called[depth], tree.busy[depth], tree.latest[depth] = node.has_called, node.busy, node.latest
    tree.untried[depth] = _choices(model, bounds, node)
    store_state(model, tree.states, depth, node.state)


@inlined
def _priority_of(bounds: Bounds, stops: int) -> float:
    total = 0.0
    while stops:
        total, stops = total + bounds.priority[at(lowest_bit(stops) + 1)], stops & (stops - 1)
    return total


@inlined
def _half_pairs(model: Fleet, bounds: Bounds, tree: _Tree, left: int) -> float:
    """Those of the stops left whose goods have been fetched."""
    count = 0.0
    while left:
        source, left = model.stops.fetch_at[at(bounds.genes[lowest_bit(left) + 1])], left & (left - 1)
        count += 1 if source and tree.position[at(source)] != _NOT_SERVED else 0
    return count


@inlined
def _may_end_better(model: Fleet, bounds: Bounds, node: Node, gene: int, best: Aims) -> bool:
    """Whether the route may be over here, and then beat the best."""
    vehicle, lost = bounds.vehicle, _priority_of(bounds, node.left)
    if node.left & bounds.required or gene >= model.genes.stops or (gene == DEPOT and model.genes.may_idle):
        return False
    if is_flexible(model, vehicle):
        return aims_at(model, bounds, node.state, node.busy, lost) < best
    state = drive_and_attend(model, vehicle, None, node.state, gene, wide(DEPOT))[0]
    may_end = not must_rest(model, vehicle, node.breaks, node.latest, state.clock)
    may_end |= gene == DEPOT and first_slot(model, vehicle) > 0
    return may_end and aims_at(model, bounds, state, state.clock - node.latest, lost) < best


@inlined
def _priced(model: Fleet, bounds: Bounds, tree: _Tree, depth: int, left: int, best: Aims) -> Aims:
    """Price the path as a whole route, keep it if it is better, and return the best aims."""
    route, lost = tree.route[: depth + 1], _priority_of(bounds, left)
    state, departure = best_day(model, bounds.vehicle, InRoute(tree.position, 0), route, tree.slots)
    state = faulted(state, _half_pairs(model, bounds, tree, left), 0.0)
    found = aims_at(model, bounds, state, state.clock - departure, lost)
    if found < best:
        copy_into(tree.best, route)
        tree.best[-1], tree.found[LEFT_OUT] = len(route), lost
        tree.found[0], tree.found[1], tree.found[2], tree.found[3] = state.violations
        tree.found[MISSED] = state.missed
        tree.found[OBJECTIVE], tree.found[TIE_BREAK] = goals(
            model, totals_of(model, bounds.vehicle, state, state.clock - departure)
        )
    return found if found < best else best


@inlined
def _steps_to_price(model: Fleet, vehicle: int, length: int) -> int:
    """A flexible start is sought through the corners of every trip, for about half of each break's slots."""
    if not is_flexible(model, vehicle):
        return length
    slots = length ** min(model.vehicles.breaks[vehicle], 3)
    return slots * length * (2 + length * (len(model.travel.begins) - 2) // 8)


@light_kernel(None, 3 * WHOLE_SEARCH)
def _branch(
    model: Fleet, walked: Fleet, bounds: Bounds, stops: int, best: Aims, tree: _Tree, stopping: Flags
) -> bool:
    """Tell whether the search came to its end."""
    vehicle, depth = bounds.vehicle, 0
    store_state(model, tree.states, 0, on_time(model.vehicles.earliest[vehicle]))
    tree.left[0], tree.untried[0], tree.latest[0] = stops, _depot_bit(bounds), model.vehicles.latest[vehicle]
    while tree.steps[0] > 0 and not stopping[0]:
        while not tree.untried[depth]:
            if not depth:
                return True
            _forget(tree, depth)
            depth -= 1
        node = _next_child(walked, bounds, tree, depth)
        tree.steps[0] -= 1
        if not lower_bound(model, bounds, node) < best:
            continue
        if (
            depth
            and not is_flexible(model, vehicle)
            and not _is_new(model, bounds, tree, node, tree.loads[depth + 1])
        ):
            continue
        depth += 1
        _descend(model, bounds, tree, depth, node)
        if _may_end_better(model, bounds, node, wide(tree.route[depth - 1]), best):
            best = _priced(model, bounds, tree, depth, node.left, best)
            tree.steps[0] -= _steps_to_price(model, vehicle, depth)
    return False


def _new_tree(model: Fleet, bounds: Bounds, chosen: int, steps: int) -> _Tree:
    genes = bounds.genes[1:][chosen >> np.arange(len(bounds.genes) - 1) & 1 > 0]
    stops = len(genes)
    depths, slots = 2 * stops + 4, min(_MOST_REMEMBERED, _WAYS * 2 ** (stops + 4))
    path = *np.zeros((7, depths), np.int32), np.zeros(depths, np.bool_), *np.zeros((2, depths))
    width, breaks = LOAD_COLUMNS * model.stops.deliver.shape[1], np.zeros(slots_width(model), np.int32)
    loads = np.zeros((depths + 1, width))
    loads[1] = np.ravel(
        [first_load(model, bounds.vehicle, kind, genes) for kind in range(width // LOAD_COLUMNS)]
    )
    on_the_way = np.zeros((STATE_ROWS, depths)), loads, breaks
    memo = np.zeros(slots, np.int64), np.empty((STATE_ROWS, slots)), np.empty((slots, width))
    position, best = np.full(len(model.service), _NOT_SERVED, np.int32), np.zeros(depths + 1, np.int32)
    return _Tree._make([*path, *on_the_way, position, *memo, best, np.array(WORST), np.array([steps])])


def walked_model(data: DayData) -> Fleet:
    """A model on which the earliest departure is the least late, as a flexible start's bounds need."""
    model, traffics = data.fleet, data.day.traffics
    if model.features.rewards_delay:
        model = model._replace(stops=model.stops._replace(margin=0.0))
    if not data.day.rules.flexible_start or (is_fifo(model) and data.day.has_all_roads):
        return model
    times = np.array([traffic.table(place) for traffic in traffics for place in range(traffic.places)])
    roads = np.concatenate([traffic.roads for traffic in traffics])
    least = np.where(times.max(axis=2) < np.inf, times.min(axis=2), np.where(roads, 0.0, np.inf))
    steady = stacked([traffic.steady(0.0, 0.0) for traffic in traffics], len(model.travel.metres) > 0)
    return model._replace(travel=steady._replace(times=least[:, :, np.newaxis].copy()))


def best_route(
    model: Fleet, walked: Fleet, bounds: Bounds, stops: int, rival: Aims, steps: int, stopping: Flags
) -> Solved:
    """The best route through that set of stops, or some of them, if any beats the rival."""
    walked = walked if is_flexible(model, bounds.vehicle) else model
    new_tree = partial(_new_tree, model, bounds, stops, steps)
    is_proven, tree = in_python_first(_branch, (model, walked, bounds, stops, rival), new_tree, stopping)
    route = tree.best[1 : tree.best[-1] - 1] if tree.best[-1] else None
    return Solved(route, tree.found, max(int(tree.steps[0]), 1) if is_proven else 0)
