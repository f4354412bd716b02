"""Between an individual and its plan. They differ on a day with reloads or stops left out."""

from collections.abc import Collection
from typing import Any

from deap_tsp.problems.base import Problem, individual_for, inner_of


def to_plan(individual: Collection[Any], problem: Problem) -> list[int]:
    """Decode an individual. For the times, the break and who is left out, see ``problem.schedule``.

    :returns: The numbers of the stops that are driven, with the depot first and again at each reload.
    :raises InputError: Unless it is an individual, or a plan, of the problem.

    >>> import numpy as np
    >>> from deap_tsp import TDTSP, to_plan
    >>> day = TDTSP(np.full((4, 4, 1), 10), step=60, drop=True, capacity=5, deliver=[0, 3, 3, 3], reload=5)
    >>> len(day)  # four stops, two reloads and the end marker
    7
    >>> to_plan([0, 2, 4, 1, 6, 3, 5], day)
    [0, 2, 0, 1]
    """
    inner_of(problem)
    return problem.schedule(individual).tour


def to_individual(plan: Collection[int], problem: Problem) -> list[Any]:
    """Encode a plan, such as the ``tour`` of a `Result`, to put it into a population.

    :returns: A permutation of ``range(len(problem))``, or of the problem's own genes.
    :raises InputError: Unless it is a plan of the problem.

    >>> import numpy as np
    >>> from deap_tsp import TDTSP, to_individual
    >>> to_individual([0, 2], TDTSP(np.full((4, 4, 1), 10), step=60, drop=True))
    [0, 2, 4, 1, 3]
    """
    return individual_for(plan, problem)
