"""Tables that fit the terminal, and text that cannot steer it."""

import re
import sys
from collections.abc import Sequence

from deap_tsp.formats.plan.safe_text import one_line

TextColumn = tuple[str, list[str]]  # a header and its cells
_MARGINS = 3  # between two columns
_FOLDED, _LEAST_FOLDED = ("Stop", "Vehicle", "Window", "Left out", "Why"), len("00:00:00") + _MARGINS
_EASILY_FOLDED = 24
# An embedding, override or isolate of direction would turn round the times that follow a name.
_DIRECTION_CONTROLS = re.compile("[\u202a-\u202e\u2066-\u2069]")


def print_table(columns: Sequence[TextColumn], extras: Sequence[TextColumn] = ()) -> None:
    """A narrow terminal loses the extra columns, folds names, and then loses distances; never times.

    If that is not enough, the table is printed in parts.
    """
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(highlight=False, width=None if sys.stdout.isatty() else 100_000)
    for number, part in enumerate(_fitted(columns, extras, console.width)):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for header, _ in part:
            table.add_column(Text(for_terminal(header)), no_wrap=header not in _FOLDED, overflow="fold")
        for row in zip(*(cells for _, cells in part), strict=True):
            if not number or row[0] or any(row[2:]):  # a parcel's line has nothing for a later part
                table.add_row(*(Text(for_terminal(cell)) for cell in row))
        console.print(*[""] * bool(number), table)


def _fitted(
    columns: Sequence[TextColumn], extras: Sequence[TextColumn], room: int
) -> list[Sequence[TextColumn]]:
    if _width([*columns, *extras]) <= room:
        return [[*columns, *extras]]
    for shown in (columns, [column for column in columns if column[0] != "Distance"]):
        if _width(shown, _LEAST_FOLDED) - _MARGINS <= room:
            return [shown]
    # Each part begins with the columns that say whose line it is.
    count = 2 if columns[0][0] == "#" else 1
    parts = [list(columns[: count + 1])]
    for column in columns[count + 1 :]:
        if _width([*parts[-1], column], _EASILY_FOLDED) - _MARGINS > room:
            parts.append(list(columns[:count]))
        parts[-1].append(column)
    return [*parts]


def _width(columns: Sequence[TextColumn], folded_to: int = sys.maxsize) -> int:
    from rich.cells import cell_len

    widths = ((header, max(map(cell_len, [header, *cells])) + _MARGINS) for header, cells in columns)
    return sum(min(width, folded_to) if header in _FOLDED else width for header, width in widths)


def for_terminal(text: str) -> str:
    return _DIRECTION_CONTROLS.sub("\ufffd", one_line(text))
