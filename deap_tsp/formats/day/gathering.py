"""The travel times and distances between a day's stops, from whichever source the options name."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from deap_tsp.files import FilePath, blaming
from deap_tsp.formats.day.records import Settings, Stops, Travel
from deap_tsp.formats.day.traffic import TrafficOptions, apply_traffic
from deap_tsp.formats.day.travel.bands import Band, read_travel
from deap_tsp.formats.day.travel.distances import only_table, read_distances, settled_metres
from deap_tsp.formats.day.travel.estimates import at_speed, estimate
from deap_tsp.formats.day.travel.on_roads import RoadOptions, travel_on_roads
from deap_tsp.formats.guard import Guard
from deap_tsp.messages import option


@dataclass
class TravelSources:
    files: list[Band]  # from `travel_files`
    traffic: TrafficOptions
    distances: FilePath | None
    speed: float | None
    on_roads: RoadOptions
    metres_for: str = ""  # what cannot do without distances, in the user's words


def gather_travel(
    sources: TravelSources,
    stops: Stops,
    kept: list[int],
    settings: Settings,
    path: FilePath,
    own: Travel | None = None,
) -> Travel:
    """Between the `kept` rows of the stops at `path`. `own` are the times that this file holds itself."""
    tables = [] if sources.distances is None else [read_distances(sources.distances, stops, kept, settings)]
    trips = own
    if sources.files:
        trips, others = read_travel(sources.files, stops, kept, settings)
        tables += others
    lengths = only_table(tables)
    if sources.on_roads.roads is not None:
        start = None if sources.traffic.path else settings.start
        trips = travel_on_roads(sources.on_roads, stops, kept, path, start)
    if trips is None:
        with blaming(path):
            trips = (
                estimate(stops, kept, sources.speed, settings.unit, str(path))
                if lengths is None
                else at_speed(lengths, sources.speed)
            )
    elif lengths:
        trips.accounts += lengths.accounts
    apply_traffic(trips, sources.traffic, stops, kept, settings)
    names = [stops.names.names[row] for row in kept]
    trips.metres = settled_metres(trips, lengths, names, needed_by=sources.metres_for)
    return trips


def travel_keywords(trips: Travel) -> dict[str, Any]:
    """For `TDTSP.from_bands`."""
    return {
        "times": trips.times,
        "begins": trips.begins if trips.begins and len(trips.begins) > 1 else [0.0],
        "distances": trips.metres,
        "factors": trips.factors,
        "profiles": trips.profiles or None,
    }


def guarded_inputs(given: Iterable[object], **outputs: FilePath | None) -> tuple[str, ...]:
    """The absolute paths among those `given`. An output, by its keyword, may be none of them."""
    guard = Guard(inputs := [path for path in given if isinstance(path, str | os.PathLike)])
    for keyword, path in outputs.items():
        if path is not None:
            guard.refuse(option(keyword, str(path)), path)
    return tuple(map(os.path.abspath, inputs))
