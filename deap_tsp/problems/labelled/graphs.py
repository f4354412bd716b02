"""Costs on the edges of a NetworkX graph, which is known by what it offers and not imported."""

from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.problems.labelled.trips import first_trip, ordered, trip_cost, trip_name


def graph_costs(graph: Any, weight: str | None) -> tuple[list[Any], Floats]:
    """The nodes, and the matrix in their order. Without an edge, a trip takes the shortest path."""
    if not all(hasattr(graph, part) for part in ("nodes", "edges", "is_directed")):
        raise InputError(f"graph must be a NetworkX graph, not {type(graph).__name__}")
    labels = ordered(graph.nodes)
    stop_of = {label: stop for stop, label in enumerate(labels)}
    edges = np.full((len(labels), len(labels)), np.inf)
    for origin, destination, data in graph.edges(data=True):
        if origin != destination:
            trip = stop_of[origin], stop_of[destination]
            edges[trip] = min(edges[trip], _weight(origin, destination, data, weight))
    np.fill_diagonal(edges, 0.0)
    if not graph.is_directed():
        edges = np.minimum(edges, edges.T)
    if edges.max() == np.inf:
        edges = np.where(edges < np.inf, edges, _shortest_paths(edges, graph.is_directed()))
    if edges.max() == np.inf:
        raise InputError(f"no path in the graph leads {first_trip(edges == np.inf, labels)}")
    return labels, edges


def _weight(origin: Any, destination: Any, data: dict[str, Any], weight: str | None) -> float:
    if weight is None:
        return 1.0
    if weight not in data:
        others = f"one of {', '.join(map(repr, data))}, or " if data else ""
        raise InputError(
            f"the edge {trip_name(origin, destination)} has no {weight!r}: as weight, give {others}"
            "None to count every edge as 1"
        )
    return trip_cost(data[weight], origin, destination)


def _shortest_paths(edges: Floats, directed: bool) -> Floats:
    from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

    # Left to itself, SciPy would take an edge that costs 0 for an absent one.
    lengths = shortest_path(csgraph_from_dense(edges, null_value=np.inf))
    # The same path, summed from its other end, may round differently.
    return lengths if directed else np.minimum(lengths, lengths.T)
