"""The times of a tour, stop by stop."""

import math
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Visit:
    """One line of a schedule. Times are on the problem's clock; on a static problem they are distances."""

    stop: int
    arrival: float
    wait: float  #: For a window to open.
    service: float
    departure: float
    late: float  #: How long after the stop's last window the vehicle arrives.
    distance: float | None = None  #: The metres from the stop before; None where distances are unknown.


@dataclass(frozen=True)
class Schedule:
    """A timed tour. Its visits run from the start at the depot to the end, on a round trip the return."""

    visits: tuple[Visit, ...]
    missing_roads: tuple[tuple[int, int], ...] = ()  #: Trips that cannot be driven; they take no time here.
    broken_precedences: tuple[tuple[int, int], ...] = ()
    lacking_edges: tuple[tuple[int, int], ...] = ()  #: The fixed edges of a TSPLIB file that are not driven.

    @property
    def tour(self) -> list[int]:
        """The stops' numbers in driving order, the depot first and not repeated."""
        return list(dict.fromkeys(visit.stop for visit in self.visits))

    @property
    def cost(self) -> float:
        """The time from start to finish; infinite if a road is missing."""
        return math.inf if self.missing_roads else self.visits[-1].departure - self.visits[0].arrival

    @property
    def driving(self) -> float:
        """The time between stops."""
        trips = zip(self.visits, self.visits[1:], strict=False)
        return math.fsum(destination.arrival - origin.departure for origin, destination in trips)

    @property
    def distance(self) -> float | None:
        """The metres driven; None where distances are unknown."""
        return (
            None
            if self.visits[0].distance is None
            else math.fsum(visit.distance or 0 for visit in self.visits)
        )

    @property
    def waiting(self) -> float:
        """The time spent waiting for windows."""
        return math.fsum(visit.wait for visit in self.visits)

    @property
    def service(self) -> float:
        """The time spent serving stops."""
        return math.fsum(visit.service for visit in self.visits)

    @property
    def lateness(self) -> float:
        """The lateness at all stops together."""
        return math.fsum(visit.late for visit in self.visits)

    @property
    def feasible(self) -> bool:
        """Whether the tour keeps every window, precedence and fixed edge, on roads that exist."""
        return not (self.lateness or self.missing_roads or self.broken_precedences or self.lacking_edges)


def without_first_stop(schedule: Schedule) -> Schedule:
    """A path's schedule, from that of a tour whose stop 0 stands for nowhere."""
    visits = tuple(replace(visit, stop=visit.stop - 1) for visit in schedule.visits if visit.stop)
    faults = schedule.missing_roads, schedule.broken_precedences
    return Schedule(visits, *(tuple((one - 1, other - 1) for one, other in pairs) for pairs in faults))
