"""A crossover whose children keep every precedence that both parents keep (Hartmann, 1998)."""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import light_kernel
from deap_tsp.compiler.rng import Rng, two_below


@light_kernel(lambda rng, size: 20)
def random_cuts(rng: Rng, size: int) -> tuple[int, int]:
    return two_below(rng, size + 1)


def cross_in_order(host: Ints, donor: Ints, cuts: tuple[int, int]) -> Ints:
    """The host up to the first cut, the donor's first other stops up to the second, and the host's rest."""
    placed = np.zeros(len(host), np.bool_)
    placed[host[: cuts[0]]] = True
    middle = donor[~placed[donor]][: cuts[1] - cuts[0]]
    placed[middle] = True
    return np.concatenate([host[: cuts[0]], middle, host[~placed[host]]])
