"""The loads on a route's trips. A *trip* here leads from the depot to the next reload, or to the end.

Overload is weighed by its kind, and takes in what usage.py counts.
"""

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.operators.routes.route_data import RouteData, for_fleets, for_rich_days
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Solution,
    is_stop,
    last_of,
    load_index,
    load_kinds,
    node_at,
    place_at,
    position_of,
    site_place,
)
from deap_tsp.operators.routes.solution.usage import (
    added_overuse,
    counts_usage,
    usage_of,
    with_detour,
    with_trip,
)
from deap_tsp.problems.driving.loads import Load, aboard_for, carry, excess, starts_empty
from deap_tsp.problems.driving.step import site_left


@for_rich_days(lambda data, kind: 1.0)
def _weight(data: RouteData, kind: int) -> float:
    return data.rich.load_weights[at(kind)]


@inlined
def load_excess(data: RouteData, vehicle: int, kind: int, load: float) -> float:
    return _weight(data, kind) * excess(data.model.vehicles.capacity[at(vehicle), at(kind)], load)


@for_rich_days(lambda data: False)
def has_pairs(data: RouteData) -> bool:
    return data.rich.has_pairs


@for_rich_days(lambda data: False)
def _has_goods_aboard(data: RouteData) -> bool:
    return len(data.model.stops.aboard) > 0


@for_rich_days(lambda data: False)
def _outlasts_reloads(data: RouteData) -> bool:
    """Whether any goods stay on board at the depot."""
    return data.rich.has_pairs or _has_goods_aboard(data)


@inlined
def fetched_at(data: RouteData, node: int, kind: int) -> float:
    is_kept = _outlasts_reloads(data) and is_stop(data, node)
    return data.model.stops.fetched[at(node), at(kind)] if is_kept else 0.0


@for_rich_days(lambda data, stop, kind: 0.0)
def _aboard(data: RouteData, stop: int, kind: int) -> float:
    return aboard_for(data.model, stop, kind)


@for_rich_days(lambda data, stop, kind: 0.0)
def _as_ballast(data: RouteData, stop: int, kind: int) -> float:
    """Its goods on board, while it is in no route. A required stop's count nowhere, since it soon goes in."""
    return aboard_for(data.model, stop, kind) if data.model.stops.priority[at(stop)] < np.inf else 0.0


@for_rich_days(lambda data, solution, vehicle, kind: (0.0, 0.0))
def _first_load(data: RouteData, solution: Solution, vehicle: int, kind: int) -> tuple[float, float]:
    """What is on board already: for the depot, and for the route's stops."""
    ballast, kept = data.rich.ballast[at(vehicle), at(kind)], 0.0
    for position in range(1, last_of(solution, vehicle) if _has_goods_aboard(data) else 0):
        gene = node_at(solution, vehicle, position)
        ballast, kept = ballast - _as_ballast(data, gene, kind), kept + _aboard(data, gene, kind)
    return ballast, kept


@for_rich_days(lambda data, vehicle: False)
def may_unload_first(data: RouteData, vehicle: int) -> bool:
    """Whether it could make room by calling at its depot before any stop."""
    ballast = 0.0
    for kind in range(load_kinds(data)):
        ballast += data.rich.ballast[at(vehicle), kind]
    return ballast > 0 and starts_empty(data.model, vehicle)


@inlined
def weight_of_goods(data: RouteData, stop: int) -> float:
    stops, weight = data.model.stops, 0.0
    for kind in range(load_kinds(data)):
        goods = (
            stops.deliver[at(stop), kind] + stops.collect[at(stop), kind] + abs(fetched_at(data, stop, kind))
        )
        weight += _weight(data, kind) * goods
    return weight


@inlined
def peak_at(data: RouteData, solution: Solution, node: int, kind: int) -> float:
    """The greatest load of the trip on which the vehicle leaves this node."""
    load = solution.loads[load_index(data, node, kind)]
    return max(load["peak_before"], load["peak_after"])


