"""The roads that a day was timed on, and the shapes of a plan's legs along them."""

from dataclasses import dataclass
from datetime import datetime
from itertools import groupby, pairwise

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.problems.schedule import Schedule
from deap_tsp.problems.travel.traffic import DAY
from deap_tsp.roads.opening import reopen


@dataclass(frozen=True)
class Roads:
    """Enough to ask the same router again. It is pickled with the day, and holds no key."""

    address: str
    engine: str
    profile: str
    snapped: Floats  # where each stop joins a road
    departures: dict[float, datetime | None]  # the time that each band was asked for, by its beginning
    others: "dict[str, Roads] | None" = None  # by profile, for vehicles that have their own

    def of(self, profile: str | None) -> "Roads":
        """Those of a vehicle with this profile."""
        return (self.others or {}).get(profile or self.profile, self)

    def shapes(self, points: Floats, schedule: Schedule) -> list[Floats | None]:
        """One for each leg; None where there is no road."""
        router, legs = reopen(self.address, self.profile), list(pairwise(schedule.visits))
        shapes: list[Floats | None] = [None] * len(legs)
        # An engine may refuse a leg that goes nowhere, or leave it out.
        moving = []
        for leg, (origin, target) in enumerate(legs):
            if np.array_equal(*(ends := self.snapped[[origin.stop, target.stop]])):
                shapes[leg] = ends
            elif (origin.stop, target.stop) not in schedule.missing_roads:
                moving.append(leg)
        runs = groupby(
            enumerate(moving), lambda each: (each[1] - each[0], self._band(legs[each[1]][0].departure))
        )
        for (_, band), members in runs:
            run = [leg for _, leg in members]
            stops = [visit.stop for visit in schedule.visits[run[0] : run[-1] + 2]]
            for leg, shape in zip(run, router.legs(points[stops], self.departures[band]), strict=True):
                shapes[leg] = _without_repeats(shape)
        return shapes

    def _band(self, departure: float) -> float:
        return min(self.departures, key=lambda begin: (departure - begin) % DAY)


def _without_repeats(shape: Floats) -> Floats:
    """But with the two points that any line needs."""
    distinct = shape[np.append(True, np.diff(shape, axis=0).any(axis=1))]
    return distinct if len(distinct) > 1 else shape[[0, -1]]
