"""Handing a whole route to another vehicle of its family, which is larger or cheaper."""

import numpy as np

from deap_tsp.compiler.jit import at, inlined, wide
from deap_tsp.operators.routes.rich_rules import NO_FAMILY
from deap_tsp.operators.routes.route_data import RouteData, for_rich_days
from deap_tsp.operators.routes.solution.arrays import NOBODY, Scratch, Solution, is_idle, load_kinds, node_at
from deap_tsp.operators.routes.solution.editing import add_up, swap_tails
from deap_tsp.operators.routes.solution.loads import load_excess, peak_at
from deap_tsp.operators.routes.solution.weights import PenaltyWeights
from deap_tsp.problems.driving.step import GRACE


@inlined
def _price_on(
    data: RouteData, solution: Solution, weights: PenaltyWeights, vehicle: int, other: int, stop: int
) -> float:
    """The part of a route's price that depends on its vehicle, with the other and any stop's goods."""
    route, rates, stops = solution.routes[at(vehicle)], data.rich.rates[at(other)], data.model.stops
    if is_idle(data, solution, vehicle):
        return 0.0
    price = rates[0] * route["travel"] + rates[1] * route["busy"] + weights.fixed * rates[2]
    for kind in range(load_kinds(data) if data.usual_load else 0):
        peak = peak_at(data, solution, node_at(solution, vehicle, 0), kind)
        peak += 0.0 if stop == NOBODY else max(stops.deliver[at(stop), kind], stops.collect[at(stop), kind])
        price += weights.overload * load_excess(data, other, kind, peak)
    return price


@inlined
def is_kin(data: RouteData, vehicle: int, other: int) -> bool:
    is_alike = data.model.vehicles.kind[at(vehicle)] == data.model.vehicles.kind[at(other)]
    return data.rich.families[at(vehicle)] == data.rich.families[at(other)] and not is_alike


@for_rich_days(lambda data, vehicle: False)
def has_family(data: RouteData, vehicle: int) -> bool:
    return data.rich.families[at(vehicle)] != NO_FAMILY


@for_rich_days(lambda data, solution, scratch, weights, vehicle, stop, idle: np.inf)
def upgrade_price(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    weights: PenaltyWeights,
    vehicle: int,
    stop: int,
    idle: int,
) -> float:
    """What the stop's goods add, if the route goes to the best of that many `scratch.idle`."""
    if not has_family(data, vehicle) or is_idle(data, solution, vehicle):
        return np.inf
    present, least = _price_on(data, solution, weights, vehicle, vehicle, wide(NOBODY)), np.inf
    if _price_on(data, solution, weights, vehicle, vehicle, stop) > present:
        for other in scratch.idle[:idle]:
            if is_kin(data, vehicle, other):
                least = min(least, _price_on(data, solution, weights, vehicle, wide(other), stop))
    return max(least - present, 0.0)


@for_rich_days(lambda data, solution, scratch, weights, vehicle, idle, used: False)
def hand_over(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    weights: PenaltyWeights,
    vehicle: int,
    idle: int,
    used: int,
) -> bool:
    """Exchange routes with the best of that many `scratch.idle` and `scratch.used`, if that pays."""
    add_up(data, solution, vehicle)
    nobody, best, most = wide(NOBODY), wide(NOBODY), GRACE
    present = _price_on(data, solution, weights, vehicle, vehicle, nobody)
    for index in range(0 if is_idle(data, solution, vehicle) else idle + used):
        other = wide(scratch.idle[index] if index < idle else scratch.used[index - idle])
        if is_kin(data, vehicle, other):
            gain = present - _price_on(data, solution, weights, vehicle, other, nobody)
            gain += _price_on(data, solution, weights, other, other, nobody)
            gain -= _price_on(data, solution, weights, other, vehicle, nobody)
            best, most = (other, gain) if gain > most else (best, most)
    if best != NOBODY:
        swap_tails(data, solution, scratch, (vehicle, best), (0, 0))
    return best != NOBODY
