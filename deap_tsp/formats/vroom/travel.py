"""The travel times of a request that has no matrices: from roads, from files or from a speed."""

import re
from dataclasses import replace

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.gathering import TravelSources, gather_travel
from deap_tsp.formats.day.records import Basis, Settings, Stops, Travel
from deap_tsp.formats.day.travel.estimates import give_travel_times
from deap_tsp.formats.vroom.matrices import indexes_of
from deap_tsp.formats.vroom.records import Request
from deap_tsp.limits import MAX_DAY_STOPS, check_limit
from deap_tsp.messages import option, shown

_ADVICE_ON_STOPS = re.compile(r", row \d+ of the stops; .*")  # whose options a request does not take
# As OSRM, Valhalla and openrouteservice call them.
_ON_ROADS = dict.fromkeys(("car", "auto", "driving", "driving-car"), "car")
_ON_ROADS |= dict.fromkeys(("bicycle", "bike", "cycling", "cycling-regular"), "bicycle")
_ON_ROADS |= dict.fromkeys(("foot", "pedestrian", "walking", "foot-walking"), "foot")


def with_road_profiles(request: Request) -> Request:
    for driver in (driver for driver in request.drivers if driver.profile not in _ON_ROADS):
        why = f"{option('roads')} knows car, bicycle and foot, not {shown(driver.profile)}"
        raise InputError(f"{driver.path}.profile cannot be honoured: {why}")
    return replace(
        request, drivers=[each._replace(profile=_ON_ROADS[each.profile]) for each in request.drivers]
    )


def travel_for(request: Request, sources: TravelSources, settings: Settings, path: FilePath) -> Travel:
    """In whole seconds and metres, as VROOM takes them from a router."""
    profiles = tuple(dict.fromkeys(driver.profile for driver in request.drivers))
    with blaming(path):
        if sources.on_roads.roads is not None:
            on_roads = replace(sources.on_roads, profile=profiles[0], other_profiles=profiles[1:])
            on_roads.check(settings.start, traffic=sources.traffic.path)
            sources = replace(sources, on_roads=on_roads)
        else:
            _check_one_table(request, sources)
        stops, kept = _as_table(request, is_looked_up=bool(sources.files or sources.distances))
    needs = next((each.needs_distances for each in request.drivers if each.needs_distances), "")
    try:
        trips = gather_travel(replace(sources, metres_for=needs), stops, kept, settings, path)
    except InputError as error:
        advice = "; a table names a request's places by their indexes, or else as 'start 1' and 'job 7'"
        raise InputError(_ADVICE_ON_STOPS.sub(advice, str(error))) from None
    if trips.no_unit:
        raise InputError(trips.no_unit)
    trips.times, trips.metres = trips.times.round(), _whole(trips.metres)
    trips.profiles = {
        name: (times.round(), _whole(metres)) for name, (times, metres) in trips.profiles.items()
    }
    return trips


def stops_of(request: Request, trips: Travel) -> tuple[Stops, list[int]]:
    """For a log of trips, where the request has its own matrices: its stops, each a place of `trips`."""
    rows, stops = list(range(len(request.names))), Stops(Names(request.names))
    if all(location.is_on_earth for location in request.locations):
        stops.coordinates = np.array([location.point for location in request.locations])[:, ::-1]
        stops.geographic = True
    trips.basis = Basis(table=trips.times[:, :, 0], places=dict(enumerate(rows)))
    return stops, rows


def _whole(metres: Floats | None) -> Floats | None:
    return None if metres is None else metres.round()


def _check_one_table(request: Request, sources: TravelSources) -> None:
    if not sources.files and sources.speed is None:
        raise InputError(f"the request has no 'matrices'; {give_travel_times()}")
    if sources.files and sources.speed is not None:
        raise InputError(f"{option('travel')} and {option('speed')} both give the travel times: give one")
    for driver in (driver for driver in request.drivers if driver.profile != request.usual_profile):
        why = f"there are travel times for one profile; for several, give 'matrices' or {option('roads')}"
        raise InputError(f"{driver.path}.profile cannot be honoured: {why}")


def _as_table(request: Request, *, is_looked_up: bool) -> tuple[Stops, list[int]]:
    """The rows that a table of travel times is matched with, and each stop's row."""
    if is_looked_up and any(location.position is not None for location in request.locations):
        kept = indexes_of(request, "another place has one")
        check_limit(size := max(kept) + 1, MAX_DAY_STOPS, "indexes")
        return Stops(Names(map(str, range(size))), list(range(size))), kept
    for place, location in request.places():
        if location.point is None:
            raise InputError(f"{place} is missing: without 'matrices', give [longitude, latitude]")
        if not location.is_on_earth:
            raise InputError(f"{place} must be [longitude, latitude], not {list(location.point)}")
    first: dict[object, str] = {}
    places = [
        first.setdefault(each.point, name)
        for each, name in zip(request.locations, request.names, strict=True)
    ]
    rows = list(range(len(places)))
    points = np.array([location.point for location in request.locations])[:, ::-1]
    numbers = rows if is_looked_up else []  # for the messages about a table
    return Stops(Names(request.names), numbers, coordinates=points, geographic=True, places=places), rows
