"""Exact search as a round, and what it has proven afterwards."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.population import priced
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.clock import is_fifo
from deap_tsp.problems.models import DURATION
from deap_tsp.problems.pricing import is_feasible_tour
from deap_tsp.problems.rules.aims import has_tie_break
from deap_tsp.problems.timed import TDTSP, is_workday
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.exact.held_karp import shortest_day

# The table of 22 stops takes 350 MB, and doubles with each further stop.
LARGEST_EXACT = 22
LARGEST_INSTANT = 16  # takes under 50 ms
LARGEST_ENUMERATED = 10  # branch and bound always ends, but on a workday
LARGEST_WORKDAY = 16

# The memory of a memetic search that has yet to begin. It shows that both exact searches have run.
_HANDED_ON = np.array([0, 0, 0, 0, np.inf, 0])


def _duration_decides(problem: Problem) -> bool:
    """Whether Held and Karp's tour, if there is one, is the best in every aim."""
    if is_workday(problem):
        return False
    return problem.size <= 2 or (is_fifo(model_of(problem)) and not has_tie_break(model_of(problem)))


@dataclass(frozen=True)
class ExactSearch:
    """Its first round finds the optimum. Where it cannot prove every aim, the memetic search goes on."""

    problem: Problem
    compiled = True

    def evolve(self, island: Island, seed: int, stop_flag: StopFlag) -> Island:
        problem, model, stopping = self.problem, model_of(self.problem), stop_flag.raised
        if len(island.memory):
            from deap_tsp.searches.memetic.search import MemeticSearch

            return MemeticSearch(problem).evolve(island, seed, stop_flag)
        tour = np.arange(problem.size, dtype=np.int32)
        if is_workday(problem):
            from deap_tsp.searches.exact.workdays import prove_workday

            proven = prove_workday(cast(TDTSP, problem), tour, stopping)
            found = priced(model, tour, len(tour))
            return island.succeeded_by(found, memory=_HANDED_ON, settled=proven, final=proven, evaluations=1)
        is_feasible = shortest_day(model, tour, stopping)
        if stopping[0] and not is_feasible:
            from deap_tsp.operators.initialisers import initGreedy

            return island.succeeded_by(priced(model, initGreedy(list, problem), len(tour)), evaluations=1)
        proven, memory = problem.size <= 2 or (is_feasible and _duration_decides(problem)), np.empty(0)
        if not proven:
            from deap_tsp.searches.exact.branching import prove

            proven = prove(cast(TDTSP, problem), tour, is_feasible and is_fifo(model), stopping)
            memory = _HANDED_ON
        found = priced(model, tour, len(tour))
        return island.succeeded_by(found, memory=memory, settled=proven, final=proven, evaluations=1)


def without_outdated_proof(island: Island, problem: Problem) -> Island:
    """Release 0.1.0 ended with Held and Karp's tour on any day."""
    if island.final and not len(island.memory) and not _duration_decides(problem):
        return island._replace(final=False, settled=False)
    return island


def claims(problem: Problem, searched: Island, best: Island) -> tuple[bool, bool]:
    """Whether the best tour is proven optimal, and whether its duration is proven the least."""
    model = model_of(problem)
    if best.best_cost == np.inf or not is_feasible_tour(model, best.best_tour):
        return False, False
    is_shortest = searched.final or (len(searched.memory) > 0 and is_fifo(model) and not is_workday(problem))
    return searched.final, is_shortest and getattr(model, "objective", DURATION) == DURATION
