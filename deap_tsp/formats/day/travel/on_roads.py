"""Travel times and distances from real roads."""

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta, timezone
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming
from deap_tsp.formats.day.cells.calendar import Clocks, Moment, parse_start
from deap_tsp.formats.day.records import Basis, Stops, Travel
from deap_tsp.formats.day.travel.estimates import name_the_places, todays_points
from deap_tsp.formats.day.travel.matching import missing_roads_in
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.limits import MAX_BANDS, check_limit, check_table_size
from deap_tsp.messages import listed, option, shown, warn, within
from deap_tsp.problems.travel.traffic import DAY
from deap_tsp.roads.router import PROFILES, Router, TripTooLong, is_url

if TYPE_CHECKING:
    from deap_tsp.roads.shapes import Roads

Departures = dict[float, datetime | None]
_HOUR, _USUAL_BANDS = 3600, 12
_SAMPLE = 50  # stops, on which a server shows whether its bands differ


@dataclass
class RoadOptions:
    roads: Any
    profile: str | None
    bands: str | Iterable[str | float] | None
    save_travel: FilePath | None
    # When each vehicle may leave at the latest, and is done if that is known. The usual bands cover them all.
    shifts: Iterable[tuple[float, float]] = ()
    other_profiles: tuple[str, ...] = ()  # of vehicles that do not go by `profile`

    @property
    def extract(self) -> FilePath | None:
        """The map file, if the roads are no server's."""
        return None if is_url(self.roads) else self.roads

    def check(self, start: Moment | None, *, traffic: object, **other_sources: object) -> None:
        if self.roads is None:
            for name in (
                each for each in ("profile", "bands", "save_travel") if getattr(self, each) is not None
            ):
                raise InputError(f"{option(name)} is for real roads; give {option('roads')} too")
            return
        if not isinstance(self.roads, str | os.PathLike) or not os.fspath(self.roads):
            raise InputError(
                f"{option('roads')} takes the path of an extract or a server's URL, not {self.roads!r}"
            )
        for name in (name for name, value in other_sources.items() if value is not None):
            raise InputError(f"{option('roads')} and {option(name)} both give the travel times: give one")
        if self.profile not in (None, *PROFILES):
            raise InputError(f"{option('profile')} is {listed(PROFILES, last='or')}, not {self.profile!r}")
        if self.other_profiles and self.save_travel is not None:
            both = listed([self.profile or PROFILES[0], *self.other_profiles])
            raise InputError(
                f"{option('save_travel')} keeps one table, but the vehicles go by {both}: leave it out"
            )
        if self.bands is not None and traffic is not None:
            raise InputError(
                f"{option('bands')} and {option('traffic')} both say how the day's times change: give one"
            )
        if self.bands is not None and start is None:
            raise InputError(f"{option('bands')} needs {option('start')}, such as 08:00")


def travel_on_roads(
    options: RoadOptions, stops: Stops, kept: list[int], path: FilePath, start: Moment | None
) -> Travel:
    """Between the `kept` rows of the stops at `path`. Given a `start`, in bands if the router knows them."""
    from deap_tsp.formats.day.travel.saved_table import check_table_path, save_table
    from deap_tsp.roads.opening import open_router
    from deap_tsp.roads.trips import trip_times

    with blaming(path):
        points = _points(stops, kept)
    names = [stops.names.names[row] for row in kept]
    departures = _departures(start, options.bands, options.shifts)
    if options.save_travel is not None:
        check_table_path(options.save_travel, names)
    router = open_router(options.roads, options.profile or PROFILES[0])
    if not router.knows_time_of_day:
        if options.bands is not None:
            raise InputError(
                f"{option('bands')} is for Valhalla; {router.engine} has one time a trip, "
                f"so give {option('traffic')}"
            )
        departures = {0.0: None}
    described = list(map(stops.described, kept))
    trips, roads = _asked(router, points, described, _in_local_time(departures, router, points[0]))
    trips.notes, others = _unreachable(trips.times, names, router.label), {}
    for profile in options.other_profiles:
        other, others[profile] = _asked(
            open_router(options.roads, profile), points, described, roads.departures, is_first=False
        )
        trips.profiles[profile] = other.times, other.metres
        trips.accounts += other.accounts
        if np.array_equal(other.times, trips.times) and other.times.any():
            cause = "; an OSRM server has only the profile that it was built with" * (router.engine == "OSRM")
            warn(f"{router.label}: it gives the same times by {profile} as by {router.profile}{cause}")
    if options.save_travel is not None:
        save_table(options.save_travel, names, list(roads.departures), trips.times, np.asarray(trips.metres))
    basis = Basis("roads", None, router.profile, partial(trip_times, router), router.most_trips)
    return replace(trips, roads=replace(roads, others=others or None), basis=basis)


def _asked(
    router: Router, points: np.ndarray, described: list[str], departures: Departures, is_first: bool = True
) -> tuple[Travel, "Roads"]:
    """The table of one profile. That a further one's bands are alike is no surprise, as for a bicycle."""
    from deap_tsp.roads.shapes import Roads
    from deap_tsp.roads.snapping import snap_stops

    snapped = snap_stops(router, points, described)
    try:
        seconds, metres, departures = _tables(router, points, departures, should_differ=is_first)
    except TripTooLong as error:
        origin, target = (described[(points == end).all(axis=1).argmax()] for end in error.ends)
        raise OSError(f"from {origin} to {target}: {error}") from None
    for doubt in dict.fromkeys(router.doubts):
        warn(f"{router.label}: {doubt}")
    account = _account(router, departures, seconds)
    trips = Travel(seconds, list(departures), metres=metres, label=router.label, accounts=(account,))
    return trips, Roads(router.address, router.engine, router.profile, snapped, departures)


