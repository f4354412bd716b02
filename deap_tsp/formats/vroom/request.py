"""The tasks and vehicles of a request, checked."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming
from deap_tsp.formats.day.sources.json_text import parse_json
from deap_tsp.formats.reading import read_text
from deap_tsp.formats.vroom.records import Driver, Location, Request, Rest, Task
from deap_tsp.formats.vroom.steps import parse_steps
from deap_tsp.formats.vroom.values import Value
from deap_tsp.limits import MAX_BREAKS, MAX_DAY_STOPS, MAX_LOAD_KINDS, MAX_VEHICLES, check_limit

USUAL_PER_HOUR = 3600
_TASK = "id description location location_index setup service setup_per_type service_per_type time_windows"
_VEHICLE = (
    "id profile description start start_index end end_index capacity costs skills type time_window breaks "
    "speed_factor max_tasks max_travel_time max_distance steps"
)
_MOST_PRIORITY, _SLOWEST, _FASTEST = 100, 0.01, 5
_KEYS = "vehicles jobs shipments matrices matrix options"
_TELLING_KEY = re.compile(r'"(?:jobs|shipments|vehicles)"\s*+:')


def is_vroom(path: FilePath) -> bool:
    """Whether a file is for `read_vroom`. Give a pipe as a `LoadedFile`."""
    try:
        with blaming(path):
            text = read_text(path)
    except InputError:
        return False
    if not ("{" in text and _TELLING_KEY.search(text)):
        return False
    try:
        content = parse_json(text)
    except InputError:
        return True  # for the reader to say what is wrong
    # Other solvers have "vehicles" too, and GeoJSON's properties may be called anything.
    keys = set(content) if isinstance(content, dict) else {""}
    return bool(keys & {"jobs", "shipments"}) or keys <= set(_KEYS.split())


def parse_request(root: Value, profile: str) -> Request:
    """:param profile: That of a vehicle which names none."""
    root.allow(_KEYS)
    if not (vehicles := root["vehicles"].entries(MAX_VEHICLES)):
        root["vehicles"].expect("a list of one or more vehicles")
    size = len(vehicles[0]["capacity"].entries(MAX_LOAD_KINDS))
    drivers = [_driver(vehicle, size, profile) for vehicle in vehicles]
    _check_ids((driver.path, "vehicle", driver.id) for driver in drivers)
    jobs, shipments = root["jobs"].entries(MAX_DAY_STOPS), root["shipments"].entries(MAX_DAY_STOPS // 2)
    tasks = [_job(job, drivers, size) for job in jobs]
    tasks += [task for shipment in shipments for task in _shipment(shipment, drivers, size)]
    if not tasks:
        raise InputError("there is nothing to do: give 'jobs' or 'shipments'")
    _check_ids((task.path, task.type, task.id) for task in tasks)
    request = Request(
        drivers, tasks, *parse_steps(vehicles, drivers, tasks), _wants_geometry(root["options"])
    )
    check_limit(len(request.locations), MAX_DAY_STOPS, "tasks, starts and ends")
    return request


def _wants_geometry(options: Value) -> bool:
    """The options are those of VROOM's web server."""
    for key, value in options.items():
        if key != "g":
            value.refuse("of the options, only 'g' is taken")
    return options["g"].flag()


def _check_ids(listed: Iterable[tuple[str, str, int]]) -> None:
    first: dict[Any, str] = {}
    for path, kind, number in listed:
        if (other := first.setdefault((kind, number), path)) != path:
            raise InputError(f"{path}.id is {number}, as is {other}.id: each {kind} needs its own")


def _location(point: Value, position: Value) -> Location | None:
    if not (point or position):
        return None
    index = position.whole() if position else None
    if not point:
        return Location(index, None)
    lon, lat = point.pair("[longitude, latitude]")
    # Beside an index, coordinates are often those of a plane.
    widest, highest = (10**9, 10**9) if position else (180, 90)
    place = lon.number(-widest, widest, "a longitude"), lat.number(-highest, highest, "a latitude")
    return Location(index, place)


def _skills(given: Value) -> frozenset[int]:
    return frozenset(skill.whole() for skill in given["skills"].entries())


def _job(job: Value, drivers: list[Driver], size: int) -> Task:
    job.allow(f"{_TASK} amount delivery pickup skills priority")
    amount, delivery, pickup = (job[key].amounts(size) for key in ("amount", "delivery", "pickup"))
    if not (job["delivery"] or job["pickup"]):
        delivery = amount
    elif any(amount) and amount != delivery:
        job["amount"].refuse("it is the old name of 'delivery', and does not go with that or 'pickup'")
    return _task(job, job, "job", drivers, delivery, pickup)


