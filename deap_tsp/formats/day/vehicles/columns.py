"""Which field each column of a table of vehicles gives."""

import difflib
import re

from deap_tsp.errors import InputError
from deap_tsp.formats.day.headers.kinds import kind_after, same_kind
from deap_tsp.formats.day.headers.known import VEHICLES, find_columns, parse_header
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.formats.day.vehicles.values import CURRENCIES, NUMBERS
from deap_tsp.messages import listed, shown, within

# To plan without one of these would give a plan that looks right, and is not.
_UNCLEAR = {
    r"speed(kmh|kph|mph)?": "'speed_factor', where 0.8 is a fifth slower",
    r"costs?(per.*)?": "'fixed_cost', 'cost_per_hour' or 'cost_per_km'",
}
_CLOCK = re.compile(r"(\S+ )?[0-9]{1,2}([:h][0-9]{2}.*|h| ?[ap]\.?m\.?)", re.IGNORECASE)
_CURRENCY = re.compile(rf"(\bin )?(?<![a-z])({'|'.join(CURRENCIES)})(?![a-z])", re.IGNORECASE)


def assign_columns(sheet: Sheet) -> None:
    """Beside the `VEHICLES`, the fields are such as ``capacity kg`` and ``break2``."""
    filled = [column for column in sheet.free() if any(sheet.cells(column))]
    with within(f"row {sheet.header_row}"):
        headers = [_usual_header(sheet, column) for column in sheet.free()]
        sheet.fields = find_columns(headers, VEHICLES)
        for number in filter(None, sheet.repeats()):
            found = find_columns(headers, {"break": VEHICLES["break"]}, number)
            sheet.fields |= {field + number: column for field, column in found.items()}
        _assign_capacities(sheet, filled)
        _refuse_the_unclear(sheet, [column for column in sheet.free() if column in filled])
        if "shift" in sheet.fields and sheet.fields.keys() & {"shift start", "shift end"}:
            raise InputError("give the shift in one column, or its start and end in two, but not both")
    if unused := [_unused(sheet, column) for column in sheet.free() if column in filled]:
        subject = "the column {} is" if len(unused) == 1 else "the columns {} are"
        sheet.doubts.append(f"{subject.format(listed(unused, 12))} not used")


def _assign_capacities(sheet: Sheet, filled: list[int]) -> None:
    columns: dict[str, int] = {}
    for column in filled:
        if (kind := kind_after(sheet.header[column], VEHICLES["capacity"])) is None:
            continue
        is_unnamed = not (kind and all(columns))
        if (rival := next(iter(columns), None) if is_unnamed else same_kind(kind, columns)) is not None:
            titles = listed(shown(sheet.title(each), 30) for each in (columns[rival], column))
            raise InputError(f"{titles} need a kind of load each, as in 'capacity kg' and 'capacity pallets'")
        columns[kind] = column
    sheet.fields |= {f"capacity {kind}".strip(): column for kind, column in columns.items()}


def _refuse_the_unclear(sheet: Sheet, columns: list[int]) -> None:
    for column in columns:
        for pattern, meant in _UNCLEAR.items():
            if re.fullmatch(pattern, parse_header(_usual_header(sheet, column)).words):
                title = shown(sheet.title(column), 30)
                raise InputError(f"a plan cannot keep to {title}: delete it, or give {meant}")


def _usual_header(sheet: Sheet, column: int) -> str:
    """A column headed "start" may hold a place or a time, and only its cells tell which."""
    header, cells = sheet.header[column], list(filter(None, sheet.cells(column)))
    if kind_after(header, VEHICLES["capacity"]) is not None:
        return ""
    for field in ("start", "end"):
        if parse_header(header).key in VEHICLES[field] and cells and all(map(_CLOCK.fullmatch, cells)):
            return f"shift {field}"
    header = _CURRENCY.sub("", header[:80])
    # As in "max_km (miles)", the field's own name may hold a unit beside the one that counts.
    parsed = parse_header(header)
    bare = parsed.words.removesuffix("".join(parsed.measures[1:]))
    return next((field for field in NUMBERS if bare in VEHICLES[field]), header)


def _unused(sheet: Sheet, column: int) -> str:
    lacking = [field for field in VEHICLES if field not in sheet.fields]
    near = difflib.get_close_matches(sheet.parsed(column).words, lacking, 1, 0.75)
    return shown(sheet.title(column), 30) + "".join(f" (is it {field!r}?)" for field in near)
