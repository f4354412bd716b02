"""The forms in which scripts write a tour, each with a price of its own that knows nothing of ours."""

from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from deap_tsp import TSP
from tests.samples import CONTAINERS

SIZE = 7
_HALF = np.random.default_rng(3).integers(1, 100, (SIZE, SIZE))
MATRIX = _HALF + _HALF.T
NAMES = ["Depot", "Mill", "Quay", "Farm", "Inn", "Old forge", "Zoo"]


class Form(NamedTuple):
    by_stop: list  # None for a stop that is left out
    declared: bool = True
    is_path: bool = False
    end: int | None = None

    @property
    def problem(self):
        problem = TSP(MATRIX).as_path() if self.is_path else TSP(MATRIX)
        problem = problem if self.end is None else problem.with_end(self.end)
        return problem.with_genes(self.by_stop) if self.declared else problem

    @property
    def genes(self):
        return [gene for gene in self.by_stop if gene is not None]

    @property
    def containers(self):
        kinds = {type(gene) for gene in self.genes}
        return CONTAINERS if kinds == {int} else CONTAINERS[::2] if kinds == {str} else CONTAINERS[:1]

    def price(self, individual):
        assert sorted(map(self.genes.index, individual)) == list(range(len(self.genes)))
        stops = [0] * (self.by_stop[0] is None) + [self.by_stop.index(gene) for gene in individual]
        last = [self.end] if self.end else [] if self.is_path else stops[:1]
        return sum(MATRIX[trip] for trip in pairwise(stops + last))

    @property
    def optimum(self):
        return min(map(self.price, permutations(self.genes)))


FORMS = {
    "no depot": Form([None, *range(1, SIZE)], declared=False),
    "from 1": Form(list(range(1, SIZE + 1))),
    "shifted": Form([None, *range(SIZE - 1)]),
    "shuffled": Form([3, 0, 6, 1, 5, 2, 4]),
    "names": Form(NAMES),
    "mixed": Form([None, (0, 1), (1, 0), 2.5, "x", 4j, frozenset("ab")]),
    "path": Form(list(range(SIZE)), declared=False, is_path=True),
    "path of names": Form(NAMES, is_path=True),
    "no ends": Form([None, 1, 2, None, 4, 5, 6], end=3),
}
