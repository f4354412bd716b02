"""The epochs of the memetic search under rules.

Each epoch anneals one solution, either a fresh one or a child of two earlier epochs' best. The population
holds the tour that walks, the best that it has been in this epoch, and then the best of other epochs.
"""

from functools import cached_property

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.clock import search_clock
from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.population import priced
from deap_tsp.operators.routes.annealing import Setting, Walk
from deap_tsp.operators.routes.crossover import cross_routes
from deap_tsp.operators.routes.solution.weights import PenaltyWeights, has_slight_stops, weights_for
from deap_tsp.operators.tour.crossover.in_order import cross_in_order, random_cuts
from deap_tsp.problems.base import earlier_plan_of, is_fleet
from deap_tsp.problems.data import ProblemData
from deap_tsp.problems.driving.aims import LEFT_OUT, OBJECTIVE, WORST, Aims
from deap_tsp.problems.driving.step import GRACE
from deap_tsp.problems.orders import from_depot
from deap_tsp.problems.pricing import is_nearly_feasible, tour_aims
from deap_tsp.runtime.memetic_stages import ANNEALING
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.memetic.schedules import schedule_for, schedule_from_a_plan
from deap_tsp.searches.staged import StagedRound

_WALKER, _RECORD, _ELITE = range(3)
_WHOLE = 10**6  # an epoch's progress, which checkpoints hold as a count
_BATCH = 100  # children between two changes of the setting
_FIRST_PROGRESS, _FIRST_CHILDREN = 0.7, 30  # the first epoch is short, unless it has a plan to go by
_MOST_DOUBLINGS = 4
_FIRST_PRICE, _LEAST_PRICE, _MOST_PRICE = 3.0, 0.05, 1e3  # of warp and of overload
_STUCK_PRICE, _RELIEVED = 100.0, 0.3  # an overload that outlasts this price needs whole routes repacked
# In children times their effort: some 25 ms, and 10 to 40 s.
_ROUND_WORK, _PATIENT_WORK = 400_000, 160_000_000
_WITH_PAIRS, _WITH_LATE_PAIRS = 2, 8  # how much dearer a child is
_MOST_OPENED = 1.5  # times the best solution's routes: those that a fresh one may begin with
_DOUBT = 0.2  # hops by which summaries that are not exact may overprice a child
_LAST_LENIENCY = 0.025  # of the first
_SMALL = 12  # stops
_POLISHING = 200_000  # children times genes


