"""The search for problems where direction matters: asymmetric costs, and traffic.

It lives in epochs. Each founds a population, may evolve it by edge assembly, breeds its best members until
they stall, lets them meet the best tour known, and breeds until they stall again.
"""

from dataclasses import astuple, dataclass

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.rng import new_rng
from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.population import joined
from deap_tsp.operators.construction import walk_by_preference
from deap_tsp.operators.local_search.descent.search import descend, new_descent
from deap_tsp.operators.move_filter import as_distances, move_filter_of
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.tours import DEPOT
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.memetic.assembly import mate_ring, new_pool
from deap_tsp.searches.memetic.assignment import patched_assignment
from deap_tsp.searches.memetic.breeding import MOVES, breed_memetic, new_workspace
from deap_tsp.searches.memetic.budget import Plan
from deap_tsp.searches.memetic.random_starts import random_starts
from deap_tsp.searches.thesis.compiled import Population

OPENING, FOUNDING, ASSEMBLING, BREEDING, MEETING = range(5)
_IDLE_GENERATIONS = 3


@dataclass
class _Progress:
    """An island's `memory`."""

    stage: float = OPENING
    stalled: float = 0  # children, or generations of edge assembly, without a gain
    epoch: float = 0
    idle_epochs: float = 0
    cost_to_beat: float = np.inf  # the island's best before this epoch
    children: float = 0


@dataclass(frozen=True)
class MemeticSearch:
    """A search for any problem.

    :param members: A fixed size for the population, which rules out edge assembly.
    :param assembles: Whether every epoch begins with edge assembly.
    """

    problem: Problem
    members: int | None = None
    assembles: bool = False
    compiled = True

    def evolve(self, island: Island, seed: int, stop_flag: StopFlag) -> Island:
        return _Round(self, island, seed, stop_flag).run()


class _Round:
    """One round's working copy of an island. Each stage does a piece of its work and counts its children."""

    def __init__(self, search: MemeticSearch, island: Island, seed: int, stop_flag: StopFlag) -> None:
        self.problem = search.problem
        self.model, self.move_filter = model_of(search.problem), move_filter_of(search.problem)
        bound = {*self.problem.windows, *(stop for pair in self.problem.precedences for stop in pair)}
        self.plan = Plan(self.problem.size, len(bound), search.assembles, search.members)
        self.rng, self.stopping = new_rng(seed), stop_flag.raised
        self.island, self.progress = island, _Progress(*island.memory.tolist())
        self.population = Population(island.population.tours.copy(), island.population.costs.copy())

    def run(self) -> Island:
        progress, children = self.progress, 0
        stages = (self.open, self.found, self.assemble, self.breed, self.breed)
        # The first tours are handed in at once, for an early answer.
        quota = 1 if progress.stage == OPENING and self.plan.bound else self.plan.children_per_round
        while not children or (children < quota and not self.stopping[0]):
            children += max(1, stages[int(progress.stage)]())
            self.island = self.island.succeeded_by(self.population)
        progress.children += children
        return self.island.succeeded_by(
            self.population,
            memory=np.array(astuple(progress), dtype=np.float64),
            settled=self.plan.is_enough(progress.epoch, progress.idle_epochs, progress.children),
            # Later epochs keep migrants out until they have found their own way.
            hospitable=progress.stage == MEETING or (progress.stage == BREEDING and not progress.epoch),
            evaluations=children,
        )

    def descended(self, tours: Ints) -> Population:
        descent, costs = new_descent(self.plan.size), np.empty(len(tours))
        for row, tour in enumerate(tours):
            descent.awake[:] = True
            costs[row] = descend(self.model, self.move_filter, MOVES, descent, tour, self.stopping)
        return Population(tours, costs)

    def founders(self, count: int) -> Population:
        return self.descended(random_starts(self.problem, count, self.rng))

    def quick_start(self) -> Ints:
        if self.problem.windows:
            return random_starts(self.problem, 1, self.rng)[0]
        return walk_by_preference(
            as_distances(self.move_filter.costs), self.move_filter.neighbours, DEPOT, self.stopping
        )

    def keep_best(self, count: int) -> None:
        rows = self.population.costs.argsort(kind="stable")[:count]
        self.population = Population(self.population.tours[rows], self.population.costs[rows])

    def enter(self, stage: int) -> None:
        self.progress.stage, self.progress.stalled = stage, 0

    def open(self) -> int:
        starts = self.population.tours
        if not self.plan.members:
            # A limit may fall before a random tour has become a decent one.
            starts = np.vstack([self.quick_start(), starts])
        self.population = self.descended(starts)
        self.enter(FOUNDING)
        return len(self.population.costs)

    def found(self) -> int:
        assembled = self.plan.assembled_members(int(self.progress.epoch))
        missing = (assembled or self.plan.bred_members) - len(self.population.costs)
        count = max(0, min(missing, self.plan.founders_per_round))
        if count:
            self.population = joined(self.population, self.founders(count))
        if count >= missing:
            if self.plan.patches and not self.progress.epoch and not self.stopping[0]:
                patched = self.descended(patched_assignment(self.move_filter)[np.newaxis])
                self.population = joined(self.population, patched)
            self.enter(ASSEMBLING if assembled else BREEDING)
        return count

    def assemble(self) -> int:
        population, pool, children = self.population, new_pool(self.population), 0
        while children < self.plan.children_per_round and self.progress.stage == ASSEMBLING:
            before = population.costs.sum()
            children += 1 + mate_ring(self.model, self.move_filter, population, pool, self.rng, self.stopping)
            self.progress.stalled = 0 if population.costs.sum() < before else self.progress.stalled + 1
            if self.progress.stalled >= _IDLE_GENERATIONS:
                self.keep_best(self.plan.bred_members)
                self.enter(BREEDING)
        return children

    def breed(self) -> int:
        progress, population, before = self.progress, self.population, self.population.costs.min()
        work, count = new_workspace(population, self.plan.rotated), self.plan.children_per_round
        children = breed_memetic(
            self.model, self.move_filter, population, work, count, self.rng, self.stopping
        )
        progress.stalled = 0 if population.costs.min() < before else progress.stalled + children
        self.island = self.island.succeeded_by(population)
        if progress.stage == BREEDING and progress.stalled >= self.plan.patience:
            self.population = self.island.with_best()
            self.enter(MEETING)
        elif progress.stage == MEETING and progress.stalled >= self.plan.patience / 4:
            children += self.restart()
        return children

    def restart(self) -> int:
        progress = self.progress
        progress.idle_epochs = (
            0 if self.island.best_cost < progress.cost_to_beat else progress.idle_epochs + 1
        )
        progress.epoch, progress.cost_to_beat = progress.epoch + 1, self.island.best_cost
        self.population = self.founders(min(self.plan.bred_members, self.plan.founders_per_round))
        self.enter(FOUNDING)
        return len(self.population.costs)
