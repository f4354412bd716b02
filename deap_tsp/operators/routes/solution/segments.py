"""Summaries of each beginning and each end of a route, which join in constant time (Vidal and others, 2013).

A late arrival is charged as *time warp*: the clock is turned back to the window's end, so that one fault does
not make all that follows late. In traffic, the trips keep the times that they had when they were last priced.
"""

from typing import NamedTuple

from deap_tsp.compiler.jit import at, by_type, inlined, subroutine
from deap_tsp.operators.routes.route_data import RouteData
from deap_tsp.operators.routes.solution.arrays import Solution, is_idle, last_of, node_at
from deap_tsp.operators.routes.solution.weights import AnyWeights, VehicleWeights

Span = tuple[float, float, float]  # the earliest and the latest beginning, and the length


class Head(NamedTuple):
    """A route up to leaving some node."""

    clock: float  # after the earliest departure
    warp: float
    busy: float  # driving and serving
    latest: float  # the departure up to which it gets no later


class Tail(NamedTuple):
    """A route from the arrival at some node."""

    warp: float
    span: float  # the least time that it takes
    earliest: float  # the arrival from which on it takes no more
    latest: float  # and up to which it gets no later


class Finish(NamedTuple):
    """Of a whole route, with its warp added back to the times."""

    end: float
    duration: float
    warp: float


@inlined
def extended(head: Head, leg: float, visit: Span) -> Head:
    (opens, closes, stay), arrival, busy = visit, head.clock + leg, head.busy + leg
    warp = head.warp + max(arrival - closes, 0.0)
    return Head(
        min(max(arrival, opens), closes) + stay, warp, busy + stay, min(head.latest, closes + warp - busy)
    )


@inlined
def joined(head: Head, leg: float, tail: Tail) -> Finish:
    arrival, busy = head.clock + leg, head.busy + leg
    warp = head.warp + max(arrival - tail.latest, 0.0)
    end = max(arrival, tail.earliest) + tail.span + head.warp
    latest = min(head.latest, tail.latest + warp - busy)
    return Finish(end, max(busy + tail.span, end - latest), warp + tail.warp)


@inlined
def span_of(solution: Solution, node: int) -> Span:
    visit = solution.visits[at(node)]
    return visit["opens"], visit["closes"], visit["stay"]


@inlined
def head_of(solution: Solution, node: int) -> Head:
    head = solution.heads[at(node)]
    return Head(head["clock"], head["warp"], head["busy"], head["latest"])


@inlined
def tail_of(solution: Solution, node: int) -> Tail:
    tail = solution.tails[at(node)]
    return Tail(tail["warp"], tail["span"], tail["earliest"], tail["latest"])


@inlined
def setting_off(data: RouteData, vehicle: int) -> Head:
    return Head(data.model.vehicles.earliest[at(vehicle)], 0.0, 0.0, data.model.vehicles.latest[at(vehicle)])


@inlined
def time_of_day(solution: Solution, vehicle: int, head: Head) -> float:
    """When the route leaves that node, if it sets off when it last did."""
    return max(
        head.clock, min(solution.routes[at(vehicle)]["departure"], head.latest) + head.busy - head.warp
    )


@inlined
def outdate(solution: Solution, vehicle: int, heads: int, tails: int) -> None:
    """No more than so many nodes, from the start and from the end, are as they were."""
    route = solution.routes[at(vehicle)]
    route["heads"], route["tails"] = min(route["heads"], heads), min(route["tails"], tails)


@subroutine
def update_heads(data: RouteData, solution: Solution, vehicle: int, last: int) -> None:
    """Bring the heads up to date, as far as that position."""
    route, head, leg = solution.routes[at(vehicle)], setting_off(data, vehicle), 0.0
    if route["heads"]:
        node = node_at(solution, vehicle, route["heads"] - 1)
        head, leg = head_of(solution, node), solution.visits[at(node)]["leg"]
    for position in range(route["heads"], last + 1):
        node = node_at(solution, vehicle, position)
        head, leg = extended(head, leg, span_of(solution, node)), solution.visits[at(node)]["leg"]
        stored = solution.heads[at(node)]
        stored["clock"], stored["warp"], stored["busy"], stored["latest"] = head
    route["heads"] = max(route["heads"], last + 1)


@subroutine
def update_tails(solution: Solution, vehicle: int, first: int) -> None:
    """Bring the tails up to date, back to that position. The end's own never changes."""
    route = solution.routes[at(vehicle)]
    last, known = route["last"], max(route["tails"], 1)
    warp, span, earliest, latest = tail_of(solution, node_at(solution, vehicle, last + 1 - known))
    for behind in range(known, last + 1 - first):
        node = node_at(solution, vehicle, last - behind)
        opens, closes, stay = span_of(solution, node)
        lead, stored = stay + solution.visits[at(node)]["leg"], solution.tails[at(node)]
        earliest, latest = earliest - lead, latest - lead
        span, warp = span + lead + max(earliest - closes, 0.0), warp + max(opens - latest, 0.0)
        earliest, latest = min(max(earliest, opens), closes), max(min(latest, closes), opens)
        stored["warp"], stored["span"], stored["earliest"], stored["latest"] = warp, span, earliest, latest
    route["tails"] = max(known, last + 1 - first)


@inlined
def without_waiting(data: RouteData, vehicle: int, busy: float) -> Finish:
    end = data.model.vehicles.earliest[at(vehicle)] + busy
    return Finish(end, busy, max(end - data.deadlines[at(vehicle)], 0.0))


@subroutine
def present_finish(data: RouteData, solution: Solution, vehicle: int, first: int, last: int) -> Finish:
    """The route's finish. It also readies the summaries for changes behind positions `first` to `last`."""
    route = solution.routes[at(vehicle)]
    finish = without_waiting(data, vehicle, route["busy"])
    if data.is_timed:
        if route["heads"] <= last:
            update_heads(data, solution, vehicle, last)
        if route["tails"] < route["last"] - first:
            update_tails(solution, vehicle, first + 1)
        here, there = node_at(solution, vehicle, first), node_at(solution, vehicle, first + 1)
        finish = joined(head_of(solution, here), solution.visits[at(here)]["leg"], tail_of(solution, there))
    return Finish(0.0, 0.0, 0.0) if is_idle(data, solution, vehicle) else finish


@inlined
def whole_finish(data: RouteData, solution: Solution, vehicle: int) -> Finish:
    """The route's finish, joined where the fewest summaries need updating."""
    middle = max(min(solution.routes[at(vehicle)]["heads"], last_of(solution, vehicle)) - 1, 0)
    return present_finish(data, solution, vehicle, middle, middle)


@by_type({VehicleWeights: lambda weights, finish: finish.warp + max(finish.duration - weights.longest, 0.0)})
def warp_of(weights: AnyWeights, finish: Finish) -> float:
    return finish.warp


@inlined
def time_price(weights: AnyWeights, finish: Finish) -> float:
    overrun = max(finish.end - weights.target, 0.0)
    return (
        weights.duration * finish.duration
        + weights.warp * warp_of(weights, finish)
        + weights.overrun * overrun
    )


@inlined
def warp_price(weights: AnyWeights, finish: Finish, present: Finish) -> float:
    return weights.warp * (warp_of(weights, finish) - warp_of(weights, present))
