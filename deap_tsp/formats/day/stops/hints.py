"""Columns that are only carried along, although they look as if they bore on the plan."""

import difflib
import re
from datetime import date
from itertools import pairwise

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells import dates
from deap_tsp.formats.day.cells.calendar import give_the_date
from deap_tsp.formats.day.cells.looks import mentions_a_time
from deap_tsp.formats.day.cells.names import loose
from deap_tsp.formats.day.cells.times import clock_cell, clock_notation
from deap_tsp.formats.day.cells.words import any_of, plain
from deap_tsp.formats.day.headers.known import FLEET_RULES, parse_header
from deap_tsp.formats.day.headers.words import OF_RECORD, WORDS, has_word, kinds_of_words
from deap_tsp.formats.day.records import Settings
from deap_tsp.formats.day.stops.headerless import columns_of_degrees
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.messages import listed, option, shown

_EASILY_MISSPELT = ["service", "servicetime", "earliest", "latest", "latitude", "longitude"]
_FLEET = """vehicle van truck driver courier route tour fahrzeug fahrer vehicule chauffeur vehiculo conductor
    veiculo motorista entregador veicolo autista voertuig rep representative representante
    technician vehicles vans trucks drivers lorry rider crew lkw livreur tournee camion repartidor ruta rota
    bezorger forare""".split()
_SENDERS = "fetch pickup pick collect collected sender shipper source origin from".split()
_CALLED_OFF = any_of(
    """cancelled, canceled, hidden, on hold, storniert, abgesagt, annulé, annulée, cancelado, cancelada,
    annullato, geannuleerd, avbokad, avbokat, inställd, inställt"""
)
_OF_DURATIONS = [word for word in WORDS["time"] + WORDS["length"] if word != "length"]
_EARLIEST_USUAL = 5 * 3600
_SMALL_FLEET = 5  # in a short table, each of so many vehicles may have a single stop
_MOST_HINTS, _LONGEST_NOTE = 8, 2000


def hints(sheet: Sheet, settings: Settings) -> list[str]:
    today = settings.start.day if settings.start else None
    on_vehicles = {column: hint for column in sheet.free() if (hint := _on_vehicles(sheet, column, settings))}
    found = [f"the column {shown(sheet.title(column))} {hint}" for column, hint in on_vehicles.items()]
    timed, columns = [], [column for column in _suspects(sheet) if column not in on_vehicles]
    for column in columns:
        if meant := _misspelt(sheet, column):
            found.append(
                f"the column {shown(sheet.title(column))} is not used; if it should be, head it {meant!r}"
            )
        elif sheet.looks(column).windows:
            timed.append(column)
        elif column != sheet.fields.get("date") and (hint := _hint(sheet, column, today)):
            found.append(f"the column {shown(sheet.title(column))} {hint}")
    if not sheet.has_places and (degrees := columns_of_degrees(sheet)):
        options = sheet.options(**degrees)
        found.insert(0, f"two columns look like a latitude and a longitude; to use them, give {options}")
    if sheet.weekdays and "window" not in sheet.fields:
        advice = f"none is for {today}" if today else give_the_date()
        found.insert(0, f"the columns of hours by weekday are not used; {advice}")
    if today and (title := _date_in_title(sheet, today)):
        found.insert(0, f"{title}, but the day is planned for {today}")
    pairs = ([one, other] for one, other in pairwise(columns) if other == one + 1)
    timed = timed or next((pair for pair in pairs if _are_bare_hours(sheet, pair)), [])
    return [*([_of_times(sheet, timed)] if timed else []), *found][:_MOST_HINTS]


def _on_vehicles(sheet: Sheet, column: int, settings: Settings) -> str:
    """For a column that seems to say who serves each stop, and does not act."""
    header, values = sheet.header[column], sheet.looks(column).sample
    key, cure = parse_header(header).key, f"a table in {option('vehicles')}"
    is_few = has_word(header, _FLEET) and len(values) <= max(len(sheet.rows) / 2, _SMALL_FLEET)
    if values and key in FLEET_RULES["skills"]:
        cure = sheet.option("skills", column) if settings.lists_vehicles else cure
        return f"is only carried along; to plan with it, give {cure}"
    if values and (is_few or key in FLEET_RULES["vehicle"]) and "vehicle" not in sheet.fields:
        if settings.has_vehicles:
            cure = sheet.option("vehicle", column) if settings.lists_vehicles else f"their names in {cure}"
            return f"is only carried along: any vehicle may serve any stop; to keep to it, give {cure}"
        if is_few and len(values) > 1:
            fact = f"has {listed(map(shown, values))}, but all stops are planned for one vehicle"
            return f"{fact}; for several, give {option('vehicles')}"
    return ""


def _date_in_title(sheet: Sheet, today: date) -> str:
    """A lone date above the header that is not today's."""
    above = ((row, " ".join(cells)) for row, cells in sheet.table.head if row < sheet.header_row)
    found = [(row, day) for row, text in above for day in dates.DATE.findall(plain(text[:_LONGEST_NOTE]))]
    if len(found) != 1 or today in dates.date_readings(found[0][1], today.year):
        return ""
    return f"row {found[0][0]} says {shown(found[0][1])}"


def _suspects(sheet: Sheet) -> list[int]:
    """The column of dates is among them, since it may hold times too."""
    return [
        column
        for column in [*sheet.free(), *([sheet.fields["date"]] if "date" in sheet.fields else [])]
        if sheet.looks(column).is_limited
        and column not in sheet.weekdays.values()
        and not (has_word(sheet.header[column], OF_RECORD) and sheet.looks(column).dates)
    ]


