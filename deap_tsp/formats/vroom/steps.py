"""Routes in VROOM's words: the ``steps`` of a request's vehicles, or those of an answer."""

import re
from collections.abc import Iterable
from typing import cast

from deap_tsp.errors import InputError
from deap_tsp.formats.day.sources.json_text import parse_json
from deap_tsp.formats.vroom.records import Driver, Request, Task, VroomDay
from deap_tsp.formats.vroom.values import Value
from deap_tsp.messages import listed
from deap_tsp.problems.base import Problem

_ANSWER = re.compile(r'\s*+\{(?=.*"code"\s*+:)(?=.*"(?:steps|error|unassigned)"\s*+:)', re.DOTALL)
_TYPES = ("start", "job", "pickup", "delivery", "break", "end")
_FIXED_TIMES = ("service_at", "service_after", "service_before")


def parse_steps(
    vehicles: list[Value], drivers: list[Driver], tasks: list[Task]
) -> tuple[list[list[int]], bool]:
    """Each vehicle's tasks, or nothing if none has steps; and whether they place a break."""
    routes = [vehicle["steps"].entries() for vehicle in vehicles]
    steps = [step for route in routes for step in route]
    for step in steps:
        step.allow(" ".join(["type", "id", *_FIXED_TIMES]))
        for key in (key for key in _FIXED_TIMES if step[key]):
            step[key].refuse("steps give only the order; narrow the time_windows instead")
    orders = _tasks_in(zip(drivers, routes, strict=True), tasks) if steps else []
    return orders, any(step["type"].text() == "break" for step in steps)


def _tasks_in(routes: Iterable[tuple[Driver, list[Value]]], tasks: list[Task]) -> list[list[int]]:
    numbers = {(task.type, task.id): number for number, task in enumerate(tasks)}
    seen: dict[int, str] = {}
    orders: list[list[int]] = []
    for driver, steps in routes:
        orders.append([])
        for step in steps:
            if (kind := step["type"].text()) not in _TYPES:
                step["type"].expect(listed(map(repr, _TYPES), last="or"))
            if kind in ("start", "end"):
                if step is not steps[0 if kind == "start" else -1]:
                    raise InputError(f"{step.path} is the {kind}, but lies within the route")
            elif kind == "break":
                if step["id"].id() not in (rest.id for rest in driver.breaks):
                    step["id"].expect("the id of one of this vehicle's breaks")
            elif (number := numbers.get((kind, step["id"].id()))) is None:
                step["id"].expect(f"the id of a {kind}")
            elif seen.setdefault(number, step.path) != step.path:
                raise InputError(f"{step.path}: {kind} {tasks[number].id} is already in {seen[number]}")
            else:
                orders[-1].append(number)
    return orders


def routes_for(request: Request, orders: list[list[int]]) -> list[list[int]]:
    """As `read_order` gives them: for each vehicle its start and its stops."""
    return [
        [*([request.bases[driver.start]] if driver.start else []), *(len(request.bases) + t for t in order)]
        for driver, order in zip(request.drivers, orders, strict=False)
    ]


def is_answer(text: str, problem: Problem) -> bool:
    return isinstance(problem, VroomDay) and bool(_ANSWER.match(text))


def routes_in_answer(text: str, problem: Problem) -> list[list[int]]:
    """The routes in a text for which `is_answer` holds."""
    request = cast(VroomDay, problem).request
    if not (routes := Value(parse_json(text))["routes"]):
        routes.expect("an answer whose code is 0")
    steps: dict[int, list[Value] | None] = dict.fromkeys(driver.id for driver in request.drivers)
    for route in routes.entries():
        if steps.get(vehicle := route["vehicle"].id(), []) is not None:
            route["vehicle"].expect("the id of a vehicle that has no other route")
        steps[vehicle] = route["steps"].entries()
    listed_routes = ((driver, steps[driver.id] or []) for driver in request.drivers)
    return routes_for(request, _tasks_in(listed_routes, request.tasks))
