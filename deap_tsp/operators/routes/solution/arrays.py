"""The arrays of a solution, and going back to the parent from which a child was made.

A *node* is a gene that is driven, or a vehicle's start or end. Those two are numbered after the genes.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, subroutine, wide
from deap_tsp.operators.routes.route_data import RouteData, for_fleets, for_rich_days
from deap_tsp.problems.driving.departure import may_idle
from deap_tsp.problems.kinds import NOWHERE

Records = NDArray[np.void]
Record = Any
NOBODY = -1  # as a node, a vehicle or a position


def _record(whole: str, real: str) -> np.dtype:
    return np.dtype(
        [(name, np.int64) for name in whole.split()] + [(name, np.float64) for name in real.split()]
    )


# A node in its route. `leg` and `travel` are the time and the travel of the trip that leaves it. `opens`,
# `closes` and `stay` are the window in which it is served and for how long, with any break that it hosts.
VISIT = _record("vehicle position place", "leg travel opens closes stay")
# The route up to a node, and from it on: see `Head` and `Tail`.
HEAD, TAIL = _record("", "clock warp busy latest"), _record("", "warp span earliest latest")
# For the leg that leaves a node: the greatest load of its trip up to that leg and from it on, what is still
# to be delivered, what has been collected, and what has been fetched for other stops.
LOAD = _record("", "peak_before peak_after to_deliver collected fetched")
# `last` is the position of the end, and `heads` and `tails` count those that are up to date. `busy` is the
# legs and stays together. The metres and the driving come from tables, which err by as much as they last did.
ROUTE = _record(
    "last heads tails is_touched",
    "busy travel stays overload departure end duration warp missed missing_roads "
    "stops metres driving metres_error driving_error",
)
# A break. The `host` has it on that `side` of its service, and `own_` what it has without any.
REST = _record("host side", "own_opens own_closes own_stay")
# The number of routes that differ from the parent's, and that of the stops in none with their priority.
TALLY = _record("touched absent", "left_out")


@by_reference
class Solution(NamedTuple):
    order: Ints  # [vehicle, position]
    routes: Records  # by vehicle
    visits: Records  # by node, as are the next two
    heads: Records
    tails: Records
    loads: Records  # at a `load_index`
    rests: Records  # [vehicle, break]
    tally: Records  # just one
    touched: Ints  # the vehicles of those routes


@by_reference
class Scratch(NamedTuple):
    waiting: Ints  # the stops that are to be put in
    keys: Floats  # by stop: those with the least go in first
    is_marked: Flags  # by node; all False between two uses
    nodes: Ints
    more_nodes: Ints
    vehicles: Ints  # those that a stop is offered to
    idle: Ints  # the first of each kind
    used: Ints  # the vehicles that are not idle
    is_offered: Flags  # by vehicle; all False between two uses
    turned: Floats  # by position p: what driving the first p arcs backwards would add


def new_solution(data: RouteData) -> Solution:
    """Allocate a solution. It is valid only after `clear`."""
    genes, vehicles = data.model.genes.separators, len(data.model.vehicles.start)
    by_node = (np.zeros(genes + 2 * vehicles, kind) for kind in (VISIT, HEAD, TAIL))
    loads = np.zeros((genes + 2 * vehicles) * len(data.rich.load_weights), LOAD)
    rests = np.zeros(data.model.vehicles.break_closes.shape, REST)
    order, touched = np.zeros((vehicles, genes + 2), np.int32), np.zeros(vehicles, np.int32)
    return Solution._make(
        [order, np.zeros(vehicles, ROUTE), *by_node, loads, rests, np.zeros(1, TALLY), touched]
    )


def new_scratch(solution: Solution) -> Scratch:
    nodes, vehicles = len(solution.visits), len(solution.routes)
    waiting, some, more = np.zeros((3, nodes), np.int32)
    offered, idle, used = np.zeros((3, vehicles), np.int32)
    marks = np.zeros(nodes, np.bool_), np.zeros(vehicles, np.bool_)
    return Scratch(
        waiting, np.zeros(nodes), marks[0], some, more, offered, idle, used, marks[1], np.zeros(nodes)
    )


@inlined
def node_at(solution: Solution, vehicle: int, position: int) -> int:
    return wide(solution.order[at(vehicle), at(position)])


@inlined
def place_at(solution: Solution, vehicle: int, position: int) -> int:
    return solution.visits[at(node_at(solution, vehicle, position))]["place"]


@inlined
def vehicle_of(solution: Solution, node: int) -> int:
    return solution.visits[at(node)]["vehicle"]


@inlined
def position_of(solution: Solution, node: int) -> int:
    return solution.visits[at(node)]["position"]


@inlined
def last_of(solution: Solution, vehicle: int) -> int:
    return solution.routes[at(vehicle)]["last"]


@inlined
def last_movable(data: RouteData, solution: Solution, vehicle: int) -> int:
    """The last position whose node may change."""
    return last_of(solution, vehicle) - data.closing


@inlined
def is_stop(data: RouteData, node: int) -> bool:
    return node < data.model.genes.stops


@for_rich_days(lambda data, vehicle: data.model.genes.may_idle)
def _may_idle(data: RouteData, vehicle: int) -> bool:
    return may_idle(data.model, vehicle)


@inlined
def is_idle(data: RouteData, solution: Solution, vehicle: int) -> bool:
    return last_of(solution, vehicle) == 1 and _may_idle(data, vehicle)


@inlined
def site_place(data: RouteData, site: int) -> int:
    return NOWHERE if site == NOWHERE else wide(data.model.stops.place[at(site)])


@for_rich_days(lambda data: 1)
def load_kinds(data: RouteData) -> int:
    return len(data.rich.load_weights)


@inlined
def load_index(data: RouteData, node: int, kind: int) -> int:
    return at(node * load_kinds(data) + kind)


@for_fleets(lambda data, vehicle: 0)
def breaks_of(data: RouteData, vehicle: int) -> int:
    return wide(data.model.vehicles.breaks[at(vehicle)])


@inlined
def touch(solution: Solution, vehicle: int) -> None:
    """Note that the vehicle's route differs from the parent's. This must come before the change."""
    route, tally = solution.routes[at(vehicle)], solution.tally[0]
    if not route["is_touched"]:
        route["is_touched"], solution.touched[at(tally["touched"])] = 1, vehicle
        tally["touched"] += 1


@subroutine
def copy_route(data: RouteData, target: Solution, source: Solution, vehicle: int) -> None:
    """Copy one route. The target's old nodes are left in no route, unless another has taken them."""
    for position in range(1, last_of(target, vehicle)):
        visit = target.visits[at(node_at(target, vehicle, position))]
        visit["vehicle"] = NOBODY if visit["vehicle"] == vehicle else visit["vehicle"]
    for position in range(last_of(source, vehicle) + 1):
        node = at(node_at(source, vehicle, position))
        target.order[at(vehicle), at(position)], target.visits[node] = node, source.visits[node]
        if data.is_timed:
            target.heads[node], target.tails[node] = source.heads[node], source.tails[node]
        for kind in range(load_kinds(data) if data.usual_load else 0):
            index = load_index(data, wide(node), kind)
            target.loads[index] = source.loads[index]
    for which in range(breaks_of(data, vehicle)):
        target.rests[at(vehicle), which] = source.rests[at(vehicle), which]
    source.routes[at(vehicle)]["is_touched"] = 0
    target.routes[at(vehicle)] = source.routes[at(vehicle)]


@inlined
def settle(data: RouteData, child: Solution, parent: Solution, is_accepted: bool) -> None:
    """Make the two alike again."""
    target, source = (parent, child) if is_accepted else (child, parent)
    for index in range(child.tally[0]["touched"]):
        copy_route(data, target, source, wide(child.touched[index]))
    child.tally[0]["touched"], target.tally[0]["left_out"] = 0, source.tally[0]["left_out"]
    target.tally[0]["absent"] = source.tally[0]["absent"]


@inlined
def forget_unchanged(data: RouteData, child: Solution, parent: Solution) -> None:
    """A route that has come out as it was gets back the parent's exact times."""
    kept = 0
    for index in range(child.tally[0]["touched"]):
        vehicle, position = wide(child.touched[index]), 1
        last = last_of(child, vehicle)
        while position < last and node_at(child, vehicle, position) == node_at(parent, vehicle, position):
            position += 1
        if position == last == last_of(parent, vehicle):
            copy_route(data, child, parent, vehicle)
        else:
            child.touched[kept], kept = vehicle, kept + 1
    child.tally[0]["touched"] = kept
