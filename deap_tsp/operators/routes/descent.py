"""A descent within one route, which exchanges and reverses stretches while that pays.

It makes the moves of the tour's descent, but has loops of its own: here a neighbour may be in another route,
trips are looked up by place, and the summaries judge a move in place of the step.
"""

from deap_tsp.compiler.jit import at, inlined, subroutine
from deap_tsp.operators.routes.route_data import RouteData, for_fleets, trip
from deap_tsp.operators.routes.solution.arrays import (
    Scratch,
    Solution,
    is_stop,
    last_of,
    load_index,
    load_kinds,
    node_at,
    place_at,
    position_of,
    vehicle_of,
)
from deap_tsp.operators.routes.solution.loads import fetched_at, peak_at
from deap_tsp.operators.routes.solution.promises import missed_at, missed_between, missed_onward
from deap_tsp.operators.routes.solution.segments import (
    extended,
    head_of,
    joined,
    present_finish,
    span_of,
    tail_of,
    time_of_day,
    time_price,
)
from deap_tsp.operators.routes.solution.stretches import arc, is_allowed, make_move, neighbour_of
from deap_tsp.operators.routes.solution.weights import AnyWeights
from deap_tsp.operators.routes.trip_tables import look_up
from deap_tsp.operators.tour.local_search.descent.route import (
    NO_MOVE,
    Move,
    are_in_cyclic_order,
    exchange_at,
    moved_from,
)
from deap_tsp.problems.travel.clock import is_steady

# In hops: a gain that may be rounding; how much worse a move may look in traffic, and still be timed; and the
# price of added warp that no move makes up for.
_LEAST_GAIN, _TOLERANCE, _HOPELESS = 1e-4, 0.3, 4
# An exchange of more stops than this is timed in full only if its three new trips add no more hops than that.
_SHORT, _MARGIN = 4, 0.1


@for_fleets(lambda data, solution, vehicle, move: True)
def _keeps_the_load(data: RouteData, solution: Solution, vehicle: int, move: Move) -> bool:
    """Whether the move stays within one trip, and makes that no heavier than it may be or is."""
    first, stops = node_at(solution, vehicle, move.first), data.model.stops
    for kind in range(load_kinds(data) if data.usual_load else 0):
        load = solution.loads[load_index(data, first, kind)]
        on_board = load["to_deliver"] + load["collected"] + load["fetched"]
        limit = max(data.model.vehicles.capacity[at(vehicle), kind], peak_at(data, solution, first, kind))
        for offset in range(move.last - move.first):
            node = node_at(solution, vehicle, moved_from(move, offset))
            on_board += (
                stops.collect[at(node), kind] - stops.deliver[at(node), kind] + fetched_at(data, node, kind)
            )
            if on_board > limit or not is_stop(data, node):
                return False
    return True


@inlined
def _is_hopeless(data: RouteData, solution: Solution, weights: AnyWeights, vehicle: int, move: Move) -> bool:
    """Whether the stretch's first stop would be far too late, behind all that is put before it."""
    first = head_of(solution, node_at(solution, vehicle, move.first))
    last = head_of(solution, node_at(solution, vehicle, move.last))
    passing = head_of(
        solution, node_at(solution, vehicle, (move.first if move.reverse_early else move.middle) + 1)
    )
    opens = span_of(solution, node_at(solution, vehicle, move.last))[0]
    late = (
        max(first.clock + last.busy - passing.busy, opens)
        - span_of(solution, node_at(solution, vehicle, move.first + 1))[1]
    )
    return weights.warp * (late - last.warp + first.warp) > _HOPELESS * data.hop * weights.travel


@inlined
def _new_trips_cost(data: RouteData, solution: Solution, vehicle: int, move: Move) -> float:
    """What an exchange adds to the travel, if the stretches take as long as they do now."""
    first = node_at(solution, vehicle, move.first)
    now, added = time_of_day(solution, vehicle, head_of(solution, first)), 0.0
    for cut, onward, end in (
        (move.first, move.middle, move.last),
        (move.last, move.first, move.middle),
        (move.middle, move.last, move.last),
    ):
        here, there = node_at(solution, vehicle, cut), node_at(solution, vehicle, onward + 1)
        time, travel = trip(
            data, vehicle, solution.visits[at(here)]["place"], solution.visits[at(there)]["place"], now
        )
        inside = (
            head_of(solution, node_at(solution, vehicle, end)).busy
            - head_of(solution, node_at(solution, vehicle, onward)).busy
        )
        now += time + inside - solution.visits[at(node_at(solution, vehicle, onward))]["leg"]
        added += travel - solution.visits[at(here)]["travel"]
    return added


