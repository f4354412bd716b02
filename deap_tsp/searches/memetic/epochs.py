"""The memetic search by breeding, for asymmetric costs and for traffic.

It lives in epochs. Each founds a population, may evolve it by edge assembly, breeds its best members until
they stall, lets them meet the best tour known, and breeds until they stall again. Where there are *elders*,
the best tours of earlier epochs, they wait in the island's first rows and join only that meeting.
"""

from functools import partial

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.population import Population, joined
from deap_tsp.operators.tour.construction import walk_by_preference
from deap_tsp.operators.tour.local_search.descent.search import descend, new_descent
from deap_tsp.operators.tour.move_filter import (
    MoveFilter,
    as_distances,
    filter_at_hours_of,
    move_filter_of,
    wide_filter_of,
)
from deap_tsp.problems.base import has_traffic
from deap_tsp.problems.data import DayData, ProblemData
from deap_tsp.problems.tours import DEPOT
from deap_tsp.runtime.memetic_stages import ASSEMBLING, BREEDING, FOUNDING, MEETING, OPENING
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.memetic.assembly import mate_ring, new_pool
from deap_tsp.searches.memetic.breeding import MOVES, breed_memetic, new_breeding_space
from deap_tsp.searches.memetic.budget import MemeticBudget
from deap_tsp.searches.memetic.starts import patched_assignment, random_starts
from deap_tsp.searches.staged import StagedRound

_IDLE_GENERATIONS = 3


class BreedingRound(StagedRound):
    """Each stage does a piece of its work, and counts its children."""

    MEMORY = ("stage", "stalled", "epoch", "idle_epochs", "cost_to_beat", "all_children")
    epoch = idle_epochs = all_children = 0.0

    def __init__(
        self,
        data: ProblemData,
        members: int | None,
        assembles: bool,
        is_timed: bool,
        island: Island,
        seed: int,
        stop_flag: StopFlag,
    ) -> None:
        super().__init__(island, seed, stop_flag)
        self.data = data
        self.model = data.model
        bound = {*data.windows, *data.constraints.precedences.ravel().tolist()}
        self.budget_after = partial(
            MemeticBudget, data.size, len(bound), assembles, members, has_traffic(data), is_timed
        )
        waiting = self.budget.elders(int(self.epoch)) if FOUNDING <= self.stage < MEETING else 0
        waiting = max(min(waiting, len(self.population.costs) - 1), 0)
        self.elders = self.population.take(slice(waiting))
        self.population = self.population.take(slice(waiting, None))

    @property
    def budget(self) -> MemeticBudget:
        return self.budget_after(int(self.idle_epochs))

    @property
    def filter(self) -> MoveFilter:
        if self.stage == MEETING and self.budget.heirs and isinstance(self.data, DayData):
            return filter_at_hours_of(
                self.data, self.population.tours[int(self.epoch) % len(self.population.costs)]
            )
        return (wide_filter_of if self.budget.looks_wide else move_filter_of)(self.data)

    def run(self) -> Island:
        if self.stage > MEETING:
            self.enter(OPENING)
            self.cost_to_beat = self.best_cost
        stages = (self.open, self.found, self.assemble, self.breed, self.breed)
        # The first tours are handed in at once, for an early answer.
        quota = 1 if self.stage == OPENING and self.budget.bound else self.budget.children_per_round
        while not self.children or (self.children < quota and not self.stopping[0]):
            self.children += max(1, stages[int(self.stage)]())
            self.note_best()
        self.all_children += self.children
        self.population = joined(self.elders, self.population)
        return self.island(
            settled=self.budget.is_enough(self.epoch, self.all_children),
            # Later epochs keep migrants out until they have found their own way.
            hospitable=self.stage == MEETING or (self.stage == BREEDING and not self.epoch),
        )

    def descended(self, tours: Ints) -> Population:
        descent, costs = new_descent(self.data.size), np.empty(len(tours))
        for row, tour in enumerate(tours):
            descent.awake[:] = True
            costs[row] = descend(self.model, self.filter, MOVES, descent, tour, self.stopping)
        return Population(tours, costs)

    def founders(self, count: int) -> Population:
        return self.descended(random_starts(self.data, count, self.rng))

    def quick_start(self) -> Ints:
        if self.data.windows:
            return random_starts(self.data, 1, self.rng)[0]
        costs = as_distances(self.filter.costs)
        return walk_by_preference(costs, self.filter.neighbours, DEPOT, self.stopping)

    def open(self) -> int:
        starts = self.population.tours
        if not self.budget.members:
            # A limit may fall before a random tour has become a decent one.
            starts = np.vstack([self.quick_start(), starts])
        self.population = self.descended(starts)
        self.enter(FOUNDING)
        return len(starts)

    def found(self) -> int:
        assembled = self.budget.assembled_members(int(self.epoch))
        missing = (assembled or self.budget.bred_members) - len(self.population.costs)
        count = max(0, min(missing, self.budget.founders_per_round))
        if count:
            self.population = joined(self.population, self.founders(count))
        if count >= missing:
            if self.budget.patches and not self.epoch and not self.stopping[0]:
                patched = self.descended(patched_assignment(self.filter)[np.newaxis])
                self.population = joined(self.population, patched)
            self.enter(ASSEMBLING if assembled else BREEDING)
        return count

    def assemble(self) -> int:
        population, pool, children = self.population, new_pool(self.population), 0
        while children < self.budget.children_per_round and self.stage == ASSEMBLING:
            before = population.costs.sum()
            children += 1 + mate_ring(self.model, self.filter, population, pool, self.rng, self.stopping)
            self.stalled = 0 if population.costs.sum() < before else self.stalled + 1
            if self.stalled >= _IDLE_GENERATIONS:
                self.population = population.take(population.ranking()[: self.budget.bred_members])
                self.enter(BREEDING)
        return children

    def breed(self) -> int:
        population, before = self.population, self.population.costs.min()
        work, count = new_breeding_space(population, self.budget.rotated), self.budget.children_per_round
        children = breed_memetic(self.model, self.filter, population, work, count, self.rng, self.stopping)
        self.stalled = 0 if population.costs.min() < before else self.stalled + children
        self.note_best()
        if self.stage == BREEDING and self.stalled >= self.budget.patience:
            self.meet()
        elif self.stage == MEETING and self.stalled >= self.budget.meeting_patience:
            children += self.restart()
        return children

    def meet(self) -> None:
        if len(self.elders.costs):
            heirs = self.population.take(self.population.ranking()[: self.budget.heirs])
            self.population, self.elders = joined(self.elders, heirs), self.elders.take(slice(0))
        self.population = self.island().with_best().population
        self.enter(MEETING)

    def restart(self) -> int:
        self.idle_epochs = 0 if self.best_cost < self.cost_to_beat else self.idle_epochs + 1
        self.epoch, self.cost_to_beat = self.epoch + 1, self.best_cost
        self.elders = self.population.take(
            np.resize(self.population.ranking(), self.budget.elders(int(self.epoch)))
        )
        self.population = self.founders(min(self.budget.bred_members, self.budget.founders_per_round))
        self.enter(FOUNDING)
        return len(self.population.costs)
