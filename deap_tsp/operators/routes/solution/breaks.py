"""The break in a route. It is merged into one node, its *host*, whose window and stay then cover both."""

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine
from deap_tsp.compiler.rng import Rng, uniform
from deap_tsp.operators.routes.route_data import RouteData, for_fleets
from deap_tsp.operators.routes.solution.arrays import NOBODY, Solution, is_idle, node_at, position_of
from deap_tsp.operators.routes.solution.segments import (
    Span,
    Tail,
    extended,
    head_of,
    joined,
    outdate,
    present_finish,
    setting_off,
    span_of,
    tail_of,
    time_price,
)
from deap_tsp.operators.routes.solution.weights import PenaltyWeights
from deap_tsp.problems.driving.breaks import NO_BREAK, first_slot
from deap_tsp.problems.driving.step import GRACE

# Sides of the host's service. With the last, the start hosts no break but leaves late enough to need none.
ON_ARRIVAL, AFTER_SERVICE, AVOIDED = range(3)


@inlined
def _merged(first: Span, second: Span) -> Span:
    wait, warp = max(second[0] - first[2] - first[1], 0.0), max(first[0] + first[2] - second[1], 0.0)
    opens, closes = max(second[0] - first[2], first[0]) - wait, min(second[1] - first[2], first[1]) + warp
    return opens, closes, first[2] + second[2] + wait - warp


@inlined
def _with_break(data: RouteData, vehicle: int, own: Span, side: int) -> tuple[Span, float]:
    """And the warp between the two, which the merged window no longer shows."""
    vehicles = data.model.vehicles
    rest = (
        vehicles.break_opens[at(vehicle), 0],
        vehicles.break_closes[at(vehicle), 0],
        vehicles.break_length[at(vehicle), 0],
    )
    if side == AVOIDED:
        return (max(own[0], rest[1]), own[1], own[2]), 0.0
    first, second = (own, rest) if side == AFTER_SERVICE else (rest, own)
    return _merged(first, second), max(first[0] + first[2] - second[1], 0.0)


@inlined
def _set_span(solution: Solution, vehicle: int, node: int, span: Span) -> None:
    visit, route = solution.visits[at(node)], solution.routes[at(vehicle)]
    visit["opens"], visit["closes"], visit["stay"] = span
    outdate(solution, vehicle, visit["position"], route["last"] - visit["position"])


@for_fleets(lambda data, solution, vehicle, host, side: None)
def host_break(data: RouteData, solution: Solution, vehicle: int, host: int, side: int) -> None:
    route = solution.routes[at(vehicle)]
    route["host"], route["side"] = host, side
    if host != NOBODY:
        route["own_opens"], route["own_closes"], route["own_stay"] = span_of(solution, host)
        _set_span(solution, vehicle, host, _with_break(data, vehicle, span_of(solution, host), side)[0])


@for_fleets(lambda data, solution, vehicle: NO_BREAK)
def remove_break(data: RouteData, solution: Solution, vehicle: int) -> int:
    """Return the slot that it had."""
    route = solution.routes[at(vehicle)]
    host, route["host"] = route["host"], NOBODY
    if host == NOBODY:
        return NO_BREAK
    _set_span(solution, vehicle, host, (route["own_opens"], route["own_closes"], route["own_stay"]))
    return NO_BREAK if route["side"] == AVOIDED else 2 * position_of(solution, host) + route["side"]


@subroutine
def place_break(data: RouteData, solution: Solution, weights: PenaltyWeights, vehicle: int, rng: Rng) -> None:
    """Move it to where it costs least, or do without if the day can be over in time."""
    remove_break(data, solution, vehicle)
    vehicles, last = data.model.vehicles, solution.routes[at(vehicle)]["last"]
    opens, closes = vehicles.break_opens[at(vehicle), 0], vehicles.break_closes[at(vehicle), 0]
    if is_idle(data, solution, vehicle):
        return
    unrested = present_finish(data, solution, vehicle, 0, last - 1)
    final = node_at(solution, vehicle, last - 1)
    in_time = Tail(0.0, 0.0, -np.inf, min(closes, data.deadlines[at(vehicle)]))
    early = joined(head_of(solution, final), solution.visits[at(final)]["leg"], in_time)
    is_needed = early.warp > unrested.warp + GRACE or unrested.end > closes + GRACE
    host, side, least = NOBODY, ON_ARRIVAL, np.inf if is_needed else time_price(weights, early) - GRACE
    # Slots often tie, and each leaves room for other changes.
    liked, head, leg = opens + uniform(rng) * (closes - opens), setting_off(data, vehicle), 0.0
    for position in range(last):
        node, onward = node_at(solution, vehicle, position), node_at(solution, vehicle, position + 1)
        may_avoid = position == 0 and vehicles.latest[at(vehicle)] >= closes
        first_side = ON_ARRIVAL if 2 * position >= first_slot(data.model, vehicle) else AVOIDED
        for choice in range(first_side, AVOIDED + may_avoid):
            span, warp = _with_break(data, vehicle, span_of(solution, node), choice)
            finish = joined(
                extended(head, leg, span), solution.visits[at(node)]["leg"], tail_of(solution, onward)
            )
            price = time_price(weights, finish) + (weights.warp + weights.duration) * warp
            if price < least + (GRACE / 2 if head.clock <= liked else -GRACE):
                host, side, least = node, choice, price
        head, leg = head_of(solution, node), solution.visits[at(node)]["leg"]
        if head.clock > closes and host != NOBODY:
            break
    host_break(data, solution, vehicle, host, side)
