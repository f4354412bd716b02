"""Annealing on a day with a break, loads or stops left out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.operators.workday.annealing import Climate, Walk
from deap_tsp.operators.workday.chart import prices_for
from deap_tsp.operators.workday.crossover import splice
from deap_tsp.problems.pricing import is_feasible_tour, tour_aims
from deap_tsp.problems.rules.aims import LEFT_OUT
from deap_tsp.problems.rules.step import GRACE
from deap_tsp.runtime.memetic_stages import ANNEALING_A_WORKDAY
from deap_tsp.searches.memetic.annealing import BATCH, FIRST_STRICTNESS, AnnealingRound, Epochs

_LEAST_STRICTNESS, _MOST_STRICTNESS = 0.05, 1e3
_SMALL = 12  # stops
_POLISHING = 200_000  # children times genes


class Cooling(NamedTuple):
    hot: float  # in hops
    cold: float
    price_step: float  # the factor by which the prices of warp and overload move after a batch


# Which stops to serve is settled early in an epoch, so a crowded day has many short ones, and crosses them.
_SHORT_EPOCHS = Epochs(40, per_doubling=32, fresh=8, fresh_every=5, child_progress=0.4, patience=64)
_CROWDED = Cooling(10.0, 0.25, 1.2), _SHORT_EPOCHS
_IN_WINDOWS = Cooling(3.5, 0.1, 1.3), Epochs(150, per_doubling=8, fresh=3, fresh_every=5, child_progress=0.4)
_ROOMY = Cooling(1.5, 0.03, 1.07), Epochs(300, per_doubling=8, fresh=4, fresh_every=3, child_progress=0.3)


class WorkdayRound(AnnealingRound):
    MEMORY = (*AnnealingRound.MEMORY, "lightness")
    STAGE = ANNEALING_A_WORKDAY
    lightness = FIRST_STRICTNESS  # as the strictness, for overload

    def prepare(self) -> None:
        self.walker, self.usable = Walk(self.problem, self.rng, self.stopping), 0.95
        self.chart, duties = self.walker.chart, self.model.duties
        hopeless = duties.priority[: duties.stops][~self.chart.is_worth_trying].sum()
        # The opening has no use for this, and a user's order of thousands of stops is slow to price.
        left_out = tour_aims(self.model, self.best_tour)[LEFT_OUT] if self.stage == self.STAGE else 0.0
        self.is_crowded = bool(left_out > hopeless + GRACE)
        with_room = _IN_WINDOWS if self.chart.sketch.has_windows else _ROOMY
        self.cooling, self.epochs = _CROWDED if self.is_crowded else with_room

    def descended(self, stops: Ints) -> Ints:
        return self.completed(self.walker.plan_of(stops))

    def child_of(self, host: Ints, donor: Ints) -> Ints:
        plans = self.walker.plan_of(host), self.walker.plan_of(donor)
        return self.completed(splice(self.chart, *plans, np.random.default_rng(self.rng)))

    def completed(self, plan: Ints) -> Ints:
        # The opening's tour may be the answer, so it should be feasible.
        least = FIRST_STRICTNESS if self.stage == self.STAGE else _MOST_STRICTNESS**2
        punctuality, lightness = max(self.strictness, least), max(self.lightness, least)
        self.walker.take_up(plan, prices_for(self.chart, punctuality, lightness, is_crowded=True), fills=True)
        self.children += 1
        return self.walker.tour()

    def climate(self) -> Climate:
        self.strictness = min(max(self.strictness, _LEAST_STRICTNESS), _MOST_STRICTNESS)
        self.lightness = min(max(self.lightness, _LEAST_STRICTNESS), _MOST_STRICTNESS)
        prices = prices_for(self.chart, self.strictness, self.lightness, self.is_crowded, self.share)
        (hot, cold, _), sketch = self.cooling, self.chart.sketch
        hop = sketch.hop * (prices.travel + prices.duration / sketch.pace)
        return Climate(prices, hop * hot * (cold / hot) ** self.share)

    def set_off(self, walker: Ints, record: Ints) -> Callable[[], int]:
        self.walker.take_up(self.walker.plan_of(walker), self.climate().prices, fills=False)

        def batch() -> int:
            made, late, heavy = self.walker.anneal(self.climate(), BATCH, record)
            step = self.cooling.price_step
            self.strictness *= step if 2 * late > made else 1 / step
            self.lightness *= step if 2 * heavy > made else 1 / step
            return made

        return batch

    def halt(self, record: Ints) -> Ints:
        """On the smallest days the sketch blurs too much, and it counts lateness as warp."""
        is_small = self.model.duties.stops <= _SMALL
        is_hopeless = (
            self.share >= 1
            and self.epoch
            and not (is_feasible_tour(self.model, record) or is_feasible_tour(self.model, self.best_tour))
        )
        if is_small or is_hopeless:
            from deap_tsp.operators.workday.polishing import polish

            children = _POLISHING // len(record)
            polish(
                self.model, record, np.empty((2, len(record)), np.int32), children, self.rng, self.stopping
            )
        return self.walker.tour()
