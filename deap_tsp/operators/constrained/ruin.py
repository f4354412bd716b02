"""Taking a few strings of stops out of a tour, near each other (Christiaens and Vanden Berghe, 2020)."""

from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, uniform
from deap_tsp.operators.constrained.draft import LAST, Draft, link, outdate
from deap_tsp.operators.constrained.precedence import Links, count_of
from deap_tsp.operators.constrained.sketch import Sketch

_MOST_STRINGS, _LONGEST_STRING = 4, 20
_PASSED_OVER = 0.7  # of the stops nearby, so that the strings are not always the same
_WITH_PARTNERS = 0.5
OUT = -1  # the position of a stop that has been taken out


@inlined
def _take(sketch: Sketch, draft: Draft, stop: int, count: int) -> int:
    if not 0 < draft.position[at(stop)] <= sketch.movable:
        return count
    draft.position[at(stop)], draft.spare[at(count)] = OUT, stop
    return count + 1


@inlined
def _take_partner(sketch: Sketch, draft: Draft, links: Links, stop: int, count: int) -> int:
    if count_of(links, stop) != 1:
        return count
    return _take(sketch, draft, wide(links.others[at(links.first[at(stop)])]), count)


@subroutine
def close_gaps(sketch: Sketch, draft: Draft) -> None:
    order, kept, last, is_gap = draft.order, 0, draft.marks[LAST], False
    for index in range(1, last + 1):
        stop = wide(order[at(index)])
        if draft.position[at(stop)] == OUT:
            is_gap = True
            continue
        if is_gap:
            outdate(draft, kept, last - index)
            link(sketch, draft, kept, stop)
        kept, is_gap = kept + 1, False
        order[at(kept)] = stop
    draft.marks[LAST] = kept


@subroutine
def ruin(sketch: Sketch, draft: Draft, rng: Rng) -> int:
    """List the stops that it takes out in `draft.spare`, and count them."""
    centre, count = wide(draft.order[1 + below(rng, sketch.movable)]), 0
    strings, longest = 1 + below(rng, _MOST_STRINGS), 1 + below(rng, min(_LONGEST_STRING, sketch.movable))
    for rank in range(-1, sketch.surroundings.shape[1]):
        inside = draft.position[centre if rank < 0 else sketch.surroundings[centre, rank]]
        if not 0 < inside <= sketch.movable or (rank >= 0 and uniform(rng) < _PASSED_OVER):
            continue
        length = 1 + below(rng, longest)
        first = max(1, min(inside - below(rng, length), sketch.movable + 1 - length))
        for index in range(first, first + length):
            count = _take(sketch, draft, wide(draft.order[at(index)]), count)
        strings -= 1
        if not strings:
            break
    # A pickup can go little further than its delivery does.
    if len(sketch.ordering.side) and uniform(rng) < _WITH_PARTNERS:
        for index in range(count):
            count = _take_partner(sketch, draft, sketch.ordering.earlier, wide(draft.spare[index]), count)
            count = _take_partner(sketch, draft, sketch.ordering.later, wide(draft.spare[index]), count)
    close_gaps(sketch, draft)
    return count
