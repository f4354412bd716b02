"""The search for problems where direction matters: asymmetric costs, traffic, and the rules of a day."""

from dataclasses import dataclass

from deap_tsp.evolution.islands import Island
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.models import DISTANCE, Model, Timetable
from deap_tsp.problems.pricing import is_penalised
from deap_tsp.runtime.stop_flag import StopFlag


@dataclass(frozen=True)
class MemeticSearch:
    """A search for any problem. Each kind of round is imported only when chosen, with its kernels."""

    problem: Problem
    members: int | None = None  # a fixed size for the population, which rules out edge assembly
    assembles: bool = False  # whether every epoch begins with edge assembly
    is_timed: bool = False  # whether only the clock will end the run
    compiled = True

    def evolve(self, island: Island, seed: int, stop_flag: StopFlag) -> Island:
        if self._anneals(island):
            from deap_tsp.searches.memetic.constrained import AnnealingRound

            return AnnealingRound(self.problem, self.members, self.is_timed, island, seed, stop_flag).run()
        from deap_tsp.searches.memetic.epochs import BreedingRound

        return BreedingRound(self.problem, self.members, self.assembles, island, seed, stop_flag).run()

    def _anneals(self, island: Island) -> bool:
        """Until a tour is feasible, the two take turns by epochs.

        Annealing is the better at finding one. Where there is none, breeding finds the lesser faults: it
        counts lateness as it is, and breaks a precedence to avoid a missing road.
        """
        model = model_of(self.problem)
        if self.assembles or not _suits_annealing(model):
            return False
        return not (len(island.memory) and island.memory[2] % 2 and is_penalised(model, island.best_cost))


def _suits_annealing(model: Model) -> bool:
    """It steers by a sketch of the day, and so only by the rules that a sketch holds."""
    if not isinstance(model, Timetable):
        return False
    rules = model.constraints
    return bool(len(rules.windows) or len(rules.precedences)) or model.objective == DISTANCE
