"""Annealing on a day with a break, loads or stops left out."""

from collections.abc import Callable

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import bound
from deap_tsp.operators.workday.annealing import Climate, anneal, plan_of, take_up, write_tour
from deap_tsp.operators.workday.chart import T, chart_of, prices_for
from deap_tsp.operators.workday.crossover import splice
from deap_tsp.operators.workday.itinerary import new_itinerary
from deap_tsp.problems.pricing import is_feasible_tour, tour_aims
from deap_tsp.problems.rules.aims import LEFT_OUT
from deap_tsp.searches.memetic.annealing import BATCH, FIRST_STRICTNESS, AnnealingRound
from deap_tsp.searches.memetic.stages import ANNEALING_A_WORKDAY

_HOT, _COLD = T.get("hot", 10.0), T.get("cold", 0.8)  # in hops
_LEAST_STRICTNESS, _MOST_STRICTNESS = T.get("least", 0.05), 1e3
_AT_FAULT = T.get("fault", 0.5)  # the share of the walk that may be late, and that may be overloaded
_SMALL = 12  # stops
_POLISHING = 200_000  # children times genes


class WorkdayRound(AnnealingRound):
    MEMORY = (*AnnealingRound.MEMORY, "lightness")
    STAGE, CHILDREN_PER_STOP, EPOCHS_PER_DOUBLING = (
        ANNEALING_A_WORKDAY,
        T.get("cps", 300),
        T.get("doubling", 8),
    )
    lightness = FIRST_STRICTNESS  # as the strictness, for overload

    def prepare(self) -> None:
        self.chart, self.itinerary = new_itinerary(chart_of(self.problem))
        self.usable = 0.95
        duties = self.model.duties
        hopeless = duties.priority[: duties.stops][~self.chart.is_worth_trying].sum()
        self.is_crowded = bool(tour_aims(self.model, self.best_tour)[LEFT_OUT] > hopeless + 1e-6)

    def descended(self, stops: Ints) -> Ints:
        return self.completed(plan_of(self.chart, stops))

    def child_of(self, host: Ints, donor: Ints) -> Ints:
        plans = plan_of(self.chart, host), plan_of(self.chart, donor)
        return self.completed(splice(self.chart, *plans, np.random.default_rng(self.rng)))

    def completed(self, plan: Ints) -> Ints:
        strictness = (max(price, FIRST_STRICTNESS) for price in (self.strictness, self.lightness))
        take_up(
            self.chart, self.itinerary, prices_for(self.chart, 1.0, *strictness, True), plan, True, self.rng
        )
        self.children += 1
        return self.walker()

    def walker(self) -> Ints:
        tour = np.empty(self.problem.size, np.int32)
        write_tour(self.chart.sketch, self.itinerary, tour)
        return tour

    def climate(self) -> Climate:
        self.strictness, self.lightness = (
            min(max(price, _LEAST_STRICTNESS), _MOST_STRICTNESS)
            for price in (self.strictness, self.lightness)
        )
        prices = prices_for(self.chart, self.share, self.strictness, self.lightness, self.is_crowded)
        return Climate(prices, self.chart.sketch.hop * _HOT * (_COLD / _HOT) ** self.share)

    def set_off(self, walker: Ints, record: Ints) -> Callable[[], int]:
        take_up(
            self.chart, self.itinerary, self.climate().prices, plan_of(self.chart, walker), False, self.rng
        )
        rest = BATCH, record, record.copy(), self.rng, self.stopping
        walk_on = bound(anneal, self.chart, self.itinerary, self.climate(), *rest)

        def batch() -> int:
            made, late, heavy = walk_on(self.itinerary, self.climate(), *rest)
            step = T.get("step", 1.05)
            self.strictness *= step if late > _AT_FAULT * made else 1 / step
            self.lightness *= step if heavy > _AT_FAULT * made else 1 / step
            return made

        return batch

    def halt(self, record: Ints) -> Ints:
        """On the smallest days the sketch blurs too much, and it counts lateness as warp."""
        is_small = self.model.duties.stops <= _SMALL
        is_hopeless = self.share > 0.8 and not (
            is_feasible_tour(self.model, record) or is_feasible_tour(self.model, self.best_tour)
        )
        if is_small or is_hopeless:
            from deap_tsp.operators.workday.polishing import polish

            children = _POLISHING // len(record)
            polish(
                self.model, record, np.empty((2, len(record)), np.int32), children, self.rng, self.stopping
            )
        return self.walker()
