"""The times of a tour, stop by stop."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.problems.rules.vehicles import HOUR


@dataclass(frozen=True)
class Visit:
    """One line of a schedule. Times are on the problem's clock; on a static problem they are distances."""

    stop: int
    arrival: float
    wait: float  #: For a window, or the break's range, to open.
    service: float
    departure: float
    late: float  #: How long after the stop's last window the vehicle arrives.
    distance: float | None = None  #: The metres from the stop before; None where distances are unknown.
    load: float | None = None  #: On board when the vehicle leaves, of the first kind; None without loads.
    reload: bool = False  #: Whether this is a call at the depot for goods.
    rest: float = 0.0  #: The length of the breaks that are taken here.
    setup: float = 0.0  #: The time to park, which comes before the service.
    loads: Mapping[str, float] | None = field(default=None, hash=False)  #: By kind, where those are named.
    missed: float = 0.0  #: By how long it misses its :ref:`promises <promises>`.


@dataclass(frozen=True)
class Break:
    """Where and when the driver rests."""

    visit: int  #: Its place among the schedule's visits.
    stop: int
    on_arrival: bool  #: Or else after the service.
    begin: float
    end: float
    wait: float  #: For its range to open.
    late: float  #: How long after its range it begins.


@dataclass(frozen=True)
class LeftOut:
    """A stop that the day does without."""

    stop: int
    priority: float
    why: str  #: ``"could not be served even alone"`` or ``"others came first"``.
    reason: str = ""  #: What rules it out, where that is plain: ``"no vehicle has the skill 'fridge'"``.


@dataclass(frozen=True)
class Excess:
    """By how much a route passes one of its vehicle's limits."""

    visit: int  #: Its place among the schedule's visits: where the vehicle is fullest, or else its last.
    limit: str  #: The field of `Vehicle`: ``"capacity"``, ``"max_stops"``, ``"max_hours"`` and so on.
    amount: float  #: In the limit's own unit.
    kind: str = ""  #: Of load, where those are named.


@dataclass(frozen=True)
class Moved:
    """A stop that has another vehicle than in an earlier plan, or a time that differs by over ten minutes."""

    stop: int
    vehicle: str  #: Its name.
    time: float  #: When the service begins.
    planned_vehicle: str
    planned_time: float  #: NaN if that plan has no times.


