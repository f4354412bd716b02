"""Where a table of stops has its header, if it has one."""

from deap_tsp.formats.day.cells.looks import Looks, is_datum
from deap_tsp.formats.day.cells.numerals import is_number
from deap_tsp.formats.day.headers.chosen import ColumnChoice, chosen_header
from deap_tsp.formats.day.headers.known import STOPS, count_roles, find_header, is_known
from deap_tsp.formats.day.headers.two_rows import join_header
from deap_tsp.formats.day.headers.words import NAME_WORDS, has_word, kinds_of_words
from deap_tsp.formats.day.sources.table import Table, trimmed


def is_stops(table: Table) -> bool:
    return find_header(table, STOPS, {"name"}) is not None


def is_bare_points(table: Table) -> bool:
    """Whether it has only pairs of numbers, perhaps counted, and so is no matrix."""
    rows = [trimmed(cells) for _, cells in table.head]
    width = len(rows[0])
    is_square = len(rows) == width and (table.delimiter != " " or not rows[-1][-1].strip("0."))
    if is_square or not all(len(cells) == width and all(map(is_number, cells)) for cells in rows):
        return False
    return width == 2 or (width == 3 and is_count([cells[0] for cells in rows]))


def is_count(cells: list[str]) -> bool:
    """Whether they only number the rows."""
    first = int(cells[0].strip() == "1")
    return [cell.strip() for cell in cells] == list(map(str, range(first, first + len(cells))))


def header_position(table: Table, choices: list[ColumnChoice]) -> int | None:
    """In `table.head`; None if the first row is a stop."""
    if table.is_points:
        return 0
    position = chosen_header(table, choices)
    if position is None:
        position = _likeliest(table)
    return None if position is None else join_header(table, position)


def _likeliest(table: Table) -> int | None:
    known = find_header(table, STOPS, set())
    if known is not None and _is_data(table, known):
        known = None
    if known is not None and count_roles(table.head[known][1], STOPS) > 1:
        return known
    # A title may have a known word too, but a header is as wide as what lies below it.
    widest = 0
    for position, (number, cells) in enumerate(table.head[:-1]):
        if widest == position == 1 and number > table.head[0][0] + 1:  # a title, and a blank row
            widest = 0
        filled = [cell for cell in cells if cell.strip()]
        if any(map(is_datum, filled)) and _fills_its_columns(table, position) and len(filled) > 1:
            break
        if len(filled) > widest and _fills_its_columns(table, position) and not any(map(is_datum, filled)):
            if position == known or _heads_data(table, position) or any(map(_is_heading, filled)):
                return position
        widest = max(widest, len(filled))
    return known


def _fills_its_columns(table: Table, position: int) -> bool:
    def filled(cells: list[str]) -> int:
        return sum(bool(cell.strip()) for cell in cells)

    below = sorted(filled(cells) for _, cells in table.head[position + 1 :])
    return filled(table.head[position][1]) + is_count(_below(table, position, 0)) >= below[len(below) // 2]


def _below(table: Table, position: int, column: int) -> list[str]:
    return [cell.strip() for cell in table.column(column, position)]


def _heads_data(table: Table, position: int) -> bool:
    cells = table.head[position][1]
    if len(cells) > 1 and not cells[0].strip() and is_count(_below(table, position, 0)):
        return True
    return any(
        Looks([cell]).is_limited and Looks(_below(table, position, column)).data
        for column, cell in enumerate(cells[:100])
    )


def _is_heading(cell: str) -> bool:
    words = len(cell.split())
    return (words == 1 and has_word(cell, NAME_WORDS)) or len(kinds_of_words(cell) or ()) > 1


def _is_data(table: Table, position: int) -> bool:
    """Whether the supposed header is only a stop with a word such as "Customer" in it."""
    filled = [[cell for cell in cells if cell.strip()] for _, cells in table.head[: position + 1]]
    header = filled.pop()
    if sum(map(is_known, header)) > 1:
        return False
    return any(map(is_number, header)) or any(len(cells) >= len(header) > 1 for cells in filled)
