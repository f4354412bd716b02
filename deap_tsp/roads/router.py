"""What any source of roads can be asked. Points are rows of latitude and longitude."""

import re
from abc import ABC, abstractmethod
from datetime import datetime, tzinfo

from deap_tsp.arrays import Floats

PROFILES = ("car", "bicycle", "foot")
ENGINE_WARNS = "the routing engine warns: "
_WITH_SCHEME = re.compile(r"\s*[A-Za-z][-+.A-Za-z0-9]+://")


class TripTooLong(OSError):
    """A server will not time the trip between these two points, however it is asked."""

    def __init__(self, message: str, ends: Floats) -> None:
        super().__init__(message)
        self.ends = ends


class Router(ABC):
    engine: str
    knows_time_of_day = False
    most_trips = 20_000  # of a log, to be timed

    def __init__(self, address: str, label: str, profile: str) -> None:
        self.address = address  # by which `reopen` finds it
        self.label, self.profile = label, profile
        self.doubts: list[str] = []
        self.used_the_cache = False  # for a server's answers of an earlier run

    def zone_at(self, point: Floats) -> tzinfo | None:
        """The zone in which it reads a departure from there, if it knows one."""
        return None

    @abstractmethod
    def snap(self, points: Floats) -> Floats:
        """The place on a road that stands for each point; NaN where there is none."""

    @abstractmethod
    def table(self, points: Floats, departure: datetime | None) -> Floats:
        """Seconds and then metres, by origin and destination; infinite where there is no road."""

    @abstractmethod
    def legs(self, points: Floats, departure: datetime | None) -> list[Floats]:
        """The shape of the road from each point to the next."""


def is_url(roads: object) -> bool:
    return isinstance(roads, str) and bool(_WITH_SCHEME.match(roads))