@inlined
def _saves(data: RouteData, solution: Solution, weights: AnyWeights, vehicle: int, move: Move) -> bool:
    present = present_finish(data, solution, vehicle, move.last, move.last)
    if _is_hopeless(data, solution, weights, vehicle, move) or not is_allowed(data, solution, vehicle, move):
        return False
    here = node_at(solution, vehicle, move.first)
    saved = -_LEAST_GAIN * data.hop
    length = move.last - move.first
    if length > _SHORT and not (data.has_windows or move.reverse_early or present.warp):
        if _new_trips_cost(data, solution, vehicle, move) > _MARGIN * data.hop:
            return False
    head, time = head_of(solution, here), 0.0
    leaving = head.clock + solution.visits[at(here)]["leg"]
    missed = -missed_between(data, solution, vehicle, (move.first + 1, move.last + 1), leaving)
    for offset in range(length + 1):
        position = moved_from(move, offset) if offset < length else move.last + 1
        visit, node = solution.visits[at(here)], node_at(solution, vehicle, position)
        time, travel = visit["leg"], visit["travel"]
        if not (data.is_exact and position == visit["position"] + 1):
            now = time_of_day(solution, vehicle, head)
            time, travel = trip(data, vehicle, visit["place"], solution.visits[at(node)]["place"], now)
        here, saved = node, saved + visit["travel"] - travel
        if offset < length:
            missed += missed_at(data, node, head.clock + time, span_of(solution, node)[0])
            head = extended(head, time, span_of(solution, node))
            if weights.warp * (head.warp - present.warp) > _HOPELESS * data.hop * weights.travel:
                return False
    finish = joined(head, time, tail_of(solution, here))
    missed += missed_onward(data, solution, vehicle, move.last + 1, head.clock + time)
    price = time_price(weights, finish) - time_price(weights, present)
    return weights.travel * saved > price + weights.promise * missed


@subroutine
def _holds(data: RouteData, solution: Solution, weights: AnyWeights, vehicle: int, move: Move) -> bool:
    """Where the clock plays no part, the usual travel has already priced the move."""
    gains = (
        _saves(data, solution, weights, vehicle, move)
        if data.is_timed
        else is_allowed(data, solution, vehicle, move)
    )
    return gains and _keeps_the_load(data, solution, vehicle, move)


@inlined
def _find_exchange(
    data: RouteData, solution: Solution, weights: AnyWeights, vehicle: int, one: int, tolerance: float
) -> Move:
    """An improving exchange of two adjacent stretches, with a cut behind position `one`; or NO_MOVE."""
    allowance, visits = arc(data, solution, vehicle, one, one + 1) + tolerance, solution.visits
    for rank in range(data.neighbours.shape[1]):
        neighbour = visits[at(neighbour_of(data, solution, vehicle, one, rank))]
        gain = allowance - look_up(data.usual, place_at(solution, vehicle, one), neighbour["place"])
        if gain <= 0:
            break
        two = neighbour["position"] - 1
        if neighbour["vehicle"] != vehicle or two == one:
            continue
        gain += arc(data, solution, vehicle, two, two + 1)
        for second_rank in range(data.neighbours.shape[1]):
            onward = visits[at(neighbour_of(data, solution, vehicle, two, second_rank))]
            open_gain = gain - look_up(data.usual, place_at(solution, vehicle, two), onward["place"])
            if open_gain <= 0:
                break
            three = onward["position"] - 1
            if onward["vehicle"] != vehicle or not are_in_cyclic_order(one, two, three):
                continue
            if open_gain + arc(data, solution, vehicle, three, three + 1) > arc(
                data, solution, vehicle, three, one + 1
            ):
                move = exchange_at(one, two, three)
                if _holds(data, solution, weights, vehicle, move):
                    return move
    return NO_MOVE


