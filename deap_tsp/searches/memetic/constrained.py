"""Annealing under windows and precedences."""

from collections.abc import Callable

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import bound
from deap_tsp.operators.constrained.annealing import Climate, anneal, new_parent
from deap_tsp.operators.constrained.crossover import cross_in_order, random_cuts
from deap_tsp.operators.constrained.descent import improve_everywhere
from deap_tsp.operators.constrained.draft import new_draft, weights_for
from deap_tsp.operators.constrained.insertion import complete
from deap_tsp.operators.constrained.sketch import sketch_of
from deap_tsp.problems.orders import from_depot
from deap_tsp.runtime.memetic_stages import ANNEALING
from deap_tsp.searches.memetic.annealing import BATCH, FIRST_STRICTNESS, AnnealingRound, Epochs

_HOT, _COLD = 2.0, 0.15  # in hops


class ConstrainedRound(AnnealingRound):
    STAGE = ANNEALING
    epochs = Epochs(children_per_stop=60, per_doubling=8, fresh=4, fresh_every=3, child_progress=0.3)

    def prepare(self) -> None:
        self.sketch, self.draft = sketch_of(self.problem), new_draft(self.problem.size)

    def descended(self, stops: Ints) -> Ints:
        weights = weights_for(self.sketch, max(self.strictness, FIRST_STRICTNESS))
        tour = complete(self.sketch, self.draft, weights, stops, self.rng)
        if not self.stopping[0]:
            improve_everywhere(self.sketch, self.draft, weights)
        self.children += 1
        return tour.copy()

    def child_of(self, host: Ints, donor: Ints) -> Ints:
        child = cross_in_order(host, donor, random_cuts(self.rng, self.problem.size))
        return self.descended(from_depot(child, self.problem.end))

    def climate(self) -> Climate:
        # On a day that cannot be on time, the price would rise until nothing else counted.
        self.strictness = min(max(self.strictness, 0.05), FIRST_STRICTNESS * 300**self.share)
        weights = weights_for(self.sketch, self.strictness)
        # Once the day has no more waits, the duration's weight applies to all travel.
        hot = _HOT * max(1.0, weights.duration / self.sketch.pace / 2)
        return Climate(weights, self.sketch.hop * hot * (_COLD / hot) ** self.share)

    def set_off(self, walker: Ints, record: Ints) -> Callable[[], int]:
        draft, parent = self.draft, new_parent(self.problem.size)
        complete(self.sketch, draft, self.climate().weights, walker, self.rng)
        rest = BATCH, record, self.rng, self.stopping
        walk_on = bound(anneal, self.sketch, draft, parent, self.climate(), *rest)

        def batch() -> int:
            made, late = walk_on(draft, parent, self.climate(), *rest)
            self.strictness *= 1.2 if 2 * late > made else 1 / 1.2
            return made

        return batch

    def halt(self, record: Ints) -> Ints:
        return self.draft.order[:-1]
