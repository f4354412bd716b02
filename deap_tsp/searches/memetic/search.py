"""The search for problems where direction matters: asymmetric costs, traffic, and the rules of a day."""

from dataclasses import dataclass

import numpy as np

from deap_tsp.evolution.islands import Island
from deap_tsp.problems.aims import has_tie_break
from deap_tsp.problems.base import Problem, aims_of, has_rules, model_of
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.memetic.stages import ANNEALING, FOUNDING, OPENING


@dataclass(frozen=True)
class MemeticSearch:
    """A search for any problem. Each kind of round is imported only when chosen, with its kernels."""

    problem: Problem
    members: int | None = None  # a fixed size for the population, which rules out edge assembly
    assembles: bool = False  # whether every epoch begins with edge assembly
    is_timed: bool = False  # whether only the clock will end the run
    compiled = True

    def evolve(self, island: Island, seed: int, stop_flag: StopFlag) -> Island:
        problem, stage = self.problem, island.memory[0] if len(island.memory) else OPENING
        if self.assembles or not _is_constrained(problem) or stage not in (OPENING, ANNEALING):
            from deap_tsp.searches.memetic.epochs import BreedingRound

            return BreedingRound(problem, self.members, self.assembles, island, seed, stop_flag).run()
        from deap_tsp.searches.memetic.constrained import AnnealingRound

        island = island if stage == ANNEALING else island._replace(memory=np.empty(0))
        island = AnnealingRound(problem, self.members, self.is_timed, island, seed, stop_flag).run()
        # Annealing never breaks a precedence, and yet that is better than to drive a missing road.
        if island.settled and len(problem._constraints.precedences) and aims_of(problem, island.best_tour)[0]:
            return island._replace(memory=np.array([FOUNDING, 0, 0, 0, np.inf, 0]), settled=False)
        return island


def _is_constrained(problem: Problem) -> bool:
    return has_rules(problem) or has_tie_break(model_of(problem))
