"""The file that a day is read from: a table of stops, or travel times alone."""

from functools import partial
from typing import NamedTuple

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.headers.chosen import (
    STOP_FIELDS,
    TRAVEL_FIELDS,
    chosen_header,
)
from deap_tsp.formats.day.records import Settings, Stops, Travel
from deap_tsp.formats.day.sources.points import json_pairs
from deap_tsp.formats.day.sources.source import Content, opened
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.stops.layout import is_bare_points, is_stops
from deap_tsp.formats.day.stops.table import parse_stops
from deap_tsp.formats.day.travel.bands import parse_travel
from deap_tsp.formats.day.travel.long_table import holds_trips
from deap_tsp.formats.day.travel.square_table import is_square
from deap_tsp.messages import option


class OtherSources(NamedTuple):
    """Which of them are given beside it."""

    travel: bool
    distances: bool
    roads_or_speed: bool


def read_first_file(
    path: FilePath, sheet: str | None, settings: Settings, others: OtherSources
) -> tuple[Stops, Travel | None]:
    """The stops, and their travel times if that is what the file holds."""
    chosen = partial(_has_chosen_header, settings=settings)
    with opened(path, settings.encoding, chosen, _is_stops_only, is_square, sheet=sheet) as content:
        if not (others.travel or others.roads_or_speed):  # else such a header is a log's
            settings.rename_chosen(content, TRAVEL_FIELDS)
        return _parse_content(content, settings, others)


def _has_chosen_header(table: Table, settings: Settings) -> bool:
    return chosen_header(table, [each for each in settings.choices if each.field in STOP_FIELDS]) is not None


def _is_stops_only(table: Table) -> bool:
    return is_stops(table) and not is_square(table)


def _is_travel(table: Table) -> bool:
    if table.is_points or is_bare_points(table):
        return False
    return is_square(table) or (not is_stops(table) and holds_trips(table))


def _parse_content(content: Content, settings: Settings, others: OtherSources) -> tuple[Stops, Travel | None]:
    if isinstance(content, list) and (points := json_pairs(content)):
        content = points
    if isinstance(content, Table):
        is_chosen = any(choice.field in STOP_FIELDS for choice in settings.choices)
        if is_chosen or not _is_travel(content):
            return parse_stops(content, settings, needs_places=not (others.travel or others.distances)), None
    travel = parse_travel(content, settings, None)
    if others.travel:
        raise InputError("this file holds travel times; give it alone, or give a table of stops first")
    if travel.begins is None and travel.times.shape[2] > 1:
        raise InputError(
            f"an array of several bands needs a table of stops, and {option('travel', '07:30,09:15=FILE')}"
        )
    return Stops(travel.names or Names(map(str, range(len(travel.times)))), travel.row_numbers), travel
