"""Travel times from one file or several, in the order of the stops."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.checks import MAX_BANDS, check_limit, check_table_size, shown, warn, within
from deap_tsp.formats.day.cells.geography import kilometres
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.cells.times import SECONDS, as_clock, format_clock, parse_clock
from deap_tsp.formats.day.records import Stops, Travel
from deap_tsp.formats.day.sources.source import Content, load
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.travel.distance_table import is_distance_table, parse_distances
from deap_tsp.formats.day.travel.engines import parse_response
from deap_tsp.formats.day.travel.long_table import is_long, parse_long
from deap_tsp.formats.day.travel.square_table import is_square, parse_square
from deap_tsp.formats.day.travel.trip_lengths import unmeasured
from deap_tsp.formats.day.travel.trip_times import check_times
from deap_tsp.formats.files import FilePath, blaming, split_clocks
from deap_tsp.problems.traffic import DAY

TravelFiles = FilePath | Sequence[FilePath] | Mapping[Any, FilePath]
Band = tuple[list[float] | None, FilePath]  # the times of day given for a file, and the file

_FAR_KM = 0.5
_WHEN = "say when its times apply, as in --travel {}=FILE"


def travel_files(travel: TravelFiles | None) -> list[Band]:
    with within("--travel"):
        if isinstance(travel, Mapping):
            return [([as_clock(clock) % DAY], path) for clock, path in travel.items()]
        entries = [] if travel is None else [travel] if isinstance(travel, str | os.PathLike) else travel
        if not isinstance(entries, Sequence):
            raise InputError(f"expected the paths of files, not {type(travel).__name__}")
        split = map(split_clocks, entries)
        return [([parse_clock(clock) % DAY for clock in clocks] or None, path) for clocks, path in split]


def parse_travel(content: Content, unit: str | None, stops: Names | None) -> Travel:
    if isinstance(content, np.ndarray):
        scale = SECONDS[unit or "s"]
        with np.errstate(all="ignore"):
            times = content.astype(np.float64)
        check_times(times, "entry ", scale)
        times *= scale
        return Travel(np.atleast_3d(times), no_unit="" if unit else "an array has no unit; give --unit")
    if not isinstance(content, Table):
        return parse_response(content)
    if is_square(content):
        return parse_square(content, unit)
    if is_long(content):
        return parse_long(content, unit, stops)
    raise InputError(
        f"row {content.head[0][0]}: expected the columns 'from', 'to' and 'minutes', "
        "or a square table with the same names along its top and side"
    )


def read_travel(
    files: list[Band], stops: Stops, kept: list[int], unit: str | None, encoding: str | None
) -> tuple[Travel, list[Travel]]:
    """The times between the `kept` rows of `stops`, and any tables of distances among several files."""
    parts: list[Travel] = []
    distances: list[Travel] = []
    for clocks, path in files:
        with blaming(path):
            content = load(path, encoding, _is_travel, is_long)
            if (
                len(files) > 1
                and clocks is None
                and isinstance(content, Table)
                and is_distance_table(content)
            ):
                distances.append(select(parse_distances(content, stops.names), stops, kept, str(path)))
                continue
            part = select(parse_travel(content, unit, stops.names), stops, kept, str(path))
            _set_clocks(part, clocks)
            taken = {begin for earlier in parts for begin in earlier.begins or ()}
            if twice := taken.intersection(part.begins or ()):
                raise InputError(f"another file already gives the times for {format_clock(min(twice))}")
            bands = len(taken) + part.times.shape[2]
            check_limit(bands, MAX_BANDS, "time bands")
            check_table_size(len(kept), bands)
            parts.append(part)
        if len(parts) > 1 and (untimed := [part.label for part in parts if part.begins is None]):
            raise InputError(f"{untimed[0]}: {_WHEN.format('07:30')}")
    if not parts:
        raise InputError("--travel: these files hold distances, but none holds travel times")
    return joined(parts), distances


def select(travel: Travel, stops: Stops, kept: list[int], label: str) -> Travel:
    if travel.names is not None:
        places = _places(travel, travel.names, stops, kept)
    elif len(travel.times) == len(stops.names):
        _check_order(travel, stops, label)
        places = kept
    else:
        fault = f"the matrix has {len(travel.times)} places, but the table has {len(stops.names)} stops"
        raise InputError(f"{fault}; without names, they must match row for row")
    no_unit = travel.no_unit and f"{label}: {travel.no_unit}"
    part = replace(travel, times=_between(travel.times, places), no_unit=no_unit, label=label)
    if travel.metres is not None:
        # A fault counts only if it leaves one of today's roads without a distance.
        metres = _between(travel.metres, places)
        gap = unmeasured(metres, part, [stops.names.names[row] for row in kept])
        part.metres, part.no_metres = (None, travel.no_metres or gap) if gap else (metres, "")
    part.no_metres = part.no_metres and f"{label}: {part.no_metres}"
    return part


def _between(values: np.ndarray, places: list[int]) -> np.ndarray:
    chosen = values[np.ix_(places, places)]
    chosen[np.diag_indices(len(places))] = 0
    return chosen


def joined(parts: list[Travel]) -> Travel:
    """One table, with its bands in the order of the clock."""
    begins = [begin for part in parts for begin in part.begins or [0.0]]

    def in_order(tables: list[np.ndarray]) -> np.ndarray:
        values = tables[0] if len(tables) == 1 else np.concatenate(tables, axis=2)
        return values if begins == sorted(begins) else values[:, :, np.argsort(begins)]

    no_unit = next((part.no_unit for part in parts if part.no_unit), "")
    notes = tuple(dict.fromkeys(note for part in parts for note in part.notes))
    times = in_order([part.times for part in parts])
    whole = Travel(times, sorted(begins), no_unit=no_unit, notes=notes, label=parts[0].label)
    whole.no_metres = next((part.no_metres for part in parts if part.no_metres), "")
    metres = [part.metres for part in parts if part.metres is not None]
    if len(metres) == len(parts):
        whole.metres = in_order(metres)
    elif metres and not whole.no_metres:
        without = next(part.label for part in parts if part.metres is None)
        whole.no_metres = f"{without}: this band has no distances, although another has"
    return whole


def _is_travel(table: Table) -> bool:
    return is_square(table) or is_long(table, complete=True)


def _set_clocks(part: Travel, clocks: list[float] | None) -> None:
    bands = part.times.shape[2]
    if clocks is None:
        if part.begins is None and bands > 1:
            raise InputError(_WHEN.format("07:30,09:15"))
    elif part.begins is not None and part.begins != clocks:
        raise InputError("the table has its own times of departure; give it without a time and '='")
    elif len(set(clocks)) != bands or len(clocks) != bands:
        raise InputError(f"the file has {bands} time band(s), and needs a different time of day for each")
    else:
        part.begins = clocks


def _places(travel: Travel, names: Names, stops: Stops, kept: list[int]) -> list[int]:
    # The travel times may go by another column of the stops, such as a customer number.
    for spellings in (stops.names.names, *stops.columns.values()):
        if names.find(spellings[kept[0]]) is None:
            continue
        found = [names.find(spellings[row]) for row in kept]
        places = [place for place in found if place is not None]
        if len(set(places)) == len(kept):
            return places
    matched = {stops.names.find(name) for name in names.names}
    name = stops.names.names[next((row for row in kept if row not in matched), kept[0])]
    near = Names(other for other in names.names if stops.names.find(other) is None).nearest(name)
    if near is not None:
        row = travel.row_numbers[names.index(near)]
        raise InputError(f"row {row}: no stop is named {shown(near)}; did you mean {shown(name)}?")
    row = stops.row_numbers[stops.names.index(name)]
    raise InputError(f"there are no {travel.holds} for {shown(name)}, row {row} of the stops")


def _check_order(travel: Travel, stops: Stops, label: str) -> None:
    """An engine moves each point onto a road, but not far, and not onto another stop."""
    points = stops.coordinates
    if travel.locations is None or points is None or not stops.geographic or np.isnan(points).any():
        return
    distances = kilometres(travel.locations, points)
    own = distances.diagonal()
    for stop in np.flatnonzero((own > _FAR_KM) & ((distances.min(axis=1) < own / 4) | (own > 20)))[:1]:
        fault = f"place {stop} of the matrix is {own[stop]:.1f} km from {shown(stops.names.names[stop])}"
        warn(f"{label}: {fault}; the matrix must list the stops in the order of their table")
