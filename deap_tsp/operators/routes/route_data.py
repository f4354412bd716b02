"""What the search under rules knows of a day before it begins."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, by_type, inlined, subroutine
from deap_tsp.operators.routes.precedence import Ordering, never_next, ordering_of
from deap_tsp.operators.routes.rich_rules import RichRules, mean_of, rich_rules_of, usual_loads
from deap_tsp.operators.routes.trip_tables import (
    LeastTrips,
    Table,
    one_below_another,
    setups_of,
    trip_tables,
    unlike_vehicles,
)
from deap_tsp.operators.tour.move_filter import WAIT_WEIGHT, nearest_by, usual_span
from deap_tsp.problems.base import has_traffic, once_per_problem
from deap_tsp.problems.data import DayData, ProblemData
from deap_tsp.problems.driving.promises import has_promises
from deap_tsp.problems.driving.step import GRACE, drive, setup_between
from deap_tsp.problems.fleet.alone import can_be_served
from deap_tsp.problems.fleet.layout import has_rich_rules
from deap_tsp.problems.kinds import NOWHERE, Fleet
from deap_tsp.problems.reduction import as_day
from deap_tsp.problems.tours import DEPOT

Function = TypeVar("Function", bound=Callable[..., Any])
_NEIGHBOURS, _SURROUNDINGS = 12, 60


@by_reference
class RouteData(NamedTuple):
    """The tables and figures of a day. This class itself is for a `Timetable`, which has one route."""

    model: Any
    times: LeastTrips
    travel: LeastTrips
    usual: Table  # the mean travel
    neighbours: Ints  # by gene: the stops that may well come next, cheapest first; DEPOT for the end
    surroundings: Ints  # each stop's nearest, whichever comes first
    ordering: Ordering
    rich: RichRules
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
    least_priority: float
    usual_load: float  # 0 if no load can be too much
    usual_stay: float
    has_windows: bool
    is_timed: bool  # whether the clock matters to a change
    is_exact: bool  # whether the summaries price a route as the step does


class FleetData(RouteData):
    """For a `Fleet`. Only for this are loads, breaks, stops left out and further vehicles compiled."""


class RichData(FleetData):
    """For a day with `RichRules`, which no other day pays for."""


def for_rich_days(otherwise: Callable[..., Any]) -> Callable[[Function], Function]:
    """Compile a function only for `RichData`. On any other day, `otherwise` stands in for it."""
    return lambda function: by_type({RichData: function})(otherwise)  # type: ignore[return-value]


def for_fleets(otherwise: Callable[..., Any]) -> Callable[[Function], Function]:
    """Compile a function only for `FleetData`, rich or not. On any other day, `otherwise` stands in."""
    return lambda function: by_type({FleetData: function})(otherwise)  # type: ignore[return-value]


@for_rich_days(lambda data, vehicle, place: place)
def row_for(data: RouteData, vehicle: int, place: int) -> int:
    """What to look up in place of the first place, for that vehicle's `times` or `travel`."""
    return place + data.rich.rows[at(vehicle)]


@for_rich_days(lambda data, vehicle, gene: True)
def may_serve(data: RouteData, vehicle: int, gene: int) -> bool:
    barred = data.rich.barred
    return gene >= barred.shape[1] or not barred[at(vehicle), at(gene)]


@for_rich_days(lambda data, origin, place: 0.0)
def setup_after(data: RouteData, origin: int, place: int) -> float:
    """The setup at this place. The summaries count it in the leg, and so put off what comes before it."""
    is_spent = len(data.rich.setup) > 0 and place != NOWHERE and data.rich.setup[at(place)] > 0
    return setup_between(data.model, origin, place) if is_spent else 0.0


@for_rich_days(lambda data, origin, place: 0.0)
def window_delay(data: RouteData, origin: int, place: int) -> float:
    return setup_after(data, origin, place) if data.model.stops.setup_in_window else 0.0


@inlined
def widest_visit(data: RouteData, stop: int, place: int) -> tuple[float, float, float]:
    """From its first window's opening to its last one's close, and its service."""
    delay = window_delay(data, NOWHERE, place)
    return data.opens[at(stop)] + delay, data.closes[at(stop)] + delay, data.model.service[at(stop)]


@for_rich_days(lambda data, vehicle, origin, place, now: drive(data.model, 0, origin, place, now))
def _drive_and_park(
    data: RouteData, vehicle: int, origin: int, place: int, now: float
) -> tuple[float, float]:
    arrival, travel = drive(data.model, vehicle, origin, place, now)
    return arrival + setup_after(data, origin, place), travel


