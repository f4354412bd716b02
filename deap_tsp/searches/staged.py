"""What the memetic search and edge assembly share: a round that takes up where the last left off."""

from typing import Any, ClassVar

import numpy as np

from deap_tsp.compiler.rng import new_rng
from deap_tsp.evolution.islands import Island
from deap_tsp.runtime.stop_flag import StopFlag


class StagedRound:
    """One round's working copy of an island, whose search moves through numbered stages."""

    # The counters that the island's memory keeps, in the order in which checkpoints store them.
    MEMORY: ClassVar[tuple[str, ...]]
    stage: float = 0
    stalled: float = 0  # the work done in this stage since its last gain
    cost_to_beat: float = np.inf  # the island's best before the present population

    def __init__(self, island: Island, seed: int, stop_flag: StopFlag) -> None:
        self.rng, self.stopping, self.children = new_rng(seed), stop_flag.raised, 0
        self.population = island.population.copy()
        self.best_tour, self.best_cost = island.best_tour, island.best_cost
        vars(self).update(zip(self.MEMORY, island.memory.tolist(), strict=False))

    def enter(self, stage: float) -> None:
        self.stage, self.stalled = stage, 0

    def note_best(self) -> None:
        if len(self.population.costs) and self.population.costs.min() < self.best_cost:
            self.best_tour, self.best_cost = self.population.best()

    def island(self, **flags: Any) -> Island:
        memory = np.array([getattr(self, name) for name in self.MEMORY], np.float64)
        best = self.best_tour, self.best_cost
        return Island(self.population, *best, memory, evaluations=self.children, **flags)
