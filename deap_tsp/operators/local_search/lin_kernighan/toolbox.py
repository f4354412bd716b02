"""Lin-Kernighan search as a toolbox function."""

import numpy as np

from deap_tsp.arguments import check_counts
from deap_tsp.compiler.rng import new_rng
from deap_tsp.errors import InputError
from deap_tsp.operators.candidates import graph_of
from deap_tsp.operators.individuals import Individual, write_back
from deap_tsp.operators.local_search.lin_kernighan.chain import chain, descend
from deap_tsp.problems.base import Problem, translate
from deap_tsp.problems.static import TSP

# Python attends to Ctrl-C only between calls of a kernel.
_KICKS_PER_CALL = 2000


def lsLinKernighan(individual: Individual, problem: Problem, kicks: int = 0) -> tuple[Individual]:
    """Lin-Kernighan search on a symmetric problem, in place. The tour never gets worse.

    :param kicks: How often to disturb the local optimum by a double bridge and search again, keeping
        the outcome unless it is worse.
    :returns: A tuple of the individual.
    :raises InputError: Unless it is a tour of a symmetric `TSP`, and ``kicks`` a whole number.
    """
    problem, tour, genes = translate(individual, problem)
    if not isinstance(problem, TSP) or not problem.symmetric:
        kind = "asymmetric" if isinstance(problem, TSP) else "time-dependent"
        raise InputError(
            f"lsLinKernighan needs fixed costs that are the same both ways, but this problem is {kind}: "
            "use lsSegmentExchange"
        )
    check_counts(0, kicks=kicks)
    if problem.size > 3:
        graph, never = graph_of(problem), np.zeros(1, np.bool_)
        while descend(graph, tour, never):
            pass
        for done in range(0, kicks, _KICKS_PER_CALL):
            chain(graph, tour, min(int(kicks) - done, _KICKS_PER_CALL), new_rng(), never)
    write_back(individual, genes.written(tour))
    return (individual,)
