"""What the cells alone say about columns that have no header, or an unknown one."""

import numpy as np

from deap_tsp.formats.day.cells.numerals import is_number, parse_number
from deap_tsp.formats.day.headers.words import has_word
from deap_tsp.formats.day.stops.layout import is_count
from deap_tsp.formats.day.stops.places import look_like_degrees
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.messages import column_option, listed


def _numeric_columns(sheet: Sheet) -> list[int]:
    numeric = [column for column in sheet.free() if all(map(is_number, sheet.cells(column)))]
    return numeric[1:] if len(numeric) > 2 and is_count(sheet.cells(numeric[0])) else numeric


def columns_of_degrees(sheet: Sheet) -> dict[str, int]:
    """The first two side by side that look like latitudes and longitudes."""
    numeric = _numeric_columns(sheet)
    for first in (column for column in numeric if column + 1 in numeric):
        points = np.array([list(map(parse_number, sheet.cells(each))) for each in (first, first + 1)]).T
        orders = [(("lat", "lon"), points), (("lon", "lat"), points[:, ::-1])]
        for axes, ordered in orders[::-1] if has_word(sheet.header[first], ["x"]) else orders:
            if look_like_degrees(ordered):
                return dict(zip(axes, (first, first + 1), strict=True))
    return {}


def guess_places(sheet: Sheet) -> None:
    """Two columns of numbers side by side are taken for coordinates, if nothing else could be meant."""
    if sheet.has_places:
        return
    numeric = _numeric_columns(sheet)
    if degrees := columns_of_degrees(sheet):
        sheet.fields |= degrees
    elif len(numeric) == 2 and numeric[1] == numeric[0] + 1:
        sheet.fields |= dict(zip("xy", numeric, strict=True))


def guesses(sheet: Sheet) -> list[str]:
    """What to tell the user, who did not choose these."""
    fields = sorted((column, field) for field, column in sheet.fields.items() if column not in sheet.settled)
    unread = [
        column for column in sheet.free() if sheet.looks(column).data and not is_count(sheet.cells(column))
    ]
    if not fields and not unread:
        return []
    taken = listed(f"column {column + 1} as {field}" for column, field in fields)
    example = (
        sheet.option("service_min", unread[0])
        if unread and sheet.looks(unread[0]).numbers
        else column_option(**{field: column + 1 for column, field in fields[-2:]} or {"name": 1})
    )
    read = f"row {sheet.numbers[0]} is read as a stop" + (f", with {taken}" if taken else "")
    return [f"there is no header, so {read}; add one, or name columns by number, as in {example}"]
