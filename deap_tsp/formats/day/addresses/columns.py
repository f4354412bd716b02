"""The addresses of the rows that have no coordinates, and what an earlier lookup has noted."""

import re

import numpy as np

from deap_tsp.formats.day.cells.names import tidy, unguarded
from deap_tsp.formats.day.cells.numerals import NO_VALUE
from deap_tsp.formats.day.headers.chosen import ADDRESS_FIELDS, find_chosen
from deap_tsp.formats.day.headers.contacts import address_parts, is_region, joined_address
from deap_tsp.formats.day.records import NEAR, STREET_ONLY, Match, Settings, Stops
from deap_tsp.formats.day.stops.sheet import Sheet

MATCH_HEADERS = ("match", "matched_as")
_LINES = {"street": 0, "house": 0, "postcode": 1, "town": 1, "region": 2}


def take_saved_columns(sheet: Sheet) -> None:
    """Those of a table that `save_stops` wrote, whose cells also lose the guard against formulas."""
    titles = [sheet.title(column).lower() for column in range(len(sheet.header))]
    if set(MATCH_HEADERS) <= set(titles):
        sheet.fields |= {header: titles.index(header) for header in MATCH_HEADERS}
        for cells in (sheet.header, *sheet.rows):
            cells[:] = map(unguarded, cells)


def read_addresses(sheet: Sheet, settings: Settings) -> list[str]:
    """Each row's, from the street to the country; empty where it has none."""
    choices = {
        find_chosen(sheet.header, each): each.field
        for each in settings.choices
        if each.field in (*ADDRESS_FIELDS, "carry")
    }
    free = set(sheet.free()).union([sheet.fields["name"]] if "name" in sheet.fields else [])
    parts = dict(enumerate(address_parts(sheet.header)))
    parts |= {column: "region" for column in free if is_region(sheet.header[column])}
    parts = {
        column: part for column, part in parts.items() if column in free and part not in choices.values()
    }
    parts = {column: part for column, part in (parts | choices).items() if part in _LINES}
    columns = sorted(parts, key=lambda column: (_LINES[parts[column]], column))
    # A row with no street has no address, even if its town was filled down the column.
    surest = min((_LINES[part] for part in parts.values()), default=2)

    def address(cells: list[str]) -> str:
        given = [(parts[column], text) for column in columns if (text := _one_line(cells[column]))]
        return joined_address(given) if given and _LINES[given[0][0]] == surest < 2 else ""

    return list(map(address, sheet.rows))


def _one_line(cell: str) -> str:
    return "" if cell.lower() in NO_VALUE else tidy(re.sub(r"[,\s]*\n\s*", ", ", cell[:1000]))


def note_addresses(sheet: Sheet, stops: Stops, addresses: list[str]) -> None:
    """Keep those that are to be looked up. A second visit need not say again where the place is."""
    if stops.coordinates is not None and not stops.geographic:
        return
    points = np.full((len(addresses), 2), np.nan) if stops.coordinates is None else stops.coordinates
    first = {place: row for row, place in reversed(list(enumerate(stops.places)))}
    for row, (place, point) in enumerate(zip(stops.places, points.tolist(), strict=True)):
        if np.isnan(point).any():
            if address := addresses[row] or stops.addresses.get(first[place], ""):
                stops.addresses[row] = address
        elif "match" in sheet.fields:
            quality, found = (sheet.rows[row][sheet.fields[header]] for header in MATCH_HEADERS)
            if quality.lower() in (NEAR, STREET_ONLY):
                stops.matches[row] = Match(quality.lower(), found, (point[0], point[1]))
