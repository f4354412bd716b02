"""A day's problem from a table of stops and its travel times."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, stem
from deap_tsp.formats.day.account import account_of, account_of_vehicles
from deap_tsp.formats.day.addresses.lookup import Lookup
from deap_tsp.formats.day.cells.anchoring import LONGEST_NIGHT_SHIFT
from deap_tsp.formats.day.cells.calendar import Moment, parse_start, warn_if_clocks_change
from deap_tsp.formats.day.cells.times import parse_unit
from deap_tsp.formats.day.earlier.options import check_plan_options
from deap_tsp.formats.day.earlier.reader import rest_of_day
from deap_tsp.formats.day.first_file import OtherSources, read_first_file
from deap_tsp.formats.day.gathering import TravelSources, gather_travel, guarded_inputs, travel_keywords
from deap_tsp.formats.day.headers.chosen import (
    LOG_FIELDS,
    STOP_FIELDS,
    TRAFFIC_FIELDS,
    TRAVEL_FIELDS,
    ColumnsGiven,
    parse_choices,
)
from deap_tsp.formats.day.loads.amounts import read_loads
from deap_tsp.formats.day.loads.pairs import read_fetches
from deap_tsp.formats.day.records import EXACT, Settings, Stops, VehicleList
from deap_tsp.formats.day.rules import check_options, is_given, parse_rules
from deap_tsp.formats.day.sources.decoding import check_encoding
from deap_tsp.formats.day.stops.amounts import amounts_in
from deap_tsp.formats.day.stops.places import stray_places
from deap_tsp.formats.day.stops.rule_columns import RuleCells, read_priorities, read_setups
from deap_tsp.formats.day.today import choose_rows, todays_precedences, todays_windows, unplanned_rows
from deap_tsp.formats.day.traffic import TrafficOptions
from deap_tsp.formats.day.travel.bands import TravelFiles, joined, travel_files
from deap_tsp.formats.day.travel.estimates import without_coordinates
from deap_tsp.formats.day.travel.matching import select
from deap_tsp.formats.day.travel.on_roads import RoadOptions
from deap_tsp.formats.day.vehicles import fitting
from deap_tsp.formats.day.vehicles.assignments import read_assignments
from deap_tsp.formats.day.vehicles.reading import VehiclesGiven, read_vehicles, vehicle_count
from deap_tsp.messages import option, shown, warn, within
from deap_tsp.problems.base import Source, note_source
from deap_tsp.problems.timed import TDTSP, checked_objective


def read_day(
    stops: FilePath,
    travel: TravelFiles | None = None,
    *,
    traffic: FilePath | None = None,
    start: str | float | datetime | None = None,
    depot: str | None = None,
    end: str | int | None = 0,
    skip: Iterable[str] = (),
    speed: float | None = None,
    unit: str | None = None,
    rule: str = "blend",
    encoding: str | None = None,
    sheet: str | None = None,
    columns: ColumnsGiven | None = None,
    distances: FilePath | None = None,
    objective: str = "duration",
    until: str | float | None = None,
    finish_in_window: bool = False,
    open_start: bool = False,
    drop: bool = False,
    break_: str | Sequence[Any] | None = None,
    capacity: float | str | Sequence[str] | Mapping[str, float] | None = None,
    reload: str | float | None = None,
    roads: FilePath | None = None,
    profile: str | None = None,
    bands: str | Iterable[str | float] | None = None,
    save_travel: FilePath | None = None,
    vehicles: VehiclesGiven | None = None,
    flexible_start: bool = False,
    latest_start: str | float | None = None,
    margin: str | float | None = None,
    plan: FilePath | None = None,
    now: str | float | datetime | None = None,
    done: str | Iterable[str] = (),
    keep: str | float | Iterable[str | float] | None = None,
    save_traffic: FilePath | None = None,
    geocoder: str | None = None,
    save_stops: FilePath | None = None,
) -> TDTSP:
    r"""Read the stops (CSV, TSV, xlsx, GPX, KML or GeoJSON) with their travel times, or those times alone.

    `travel` is a long or square table, a routing engine's JSON or a ``.npy`` array; or one such file for
    each time band, as ``["07:30=peak.csv", ...]`` or ``{"07:30": "peak.csv", ...}``. Without it, times are
    estimated from coordinates at `speed` km/h.

    `traffic` is a table of factors by time of day, or :doc:`your own trips <own_trips>` to learn from: a log,
    GPX tracks, a folder of those, or the JSON file in which `save_traffic` has kept what was learned.

    `roads` gives the times and distances instead, from :doc:`real roads <roads>`: it is an OpenStreetMap
    extract, or a routing server's URL. `profile` is ``"car"``, the default, ``"bicycle"`` or ``"foot"``.
    `bands` are the times of day to ask Valhalla for. `save_travel` names a CSV file in which to keep the
    roads' table, before any `traffic`, for use as `travel`.

    A row with :doc:`an address <addresses>` and no coordinates is looked up in the extract, or by the
    Nominatim or Photon server at the URL `geocoder`. `save_stops` names a file for the table with the places.

    `start` is a clock time, perhaps with a date and a zone, a `datetime`, or seconds after midnight. The day
    begins at the stop named `depot`, or in the first row, and leaves out the stops named in `skip`. It ends
    back at the depot, at the stop named `end`, or anywhere if `end` is None.

    `columns` gives the header of any field that is not found by itself: ``{"earliest": "Otwarte od"}``.
    `unit` is for durations whose header and value give none, `encoding` for files that are not Unicode, and
    `sheet` names the workbook's sheet of stops. What is only assumed gives an `InputWarning`.

    `objective` is ``"duration"``, ``"driving"``, ``"distance"``, ``"makespan"`` or ``"expense"``, as for
    `TDTSP`. Distances come with the travel times or their estimate, or from the table `distances`, on which
    an estimate then rests.

    `vehicles` makes it :doc:`a fleet's day <fleets>`: it is a number, a table's path, or a list of `Vehicle`.
    Those may use the table's words, as in ``Vehicle("Red", start="Yard", shift="07:00-15:30")``. With
    `flexible_start` a vehicle leaves when that makes its day shortest, but not after `latest_start`.

    The rest are :doc:`a driver's rules <rules>`, as for `TDTSP` but in the command's words or in seconds:
    ``until="17:00"``, ``break_="12:00..13:00=30min"``, ``reload="10min"``. `break_` may be a list, and
    `capacity` may go by kind of load: ``{"kg": 1200, "pallets": 6}``. With `drop` the column ``priority`` is
    read, with `capacity` the columns ``deliver`` and ``collect``, and with `vehicles` the columns ``skills``
    and ``vehicle``. The columns ``fetch_at`` and ``setup`` need no keyword.

    `margin` promises to be at each stop that long before it closes. `plan`, `now`, `done` and `keep` make it
    :doc:`the rest of the day <later>`, as `rest_of_day` does.

    :returns: The day, with the depot as stop 0. Its ``rows`` give each stop's row in the table.
    :raises InputError: If a file or an argument is wrong or ambiguous; it names the file, row and cause.
    :raises OSError: If a server fails, or an extract's network cannot be built.

    >>> from pathlib import Path
    >>> from deap_tsp import read_day
    >>> _ = Path("times.csv").write_text("minutes,Depot,Clinic\nDepot,0,10\nClinic,12,0")
    >>> day = read_day("times.csv", start="08:00")
    >>> day.names, day.cost([0, 1])
    (('Depot', 'Clinic'), 1320.0)
    """
    settings = settings_for(start, unit, encoding, columns)
    check_plan_options(plan, now, done, keep)
    with within(option("objective")):
        checked_objective(objective)
    break_, capacity = (break_ if is_given(break_) else None), (capacity if is_given(capacity) else None)
    fleet, given_start = None, settings.start
    if vehicles is not None:
        fleet = read_vehicles(vehicles, settings)
        settings.start, settings.has_vehicles = fitting.first_start(fleet, given_start), True
        settings.lists_vehicles = vehicle_count(vehicles) is None
    begin, has_start = settings.start or Moment(0.0), settings.start is not None
    check_options(depot, open_start, fitting.any_loads(fleet) or capacity, reload)
    limits = {"until": until, "latest_start": latest_start, "break_": break_}
    if not has_start and any(limit is not None for limit in limits.values()):
        raise InputError(_no_start())
    rules = parse_rules(begin, settings.unit, **limits, capacity=capacity, reload=reload, margin=margin)
    leaves = (given_start or begin).clock
    files = travel_files(travel, settings.start)
    road_options = RoadOptions(
        roads, profile, bands, save_travel, _shifts(fleet, leaves, rules, flexible_start)
    )
    if fleet:
        fleet, road_options = fitting.on_roads(fleet, road_options)
    road_options.check(settings.start, travel=files or None, speed=speed, traffic=traffic)
    given = (stops, *(path for _, path in files), traffic, distances, roads, fleet and fleet.path, plan)
    inputs = guarded_inputs(given, save_travel=save_travel, save_traffic=save_traffic, save_stops=save_stops)
    traffic_options = TrafficOptions(traffic, save_traffic, rule).checked()
    lookup = Lookup(road_options.extract, geocoder, save_stops, wants_all_rows=traffic is not None)
    settings.looks_up = lookup.is_possible
    skip = [skip] if isinstance(skip, str) else [str(name) for name in skip]
    others = OtherSources(bool(files), bool(distances), bool(roads or speed))
    table, own = read_first_file(stops, sheet, settings, others)
    fleet = fleet and fitting.find_places(fleet, table)
    lookup.begin(table, skip, stops)
    with blaming(stops), _telling_doubts(table, str(stops)):
        if fleet:
            kept, last, fleet = fitting.todays_rows(fleet, table, depot, end, skip, open_start)
            bases = fitting.bases_of(fleet, table, kept)
        else:
            kept, last = choose_rows(table, depot, end, skip, open_start)
            bases = set() if open_start else {0}
        if table.finish_header and not finish_in_window:
            advice = f"if the service must also end by then, give {option('finish_in_window')}"
            table.doubts.append(
                f"{shown(table.finish_header)} is read as the latest start of service; {advice}"
            )
        windows = todays_windows(table, kept, begin.clock, fitting.last_end(fleet))
        cells = RuleCells(table, kept, bases, str(stops))
        rules |= read_priorities(cells, drop) | read_fetches(cells)
        priorities = rules.get("priorities", [1.0 if drop else math.inf] * len(kept))
        required = [stop for stop, priority in enumerate(priorities) if priority == math.inf]
        rules, fleet = read_loads(cells, rules, fleet, required)
        if speed is not None and (files or own):
            raise InputError(
                f"{option('speed')} is for coordinates alone, but travel times are given; leave it out"
            )
        if own and roads is not None:
            raise InputError(
                f"this file holds travel times, but {option('roads')} needs stops with 'lat' and 'lon'"
            )
        own = own and joined([select(own, table, kept, str(stops))])
    names = [table.names.names[row] for row in kept]
    if fleet:
        rules = fitting.with_vehicles(rules, fleet, names)
        with blaming(stops):
            rules |= read_assignments(cells, fleet, rules["vehicles"], required)
    if roads is not None and not has_start and (traffic is not None or windows):
        raise InputError(f"{stops}: {_no_start()}")  # now, since the roads may take long
    with _telling_doubts(table, str(stops)):
        lookup.finish(table, kept, stops)
        table.doubts += stray_places(table, kept)
    metres_for = option("objective", "distance") if objective == "distance" else fitting.needs_metres(fleet)
    sources = TravelSources(files, traffic_options, distances, speed, road_options, metres_for)
    trips = gather_travel(sources, table, kept, settings, stops, own)
    check_all_found(settings, is_travel_alone=own is not None)

    timed = traffic is not None or trips.times.shape[2] > 1 or bool(windows)
    service = [table.service[row] for row in kept] if table.service else None
    rules |= read_setups(cells, rules)
    if trips.no_unit and (timed or has_start or any(service or ()) or _counts_time(rules)):
        raise InputError(trips.no_unit)
    with blaming(stops):
        if timed and not has_start:
            raise InputError(_no_start())
        day = TDTSP.from_bands(
            **travel_keywords(trips),
            service=service,
            start=leaves,
            rule=rule,
            end=last,
            windows=windows,
            precedences=todays_precedences(table, kept, open_start),
            names=names,
            name=stem(stops),
            coordinates=(coordinates := _coordinates(table, kept, str(stops))),
            objective=objective,
            finish_in_window=finish_in_window,
            open_start=open_start,
            drop=drop,
            flexible_start=flexible_start,
            **rules,
        )
        if open_start and last == 0:
            day = day.with_end(0)
    day.rows = tuple(kept)
    day.columns = {header: tuple(cells[row] for row in kept) for header, cells in table.columns.items()}
    day.notes = trips.notes
    day.geographic = table.geographic and coordinates is not None
    day.unit = "" if trips.no_unit else "s"
    skipped = tuple((row, table.names.names[row]) for row in sorted(set(map(table.names.index, skip))))
    starts = [vehicle.start for vehicle in day.vehicles if isinstance(vehicle.start, int)]
    account = account_of(str(stops), table, kept, trips, sorted(set(starts)))
    account += (account_of_vehicles(fleet),) if fleet and fleet.path else ()
    source = Source(
        account,
        inputs=inputs,
        skipped=skipped,
        roads=trips.roads,
        day=begin.day or table.today,
        unplanned=unplanned_rows(table, kept, dict(skipped)),
        fields=tuple((header, field) for field, header in table.fields.items()),
        amounts=amounts_in(table),
        load_unit=table.load_unit,
        zone=begin.zone,
        learned=trips.learned,
        doubtful_places=tuple(
            (row, *match[:2]) for row, match in table.matches.items() if match.quality != EXACT
        ),
    )
    note_source(day, source)
    return day if plan is None else rest_of_day(day, plan, now=now, done=done, keep=keep, encoding=encoding)


def settings_for(
    start: object, unit: str | None, encoding: str | None, columns: ColumnsGiven | None
) -> Settings:
    settings = Settings(encoding=encoding)
    with within(option("start")):
        if start is not None:
            settings.start = parse_start(start)
            warn_if_clocks_change(settings.start, LONGEST_NIGHT_SHIFT)
    with within(option("unit")):
        settings.unit = None if unit is None else parse_unit(unit)
    with within(option("encoding")):
        check_encoding(encoding)
    with within(option("columns")):
        settings.choices = parse_choices(columns)
    return settings


def _counts_time(rules: dict[str, Any]) -> bool:
    """Whether a rule would come out otherwise in another unit of time."""
    fields = ("reload", "max_hours", "max_driving_hours", "cost_per_hour", "cost_per_driving_hour")
    own = (getattr(vehicle, field) for vehicle in rules.get("vehicles", ()) for field in fields)
    return any([rules.get("reload"), rules.get("setup"), *own])


def _shifts(
    fleet: VehicleList | None, start: float, rules: dict[str, Any], is_flexible: bool
) -> list[tuple[float, float]]:
    """As `RoadOptions` takes them."""
    given = [vehicle.shift for vehicle in fleet.rows.values()] if fleet else [(None, None)] * is_flexible
    latest = rules.get("latest_start", math.inf) if is_flexible else 0.0
    return [
        (max(start if begins is None else begins, latest), ends or rules.get("until", math.inf))
        for begins, ends in given
    ]


@contextmanager
def _telling_doubts(stops: Stops, label: str) -> Iterator[None]:
    """Also before an error, which one of them may explain."""
    try:
        yield
    finally:
        for doubt in stops.doubts:
            warn(f"{label}: {doubt}")
        stops.doubts.clear()


def check_all_found(settings: Settings, *, is_travel_alone: bool) -> None:
    for choice in settings.choices:
        if choice not in settings.found and (is_travel_alone or choice.field not in STOP_FIELDS):
            tables = {"stops": STOP_FIELDS, "traffic": TRAFFIC_FIELDS, "trips": [*TRAVEL_FIELDS, *LOG_FIELDS]}
            table = next(name for name, fields in tables.items() if choice.field in fields)
            raise InputError(
                f"{option('columns')} {choice.field}: "
                f"no table of {table} has a column headed {shown(choice.header)}"
            )


def _coordinates(stops: Stops, kept: list[int], label: str) -> np.ndarray | None:
    if stops.coordinates is None or np.isnan(stops.coordinates).all():
        return None
    if fault := without_coordinates(stops, kept):
        warn(f"{label}: {fault}, so there can be no map")
        return None
    return stops.coordinates[kept]


def _no_start() -> str:
    return f"the time of day matters here; say when the day begins with {option('start')}, such as 08:00"
