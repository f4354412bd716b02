"""What the stops are called. Rows of one name are visits to one place."""

import re
from collections import Counter

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.names import checked, tidy
from deap_tsp.formats.day.headers.known import STOPS, parse_header
from deap_tsp.formats.day.headers.words import NAME_WORDS, TOWN_WORDS, has_word
from deap_tsp.formats.day.stops.layout import is_count
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.messages import shown

_INDEX_HEADERS = ("", "unnamed", "index", "idx", "n", "no", "nr", "num", "lfdnr", "row", "pos", "seq")
_OF_PLACES = [*STOPS["x"], *STOPS["y"], *STOPS["position"]]
_FAILED_FORMULA = re.compile(
    r"#(?:N/[ADV]|NV|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|CALC!|BEZUG!|WERT!)"
)


def name_columns(sheet: Sheet) -> list[int]:
    """Those whose header says that they name a place."""
    columns = [*([sheet.fields["name"]] if "name" in sheet.fields else []), *sheet.free()]
    return [
        column
        for column in columns
        if column == sheet.fields.get("name")
        or parse_header(sheet.header[column]).key in STOPS["name"]
        or has_word(sheet.header[column], NAME_WORDS)
    ]


def choose_name_column(sheet: Sheet) -> None:
    """That which tells the stops apart: not an index, nor the town that they share."""
    size, known = len(sheet.rows), sheet.fields.get("name")

    def distinct(column: int) -> int:
        return len(set(map(tidy, sheet.cells(column))) - {""})

    def is_town(column: int) -> bool:
        return has_word(sheet.header[column], TOWN_WORDS)

    if known is not None:
        if (
            known in sheet.settled
            or distinct(known) == size
            or (2 * distinct(known) > size and not is_town(known))
        ):
            return
    first = next(column for column, cell in enumerate(sheet.rows[0]) if cell)
    is_first_free = first in sheet.free() and parse_header(sheet.header[first]).key not in _OF_PLACES
    if known is None and is_first_free and distinct(first) == size and not _is_index(sheet, first):
        if not (sheet.looks(first).windows or sheet.looks(first).dates):
            sheet.fields["name"] = first
            return
    candidates = name_columns(sheet)
    if (
        not candidates
        and not sheet.table.is_points
        and (is_first_free or not sheet.has_header or first == sheet.fields.get("date"))
    ):
        candidates = [column for column in sheet.free() if 2 * distinct(column) > size]
    if worded := [column for column in candidates if distinct(column) and not sheet.looks(column).data]:
        # A name is better than an address, even if one customer is visited twice.
        worded.sort(key=lambda column: not all(sheet.cells(column)))
        fits = (column for column in worded if 2 * distinct(column) > size and not is_town(column))
        sheet.fields["name"] = next(fits, max(worded, key=distinct))
    elif known is None and is_first_free and is_count(sheet.cells(first)):
        sheet.fields["name"] = first


def _is_index(sheet: Sheet, column: int) -> bool:
    """Whether it only counts the rows, and the names come next."""
    if column + 1 not in sheet.free() or parse_header(sheet.header[column]).key not in _INDEX_HEADERS:
        return False
    cells = sheet.cells(column + 1)
    return is_count(sheet.cells(column)) and all(cells) and not sheet.looks(column + 1).data


def read_places(sheet: Sheet) -> tuple[list[str], list[str]]:
    """Each row's place, and the doubts about them."""
    if (column := sheet.fields.get("name")) is None:
        return [str(row) for row in range(len(sheet.rows))], []
    stand_ins, doubts = name_columns(sheet), []
    for number, cells in zip(sheet.numbers, sheet.rows, strict=True):
        name = cells[column]
        if name.startswith("=") and number in sheet.table.uncomputed:
            raise InputError(f"row {number}: the name is {shown(name)}")
        if _FAILED_FORMULA.fullmatch(name):
            doubts.append(
                f"row {number}: the name is {name}, which a spreadsheet shows where a formula fails"
            )
        if not name:
            other = next(filter(None, (cells[each] for each in stand_ins)), "")
            cells[column] = other or (f"point {number}" if sheet.table.is_points else "")
    return sheet.read(checked, column), doubts[:3]


def visit_names(places: list[str]) -> list[str]:
    """Distinct names: a second visit to Birch is ``Birch (2)``."""
    taken, visits, names = set(places), Counter[str](), []
    for place in places:
        visits[place] += 1
        name = place
        if visits[place] > 1:
            while (name := f"{place} ({visits[place]})") in taken:
                visits[place] += 1
        names.append(name)
    return names
