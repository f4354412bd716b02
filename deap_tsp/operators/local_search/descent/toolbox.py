"""Local searches for a toolbox, on every kind of problem."""

import numpy as np

from deap_tsp.operators.individuals import Individual, write_back
from deap_tsp.operators.local_search.descent.moves import EXCHANGE, RELOCATION, REVERSAL, SHIFT
from deap_tsp.operators.local_search.descent.search import descend, new_descent
from deap_tsp.operators.move_filter import move_filter_of
from deap_tsp.problems.base import Problem, model_of, translate


def _search(moves: int, individual: Individual, problem: Problem) -> tuple[Individual]:
    inner, tour, genes = translate(individual, problem)
    model, move_filter = model_of(inner), move_filter_of(inner)
    descent, never = new_descent(inner.size), np.zeros(1, np.bool_)
    # Don't-look bits miss a move that a change elsewhere made good, so look again until nothing changes.
    before = None
    while not np.array_equal(tour, before):  # type: ignore[arg-type]
        before = tour.copy()
        descent.awake[:] = True
        descend(model, move_filter, moves, descent, tour, never)
    write_back(individual, genes.written(tour))
    return (individual,)


def lsTwoOpt(individual: Individual, problem: Problem) -> tuple[Individual]:
    """2-opt, in place: reverse stretches while that helps, priced in the direction driven.

    :returns: A tuple of the individual.
    :raises InputError: Unless it is a tour of the problem.
    """
    return _search(REVERSAL, individual, problem)


def lsOrOpt(individual: Individual, problem: Problem) -> tuple[Individual]:
    """Or-opt, in place: move one to three consecutive stops, either way round, while that helps.

    :returns: A tuple of the individual.
    :raises InputError: Unless it is a tour of the problem.
    """
    return _search(RELOCATION | SHIFT, individual, problem)


def lsSegmentExchange(individual: Individual, problem: Problem) -> tuple[Individual]:
    """Segment exchange, in place: swap two adjacent stretches of any length while that helps.

    :returns: A tuple of the individual.
    :raises InputError: Unless it is a tour of the problem.
    """
    return _search(EXCHANGE, individual, problem)
