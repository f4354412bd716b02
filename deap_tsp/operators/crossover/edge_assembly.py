"""Edge assembly crossover as a toolbox function."""

from deap_tsp.compiler.rng import new_rng
from deap_tsp.operators.crossover.directed_eax import directed_eax_child
from deap_tsp.operators.crossover.symmetric_eax.mating import symmetric_eax_child
from deap_tsp.operators.individuals import Individual, write_back
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.static import is_symmetric
from deap_tsp.problems.tours import as_tour


def cxEAX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """Edge assembly crossover, in place.

    Each parent gives way to the cheapest of up to 30 children. A child takes the other parent's edges on
    one AB-cycle, and joins the subtours that result by the cheapest exchanges of two edges.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    model_of(problem)
    first, second, rng = as_tour(ind1, problem.size), as_tour(ind2, problem.size), new_rng()
    child_of = symmetric_eax_child if is_symmetric(problem) else directed_eax_child
    write_back(ind1, child_of(problem, first, second, rng))
    write_back(ind2, child_of(problem, second, first, rng))
    return ind1, ind2
