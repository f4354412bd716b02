"""A day's problem from a request."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, stem
from deap_tsp.formats.day.gathering import TravelSources, guarded_inputs, travel_keywords
from deap_tsp.formats.day.headers.chosen import STOP_FIELDS, ColumnsGiven
from deap_tsp.formats.day.reader import check_all_found, settings_for
from deap_tsp.formats.day.records import Travel
from deap_tsp.formats.day.sources.json_text import parse_json
from deap_tsp.formats.day.traffic import TrafficOptions, apply_traffic
from deap_tsp.formats.day.travel.bands import TravelFiles, travel_files
from deap_tsp.formats.day.travel.on_roads import RoadOptions
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.formats.reading import read_text
from deap_tsp.formats.vroom.clock import Clock, clock_for, no_start
from deap_tsp.formats.vroom.matrices import Matrices, has_matrices, parse_matrices, travel_in
from deap_tsp.formats.vroom.records import ALWAYS, INSTANT, Request, VroomDay, load_kinds
from deap_tsp.formats.vroom.request import parse_request
from deap_tsp.formats.vroom.travel import stops_of, travel_for, with_road_profiles
from deap_tsp.formats.vroom.values import Value
from deap_tsp.formats.vroom.vehicles import vehicle_for
from deap_tsp.messages import listed, option
from deap_tsp.problems.base import Source, note_source
from deap_tsp.problems.rules.vehicles import COSTS
from deap_tsp.problems.timed import TDTSP


def read_vroom(
    path: FilePath,
    travel: TravelFiles | None = None,
    *,
    traffic: FilePath | None = None,
    start: str | float | datetime | None = None,
    speed: float | None = None,
    distances: FilePath | None = None,
    roads: FilePath | None = None,
    profile: str | None = None,
    bands: str | Iterable[str | float] | None = None,
    save_travel: FilePath | None = None,
    flexible_start: bool = False,
    unit: str | None = None,
    rule: str = "blend",
    encoding: str | None = None,
    columns: ColumnsGiven | None = None,
    save_traffic: FilePath | None = None,
) -> TDTSP:
    """Read :doc:`a request to VROOM <vroom>`. `to_vroom` gives the answer.

    Without matrices of its own, it needs `roads`, `travel` or `speed`. `start` is the time of day at the
    request's time 0, or gives the zone of its timestamps. The other arguments are those of `read_day`.

    :returns: A fleet's day whose objective is VROOM's: the most priority served, then the most tasks, then
        the least cost. Its stops are the vehicles' places, the jobs, and each pickup with its delivery.
    :raises InputError: If a value is wrong or a key cannot be honoured. It names the key.
    :raises OSError: As `read_day` does.

    >>> import json
    >>> from pathlib import Path
    >>> from deap_tsp import read_vroom
    >>> request = {"vehicles": [{"id": 1, "start_index": 0}], "jobs": [{"id": 7, "location_index": 1}]}
    >>> request["matrices"] = {"car": {"durations": [[0, 600], [540, 0]]}}
    >>> _ = Path("request.json").write_text(json.dumps(request))
    >>> day = read_vroom("request.json")
    >>> day.names, day.schedule([[0, 1]]).expense
    (('start 1', 'job 7'), 600.0)
    """
    settings = settings_for(start, unit, encoding, columns)
    for choice in (choice for choice in settings.choices if choice.field in STOP_FIELDS):
        raise InputError(f"{option('columns')} {choice.field}: a request has no table of stops")
    with blaming(path):
        root = Value(parse_json(read_text(path)))
        request = parse_request(root, profile or "car")
        others = {"travel": travel, "speed": speed, "distances": distances, "roads": roads}
        is_measured = has_matrices(root)
        for name in (name for name, value in others.items() if value is not None and is_measured):
            raise InputError(f"the request has its own matrices: leave out those, or {option(name)}")
        if request.wants_geometry and roads is None:
            root["options"]["g"].refuse(f"the shapes of the routes need {option('roads')}")
        request = request if roads is None else with_road_profiles(request)
        clock = clock_for(request, settings.start, has_traffic=traffic is not None or bands is not None)
    settings.start = clock.start
    files = travel_files(travel, clock.start)
    shifts = [
        (until if until < np.inf else leaves, until) for leaves, until in map(clock.shift, request.drivers)
    ]
    on_roads = RoadOptions(roads, profile, bands, save_travel, shifts)
    on_roads.check(clock.start, travel=files or None, speed=speed, traffic=traffic)
    given = (path, *(file for _, file in files), traffic, distances, roads)
    inputs = guarded_inputs(given, save_travel=save_travel, save_traffic=save_traffic)
    sources = TravelSources(
        files, TrafficOptions(traffic, save_traffic, rule).checked(), distances, speed, on_roads
    )
    with blaming(path):
        tables = parse_matrices(root, request) if is_measured else {}
    if tables:
        trips = travel_in(tables, root)
        apply_traffic(trips, sources.traffic, *stops_of(request, trips), settings)
    else:
        trips = travel_for(request, sources, settings, path)
    check_all_found(settings, is_travel_alone=True)
    with blaming(path):
        if trips.times.shape[2] > 1 and clock.start is None:
            raise InputError(no_start())
        clock = clock.with_room(_longest_approach(request, trips))
        day = _day(request, trips, tables, clock, flexible_start, rule=rule, name=stem(path))
    account = ". ".join(filter(None, [f"{path}: {_account(request)}", clock.account, *trips.accounts])) + "."
    note_source(day, Source((account, *trips.lessons), inputs, roads=trips.roads, learned=trips.learned))
    return day


def _day(
    request: Request, trips: Travel, tables: dict[str, Matrices], clock: Clock, is_flexible: bool, **more: Any
) -> VroomDay:
    rules = _rules_of_tasks(request, clock)
    if rules["setup"]:
        _keep_places_apart(request, trips, by_index=bool(tables))
    # As in VROOM, a vehicle leaves later rather than wait.
    first = min(clock.shift(driver)[0] for driver in request.drivers)
    is_flexible = is_flexible or any(windows[-1][0] > first for windows in rules["windows"].values())
    priced = {name for name, each in tables.items() if each.costs is not None}
    vehicles = [
        vehicle_for(driver, request, clock, has_costs=driver.profile in priced, is_flexible=is_flexible)
        for driver in request.drivers
    ]
    points = [location.point for location in request.locations]
    is_on_earth = all(location.is_on_earth for location in request.locations)
    day = VroomDay.from_bands(
        **travel_keywords(trips),
        **rules,
        **more,
        start=first,
        names=request.names,
        coordinates=None if None in points else np.array(points)[:, :: -1 if is_on_earth else 1],
        objective="expense"
        if any(getattr(each, name) for each in vehicles for name in COSTS)
        else "duration",
        drop=True,
        flexible_start=is_flexible,
        vehicles=vehicles,
    )
    day.request, day.origin, day.notes, day.geographic = request, clock.origin, trips.notes, is_on_earth
    measured = [each.distances for each in tables.values()] or [trips.metres]
    day.has_distances = any(metres is not None for metres in measured)
    day.true_metres = {
        name: np.zeros_like(each.durations) if each.distances is None else each.distances
        for name, each in tables.items()
        if each.hides_distances
    }
    if any(descriptions := [task.description for task in request.tasks]):
        day.columns = {"description": ("",) * len(request.bases) + tuple(descriptions)}
    return day


def _rules_of_tasks(request: Request, clock: Clock) -> dict[str, Any]:
    """Keywords of `TDTSP`."""
    tasks, bases = dict(enumerate(request.tasks, len(request.bases))), len(request.bases)

    def by_stop(values: Iterable[float]) -> list[float]:
        return [0.0] * bases + list(values)

    kinds = list(enumerate(load_kinds(request.drivers[0].capacity)))
    setup = by_stop(task.setup for task in request.tasks)
    # All the tasks together count for less than one point of priority.
    per_task = 10.0 ** -len(str(len(tasks)))
    return {
        "service": by_stop(task.service for task in request.tasks),
        "setup": setup if any(setup) else None,
        "setup_in_window": any(setup),
        "windows": {
            stop: list(map(clock.window, task.windows))
            for stop, task in tasks.items()
            if task.windows != (ALWAYS,)
        },
        "priorities": [np.inf] * bases + [task.priority + per_task for task in request.tasks],
        "deliver": {kind: by_stop(task.delivery[at] for task in request.tasks) for at, kind in kinds} or None,
        "collect": {kind: by_stop(task.collected(at) for task in request.tasks) for at, kind in kinds}
        or None,
        "fetch_at": {stop: stop - 1 for stop, task in tasks.items() if task.type == "delivery"} or None,
        "skills": {stop: list(map(str, sorted(task.skills))) for stop, task in tasks.items() if task.skills}
        or None,
    }


def _keep_places_apart(request: Request, trips: Travel, *, by_index: bool) -> None:
    """VROOM spends the setup at any other location, even at one that is no time away."""
    numbers: dict[object, int] = {}
    keys = (each.position if by_index or each.point is None else each.point for each in request.locations)
    places = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
    are_apart = np.not_equal.outer(places, places)[..., np.newaxis]
    for times in (trips.times, *(times for times, _ in trips.profiles.values())):
        times[are_apart & (times == 0)] = INSTANT


def _longest_approach(request: Request, trips: Travel) -> float:
    """Enough time for a pickup, and the trips to it and on to its delivery."""
    tables = (trips.times, *(times for times, _ in trips.profiles.values()))
    trip = max(times.max(where=times < np.inf, initial=0.0) for times in tables) * max(trips.factors or [1.0])
    slowest = min(driver.speed_factor for driver in request.drivers)
    return float(2 * trip / slowest + max(task.setup + task.service for task in request.tasks))


def _account(request: Request) -> str:
    types = [task.type for task in request.tasks]
    counts = {"vehicle": len(request.drivers), "job": types.count("job"), "shipment": types.count("pickup")}
    return f"a VROOM request with {listed(counted(count, thing) for thing, count in counts.items() if count)}"
