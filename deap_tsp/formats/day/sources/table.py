"""Rows of text, whichever kind of file they came from."""

from collections.abc import Callable, Iterator
from itertools import chain, islice

from deap_tsp.errors import InputError
from deap_tsp.formats.checks import shown
from deap_tsp.formats.day.cells.numerals import decimal_marks

Row = tuple[int, list[str]]  # the number that the user sees, and the cells

_HEAD_ROWS = 50
_SAMPLE_CELLS = 20_000


class Table:
    """Rows that are not blank. They stream past once; `head` keeps the first, to find the header in."""

    def __init__(self, rows: Iterator[Row], *, delimiter: str = "") -> None:
        self.head = list(islice(rows, _HEAD_ROWS))
        self._rest = rows
        self.delimiter = delimiter
        sample = islice(chain.from_iterable(cells for _, cells in self.head), _SAMPLE_CELLS)
        self._marks = decimal_marks(list(sample)) if delimiter else set()

    def mark_for(self, cell: str) -> str:
        """The decimal mark to read a cell such as ``1,234`` by, or "" where nothing tells."""
        if self._marks:
            return min(self._marks) if len(self._marks) == 1 else ""
        return "" if "," in cell or self.delimiter == ";" else "."

    def below(self, position: int) -> Iterator[Row]:
        """The rows after ``head[position]``."""
        return chain(self.head[position + 1 :], self._rest)

    def fitted(self, cells: list[str], width: int, *, pad: bool = False) -> list[str]:
        """Exactly `width` cells. A sheet leaves out empty cells at the end, but a text file should not."""
        if len(cells) < width:
            if self.delimiter and not pad:
                raise InputError(f"the row has {len(cells)} cells, where the header has {width}")
            return cells + [""] * (width - len(cells))
        if extra := next((cell for cell in cells[width:] if cell.strip()), None):
            advice = f"; quote cells that contain {self.delimiter!r}" if self.delimiter else ""
            raise InputError(f"{shown(extra)} lies beyond the header's {width} columns{advice}")
        return cells[:width]


Fits = Callable[[Table], bool]


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return cells[:width]
