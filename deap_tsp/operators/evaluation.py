"""Evaluators for a toolbox."""

from deap_tsp.operators.individuals import Individual
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.pricing import tour_cost
from deap_tsp.problems.tours import as_tour


def evalTSP(individual: Individual, problem: Problem) -> tuple[float]:
    """The cost of the round trip, as a tuple of one."""
    return (tour_cost(model_of(problem), as_tour(individual, problem.size)),)


def evalTDTSP(individual: Individual, problem: Problem) -> tuple[float]:
    """The day's duration, as a tuple of one. A tour that is not feasible costs more than any that is.

    The problem decides how a tour is priced, so this and `evalTSP` both take either kind.
    """
    return evalTSP(individual, problem)
