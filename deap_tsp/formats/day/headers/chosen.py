"""The columns that the user names with ``--column FIELD=HEADER``."""

import difflib
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.names import loose
from deap_tsp.formats.day.headers.kinds import kind_after
from deap_tsp.formats.day.headers.known import FLEET_RULES, STOPS, parse_header
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.messages import listed, option, shown

ColumnsGiven = Mapping[str, str | Iterable[str]] | Iterable[str]

ADDRESS_FIELDS = ["street", "house", "postcode", "town"]
STOP_FIELDS = (
    """name lat lon position x y service earliest latest window date after priority deliver
    collect fetch_at setup skills vehicle carry""".split()
    + ADDRESS_FIELDS
)
# With the header by which each is known in its own table.
TRAVEL_FIELDS = {"from": "from", "to": "to", "depart": "depart", "travel": "duration", "distance": "distance"}
TRAFFIC_FIELDS = {"time": "time", "factor": "factor", "congestion": "congestion"}
LOG_FIELDS = ["from", "to", "depart", "travel", "arrive", "from_lat", "from_lon", "to_lat", "to_lon"]
_FIELDS = {
    each.replace("_", ""): each for each in [*STOP_FIELDS, *TRAVEL_FIELDS, *TRAFFIC_FIELDS, *LOG_FIELDS]
}
_ADDRESS = ("address", "adresse")
_REPEATABLE = ("earliest", "latest", "window", "after", "carry")


class ColumnChoice(NamedTuple):
    field: str
    number: str  # as in earliest2; or a space and the kind of load, as in deliver kg
    unit: str  # as it was written after the field, as in service_min
    header: str


def parse_choices(given: ColumnsGiven | None) -> list[ColumnChoice]:
    if isinstance(given, Mapping):
        lists = {key: [value] if isinstance(value, str | int) else value for key, value in given.items()}
        if not all(isinstance(each, Iterable) for each in lists.values()):
            raise InputError("expected a header for each field")
        given = [f"{field}={header}" for field, headers in lists.items() for header in headers]
    elif not isinstance(given, Iterable | None):
        raise InputError(f"expected fields with their headers, not {type(given).__name__}")
    texts = list(map(str, [given] if isinstance(given, str) else given or ()))
    choices = list(dict.fromkeys(map(_choice, texts)))
    # An address also names the stops, unless another column is chosen for that.
    addresses = [_choice(text) for text in texts if parse_header(text.partition("=")[0]).key in _ADDRESS]
    if any(choice.field == "name" and choice not in addresses for choice in choices):
        choices = [choice for choice in choices if choice not in addresses]
    choices += [choice._replace(field="street") for choice in addresses[:1]]
    for index, choice in enumerate(choices):
        if any(other[:2] == choice[:2] for other in choices[:index]) and choice.field != "carry":
            advice = f"; number the second, as in {choice.field}2" if choice.field in _REPEATABLE else ""
            raise InputError(f"{choice.field} is given twice{advice}")
    return choices


def _choice(text: str) -> ColumnChoice:
    name, _, header = text.partition("=")
    if not header.strip():
        raise InputError(f"{shown(text)} is not FIELD=HEADER, such as 'earliest=Opens at'")
    parsed = parse_header(name)
    if parsed.terms[:1] in (("deliver",), ("collect",)) and (kind := kind_after(name, parsed.terms[:1])):
        return ColumnChoice(parsed.terms[0], f" {kind}", "", header.strip())
    known = (field for field, synonyms in {**STOPS, **FLEET_RULES}.items() if parsed.key in synonyms)
    field = _FIELDS.get(parsed.key) or next(known, "")
    if not field or (parsed.number and field not in _REPEATABLE):
        if loose(header) in _FIELDS.values():
            raise InputError(f"the field comes first: write {shown(f'{header}={name}')}")
        close = difflib.get_close_matches(parsed.key, _FIELDS, 1)
        near = "".join(f"; did you mean {_FIELDS[each]!r}?" for each in close)
        raise InputError(f"{shown(name)} is not one of the fields {', '.join(_FIELDS.values())}{near}")
    return ColumnChoice(
        field, parsed.number, parsed.words.removeprefix(parsed.key).strip(parsed.number), header.strip()
    )


def find_chosen(header: list[str], choice: ColumnChoice) -> int:
    """By its header, or failing that by its number from 1."""
    for same in (str.strip, loose, lambda text: parse_header(text).words):
        if wanted := same(choice.header):
            found = [column for column, text in enumerate(header) if same(text) == wanted]
            if len(found) > 1:
                advice = f"give its number instead, as in {choice.field}={found[0] + 1}"
                raise InputError(
                    f"{option('columns')}: several columns are headed {shown(choice.header)}; {advice}"
                )
            if found:
                return found[0]
    if choice.header in map(str, range(1, len(header) + 1)):
        return int(choice.header) - 1
    present = listed((shown(text, 30) for text in header if text.strip()), 12)
    raise InputError(f"{option('columns')}: no column is headed {shown(choice.header)}; there are {present}")


def chosen_header(table: Table, choices: list[ColumnChoice]) -> int | None:
    """The position in `table.head` of the first row with one of the chosen headers."""
    wanted = {loose(choice.header) for choice in choices if not choice.header.isdigit()}
    rows = enumerate(table.head if wanted else ())
    return next((position for position, (_, cells) in rows if wanted.intersection(map(loose, cells))), None)


def rename_chosen(table: Table, choices: list[ColumnChoice], fields: Mapping[str, str]) -> list[ColumnChoice]:
    """Give the chosen columns of travel times or traffic their usual headers. Returns those found."""
    choices = [choice for choice in choices if choice.field in fields]
    if (position := chosen_header(table, choices)) is None:
        return []
    header = table.head[position][1]
    found = [choice for choice in choices if loose(choice.header) in map(loose, header)]
    for choice, column in [(choice, find_chosen(header, choice)) for choice in found]:
        unit = choice.unit or " ".join(parse_header(header[column]).measures) + "%" * ("%" in header[column])
        usual = f"{fields[choice.field]} {unit}".strip()
        table.renamed[usual], header[column] = header[column], usual
    return found
