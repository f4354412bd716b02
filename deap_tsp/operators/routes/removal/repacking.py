"""Emptying whole routes, to pack their goods into other vehicles. No ruin of strings makes room for that."""

from typing import NamedTuple

import numpy as np

from deap_tsp.compiler.jit import at, inlined, wide
from deap_tsp.compiler.rng import Rng, below, uniform
from deap_tsp.operators.routes.insertion.handover import has_family, is_kin
from deap_tsp.operators.routes.insertion.recreate import NO_OPENINGS, Openings, list_vehicles
from deap_tsp.operators.routes.removal.ruin import empty_routes
from deap_tsp.operators.routes.route_data import RouteData, for_rich_days
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Scratch,
    Solution,
    load_kinds,
    node_at,
    vehicle_of,
)
from deap_tsp.operators.routes.solution.loads import peak_at

_ALONE = 0.4  # of the routes that go to another kind of vehicle, those that no neighbour joins


class Repacking(NamedTuple):
    stops: int  # in `scratch.waiting`, or -1 if nothing was done
    openings: Openings


@inlined
def _overloaded(solution: Solution, rng: Rng) -> int:
    vehicles = len(solution.routes)
    first = below(rng, vehicles)
    for turn in range(vehicles):
        if solution.routes[(first + turn) % vehicles]["overload"]:
            return (first + turn) % vehicles
    return NOBODY


@inlined
def _neighbouring(data: RouteData, solution: Solution, centre: int) -> int:
    own = vehicle_of(solution, centre)
    for stop in data.surroundings[at(centre)]:
        vehicle = vehicle_of(solution, stop)
        if vehicle != NOBODY and vehicle != own:
            return vehicle
    return own


@inlined
def _vehicle_loads(data: RouteData, solution: Solution, vehicles: tuple[int, int], other: int) -> float:
    """How many times the goods of these routes would fill the other vehicle."""
    most = 0.0
    for kind in range(load_kinds(data) if data.usual_load else 0):
        goods = peak_at(data, solution, node_at(solution, vehicles[0], 0), kind)
        if vehicles[1] != vehicles[0]:
            goods += peak_at(data, solution, node_at(solution, vehicles[1], 0), kind)
        most = max(most, goods / max(data.model.vehicles.capacity[at(other), kind], 1e-9))
    return most


@for_rich_days(lambda data, solution, scratch, centre, refitted, relieved, rng: Repacking(-1, NO_OPENINGS))
def repack(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    centre: int,
    refitted: float,
    relieved: float,
    rng: Rng,
) -> Repacking:
    """At times, empty the route of the centre and a second one.

    :param refitted: The share of the children in which the two go to vehicles of another kind. Stop by stop,
        routes only ever grow into larger vehicles.
    :param relieved: The share in which the second is an overloaded one, however far away.
    """
    own, choice = vehicle_of(solution, centre), uniform(rng)
    other, openings = wide(NOBODY), NO_OPENINGS
    if choice < relieved:
        other = _overloaded(solution, rng)
    elif choice < relieved + refitted and has_family(data, own):
        idle = list_vehicles(data, solution, scratch)[0]
        like = wide(scratch.idle[below(rng, idle)]) if idle else own
        if is_kin(data, own, like):
            other = own if uniform(rng) < _ALONE else _neighbouring(data, solution, centre)
            needed = min(_vehicle_loads(data, solution, (own, other), like), len(data.stops))
            openings = Openings(max(int(np.floor(needed + uniform(rng))), 1), like)
    count = -1 if other == NOBODY else empty_routes(data, solution, scratch, (own, other), rng)
    return Repacking(count, openings)
