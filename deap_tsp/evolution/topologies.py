"""Who sends migrants to whom."""

from collections.abc import Callable

import numpy as np

# As in DEAP's `migRing`: each island's destination.
Migarray = list[int]


def _shifted(count: int, places: int) -> Migarray:
    return [(island + places) % count for island in range(count)]


def _star(count: int, seed: int) -> list[Migarray]:
    """The first island is the hub, and exchanges with each of the others."""
    swaps = ({0: spoke, spoke: 0} for spoke in range(1, count))
    return [[swap.get(island, island) for island in range(count)] for swap in swaps]


def _random(count: int, seed: int) -> list[Migarray]:
    """A ring in a new order each round."""
    order = np.random.SeedSequence(seed).generate_state(count).argsort(kind="stable")
    return [np.roll(order, -1)[order.argsort()].tolist()]


TOPOLOGIES: dict[str, Callable[[int, int], list[Migarray]]] = {
    "ring": lambda count, seed: [_shifted(count, 1)],
    "star": _star,
    "complete": lambda count, seed: [_shifted(count, places) for places in range(1, count)],
    "random": _random,
    "none": lambda count, seed: [],
}
