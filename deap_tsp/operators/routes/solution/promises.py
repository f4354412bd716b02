"""The promises that a route misses. A delay runs on through all its later stops, so no summary holds them."""

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine
from deap_tsp.operators.routes.route_data import RouteData, for_rich_days, window_for
from deap_tsp.operators.routes.solution.arrays import Solution, is_stop, last_of, node_at
from deap_tsp.operators.routes.solution.segments import head_of, span_of
from deap_tsp.problems.driving.promises import has_promises, missed_by, promise_slacks


@for_rich_days(lambda data: False)
def weighs_promises(data: RouteData) -> bool:
    return has_promises(data.model)


@inlined
def _missed(data: RouteData, node: int, arrival: float, opens: float) -> float:
    if not is_stop(data, node):
        return 0.0
    closes = window_for(data, node, arrival, 0.0)[1] if data.model.stops.margin else np.inf
    return missed_by(promise_slacks(data.model, node, arrival, max(arrival, opens), closes))


@subroutine
def _missed_at(data: RouteData, node: int, arrival: float, opens: float) -> float:
    return _missed(data, node, arrival, opens)


@for_rich_days(lambda data, node, arrival, opens: 0.0)
def missed_at(data: RouteData, node: int, arrival: float, opens: float) -> float:
    return _missed_at(data, node, arrival, opens) if has_promises(data.model) else 0.0


@inlined
def _arrival(solution: Solution, vehicle: int, position: int) -> float:
    """The head before it must be up to date."""
    before = node_at(solution, vehicle, position - 1)
    return head_of(solution, before).clock + solution.visits[at(before)]["leg"]


@subroutine
def _added_by_delay(
    data: RouteData, solution: Solution, vehicle: int, first: int, arrival: float, present: float
) -> float:
    added = 0.0
    for position in range(first, last_of(solution, vehicle)):
        if arrival == present:
            break
        node = node_at(solution, vehicle, position)
        opens, closes, stay = span_of(solution, node)
        added += _missed(data, node, arrival, opens) - _missed(data, node, present, opens)
        stay += solution.visits[at(node)]["leg"]
        arrival, present = min(max(arrival, opens), closes) + stay, min(max(present, opens), closes) + stay
    return added


@for_rich_days(lambda data, solution, vehicle, position, arrival: 0.0)
def missed_onward(data: RouteData, solution: Solution, vehicle: int, position: int, arrival: float) -> float:
    """How much more the promises from that position on are missed, if the vehicle arrives there then."""
    if not has_promises(data.model):
        return 0.0
    return _added_by_delay(data, solution, vehicle, position, arrival, _arrival(solution, vehicle, position))


@inlined
def missed_in_place(data: RouteData, solution: Solution, vehicle: int, position: int) -> float:
    node = node_at(solution, vehicle, position)
    return _missed_at(data, node, _arrival(solution, vehicle, position), span_of(solution, node)[0])


@for_rich_days(lambda data, solution, vehicle, ends, arrival: 0.0)
def missed_between(
    data: RouteData, solution: Solution, vehicle: int, ends: tuple[int, int], arrival: float
) -> float:
    """The promises missed from the first position, with that arrival there, up to before the second."""
    missed = 0.0
    for position in range(ends[0], ends[1] if has_promises(data.model) else 0):
        node = node_at(solution, vehicle, position)
        opens, closes, stay = span_of(solution, node)
        missed += _missed_at(data, node, arrival, opens)
        arrival = min(max(arrival, opens), closes) + stay + solution.visits[at(node)]["leg"]
    return missed
