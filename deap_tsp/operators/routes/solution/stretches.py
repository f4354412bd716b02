"""Exchanging and reversing stretches of one route, and whether the precedences allow that."""

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.operators.routes.precedence import Links, count_of, linked
from deap_tsp.operators.routes.route_data import RouteData
from deap_tsp.operators.routes.solution.arrays import (
    Scratch,
    Solution,
    is_stop,
    last_movable,
    last_of,
    node_at,
    place_at,
    touch,
)
from deap_tsp.operators.routes.solution.editing import link
from deap_tsp.operators.routes.solution.loads import weigh_trips
from deap_tsp.operators.routes.solution.segments import outdate
from deap_tsp.operators.routes.trip_tables import look_up
from deap_tsp.operators.tour.local_search.descent.route import Move, moved_from
from deap_tsp.problems.tours import DEPOT


@inlined
def arc(data: RouteData, solution: Solution, vehicle: int, origin: int, destination: int) -> float:
    """The usual travel between two positions."""
    return look_up(data.usual, place_at(solution, vehicle, origin), place_at(solution, vehicle, destination))


@inlined
def neighbour_of(data: RouteData, solution: Solution, vehicle: int, position: int, rank: int) -> int:
    """A node that may well follow this position. It may be in another route, or in none."""
    node = node_at(solution, vehicle, position)
    site = node if is_stop(data, node) else data.model.vehicles.start[at(vehicle)]
    other = wide(data.neighbours[at(site), at(rank)])
    return node_at(solution, vehicle, last_of(solution, vehicle)) if other == DEPOT else other


@inlined
def _is_linked(
    links: Links, solution: Solution, vehicle: int, sources: tuple[int, int], targets: tuple[int, int]
) -> bool:
    """Whether a stop in one stretch lists a stop in the other. A stretch (a, b) has positions a + 1 to b."""
    for source in range(sources[0] + 1, sources[1] + 1):
        stop = node_at(solution, vehicle, source)
        for rank in range(count_of(links, stop)):
            other = solution.visits[at(linked(links, stop, rank))]
            if targets[0] < other["position"] <= targets[1] and other["vehicle"] == vehicle:
                return True
    return False


@subroutine
def must_precede(
    data: RouteData, solution: Solution, vehicle: int, early: tuple[int, int], late: tuple[int, int]
) -> bool:
    """Whether a stop in `early` must come before one in `late`, which is the next stretch or the same."""
    ordering = data.ordering
    if not len(ordering.side):
        return False
    # Either side tells. Where all of one kind precede all of another, one side has no links at all.
    onwards = (early[1] - early[0]) * (1 + count_of(ordering.later, node_at(solution, vehicle, early[1])))
    backwards = (late[1] - late[0]) * (1 + count_of(ordering.earlier, node_at(solution, vehicle, late[1])))
    if onwards <= backwards:
        return _is_linked(ordering.later, solution, vehicle, early, late)
    return _is_linked(ordering.earlier, solution, vehicle, late, early)


@inlined
def is_allowed(data: RouteData, solution: Solution, vehicle: int, move: Move) -> bool:
    early = move.first, move.middle
    late = early if move.reverse_early else (move.middle, move.last)
    return move.last <= last_movable(data, solution, vehicle) and not must_precede(
        data, solution, vehicle, early, late
    )


@subroutine
def make_move(data: RouteData, solution: Solution, scratch: Scratch, vehicle: int, move: Move) -> None:
    touch(solution, vehicle)
    for offset in range(move.last - move.first):
        scratch.more_nodes[offset] = node_at(solution, vehicle, moved_from(move, offset))
    outdate(solution, vehicle, move.first + 1, last_of(solution, vehicle) - move.last)
    for position in range(move.first + 1, move.last + 1):
        node = solution.order[at(vehicle), at(position)] = scratch.more_nodes[at(position - move.first - 1)]
        solution.visits[at(node)]["position"] = position
    for position in range(move.first, move.last + 1):
        link(data, solution, vehicle, position, node_at(solution, vehicle, position + 1))
    solution.routes[at(vehicle)]["overload"] = weigh_trips(data, solution, vehicle, move.first, move.last)
