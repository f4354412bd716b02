"""Moving each island's best tours to other islands, with DEAP's `migRing`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from deap import tools

from deap_tsp.arguments import check_shares, share_of
from deap_tsp.arrays import Ints
from deap_tsp.errors import InputError
from deap_tsp.evolution.population import Members
from deap_tsp.evolution.topologies import TOPOLOGIES

# A tour as its home island and its row there. `migRing` finds places by equality, which tours themselves
# would confuse: two can be equal, and NumPy individuals raise.
_Seat = tuple[int, int]


@dataclass(frozen=True)
class Migration:
    """Copies of each island's best tours take the places of its destination's worst."""

    share: float
    migarray: Sequence[int] | None = None
    topology: str = "ring"

    def checked(self, islands: int) -> "Migration":
        check_shares(migration=self.share)
        if self.topology not in tuple(TOPOLOGIES):
            raise InputError(f"unknown topology {self.topology!r}: choose from {', '.join(TOPOLOGIES)}")
        if self.migarray is not None and self.topology != "ring":
            raise InputError("give a topology or a migarray, not both")
        if self.migarray is not None and sorted(self.migarray) != list(range(islands)):
            raise InputError(
                f"migarray must name each of the islands 0 to {islands - 1} once, as the destination "
                f"of the island at its position, but it is {list(self.migarray)}"
            )
        return self

    def settings(self) -> dict[str, Any]:
        """As a checkpoint holds them."""
        named = None if self.topology == "ring" else self.topology
        route = named if self.migarray is None else np.asarray(self.migarray).tolist()
        return {"migration": float(self.share), "migarray": route}

    def move(self, islands: list[Members], seed: int) -> list[tuple[Members, Ints]]:
        """Each island's members after the move, and the rows that hold its newcomers."""
        populations = [members.population for members in islands]
        named = TOPOLOGIES[self.topology](len(populations), seed)
        migarrays = named if self.migarray is None else [self.migarray]
        smallest = min(len(costs) for _, costs in populations)
        # An island with many neighbours must have room for all that they send.
        count = min(share_of(self.share, smallest), max(1, smallest // max(1, len(migarrays))))
        rankings = [population.ranking().tolist() for population in populations]
        arrivals: list[list[_Seat]] = [[] for _ in populations]
        for migarray in migarrays:
            # Each deme lists its emigrants, then as many vacant seats.
            demes = [
                [(home, row) for row in ranking[:count]] + [(-1, seat) for seat in range(count)]
                for home, ranking in enumerate(rankings)
            ]
            tools.migRing(demes, count, lambda deme, k: deme[:k], lambda deme, k: deme[k:], migarray)
            for island, deme in enumerate(demes):
                # A star's other spokes sit out an exchange, as their own destinations.
                if migarray[island] != island or self.topology != "star":
                    arrivals[island] += deme[count:]
        return [
            _receive(members, ranking[::-1][: len(newcomers)], newcomers[: len(ranking)], islands)
            for members, ranking, newcomers in zip(islands, rankings, arrivals, strict=True)
        ]


def _receive(
    members: Members, rows: list[int], newcomers: list[_Seat], homes: list[Members]
) -> tuple[Members, Ints]:
    tours, costs = population = members.population.copy()
    attributes = None if all(home.attributes is None for home in homes) else members.by_row()
    for row, (home, home_row) in zip(rows, newcomers, strict=True):
        tours[row], costs[row], own = homes[home].at(home_row)
        if attributes is not None:
            attributes[row] = own
    return Members(population, attributes), np.array(rows, dtype=np.int32)
