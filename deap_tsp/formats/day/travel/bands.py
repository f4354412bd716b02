"""Travel times from one file or several, in the order of the stops."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, split_clocks
from deap_tsp.formats.day.cells.calendar import Clocks, Moment, parse_start
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.cells.times import format_clock
from deap_tsp.formats.day.headers.chosen import TRAVEL_FIELDS
from deap_tsp.formats.day.records import Settings, Stops, Travel
from deap_tsp.formats.day.sources.source import Content, opened
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.travel.arrays import is_bare_rows, parse_array, parse_bare_rows
from deap_tsp.formats.day.travel.distance_table import is_distance_table, parse_distances
from deap_tsp.formats.day.travel.long_table import is_long, name_origin, parse_long
from deap_tsp.formats.day.travel.matching import select
from deap_tsp.formats.day.travel.routers.response import parse_response
from deap_tsp.formats.day.travel.square_table import is_square, parse_square
from deap_tsp.limits import MAX_BANDS, check_limit, check_table_size
from deap_tsp.messages import option, warn, within

TravelFiles = FilePath | Sequence[FilePath] | Mapping[Any, FilePath]
Band = tuple[list[float] | None, FilePath]  # the times of day given for a file, and the file

_MOST_ACCOUNTS = 3


def travel_files(travel: TravelFiles | None, start: Moment | None) -> list[Band]:
    with within(option("travel")):
        if isinstance(travel, Mapping):
            given: list[tuple[list[Any], FilePath]] = [([clock], path) for clock, path in travel.items()]
        else:
            entries = [] if travel is None else [travel] if isinstance(travel, str | os.PathLike) else travel
            if not isinstance(entries, Sequence):
                raise InputError(f"expected the paths of files, not {type(travel).__name__}")
            given = list(map(split_clocks, entries))
        clocks = Clocks(start)
        files = [
            ([clocks.of(parse_start(each, start)) for each in begins] or None, path) for begins, path in given
        ]
    for doubt in clocks.doubts():
        warn(f"{option('travel')}: {doubt}")
    return files


def parse_travel(content: Content, settings: Settings, stops: Names | None) -> Travel:
    if isinstance(content, np.ndarray):
        return parse_array(content, settings.unit)
    if not isinstance(content, Table):
        return parse_bare_rows(content, settings.unit) if is_bare_rows(content) else parse_response(content)
    if content.is_points:
        raise InputError("this file holds places, not travel times; give it as the stops")
    if is_square(content):
        return parse_square(content, settings.unit)
    name_origin(content)
    if is_long(content):
        return parse_long(content, settings, stops)
    raise InputError(
        f"row {content.head[0][0]}: expected the columns 'from', 'to' and 'minutes', or a square table with "
        f"the same names along its top and side; for other headers, give {option('columns')} with from, "
        "to and travel"
    )


def read_travel(
    files: list[Band], stops: Stops, kept: list[int], settings: Settings
) -> tuple[Travel, list[Travel]]:
    """The times between the `kept` rows of `stops`, and any tables of distances among several files."""
    parts: list[Travel] = []
    distances: list[Travel] = []
    for clocks, path in files:
        with opened(path, settings.encoding, _is_whole_table, is_long) as content:
            settings.rename_chosen(content, TRAVEL_FIELDS)
            if (
                len(files) > 1
                and clocks is None
                and isinstance(content, Table)
                and is_distance_table(content)
            ):
                distances.append(
                    select(parse_distances(content, settings, stops.names), stops, kept, str(path))
                )
                continue
            part = select(parse_travel(content, settings, stops.names), stops, kept, str(path))
            _set_clocks(part, clocks)
            taken = {begin for earlier in parts for begin in earlier.begins or ()}
            if twice := taken.intersection(part.begins or ()):
                raise InputError(f"another file already gives the times for {format_clock(min(twice))}")
            bands = len(taken) + part.times.shape[2]
            check_limit(bands, MAX_BANDS, "time bands")
            check_table_size(len(kept), bands)
            parts.append(part)
        if len(parts) > 1 and (untimed := [part.label for part in parts if part.begins is None]):
            raise InputError(f"{untimed[0]}: {_say_when('07:30')}")
    if not parts:
        raise InputError(f"{option('travel')}: these files hold distances, but none holds travel times")
    return joined(parts), distances


def joined(parts: list[Travel]) -> Travel:
    """One table, with its bands in the order of the clock."""
    begins = [begin for part in parts for begin in part.begins or [0.0]]

    def in_order(tables: list[np.ndarray]) -> np.ndarray:
        values = tables[0] if len(tables) == 1 else np.concatenate(tables, axis=2)
        return values if begins == sorted(begins) else values[:, :, np.argsort(begins)]

    no_unit = next((part.no_unit for part in parts if part.no_unit), "")
    notes = tuple(dict.fromkeys(note for part in parts for note in part.notes))
    times = in_order([part.times for part in parts])
    whole = Travel(
        times, sorted(begins), no_unit=no_unit, notes=notes, label=parts[0].label, basis=parts[0].basis
    )
    whole.accounts = tuple(account for part in parts[:_MOST_ACCOUNTS] for account in part.accounts)
    if len(parts) > _MOST_ACCOUNTS:
        whole.accounts += (f"{len(parts)} files in all",)
    whole.no_metres = next((part.no_metres for part in parts if part.no_metres), "")
    metres = [part.metres for part in parts if part.metres is not None]
    if len(metres) == len(parts):
        whole.metres = in_order(metres)
    elif metres and not whole.no_metres:
        without = next(part.label for part in parts if part.metres is None)
        whole.no_metres = f"{without}: this band has no distances, although another has"
    return whole


def _is_whole_table(table: Table) -> bool:
    return is_square(table) or is_long(table, complete=True)


def _set_clocks(part: Travel, clocks: list[float] | None) -> None:
    bands = part.times.shape[2]
    if clocks is None:
        if part.begins is None and bands > 1:
            raise InputError(_say_when("07:30,09:15"))
    elif part.begins is not None and part.begins != clocks:
        raise InputError("the table has its own times of departure; give it without a time and '='")
    elif len(set(clocks)) != bands or len(clocks) != bands:
        raise InputError(f"the file has {bands} time band(s), and needs a different time of day for each")
    else:
        part.begins = clocks


def _say_when(clocks: str) -> str:
    return f"say when its times apply, as in {option('travel', clocks + '=FILE')}"
