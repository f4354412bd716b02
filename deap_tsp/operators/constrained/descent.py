"""The descent's exchanges and reversals on a draft, as far as they keep the precedences."""

from typing import NamedTuple

from deap_tsp.compiler.jit import at, inlined, kernel, subroutine, version_of
from deap_tsp.compiler.rng import Rng, below
from deap_tsp.operators.constrained.draft import (
    CLOSES,
    DEPARTURE,
    LAST,
    LEG,
    OPENS,
    TRAVEL,
    WARP,
    Draft,
    Weights,
    finish_across,
    finish_from,
    link,
    outdate,
    update_heads,
    update_tails,
    visit,
    weighed,
)
from deap_tsp.operators.constrained.precedence import must_precede
from deap_tsp.operators.constrained.sketch import LEAST_GAIN, Sketch, trip
from deap_tsp.operators.local_search.descent.moves import find_exchange, find_reversal, holds
from deap_tsp.operators.local_search.descent.route import Move, moved_stop, reorder, stop_in
from deap_tsp.operators.local_search.descent.search import price_turning, wake_at_cuts
from deap_tsp.operators.move_filter import MoveFilter

_HOPELESS = 4  # hops: the price of added warp that no move makes up for
_KICK_TRIES, _LONGEST_KICKED = 20, 30


class Judge(NamedTuple):
    sketch: Sketch
    weights: Weights


@inlined
def is_allowed(sketch: Sketch, draft: Draft, move: Move) -> bool:
    if move.last > sketch.movable or not len(sketch.ordering.side):
        return move.last <= sketch.movable
    early = move.first, move.middle
    late = early if move.reverse_early else (move.middle, move.last)
    return not must_precede(sketch.ordering, draft.order, draft.position, early, late)


@inlined
def _trip_once_moved(sketch: Sketch, draft: Draft, here: int, stop: int, now: float) -> tuple[float, float]:
    if len(sketch.times) and stop == draft.order[at(draft.position[at(here)] + 1)]:
        return draft.stops[at(here), LEG], draft.stops[at(here), TRAVEL]
    return trip(sketch, here, stop, now)


@inlined
def _is_hopeless(sketch: Sketch, draft: Draft, weights: Weights, move: Move) -> bool:
    """Whether the stretch's first stop would be far too late, behind all that is put before it."""
    update_heads(sketch, draft, move.last)
    heads, passing = draft.heads, (move.first if move.reverse_early else move.middle) + 1
    delay = heads[at(move.last), DEPARTURE] - heads[at(passing), DEPARTURE]
    arrival = max(heads[at(move.first), DEPARTURE] + delay, sketch.opens[at(draft.order[at(move.last)])])
    late = arrival - sketch.closes[at(draft.order[at(move.first + 1)])]
    mended = heads[at(move.last), WARP] - heads[at(move.first), WARP]
    return weights.warp * (late - mended) > _HOPELESS * sketch.hop


@subroutine
def _saves(sketch: Sketch, draft: Draft, weights: Weights, move: Move) -> bool:
    update_tails(sketch, draft, move.last + 1)
    present, stops = finish_across(draft, move.last), draft.stops
    here = stop_in(draft, move.first)
    now = draft.heads[at(move.first), DEPARTURE]
    warp = draft.heads[at(move.first), WARP]
    saved = -LEAST_GAIN * sketch.hop
    for offset in range(move.last - move.first):
        stop = moved_stop(draft, move, offset)
        time, travel = _trip_once_moved(sketch, draft, here, stop, now)
        now, late = visit(sketch, stop, now + time, stops[at(stop), OPENS], stops[at(stop), CLOSES])
        here, warp, saved = stop, warp + late, saved + stops[at(here), TRAVEL] - travel
        if weights.warp * (warp - present[1]) > _HOPELESS * sketch.hop:
            return False
    time, travel = trip(sketch, here, stop_in(draft, move.last + 1), now)
    saved += stops[at(here), TRAVEL] - travel
    return saved > weighed(weights, finish_from(draft, move.last + 1, now + time, warp)) - weighed(
        weights, present
    )


@version_of(holds, Judge)
def _holds(judge: Judge, move_filter: MoveFilter, draft: Draft, move: Move) -> bool:
    """Where the clock plays no part, the filter has already priced the move exactly."""
    sketch, weights = judge
    if sketch.is_timed and _is_hopeless(sketch, draft, weights, move):
        return False
    return is_allowed(sketch, draft, move) and (not sketch.is_timed or _saves(sketch, draft, weights, move))


@subroutine
def make_move(sketch: Sketch, draft: Draft, move: Move) -> None:
    reorder(draft, move, draft.spare)
    outdate(draft, move.first, draft.marks[LAST] - move.last - 1)
    for index in range(move.first, move.last + 1):
        link(sketch, draft, index, stop_in(draft, index + 1))


@subroutine
def kick(sketch: Sketch, draft: Draft, rng: Rng) -> bool:
    """Exchange two random stretches, if a few tries find a pair that the precedences allow."""
    for _ in range(_KICK_TRIES if sketch.movable > 3 else 0):
        reach, first = 1 + below(rng, _LONGEST_KICKED), below(rng, sketch.movable - 1)
        middle = min(first + 1 + below(rng, reach), sketch.movable - 1)
        move = Move(first, middle, min(middle + 1 + below(rng, reach), sketch.movable), False, False)
        if is_allowed(sketch, draft, move):
            make_move(sketch, draft, move)
            return True
    return False


@kernel
def improve(sketch: Sketch, draft: Draft, weights: Weights, waiting: int) -> None:
    """Descend from the first so many stops of `draft.stack`."""
    judge = Judge(sketch, weights)
    price_turning(sketch.filter, draft.order, draft.turned, 0)
    # In traffic a move is priced on times that it then changes, so moves could go round in a circle.
    allowed = 10 * len(draft.position)
    while waiting:
        waiting -= 1
        stop = draft.stack[waiting]
        draft.awake[stop] = False
        move = find_exchange(judge, sketch.filter, draft, stop)
        if move.first < 0:
            move = find_reversal(judge, sketch.filter, draft, stop)
        if move.first >= 0 and allowed:
            waiting, allowed = wake_at_cuts(draft, waiting, draft.order, move), allowed - 1
            make_move(sketch, draft, move)
            price_turning(sketch.filter, draft.order, draft.turned, move.first)


def improve_everywhere(sketch: Sketch, draft: Draft, weights: Weights) -> None:
    draft.awake[:], draft.stack[:] = True, draft.order[:-1]
    improve(sketch, draft, weights, len(draft.stack))
