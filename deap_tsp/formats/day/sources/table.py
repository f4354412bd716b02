"""Rows of text, whichever kind of file they came from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.numerals import decimal_marks
from deap_tsp.limits import check_limit
from deap_tsp.messages import listed, option, shown, warn, within

Row = tuple[int, list[str]]  # the number that the user sees, and the cells

_HEAD_ROWS, _BATCH_ROWS = 50, 256
_SAMPLE_CELLS = 20_000


class Table:
    """Rows that are not blank. They stream past once; `head` keeps the first, to find the header in."""

    def __init__(self, rows: Iterator[Row], *, delimiter: str = "", is_points: bool = False) -> None:
        self.head = list(islice(rows, _HEAD_ROWS))
        self._rest: Iterable[Row] = rows
        self.delimiter = delimiter
        self.is_points = is_points  # from a map's file, with a header of our own
        self.renamed: dict[str, str] = {}  # the user's own header for each that --column replaced
        self.doubts: list[str] = []
        # What a workbook shows besides the text of its cells.
        self.uncomputed: dict[int, list[str]] = {}  # by row, the cells whose formula stands in for a result
        self.hidden: dict[int, str] = {}  # rows, each with its first text
        self.struck: dict[int, str] = {}  # rows, each with its first text that is struck through
        self.hidden_columns: list[range] = []
        self.merged: dict[str, int] = {}  # the ranges that were filled in, each with its first row
        self.is_named = False  # whether the user named this sheet
        self.plan_sheets: Callable[[], dict[str, Table]] | None = None  # the others of a plan's workbook
        self.header_row = 0
        self.leaving_out = f"to leave a stop out, delete its row or give {option('skip')}"
        sample = islice(chain.from_iterable(cells for _, cells in self.head), _SAMPLE_CELLS)
        self._marks = decimal_marks(list(sample)) if delimiter else set()

    @contextmanager
    def explaining(self, label: str) -> Iterator[None]:
        """Tell of what the text of the cells does not show: in an error, or else in warnings."""
        try:
            yield
        except InputError as error:
            raise InputError("; ".join([str(error), *self._formulas()])) from None
        doubts = self.doubts + self._formulas()
        for kind, texts in (("hidden or filtered", self.hidden), ("struck-through", self.struck)):
            if rows := [f"{row} ({shown(text, 30)})" for row, text in texts.items() if row > self.header_row]:
                doubts.append(f"{kind} rows are read like the others: {listed(rows)}; {self.leaving_out}")
        if merged := [cells for cells, row in self.merged.items() if row > self.header_row]:
            doubts.append(f"merged cells are read as the same value in each of them: {listed(merged)}")
        for doubt in doubts:
            warn(f"{label}: {doubt}")

    def _formulas(self) -> list[str]:
        cells = listed(chain.from_iterable(self.uncomputed.values()), 4)
        advice = "open the file in a spreadsheet and save it"
        return [f"the formula in {cells} has no computed value; {advice}"] if cells else []

    def mark_for(self, cell: str) -> str:
        """The decimal mark to read a cell such as ``1,234`` by, or "" where nothing tells."""
        if self._marks:
            return min(self._marks) if len(self._marks) == 1 else ""
        return "" if "," in cell or self.delimiter == ";" else "."

    def below(self, position: int) -> Iterator[Row]:
        """The rows after ``head[position]``."""
        return chain(self.head[position + 1 :], self._rest)

    def batches(
        self, position: int, *, pad: bool = False
    ) -> Iterator[tuple[Sequence[int], list[Sequence[str]]]]:
        """Their numbers, and their cells by column: a loop over single rows takes twice as long."""
        header, rows = self.head[position][1], self.below(position)
        width = len(trimmed(header))

        def fitted(number: int, cells: list[str]) -> Row:
            with within(f"row {number}"):
                return number, self.fitted(cells, width, pad=pad)

        while batch := list(islice(rows, _BATCH_ROWS)):
            numbers, cells = zip(*batch, strict=True)
            if header in cells or set(map(len, cells)) != {width}:
                # The header comes again in files that were joined.
                if not (batch := [fitted(*row) for row in batch if row[1] != header]):
                    continue
                numbers, cells = zip(*batch, strict=True)
            yield numbers, list(zip(*cells, strict=True))

    def keep(self, position: int, most: int) -> list[Row]:
        """The same, and they may be read again."""
        self._rest = list(islice(self._rest, most + 1))
        check_limit(len(rows := list(self.below(position))), most, "stops")
        return rows

    def column(self, column: int, position: int) -> list[str]:
        """Its cells in `head` below `position`; empty where a row ends early."""
        return [cell_at(cells, column) for _, cells in self.head[position + 1 :]]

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


def cell_at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return cells[:width]
