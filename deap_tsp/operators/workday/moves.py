"""Random reversals and exchanges of stretches and of whole trips, which ruin and recreate can hardly make."""

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, three_below, uniform
from deap_tsp.operators.constrained.descent import is_allowed, make_move
from deap_tsp.operators.constrained.draft import LAST, Draft, last_movable
from deap_tsp.operators.constrained.sketch import Sketch
from deap_tsp.operators.local_search.descent.route import NO_MOVE, Move
from deap_tsp.operators.workday.insertion import Place, settle, spare_reload
from deap_tsp.operators.workday.itinerary import Itinerary
from deap_tsp.operators.workday.pricing import NOBODY
from deap_tsp.operators.workday.removal import close_up
from deap_tsp.problems.workday.plans import is_at_depot

_TRIES = 30
_OF_TRIPS = 0.2  # of the moves


@inlined
def _arc(sketch: Sketch, draft: Draft, origin: int, destination: int) -> float:
    return sketch.filter.costs.matrix[at(draft.order[at(origin)]), at(draft.order[at(destination)])]


@inlined
def _near(sketch: Sketch, draft: Draft, index: int, rng: Rng) -> int:
    """The position of a neighbour of the stop at this one, which is negative if it is left out."""
    neighbours = sketch.filter.neighbours
    rank = int(uniform(rng) ** 2 * neighbours.shape[1])
    return wide(draft.position[at(neighbours[at(draft.order[at(index)]), at(rank)])])


@inlined
def _guided_move(sketch: Sketch, draft: Draft, slack: float, rng: Rng) -> Move:
    """One that brings neighbours together, and whose new arcs add no more travel than the slack."""
    one = below(rng, draft.marks[LAST])
    other = _near(sketch, draft, one, rng)
    if other <= 0:
        return NO_MOVE
    if uniform(rng) < 0.5:
        shift = below(rng, 2)
        first, last = min(one, other) - shift, max(one, other) - shift
        if first < 0 or last - first < 2:
            return NO_MOVE
        added = _arc(sketch, draft, first, last) + _arc(sketch, draft, first + 1, last + 1)
        added -= _arc(sketch, draft, first, first + 1) + _arc(sketch, draft, last, last + 1)
        return Move(first, last, last, True, False) if added <= slack else NO_MOVE
    two, three = other - 1, _near(sketch, draft, other - 1, rng) - 1
    first, last = min(one, two, three), max(one, two, three)
    middle = one + two + three - first - last
    if not 0 <= first < middle < last:
        return NO_MOVE
    added = _arc(sketch, draft, first, middle + 1) + _arc(sketch, draft, last, first + 1)
    added += _arc(sketch, draft, middle, last + 1) - _arc(sketch, draft, first, first + 1)
    added -= _arc(sketch, draft, middle, middle + 1) + _arc(sketch, draft, last, last + 1)
    return Move(first, middle, last, False, False) if added <= slack else NO_MOVE


@inlined
def _move_of_trips(sketch: Sketch, itinerary: Itinerary, rng: Rng) -> Move:
    """Exchange trips, or turn some round. The last trip gets a reload behind it, so that all are alike."""
    draft, duties, count = itinerary.draft, sketch.day.duties, 0
    reload, last = spare_reload(sketch, draft), last_movable(sketch, draft)
    if reload != NOBODY and not is_at_depot(duties, draft.order[at(last)]):
        settle(sketch, itinerary, Place(0.0, last, (reload, NOBODY)))
    for index in range(last_movable(sketch, draft) + 1):
        if is_at_depot(duties, draft.order[at(index)]):
            draft.stack[count], count = index, count + 1
    if count < 2:
        return NO_MOVE
    if count < 3 or uniform(rng) < 0.3:
        one = below(rng, count - 1)
        first, last = wide(draft.stack[one]), wide(draft.stack[one + 1] - 1)
        return Move(first, last, last, True, False)
    one, two, three = three_below(rng, count)
    return Move(wide(draft.stack[one]), wide(draft.stack[two]), wide(draft.stack[three]), False, False)


@subroutine
def rearrange(sketch: Sketch, itinerary: Itinerary, slack: float, rng: Rng) -> bool:
    """Make one move, and tell whether the itinerary has changed."""
    draft, of_trips = itinerary.draft, sketch.day.duties.reloads > 0 and uniform(rng) < _OF_TRIPS
    for _ in range(1 if of_trips else _TRIES):
        move = _move_of_trips(sketch, itinerary, rng) if of_trips else _guided_move(sketch, draft, slack, rng)
        if 0 <= move.first and move.last <= last_movable(sketch, draft) and is_allowed(sketch, draft, move):
            make_move(sketch, draft, move)
            close_up(sketch, itinerary)
            return True
    if of_trips:
        close_up(sketch, itinerary)
    return of_trips
