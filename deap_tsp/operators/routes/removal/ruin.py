"""Taking a few strings of stops out of a solution, near each other (Christiaens and Vanden Berghe, 2020)."""

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, uniform
from deap_tsp.operators.routes.precedence import count_of, linked
from deap_tsp.operators.routes.route_data import RouteData, for_rich_days
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Scratch,
    Solution,
    is_stop,
    last_movable,
    last_of,
    node_at,
    position_of,
    vehicle_of,
)
from deap_tsp.operators.routes.solution.editing import close_gaps, take_out
from deap_tsp.operators.routes.solution.loads import has_pairs
from deap_tsp.operators.routes.solution.promises import missed_in_place, weighs_promises

_PASSED_OVER = 0.5  # of the stops nearby, so that the strings are not always the same
_TAKES_RELOADS, _WITH_PARTNERS, _WITH_MATES = 0.1, 0.5, 0.95  # of the children
_SPLIT_STRING = 0.3  # of the strings, those whose middle stays
_ANOTHER_CHANCE = 0.8  # for a stop that has all of its route's promises missed
_MOST_EMPTIED = 40  # genes of one route


@subroutine
def take(data: RouteData, solution: Solution, scratch: Scratch, gene: int, count: int) -> int:
    """Take it out if it is in, and list it in `scratch.waiting` if it is a stop. Return the list's length."""
    if vehicle_of(solution, gene) == NOBODY or gene == data.model.constraints.end:
        return count
    take_out(data, solution, gene)
    scratch.waiting[at(count)] = gene
    return count + is_stop(data, gene)


@inlined
def _take_partners(data: RouteData, solution: Solution, scratch: Scratch, count: int) -> int:
    """A pickup can go little further than its delivery does, and to another vehicle only together with it."""
    for index in range(count):
        stop = wide(scratch.waiting[index])
        for links in (data.ordering.earlier, data.ordering.later):
            if count_of(links, stop) == 1:
                count = take(data, solution, scratch, linked(links, stop, 0), count)
        other = wide(data.ordering.group[at(stop)])
        while other != stop and len(solution.routes) > 1:
            count, other = take(data, solution, scratch, other, count), wide(data.ordering.group[at(other)])
    return count


@subroutine
def _closed_up(data: RouteData, solution: Solution, scratch: Scratch, count: int, rng: Rng) -> int:
    if len(data.ordering.side) and uniform(rng) < (_WITH_MATES if has_pairs(data) else _WITH_PARTNERS):
        count = _take_partners(data, solution, scratch, count)
    for index in range(solution.tally[0]["touched"]):
        close_gaps(data, solution, wide(solution.touched[index]))
    return count


@for_rich_days(lambda data, solution, scratch, count, rng: count)
def _take_disappointed(data: RouteData, solution: Solution, scratch: Scratch, count: int, rng: Rng) -> int:
    """A stop that was put off for the others' sake gets another chance, however far away it now is."""
    for index in range(solution.tally[0]["touched"] if weighs_promises(data) else 0):
        vehicle = wide(solution.touched[index])
        whole = solution.routes[at(vehicle)]["missed"]
        for position in range(1, last_of(solution, vehicle) if whole and data.is_timed else 0):
            if _ANOTHER_CHANCE * missed_in_place(data, solution, vehicle, position) > uniform(rng) * whole:
                count = take(data, solution, scratch, node_at(solution, vehicle, position), count)
    return count


@inlined
def empty_routes(
    data: RouteData, solution: Solution, scratch: Scratch, vehicles: tuple[int, int], rng: Rng
) -> int:
    """As `ruin`, for the whole of two routes, which may be the same. A long one loses only a long string."""
    count = 0
    for vehicle in vehicles:
        movable = last_movable(data, solution, vehicle)
        first = 1 + below(rng, max(movable - _MOST_EMPTIED, 0) + 1)
        for position in range(first, min(first + _MOST_EMPTIED, movable + 1)):
            count = take(data, solution, scratch, node_at(solution, vehicle, position), count)
    return _closed_up(data, solution, scratch, count, rng)


@subroutine
def ruin(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    centre: int,
    most_strings: int,
    longest: int,
    spared: float,
    rng: Rng,
) -> int:
    """Take out strings round the centre. List their stops in `scratch.waiting`, and count them.

    :param spared: The share of the stops that are passed over in a route that has lost a string, where there
        are other routes.
    """
    count, strings, takes_reloads = 0, 1 + below(rng, most_strings), uniform(rng) < _TAKES_RELOADS
    longest = 1 + below(rng, min(longest, len(data.stops)))
    for rank in range(-1, data.surroundings.shape[1]):
        stop = centre if rank < 0 else wide(data.surroundings[centre, rank])
        vehicle = vehicle_of(solution, stop)
        if vehicle == NOBODY:
            continue
        is_again = len(solution.routes) > 1 and solution.routes[at(vehicle)]["is_touched"]
        if rank >= 0 and uniform(rng) < (spared if is_again else _PASSED_OVER):
            continue
        length, movable = 1 + below(rng, longest), last_movable(data, solution, vehicle)
        kept = 1 + below(rng, longest) if uniform(rng) < _SPLIT_STRING and length < movable else 0
        first = max(
            1, min(position_of(solution, stop) - below(rng, length + kept), movable + 1 - length - kept)
        )
        gap = first + below(rng, length)
        for position in range(first, min(first + length + kept, movable + 1)):
            gene = node_at(solution, vehicle, position)
            if (is_stop(data, gene) or takes_reloads) and not gap < position <= gap + kept:
                count = take(data, solution, scratch, gene, count)
        strings -= 1
        if not strings:
            break
    return _closed_up(data, solution, scratch, _take_disappointed(data, solution, scratch, count, rng), rng)