def _shipment(shipment: Value, drivers: list[Driver], size: int) -> Iterator[Task]:
    shipment.allow("pickup delivery amount skills priority")
    amount, nothing = shipment["amount"].amounts(size), (0,) * size
    for kind, goods in ("pickup", (nothing, amount)), ("delivery", (amount, nothing)):
        if not shipment[kind]:
            shipment[kind].expect("an object")
        shipment[kind].allow(_TASK)
        yield _task(shipment[kind], shipment, kind, drivers, *goods)


def _task(given: Value, owner: Value, kind: str, drivers: list[Driver], delivery: Any, pickup: Any) -> Task:
    """:param owner: The job or the shipment, which has the skills and the priority."""
    number, skills = given["id"].id(), _skills(owner)
    if not (location := _location(given["location"], given["location_index"])):
        given["location"].expect("[longitude, latitude], or else location_index")
    setup, service = (_time(given, key, drivers, skills) for key in ("setup", "service"))
    described = given.path, kind, number, given["description"].text(), location
    windows, priority = given["time_windows"].windows(), owner["priority"].whole(0, _MOST_PRIORITY)
    return Task(*described, setup, service, windows, delivery, pickup, skills, priority)


def _time(task: Value, key: str, drivers: list[Driver], skills: frozenset[int]) -> int:
    """The setup or the service, which must be the same for all vehicles that have the skills."""
    usual, by_type = task[key].whole(0), task[f"{key}_per_type"]
    if not (own := {kind: time.whole() for kind, time in by_type.items()}):
        return usual
    times = {own.get(each.type, usual) if each.type else usual for each in drivers if skills <= each.skills}
    if len(times) > 1:
        by_type.refuse(f"a task's {key} takes the same time with every vehicle")
    return min(times, default=usual)


def _driver(given: Value, size: int, profile: str) -> Driver:
    given.allow(_VEHICLE)
    number, costs, speed = given["id"].id(), given["costs"], given["speed_factor"]
    start, end = (_location(given[key], given[f"{key}_index"]) for key in ("start", "end"))
    if not (start or end):
        raise InputError(f"{given.path} needs a start or an end: give start, start_index, end or end_index")
    if size and not given["capacity"]:
        given["capacity"].expect(f"a list of {size}, as the first vehicle does")
    costs.allow("fixed per_hour per_km per_task_hour")
    if costs["per_task_hour"].whole(0):
        costs["per_task_hour"].refuse("only driving, distance and the use of a vehicle can cost")
    capacity = given["capacity"].amounts(size)
    return Driver(
        given.path,
        number,
        description=given["description"].text(),
        type=given["type"].text(),
        profile=given["profile"].text() or profile,
        start=start,
        end=end,
        window=given["time_window"].window(),
        breaks=_breaks(given["breaks"], capacity),
        capacity=capacity,
        skills=_skills(given),
        fixed=costs["fixed"].whole(0),
        per_hour=costs["per_hour"].whole(USUAL_PER_HOUR),
        per_km=costs["per_km"].whole(0),
        speed_factor=speed.number(_SLOWEST, _FASTEST) if speed else 1.0,
        max_tasks=given["max_tasks"].limit(),
        max_travel_time=given["max_travel_time"].limit(),
        max_distance=given["max_distance"].limit(),
    )


def _breaks(given: Value, capacity: tuple[int, ...]) -> tuple[Rest, ...]:
    """In VROOM's order, which is that of their windows."""
    entries = given.entries(MAX_BREAKS)
    breaks = [_break(entry, capacity) for entry in entries]
    _check_ids((entry.path, "break", rest.id) for entry, rest in zip(entries, breaks, strict=True))
    return tuple(sorted(breaks, key=lambda rest: rest.window))


def _break(given: Value, capacity: tuple[int, ...]) -> Rest:
    given.allow("id time_windows service description max_load")
    window, *others = given["time_windows"].windows()
    if others:
        given["time_windows"].refuse("a break has one window")
    most = given["max_load"].amounts(len(capacity)) if given["max_load"] else capacity
    if any(load < room for load, room in zip(most, capacity, strict=True)):
        given["max_load"].refuse("a break is taken whatever is on board")
    return Rest(given["id"].id(), given["description"].text(), given["service"].whole(0), window)
