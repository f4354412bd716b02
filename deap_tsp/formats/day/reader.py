"""A day's problem from a table of stops and its travel times."""

from collections.abc import Iterable
from dataclasses import replace
from numbers import Real

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.checks import shown, warn, within
from deap_tsp.formats.day.cells.geography import kilometres
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.cells.times import as_clock, parse_unit
from deap_tsp.formats.day.cells.windows import anchored
from deap_tsp.formats.day.records import Stops, Travel
from deap_tsp.formats.day.rule_columns import read_rule_columns
from deap_tsp.formats.day.rules import check_options, parse_rules
from deap_tsp.formats.day.sources.decoding import check_encoding
from deap_tsp.formats.day.sources.source import Content, load
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.stops import is_stops, parse_stops
from deap_tsp.formats.day.travel import bands
from deap_tsp.formats.day.travel.distances import only_table, read_distances, settled_metres
from deap_tsp.formats.day.travel.long_table import is_long
from deap_tsp.formats.day.travel.square_table import is_square
from deap_tsp.formats.day.travel.traffic import apply_traffic
from deap_tsp.formats.files import FilePath, blaming, stem
from deap_tsp.problems.timed import TDTSP, checked_objective

_SLOWEST, _FASTEST = 0.01, 10_000
_NO_TIMES = "there are no travel times; give --travel"
_NO_START = "the time of day matters here; say when the day begins with --start, such as 08:00"


