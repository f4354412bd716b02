"""A plan as VROOM's answer. Its times are whole seconds that add up, on the request's clock."""

import math
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.plan.fleet import plan_of
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.vroom.records import Driver, Location, Rest, Task, VroomDay
from deap_tsp.formats.vroom.violations import mark_violations, summed
from deap_tsp.problems.base import Problem
from deap_tsp.problems.rules.vehicles import HOUR, KM
from deap_tsp.problems.schedule import Route

Record = dict[str, Any]

_INTERNAL_ERROR, _INPUT_ERROR, _ROUTING_ERROR = 1, 2, 3
_SUMS = ("setup", "service", "duration", "waiting_time", "priority")


class _Event(NamedTuple):
    """A step before its times are rounded."""

    what: Task | Rest | str  # or "start" or "end"
    arrival: float
    begin: float
    location: Location | None = None
    setup: int = 0
    metres: float = 0.0  # since the step before
    late: float = 0.0


def to_vroom(tour: Collection[Any], problem: Problem) -> dict[str, Any]:
    """Return a plan as :doc:`VROOM's answer <vroom>`, ready for `json.dumps`.

    :param problem: From `read_vroom`.
    :raises InputError: If the problem is from elsewhere, or the tour is not one of it.
    """
    return answer_to(plan_of(problem, tour))


def answer_to(plan: Plan) -> Record:
    day = plan.problem
    if not isinstance(day, VroomDay) or [each.name for each in day.vehicles] != [
        str(driver.id) for driver in day.request.drivers
    ]:
        raise InputError("only a problem from read_vroom, with its own vehicles, has an answer of VROOM's")
    request = day.request
    for origin, target in plan.schedule.missing_roads:
        trip = f"from {request.names[origin]} to {request.names[target]}"
        return {"code": _ROUTING_ERROR, "error": f"no road leads {trip}"}
    drivers = zip(request.drivers, plan.routes, strict=True)
    routes = [_route(day, driver, part) for driver, part in drivers if part.served]
    served = {row.stop for row in plan.served}
    left = [task for stop, task in enumerate(request.tasks, len(request.bases)) if stop not in served]
    summary: Record = {"cost": sum(route["cost"] for route in routes), "routes": len(routes)}
    summary |= {"unassigned": len(left)} | _goods(routes, len(request.drivers[0].capacity))
    summary |= {
        key: sum(route[key] for route in routes) for key in (*_SUMS, *["distance"] * day.has_distances)
    }
    summary["violations"] = summed(routes)
    unassigned = [
        {"id": task.id, "type": task.type} | _place(task.location) | _description(task) for task in left
    ]
    return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}


def failure_for(error: Exception, *, is_on_roads: bool) -> Record:
    code = (
        _INPUT_ERROR if isinstance(error, InputError) else _ROUTING_ERROR if is_on_roads else _INTERNAL_ERROR
    )
    return {"code": code, "error": str(error)}


