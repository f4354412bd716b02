"""An earlier plan, in the numbers of today's stops."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from deap_tsp.problems.driving.state import Usage

ON_TIME = 60.0  # a vehicle or a stop that is off by less is on time, since nobody types seconds


@dataclass(frozen=True)
class PlannedVisit:
    """One line of an earlier plan. Its times are NaN if the file has none."""

    name: str
    stop: int | None = None  # None if today's table has lost it
    arrival: float = math.nan
    begin: float = math.nan  # of the service
    service: float = 0.0
    departure: float = math.nan
    breaks: tuple[tuple[float, float], ...] = ()
    distance: float | None = None
    loads: Mapping[str, float] = field(default_factory=dict)  # by kind, on leaving
    reload: bool = False
    is_past: bool = False  # whether that plan was itself made after it
    goods_on: str = ""  # the vehicle that then had its goods on board

    def load_by(self, kinds: Sequence[str]) -> list[float]:
        """A plan does not name its only kind of load."""
        only = next(iter(self.loads.values())) if len(self.loads) == len(kinds) == 1 else 0.0
        return [self.loads.get(kind, only) for kind in kinds]


Visits = Sequence[PlannedVisit]


@dataclass(frozen=True)
class Outset:
    """A vehicle whose day has begun, at the moment from which it is planned again."""

    past: tuple[PlannedVisit, ...]  # it stands at the last of them
    place: int
    ready: float
    is_loading: bool  # whether it is at its depot, and takes on its next trip's goods by then
    loading: float  # the time that it would need there first, if its day was over
    has_left: bool  # its start
    must_return: bool
    has_call: bool  # whether it has still to make its first call at the depot
    breaks: tuple[tuple[float, float, float], ...]  # that are still to be taken
    usage: Usage  # so far
    duration: float
    ballast: Mapping[str, float]  # by kind: what is on board for the depot


def used_by(outset: Outset | None) -> tuple[float, float, float, float]:
    """What counts towards each of the vehicle's `LIMITS` so far: stops, time, metres and driving."""
    stops, metres, driving = outset.usage if outset else (0.0, 0.0, 0.0)
    return stops, outset.duration if outset else 0.0, metres, driving


class Change(NamedTuple):
    """What has happened since the plan was made."""

    late: Mapping[str, float]  # by vehicle; negative if it is ahead, and none if it is on time
    new: tuple[int, ...]
    cancelled: tuple[tuple[str, PlannedVisit], ...]  # each with its vehicle


@dataclass(frozen=True)
class EarlierPlan:
    ahead: Mapping[str, tuple[PlannedVisit, ...]]  # by vehicle: the stops and the reloads that are to come
    change: Change
    now: float | None = None
    outsets: Mapping[str, Outset] = field(default_factory=dict)
    aboard: Mapping[int, str] = field(default_factory=dict)  # the stops whose goods are on a vehicle
    ties: Mapping[int, str] = field(default_factory=dict)  # those, and the others that only one may serve
    keep: float | None = None  # by how much a stop's time may change
    keeps_order: bool = False
    is_lone: bool = False  # whether the user gave no vehicles, so that the day's only one has no name

    @property
    def done(self) -> set[int]:
        visits = (visit for outset in self.outsets.values() for visit in outset.past)
        return {visit.stop for visit in visits if visit.stop is not None}

    @cached_property
    def expected(self) -> dict[int, tuple[str, float]]:
        """For each stop that is to come, its vehicle and when its service begins."""
        return {
            visit.stop: (vehicle, visit.begin)
            for vehicle, visits in self.ahead.items()
            for visit in visits
            if visit.stop is not None and not visit.reload
        }

    @property
    def promises(self) -> dict[int, tuple[float, float]]:
        if self.keep is None:
            return {}
        return {stop: (time - self.keep, time + self.keep) for stop, (_, time) in self.expected.items()}
