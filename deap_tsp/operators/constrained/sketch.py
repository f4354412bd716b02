"""A day in outline, in which a change is priced in constant time. It proposes; the step has the last word."""

from typing import Any, NamedTuple, cast

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, subroutine
from deap_tsp.operators.constrained.precedence import Ordering, ordering_of
from deap_tsp.operators.move_filter import (
    WAIT_WEIGHT,
    MoveFilter,
    Tabulated,
    cheapest_first,
    nearest_by,
    usual_span,
)
from deap_tsp.problems.base import Problem, once_per_problem
from deap_tsp.problems.reduction import as_round_trip
from deap_tsp.problems.rules.step import drive, first_visit
from deap_tsp.problems.static import TSP
from deap_tsp.problems.timed import TDTSP, has_traffic, mean_travel, timetable_of
from deap_tsp.problems.tours import DEPOT

_NEIGHBOURS, _SURROUNDINGS = 12, 40
# In hops: a gain that may be rounding, and how much worse a move may look in traffic and still be timed.
LEAST_GAIN, _TOLERANCE = 1e-6, 0.3


@by_reference
class Sketch(NamedTuple):
    day: Any  # a `Timetable`, or a `Workday`
    filter: MoveFilter  # the mean travel of each trip, and the stops that may well come next
    inward: Floats  # the same travel by [destination, origin], so that an insertion reads along a row
    times: Floats  # of the trips, if they never change; otherwise empty
    surroundings: Ints  # each stop's nearest, whichever comes first
    ordering: Ordering
    opens: Floats  # a stop's first window. The depot's entries are those of the return.
    closes: Floats  # its last
    service: Floats
    dawn: float  # the departure from the depot
    movable: int  # the last position whose stop may change
    no_road: float  # the travel that a missing road counts as
    hop: float  # the travel to a near neighbour
    pace: float  # travel for each unit of time
    has_windows: bool
    is_timed: bool  # whether the clock matters to a change
    is_exact: bool  # whether it prices tours as the step does


@subroutine
def _trip_in_traffic(sketch: Sketch, origin: int, stop: int, now: float) -> tuple[float, float]:
    time, travel = drive(sketch.day, origin, stop, now)
    return (time, travel) if time < np.inf else (0.0, sketch.no_road)


@inlined
def trip(sketch: Sketch, origin: int, stop: int, now: float) -> tuple[float, float]:
    """The time that it takes, and what it adds to the travel."""
    if len(sketch.times):
        return sketch.times[at(origin), at(stop)], sketch.filter.costs.matrix[at(origin), at(stop)]
    return _trip_in_traffic(sketch, origin, stop, now)


def _hulls(problem: TDTSP, dawn: float) -> tuple[Floats, Floats]:
    opens, closes = problem._constraints.hulls()
    opens = np.minimum(np.maximum(opens, dawn), closes)
    if problem.end != DEPOT:
        closes[DEPOT] = np.inf
    closes[DEPOT] = min(closes[DEPOT], problem._constraints.until)
    opens[DEPOT] = min(dawn, closes[DEPOT])
    return opens, closes


def _misfit(times: Floats, opens: Floats, closes: Floats, service: Floats) -> Floats:
    """How late it must be, or a share of how long it must wait, to go from one stop straight to another."""
    trips = times + service[:, np.newaxis]
    leaves_by, comes_from = closes.copy(), opens.copy()
    leaves_by[DEPOT], comes_from[DEPOT] = opens[DEPOT], opens.max()
    # By rows, which stay in the processor's cache.
    for trip, opening, leaving in zip(trips, opens, leaves_by, strict=True):
        trip[:] = np.maximum(opening + trip - closes, 0) + WAIT_WEIGHT * np.maximum(
            comes_from - leaving - trip, 0
        )
    return trips


def _never_next(ordering: Ordering) -> np.ndarray:
    """The trips that no order can hold: to an earlier stop, or past one that must lie between."""
    never, size = ordering.side != 0, len(ordering.side)
    never[np.repeat(np.arange(size), np.diff(ordering.later.first)), ordering.later.others] = False
    never[DEPOT], never[:, DEPOT] = np.diff(ordering.earlier.first) > 0, np.diff(ordering.later.first) > 0
    return never


@once_per_problem
def sketch_of(problem: Problem) -> Sketch:
    day = problem.with_end(DEPOT) if isinstance(problem, TSP) else cast(TDTSP, problem)
    model, is_steady = timetable_of(day), not has_traffic(day)
    span = 0.0 if is_steady else max(min(usual_span(day), model.constraints.until - day.start), 0.0)
    times = day.mean_times(span)
    travel = as_round_trip(mean_travel(day, span) if day.objective == "distance" else times, day.end)
    roads = times < np.inf
    pace = (
        float(travel.sum(where=roads) / (times.sum(where=roads) or 1)) if day.objective == "distance" else 1.0
    )
    no_road = float(travel.max(initial=0, where=~roads) or travel.max(axis=1).sum() + 1)
    times[~roads] = 0.0
    if day.end != DEPOT:
        times[:, DEPOT] = 0.0
    dawn, service = first_visit(model)[0].clock, np.append(0.0, day.service[1:])
    opens, closes = _hulls(day, dawn)
    ordering = ordering_of(model.constraints.precedences, day.size)

    apart = travel + pace * _misfit(times, opens, closes, service) if day.windows else travel.copy()
    if len(ordering.side):
        apart[_never_next(ordering)] = no_road
    if model.duties is not None:
        apart[:, model.duties.stops :] = apart[model.duties.stops :] = 2 * apart.max() + 1
    has_windows = bool(day.windows) or (day.objective == "distance" and closes[DEPOT] < np.inf)
    neighbours = cheapest_first(nearest_by(apart, _NEIGHBOURS), travel)
    hops = np.take_along_axis(travel, neighbours[:, :5], 1)
    hop = float(np.median(hops[hops > 0])) if hops.any() else 1.0
    return Sketch(
        model,
        MoveFilter(Tabulated(travel), neighbours, hop * (-LEAST_GAIN if is_steady else _TOLERANCE), np.inf),
        np.ascontiguousarray(travel.T),
        times if is_steady else np.empty((0, 0)),
        nearest_by(np.minimum(apart, apart.T), _SURROUNDINGS),
        ordering,
        opens,
        closes,
        service,
        dawn,
        day.size - (2 if day.end else 1),
        no_road,
        hop,
        pace or 1.0,
        bool(has_windows),
        bool(has_windows) or not is_steady,
        is_steady and all(len(windows) == 1 for windows in day.windows.values()),
    )
