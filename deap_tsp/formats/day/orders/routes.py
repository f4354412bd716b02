"""The routes of a fleet, from the entries of an order that the user gives."""

from collections.abc import Sequence
from itertools import groupby

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.orders.stop_finder import Entry
from deap_tsp.formats.plan.plan import bases_of
from deap_tsp.formats.plan.safe_text import printable
from deap_tsp.messages import shown, warn
from deap_tsp.problems.base import Problem, data_of, labels_of, vehicles_of
from deap_tsp.problems.rules.vehicles import Vehicle


def as_routes(visits: list[tuple[int, Entry]], problem: Problem, label: str) -> list[list[int]]:
    """For each vehicle its start and its stops. A stop that was skipped is not among the `visits`."""
    vehicles, labels = vehicles_of(problem), labels_of(problem)
    bases = bases_of(vehicles)
    listed: list[list[tuple[int, Entry]]] = [[] for _ in vehicles]
    seen: dict[int, str] = {}
    drivers = _drivers([entry for _, entry in visits], vehicles, label)
    for (stop, entry), driver in zip(visits, drivers, strict=True):
        if stop in seen:
            raise InputError(f"{entry.place}: {shown(labels[stop])} is already in {seen[stop]}")
        if stop not in bases:
            seen[stop] = entry.place
        listed[driver].append((stop, entry))
    routes = [_route(*each, bases, labels) for each in zip(listed, vehicles, strict=True)]
    for route, vehicle in zip(routes, vehicles, strict=True):
        if route and route[-1] == vehicle.depot != vehicle.start and data_of(problem).end == 0:
            name, depot = shown(str(vehicle.name)), shown(labels[route.pop()])
            warn(f"{label}: {name} does not call at {depot} after its last stop, unless that is its end")
    return routes


def _route(
    visits: list[tuple[int, Entry]], vehicle: Vehicle, bases: set[int], labels: Sequence[str]
) -> list[int]:
    """Its start and its end may be listed or not. Between them, the only place to call at is its depot."""
    calls = [next(repeats) for _, repeats in groupby(visits, lambda visit: visit[0])]
    if calls and calls[0][0] == vehicle.start:
        del calls[0]
    if calls and calls[-1][0] == vehicle.end:
        del calls[-1]
    for stop, entry in calls:
        if stop in bases and stop != vehicle.depot:
            place, name = shown(labels[stop]), shown(str(vehicle.name))
            if stop in (vehicle.start, vehicle.end):
                verb = "starts" if stop == vehicle.start else "ends"
                fault = f"is where {name} {verb}; on the way, it can call only at its depot"
            else:
                fault = f"is where another vehicle starts or ends, or loads, and no stop for {name} to serve"
            raise InputError(f"{entry.place}: {place} {fault}")
    return ([vehicle.start] if isinstance(vehicle.start, int) else []) + [stop for stop, _ in calls]


def _drivers(entries: list[Entry], vehicles: tuple[Vehicle, ...], label: str) -> list[int]:
    """The number of each entry's vehicle."""
    given = {entry.vehicle for entry in entries}
    if given == {None} and len(vehicles) > 1:
        first = shown(str(vehicles[0].name))
        warn(f"{label}: it has no column 'vehicle', so all of its stops go to the first, {first}")
    if given == {None} or len(given) == len(vehicles) == 1:
        return [0] * len(entries)
    exact = {vehicle.name: number for number, vehicle in enumerate(vehicles)}
    written = Names(printable(str(vehicle.name)) for vehicle in vehicles)

    def number_of(entry: Entry) -> int:
        if not (name := entry.vehicle or "").strip() and name not in exact:
            raise InputError(f"{entry.place}: the vehicle is missing")
        if (number := exact.get(name, written.find(printable(name)))) is None:
            known = written.suggestion(name) or f"; the first is {shown(written.names[0])}"
            raise InputError(f"{entry.place}: no vehicle is named {shown(name)}{known}")
        return number

    return list(map(number_of, entries))
