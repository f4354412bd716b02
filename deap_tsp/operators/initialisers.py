"""Starting tours for a toolbox. On a time-dependent problem they go by mean travel times."""

import random
from collections.abc import Callable

from deap_tsp.operators.construction import greedy_tour, nearest_neighbour_tour
from deap_tsp.operators.individuals import Individual
from deap_tsp.operators.move_filter import as_distances, move_filter_of
from deap_tsp.problems.base import Problem
from deap_tsp.problems.static import is_symmetric


def initNearestNeighbour(container: Callable[[list[int]], Individual], problem: Problem) -> Individual:
    """Go from a random stop always to the nearest.

    :returns: The tour in a ``container``, such as your individual's class.
    :raises InputError: If the problem is no `TSP` or `TDTSP`.
    """
    costs = as_distances(move_filter_of(problem).costs)
    return container(nearest_neighbour_tour(costs, random.randrange(problem.size)).tolist())


def initGreedy(container: Callable[[list[int]], Individual], problem: Problem) -> Individual:
    """Join the cheapest arcs first. It is the same tour every time.

    :returns: The tour in a ``container``, such as your individual's class.
    :raises InputError: If the problem is no `TSP` or `TDTSP`.
    """
    return container(greedy_tour(as_distances(move_filter_of(problem).costs), is_symmetric(problem)).tolist())
