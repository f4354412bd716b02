"""Which column of a log gives which field: by a word for one end of the trip, and by what its cells hold."""

from collections.abc import Callable

from deap_tsp.formats.day.cells import dates
from deap_tsp.formats.day.cells.looks import Looks, is_datum
from deap_tsp.formats.day.cells.names import loose
from deap_tsp.formats.day.cells.times import clock_notation
from deap_tsp.formats.day.headers.chosen import ColumnChoice, find_chosen
from deap_tsp.formats.day.headers.known import STOPS, TRIPS, parse_header
from deap_tsp.formats.day.headers.words import WORDS, has_word
from deap_tsp.formats.day.sources.table import Table

Knows = Callable[[str], bool]  # whether a cell names one of the stops

# A word may begin with one of the longer, as "Abfahrtszeit" and "startlat" do.
_ENDS = {
    "from": """from orig start pick source src depart dep left leav begin von abfahrt abgefahren de desde
        salida partenza da saida inicio debut van vertrek fran o""".split(),
    "to": """to dest dst end drop target arriv arr finish stop nach ziel ankunft angekommen ende vers hasta
        llegada chegada fin naar aankomst eind till bis d""".split(),
}
_DURATION = [*TRIPS["duration"], *WORDS["length"], "took", "taken", "elapsed", "tripduration"]
_NO_DRIVE = (
    "idle idling wait waiting service stop stopped parked dwell break planned cost value km miles".split()
)
_MOST_COLUMNS = 200


def find_fields(table: Table, choices: list[ColumnChoice], knows: Knows) -> tuple[int, dict[str, int]] | None:
    """The header's position and the column of each of `LOG_FIELDS` and of "date"; None if it is no log."""
    for position, (_, header) in enumerate(table.head):
        if sum(bool(cell.strip()) for cell in header) < 3 or any(map(is_datum, header[:_MOST_COLUMNS])):
            continue
        chosen = {each.field: find_chosen(header, each) for each in choices if is_chosen(each, header)}
        fields = _found(table, position, set(chosen.values()), knows) | chosen
        if all(end in fields or {f"{end}_lat", f"{end}_lon"} <= fields.keys() for end in _ENDS):
            if "travel" in chosen and "arrive" not in chosen:
                fields.pop("arrive", None)
            if "arrive" in fields:
                fields.pop("travel", None)
            return position, fields
    return None


def is_chosen(choice: ColumnChoice, header: list[str]) -> bool:
    """If not, the choice may be for the table of travel times."""
    return loose(choice.header) in map(loose, header)


def _found(table: Table, position: int, taken: set[int], knows: Knows) -> dict[str, int]:
    best: dict[str, tuple[float, int]] = {}
    for column, text in enumerate(table.head[position][1][:_MOST_COLUMNS]):
        cells = [cell.strip() for cell in table.column(column, position)]
        if column not in taken and (found := _field(text, cells, knows)):
            field, fit = found
            best[field] = max(best.get(field, (fit, -column)), (fit, -column))
    return {field: -column for field, (_, column) in best.items()}


def _field(header: str, cells: list[str], knows: Knows) -> tuple[str, float] | None:
    """With how well the column fits it, in case there are several."""
    looks, end = Looks(cells), _end_of(header)
    if not looks.sample:
        return None
    for axis in ("lat", "lon") if end and not looks.positions else ():
        if (
            has_word(header, STOPS[axis]) or parse_header(header).key.endswith(tuple(STOPS[axis]))
        ) and looks.data:
            return f"{end}_{axis}", 0
    known = sum(map(knows, cells)) / len(cells) if end else 0
    holds_times = known < 0.5 and _holds_times(header, looks)
    if holds_times and end:
        return "depart" if end == "from" else "arrive", not has_word(header, ["planned", "scheduled", "eta"])
    if (looks.dates or has_word(header, WORDS["date"])) and not holds_times:
        return "date", looks.dates + (end != "to")
    if end:
        return (end, known + looks.positions) if known or looks.positions or not looks.data else None
    if holds_times and (looks.dates or looks.of_the_clock or looks.numbers) and not _is_timed(header):
        return "depart", -1
    if _is_duration(header) and looks.durations:
        return "travel", parse_header(header).unit is not None
    return None


def _end_of(header: str) -> str:
    """By the first word that tells."""
    for term in parse_header(header).terms:
        for end, words in _ENDS.items():
            if any(term == word or (len(word) > 3 and term.startswith(word)) for word in words):
                # In "Heure de fin" and "Durée de trajet", this one only joins two others.
                if term not in ("de", "da", "d") or term == parse_header(header).terms[0]:
                    return end
    return ""


def _holds_times(header: str, looks: Looks) -> bool:
    if not looks.numbers:
        return looks.times
    # Numbers may as well be a customer's, or the odometer's.
    is_named = has_word(
        header, [*WORDS["time"], "timestamp", "at", "left", "arrived", "departure", "arrival"]
    )
    is_stamped = all(dates.unix_time(text) or dates.serial_date(text) for text in looks.sample)
    is_clock = clock_notation(looks.sample, None) in ("h.mm", "hhmm")
    return is_named or is_clock if _end_of(header) else is_named and is_stamped


def _is_timed(header: str) -> bool:
    """Whether it is more than a bare "time", which may be when as well as how long."""
    return _is_duration(header) and parse_header(header).key not in TRIPS["depart"]


def _is_duration(header: str) -> bool:
    parsed = parse_header(header)
    return (parsed.key in _DURATION or has_word(header, _DURATION)) and not has_word(header, _NO_DRIVE)