@inlined
def _find_reversal(
    data: RouteData,
    solution: Solution,
    scratch: Scratch,
    weights: AnyWeights,
    vehicle: int,
    position: int,
    tolerance: float,
) -> Move:
    """An improving reversal with a cut on either side of that position, or NO_MOVE."""
    end = last_of(solution, vehicle)
    for side in range(2):
        one = (position - side) % end
        cut = arc(data, solution, vehicle, one, one + 1)
        for rank in range(data.neighbours.shape[1]):
            neighbour = solution.visits[at(neighbour_of(data, solution, vehicle, position, rank))]
            if (
                look_up(data.usual, place_at(solution, vehicle, position), neighbour["place"])
                >= cut + tolerance
            ):
                break
            other = neighbour["position"] - side
            other = 0 if other == end else other
            first, last = min(one, other), max(one, other)
            if neighbour["vehicle"] != vehicle or last - first < 2:
                continue
            added = arc(data, solution, vehicle, first, last) + arc(
                data, solution, vehicle, first + 1, last + 1
            )
            added += scratch.turned[at(last)] - scratch.turned[at(first + 1)]
            move = Move(first, last, last, True, False)
            if cut + arc(data, solution, vehicle, other, other + 1) + tolerance > added:
                if _holds(data, solution, weights, vehicle, move):
                    return move
    return NO_MOVE


@subroutine
def _price_turning(data: RouteData, solution: Solution, scratch: Scratch, vehicle: int, first: int) -> None:
    turned, there = scratch.turned[at(first)], place_at(solution, vehicle, first)
    for position in range(first + 1, last_of(solution, vehicle)):
        here, there = there, place_at(solution, vehicle, position)
        turned += look_up(data.usual, there, here) - look_up(data.usual, here, there)
        scratch.turned[at(position)] = turned


@inlined
def _wake(solution: Solution, scratch: Scratch, vehicle: int, cut: int, waiting: int) -> int:
    """List the two nodes at the cut behind that position to be looked at. The start stands for the end."""
    for position in (cut, cut + 1 if cut + 1 < last_of(solution, vehicle) else 0):
        node = node_at(solution, vehicle, position)
        if not scratch.is_marked[at(node)]:
            scratch.is_marked[at(node)], scratch.nodes[at(waiting)], waiting = True, node, waiting + 1
    return waiting


@subroutine
def descend(
    data: RouteData,
    solution: Solution,
    parent: Solution,
    scratch: Scratch,
    weights: AnyWeights,
    vehicle: int,
) -> None:
    """Improve the vehicle's route, starting from the ends of the arcs that the parent lacks."""
    waiting, last = 0, last_of(solution, vehicle)
    for position in range(last if last > 2 else 0):
        node = node_at(solution, vehicle, position)
        is_old = vehicle_of(parent, node) == vehicle
        if not is_old or node_at(parent, vehicle, position_of(parent, node) + 1) != node_at(
            solution, vehicle, position + 1
        ):
            waiting = _wake(solution, scratch, vehicle, position, waiting)
    _price_turning(data, solution, scratch, vehicle, 0)
    # In traffic a move is priced on times that it then changes, so moves could go round in a circle.
    allowed = 10 * last
    tolerance = data.hop * (-_LEAST_GAIN if is_steady(data.model.travel) else _TOLERANCE)
    while waiting:
        waiting -= 1
        position = position_of(solution, scratch.nodes[waiting])
        scratch.is_marked[at(scratch.nodes[waiting])] = False
        move = _find_exchange(data, solution, weights, vehicle, position, tolerance)
        if move.first < 0:
            move = _find_reversal(data, solution, scratch, weights, vehicle, position, tolerance)
        if move.first >= 0 and allowed:
            for cut in (move.first, move.middle, move.last):
                waiting = _wake(solution, scratch, vehicle, cut, waiting)
            make_move(data, solution, scratch, vehicle, move)
            _price_turning(data, solution, scratch, vehicle, move.first)
            allowed -= 1
