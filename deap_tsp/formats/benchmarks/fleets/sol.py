"""VRPLIB's solutions, in and out: a line for each route, with its clients' nodes counted from 0.

`vrplib` cannot serve here: it drops a route's number, which is its vehicle's, and writes no empty route.
"""

import re
from bisect import bisect_right
from collections.abc import Collection
from dataclasses import replace
from itertools import islice
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming
from deap_tsp.formats.benchmarks.fleets.fixed_times import MOST_LISTED
from deap_tsp.formats.benchmarks.numbers import count_words, parse_numbers
from deap_tsp.limits import MAX_VEHICLES, check_limit
from deap_tsp.messages import shown, within
from deap_tsp.problems.base import Problem, routes_of, rules_of, vehicles_of
from deap_tsp.problems.timed import TDTSP
from deap_tsp.problems.tours import DEPOT

_LABEL = r"Route[^\S\n]*+#?[^\S\n]*+([0-9]{1,9})[^\S\n]*+:"
_ROUTE = re.compile(_LABEL, re.IGNORECASE)
# Some published files have a cost alone.
_SOLUTION = re.compile(
    rf"^[^\S\n]*+{_LABEL}[-0-9 \t,;.]*+$|\ACost:? [0-9.]++\s*+\Z", re.IGNORECASE | re.MULTILINE
)
_REMARK = re.compile(r"(?!Route\b)(?:[^\W\d]|#)", re.IGNORECASE)  # such as the cost, or the authors
_MOST_LINES = 2 * MOST_LISTED


def is_sol(text: str) -> bool:
    return bool(_SOLUTION.search(text, 0, 100_000))


def check_sol(problem: Problem) -> None:
    """Refuse a day whose plans such a file cannot hold."""
    is_round = (each.start == each.end and each.depot in (None, each.start) for each in vehicles_of(problem))
    if not all(is_round) or (problem.end != DEPOT and rules_of(problem).vehicles is None):
        raise InputError(
            "a .sol file holds round trips from a depot, which this day's routes are not; use .json"
        )


def as_sol(problem: Problem, tour: Collection[Any]) -> str:
    """The cost is the problem's objective, in its own numbers."""
    schedule = problem.schedule(tour)
    routes = [route.tour[1:] for route in routes_of(problem, schedule)]
    if rules_of(problem).vehicles is None:
        by_number = dict(enumerate(_trips(routes[0]), 1))
    else:
        by_number = dict(zip(_numbers(problem), routes, strict=True))
    lines = [
        " ".join([f"Route #{number}:", *(str(problem.rows[stop]) for stop in by_number.get(number, ()))])
        for number in range(1, max(by_number) + 1)
    ]
    objective = problem.objective if isinstance(problem, TDTSP) else "duration"
    lines.append(f"Cost: {getattr(schedule, objective, schedule.cost):.12g}")
    return "\n".join([*lines, *["Feasible: no"] * (not schedule.feasible), ""])


def _trips(route: list[int]) -> list[list[int]]:
    trips: list[list[int]] = [[]]
    for stop in route:
        if stop == DEPOT:
            trips.append([])
        else:
            trips[-1].append(stop)
    return trips


def _numbers(problem: Problem) -> list[int]:
    """Each vehicle's place in the list, from 1; in the file's, if a reader has kept only some of that."""
    names = [str(each.name) for each in vehicles_of(problem)]
    numbers = [int(name) for name in names if re.fullmatch("[0-9]{1,6}", name)]
    is_cut = len(numbers) == MAX_VEHICLES and numbers == sorted(set(numbers)) and numbers[0] == 1
    return numbers if is_cut else list(range(1, len(names) + 1))


def read_sol(path: FilePath, text: str, problem: Problem) -> list[list[int]]:
    """A route for each vehicle, as ``problem.schedule`` takes them. The file's cost is not trusted."""
    with blaming(path):
        check_sol(problem)
        routes = _routes_in(text, problem)
        vehicles: Any = vehicles_of(problem)
        if rules_of(problem).vehicles is not None:
            driven = _by_vehicle(routes, problem)
            return [[each.start, *driven.get(index, ())] for index, each in enumerate(vehicles)]
        if len(routes) > 1 and vehicles[0].reload is None:
            raise InputError(
                f"it has {len(routes)} routes, but the day has one vehicle, which does not reload"
            )
        return [[stop for route in routes.values() for stop in (DEPOT, *route)] or [DEPOT]]


def _routes_in(text: str, problem: Problem) -> dict[int, list[int]]:
    """The stops of each route that is not empty, by the route's number."""
    check_limit(text.count("\n"), _MOST_LINES, "lines")
    check_limit(count_words(text), 4 * _MOST_LINES, "words")
    stops = {int(row): stop for stop, row in enumerate(problem.rows)}
    depots = {each.start for each in vehicles_of(problem)}
    routes: dict[int, list[int]] = {}
    lines: dict[int, int] = {}  # on which each client is served
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or _REMARK.match(line) and not _ROUTE.match(line):
            continue
        if not (label := _ROUTE.match(line)):
            raise InputError(f"line {number}: expected a route, as in 'Route #1: 4 2 7', not {shown(line)}")
        clients = parse_numbers(line[label.end() :], number).tolist()
        with within(f"line {number}"):
            if int(label[1]) in routes:
                raise InputError(f"route {label[1]} is given twice")
            for client in clients:
                if client not in stops:
                    raise InputError(f"there is no client {client:.15g}; nodes count from 0 here")
                if stops[client] in lines and stops[client] not in depots:
                    raise InputError(f"client {client:.15g} is already on line {lines[stops[client]]}")
                lines[stops[client]] = number
        routes[int(label[1])] = [stops[client] for client in clients]
    if not routes:
        raise InputError("it lists no routes")
    missing = (row for row, stop in stops.items() if stop not in lines and stop not in depots)
    for row in islice(missing, 0 if rules_of(problem).drop else 1):
        raise InputError(f"no route serves client {row}")
    # Some programs count the routes from 0.
    return {number + (0 in routes): route for number, route in routes.items() if route}


def _by_vehicle(routes: dict[int, list[int]], problem: Problem) -> dict[int, list[int]]:
    """The route of a vehicle that the reader did not keep goes to an idle one like it."""
    numbers, vehicles = _numbers(problem), vehicles_of(problem)
    if (last := max(routes, default=0)) > numbers[-1]:
        raise InputError(f"it has a route {last}, but there are {numbers[-1]} vehicles")
    driven = {index: routes[number] for index, number in enumerate(numbers) if number in routes}
    for number in sorted(routes.keys() - set(numbers)):
        index = last_alike = bisect_right(numbers, number)
        while index in driven:
            index -= 1
        if index < 0 or replace(vehicles[index], name="") != replace(vehicles[last_alike], name=""):
            raise InputError(
                f"route {number} needs more vehicles of its kind than are among the {len(numbers):,} kept"
            )
        driven[index] = routes[number]
    return driven
