"""The few edges at each stop that the symmetric searches try, with their costs at hand."""

import math
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, kernel
from deap_tsp.operators.neighbours import nearest_neighbours
from deap_tsp.problems.base import Problem, model_of, once_per_problem
from deap_tsp.problems.metrics import EUCLIDEAN, ROUNDED, point_distance
from deap_tsp.problems.models import Distances

CANDIDATES = 8
_ALWAYS_KEPT = 4
# How many of the nearest stops the candidates are chosen from. A matrix is read in full anyway.
_POOL_FROM_MATRIX, _POOL_FROM_POINTS = 100, 30


@by_reference
class Graph(NamedTuple):
    model: Distances
    neighbours: Ints  # [stop, rank], cheapest first
    costs: Floats  # of the edges to those neighbours


@inlined
def length(graph: Graph, one: int, other: int) -> float:
    """As `distance`, to the last bit, but without a call for points in the plane."""
    matrix, points, metric = graph.model
    if len(matrix):
        return matrix[at(one), at(other)]
    if points.shape[1] != 2 or (metric != ROUNDED and metric != EUCLIDEAN):
        return point_distance(points, metric, one, other)
    east, north = points[at(one), 0] - points[at(other), 0], points[at(one), 1] - points[at(other), 1]
    straight = math.sqrt(east * east + north * north)
    return straight if metric == EUCLIDEAN else np.floor(straight + 0.5)


@inlined
def _is_hidden(graph: Graph, stop: int, other: int, chosen: int) -> bool:
    """Whether one of the neighbours chosen so far is at least as near to `other` as the stop is."""
    direct = length(graph, stop, other)
    for rank in range(chosen):
        if length(graph, graph.neighbours[stop, rank], other) <= direct:
            return True
    return False


@kernel
def _choose(graph: Graph, pool: Ints) -> None:
    """Prefer neighbours in new directions: at the rim of a cluster, the nearest all lie inside it."""
    size, count = graph.neighbours.shape
    for stop in range(size):
        row, chosen = graph.neighbours[stop], 0
        for rank in range(pool.shape[1]):
            other = pool[stop, rank]
            if chosen < count and (chosen < _ALWAYS_KEPT or not _is_hidden(graph, stop, other, chosen)):
                row[chosen], pool[stop, rank] = other, ~other
                chosen += 1
        # The nearest of those passed over fill the list. The pool's order keeps it sorted.
        spare, filled = count - chosen, 0
        for other in pool[stop]:
            if other < 0 or spare > 0:
                spare -= other >= 0
                row[filled] = ~other if other < 0 else other
                graph.costs[stop, filled] = length(graph, stop, row[filled])
                filled += 1


def new_graph(model: Distances) -> Graph:
    pool = nearest_neighbours(model, _POOL_FROM_MATRIX if len(model.matrix) else _POOL_FROM_POINTS)
    shape = (len(pool), min(CANDIDATES, len(pool) - 1))
    graph = Graph(model, np.empty(shape, np.int32), np.empty(shape))
    _choose(graph, pool)
    return graph


@once_per_problem
def graph_of(problem: Problem) -> Graph:
    return new_graph(model_of(problem))
