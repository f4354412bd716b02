"""The columns whose header is not known as a whole, judged by its words and by their cells."""

from datetime import date

from deap_tsp.formats.day.cells.calendar_names import weekday_readings
from deap_tsp.formats.day.cells.looks import PART_OF_THE_DAY
from deap_tsp.formats.day.cells.numerals import is_number, parse_number
from deap_tsp.formats.day.headers.known import parse_header
from deap_tsp.formats.day.headers.words import OTHER_TIMES, has_word, kind_of, kinds_of_words
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.messages import shown

TIMING = ("earliest", "latest", "window")
_OTHER_END = {"earliest": "latest", "latest": "earliest"}
# Columns that already give a window are not added to: a second one would widen it.
_RIVALS = {"window": TIMING, "earliest": ("earliest", "window"), "latest": ("latest", "window")}
# These are an end only beside the other.
_WEAK_ENDS = {"earliest": ["de", "da", "du"], "latest": ["stop", "stopp", "a", "au"]}
_LONGEST_VISIT_HOURS, _FEWEST_WEEKDAYS = 4, 3


def assign_by_words(sheet: Sheet, today: date | None) -> None:
    """Of two columns that fit one field, neither is taken, and both are pointed out later."""
    found: dict[tuple[str, str], list[int]] = {}
    for column in sheet.free():
        kinds = kinds_of_words(sheet.header[column]) if sheet.header[column].strip() else None
        if kinds is not None and (role := _role(sheet, column, kinds)):
            found.setdefault((role, parse_header(sheet.header[column]).number), []).append(column)
    known = set(sheet.fields)
    for (role, number), columns in found.items():
        if role == "date":  # the weekday may stand beside it
            columns = [column for column in columns if sheet.looks(column).dates] or columns
        is_taken = any(rival + number in known for rival in _RIVALS.get(role, [role]))
        if len(columns) > 1 or is_taken or (number and role not in TIMING):
            continue
        if other := _OTHER_END.get(role):
            is_paired = (other, number) in found or other + number in known
            looks = sheet.looks(columns[0])  # alone, "Late" may head 0:05:00
            if ("window", number) in found or not (is_paired or (looks.times and not looks.minutes)):
                continue
        sheet.fields[role + number] = columns[0]
    for number in sheet.repeats():
        _complete_window(sheet, number)
    if not any(field.startswith(TIMING) for field in sheet.fields):
        _by_the_calendar(sheet, today)
    if not any(field.startswith(TIMING) for field in sheet.fields):
        _by_a_pair(sheet)


def _role(sheet: Sheet, column: int, kinds: set[str]) -> str | None:
    looks, header = sheet.looks(column), sheet.parsed(column)
    ends = kinds & {"opens", "closes"}
    if "length" in kinds:
        return (
            None if ends or kinds & {"window", "date"} or not _is_service(sheet, column, kinds) else "service"
        )
    if looks.only_ranges and header.unit not in ("s", "min"):
        return "window" if looks.of_the_clock or header.unit or kinds - {"visit", "aside"} else None
    if "date" in kinds and not (ends and looks.times):
        is_serial = looks.numbers and len(looks.sample) == len(sheet.rows) and len(looks.sample[0]) < 5
        return None if ends or is_serial or not looks.is_limited else "date"
    if len(ends) == 1:
        return ("earliest" if "opens" in ends else "latest") if looks.times or looks.numbers else None
    if "min" in header.measures and looks.of_the_clock and not looks.ranges:
        return "earliest"  # the least time, not minutes
    if ends or "window" in kinds:
        return "window" if looks.ranges or (looks.parts_of_the_day and not ends) else None
    if looks.of_the_clock:
        return "window" if looks.ranges else None
    return "service" if _is_service(sheet, column, kinds) else None