class AnnealingRound(StagedRound):
    """`is_timed` lets it cool faster when the deadline would otherwise find it hot."""

    MEMORY = ("stage", "progress", "epoch", "idle_epochs", "warp_price", "all_children", "overload_price")
    progress = epoch = idle_epochs = all_children = 0.0
    warp_price = overload_price = _FIRST_PRICE  # each is kept where part of the walk has no such fault

    def __init__(
        self,
        problem: ProblemData,
        members: int | None,
        is_timed: bool,
        island: Island,
        seed: int,
        stop_flag: StopFlag,
    ) -> None:
        super().__init__(island, seed, stop_flag)
        self.problem, self.members, self.deadline = problem, members, stop_flag if is_timed else None
        self.model, self.walk = problem.model, Walk(problem, self.rng, self.stopping)
        self.data = data = self.walk.data
        # A child's work grows with the routes that it changes, and not with the others.
        self.effort = 60 + min(problem.size, max(problem.size // len(data.model.vehicles.start), 150))
        # The opening has no use for these, and a user's order of thousands of stops is slow to price.
        self.best_aims = tour_aims(self.model, self.best_tour) if self.stage == ANNEALING else WORST
        priority = data.model.stops.priority[: len(data.is_worth_trying)]
        hopeless = priority[~data.is_worth_trying & (priority < np.inf)].sum()
        self.is_crowded = bool(data.usual_priority and self.best_aims[LEFT_OUT] > hopeless + GRACE)
        self.has_plan = earlier_plan_of(problem) is not None
        self.cooling, self.epochs, self.variation, self.usual_members = (
            schedule_from_a_plan(data, self.is_crowded, self.epoch, self.best_aims)
            if self.has_plan
            else schedule_for(data, self.is_crowded)
        )

    @cached_property
    def usable(self) -> float:
        """The share of the time left. A day that may have no feasible tour leaves some for breeding."""
        return 0.98 if is_fleet(self.problem) or is_nearly_feasible(self.model, self.best_tour) else 0.3

    @property
    def most_children(self) -> float:
        """Of a run without a limit. A pair has many places, and on a late day few of them are ruled out."""
        dearer = _WITH_LATE_PAIRS if any(self.best_aims[:LEFT_OUT]) else _WITH_PAIRS
        return _PATIENT_WORK / self.effort / (dearer if self.data.rich.has_pairs else 1)

    @property
    def share(self) -> float:
        return self.progress / _WHOLE

    def run(self) -> Island:
        if self.stage != ANNEALING:
            self.open()
        else:
            if not self.progress:
                self.begin_epoch()
            self.anneal()
        self.all_children += self.children
        self.note_best()
        is_enough = self.idle_epochs >= self.epochs.patience or self.all_children >= self.most_children
        return self.island(settled=is_enough and not self.progress, hospitable=not self.progress)

    def completed(self, routes: list[Ints], hopes_for_room: bool = False) -> Ints:
        """A good tour with these routes, which may lack some stops or all."""
        # The opening's tour may be the answer, so it should be feasible.
        least = _MOST_PRICE**2 if self.stage != ANNEALING else _FIRST_PRICE
        prices = max(self.warp_price, least), max(self.overload_price, least)
        weights = weights_for(self.data, *prices, self.data.usual_priority > 0 and not hopes_for_room)
        self.children += 1
        # Fresh solutions differ in their number of routes, which annealing is slow to change.
        used = (
            0
            if routes or not self.epoch
            else sum(len(route) > 0 for route in self.walk.routes_of(self.best_tour))
        )
        own_routes = (
            int(np.random.default_rng(self.rng).integers(1 + int(used * _MOST_OPENED))) if used > 1 else 0
        )
        return self.walk.take_up(routes, weights, True, self.variation.descended > 0, own_routes)

    def open(self) -> None:
        """The first tours are handed in at once, for an early answer."""
        self.warp_price = self.overload_price = _FIRST_PRICE
        # With no time left, one tour must do.
        given = (tour for tour in self.population.tours if self.members or not self.stopping[0])
        tours = [self.completed(self.walk.routes_of(tour)) for tour in given]
        if not (self.members or (tours and (self.stopping[0] or self.has_plan))):
            tours.insert(0, self.completed([]))
            # Where there is room for all, slight stops must not make the day seem crowded.
            if has_slight_stops(self.data) and not self.stopping[0]:
                tours.append(self.completed([], hopes_for_room=True))
        self.population = priced(self.model, tours, self.problem.size)
        rows = self.population.ranking()
        count = self.members or max(self.usual_members, len(rows))
        self.population = self.population.take([rows[0], *np.resize(rows, count - 1)])
        self.stage = ANNEALING
        self.progress = 0 if self.epoch else 1 if self.has_plan else _FIRST_PROGRESS * _WHOLE

    def begin_epoch(self) -> None:
        elite = self.population.take(self.population.ranking())
        distinct, routes = elite.tours[np.unique(elite.costs, return_index=True)[1]], []
        if self.epoch % (self.epochs.resumed + 1):
            routes = self.walk.routes_of(self.best_tour)
        elif self.epoch >= self.epochs.fresh and self.epoch % self.epochs.fresh_every:
            donor, *rivals = (rng := np.random.default_rng(self.rng)).integers(len(distinct), size=4)
            routes = self.child_of(distinct[min(rivals)], distinct[donor], rng)
            self.progress = self.epochs.child_progress * _WHOLE
        self.population.tours[:_ELITE] = self.completed(routes)

    def child_of(self, host: Ints, donor: Ints, rng: np.random.Generator) -> list[Ints]:
        if is_fleet(self.problem):
            return cross_routes(self.data, self.walk.routes_of(host), self.walk.routes_of(donor), rng)
        return self.walk.routes_of(cross_in_order(host, donor, random_cuts(self.rng, self.problem.size)))

    def weights(self, record: Aims) -> PenaltyWeights:
        # On a day that cannot be on time, the price would rise until nothing else counted.
        most = _MOST_PRICE if is_fleet(self.problem) else _FIRST_PRICE * 300**self.share
        self.warp_price = min(max(self.warp_price, _LEAST_PRICE), most)
        self.overload_price = min(max(self.overload_price, _LEAST_PRICE), most)
        prices, first_promise = (self.warp_price, self.overload_price), self.cooling.first_promise
        return weights_for(self.data, *prices, self.is_crowded, self.share, record[OBJECTIVE], first_promise)

    def setting(self, record: Aims) -> Setting:
        weights, (hot, cold, *_) = self.weights(record), self.cooling
        hop = self.data.hop * (weights.travel + weights.duration / self.data.pace)
        doubt = 0.0 if self.data.is_exact else _DOUBT * hop
        is_stuck = self.overload_price > _STUCK_PRICE
        variation = self.variation._replace(relieved=_RELIEVED) if is_stuck else self.variation
        leniency = self.cooling.leniency * _LAST_LENIENCY**self.share
        return Setting(weights, variation, hop * hot * (cold / hot) ** self.share, doubt, leniency)

    def anneal(self) -> None:
        tours, step = self.population.tours, self.cooling.price_step
        best = from_depot(tours[_RECORD] if len(tours) > _RECORD else self.best_tour, self.problem.end)
        record = tour_aims(self.model, best)
        growth = 2 ** min(self.epoch // self.epochs.per_doubling, _MOST_DOUBLINGS)
        per_stop = (
            self.epochs.children_per_stop
            if self.epoch or self.has_plan
            else min(self.epochs.children_per_stop, _FIRST_CHILDREN)
        )
        length = growth * min(per_stop * self.data.model.genes.stops, self.most_children)
        # Even the highest price may find no way out of an overload. Then the walk goes back.
        is_trapped = self.overload_price >= _MOST_PRICE and not (self.is_crowded or any(record[:LEFT_OUT]))
        self.walk.take_up(self.walk.routes_of(best if is_trapped else tours[_WALKER]), self.weights(record))
        while self.progress < _WHOLE and self.children * self.effort < _ROUND_WORK and not self.stopping[0]:
            began = search_clock()
            made, late, heavy, record = self.walk.anneal(self.setting(record), _BATCH, record, best)
            self.warp_price *= step if 2 * late > made else 1 / step
            self.overload_price *= step ** (2 * ((2 * heavy > made) - self.cooling.overloaded))
            self.children += max(made, 1)
            self.advance(_BATCH / length, search_clock() - began)
        self.polish(best, record)
        tours[_WALKER], tours[_RECORD : _RECORD + 1] = self.walk.tour(), best
        if tour_aims(self.model, best) < self.best_aims:
            self.idle_epochs = 0
            self.best_tour, self.best_cost = priced(self.model, best, self.problem.size).best()
        if self.progress >= _WHOLE:
            self.end_epoch(best)
        else:
            self.population.costs[:_ELITE] = priced(self.model, tours[:_ELITE], self.problem.size).costs

    def polish(self, best: Ints, record: Aims) -> None:
        """On the smallest days the summaries blur too much, and they count lateness as warp."""
        is_hopeless = (
            self.share >= 1 and self.epoch and any(record[:LEFT_OUT]) and any(self.best_aims[:LEFT_OUT])
        )
        if is_fleet(self.problem) and (len(self.data.stops) < _SMALL or is_hopeless):
            from deap_tsp.operators.routes.polishing import polish

            scratch = np.empty((2, len(best)), np.int32)
            polish(self.model, best, scratch, _POLISHING // len(best), self.rng, self.stopping)

    def advance(self, share: float, seconds: float) -> None:
        """By that share of the epoch. If no further epoch would fit, this one takes all the time left."""
        done = share * _WHOLE
        if self.deadline and seconds:
            left, to_go = self.usable * self.deadline.seconds_left(), _WHOLE - self.progress
            by_the_clock = to_go * seconds / (seconds + left)
            is_last = (to_go + _WHOLE / (2 if self.epoch else 1)) * seconds > done * left
            done = by_the_clock if is_last else max(done, by_the_clock)
        self.progress += np.ceil(done)

    def end_epoch(self, best: Ints) -> None:
        """The epoch's best takes the place of a duplicate, or else of the worst."""
        self.progress, self.epoch, self.idle_epochs = 0, self.epoch + 1, self.idle_epochs + 1
        (tours, costs), cost = self.population, priced(self.model, best, self.problem.size).costs[0]
        tours[:_ELITE], costs[:_ELITE], elite = best, cost, costs[_ELITE:]
        if len(elite) and cost not in elite:
            worth = np.full(len(elite), np.inf)
            distinct = np.unique(elite, return_index=True)[1]
            worth[distinct] = elite[distinct]
            if cost < worth.max():
                tours[_ELITE + worth.argmax()], elite[worth.argmax()] = best, cost
