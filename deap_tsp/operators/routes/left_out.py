"""The stops that are left out: which to try again, and which to give up so that a route keeps its rules."""

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, uniform
from deap_tsp.operators.routes.insertion.recreate import leader_of, mate_of, worth_of
from deap_tsp.operators.routes.precedence import count_of, linked
from deap_tsp.operators.routes.removal.ruin import take
from deap_tsp.operators.routes.route_data import RouteData
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Scratch,
    Solution,
    is_stop,
    last_movable,
    node_at,
    vehicle_of,
)
from deap_tsp.operators.routes.solution.breaks import is_host
from deap_tsp.operators.routes.solution.editing import close_gaps, optional_priority
from deap_tsp.operators.routes.solution.loads import lifted_overload
from deap_tsp.operators.routes.solution.pricing import price_detour
from deap_tsp.operators.routes.solution.segments import present_finish, warp_of
from deap_tsp.operators.routes.solution.weights import AnyWeights
from deap_tsp.problems.tours import DEPOT

_DRAWS = 20


@subroutine
def list_left_out(
    data: RouteData, solution: Solution, scratch: Scratch, centre: int, most: int, count: int
) -> int:
    """Add to `scratch.waiting` up to so many stops that are left out, the nearest to this one."""
    limit = count + most
    for rank in range(-1, data.surroundings.shape[1]):
        stop = centre if rank < 0 else wide(data.surroundings[centre, rank])
        if count < limit and data.is_worth_trying[stop] and vehicle_of(solution, stop) == NOBODY:
            index = 0
            while index < count and scratch.waiting[index] != stop:
                index += 1
            scratch.waiting[index], count = stop, max(count, index + 1)
    return count


@subroutine
def any_left_out(data: RouteData, solution: Solution, rng: Rng) -> int:
    """A random stop that is left out, if a few draws find one; otherwise one that is served."""
    stop = 0
    for _ in range(_DRAWS):
        stop = wide(data.stops[below(rng, len(data.stops))])
        if vehicle_of(solution, stop) == NOBODY:
            break
    return stop


@inlined
def _is_needed(data: RouteData, solution: Solution, stop: int) -> bool:
    """Whether a served stop outside its bundle needs this one."""
    for rank in range(count_of(data.ordering.needed_by, stop)):
        other = linked(data.ordering.needed_by, stop, rank)
        if vehicle_of(solution, other) != NOBODY and leader_of(data, other) != leader_of(data, stop):
            return True
    return False


@subroutine
def shed(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    weights: AnyWeights,
    vehicle: int,
    count: int,
    rng: Rng,
) -> int:
    """While the route has faults, leave out the unmarked stop or bundle that relieves most for its priority.

    Add them to `scratch.waiting`, and return that list's length.
    """
    route = solution.routes[at(vehicle)]
    while True:
        movable, worst, most = last_movable(data, solution, vehicle), NOBODY, 0.0
        present = present_finish(data, solution, vehicle, 0, movable)
        for position in range(movable if warp_of(weights, present) or route["overload"] else 0):
            here, stop = node_at(solution, vehicle, position), node_at(solution, vehicle, position + 1)
            is_spared = scratch.is_marked[at(stop)] or (
                is_host(data, solution, vehicle, stop) and movable > 1
            )
            if (
                not (is_stop(data, stop) and optional_priority(data, stop))
                or is_spared
                or _is_needed(data, solution, stop)
            ):
                continue
            price, fault = price_detour(
                data, solution, weights, vehicle, present, (position, position + 2), (NOBODY, NOBODY)
            )
            relief = weights.overload * lifted_overload(data, solution, vehicle, here, stop)
            score = (relief - price) / worth_of(data, weights, stop)
            if fault < relief and 1.3 * score > most:
                score *= 1 + 0.3 * uniform(rng)
                worst, most = (stop, score) if score > most else (worst, most)
        if worst == NOBODY:
            return count
        member = leader_of(data, worst)
        while member != DEPOT:
            count, member = take(data, solution, scratch, member, count), mate_of(data, member)
        close_gaps(data, solution, vehicle)