def _route(day: VroomDay, driver: Driver, plan: Plan) -> Record:
    events = list(_events(day, driver, plan.route))
    tasks = [event.what for event in events if isinstance(event.what, Task)]
    steps = _steps(day, driver, events, tasks)
    mark_violations(steps, [event.what for event in events], [event.late for event in events], driver)
    vehicle, driving = plan.equipment, steps[-1]["duration"]
    cost = (
        driving * vehicle.cost_per_driving_hour / HOUR + (plan.route.distance or 0) * vehicle.cost_per_km / KM
    )
    route: Record = {"vehicle": driver.id, "cost": driver.fixed + _whole(cost + 0.5)} | _description(driver)
    route |= _goods([task._asdict() for task in tasks], len(driver.capacity))
    route |= {key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")}
    route |= {"duration": driving, "priority": sum(task.priority for task in tasks)}
    route |= {"distance": steps[-1]["distance"]} if day.has_distances else {}
    route |= {"steps": steps, "violations": summed(steps)}
    if day.request.wants_geometry and plan.shapes:
        import polyline

        route["geometry"] = polyline.encode(
            [point for shape in plan.shapes if shape is not None for point in shape]
        )
    return route


def _events(day: VroomDay, driver: Driver, route: Route) -> Iterator[_Event]:
    """An open end lies at its task. The breaks that the day is spared come last, since VROOM takes all."""
    request, visits, rests = day.request, route.visits, list(driver.breaks)
    clock, metres = visits[0].arrival, day.true_metres.get(driver.profile)

    def rest(arrival: float, length: float = 0.0) -> _Event:
        due = rests.pop(0)
        opens, closes = (end - day.origin for end in due.window)
        return _Event(due, arrival, begin := max(arrival, opens), metres=length, late=begin - closes)

    yield _Event("start", clock, clock, driver.start or request.locations[visits[0].stop])
    for index, visit in enumerate(visits):
        clock, length = visit.arrival, visit.distance or 0.0
        if metres is not None and index:
            length = metres[visits[index - 1].stop, visit.stop, 0]
        breaks = [each for each in route.breaks if each.visit == index]
        for each in (each for each in breaks if each.on_arrival):
            yield rest(clock, length)
            clock, length = each.end, 0.0
        after = [each for each in breaks if not each.on_arrival]
        if visit.stop >= len(request.bases):
            task = request.tasks[visit.stop - len(request.bases)]
            done = after[0].begin - after[0].wait if after else visit.departure
            begin, setup = done - visit.service - visit.setup, round(visit.setup)
            yield _Event(task, clock, begin, task.location, setup, length, visit.late)
            clock, length = done, 0.0
        for each in after:
            yield rest(clock, length)
            clock, length = each.end, 0.0
    while rests:
        service = rests[0].service
        yield (spared := rest(clock, length))
        clock, length = spared.begin + service, 0.0
    last, late = driver.end or request.locations[visits[-1].stop], clock + day.origin - driver.window[1]
    yield _Event("end", clock, clock, last, metres=length, late=late)


def _steps(day: VroomDay, driver: Driver, events: list[_Event], tasks: list[Task]) -> list[Record]:
    load = np.sum(
        [[0] * len(driver.capacity), *(task.delivery for task in tasks if task.type == "job")], axis=0
    )
    steps, ready, driving, metres = [], _whole(events[0].arrival), 0, 0.0
    for what, *times, location, setup, length, _ in events:
        arrival, begin = (max(_whole(time), ready) for time in times)
        driving, metres, service = driving + arrival - ready, metres + length, 0
        step: Record = {
            "type": "break" if isinstance(what, Rest) else what if isinstance(what, str) else what.type
        }
        if not isinstance(what, str):
            step, service = step | {"id": what.id} | _description(what), what.service
        if isinstance(what, Task):
            step["job"], load = what.id, load + np.subtract(what.pickup, what.delivery)
        step |= _place(location) | {"setup": setup, "service": service, "waiting_time": begin - arrival}
        step |= {"load": load.tolist()} if driver.capacity else {}
        step |= {"arrival": arrival + day.origin, "duration": driving}
        steps.append(step | ({"distance": _whole(metres)} if day.has_distances else {}))
        ready = begin + setup + service
    return steps


def _whole(amount: float) -> int:
    """Rounded down, as VROOM's times are, unless floats have left it a hair short."""
    return math.floor(amount + 1e-5)


def _goods(parts: list[Record], kinds: int) -> Record:
    """``amount`` is the old name of ``delivery``."""
    if not kinds:
        return {}
    sums = {
        key: [sum(part[key][kind] for part in parts) for kind in range(kinds)]
        for key in ("delivery", "pickup")
    }
    return sums | {"amount": sums["delivery"]}


def _place(location: Location | None) -> Record:
    given = (
        {"location": location.point and list(location.point), "location_index": location.position}
        if location
        else {}
    )
    return {key: value for key, value in given.items() if value is not None}


def _description(subject: Task | Rest | Driver) -> Record:
    return {"description": subject.description} if subject.description else {}
