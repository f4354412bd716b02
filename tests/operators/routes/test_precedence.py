import networkx as nx
import numpy as np
import pytest

from deap_tsp.operators.routes.precedence import EARLIER, LATER, ordering_of
from tests.naive_day import ordered_day


def pairs_in(links):
    return set(zip(np.repeat(range(len(links.first) - 1), np.diff(links.first)), links.others, strict=True))


@pytest.mark.parametrize("count", [1, 10, 40, 400])
def test_closure_and_reduction_are_those_of_networkx(count):
    pairs = ordered_day(25, count, count).precedences
    ordering, graph = (
        ordering_of(np.array(pairs), np.zeros(25, int), np.zeros(25, bool)),
        nx.DiGraph(list(pairs)),
    )
    assert set(map(tuple, np.argwhere(ordering.side == LATER))) == set(nx.transitive_closure(graph).edges)
    assert ((ordering.side == EARLIER) == (ordering.side == LATER).T).all()
    assert pairs_in(ordering.later) == set(nx.transitive_reduction(graph).edges)
    assert pairs_in(ordering.earlier) == {pair[::-1] for pair in pairs_in(ordering.later)}


@pytest.mark.parametrize("count", [1, 10, 40])
def test_a_ring_holds_the_stops_that_precedences_tie_together(count):
    pairs = ordered_day(25, count, count).precedences
    rings, ties = (
        nx.DiGraph(
            enumerate(ordering_of(np.array(pairs), np.zeros(25, int), np.zeros(25, bool)).group.tolist())
        ),
        nx.Graph(list(pairs)),
    )
    ties.add_nodes_from(range(25))
    assert sorted(map(sorted, nx.simple_cycles(rings))) == sorted(map(sorted, nx.connected_components(ties)))
