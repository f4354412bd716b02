import random
from itertools import permutations

import networkx as nx
import pytest

from deap_tsp import TSP, InputError


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_trip_costs_its_cheapest_edge_or_else_the_shortest_path(kind):
    graph, nodes = kind(), random.sample(range(10, 22), 12)
    ring = [(nodes[place - 1], nodes[place]) for place in range(12)]
    for origin, destination in ring + [random.choices(nodes, k=2) for _ in range(25)] + ring[:3]:
        graph.add_edge(origin, destination, km=random.choice([0, 0.1, 0.7, 3.3, 20]))
    problem, lengths = TSP.from_graph(graph, "km"), dict(nx.shortest_path_length(graph, weight="km"))
    assert problem.names == tuple(map(str, range(10, 22))) and problem.symmetric != graph.is_directed()
    for one, other in permutations(nodes, 2):
        expected = (
            nx.path_weight(graph, [one, other], "km") if graph.has_edge(one, other) else lengths[one][other]
        )
        assert problem.matrix[one - 10, other - 10] == pytest.approx(expected)


def test_nodes_keep_their_order_and_none_counts_edges():
    problem = TSP.from_graph(nx.path_graph(["c", "a", "b"]), weight=None)
    assert problem.names == ("c", "a", "b") and problem.cost([0, 1, 2]) == 4


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.DiGraph([("a", "b", {"weight": 1})]), "no path in the graph leads from 'b' to 'a'"),
        (nx.Graph([("a", "b", {"km": 1})]), "from 'a' to 'b' has no 'weight'.*one of 'km'"),
        (nx.Graph([("a", "b", {"weight": -2})]), "from 'a' to 'b' is -2"),
        (nx.Graph(), "no stops"),
        ([[0, 1], [1, 0]], "NetworkX graph, not list"),
    ],
)
def test_errors(graph, cause):
    with pytest.raises(InputError, match=cause):
        TSP.from_graph(graph)


def test_a_graph_is_no_matrix():
    with pytest.raises(InputError, match="from_graph"):
        TSP(nx.complete_graph(3))
