"""Finding the places of new reloads, and of the first call of a vehicle that starts empty."""

import numpy as np

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.operators.routes.insertion.places import Place, loaded_at, positions_for
from deap_tsp.operators.routes.route_data import RouteData, for_rich_days, row_for
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Solution,
    is_stop,
    last_movable,
    last_of,
    node_at,
    site_place,
)
from deap_tsp.operators.routes.solution.editing import add_up, close_gaps, insert, spare_reload, take_out
from deap_tsp.operators.routes.solution.loads import added_overload, may_unload_first
from deap_tsp.operators.routes.solution.pricing import price_detour
from deap_tsp.operators.routes.solution.segments import present_finish
from deap_tsp.operators.routes.solution.weights import AnyWeights
from deap_tsp.operators.routes.trip_tables import look_up
from deap_tsp.problems.driving.loads import is_delivery, starts_empty


@inlined
def depot_place(data: RouteData, vehicle: int) -> int:
    return site_place(data, wide(data.model.vehicles.depot[at(vehicle)]))


@inlined
def lacks_a_call(data: RouteData, solution: Solution, vehicle: int, stop: int) -> bool:
    """Whether the vehicle must call at its depot for this stop."""
    return stop != NOBODY and loaded_at(data, solution, vehicle, stop) == last_of(solution, vehicle)


@subroutine
def place_with_reload(
    data: RouteData,
    solution: Solution,
    weights: AnyWeights,
    vehicle: int,
    rival: Place,
    stop: int,
    allowed: float,
    splits: bool,
) -> Place:
    """A better place for the stop, on a trip of its own or at a cut; with no stop, the best cut."""
    reload = spare_reload(data, solution, vehicle)
    if reload == NOBODY:
        return rival
    best, depot = rival, row_for(data, vehicle, depot_place(data, vehicle))
    is_first = lacks_a_call(data, solution, vehicle, stop)
    first, last = (
        (0, last_movable(data, solution, vehicle))
        if stop == NOBODY
        else positions_for(data, solution, vehicle, stop)
    )
    present = present_finish(data, solution, vehicle, first, last)
    for position in range(first, last + 1):
        here, there = node_at(solution, vehicle, position), node_at(solution, vehicle, position + 1)
        opens_a_trip = (
            not is_stop(data, here)
            and not is_first
            and not (position == 0 and may_unload_first(data, vehicle))
        )
        ends_a_trip = not is_stop(data, there)
        visit = solution.visits[here]
        if stop == NOBODY and (opens_a_trip or ends_a_trip):
            continue
        detour = look_up(data.travel.inward, depot, visit["place"]) - visit["travel"]
        detour += look_up(data.travel.outward, depot, solution.visits[at(there)]["place"])
        for is_before in range(1 if stop == NOBODY or is_first else 2):
            is_tried = splits or is_first or position == last or (is_before and opens_a_trip)
            if (ends_a_trip if is_before else opens_a_trip) or not is_tried:
                continue
            by = (stop, reload) if is_before else (reload, stop)
            heavy = weights.overload * added_overload(data, solution, vehicle, here, by)
            if heavy + weights.detour * detour >= best.price:
                continue
            price, fault = price_detour(
                data, solution, weights, vehicle, present, (position, position + 1), by
            )
            if price + heavy < best.price and fault + heavy <= allowed:
                best = Place(price + heavy, fault + heavy, vehicle, position, by, 0)
    return best


@for_rich_days(lambda data, solution, weights, vehicle: None)
def call_before_delivering(data: RouteData, solution: Solution, weights: AnyWeights, vehicle: int) -> None:
    """Where a change has put a delivery before the first call at the depot."""
    if not starts_empty(data.model, vehicle):
        return
    delivery = 1
    while is_stop(data, node_at(solution, vehicle, delivery)):
        if is_delivery(data.model, node_at(solution, vehicle, delivery)):
            break
        delivery += 1
    if not is_stop(data, node_at(solution, vehicle, delivery)):
        return
    if spare_reload(data, solution, vehicle) == NOBODY:
        take_out(data, solution, wide(data.rich.calls[at(vehicle)]))
        close_gaps(data, solution, vehicle)
    by, best, least = (spare_reload(data, solution, vehicle), wide(NOBODY)), 0, np.inf
    present = present_finish(data, solution, vehicle, 0, delivery - 1)
    for position in range(delivery):
        price = price_detour(data, solution, weights, vehicle, present, (position, position + 1), by)[0]
        if position:
            price += weights.overload * added_overload(
                data, solution, vehicle, node_at(solution, vehicle, position), by
            )
        best, least = (position, price) if price < least else (best, least)
    insert(data, solution, vehicle, best, by[0])
    add_up(data, solution, vehicle)