def read_day(
    stops: FilePath,
    travel: bands.TravelFiles | None = None,
    *,
    traffic: FilePath | None = None,
    start: str | float | None = None,
    depot: str | None = None,
    end: str | int | None = 0,
    skip: Iterable[str] = (),
    speed: float | None = None,
    unit: str | None = None,
    rule: str = "blend",
    encoding: str | None = None,
    sheet: str | None = None,
    distances: FilePath | None = None,
    objective: str = "duration",
    until: str | float | None = None,
    finish_in_window: bool = False,
    open_start: bool = False,
    drop: bool = False,
    break_: str | tuple[str | float, str | float, str | float] | None = None,
    capacity: float | str | None = None,
    reload: str | float | None = None,
) -> TDTSP:
    r"""Read a table of stops (CSV, TSV or xlsx) with its travel times, or a table of travel times alone.

    `travel` is a long or square table, a routing engine's JSON or a ``.npy`` array; or one such file for
    each time band, as ``["07:30=peak.csv", ...]`` or ``{"07:30": "peak.csv", ...}``. Without it, times are
    estimated from coordinates at `speed` km/h. `traffic` is a table of factors by time of day.

    `start` is a clock time or seconds after midnight. The day begins at the stop named `depot`, or in the
    first row, and leaves out the stops named in `skip`. It ends back at the depot, at the stop named `end`,
    or anywhere if `end` is None. `unit` is for durations whose header and value give none, `encoding` for
    files that are not Unicode, and `sheet` names the workbook's sheet of stops.

    `objective` is ``"duration"``, ``"driving"`` or ``"distance"``, as for `TDTSP`. Distances come with the
    travel times or their estimate, or from the table `distances`, on which an estimate then rests.

    The rest are :doc:`a driver's rules <rules>`, as for `TDTSP` but in the command's words or in seconds:
    ``until="17:00"``, ``break_="12:00..13:00=30min"``, ``reload="10min"``. With `drop` the column
    ``priority`` is read, and with `capacity` the columns ``deliver`` and ``collect``.

    :returns: The day, with the depot as stop 0. Its ``rows`` give each stop's row in the table.
    :raises InputError: If a file or an argument is wrong or ambiguous; it names the file, row and cause.

    >>> from pathlib import Path
    >>> from deap_tsp import read_day
    >>> _ = Path("times.csv").write_text("minutes,Depot,Clinic\nDepot,0,10\nClinic,12,0")
    >>> day = read_day("times.csv", start="08:00")
    >>> day.names, day.cost([0, 1])
    (('Depot', 'Clinic'), 1320.0)
    """
    with within("--start"):
        clock = None if start is None else as_clock(start)
    with within("--unit"):
        unit = None if unit is None else parse_unit(unit)
    with within("--encoding"):
        check_encoding(encoding)
    with within("--objective"):
        checked_objective(objective)
    check_options(depot, open_start, capacity, reload)
    if clock is None and (until is not None or break_ is not None):
        raise InputError(_NO_START)
    rules = parse_rules(clock or 0.0, unit, until=until, break_=break_, capacity=capacity, reload=reload)
    files = bands.travel_files(travel)
    skip = [skip] if isinstance(skip, str) else [str(name) for name in skip]
    with blaming(stops):
        content = load(stops, encoding, _is_stops_only, is_square, sheet=sheet)
        table, own = _parse_content(content, unit, str(stops))
        if own and files:
            raise InputError("this file holds travel times; give it alone, or give a table of stops first")
        kept, last = _choose_rows(table.names, depot, end, skip, open_start)
        if kept[0] in map(table.names.find, skip) and not open_start:
            table.mark_served(kept[0])
        rules |= read_rule_columns(table, kept, not open_start, drop, rules.get("capacity"), str(stops))
        if speed is not None and (files or own):
            raise InputError("--speed is for coordinates alone, but travel times are given; leave it out")
        if own:
            trips = bands.joined([bands.select(own, table, kept, str(stops))])
    tables = [] if distances is None else [read_distances(distances, table, kept, encoding)]
    if files:
        trips, others = bands.read_travel(files, table, kept, unit, encoding)
        tables += others
    lengths = only_table(tables)
    if not (own or files):
        with blaming(stops):
            trips = _estimate(table, kept, speed) if lengths is None else _at_speed(lengths, speed)
    if traffic is not None:
        apply_traffic(trips, traffic, encoding)

    windows = {stop: table.windows[row] for stop, row in enumerate(kept) if row in table.windows}
    timed = traffic is not None or trips.times.shape[2] > 1 or bool(windows)
    service = [table.service[row] for row in kept] if table.service else None
    if trips.no_unit and (timed or clock is not None or any(service or ()) or rules.get("reload")):
        raise InputError(trips.no_unit)
    with blaming(stops):
        if timed and clock is None:
            raise InputError(_NO_START)
    clock, names = clock or 0.0, [table.names.names[row] for row in kept]
    metres = settled_metres(trips, lengths, names, needed=objective == "distance")
    with blaming(stops):
        day = TDTSP.from_bands(
            trips.times,
            trips.begins if trips.begins and len(trips.begins) > 1 else [0.0],
            service,
            clock,
            rule,
            end=last,
            windows=anchored(windows, clock),
            precedences=_precedences(table, kept, open_start),
            names=names,
            name=stem(stops),
            coordinates=(coordinates := _coordinates(table, kept, str(stops))),
            objective=objective,
            distances=metres,
            finish_in_window=finish_in_window,
            open_start=open_start,
            drop=drop,
            **rules,
        )
        if open_start and last == 0:
            day = day.with_end(0)
    day.rows = tuple(kept)
    day.columns = {header: tuple(cells[row] for row in kept) for header, cells in table.columns.items()}
    day.notes = trips.notes
    day.geographic = table.geographic and coordinates is not None
    day.unit = "" if trips.no_unit else "s"
    return day


def _is_stops_only(table: Table) -> bool:
    return is_stops(table) and not is_square(table)


def _parse_content(content: Content, unit: str | None, label: str) -> tuple[Stops, Travel | None]:
    """The stops, and their travel times if that is what the file holds."""
    if isinstance(content, Table) and not is_square(content):
        if is_stops(content) or not is_long(content, complete=True):
            return parse_stops(content, unit, label), None
    travel = bands.parse_travel(content, unit, None)
    if travel.begins is None and travel.times.shape[2] > 1:
        raise InputError("an array of several bands needs a table of stops, and --travel 07:30,09:15=FILE")
    return Stops(travel.names or Names(map(str, range(len(travel.times)))), travel.row_numbers), travel


