"""The breaks in a route. Each is merged into one node, its *host*, whose window and stay then cover both."""

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.compiler.rng import Rng, uniform
from deap_tsp.operators.routes.route_data import RouteData, for_fleets, setup_after
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Record,
    Solution,
    breaks_of,
    is_idle,
    node_at,
    place_at,
    position_of,
    vehicle_of,
)
from deap_tsp.operators.routes.solution.promises import missed_at, missed_onward, weighs_promises
from deap_tsp.operators.routes.solution.segments import (
    Head,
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
from deap_tsp.operators.routes.solution.weights import AnyWeights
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
def _with_break(
    data: RouteData, solution: Solution, vehicle: int, which: int, node: int, own: Span, side: int
) -> tuple[Span, float]:
    """The node's span with one break, and the warp between the two, which the merged window hides."""
    vehicles, position, delay = data.model.vehicles, position_of(solution, node), 0.0
    if side == ON_ARRIVAL and position:
        delay = setup_after(
            data, place_at(solution, vehicle, position - 1), place_at(solution, vehicle, position)
        )
    rest = (
        vehicles.break_opens[at(vehicle), at(which)] + delay,
        vehicles.break_closes[at(vehicle), at(which)] + delay,
        vehicles.break_length[at(vehicle), at(which)],
    )
    if side == AVOIDED:
        return (max(own[0], rest[1]), own[1], own[2]), 0.0
    first, second = (own, rest) if side == AFTER_SERVICE else (rest, own)
    return _merged(first, second), max(first[0] + first[2] - second[1], 0.0)


@inlined
def _own_span(rest: Record) -> Span:
    return rest["own_opens"], rest["own_closes"], rest["own_stay"]


@inlined
def _set_span(solution: Solution, vehicle: int, node: int, span: Span) -> None:
    visit, route = solution.visits[at(node)], solution.routes[at(vehicle)]
    visit["opens"], visit["closes"], visit["stay"] = span
    outdate(solution, vehicle, visit["position"], route["last"] - visit["position"])


@subroutine
def _hosting(data: RouteData, solution: Solution, vehicle: int, node: int, own: Span) -> tuple[Span, float]:
    """The node's span and warp with all the breaks that it hosts, merged from its service outwards."""
    count, warp = breaks_of(data, vehicle), 0.0
    for turn in range(2 * count):
        which = turn if turn < count else 2 * count - 1 - turn
        rest = solution.rests[at(vehicle), at(which)]
        if rest["host"] == node and (rest["side"] == ON_ARRIVAL) == (turn >= count):
            own, between = _with_break(data, solution, vehicle, which, node, own, rest["side"])
            warp += between
    return own, warp


@for_fleets(lambda data, solution, vehicle: None)
def merge_breaks(data: RouteData, solution: Solution, vehicle: int) -> None:
    """Merge the breaks into their hosts, which must have their own spans."""
    for which in range(breaks_of(data, vehicle)):
        rest = solution.rests[at(vehicle), which]
        if rest["host"] != NOBODY:
            rest["own_opens"], rest["own_closes"], rest["own_stay"] = span_of(solution, rest["host"])
    for which in range(breaks_of(data, vehicle)):
        rest = solution.rests[at(vehicle), which]
        if rest["host"] != NOBODY:
            span = _hosting(data, solution, vehicle, rest["host"], _own_span(rest))[0]
            _set_span(solution, vehicle, rest["host"], span)


@for_fleets(lambda data, solution, vehicle, forgets: None)
def unmerge_breaks(data: RouteData, solution: Solution, vehicle: int, forgets: bool) -> None:
    """Give the hosts that are still in the route their own spans back."""
    for which in range(breaks_of(data, vehicle)):
        rest = solution.rests[at(vehicle), which]
        if rest["host"] != NOBODY and vehicle_of(solution, rest["host"]) == vehicle:
            _set_span(solution, vehicle, rest["host"], _own_span(rest))
        rest["host"] = NOBODY if forgets else rest["host"]


@inlined
def is_host(data: RouteData, solution: Solution, vehicle: int, node: int) -> bool:
    found = False
    for which in range(breaks_of(data, vehicle)):
        found |= solution.rests[at(vehicle), which]["host"] == node
    return found


@inlined
def merged_stays(data: RouteData, solution: Solution, vehicle: int) -> float:
    """What the breaks add to their hosts' stays."""
    added, previous = 0.0, wide(NOBODY)
    for which in range(breaks_of(data, vehicle)):
        rest = solution.rests[at(vehicle), which]
        if rest["host"] != NOBODY and rest["host"] != previous:
            added = added + solution.visits[at(rest["host"])]["stay"] - rest["own_stay"]
            previous = rest["host"]
    return added


@inlined
def slot_of(solution: Solution, vehicle: int, which: int) -> int:
    rest = solution.rests[at(vehicle), at(which)]
    is_taken = rest["host"] != NOBODY and rest["side"] != AVOIDED
    return 2 * position_of(solution, rest["host"]) + rest["side"] if is_taken else NO_BREAK


@inlined
def _with_further_break(
    data: RouteData, solution: Solution, vehicle: int, which: int, node: int, side: int
) -> tuple[Span, float]:
    """The span of a node that may host those before."""
    previous = solution.rests[at(vehicle), at(max(which - 1, 0))]
    rest = solution.rests[at(vehicle), at(which)]
    if not which or previous["host"] != node:
        return _with_break(data, solution, vehicle, which, node, span_of(solution, node), side)
    rest["host"], rest["side"] = node, side
    merged = _hosting(data, solution, vehicle, node, _own_span(previous))
    rest["host"] = NOBODY
    return merged


@inlined
def _missed_by_resting(
    data: RouteData,
    solution: Solution,
    vehicle: int,
    host: int,
    head: Head,
    leg: float,
    span: Span,
    side: int,
) -> float:
    """:param span: The host's, with the break."""
    leaving, visit = extended(head, leg, span).clock, solution.visits[at(host)]
    missed = missed_onward(data, solution, vehicle, visit["position"] + 1, leaving + visit["leg"])
    if side == ON_ARRIVAL:
        missed += missed_at(data, host, leaving - visit["stay"], visit["opens"])
        missed -= missed_at(data, host, head.clock + leg, visit["opens"])
    return missed


@inlined
def _best_host(
    data: RouteData, solution: Solution, weights: AnyWeights, vehicle: int, which: int, rng: Rng
) -> tuple[int, int]:
    """The cheapest host and side for a break, behind earlier ones. NOBODY, if the day can be over in time."""
    vehicles, last = data.model.vehicles, solution.routes[at(vehicle)]["last"]
    opens = vehicles.break_opens[at(vehicle), at(which)]
    closes = vehicles.break_closes[at(vehicle), at(which)]
    unrested = present_finish(data, solution, vehicle, 0, last - 1)
    final = node_at(solution, vehicle, last - 1)
    in_time = Tail(0.0, 0.0, -np.inf, min(closes, data.deadlines[at(vehicle)]))
    early = joined(head_of(solution, final), solution.visits[at(final)]["leg"], in_time)
    is_needed = early.warp > unrested.warp + GRACE or unrested.end > closes + GRACE
    host, side, least = wide(NOBODY), ON_ARRIVAL, np.inf if is_needed else time_price(weights, early) - GRACE
    taken = slot_of(solution, vehicle, which - 1) if which else NO_BREAK
    lowest = max(taken, first_slot(data.model, vehicle))
    # Slots often tie, and each leaves room for other changes.
    liked, head, leg = opens + uniform(rng) * (closes - opens), setting_off(data, vehicle), 0.0
    for position in range(last):
        node, onward = node_at(solution, vehicle, position), node_at(solution, vehicle, position + 1)
        may_avoid = position == 0 and taken == NO_BREAK and vehicles.latest[at(vehicle)] >= closes
        for choice in range(min(max(lowest - 2 * position, ON_ARRIVAL), AVOIDED), AVOIDED + may_avoid):
            span, warp = _with_further_break(data, solution, vehicle, which, node, choice)
            finish = joined(
                extended(head, leg, span), solution.visits[at(node)]["leg"], tail_of(solution, onward)
            )
            price = time_price(weights, finish) + (weights.warp + weights.duration) * warp
            if weighs_promises(data):
                price += weights.promise * _missed_by_resting(
                    data, solution, vehicle, node, head, leg, span, choice
                )
            if price < least + (GRACE / 2 if head.clock <= liked else -GRACE):
                host, side, least = node, choice, price
        head, leg = head_of(solution, node), solution.visits[at(node)]["leg"]
        if head.clock > closes and host != NOBODY:
            break
    return host, side


@subroutine
def place_breaks(data: RouteData, solution: Solution, weights: AnyWeights, vehicle: int, rng: Rng) -> None:
    """Move each break in turn to where it costs least."""
    unmerge_breaks(data, solution, vehicle, True)
    for which in range(0 if is_idle(data, solution, vehicle) else breaks_of(data, vehicle)):
        host, side = _best_host(data, solution, weights, vehicle, which, rng)
        if host == NOBODY:
            break
        unmerge_breaks(data, solution, vehicle, False)
        solution.rests[at(vehicle), which]["host"], solution.rests[at(vehicle), which]["side"] = host, side
        merge_breaks(data, solution, vehicle)
