"""What the search under rules knows of a day before it begins."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, by_type, inlined, subroutine
from deap_tsp.operators.routes.precedence import Ordering, never_next, ordering_of
from deap_tsp.operators.tour.move_filter import WAIT_WEIGHT, nearest_by, usual_span
from deap_tsp.problems.base import has_traffic, once_per_problem
from deap_tsp.problems.data import DayData, ProblemData
from deap_tsp.problems.driving.step import GRACE, drive
from deap_tsp.problems.fleet.alone import can_be_served
from deap_tsp.problems.kinds import DISTANCE, NOWHERE, Fleet
from deap_tsp.problems.reduction import as_day
from deap_tsp.problems.tours import DEPOT

Function = TypeVar("Function", bound=Callable[..., Any])
# By two places, each plus 1, so that NOWHERE has the first row and column.
Table = NDArray[np.float32]
_NEIGHBOURS, _SURROUNDINGS = 12, 60


@by_reference
class LeastTrips(NamedTuple):
    """No trip of the day takes less. Each is there both ways round, to be read along a row."""

    outward: Table
    inward: Table  # [destination, origin]


@by_reference
class RouteData(NamedTuple):
    """For a `Timetable`."""

    model: Any
    times: LeastTrips
    travel: LeastTrips
    usual: Table  # the mean travel
    neighbours: Ints  # by gene: the stops that may well come next, cheapest first; DEPOT for the end
    surroundings: Ints  # each stop's nearest, whichever comes first
    ordering: Ordering
    opens: Floats  # by gene: its first window
    closes: Floats  # its last
    deadlines: Floats  # by vehicle: when its day must be over
    stops: Ints  # those that the search may put in and take out
    is_worth_trying: Flags  # the same, by gene
    closing: int  # the positions at a route's end that never change: 2 with a stop that must come last
    no_road: float  # the travel that a missing road counts as
    hop: float  # the travel to a near neighbour
    pace: float  # travel for each unit of time
    usual_priority: float  # the mean of the stops that may be left out; 0 if there are none
    usual_load: float  # 0 if no load can be too much
    usual_stay: float
    has_windows: bool
    is_timed: bool  # whether the clock matters to a change
    is_exact: bool  # whether the summaries price a route as the step does


class FleetData(RouteData):
    """For a `Fleet`. Only for this are loads, breaks, stops left out and further vehicles compiled."""


def for_fleets(otherwise: Callable[..., Any]) -> Callable[[Function], Function]:
    """For a function that takes the data first: on any other day, this one stands in for it."""
    return lambda function: by_type({FleetData: function})(otherwise)  # type: ignore[return-value]


@inlined
def look_up(table: Table, one: int, other: int) -> float:
    return np.float64(table[at(one + 1), at(other + 1)])


@subroutine
def trip(data: RouteData, origin: int, destination: int, now: float) -> tuple[float, float]:
    """Between places: the time that it takes, and what it adds to the travel."""
    arrival, travel = drive(data.model, 0, origin, destination, now)
    return (arrival - now, travel) if arrival < np.inf else (0.0, data.no_road)


@inlined
def window_for(data: RouteData, site: int, arrival: float) -> tuple[float, float]:
    """The first that has not closed, or else the last."""
    rules = data.model.constraints
    first, end = rules.first_window[at(site)], rules.first_window[at(site + 1)]
    if end - first < 2:
        return data.opens[at(site)], data.closes[at(site)]
    while first < end - 1 and arrival > rules.windows[at(first), 1] + GRACE:
        first += 1
    return min(rules.windows[at(first), 0], rules.windows[at(first), 1]), rules.windows[at(first), 1]


def _table(trips: Floats, no_road: float) -> Table:
    table = np.zeros((len(trips) + 1,) * 2, np.float32)
    table[1:, 1:] = trips
    table[table == np.inf] = no_road
    return table


def _both_ways(table: Table) -> LeastTrips:
    return LeastTrips(table, np.ascontiguousarray(table.T))


def _mean(amounts: Floats) -> float:
    return float(amounts.mean()) if len(amounts) else 0.0


def _apart(
    day: DayData, usual: Table, times: Table, pace: float, ordering: Ordering, no_road: float
) -> Floats:
    """By gene: the travel, plus the lateness or a share of the wait if one stop follows the other."""
    model, size = day.timetable, day.timetable.genes.stops
    origins, (opens, closes) = model.stops.place[:size] + 1, (each[:size] for each in day.constraints.hulls())
    destinations, end = origins.copy(), model.vehicles.end[0]
    destinations[DEPOT] = 0 if end == NOWHERE else origins[end]
    opens = np.minimum(np.maximum(opens, day.start), closes)
    leaves_by, comes_from = closes.copy(), opens.copy()
    leaves_by[DEPOT], comes_from[DEPOT] = opens[DEPOT], opens.max()
    apart = np.empty((size, size))
    # By rows, which stay in the processor's cache.
    for stop, row in enumerate(apart):
        row[:] = usual[origins[stop], destinations]
        if day.windows:
            trips = times[origins[stop], destinations] + model.service[stop]
            late, wait = opens[stop] + trips - closes, comes_from - leaves_by[stop] - trips
            row += pace * (np.maximum(late, 0) + WAIT_WEIGHT * np.maximum(wait, 0))
    if len(ordering.side):
        apart[never_next(ordering)] = no_road
    apart[:, model.stops.priority[:size] == 0] = 2 * no_road
    return apart


def _nearest(day: DayData, apart: Floats, usual: Table) -> tuple[Ints, Ints, float]:
    """The neighbours, the surroundings and a hop. It overwrites `apart`."""
    neighbours, places = nearest_by(apart, _NEIGHBOURS), day.timetable.stops.place[: len(apart)] + 1
    is_free = (neighbours == DEPOT) & (day.timetable.vehicles.end[0] == NOWHERE)
    travel = np.where(is_free, 0.0, usual[places[:, np.newaxis], places[neighbours]])
    ranks = travel.argsort(axis=1, kind="stable")
    hops = np.take_along_axis(travel, ranks[:, :5], 1)
    for stop, row in enumerate(apart):
        row[stop:] = apart[stop:, stop] = np.minimum(row[stop:], apart[stop:, stop])
    hop = float(np.median(hops[hops > 0])) if (hops > 0).any() else 1.0
    return np.take_along_axis(neighbours, ranks, 1), nearest_by(apart, _SURROUNDINGS), hop


def _worth_trying(day: DayData) -> Flags:
    model = day.timetable
    priority = model.stops.priority[: model.genes.stops]
    is_worth_trying = priority > 0
    # Where roads are missing, a stop that is of no use alone may be reached by way of another.
    if day.day.rules.drop and day.traffic.complete:
        is_worth_trying &= can_be_served(day.fleet) | (priority == np.inf)
    is_worth_trying[[DEPOT, max(model.constraints.end, DEPOT)]] = False
    return is_worth_trying


@once_per_problem
def route_data_of(data: ProblemData) -> RouteData:
    day = as_day(data)
    model, traffic, is_steady = day.timetable, day.traffic, not has_traffic(day)
    (opens, closes), counts_metres = day.constraints.hulls(), day.objective == DISTANCE
    deadlines = day.deadlines()
    longest = max(min(model.penalties.infeasible, float(deadlines.max()) - day.start), 0.0)
    span = 0.0 if is_steady else max(min(usual_span(day), longest), 0.0)
    # A power of two is the same number in a `Table`.
    no_road = float(2 ** np.ceil(np.log2(100 * abs(model.penalties.infeasible))))
    times = travel = _both_ways(_table(traffic.least_times(day.start, longest), no_road))
    usual = mean_times = times.outward if is_steady else _table(traffic.mean_times(day.start, span), no_road)
    pace, roads = 1.0, mean_times < no_road
    if counts_metres:
        metres = traffic.least_metres(day.start, longest), traffic.mean_metres(day.start, span)
        least, usual = (np.where(roads, _table(each, no_road), np.float32(no_road)) for each in metres)
        travel = _both_ways(least)
        pace = float(usual.sum(where=roads) / (mean_times.sum(where=roads) or 1)) or 1.0
    ordering = ordering_of(model.constraints.precedences, model.genes.stops)
    neighbours, surroundings, hop = _nearest(
        day, _apart(day, usual, mean_times, pace, ordering, no_road), usual
    )
    is_worth_trying, capacity = _worth_trying(day), model.vehicles.capacity
    stops = np.flatnonzero(is_worth_trying).astype(np.int32)
    priority, loads = (
        model.stops.priority[stops],
        np.maximum(model.stops.deliver, model.stops.collect)[stops, 0],
    )
    has_break = bool(model.vehicles.break_length.any())
    return (FleetData if isinstance(model, Fleet) else RouteData)(
        model,
        times,
        travel,
        usual,
        neighbours,
        surroundings,
        ordering,
        np.minimum(opens, closes),
        closes,
        deadlines,
        stops,
        is_worth_trying,
        2 if model.constraints.end > DEPOT else 1,
        no_road,
        hop,
        pace,
        _mean(priority[priority < np.inf]),
        _mean(loads[loads > 0]) if capacity.min() < np.inf else 0.0,
        _mean(model.service[stops]),
        bool(day.windows),
        bool(day.windows) or has_break or not is_steady,
        is_steady and all(len(windows) == 1 for windows in day.windows.values()),
    )