@inlined
def _weigh_trip(data: RouteData, solution: Solution, vehicle: int, first: int, kind: int) -> int:
    """Update the loads of the trip that leaves the depot at that position. Return where it ends."""
    stops, end, to_deliver = data.model.stops, first + 1, 0.0
    while is_stop(data, node_at(solution, vehicle, end)):
        end, to_deliver = end + 1, to_deliver + stops.deliver[at(node_at(solution, vehicle, end)), at(kind)]
    collected = peak = fetched = 0.0
    if not first:
        collected, fetched = _first_load(data, solution, vehicle, kind)
    elif _outlasts_reloads(data):
        fetched = solution.loads[load_index(data, node_at(solution, vehicle, first - 1), kind)]["fetched"]
    for position in range(first, end):
        node = node_at(solution, vehicle, position)
        if position > first:
            to_deliver -= stops.deliver[at(node), at(kind)]
            collected += stops.collect[at(node), at(kind)]
            fetched += fetched_at(data, node, kind)
        peak, load = max(peak, to_deliver + collected + fetched), solution.loads[load_index(data, node, kind)]
        load["peak_before"], load["to_deliver"], load["collected"] = peak, to_deliver, collected
        load["fetched"] = fetched
    peak = 0.0
    for behind in range(end - first):
        load = solution.loads[load_index(data, node_at(solution, vehicle, end - 1 - behind), kind)]
        peak = load["peak_after"] = max(peak, load["to_deliver"] + load["collected"] + load["fetched"])
    return end


@for_fleets(lambda data, solution, vehicle, first, last: 0.0)
def weigh_trips(data: RouteData, solution: Solution, vehicle: int, first: int, last: int) -> float:
    """Update the trips at these positions, and any that fetched goods may reach. Return their overload."""
    overload, end = 0.0, last_of(solution, vehicle)
    first = 0 if _has_goods_aboard(data) else first
    while data.usual_load and is_stop(data, node_at(solution, vehicle, first)):
        first -= 1
    while data.usual_load and first < end and (first <= last or _outlasts_reloads(data)):
        depot, trip = node_at(solution, vehicle, first), first
        for kind in range(load_kinds(data)):
            first = _weigh_trip(data, solution, vehicle, trip, kind)
            overload += load_excess(data, vehicle, kind, peak_at(data, solution, depot, kind))
    return overload


@subroutine
def overload_with(
    data: RouteData, solution: Solution, vehicle: int, behind: tuple[int, int], by: tuple[int, int]
) -> float:
    """The overload of the goods, by the real step, with each of these genes behind its position."""
    overload = 0.0
    for kind in range(load_kinds(data) if data.usual_load else 0):
        ballast, kept = _first_load(data, solution, vehicle, kind)
        for gene in by:
            if gene != NOBODY and (behind[0] != NOBODY):
                ballast, kept = ballast - _as_ballast(data, gene, kind), kept + _aboard(data, gene, kind)
        load = Load(ballast + kept, ballast, kept)
        for position in range(last_of(solution, vehicle)):
            for gene in (
                node_at(solution, vehicle, position) if position else wide(NOBODY),
                by[0] if position == behind[0] else wide(NOBODY),
                by[1] if position == behind[1] else wide(NOBODY),
            ):
                if gene != NOBODY:
                    load, added = carry(data.model, vehicle, kind, load, gene)
                    overload += _weight(data, kind) * added
    return overload


@inlined
def _added_to_trip(
    data: RouteData, solution: Solution, vehicle: int, here: int, by: tuple[int, int], kind: int
) -> float:
    load = solution.loads[load_index(data, here, kind)]
    before, after = load["peak_before"], load["peak_after"]
    present = load_excess(data, vehicle, kind, max(before, after))
    stop = by[0] if by[1] == NOBODY else min(by[0], by[1])
    deliver = data.model.stops.deliver[at(stop), at(kind)]
    collect = data.model.stops.collect[at(stop), at(kind)]
    if _has_goods_aboard(data):
        ballast = min(_as_ballast(data, stop, kind), load["collected"])
        deliver, collect = deliver + _aboard(data, stop, kind) - ballast, collect - ballast
    if is_stop(data, max(by[0], by[1])):
        return load_excess(data, vehicle, kind, max(before + deliver, after + collect)) - present
    before, after = before - load["to_deliver"], after - load["collected"]
    if is_stop(data, by[0]):
        before = max(before + deliver, load["collected"] + load["fetched"] + collect)
    else:
        after = max(load["to_deliver"] + load["fetched"] + deliver, after + collect)
    return load_excess(data, vehicle, kind, before) + load_excess(data, vehicle, kind, after) - present


@for_rich_days(lambda data, gene: False)
def is_bundled(data: RouteData, gene: int) -> bool:
    ordering = data.ordering
    return 0 <= gene < len(ordering.mate) and (
        ordering.mate[at(gene)] > 0 or ordering.leader[at(gene)] != gene
    )


