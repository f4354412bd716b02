"""Seeing a day as a plain round trip with fixed costs, for which the searches are fastest."""

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.problems.base import Problem, has_rules
from deap_tsp.problems.checks import LARGEST_SUM
from deap_tsp.problems.fixed_edges.tolls import Tolled
from deap_tsp.problems.rules.aims import TIE_SHARE
from deap_tsp.problems.static import TSP
from deap_tsp.problems.timed import TDTSP, mean_travel
from deap_tsp.problems.tours import DEPOT


def as_round_trip(matrix: Floats, end: int | None) -> Floats:
    """Finite costs whose best cycles are the best days. A forbidden arc costs more than any tour without."""
    costs = matrix.copy()
    if end is None:
        costs[:, DEPOT] = 0.0
    elif end != DEPOT:
        costs[:, DEPOT] = costs[end] = np.inf
        costs[end, DEPOT] = costs[end, end] = costs[DEPOT, DEPOT] = 0.0
    allowed = costs < np.inf
    costs[~allowed] = costs.max(axis=1, initial=0, where=allowed).sum() + 1
    return costs


def simplest_form(problem: Problem) -> tuple[Problem, float]:
    """A problem with the same best tours, and what to add to its costs."""
    if isinstance(problem, Tolled):
        return problem.levelled()
    if isinstance(problem, TDTSP) and len(problem.begins) == 1 and not has_rules(problem):
        trips = problem.times[:, :, 0]
        if problem.objective == "distance":
            trips = mean_travel(problem, 0) + TIE_SHARE * trips
        costs = as_round_trip(trips, problem.end)
        if 0 < costs.max() <= LARGEST_SUM / problem.size:
            return TSP(costs), float(problem.service.sum()) if problem.objective == "duration" else 0.0
    return problem, 0.0
