"""The stops that must come before each stop."""

import re

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.cells.windows import is_open
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.limits import MAX_TERMS, check_limit

_BETWEEN_NAMES = re.compile(r"([;,|\n+&/]| and )")


def read_precedences(sheet: Sheet, names: Names) -> list[tuple[int, int]]:
    pairs, listed = [], 0

    def parse(cell: str) -> list[int]:
        nonlocal listed
        # Counted before the names are looked up, which is the slow part.
        listed += bool(cell) + len(_BETWEEN_NAMES.findall(cell))
        check_limit(listed, MAX_TERMS, "precedences")
        return named_in(cell, names)

    for number in sheet.repeats():
        if (column := sheet.fields.get(f"after{number}")) is not None:
            for stop, earlier in enumerate(sheet.read(parse, column)):
                if stop in earlier:
                    raise InputError(f"row {sheet.numbers[stop]}: a stop cannot follow itself")
                pairs += [(before, stop) for before in earlier]
    return list(dict.fromkeys(pairs))


def named_in(cell: str, names: Names) -> list[int]:
    """Those that a cell lists. A name may hold a separator itself, so the longest match is taken."""
    if names.find(cell) is None and is_open(cell):
        return []
    pieces = _BETWEEN_NAMES.split(cell)
    stops, start = [], 0
    while start < len(pieces):
        for end in range(min(len(pieces), start + 15), start, -2):
            if (stop := names.find("".join(pieces[start:end]).strip().strip('"'))) is not None:
                stops.append(stop)
                break
        else:
            if pieces[start].strip():
                stops.append(names.index(pieces[start]))
        start = end + 1
    return stops
