"""What a request says, in VROOM's words and on its own clock."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from deap_tsp.arrays import Floats
from deap_tsp.problems.rules.checks import Window
from deap_tsp.problems.rules.goods import UNNAMED
from deap_tsp.problems.timed import TDTSP

ALWAYS = (0, math.inf)
INSTANT = 1e-10  # for a time that must not be 0, and yet makes nobody late
Amounts = tuple[int, ...]


def load_kinds(amounts: Amounts) -> list[str]:
    """What the day calls each place in a list of amounts."""
    return [UNNAMED] if len(amounts) == 1 else [f"of kind {number + 1}" for number in range(len(amounts))]


@dataclass(frozen=True)
class Location:
    position: int | None  # in the matrices
    point: tuple[float, float] | None  # longitude and latitude

    @property
    def is_on_earth(self) -> bool:
        return self.point is not None and abs(self.point[0]) <= 180 and abs(self.point[1]) <= 90


class Task(NamedTuple):
    """A job, or either end of a shipment, whose pickup is the task before its delivery."""

    path: str
    type: str
    id: int
    description: str
    location: Location
    setup: int
    service: int
    windows: tuple[Window, ...]
    delivery: Amounts
    pickup: Amounts
    skills: frozenset[int]
    priority: int

    def collected(self, kind: int) -> int:
        """What stays on board until the end."""
        return self.pickup[kind] if self.type == "job" else 0


class Rest(NamedTuple):
    """A break."""

    id: int
    description: str
    service: int
    window: Window


class Driver(NamedTuple):
    """A request's vehicle."""

    path: str
    id: int
    description: str
    type: str
    profile: str
    start: Location | None
    end: Location | None
    window: Window
    breaks: tuple[Rest, ...]
    capacity: Amounts
    skills: frozenset[int]
    fixed: int
    per_hour: int
    per_km: int
    speed_factor: float
    max_tasks: float
    max_travel_time: float
    max_distance: float

    @property
    def needs_distances(self) -> str:
        """The key that does, if any."""
        key = "costs.per_km" if self.per_km else "max_distance" if self.max_distance < math.inf else ""
        return key and f"{self.path}.{key}"


@dataclass(frozen=True)
class Request:
    drivers: list[Driver]
    tasks: list[Task]
    steps: list[list[int]]  # the tasks of each vehicle, if any has `steps`
    steps_have_breaks: bool
    wants_geometry: bool

    @cached_property
    def bases(self) -> dict[Location, int]:
        """The stop of each place at which vehicles start or end. The tasks' stops follow these."""
        ends = dict.fromkeys(end for driver in self.drivers for end in (driver.start, driver.end) if end)
        return {location: stop for stop, location in enumerate(ends)}

    @cached_property
    def locations(self) -> list[Location]:
        """By stop."""
        return [*self.bases, *(task.location for task in self.tasks)]

    @cached_property
    def names(self) -> list[str]:
        """By stop. A base is named for the first vehicle that uses it."""
        bases: dict[Location | None, str] = {}
        for driver in self.drivers:
            bases.setdefault(driver.start, f"start {driver.id}")
            bases.setdefault(driver.end, f"end {driver.id}")
        return [*(bases[base] for base in self.bases), *(f"{task.type} {task.id}" for task in self.tasks)]

    def places(self) -> Iterator[tuple[str, Location]]:
        """Every location, with the path of its coordinates."""
        for driver in self.drivers:
            ends = ("start", driver.start), ("end", driver.end)
            yield from ((f"{driver.path}.{key}", location) for key, location in ends if location)
        yield from ((f"{task.path}.location", task.location) for task in self.tasks)

    @property
    def usual_profile(self) -> str:
        """That of the first vehicle, whose travel times are the day's own."""
        return self.drivers[0].profile


class VroomDay(TDTSP):
    """A day that knows its request, and so can be answered."""

    request: Request
    origin: int  # the request's time at 0 on the day's clock
    has_distances: bool  # other than costs that stand in for them
    true_metres: dict[str, Floats]  # for each profile whose costs stand in for its distances
