"""The crossovers that grow a child stop by stop, by cost: SCX and its four variants.

Each parent's unvisited stops form a doubly linked list. A stop keeps its links when it is taken
out, so they lead straight to its nearest unvisited neighbours, and a child takes O(n).
"""

from typing import Any, NamedTuple

import numpy as np

from deap_tsp.arrays import STOP, Ints
from deap_tsp.compiler.jit import at, by_reference, by_type, inlined, kernel, subroutine, wide
from deap_tsp.compiler.rng import Rng, below, new_rng
from deap_tsp.operators.individuals import Individual, write_back
from deap_tsp.problems.base import Problem, model_of, translate
from deap_tsp.problems.clock import is_timed
from deap_tsp.problems.lanes import Lanes, drive_to, new_lanes
from deap_tsp.problems.models import Model, Steps
from deap_tsp.problems.rules.step import first_visit, on_time, serve, step, trip_cost
from deap_tsp.problems.tours import DEPOT, after

Pair = tuple[int, int]


class Variant(NamedTuple):
    """How a constructive crossover differs from SCX."""

    looks_ahead: bool = False
    both_ways: bool = False
    random_start: bool = False


SCX = Variant()
ESCX = Variant(looks_ahead=True)
BCSCX = Variant(both_ways=True)
RSSCX = Variant(random_start=True)
RSBCSCX = Variant(both_ways=True, random_start=True)

# Columns of a lane's links: each stop's unvisited neighbours in the first parent, the second, and by number.
_RIGHT, _LEFT, _BY_NUMBER, _LISTS, _CELLS = 0, 3, 2, 3, 8


@by_reference
class Growth(NamedTuple):
    """Scratch space for children that grow in step, by lane."""

    lanes: Lanes  # whose rows are those of the first parents
    seconds: Ints  # the rows of the second parents
    children: Ints
    starts: Ints  # the position of the first parent's stop from which the child grows
    links: Ints  # a row of cells


def new_growth(count: int, size: int) -> Growth:
    seconds, children, starts = np.empty((3, count), STOP)
    return Growth(new_lanes(count), seconds, children, starts, np.empty((count, (size + 1) * _CELLS), STOP))


class _Offer(NamedTuple):
    stop: int
    cost: float  # of the trip there


@inlined
def _cell(stop: int, column: int) -> Any:
    return at(stop * _CELLS + column)


@inlined
def _end_of(links: Ints) -> int:
    """One more stop, which stands for both ends of a list."""
    return len(links) // _CELLS - 1


@inlined
def _join(links: Ints, which: int, left: int, right: int) -> None:
    links[_cell(left, _RIGHT + which)], links[_cell(right, _LEFT + which)] = right, left


@inlined
def _link(links: Ints, first: Ints, second: Ints, as_rings: bool) -> None:
    end = len(first)
    one, other = (wide(first[end - 1]), wide(second[end - 1])) if as_rings else (end, end)
    for index in range(end):
        _join(links, 0, one, first[index])
        _join(links, 1, other, second[index])
        _join(links, _BY_NUMBER, index, index + 1)
        one, other = first[index], second[index]
    _join(links, _BY_NUMBER, end, 0)
    if not as_rings:
        _join(links, 0, one, end)
        _join(links, 1, other, end)


@inlined
def _unlink(links: Ints, which: int, stop: int) -> None:
    _join(links, which, links[_cell(stop, _LEFT + which)], links[_cell(stop, _RIGHT + which)])


@inlined
def _take_out(links: Ints, stop: int) -> None:
    _unlink(links, 0, stop)
    _unlink(links, 1, stop)
    _unlink(links, _BY_NUMBER, stop)


@subroutine
def _cheapest_onward(model: Model, links: Ints, stop: int, now: float) -> float:
    cheapest, end = np.inf, _end_of(links)
    other = wide(links[_cell(end, _RIGHT + _BY_NUMBER)])
    while other != end:
        if other != stop:
            cheapest = min(cheapest, trip_cost(model, stop, other, now))
        other = wide(links[_cell(other, _RIGHT + _BY_NUMBER)])
    return cheapest


@by_type({Steps: lambda model, origin, offer, now: serve(model, offer.stop, now + offer.cost, False)})
def _leave(model: Model, origin: int, offer: _Offer, now: float) -> float:
    """In plain steps a trip's cost is its time, which spares driving it again."""
    return step(model, None, on_time(now), origin, offer.stop)[0].clock


@inlined
def _departure(model: Model, origin: int, offer: _Offer, now: float) -> float:
    return first_visit(model)[0].clock if offer.stop == DEPOT else _leave(model, origin, offer, now)


@inlined
def _offer_forward(model: Model, links: Ints, parent: int, stop: int, now: float) -> _Offer:
    """A parent that has no unvisited stop further on offers the one with the lowest number."""
    end, following = _end_of(links), wide(links[_cell(stop, _RIGHT + parent)])
    lowest = wide(links[_cell(end, _RIGHT + _BY_NUMBER)])
    following = lowest if following == end else following
    return _Offer(following, trip_cost(model, stop, following, now))


