"""Opening a file as what its content shows it to be, whatever its name."""

import re
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.sources.decoding import decode
from deap_tsp.formats.day.sources.delimited import parse_delimited
from deap_tsp.formats.day.sources.json_text import parse_json
from deap_tsp.formats.day.sources.npy import parse_npy
from deap_tsp.formats.day.sources.table import Fits, Table
from deap_tsp.formats.files import FilePath, split_sheet
from deap_tsp.formats.reading import read_bytes

Content = Table | np.ndarray | dict[str, Any] | list[Any]

_JSON = re.compile(r'\s*(?:\{\s*["}]|\{\s*$|\[\s*[\[{"\]]|\[\s*[0-9]+\s*(?:,|\]\s*$))')


def load(path: FilePath, encoding: str | None, *wanted: Fits, sheet: str | None = None) -> Content:
    """Of a workbook, the `sheet` named, or else the one that `wanted` picks. Call it within `blaming`."""
    content = load_raw(path, encoding, *wanted, sheet=sheet)
    return parse_text(content) if isinstance(content, str) else content


def load_raw(path: FilePath, encoding: str | None, *wanted: Fits, sheet: str | None = None) -> Content | str:
    """As `load`, with text left as it is."""
    path, named = split_sheet(path)
    content, sheet = read_bytes(path), named or sheet
    if content.startswith(b"PK\x03\x04"):
        from deap_tsp.formats.day.sources.workbook import Workbook  # openpyxl is slow to import

        book = Workbook(content)
        return book.first_sheet(wanted, str(path)) if sheet is None else book.named_sheet(str(sheet))
    if sheet is not None:
        raise InputError("--sheet is for .xlsx workbooks, and this is not one")
    return parse_npy(content) if content.startswith(b"\x93NUMPY") else decode(content, encoding, str(path))


def parse_text(text: str) -> Content:
    if _JSON.match(text):
        return parse_json(text)
    if not (table := parse_delimited(text)).head:
        raise InputError("the file is empty")
    return table
