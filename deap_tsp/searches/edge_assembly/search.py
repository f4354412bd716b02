"""The search for symmetric problems: chained Lin-Kernighan first, then ever larger populations under EAX."""

from dataclasses import astuple, dataclass

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.rng import new_rng
from deap_tsp.evolution.islands import Island
from deap_tsp.operators.candidates import Graph, graph_of
from deap_tsp.operators.construction import greedy_tour
from deap_tsp.operators.local_search.lin_kernighan.chain import chain, descend
from deap_tsp.problems.base import Problem
from deap_tsp.problems.pricing import tour_cost
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.edge_assembly.budget import KICK_EFFORT, Plan
from deap_tsp.searches.edge_assembly.generation import EdgeAssembly, founder
from deap_tsp.searches.edge_assembly.places import contract, expand, places_of
from deap_tsp.searches.thesis.compiled import Population

OPENING, CHAINING, FOUNDING, SINGLE_CYCLES, BLOCKS, CONVERGED = range(6)
_PATIENCE = 10  # generations without a better tour
_LIVELY = 0.4  # the share of tours replaced in a generation
_IDLE_PENALTY = 4  # how many of them a generation counts for if it replaces no tour at all


@dataclass
class _Progress:
    """An island's `memory`."""

    stage: float = OPENING
    kicks: float = 0
    members: float = 0  # of the population that is being founded or evolved
    stalled: float = 0
    cost_to_beat: float = np.inf  # the island's best before this population
    settled: float = False


@dataclass(frozen=True)
class SymmetricSearch:
    """A search for a symmetric static problem of at least 8 stops.

    :param seconds: The run's time limit, if any. It only sizes the populations.
    """

    problem: Problem
    seconds: float | None = None
    compiled = True

    def evolve(self, island: Island, seed: int, stop_flag: StopFlag) -> Island:
        size, places = self.problem.size, places_of(self.problem)
        if places is None:
            return _Round(graph_of(self.problem), Plan(size, self.seconds), island, seed, stop_flag).run()
        plan = Plan(len(places.first_stop), self.seconds, passengers=size - len(places.first_stop))
        return expand(
            places, _Round(places.graph, plan, contract(places, island), seed, stop_flag).run(), island
        )


class _Round:
    """One round's working copy of an island. Each stage does a piece of its work and returns the effort."""

    def __init__(self, graph: Graph, plan: Plan, island: Island, seed: int, stop_flag: StopFlag) -> None:
        self.graph, self.plan = graph, plan
        self.rng, self.stopping = new_rng(seed), stop_flag.raised
        self.population = Population(island.population.tours.copy(), island.population.costs.copy())
        self.best_tour, self.best_cost = island.best_tour, island.best_cost
        self.progress = _Progress(*island.memory.tolist())
        self.assembly: EdgeAssembly | None = None
        self.children = 0

    def run(self) -> Island:
        stages = (self.open, self.kick, self.found, self.breed, self.breed, self.restart)
        effort = 0.0
        self.note_best()
        while effort < self.plan.round_effort and (self.progress.stage == OPENING or not self.stopping[0]):
            effort += stages[int(self.progress.stage)]()
            self.note_best()
        return Island(
            self.population,
            self.best_tour,
            self.best_cost,
            np.array(astuple(self.progress), dtype=np.float64),
            settled=bool(self.progress.settled),
            evaluations=self.children,
        )

    def note_best(self) -> None:
        tours, costs = self.population
        if len(costs) and costs.min() < self.best_cost:
            self.best_tour, self.best_cost = tours[costs.argmin()].copy(), float(costs.min())

    def admit(self, newcomers: list[Ints], staying: Ints | slice = slice(None)) -> None:
        tours, costs = self.population
        prices = [tour_cost(self.graph.model, tour) for tour in newcomers]
        self.population = Population(
            np.vstack([tours[staying], *newcomers]), np.append(costs[staying], prices)
        )
        self.assembly = None

    def ranking(self) -> Ints:
        return self.population.costs.argsort(kind="stable").astype(np.int32)

    def open(self) -> float:
        """Descend from the greedy tour, and from the best tour given if that is a better start."""
        starts = [greedy_tour(self.graph.model, symmetric=True)]
        if self.best_cost < tour_cost(self.graph.model, starts[0]):
            starts.append(self.best_tour.copy())
        for tour in starts:
            descend(self.graph, tour, self.stopping)
        self.admit(starts)
        self.children += len(starts)
        self.progress.stage = CHAINING
        return 3 * len(starts) * self.plan.founder_effort

    def kick(self) -> float:
        progress, tour = self.progress, self.best_tour.copy()
        kicks = int(self.plan.round_effort / KICK_EFFORT / 2)
        self.children += chain(self.graph, tour, kicks, self.rng, self.stopping)
        cost, row = tour_cost(self.graph.model, tour), self.population.costs.argmin()
        self.population.tours[row], self.population.costs[row] = tour, cost
        # A tour of equal cost is kept too, so that the chain can cross a plateau.
        if cost <= self.best_cost:
            self.best_tour, self.best_cost = tour, cost
        progress.kicks += kicks
        if progress.kicks >= self.plan.opening_kicks:
            if self.plan.first_members:
                self.begin_population(self.plan.first_members, kept=self.plan.first_members // 2)
            else:
                progress.settled = True
        return kicks * KICK_EFFORT

    def begin_population(self, members: int, kept: int) -> None:
        self.admit([founder(self.graph, self.rng, self.stopping)], self.ranking()[:kept])
        self.children += 1
        self.progress.stage, self.progress.members = FOUNDING, members
        self.progress.cost_to_beat = self.best_cost

    def found(self) -> float:
        missing = int(self.progress.members) - len(self.population.costs)
        count = min(missing, 1 + int(self.plan.round_effort / self.plan.founder_effort / 2))
        founders = [
            founder(self.graph, self.rng, self.stopping) for _ in range(count) if not self.stopping[0]
        ]
        self.admit(founders)
        self.children += len(founders)
        if len(founders) == missing:
            self.progress.stage = SINGLE_CYCLES
        return count * self.plan.founder_effort

    def breed(self) -> float:
        progress, costs = self.progress, self.population.costs
        self.assembly = self.assembly or EdgeAssembly(self.graph, self.population, self.rng, self.stopping)
        before = costs.min()
        children, replaced = self.assembly.advance(in_blocks=progress.stage == BLOCKS)
        self.children += children
        # One tour far ahead of the rest, such as a migrant, must not make a lively population look stalled.
        if costs.min() < before or replaced > _LIVELY * len(costs):
            progress.stalled = 0
        else:
            progress.stalled += 1 if replaced else _IDLE_PENALTY
        if progress.stalled >= _PATIENCE:
            progress.stage, progress.stalled = progress.stage + 1, 0
            if progress.stage == BLOCKS and self.best_cost not in costs:
                # Only now, when it can no longer crowd out the others, does the best earlier tour join them.
                self.admit([self.best_tour], self.ranking()[:-1])
        return len(costs) * self.plan.mating_effort

    def restart(self) -> float:
        progress, members = self.progress, int(self.progress.members)
        improved = self.best_cost < progress.cost_to_beat
        progress.settled = progress.settled or self.plan.is_enough(members, improved)
        self.begin_population(self.plan.next_members(members), kept=0)
        return self.plan.founder_effort