def _choose_rows(
    names: Names, depot: str | None, end: str | int | None, skip: Iterable[str], open_start: bool
) -> tuple[list[int], int | None]:
    """The rows of today's stops, the depot first, and the stop at which the day ends."""
    with within("--depot"):
        first = 0 if depot is None else names.index(str(depot))
    with within("--end"):
        if not (end is None or isinstance(end, str) or end == 0):
            raise InputError(f"expected a stop's name, None for a free end or 0 for the depot, not {end!r}")
        last = names.index(end) if isinstance(end, str) else first
    with within("--skip"):
        skipped = set(map(names.index, skip))
        if open_start:
            end, last = (end, last) if isinstance(end, str) else (None, -1)
            if not (kept := [row for row in range(len(names)) if row not in skipped - {last}]):
                raise InputError("no stop is left")
            return kept, None if end is None else kept.index(last)
        if depot is None and first in skipped:
            raise InputError(f"the day begins at {shown(names.names[first])}; name another with --depot")
    # Where the vehicle is, and where it must end, are part of the day even if they were served.
    left_out = (skipped - {last}) | {first}
    kept = [first, *(row for row in range(len(names)) if row not in left_out)]
    return kept, None if end is None else kept.index(last)


def _estimate(stops: Stops, kept: list[int], speed: float | None) -> Travel:
    if stops.coordinates is None or not stops.geographic:
        raise InputError(f"{_NO_TIMES}, or the columns 'lat' and 'lon' and --speed")
    if fault := _without_coordinates(stops, kept):
        raise InputError(fault)
    speed = _checked_speed(speed)
    times = kilometres(stops.coordinates[kept], stops.coordinates[kept])[:, :, None]
    metres = times * 1000
    times *= 3600 / speed
    note = f"Travel times are an estimate: great-circle distance at {speed:g} km/h. Roads are longer."
    return Travel(times, notes=(note,), metres=metres)


def _at_speed(lengths: Travel, speed: float | None) -> Travel:
    speed = _checked_speed(speed)
    note = f"Travel times are an estimate: the distances given, at {speed:g} km/h."
    return replace(lengths, times=lengths.times * (3.6 / speed), notes=(note,))


def _checked_speed(speed: float | None) -> float:
    if speed is None:
        raise InputError(f"{_NO_TIMES}, or --speed in km/h for an estimate")
    if isinstance(speed, bool) or not isinstance(speed, Real) or not _SLOWEST <= speed <= _FASTEST:
        raise InputError(f"--speed must be a number of km/h from {_SLOWEST} to {_FASTEST:,}, not {speed!r}")
    return speed


def _precedences(stops: Stops, kept: list[int], open_start: bool) -> list[tuple[int, int]]:
    """Those that are still to be met: the depot and the skipped stops come before all others."""
    numbers = {row: stop for stop, row in enumerate(kept)}
    pairs = [(numbers[a], numbers[b]) for a, b in stops.precedences if a in numbers and b in numbers]
    if open_start:
        return pairs
    pairs = [(before, after) for before, after in pairs if before]
    for before, after in pairs:
        if after == 0:
            first, other = (shown(stops.names.names[kept[stop]]) for stop in (0, before))
            fault = f"row {stops.row_numbers[kept[0]]}: the day begins at {first}, which must follow {other}"
            raise InputError(f"{fault}; --skip that stop if it has been served")
    return pairs


def _coordinates(stops: Stops, kept: list[int], label: str) -> np.ndarray | None:
    if stops.coordinates is None or np.isnan(stops.coordinates).all():
        return None
    if fault := _without_coordinates(stops, kept):
        warn(f"{label}: {fault}, so there can be no map")
        return None
    return stops.coordinates[kept]


def _without_coordinates(stops: Stops, kept: list[int]) -> str:
    for row in kept:
        if stops.coordinates is None or np.isnan(stops.coordinates[row]).any():
            return f"row {stops.row_numbers[row]}: {shown(stops.names.names[row])} has no coordinates"
    return ""
