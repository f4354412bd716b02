"""Which of today's stops and vehicles an earlier plan means. Rows may have been sorted, added or removed."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.names import Names, loose, tidy
from deap_tsp.formats.day.earlier.lines import Line
from deap_tsp.formats.plan.clock_text import number_text
from deap_tsp.formats.plan.safe_text import printable
from deap_tsp.messages import listed, option, shown
from deap_tsp.problems.base import Problem, rules_of, source_of, vehicles_of
from deap_tsp.problems.later.records import PlannedVisit
from deap_tsp.problems.rules.checks import Window

Windows = Mapping[Any, Sequence[Window]]  # by stop; `Problem.windows` makes a new copy at each call

_FURTHER_VISIT = re.compile(r" \([0-9]{1,5}\)$")
_MOST_VISITS = 300  # of one name, that are told apart by their cells
_SAME_NAME, _SAME_ROW = 1e-3, 1e-6  # beside a cell that is the same


def _place(name: str) -> str:
    return _FURTHER_VISIT.sub("", loose(printable(name)))


def _key(line: Line) -> tuple[str, str]:
    """The same for all lines of one stop, such as the depot's."""
    return loose(line.visit.name), line.row.strip()


def with_stops(lines: Sequence[Line], problem: Problem) -> list[Line]:
    """The lines, each with today's stop, or with None if that is gone.

    A second visit's name has a number that changes with the rows, so the other cells tell such visits apart.
    """
    names = list(problem.names or map(str, problem.rows))
    names += [name for row, name in source_of(problem).skipped if row not in problem.rows]
    todays, planned = defaultdict[str, list[int]](list), defaultdict[str, dict[tuple[str, str], Line]](dict)
    for stop, name in enumerate(names):
        todays[_place(name)].append(stop)
    for line in lines:
        # What an earlier plan had lost already has no row, and is none of today's.
        if line.row or not line.visit.is_past:
            planned[_place(line.visit.name)].setdefault(_key(line), line)
    stops, windows = dict[tuple[str, str], int](), problem.windows
    for place, visits in planned.items():
        for line, stop in _paired(list(visits.values()), todays[place], names, problem, windows):
            stops |= {_key(line): stop} if stop < problem.size else {}
    return [_at_stop(line, stops.get(_key(line)), windows) for line in lines]


def _at_stop(line: Line, stop: int | None, windows: Windows) -> Line:
    """If a break follows the service, only the stop's windows tell how long the vehicle waited first."""
    visit = line.visit
    latest = visit.departure - visit.service - sum(end - begin for begin, end in visit.breaks)
    opened = (
        opens for opens, closes in windows.get(stop, ()) if visit.begin <= closes and opens <= latest + 1
    )
    begin = max(visit.begin, next(opened, visit.begin)) if visit.breaks else visit.begin
    return replace(line, visit=replace(visit, stop=stop, begin=begin))


def _paired(
    lines: list[Line], stops: list[int], names: list[str], problem: Problem, windows: Windows
) -> list[tuple[Line, int]]:
    if not stops or len(lines) == len(stops) == 1:
        return list(zip(lines, stops, strict=False))
    if max(len(lines), len(stops)) > _MOST_VISITS:
        by_name = {tidy(names[stop]): stop for stop in stops}
        return [(line, by_name.pop(name)) for line in lines if (name := tidy(line.visit.name)) in by_name]
    from scipy.optimize import linear_sum_assignment

    likeness = np.array([[_likeness(line, stop, problem, windows) for stop in stops] for line in lines])
    is_namesake = [
        [tidy(line.visit.name) == tidy(printable(names[stop])) for stop in stops] for line in lines
    ]
    rows = [str(problem.rows[stop]) if stop < problem.size else None for stop in stops]
    hints = _SAME_NAME * np.array(is_namesake) + _SAME_ROW * np.array(
        [[line.row == row for row in rows] for line in lines]
    )
    chosen, columns = linear_sum_assignment(likeness + hints, maximize=True)
    for lost in sorted(set(range(len(lines))) - set(chosen.tolist())):
        rivals = chosen[likeness[lost, columns] >= likeness[chosen, columns]]
        if len(rivals) and not any(_FURTHER_VISIT.search(names[stop]) for stop in stops[:1]):
            both = listed(shown(lines[each].visit.name) for each in sorted([lost, rivals[0]]))
            fault = f"it has {both}, but the stops have lost one of them, and no cell tells which"
            raise InputError(f"{fault}; put the row back, and if it is cancelled name it in {option('skip')}")
    return [(lines[line], stops[column]) for line, column in zip(chosen, columns, strict=True)]


def _likeness(line: Line, stop: int, problem: Problem, windows: Windows) -> float:
    """The number of things in which a plan's line and one of today's stops agree."""
    if stop >= problem.size:
        return 0.0
    visit, amounts, count = line.visit, source_of(problem).amounts or {}, 0
    for header, cell in line.columns.items():
        if header in problem.columns:
            own = problem.columns[header][stop]
            number = amounts.get(header, {}).get(own)
            count += loose(cell) in (loose(printable(own)), None if number is None else number_text(number))
    ranges = windows.get(stop, [(-np.inf, np.inf)])
    count += any(opens - 1 <= visit.begin <= closes + 1 for opens, closes in ranges)
    return count + (abs(visit.service - problem.service[stop]) <= 1)


def by_vehicle(lines: Sequence[Line], problem: Problem) -> dict[str, list[Line]]:
    """The routes, under today's names. A vehicle that is gone does not matter if it had nothing to do."""
    routes: dict[str | None, list[Line]] = {}
    for line in (line for line in lines if not line.is_left_out):
        routes.setdefault(line.vehicle, []).append(line)
    todays = [str(each.name) for each in vehicles_of(problem)]
    has_list, known = rules_of(problem).vehicles is not None, Names(map(printable, todays))
    if len(routes) == len(todays) == 1 and (None in routes or not has_list):
        return {todays[0]: next(iter(routes.values()))}
    if None in routes:
        raise InputError(f"it is a plan for one vehicle without a name, but there are {len(todays):,}")
    if routes and not has_list:
        raise InputError(f"it is a plan for {len(routes):,} vehicles; give the same {option('vehicles')}")
    found = {name: known.find(str(name)) for name in routes}
    if others := [shown(str(name)) for name, route in routes.items() if found[name] is None and route[1:]]:
        known_names = listed(map(shown, todays))
        raise InputError(
            f"it is a plan of other vehicles: it uses {listed(others)}, and today's are {known_names}"
        )
    return {todays[number]: routes[name] for name, number in found.items() if number is not None}


def as_visits(route: Sequence[Line]) -> list[PlannedVisit]:
    """In a plan that was made during the day, a route begins once more with the last visit of its past."""
    past = [line.visit for line in route if line.visit.is_past]
    visits = [line.visit for line in route if not line.visit.is_past]
    if not past or not visits:
        return past + visits
    last, again, *onward = past.pop(), *visits
    if onward:
        # A rounded time may have let it go on half a second before it came.
        last = replace(last, departure=max(again.departure, last.arrival), breaks=last.breaks + again.breaks)
    return [*past, replace(last, loads=again.loads), *onward]
