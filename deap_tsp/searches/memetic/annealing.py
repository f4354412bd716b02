"""The epochs of the memetic search under rules.

Each epoch anneals one tour, either a fresh one or a child of two earlier epochs' best. The population holds
the tour that walks, the best that it has been in this epoch, and then the best of other epochs.
"""

from collections.abc import Callable
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.clock import search_clock
from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.population import priced
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.orders import from_depot
from deap_tsp.problems.pricing import is_nearly_feasible, tour_aims
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.staged import StagedRound

_WALKER, _RECORD, _ELITE = range(3)
_MEMBERS = 10
_WHOLE = 10**6  # an epoch's progress, which checkpoints hold as a count
BATCH = 100  # children between two changes of climate
_FIRST_PROGRESS = 0.7
_MOST_DOUBLINGS = 4
FIRST_STRICTNESS = 3.0
# In children times their effort: some 25 ms, and 10 to 40 s.
_ROUND_WORK, _PATIENT_WORK = 400_000, 160_000_000


class Epochs(NamedTuple):
    children_per_stop: int  # at first
    per_doubling: int  # of that number
    fresh: int  # so many begin afresh,
    fresh_every: int  # and then one in so many
    child_progress: float  # the share of the cooling that a child skips
    patience: int = 16  # so many without a gain, and the search gives up


class AnnealingRound(StagedRound):
    """`is_timed` lets it cool faster when the deadline would otherwise find it hot."""

    MEMORY: ClassVar[tuple[str, ...]] = (
        "stage",
        "progress",
        "epoch",
        "idle_epochs",
        "strictness",
        "all_children",
    )
    STAGE: ClassVar[int]
    epochs: Epochs
    progress = epoch = idle_epochs = all_children = 0.0
    strictness: float  # the price of warp, which is kept where half of the walk is on time

    def __init__(
        self,
        problem: Problem,
        members: int | None,
        is_timed: bool,
        island: Island,
        seed: int,
        stop_flag: StopFlag,
    ) -> None:
        super().__init__(island, seed, stop_flag)
        self.problem, self.members, self.deadline = problem, members, stop_flag if is_timed else None
        self.model = model_of(problem)
        self.effort = problem.size + 60  # of a child
        self.prepare()

    @cached_property
    def usable(self) -> float:
        """The share of the time left. A day that may have no feasible tour leaves some for breeding."""
        return 0.95 if is_nearly_feasible(self.model, self.best_tour) else 0.3

    def prepare(self) -> None:
        """Make the scratch space."""
        raise NotImplementedError

    def descended(self, stops: Ints) -> Ints:
        """A good tour near this one, which is in driving order; a fresh one if it is empty."""
        raise NotImplementedError

    def child_of(self, host: Ints, donor: Ints) -> Ints:
        raise NotImplementedError

    def set_off(self, walker: Ints, record: Ints) -> Callable[[], int]:
        """A function that makes a batch of children, counts them, and keeps the best tour in `record`."""
        raise NotImplementedError

    def halt(self, record: Ints) -> Ints:
        """The tour at which the walk stands."""
        raise NotImplementedError

    @property
    def share(self) -> float:
        return self.progress / _WHOLE

    def run(self) -> Island:
        if self.stage != self.STAGE:
            self.open()
        else:
            if not self.progress:
                self.begin_epoch()
            self.walk()
        self.all_children += self.children
        self.note_best()
        is_enough = (
            self.idle_epochs >= self.epochs.patience or self.all_children * self.effort >= _PATIENT_WORK
        )
        return self.island(settled=is_enough and not self.progress, hospitable=not self.progress)

    def price(self, tours: list[Ints] | Ints) -> None:
        self.population = priced(self.model, tours, self.problem.size)

    def open(self) -> None:
        """The first tours are handed in at once, for an early answer."""
        self.strictness = FIRST_STRICTNESS
        # With no time left, one tour must do.
        given = (tour for tour in self.population.tours if self.members or not self.stopping[0])
        tours = [self.descended(from_depot(tour, self.problem.end)) for tour in given]
        if not (self.members or (tours and self.stopping[0])):
            tours.insert(0, self.descended(np.empty(0, np.int32)))
        self.price(tours)
        rows = self.population.ranking()
        count = self.members or max(_MEMBERS, len(rows))
        self.population = self.population.take([rows[0], *np.resize(rows, count - 1)])
        self.stage, self.progress = self.STAGE, 0 if self.epoch else _FIRST_PROGRESS * _WHOLE

    def begin_epoch(self) -> None:
        elite = self.population.take(self.population.ranking())
        distinct = elite.tours[np.unique(elite.costs, return_index=True)[1]]
        if self.epoch < self.epochs.fresh or self.epoch % self.epochs.fresh_every == 0:
            start = self.descended(np.empty(0, np.int32))
        else:
            donor, *rivals = np.random.default_rng(self.rng).integers(len(distinct), size=4)
            start = self.child_of(distinct[min(rivals)], distinct[donor])
            self.progress = self.epochs.child_progress * _WHOLE
        self.population.tours[:_ELITE] = start

    def walk(self) -> None:
        tours, size = self.population.tours, self.problem.size
        record = from_depot(tours[_RECORD] if len(tours) > _RECORD else self.best_tour, self.problem.end)
        growth = 2 ** min(self.epoch // self.epochs.per_doubling, _MOST_DOUBLINGS)
        length = growth * min(self.epochs.children_per_stop * size, _PATIENT_WORK / self.effort)
        batch = self.set_off(tours[_WALKER], record)
        while self.progress < _WHOLE and self.children * self.effort < _ROUND_WORK and not self.stopping[0]:
            began = search_clock()
            self.children += max(batch(), 1)
            self.advance(BATCH / length, search_clock() - began)
        tours[_WALKER], tours[_RECORD : _RECORD + 1] = self.halt(record), record
        if tour_aims(self.model, record) < tour_aims(self.model, self.best_tour):
            self.idle_epochs = 0
            self.best_tour, self.best_cost = priced(self.model, record, size).best()
        if self.progress >= _WHOLE:
            self.end_epoch(record)
        self.price(tours)

    def advance(self, share: float, seconds: float) -> None:
        done = share * _WHOLE
        if self.deadline and seconds:
            left = self.usable * self.deadline.seconds_left()
            done = max(done, (_WHOLE - self.progress) * seconds / (seconds + left))
        self.progress += np.ceil(done)

    def end_epoch(self, record: Ints) -> None:
        """The epoch's best takes the place of a duplicate, or else of the worst."""
        self.progress, self.epoch, self.idle_epochs = 0, self.epoch + 1, self.idle_epochs + 1
        tours, elite = self.population.tours, self.population.costs[_ELITE:]
        tours[:_ELITE] = record
        cost = priced(self.model, record, self.problem.size).costs[0]
        if len(elite) and cost not in elite:
            worth = np.full(len(elite), np.inf)
            distinct = np.unique(elite, return_index=True)[1]
            worth[distinct] = elite[distinct]
            if cost < worth.max():
                tours[_ELITE + worth.argmax()] = record