@dataclass(frozen=True)
class Schedule:
    """A timed tour. Its visits run from the start at the depot to the end, on a round trip the return."""

    visits: tuple[Visit, ...]
    missing_roads: tuple[tuple[int, int], ...] = ()  #: Trips that cannot be driven; they take no time here.
    broken_precedences: tuple[tuple[int, int], ...] = ()  #: A fetch and its delivery are such a pair too.
    lacking_edges: tuple[tuple[int, int], ...] = ()  #: The fixed edges of a TSPLIB file that are not driven.
    overtime: float = 0.0  #: How long after ``until`` the day ends.
    breaks: tuple[Break, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    #: For each trip and kind of load with too much: the visit from which it leaves fullest, and by how much.
    overloads: tuple[tuple[int, float], ...] = ()
    #: Those, and every other limit of a vehicle that is passed.
    excesses: tuple[Excess, ...] = field(default=(), kw_only=True)
    #: The stops that are served by a vehicle which lacks a skill, or is not one of those allowed.
    misassigned: tuple[int, ...] = field(default=(), kw_only=True)
    expense: float = field(default=0.0, kw_only=True)  #: What the vehicles cost.
    #: On a day from `rest_of_day`, the stops whose vehicle or time has changed.
    moved: tuple[Moved, ...] = field(default=(), kw_only=True)

    @property
    def tour(self) -> list[int]:
        """The stops' numbers in driving order, the depot first and again only at a reload."""
        visits = self.visits
        return [
            each.stop for each in visits if each is visits[0] or each.stop != visits[0].stop or each.reload
        ]

    @property
    def cost(self) -> float:
        """The time from start to finish; infinite if a road is missing."""
        if not self.visits:
            return 0.0
        return math.inf if self.missing_roads else self.visits[-1].departure - self.visits[0].arrival

    @property
    def driving(self) -> float:
        """The time between stops."""
        trips = zip(self.visits, self.visits[1:], strict=False)
        return math.fsum(destination.arrival - origin.departure for origin, destination in trips)

    @property
    def distance(self) -> float | None:
        """The metres driven; None where distances are unknown."""
        if not self.visits or self.visits[0].distance is None:
            return None
        return math.fsum(visit.distance or 0 for visit in self.visits)

    @property
    def waiting(self) -> float:
        """The time spent waiting for windows, and for the breaks' ranges."""
        return math.fsum(visit.wait for visit in self.visits)

    @property
    def service(self) -> float:
        """The time spent serving stops, and reloading."""
        return math.fsum(visit.service for visit in self.visits)

    @property
    def setup(self) -> float:
        """The time spent parking."""
        return math.fsum(visit.setup for visit in self.visits)

    @property
    def lateness(self) -> float:
        """The lateness at all stops, of the breaks, past ``until`` and past ``max_hours``, together."""
        too_long = (each.amount * HOUR for each in self.excesses if each.limit == "max_hours")
        return math.fsum(
            [
                *(visit.late for visit in self.visits),
                *(rest.late for rest in self.breaks),
                self.overtime,
                *too_long,
            ]
        )

    @property
    def overload(self) -> float:
        """The trips' greatest loads above the capacity, plus the stops, km and driving hours too many."""
        others = (each.amount for each in self.excesses if each.limit not in ("capacity", "max_hours"))
        return math.fsum([*(amount for _, amount in self.overloads), *others])

    @property
    def priority_left_out(self) -> float:
        """That of all the stops which are left out."""
        return math.fsum(stop.priority for stop in self.left_out)

    @property
    def promises_missed(self) -> float:
        """The time by which :ref:`promises <promises>` are missed, in all."""
        return math.fsum(visit.missed for visit in self.visits)

    @property
    def feasible(self) -> bool:
        """Whether the tour keeps every rule, on roads that exist. With ``drop`` it may leave stops out."""
        faults = self.missing_roads, self.broken_precedences, self.lacking_edges, self.overloads
        return not (self.lateness or any(faults) or self.excesses or self.misassigned)

    # These import late, so that a change to the tables does not compile the kernels again.
    def _repr_html_(self) -> str:
        from deap_tsp.notebook import html_schedule

        return html_schedule(self)

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        from deap_tsp.notebook import schedule_line, short_list

        printer.text(f"{schedule_line(self)}: {short_list([visit.stop for visit in self.visits])}")


@dataclass(frozen=True)
class Route(Schedule):
    """One vehicle's schedule. If it serves nobody, it has one visit, to its start, which takes no time."""

    vehicle: str = "1"  #: Its name.
    end: int | None = None  #: Where its day must end; None if that is open, or it stays where it is.

    @property
    def tour(self) -> list[int]:
        """The stops' numbers in driving order: the start, the depot at each reload, and no fixed end."""
        return [visit.stop for visit in self.visits[: None if self.end is None else -1]]


@dataclass(frozen=True)
class FleetSchedule(Schedule):
    """The schedule of several vehicles. Its visits are each route's in turn, and its figures are sums."""

    routes: tuple[Route, ...] = ()  #: One for each vehicle.
    start: float = 0.0  #: Of the earliest shift.

    @property
    def tour(self) -> list[int]:
        """The routes' tours, one after another."""
        return [stop for route in self.routes for stop in route.tour]

    @property
    def cost(self) -> float:
        """The routes' durations together; infinite if a road is missing."""
        return math.fsum(route.cost for route in self.routes)

    @property
    def driving(self) -> float:
        """The time between stops."""
        return math.fsum(route.driving for route in self.routes)

    @property
    def makespan(self) -> float:
        """The time from the earliest shift's start until the last vehicle is done."""
        return makespan_of(self.routes, self.start)


def service_begins(visit: Visit, breaks: Iterable[Break]) -> float:
    """:param breaks: Those that are taken at that visit."""
    if after := next((each for each in breaks if not each.on_arrival), None):
        return after.begin - after.wait - visit.service
    return visit.arrival + visit.wait + visit.rest + visit.setup


def is_used(route: Route) -> bool:
    """Whether its vehicle sets off. With an open start and end, one visit is a whole route."""
    return len(route.visits) > 1 or any(visit.departure > visit.arrival for visit in route.visits)


def makespan_of(routes: tuple[Route, ...], start: float) -> float:
    if any(route.missing_roads for route in routes):
        return math.inf
    return max((route.visits[-1].departure - start for route in routes if is_used(route)), default=0.0)


def sorted_pairs(pairs: Ints) -> tuple[tuple[int, int], ...]:
    return tuple(zip(*pairs[np.lexsort(pairs.T[::-1])].T.tolist(), strict=True))