@subroutine
def trip(data: RouteData, vehicle: int, origin: int, destination: int, now: float) -> tuple[float, float]:
    """Between places: the time that it takes, and what it adds to the travel."""
    arrival, travel = _drive_and_park(data, vehicle, origin, destination, now)
    return (arrival - now, travel) if arrival < np.inf else (0.0, data.no_road)


@inlined
def window_for(data: RouteData, site: int, arrival: float, delay: float) -> tuple[float, float]:
    """The site's first window that has not closed, or else its last, with all put off by the delay."""
    rules = data.model.constraints
    first, end = rules.first_window[at(site)], rules.first_window[at(site + 1)]
    if end - first < 2:
        return data.opens[at(site)] + delay, data.closes[at(site)] + delay
    while first < end - 1 and arrival > rules.windows[at(first), 1] + delay + GRACE:
        first += 1
    opens, closes = rules.windows[at(first), 0], rules.windows[at(first), 1]
    return min(opens, closes) + delay, closes + delay


def _apart(
    day: DayData, usual: Table, times: Table, pace: float, ordering: Ordering, no_road: float
) -> Floats:
    """By gene: the travel, plus the lateness or a share of the wait if one stop follows the other."""
    model, size = day.timetable, day.timetable.genes.stops
    origins, (opens, closes) = model.stops.place[:size] + 1, (each[:size] for each in day.constraints.hulls())
    closes = np.minimum(closes, np.maximum(model.stops.due[:size], opens)) if has_promises(model) else closes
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
    if day.day.rules.drop and day.day.has_all_roads:
        is_worth_trying &= can_be_served(day.fleet) | (priority == np.inf)
    is_worth_trying[[DEPOT, max(model.constraints.end, DEPOT)]] = False
    return is_worth_trying


def _blurs_setups(day: DayData) -> bool:
    """Whether a visit's span depends on the place before it."""
    stops = day.timetable.stops
    shares_addresses = stops.same_place.sum() > len(stops.same_place)
    return bool((stops.setup_in_window and shares_addresses) or (setups_of(day) != stops.setup).any())


@once_per_problem
def route_data_of(data: ProblemData) -> RouteData:
    day = as_day(data)
    model, is_steady, (opens, closes) = day.timetable, not has_traffic(day), day.constraints.hulls()
    deadlines, (days, rows) = day.deadlines(), unlike_vehicles(day)
    longest = max(min(model.penalties.infeasible, float(deadlines.max()) - day.start), 0.0)
    span = None if is_steady else max(min(usual_span(day), longest), 0.0)
    # A power of two is the same number in a `Table`.
    no_road = float(2 ** np.ceil(np.log2(100 * abs(model.penalties.infeasible))))
    tables = [trip_tables(each, longest, span, no_road) for each in days]
    *_, mean_times, usual, pace = tables[0]
    own = slice(model.genes.stops)
    ordering = ordering_of(
        model.constraints.precedences, model.stops.fetch_at[own], model.stops.priority[own] < np.inf
    )
    neighbours, surroundings, hop = _nearest(
        day, _apart(day, usual, mean_times, pace, ordering, no_road), usual
    )
    is_worth_trying = _worth_trying(day)
    stops = np.flatnonzero(is_worth_trying).astype(np.int32)
    priority = model.stops.priority[stops]
    rich = rich_rules_of(days, rows, stops, ordering, hop, pace, span or 0.0)
    kind = RichData if has_rich_rules(model) else FleetData if isinstance(model, Fleet) else RouteData
    return kind(
        model if kind is RouteData else day.fleet,
        one_below_another([each.times for each in tables]),
        one_below_another([each.travel for each in tables]),
        usual,
        neighbours,
        surroundings,
        ordering,
        rich,
        np.minimum(opens, closes),
        closes,
        deadlines,
        stops,
        is_worth_trying,
        2 if model.constraints.end > DEPOT else 1,
        no_road,
        hop,
        pace,
        mean_of(priority[priority < np.inf]),
        float(priority.min(initial=np.inf)),
        float(usual_loads(model, stops).max()),
        mean_of(model.service[stops]) + mean_of(rich.setup),
        bool(day.windows),
        bool(day.windows or model.vehicles.breaks.any() or rich.has_pairs or not is_steady),
        is_steady and all(len(windows) == 1 for windows in day.windows.values()) and not _blurs_setups(day),
    )