def _points(stops: Stops, kept: list[int]) -> np.ndarray:
    if stops.coordinates is None or not stops.geographic:
        fault = f"{option('roads')} needs the columns 'lat' and 'lon', or addresses"
        raise InputError(f"{fault}; {name_the_places(stops)}")
    return todays_points(stops, kept)


def _departures(start: Moment | None, bands: Any, shifts: Iterable[tuple[float, float]]) -> Departures:
    """Those to ask a server for, if it knows the time of day: by default each hour from the start's."""
    if start is None:
        return {0.0: None}
    if bands is None:
        hour = start.clock // _HOUR
        ends = [
            until / _HOUR if until < math.inf else min(leaves, 2 * DAY) // _HOUR + _USUAL_BANDS
            for leaves, until in shifts
        ]
        count = min(math.ceil(max([hour + _USUAL_BANDS, *ends]) - hour), 24)
        begins = {(hour + later) * _HOUR % DAY for later in range(count)}
    else:
        with within(option("bands")):
            given = bands.split(",") if isinstance(bands, str) else bands
            times = given if isinstance(given, Iterable) else ()
            if not (begins := {Clocks(start).of(parse_start(each, start)) for each in times}):
                raise InputError("expected times of day, such as 07:00,09:30")
            check_limit(len(begins), MAX_BANDS, "time bands")
    # Each on the date on which the day meets it, since traffic differs by weekday.
    first = start.clock - min((start.clock - begin) % DAY for begin in begins)
    midnight = datetime.combine(start.day or datetime.now(start.zone).date(), time(), start.zone)
    if start.zone:  # a plan has one clock, even if the region's changes during it
        offset = (midnight + timedelta(seconds=start.clock)).utcoffset()
        midnight = midnight.replace(tzinfo=timezone(offset or timedelta()))
    return {begin: midnight + timedelta(seconds=first + (begin - first) % DAY) for begin in sorted(begins)}


def _in_local_time(departures: Departures, router: Router, depot: np.ndarray) -> Departures:
    """A server reads a departure as local time, which a start that has a zone need not be."""
    zoned = {begin: moment for begin, moment in departures.items() if moment and moment.tzinfo}
    if not zoned:
        return departures
    if (zone := router.zone_at(depot)) is None:
        router.doubts.append(
            f"it knows no time zones, so it takes the hours of {option('start')} for the stops' local time; "
            f"if they are not, give {option('start')} in the stops' zone"
        )
        return departures
    return {begin: moment.astimezone(zone) for begin, moment in zoned.items()}


def _tables(
    router: Router, points: np.ndarray, departures: Departures, *, should_differ: bool
) -> tuple[np.ndarray, np.ndarray, Departures]:
    """Seconds and metres by band, and the bands: only one if they are all alike."""
    table = cache(partial(router.table, points))
    if len(departures) > 1:
        is_large = len(points) > _SAMPLE
        sample = points[np.linspace(0, len(points) - 1, _SAMPLE).astype(int)]
        first, *others = map(partial(router.table, sample) if is_large else table, departures.values())
        if all(np.array_equal(first, other) for other in others):
            among = f" between {_SAMPLE} of the stops" * is_large
            cause = "it has no speeds by time of day, or its max_timedep_distance_matrix is too low"
            router.doubts += should_differ * [
                f"all {len(departures)} time bands came back alike{among}, so one is used: {cause}; "
                f"{option('traffic')} adds the rush hours"
            ]
            departures = {0.0: min(filter(None, departures.values()))}
    check_table_size(len(points), len(departures))
    tables = [table(departure)[..., None] for departure in departures.values()]
    seconds, metres = tables[0] if len(tables) == 1 else np.concatenate(tables, axis=3)
    for values in (seconds, metres):
        values[np.diag_indices(len(points))] = 0
    return seconds, metres, departures


def _unreachable(seconds: np.ndarray, names: list[str], label: str) -> tuple[str, ...]:
    """A day that must have them is refused later, so this is for one that can do without."""
    outward, back = np.isinf(seconds[0]).all(axis=1), np.isinf(seconds[:, 0]).all(axis=1)
    first, cut_off, stranded = (
        listed(shown(names[stop], 40) for stop in stops)
        for stops in ([0], np.flatnonzero(outward), np.flatnonzero(back & ~outward))
    )
    if len(names) > 2 and (outward[1:].all() or back[1:].all()):
        warn(f"{label}: {first} is on a road that is cut off from all other stops; check its coordinates")
    trips = (first, cut_off), (stranded, first)
    return tuple(f"No road leads from {origin} to {target}." for origin, target in trips if origin and target)


def _account(router: Router, departures: Departures, seconds: np.ndarray) -> str:
    facts = [f"{router.profile} times and distances from {router.engine}"]
    if asked := sorted(filter(None, departures.values())):
        facts.append(f"in {counted(len(asked), 'band')} from {asked[0]:%Y-%m-%d %H:%M %Z}".strip())
    facts += missing_roads_in(seconds)
    if router.used_the_cache:
        facts.append("with answers from the cache")
    return f"{router.label}: {', '.join(facts)}"
