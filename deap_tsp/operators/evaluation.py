"""Evaluators for a toolbox."""

from deap_tsp.operators.individuals import Individual
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.pricing import tour_cost
from deap_tsp.problems.tours import as_tour


def evalTSP(individual: Individual, problem: Problem) -> tuple[float]:
    """Price a round trip.

    :returns: A tuple of the cost.
    :raises InputError: Unless the individual is a tour of the problem.
    """
    return (tour_cost(model_of(problem), as_tour(individual, problem.size)),)


def evalTDTSP(individual: Individual, problem: Problem) -> tuple[float]:
    """Price a day by its duration. A tour that is not feasible costs more than any that is.

    The problem decides how a tour is priced, so this and `evalTSP` both take either kind.

    :returns: A tuple of the cost.
    :raises InputError: Unless the individual is a tour of the problem.
    """
    return evalTSP(individual, problem)