def _misspelt(sheet: Sheet, column: int) -> str:
    key, looks = parse_header(sheet.header[column]).key, sheet.looks(column)
    near = [each for each in difflib.get_close_matches(key, _EASILY_MISSPELT, 1, 0.83) if each not in key]
    return near[0] if near and (looks.times or looks.durations) else ""


def _are_bare_hours(sheet: Sheet, pair: list[int]) -> bool:
    """Whether two columns side by side hold such as 9 and 11, or 9.30 and 11.00."""
    if not all(sheet.looks(column).numbers for column in pair):
        return False
    ends = [cells for cells in zip(*map(sheet.cells, pair), strict=True) if all(cells)]
    notation = clock_notation((cell for cells in ends for cell in cells), None)
    try:
        clocks = [[clock_cell(cell, notation) for cell in cells] for cells in ends if cells != ("0", "0")]
    except InputError:
        return False
    return bool(notation and clocks) and all(_EARLIEST_USUAL <= opens < closes for opens, closes in clocks)


def _of_times(sheet: Sheet, columns: list[int]) -> str:
    lone = [column for column in columns if not sheet.looks(column).ranges]
    lacking = {"earliest", "latest"} - sheet.fields.keys()
    if len(lone) > 1:
        options = sheet.options(earliest=lone[-2], latest=lone[-1])
    elif lone and len(lacking) == 1:
        options = sheet.option(min(lacking), lone[0])
    elif lone:
        options = f"{sheet.option('window', lone[0])} for appointments, or else earliest or latest"
    else:
        options = sheet.option("window", columns[0])
    titles = listed((shown(sheet.title(column), 40) for column in columns), 8)
    subject = f"the columns {titles} hold" if len(columns) > 1 else f"the column {titles} holds"
    return f"{subject} times of day that the plan does not keep to; if it should, give {options}"


def _is_duration(sheet: Sheet, column: int) -> bool:
    looks, header = sheet.looks(column), parse_header(sheet.header[column])
    has_unit = header.unit is not None and "m" not in header.measures
    is_named = "service" in header.key or has_word(sheet.header[column], _OF_DURATIONS)
    return looks.minutes or ((has_unit or is_named) and looks.durations)


def _hint(sheet: Sheet, column: int, today: date | None) -> str:
    looks, fields, header = sheet.looks(column), sheet.fields, sheet.header[column]
    if "date" not in fields and looks.dates:
        days = dict.fromkeys(day for text in looks.sample for day in dates.DATE.findall(text))
        if len(days) > 1 or (today and all(today not in dates.date_readings(day, 2000) for day in days)):
            advice = f"if they say when to visit, give {sheet.option('date', column)}"
            return f"holds dates that the plan does not keep to, {listed(days)}; {advice}"
    if (kinds := kinds_of_words(header) or set()) & {"opens", "closes", "window"} and not looks.dates:
        if "window" in kinds or looks.numbers:
            field = "earliest" if "opens" in kinds else "latest" if "closes" in kinds else "window"
            return f"is not used; if it holds times of day, give {sheet.option(field, column)}"
    if _is_duration(sheet, column):
        cure = f"give {sheet.option('service', column)}"
        if "service" in fields:
            title = shown(sheet.title(fields["service"]))
            is_setup = "setup" not in fields and (looks.minutes or parse_header(header).unit)
            before = f" or give {sheet.option('setup', column)}" if is_setup else ""
            cure = f"add them to {title}{before}, and if not, give {sheet.option('carry', column)}"
        return f"holds durations that are not planned; if they are spent at the stops, {cure}"
    if "x" in fields and parse_header(header).key == "z" and looks.numbers:
        return "is not used: the points are taken to lie on a plane"
    if not sheet.has_places and looks.positions:
        return f"looks like coordinates; to use them, give {sheet.option('position', column)}"
    if "fetch_at" not in fields and has_word(header, _SENDERS) and _names_other_rows(sheet, column):
        return f"names other stops; if goods are fetched there, give {sheet.option('fetch_at', column)}"
    return "" if looks.dates or looks.minutes else _on_single_cells(sheet, column)


def _names_other_rows(sheet: Sheet, column: int) -> bool:
    names = sheet.cells(sheet.fields["name"]) if "name" in sheet.fields else []
    cells = {loose(cell) for cell in sheet.cells(column) if cell}
    return cells <= set(map(loose, names)) and bool(cells - set(map(loose, names[:1])))


def _on_single_cells(sheet: Sheet, column: int) -> str:
    """Such as a note that says "before 10:00"."""
    cells = sheet.cells(column)
    texts = {cell: plain(cell[:_LONGEST_NOTE]) for cell in set(cells)}
    for test, what in (
        (
            re.compile(rf"{_CALLED_OFF}\b(?! ?[a-z])").match,
            f"the stop is planned; to leave it out, give {option('skip')}",
        ),
        (mentions_a_time, "that is not planned; if it should be, write it under 'window' or 'service'"),
    ):
        if found := {cell for cell, text in texts.items() if test(text)}:
            row, *others = (row for row, cell in enumerate(cells) if cell in found)
            more = f", like {len(others):,} more" if others else ""
            return f"says {shown(cells[row])} in row {sheet.numbers[row]}{more}, but {what}"
    return ""
