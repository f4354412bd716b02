"""From a driver's rules to the inner problem, in which each reload and the end marker is a stop too."""

import math
from collections.abc import Sequence

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.problems.rules.duties import Duties
from deap_tsp.problems.rules.step import Constraints
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.workday.options import DriverRules

_LEAST_RELOADS = 20  # so that every day which exact search takes has one between any two stops


def finishing_in_time(rules: Constraints, service: Floats) -> Constraints:
    """Each window closes earlier by the service. The depot's is for the return, which has none."""
    windows = rules.windows.copy()
    windows[:, 1] -= np.repeat(np.append(0.0, service[1:]), np.diff(rules.first_window))
    return rules._replace(windows=windows)


def _reloads(rules: DriverRules, stops: int) -> int:
    """Enough for any day without two trips in a row that would fit in the vehicle together."""
    if rules.reload is None:
        return 0
    given = (goods for goods in (rules.deliver, rules.collect) if goods is not None)
    loads = float(sum(goods[goods <= rules.capacity].sum() for goods in given))
    return max(0, min(stops - 2, max(_LEAST_RELOADS, 2 * math.ceil(loads / (rules.capacity or 1)))))


def _required(priority: Floats, rules: Constraints) -> Floats:
    """With the depot, a fixed end, and every stop that a required one comes after."""
    priority[[DEPOT, max(rules.end, DEPOT)]] = np.inf
    waiting = np.flatnonzero(priority == np.inf).tolist()
    while waiting:
        stop = waiting.pop()
        earlier = rules.precedences[rules.first_precedence[stop] : rules.first_precedence[stop + 1], 0]
        waiting += earlier[priority[earlier] < np.inf].tolist()
        priority[earlier] = np.inf
    return priority


def _check_loads(duties: Duties, labels: Sequence[str], drop: bool) -> None:
    """An optional stop may be too heavy, since the search then leaves it out."""
    for name, goods in (("deliver", duties.deliver), ("collect", duties.collect)):
        for stop in np.flatnonzero((goods > duties.capacity) & (duties.priority == np.inf))[:1]:
            fault = f"{labels[stop]} has {goods[stop]:g} to {name}, above the capacity of {duties.capacity:g}"
            why = "; it cannot be left out, since it is required, ends the day or precedes such a stop"
            raise InputError(fault + why * drop)


def duties_for(rules: DriverRules, constraints: Constraints, start: float, labels: Sequence[str]) -> Duties:
    """The constraints and labels are those of the inner stops, among which an open start is the first."""
    stops = len(constraints.first_window) - 1
    reloads = _reloads(rules, stops)

    def by_stop(given: Floats | None, usual: float) -> Floats:
        return np.full(stops, usual) if given is None else np.pad(given, (stops - len(given), 0))

    priority = _required(by_stop(rules.priorities, 1.0 if rules.drop else np.inf), constraints)
    lists = priority, by_stop(rules.deliver, 0.0), by_stop(rules.collect, 0.0)
    priority, deliver, collect = (np.pad(values, (0, reloads + rules.drop)) for values in lists)
    capacity = np.inf if rules.capacity is None else rules.capacity
    # A day that begins no earlier than the end of the break's range needs none.
    has_break = rules.break_ is not None and start < rules.break_[1]
    opens, closes, length = rules.break_ if has_break else (np.inf, np.inf, 0.0)
    duties = Duties(
        stops, reloads, priority, deliver, collect, capacity, opens, closes, length, not rules.open_start
    )
    _check_loads(duties, labels, rules.drop)
    return duties


def with_markers(
    duties: Duties, rules: Constraints, service: Floats, reload: float | None
) -> tuple[Constraints, Floats]:
    """The constraints and the service, by gene. A reload keeps to the depot's windows."""
    markers, opening_hours = len(duties.priority) - duties.stops, rules.windows[: rules.first_window[1]]
    added = len(opening_hours) * np.minimum(np.arange(1, markers + 1), duties.reloads)
    by_gene = rules._replace(
        windows=np.concatenate([rules.windows, np.tile(opening_hours, (duties.reloads, 1))]),
        first_window=np.append(rules.first_window, len(rules.windows) + added).astype(np.int32),
        first_precedence=np.pad(rules.first_precedence, (0, markers), mode="edge"),
    )
    stays = np.pad(service, (0, markers))
    stays[duties.stops : duties.end_marker] = reload or 0.0
    return by_gene, stays