def _is_service(sheet: Sheet, column: int, kinds: set[str]) -> bool:
    looks, header = sheet.looks(column), sheet.parsed(column)
    if not looks.durations:
        return False
    if len(kinds & {"length", "visit", "time"}) > 1 or looks.minutes:
        return True
    unit = None if "m" in header.measures else header.unit  # which may be metres
    if kinds & {"length", "visit"}:
        return unit is not None or not any(map(is_number, looks.sample))
    if unit == "h" and not kinds and all(map(is_number, looks.sample)):
        hours = list(map(parse_number, looks.sample))
        return min(hours) < 1 and max(hours) <= _LONGEST_VISIT_HOURS
    return unit in ("s", "min")


def _complete_window(sheet: Sheet, number: str) -> None:
    """A lone end may hold whole windows, or have its other end beside it, as in ``Start`` and ``Stop``."""
    ends = [end for end in TIMING if end + number in sheet.fields]
    if len(ends) != 1 or ends == ["window"]:
        return
    column, other = sheet.fields[ends[0] + number], _OTHER_END[ends[0]]
    beside = column + 1 if other == "latest" else column - 1
    if sheet.looks(column).only_ranges:
        sheet.fields[f"window{number}"] = sheet.fields.pop(ends[0] + number)
    elif beside in sheet.free() and has_word(sheet.header[beside], _WEAK_ENDS[other]):
        if sheet.looks(beside).times and kinds_of_words(sheet.header[beside]):
            sheet.fields[other + number] = beside


def _by_the_calendar(sheet: Sheet, today: date | None) -> None:
    """A column of hours for each weekday, or for the morning and the afternoon."""
    keys = {column: parse_header(sheet.header[column]).key for column in sheet.free()}
    keys = {column: key for column, key in keys.items() if key and sheet.looks(column).only_ranges}
    if len(halves := [column for column, key in keys.items() if PART_OF_THE_DAY.fullmatch(key)]) > 1:
        sheet.fields |= {f"window{count or ''}": column for count, column in enumerate(halves)}
    elif len(keys) >= _FEWEST_WEEKDAYS and len(readings := weekday_readings(keys.values())) == 1:
        # One on which all are closed has no times in it.
        for column in sheet.free():
            key = parse_header(sheet.header[column]).key
            readings = weekday_readings([*readings[0], key])[:1] or readings
            keys |= {column: key} if key in readings[0] else {}
        sheet.weekdays = {readings[0][key]: column for column, key in keys.items()}
        if today and today.weekday() in sheet.weekdays:
            sheet.fields["window"] = sheet.weekdays[today.weekday()]


def _are_ends(first: str, last: str) -> bool:
    opens = kind_of(first) == "opens" or first in _WEAK_ENDS["earliest"]
    return opens and (kind_of(last) == "closes" or last in _WEAK_ENDS["latest"])


def _by_a_pair(sheet: Sheet) -> None:
    """Two headers that differ only in a word for each end, as in ``ZF_VON`` and ``ZF_BIS``."""
    pairs = []
    for column in (column for column in sheet.free() if column + 1 in sheet.free()):
        first, second = (parse_header(sheet.header[each]).terms for each in (column, column + 1))
        differences = [pair for pair in zip(first, second, strict=False) if pair[0] != pair[1]]
        if len(first) == len(second) and len(differences) == 1 and _are_ends(*differences[0]):
            if all(sheet.looks(each).of_the_clock for each in (column, column + 1)):
                pairs += [] if has_word(sheet.header[column], OTHER_TIMES) else [column]
    if len(pairs) == 1:
        sheet.fields |= {"earliest": pairs[0], "latest": pairs[0] + 1}
        if kinds_of_words(sheet.header[pairs[0]]) is not None:
            return
        titles = " and ".join(shown(sheet.title(pairs[0] + end)) for end in (0, 1))
        advice = sheet.options(carry=pairs[0], carry2=pairs[0] + 1)
        sheet.doubts.append(f"{titles} are read as a window; if they are not, give {advice}")
