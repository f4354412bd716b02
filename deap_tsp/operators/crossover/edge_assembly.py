"""Edge assembly crossover as a toolbox function."""

from deap_tsp.compiler.rng import new_rng
from deap_tsp.operators.crossover.directed_eax import directed_eax_child
from deap_tsp.operators.crossover.symmetric_eax.mating import symmetric_eax_child
from deap_tsp.operators.individuals import Individual, write_back
from deap_tsp.problems.base import Problem, translate
from deap_tsp.problems.static import is_symmetric


def cxEAX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """Edge assembly crossover, in place.

    Each parent gives way to the cheapest of up to 30 children. A child takes the other parent's edges on
    one AB-cycle, and joins the subtours that result by the cheapest exchanges of two edges.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    (inner, first, genes1), (_, second, genes2) = translate(ind1, problem), translate(ind2, problem)
    child_of, rng = symmetric_eax_child if is_symmetric(inner) else directed_eax_child, new_rng()
    write_back(ind1, genes1.written(child_of(inner, first, second, rng)))
    write_back(ind2, genes2.written(child_of(inner, second, first, rng)))
    return ind1, ind2