@inlined
def _choose_forward(model: Model, looks_ahead: bool, links: Ints, stop: int, now: float) -> _Offer:
    alpha, beta = _offer_forward(model, links, 0, stop, now), _offer_forward(model, links, 1, stop, now)
    alpha_cost, beta_cost = alpha.cost, beta.cost
    if looks_ahead and alpha.stop != beta.stop:
        alpha_cost += _cheapest_onward(model, links, alpha.stop, _departure(model, stop, alpha, now))
        beta_cost += _cheapest_onward(model, links, beta.stop, _departure(model, stop, beta, now))
    return alpha if alpha_cost < beta_cost else beta


@inlined
def _choose_both_ways(model: Model, links: Ints, stop: int, now: float) -> _Offer:
    best = _Offer(wide(links[_cell(stop, _RIGHT)]), np.inf)
    for column in (_RIGHT, _LEFT, _RIGHT + 1, _LEFT + 1):
        other = wide(links[_cell(stop, column)])
        offer = _Offer(other, trip_cost(model, stop, other, now))
        best = offer if offer.cost < best.cost else best
    return best


@inlined
def add_pair(variant: Variant, growth: Growth, lane: int, parents: Pair, child: int, rng: Rng) -> None:
    """Give two lanes to the children of these rows, for that row and the next. Each draws its own start."""
    for turn in range(2):
        growth.lanes.rows[lane + turn], growth.seconds[lane + turn] = parents[turn], parents[1 - turn]
        growth.children[lane + turn] = child + turn
        growth.starts[lane + turn] = below(rng, _end_of(growth.links[0])) if variant.random_start else 0


@kernel
def grow_children(
    model: Model, variant: Variant, growth: Growth, count: int, parents: Ints, children: Ints
) -> None:
    """Those of the first so many lanes."""
    lanes, size = growth.lanes, parents.shape[1]
    if is_timed(model):
        drive_to(model, parents, lanes, growth.starts[:count])
    for lane in range(count):
        first, start = parents[lanes.rows[lane]], growth.starts[lane]
        _link(growth.links[lane], first, parents[growth.seconds[lane]], variant.both_ways)
        children[growth.children[lane], start], lanes.positions[lane] = first[start], start
    for _ in range(size - 1):
        for lane in range(count):
            links, row, position = growth.links[at(lane)], at(growth.children[lane]), lanes.positions[lane]
            stop, now = wide(children[row, at(position)]), lanes.clocks[lane] if is_timed(model) else 0.0
            _take_out(links, stop)
            if variant.both_ways:
                choice = _choose_both_ways(model, links, stop, now)
            else:
                choice = _choose_forward(model, variant.looks_ahead, links, stop, now)
            if is_timed(model):
                lanes.clocks[lane] = _departure(model, stop, choice, now)
            position = lanes.positions[lane] = after(position, size)
            children[row, at(position)] = choice.stop


@kernel
def _cross_pair(model: Model, variant: Variant, growth: Growth, tours: Ints, rng: Rng) -> None:
    add_pair(variant, growth, 0, (0, 1), 2, rng)
    grow_children(model, variant, growth, 2, tours, tours)


def _mate(
    variant: Variant, ind1: Individual, ind2: Individual, problem: Problem
) -> tuple[Individual, Individual]:
    (inner, first, genes1), (_, second, genes2) = translate(ind1, problem), translate(ind2, problem)
    tours = np.array([first, second, first, second])
    _cross_pair(model_of(inner), variant, new_growth(2, len(first)), tours, new_rng())
    write_back(ind1, genes1.written(tours[2]))
    write_back(ind2, genes2.written(tours[3]))
    return ind1, ind2


def cxSCX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """Sequential constructive crossover, in place: go on to the cheaper of the parents' next stops.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    return _mate(SCX, ind1, ind2, problem)


def cxESCX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """Enhanced SCX, in place: also count each candidate's cheapest onward trip. Takes O(n²).

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    return _mate(ESCX, ind1, ind2, problem)


def cxBCSCX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """Bidirectional circular SCX, in place: choose among the stops on both sides, in both parents.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    return _mate(BCSCX, ind1, ind2, problem)


def cxRSSCX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """SCX from a random start, in place.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.

    >>> from deap_tsp import TSP, cxRSSCX
    >>> import random; random.seed(1)
    >>> cxRSSCX([0, 1, 2, 3], [2, 0, 3, 1], TSP.from_coordinates([(0, 0), (4, 3), (0, 3), (4, 0)]))
    ([0, 3, 1, 2], [2, 0, 3, 1])
    """
    return _mate(RSSCX, ind1, ind2, problem)


def cxRSBCSCX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """BCSCX from a random start, in place.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    return _mate(RSBCSCX, ind1, ind2, problem)