@for_rich_days(lambda data, solution, vehicle, position, by: 0.0)
def _added_usage(
    data: RouteData, solution: Solution, vehicle: int, position: int, by: tuple[int, int]
) -> float:
    if not counts_usage(data):
        return 0.0
    one, other = by[0], by[1] if by[1] != NOBODY else by[0]
    sites = site_left(data.model, vehicle, one), site_left(data.model, vehicle, other)
    usage = usage_of(solution, vehicle, int(is_stop(data, min(one, other))))
    usage = with_detour(
        data, solution, vehicle, usage, position, (site_place(data, sites[0]), site_place(data, sites[1]))
    )
    return max(added_overuse(data, solution, vehicle, usage), 0.0)


@for_rich_days(lambda data, solution, vehicle, position, by: 0.0)
def _added_by_goods(
    data: RouteData, solution: Solution, vehicle: int, position: int, by: tuple[int, int]
) -> float:
    """Never below 0, although a stop that gets its goods relieves the route: places are ruled out by that."""
    overload = overload_with(data, solution, vehicle, (position, position), by)
    nowhere = wide(NOBODY), wide(NOBODY)
    is_receiver = data.model.stops.fetch_at[at(by[0] if is_bundled(data, by[0]) else by[1])] > 0
    return (
        overload
        if is_receiver or not overload
        else max(overload - overload_with(data, solution, vehicle, nowhere, by), 0.0)
    )


@for_fleets(lambda data, solution, vehicle, here, by: 0.0)
def added_overload(
    data: RouteData, solution: Solution, vehicle: int, here: int, by: tuple[int, int]
) -> float:
    """The overload added behind this node by a stop, by a reload, or by both in either order."""
    position = position_of(solution, here)
    added = _added_usage(data, solution, vehicle, position, by)
    if has_pairs(data) and (is_bundled(data, by[0]) or is_bundled(data, by[1])):
        return added + _added_by_goods(data, solution, vehicle, position, by)
    for kind in range(load_kinds(data) if data.usual_load else 0):
        added += _added_to_trip(data, solution, vehicle, here, by, kind)
    return added


@for_fleets(lambda data, solution, vehicle, stop: 0.0)
def least_added_overload(data: RouteData, solution: Solution, vehicle: int, stop: int) -> float:
    """A lower bound on the overload that the stop adds, wherever it goes in the route."""
    if not data.usual_load or data.model.genes.reloads:
        return 0.0
    start, last = node_at(solution, vehicle, 0), node_at(solution, vehicle, last_of(solution, vehicle) - 1)
    stops, added = data.model.stops, 0.0
    for kind in range(load_kinds(data)):
        setting_off = (
            solution.loads[load_index(data, start, kind)]["to_deliver"] + stops.deliver[at(stop), kind]
        )
        coming_back = (
            solution.loads[load_index(data, last, kind)]["collected"] + stops.collect[at(stop), kind]
        ) - _as_ballast(data, stop, kind)
        present = load_excess(data, vehicle, kind, peak_at(data, solution, start, kind))
        added += load_excess(data, vehicle, kind, max(setting_off, coming_back)) - present
    return added


@for_rich_days(lambda data, solution, vehicle, position: 0.0)
def _lifted_usage(data: RouteData, solution: Solution, vehicle: int, position: int) -> float:
    if not counts_usage(data):
        return 0.0
    here = place_at(solution, vehicle, position)
    place = place_at(solution, vehicle, position + 1)
    there = place_at(solution, vehicle, position + 2)
    usage = with_trip(data, vehicle, usage_of(solution, vehicle, -1), here, there, 1.0)
    usage = with_trip(data, vehicle, with_trip(data, vehicle, usage, here, place, -1.0), place, there, -1.0)
    return -added_overuse(data, solution, vehicle, usage)


@inlined
def lifted_overload(data: RouteData, solution: Solution, vehicle: int, here: int, stop: int) -> float:
    """The overload saved by leaving out the stop behind this node. Its fetched goods count as in the peak."""
    stops, lifted = data.model.stops, _lifted_usage(data, solution, vehicle, position_of(solution, here))
    for kind in range(load_kinds(data) if data.usual_load else 0):
        before = solution.loads[load_index(data, here, kind)]["peak_before"] - stops.deliver[at(stop), kind]
        after = solution.loads[load_index(data, stop, kind)]["peak_after"] - stops.collect[at(stop), kind]
        lifted += load_excess(data, vehicle, kind, peak_at(data, solution, stop, kind))
        parcels = abs(fetched_at(data, stop, kind) + _aboard(data, stop, kind))
        lifted -= load_excess(data, vehicle, kind, max(before, after) - parcels)
    return lifted
