"""Generations of edge assembly crossover on a population of symmetric tours."""

import numpy as np

from deap_tsp.arrays import Flags, Ints
from deap_tsp.compiler.jit import kernel
from deap_tsp.compiler.rng import Rng, below, shuffle
from deap_tsp.evolution.population import Population
from deap_tsp.operators.candidates import Graph
from deap_tsp.operators.construction import walk_by_preference
from deap_tsp.operators.crossover.symmetric_eax.entropy import EdgeCounts, count_edges
from deap_tsp.operators.crossover.symmetric_eax.mating import (
    CHILDREN,
    Brood,
    MatingSpace,
    mate,
    new_mating_space,
)
from deap_tsp.operators.local_search.lin_kernighan.chain import descend
from deap_tsp.problems.tours import after

# A gain within this share of a tour's cost may be rounding error.
_ROUNDING = 2.0**-44
_SHUFFLED, _FOUNDER_STEPS = 3, 3


@kernel
def _shuffle_nearest(neighbours: Ints, rng: Rng) -> int:
    """Shuffle the head of each list, and draw a stop to start from."""
    for stop in range(len(neighbours)):
        shuffle(rng, neighbours[stop, :_SHUFFLED])
    return below(rng, len(neighbours))


def founder(graph: Graph, rng: Rng, stopping: Flags) -> Ints:
    """A tour for a new population: a random walk between near stops, then a shallow descent.

    A greedier start or a deeper descent would make the founders too much alike.
    """
    preferences = graph.neighbours.copy()
    start = _shuffle_nearest(preferences, rng)
    tour = walk_by_preference(graph.model, preferences, start, stopping)
    descend(graph, tour, stopping, _FOUNDER_STEPS)
    return tour


@kernel
def _mate_round_ring(
    graph: Graph,
    work: MatingSpace,
    edges: EdgeCounts,
    population: Population,
    ring: Ints,
    in_blocks: bool,
    rng: Rng,
    stopping: Flags,
) -> tuple[int, int]:
    tours, costs = population
    shuffle(rng, ring)
    children = replaced = 0
    for seat in range(len(ring)):
        if stopping[0]:
            break
        first, second = ring[seat], ring[after(seat, len(ring))]
        brood = Brood(CHILDREN, in_blocks, _ROUNDING * costs[first], costs[first] - costs[second])
        made, cost = mate(graph, work, edges, brood, tours[first], tours[second], rng)
        children += made
        if not np.isnan(cost):
            costs[first] = cost
            replaced += 1
    return children, replaced


class EdgeAssembly:
    """Evolves a population in place."""

    def __init__(self, graph: Graph, population: Population, rng: Rng, stopping: Flags) -> None:
        count, size = population.tours.shape
        self._rooms = (graph, new_mating_space(size), count_edges(population.tours), population)
        self._ring, self._rng, self._stopping = np.arange(count, dtype=np.int32), rng, stopping

    def advance(self, in_blocks: bool) -> tuple[int, int]:
        """Mate each tour with the next in a shuffled ring. Count the children, and the tours replaced."""
        return _mate_round_ring(*self._rooms, self._ring, in_blocks, self._rng, self._stopping)
