"""What a request says, in VROOM's words and on its own clock."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from deap_tsp.problems.rules.checks import Window
from deap_tsp.problems.timed import TDTSP

ALWAYS = (0, math.inf)
Amounts = tuple[int, ...]


@dataclass(frozen=True)
class Location:
    position: int | None  # in the matrices
    point: tuple[float, float] | None  # longitude and latitude

    @property
    def key(self) -> object:
        """What makes two locations the same place."""
        return self.point if self.position is None else self.position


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


class Rest(NamedTuple):
    """A break. Its window leaves room for the vehicle's others, and for the end of its shift."""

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
    profile: str  # empty if none is named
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


@dataclass(frozen=True)
class Request:
    drivers: list[Driver]
    tasks: list[Task]
    steps: list[list[int]] = field(default_factory=list)  # the tasks of each vehicle, if any has `steps`
    steps_have_breaks: bool = False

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

    @cached_property
    def is_timed(self) -> bool:
        """Whether it has a window or a break. VROOM rounds its costs in another way then."""
        has_windows = any(task.windows != (ALWAYS,) for task in self.tasks)
        return has_windows or any(driver.window != ALWAYS or driver.breaks for driver in self.drivers)


class VroomDay(TDTSP):
    """A day that knows its request, and so can be answered."""

    request: Request
    origin: int  #: The request's time at 0 on the day's clock.
