"""The few edges at each stop that the symmetric searches try, with their costs at hand."""

import math
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, kernel, subroutine
from deap_tsp.operators.neighbours import across_gaps, nearest_neighbours
from deap_tsp.problems.base import Problem, model_of, once_per_problem
from deap_tsp.problems.kinds import Distances
from deap_tsp.problems.travel.metrics import CEILING, EUCLIDEAN, ROUNDED, point_distance

CANDIDATES, _NEAR = 10, 8  # and how many of them at least are near
_ALWAYS_KEPT, _POOL = 4, 30  # of the nearest stops
_SQUARELY = 0.7  # the cosine of the angle within which a far stop lies behind a neighbour
_NOBODY = -1


@by_reference
class Graph(NamedTuple):
    model: Distances
    neighbours: Ints  # [stop, rank], cheapest first
    costs: Floats  # of the edges to those neighbours
    # In a region of a larger tour, the first so many stops are tied in pairs, by an edge too cheap to cut.
    tied: int
    tie_cost: float


@inlined
def length(graph: Graph, one: int, other: int) -> float:
    """As `distance`, to the last bit, but without a call for points in the plane."""
    matrix, points, metric = graph.model
    if len(matrix):
        return matrix[at(one), at(other)]
    if one < graph.tied and one ^ other == 1:
        return graph.tie_cost
    if points.shape[1] != 2 or metric not in (EUCLIDEAN, ROUNDED, CEILING):
        return point_distance(points, metric, one, other)
    east, north = points[at(one), 0] - points[at(other), 0], points[at(one), 1] - points[at(other), 1]
    straight = math.sqrt(east * east + north * north)
    return (
        straight
        if metric == EUCLIDEAN
        else np.ceil(straight)
        if metric == CEILING
        else np.floor(straight + 0.5)
    )


@kernel
def tour_length(graph: Graph, tour: Ints) -> float:
    total = 0.0
    for position in range(len(tour)):
        total += length(graph, tour[position - 1], tour[position])
    return total


@inlined
def _is_hidden(graph: Graph, stop: int, other: int, neighbours: Ints) -> bool:
    """Whether one of them is at least as near to `other` as the stop is."""
    direct = length(graph, stop, other)
    for neighbour in neighbours:
        if length(graph, neighbour, other) <= direct:
            return True
    return False


@subroutine
def _keep_in_sight(graph: Graph, stop: int, neighbour: int, others: Ints, kept: Ints) -> int:
    """List and count those that do not lie squarely behind this neighbour."""
    count, lead = 0, _SQUARELY * length(graph, stop, neighbour)
    for other in others:
        kept[at(count)] = other
        count += (length(graph, neighbour, other) > length(graph, stop, other) - lead) & (other != neighbour)
    return count


@subroutine
def _add(graph: Graph, stop: int, other: int, chosen: int) -> int:
    """Keep the list sorted, and count it."""
    row, costs, cost, rank = graph.neighbours[stop], graph.costs[stop], length(graph, stop, other), chosen
    while rank and costs[rank - 1] > cost:
        row[rank], costs[rank], rank = row[rank - 1], costs[rank - 1], rank - 1
    row[rank], costs[rank] = other, cost
    return chosen + 1


@subroutine
def _add_far(graph: Graph, stop: int, others: Ints, reach: float, chosen: int, in_sight: Ints) -> int:
    """Of the others that are in sight but beyond that reach, the nearest first."""
    for rank in range(chosen):
        others = in_sight[: _keep_in_sight(graph, stop, graph.neighbours[stop, rank], others, in_sight)]
    while chosen < graph.neighbours.shape[1]:
        nearest, least = _NOBODY, np.inf
        for other in others:
            if reach < length(graph, stop, other) < least and other != stop:
                nearest, least = other, length(graph, stop, other)
        if nearest == _NOBODY:
            break
        chosen = _add(graph, stop, nearest, chosen)
        others = in_sight[: _keep_in_sight(graph, stop, nearest, others, in_sight)]
    return chosen


@subroutine
def _fill(graph: Graph, stop: int, pool: Ints, chosen: int, wanted: int) -> int:
    """Fill up the stop's list with the nearest of those that were passed over."""
    for rank, other in enumerate(pool):
        if other != _NOBODY and chosen < wanted:
            chosen, pool[rank] = _add(graph, stop, other, chosen), _NOBODY
    return chosen


@kernel
def _choose(graph: Graph, near: Ints, first_far: Ints, far: Ints, scratch: Ints) -> None:
    """Prefer neighbours in new directions: at the rim of a cluster, the nearest all lie inside it."""
    for stop in range(len(near)):
        row, pool, tie = graph.neighbours[stop], near[stop], stop ^ 1 if stop < graph.tied else _NOBODY
        reach, chosen = length(graph, stop, pool[-1]), _add(graph, stop, tie, 0) if tie != _NOBODY else 0
        for rank, other in enumerate(pool):
            if other == tie:
                pool[rank] = _NOBODY
            elif chosen < _ALWAYS_KEPT or (
                chosen < len(row) and not _is_hidden(graph, stop, other, row[:chosen])
            ):
                chosen, pool[rank] = _add(graph, stop, other, chosen), _NOBODY
        chosen = _fill(graph, stop, pool, chosen, min(_NEAR, len(row)))
        if tie == _NOBODY:
            others = far[first_far[stop] : first_far[stop + 1]] if len(first_far) else far
            chosen = _add_far(graph, stop, others, reach, chosen, scratch)
        _fill(graph, stop, pool, chosen, len(row))


def new_graph(model: Distances, tied: int = 0, tie_cost: float = 0.0) -> Graph:
    near = nearest_neighbours(model, _POOL)
    size, shape = len(near), (len(near), min(CANDIDATES, len(near) - 1))
    graph = Graph(model, np.empty(shape, np.int32), np.empty(shape), tied, tie_cost)
    # A matrix is read in full anyway, so there every stop is looked at.
    far = (
        (np.empty(0, np.int32), np.arange(size, dtype=np.int32))
        if len(model.matrix)
        else across_gaps(model.points, near)
    )
    _choose(graph, near, *far, np.empty(size, np.int32))
    return graph


@once_per_problem
def graph_of(problem: Problem) -> Graph:
    return new_graph(model_of(problem))
