"""Warnings about windows: those that no order can meet, and a depot that is closed at the return."""

import graphlib
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice, pairwise, product
from typing import Any

import numpy as np

from deap_tsp.algorithms.arrivals import Arrivals
from deap_tsp.arrays import Flags, Floats
from deap_tsp.errors import InputWarning
from deap_tsp.formats.plan.clock_text import time_text
from deap_tsp.formats.plan.plan import window_text
from deap_tsp.messages import option, warn
from deap_tsp.problems.base import Problem, data_of, has_depot, labels_of, routes_of
from deap_tsp.problems.data import DayData
from deap_tsp.problems.driving.step import GRACE
from deap_tsp.problems.fleet.alone import can_be_served
from deap_tsp.problems.schedule import is_used
from deap_tsp.problems.tours import DEPOT

_MOST_NAMED, _MOST_WINDOWS_SHOWN = 5, 3
_MOST_PAIRS_TRIED = 500
_is_muted = ContextVar("is_muted", default=False)


def warn_of_clashes(problem: Problem, stacklevel: int = 4) -> None:
    """One warning for the windows that are sure to be missed, from this start time and any later one."""
    day = data_of(problem)
    if _is_muted.get() or not isinstance(day, DayData) or not len(day.constraints.windows):
        return
    if day.day.rules.vehicles:
        return _warn_of_stops_out_of_reach(day, stacklevel + 1)
    found = [_wording(problem, day, *clash) for clash in islice(clashes(day), _MOST_NAMED + 1)]
    if found:
        listed = "; ".join(found[:_MOST_NAMED]) + ("; and more" if found[_MOST_NAMED:] else "")
        warnings.warn(f"no order can meet every window: {listed}", InputWarning, stacklevel=stacklevel)


def _warn_of_stops_out_of_reach(day: DayData, stacklevel: int) -> None:
    """Two stops of a fleet never clash, since they may be on different vehicles."""
    is_required = day.timetable.stops.priority[: day.timetable.genes.stops] == np.inf
    if names := [
        day.labels[stop] for stop in np.flatnonzero(is_required & ~can_be_served(day.fleet)).tolist()
    ]:
        listed = ", ".join(names[:_MOST_NAMED]) + (" and more" if names[_MOST_NAMED:] else "")
        message = f"no vehicle that drives straight there and back can serve {listed} by the rules"
        warnings.warn(message, InputWarning, stacklevel=stacklevel)


def warn_of_closed_depot(problem: Problem, tour: Collection[Any]) -> None:
    """The return must only be before the depot's last window closes, so it may fall between two."""
    windows = problem.windows.get(DEPOT, ())
    if _is_muted.get() or len(windows) < 2 or problem.end != DEPOT or not has_depot(problem):
        return
    lasts = (route.visits[-1] for route in routes_of(problem, problem.schedule(tour)) if is_used(route))
    backs = [visit.arrival for visit in lasts if visit.stop == DEPOT]
    for back, ((_, closes), (opens, _)) in product(backs, pairwise(windows)):
        if closes + GRACE < back < opens - GRACE:
            warn(
                f"the vehicle is back at {labels_of(problem)[DEPOT]} at {time_text(back, problem.unit)}, "
                f"while it is closed ({window_text(closes, opens, problem.unit)}); the day is counted as "
                f"over on arrival. To be back before it closes, give {option('until')}"
            )


@contextmanager
def clashes_muted() -> Iterator[None]:
    """For searches of a day that has had its warning, or of one that the user did not describe."""
    token = _is_muted.set(True)
    try:
        yield
    finally:
        _is_muted.reset(token)


def clashes(day: DayData) -> Iterator[tuple[int, int | None, bool]]:
    """Each required stop that is late even alone; then each pair, and whether it has to come in that order.

    The depot, as the second of a pair, is the return. Direct trips pick the suspects, and bounds convict.
    """
    arrivals = Arrivals(day)
    setting_off = np.array(arrivals.setting_off)
    direct = setting_off + day.trips_from(DEPOT, int(arrivals.bands(setting_off)))
    is_open = day.timetable.stops.priority == np.inf
    for stop in np.flatnonzero((direct > arrivals.deadlines) & is_open).tolist():
        if (stop != DEPOT or day.end == DEPOT) and arrivals.is_late(DEPOT, stop):
            is_open[stop] = False
            yield stop, None, False
    follows = _follows(day)
    for one, other in _suspects(arrivals, direct, follows, is_open):
        orders = [(a, b) for a, b in ((one, other), (other, one)) if not follows[a, b]]
        if all(arrivals.is_late(*order) for order in orders):
            yield *orders[0], len(orders) == 1


def _follows(day: DayData) -> Flags:
    """Whether the stop of a row has to come after that of a column, directly or not."""
    earlier = day.constraints.earlier_stops()
    follows = np.zeros((day.size, day.size), bool)
    for stop in graphlib.TopologicalSorter(earlier).static_order():
        if stop in earlier:
            follows[stop] = follows[earlier[stop]].any(axis=0)
            follows[stop, earlier[stop]] = True
    if day.end is not None:
        follows[day.end] = True
    return follows


def _suspects(arrivals: Arrivals, direct: Floats, follows: Flags, is_open: Flags) -> Iterator[list[int]]:
    """The pairs that direct trips cannot serve in time, those that miss by most first."""
    day, deadlines = arrivals.day, arrivals.deadlines
    has_road = direct < np.inf
    firsts = np.where(has_road, direct, arrivals.setting_off).tolist()
    departures = np.array([arrivals.departure(*visit) for visit in enumerate(firsts)])
    trips = np.array([day.trips_from(*trip) for trip in enumerate(arrivals.bands(departures).tolist())])
    trips += departures[:, np.newaxis]
    fails = (trips > deadlines) | (~has_road[:, np.newaxis] & (deadlines < np.inf)) | follows
    is_open = is_open & ((np.arange(day.size) != DEPOT) | (day.end == DEPOT))
    pairs = np.argwhere(np.triu(fails & fails.T & is_open & is_open[:, np.newaxis], 1))

    def miss(origins: np.ndarray, stops: np.ndarray) -> Floats:
        # Where a road is missing, the way round may well be short.
        arrival = np.where(trips[origins, stops] < np.inf, trips[origins, stops], departures[origins])
        return np.where(follows[origins, stops], np.inf, arrival - deadlines[stops])

    margins = -np.minimum(miss(*pairs.T), miss(*pairs.T[::-1]))
    if len(pairs) > _MOST_PAIRS_TRIED:
        worst = np.flatnonzero(margins <= np.partition(margins, _MOST_PAIRS_TRIED)[_MOST_PAIRS_TRIED])
        pairs, margins = pairs[worst], margins[worst]
    return iter(pairs[margins.argsort(kind="stable")[:_MOST_PAIRS_TRIED]].tolist())


def _wording(problem: Problem, day: DayData, first: int, second: int | None, is_ordered: bool) -> str:
    def named(stop: int) -> str:
        texts = [window_text(*window, problem.unit) for window in problem.windows.get(stop - day.shift, ())]
        shown = texts if len(texts) <= _MOST_WINDOWS_SHOWN else [texts[0], "…", texts[-1]]
        label = f"the return to {day.labels[stop]}" if stop == DEPOT else day.labels[stop]
        return f"{label} ({', '.join(shown)})" if shown else label

    if second is None:
        return f"{named(first)} cannot be in time even alone"
    if is_ordered:
        return f"{named(second)} cannot be in time after {named(first)}"
    return f"{named(first)} and {named(second)} cannot both be in time"
