"""The loads on a route's trips. A *trip* here leads from the depot to the next reload, or to the end."""

from deap_tsp.compiler.jit import at, inlined
from deap_tsp.operators.routes.route_data import RouteData, for_fleets
from deap_tsp.operators.routes.solution.arrays import NOBODY, Solution, is_stop, last_of, node_at
from deap_tsp.problems.driving.loads import excess


@inlined
def _excess(data: RouteData, vehicle: int, load: float) -> float:
    return excess(data.model.vehicles.capacity[at(vehicle), 0], load)


@inlined
def overload_at(data: RouteData, solution: Solution, vehicle: int, node: int) -> float:
    """That of the trip on which the vehicle leaves this node."""
    load = solution.loads[at(node)]
    return _excess(data, vehicle, max(load["peak_before"], load["peak_after"]))


@inlined
def _weigh_trip(data: RouteData, solution: Solution, vehicle: int, first: int) -> int:
    """For the trip that leaves the depot at that position. Return where it ends."""
    stops, end, to_deliver = data.model.stops, first + 1, 0.0
    while is_stop(data, node_at(solution, vehicle, end)):
        end, to_deliver = end + 1, to_deliver + stops.deliver[at(node_at(solution, vehicle, end)), 0]
    collected = peak = 0.0
    for position in range(first, end):
        node = at(node_at(solution, vehicle, position))
        if position > first:
            to_deliver, collected = to_deliver - stops.deliver[node, 0], collected + stops.collect[node, 0]
        peak, load = max(peak, to_deliver + collected), solution.loads[node]
        load["peak_before"], load["to_deliver"], load["collected"] = peak, to_deliver, collected
    peak = 0.0
    for behind in range(end - first):
        load = solution.loads[at(node_at(solution, vehicle, end - 1 - behind))]
        peak = load["peak_after"] = max(peak, load["to_deliver"] + load["collected"])
    return end


@for_fleets(lambda data, solution, vehicle, first, last: None)
def weigh_trips(data: RouteData, solution: Solution, vehicle: int, first: int, last: int) -> None:
    """Those that hold these positions. The route's overload is right only if that is all of them."""
    route, overload = solution.routes[at(vehicle)], 0.0
    while data.usual_load and is_stop(data, node_at(solution, vehicle, first)):
        first -= 1
    while data.usual_load and first <= min(last, last_of(solution, vehicle) - 1):
        depot, first = node_at(solution, vehicle, first), _weigh_trip(data, solution, vehicle, first)
        overload += overload_at(data, solution, vehicle, depot)
    route["overload"] = overload


@for_fleets(lambda data, solution, vehicle, here, by: 0.0)
def added_overload(
    data: RouteData, solution: Solution, vehicle: int, here: int, by: tuple[int, int]
) -> float:
    """Behind this node, by a stop, by a reload, or by both in either order."""
    if not data.usual_load:
        return 0.0
    load, present = solution.loads[at(here)], overload_at(data, solution, vehicle, here)
    before = load["peak_before"]
    after = load["peak_after"]
    stop = by[0] if by[1] == NOBODY else min(by[0], by[1])
    deliver, collect = data.model.stops.deliver[at(stop), 0], data.model.stops.collect[at(stop), 0]
    if is_stop(data, max(by[0], by[1])):
        return _excess(data, vehicle, max(before + deliver, after + collect)) - present
    before, after = before - load["to_deliver"], after - load["collected"]
    if is_stop(data, by[0]):
        before = max(before + deliver, load["collected"] + collect)
    else:
        after = max(load["to_deliver"] + deliver, after + collect)
    return _excess(data, vehicle, before) + _excess(data, vehicle, after) - present


@for_fleets(lambda data, solution, vehicle, stop: 0.0)
def least_added_overload(data: RouteData, solution: Solution, vehicle: int, stop: int) -> float:
    """Wherever the stop goes in the route."""
    if not data.usual_load or data.model.genes.reloads:
        return 0.0
    start, last = node_at(solution, vehicle, 0), node_at(solution, vehicle, last_of(solution, vehicle) - 1)
    setting_off = solution.loads[at(start)]["to_deliver"] + data.model.stops.deliver[at(stop), 0]
    coming_back = solution.loads[at(last)]["collected"] + data.model.stops.collect[at(stop), 0]
    return _excess(data, vehicle, max(setting_off, coming_back)) - overload_at(data, solution, vehicle, start)


@inlined
def lifted_overload(data: RouteData, solution: Solution, vehicle: int, here: int, stop: int) -> float:
    """By leaving out the stop behind this node."""
    if not data.usual_load:
        return 0.0
    before = solution.loads[at(here)]["peak_before"] - data.model.stops.deliver[at(stop), 0]
    after = solution.loads[at(stop)]["peak_after"] - data.model.stops.collect[at(stop), 0]
    return overload_at(data, solution, vehicle, stop) - _excess(data, vehicle, max(before, after))
