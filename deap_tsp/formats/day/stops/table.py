"""The table of stops."""

import re

from deap_tsp.formats.day.addresses.columns import note_addresses, read_addresses, take_saved_columns
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.cells.numerals import NO_VALUE
from deap_tsp.formats.day.cells.times import assumed_hours, parse_duration
from deap_tsp.formats.day.records import Settings, Stops
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.stops import headerless, naming
from deap_tsp.formats.day.stops.fields import assign_fields
from deap_tsp.formats.day.stops.hints import hints
from deap_tsp.formats.day.stops.hours import read_hours
from deap_tsp.formats.day.stops.layout import header_position
from deap_tsp.formats.day.stops.other_rows import remove_notes, remove_totals
from deap_tsp.formats.day.stops.places import read_coordinates
from deap_tsp.formats.day.stops.precedences import read_precedences
from deap_tsp.formats.day.stops.rule_columns import HEADERS
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.messages import listed, shown

_SPAN = re.compile(r"([0-9]{1,4}) ?[-–] ?(([0-9]{1,4}) ?[a-z.]*)")
_NO_DURATION = NO_VALUE | {"n/a", "na", "none"}


def parse_stops(table: Table, settings: Settings, *, needs_places: bool) -> Stops:
    """`needs_places` where there are no travel times, so that a row without coordinates is of no use."""
    position = header_position(table, settings.choices)
    sheet = Sheet(table, position)
    take_saved_columns(sheet)
    assign_fields(sheet, settings)
    if not sheet.has_header:
        headerless.guess_places(sheet)
    remove_totals(sheet)
    naming.choose_name_column(sheet)
    remove_notes(sheet, needs_more_than_names=needs_places and (sheet.has_places or settings.looks_up))
    places, doubts = naming.read_places(sheet)
    stops = Stops(
        Names(naming.visit_names(places)), sheet.numbers, places=places, doubts=sheet.doubts + doubts
    )
    stops.aliases = [sheet.cells(column) for column in naming.name_columns(sheet)]
    stops.service = _durations(sheet, stops, "service", settings.unit)
    stops.setup = _durations(sheet, stops, "setup", settings.unit)
    addresses = read_addresses(sheet, settings)
    read_coordinates(sheet, stops, addresses if settings.looks_up else [""] * len(addresses))
    note_addresses(sheet, stops, addresses)
    read_hours(sheet, stops, settings.start)
    stops.precedences = read_precedences(sheet, stops.names)
    _carry(sheet, stops)
    stops.doubts += ([] if sheet.has_header else headerless.guesses(sheet)) + hints(sheet, settings)
    stops.doubts += _copies(sheet, places)
    stops.remarks = sheet.remarks()
    stops.mark_for, stops.has_header, stops.sheet = table.mark_for, sheet.has_header, sheet
    return stops


def _durations(sheet: Sheet, stops: Stops, field: str, unit: str | None) -> list[float] | None:
    if (column := sheet.fields.get(field)) is None:
        return None
    unit, spans = sheet.parsed(column).unit or unit, []

    def parse(cell: str) -> float:
        if (span := _SPAN.fullmatch(cell)) and int(span[1]) < int(span[3]):
            spans.append(cell)
            cell = span[2]
        is_empty = cell.lower() in _NO_DURATION
        return 0.0 if is_empty else parse_duration(cell, unit, mark=sheet.table.mark_for(cell))

    durations = sheet.read(parse, column)
    stops.doubts += [f"a {field} time such as {shown(cell)} is read as the longer" for cell in spans[:1]]
    stops.doubts += [doubt for cell in sheet.cells(column) if (doubt := assumed_hours(cell, unit))][:1]
    return durations


def _carry(sheet: Sheet, stops: Stops) -> None:
    """The date and the columns of a driver's rules go to the plan too, which has no other word of them."""
    also_carried = {"date", "fetch_at", "skills", "vehicle", *HEADERS}
    read = {column for field, column in sheet.fields.items() if field.split()[0] not in also_carried}
    titles = {}
    for column, text in enumerate(sheet.header):
        title = sheet.title(column)
        if column not in read and (text.strip() or any(sheet.cells(column))):
            while title in stops.columns:
                title += f" ({column + 1})"
            stops.columns[title] = sheet.cells(column)
        titles[column] = title
    stops.fields = {
        field: titles[column] for field, column in sorted(sheet.fields.items(), key=lambda each: each[1])
    }
    stops.settled = {titles[column] for column in sheet.settled}
    if hidden := [
        titles[each] for each in sorted(read) if any(each in span for span in sheet.table.hidden_columns)
    ]:
        stops.doubts.append(f"hidden columns are read like the others: {listed(map(shown, hidden))}")


def _copies(sheet: Sheet, places: list[str]) -> list[str]:
    """A row that repeats another in every cell may be a slip. The first may well come again last."""
    first: dict[tuple[str, ...], int] = {}
    pairs = [(first.setdefault(tuple(cells), row), row) for row, cells in enumerate(sheet.rows)]
    return [
        f"rows {sheet.numbers[one]} and {sheet.numbers[other]} are alike, "
        f"and are read as two visits to {shown(places[one])}"
        for one, other in pairs
        if one != other and (one, other) != (0, len(pairs) - 1)
    ][:3]
