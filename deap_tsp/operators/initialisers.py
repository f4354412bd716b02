"""Starting tours for a toolbox. On a time-dependent problem they go by mean travel times."""

import random
from collections.abc import Callable
from typing import Any

from deap_tsp.operators.construction import greedy_tour, nearest_neighbour_tour
from deap_tsp.operators.individuals import Individual
from deap_tsp.operators.move_filter import as_distances, move_filter_of
from deap_tsp.problems.base import Problem, genes_of, inner_of
from deap_tsp.problems.static import is_symmetric


def initNearestNeighbour(container: Callable[[list[Any]], Individual], problem: Problem) -> Individual:
    """Go from a random stop always to the nearest.

    :returns: The tour in a ``container``, such as your individual's class.
    :raises InputError: If the problem is no `TSP` or `TDTSP`.
    """
    costs = as_distances(move_filter_of(problem).costs)
    first = random.randrange(inner_of(problem).size)
    return container(genes_of(problem).written(nearest_neighbour_tour(costs, first)))


def initGreedy(container: Callable[[list[Any]], Individual], problem: Problem) -> Individual:
    """Join the cheapest arcs first. It is the same tour every time.

    :returns: The tour in a ``container``, such as your individual's class.
    :raises InputError: If the problem is no `TSP` or `TDTSP`.
    """
    tour = greedy_tour(as_distances(move_filter_of(problem).costs), is_symmetric(problem))
    return container(genes_of(problem).written(tour))
