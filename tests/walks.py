"""The annealer's solutions, for tests that look inside them."""

import numpy as np

from deap_tsp.compiler.rng import new_rng
from deap_tsp.operators.routes.annealing import Setting, Walk
from deap_tsp.operators.routes.children import Variation
from deap_tsp.operators.routes.solution.weights import has_one_fixed_start, weights_for
from deap_tsp.problems.base import data_of
from deap_tsp.problems.driving.aims import WORST


class OpenWalk(Walk):
    """It speaks in the numbers of the stops, as the naive fleet does."""

    def __init__(self, problem, seed):
        super().__init__(data_of(problem), new_rng(seed), np.zeros(1, np.bool_))
        self.shift, self.weights = data_of(problem).shift, weights_for(self.data, 3, 3, False)
        self.solution, self.parent = self._memory.child, self._memory.parent

    def begin(self, routes, **options):
        genes = [np.array(route, np.int32) + self.shift for route in routes]
        return self.take_up(genes, self.weights, **options)

    def wander(self, children):
        """Hot, and by every kind of change."""
        may_kick = has_one_fixed_start(self.data) and not self.data.model.genes.reloads
        variation = Variation(
            kicked=0.1 * may_kick,
            moved=0.2,
            descended=0.2,
            opening=0.1,
            refitted=0.1,
            relieved=0.1,
            longest=5,
        )
        setting = Setting(self.weights, variation, temperature=5 * self.data.hop, doubt=self.data.hop)
        self.anneal(setting, children, WORST, self.tour())

    def nodes(self, vehicle):
        """With the start and the end."""
        return self.solution.order[vehicle, : self.solution.routes[vehicle]["last"] + 1].tolist()

    def stops(self, vehicle, depot):
        """With the depot for each reload."""
        first_reload = self.data.model.genes.stops
        return [gene - self.shift if gene < first_reload else depot for gene in self.nodes(vehicle)[1:-1]]
