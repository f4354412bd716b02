"""Opening a file as what its content shows it to be, whatever its name."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.checks import shown, warn
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.paths import split_sheet
from deap_tsp.formats.day.sources.decoding import decode
from deap_tsp.formats.day.sources.delimited import parse_delimited
from deap_tsp.formats.day.sources.json_text import parse_json
from deap_tsp.formats.day.sources.npy import parse_npy
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.files import FilePath
from deap_tsp.formats.reading import read_bytes

if TYPE_CHECKING:
    from deap_tsp.formats.day.sources.workbook import Workbook

Content = Table | np.ndarray | dict[str, Any] | list[Any]

_JSON = re.compile(r'\s*(?:\{\s*["}]|\{\s*$|\[\s*[\[{"\]]|\[\s*[0-9]+\s*(?:,|\]\s*$))')
_MOST_SHEETS_TRIED = 20


@dataclass(frozen=True)
class Source:
    """A file and how to read it. Call its methods within `blaming`."""

    path: FilePath
    encoding: str | None = None
    sheet: str | None = None

    def load(self, *wanted: Callable[[Table], bool]) -> Content:
        """Of a workbook, the first sheet that passes the first test that any sheet passes."""
        content = self.open(*wanted)
        return parse_text(content) if isinstance(content, str) else content

    def open(self, *wanted: Callable[[Table], bool]) -> Table | np.ndarray | str:
        """As `load`, with text left as it is."""
        path, sheet = split_sheet(self.path)
        sheet = sheet or self.sheet
        content = read_bytes(path)
        if content.startswith(b"PK\x03\x04"):
            from deap_tsp.formats.day.sources.workbook import Workbook  # openpyxl is slow to import

            book = Workbook(content)
            return self._first_sheet(book, wanted) if sheet is None else _named_sheet(book, str(sheet))
        if sheet is not None:
            raise InputError("--sheet is for .xlsx workbooks, and this is not one")
        if content.startswith(b"\x93NUMPY"):
            return parse_npy(content)
        return decode(content, self.encoding, str(path))

    def _first_sheet(self, book: "Workbook", wanted: tuple[Callable[[Table], bool], ...]) -> Table:
        tables = {title: book.table(title) for title in book.visible[:_MOST_SHEETS_TRIED]}
        tables = {title: table for title, table in tables.items() if table.head}
        if not tables:
            raise InputError("the workbook is empty")
        for fits in wanted:
            if titles := [title for title, table in tables.items() if fits(table)]:
                if len(titles) > 1:
                    warn(
                        f"{self.path}: read the sheet {shown(titles[0])}; "
                        f"for another, write {shown(f'{self.path}#{titles[1]}', 300)}"
                    )
                return tables[titles[0]]
        return next(iter(tables.values()))


def is_json(text: str) -> bool:
    return bool(_JSON.match(text))


def parse_text(text: str) -> Content:
    if is_json(text):
        return parse_json(text)
    table = parse_delimited(text)
    if not table.head:
        raise InputError("the file is empty")
    return table


def _named_sheet(book: "Workbook", sheet: str) -> Table:
    index = Names(book.titles).find(sheet)
    if index is None:
        raise InputError(
            f"no sheet is named {shown(sheet)}; it has {', '.join(map(shown, book.titles[:10]))}"
        )
    table = book.table(book.titles[index])
    if not table.head:
        raise InputError(f"the sheet {shown(sheet)} is empty")
    return table
