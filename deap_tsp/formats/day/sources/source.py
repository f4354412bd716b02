"""Opening a file as what its content shows it to be, whatever its name."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, split_sheet
from deap_tsp.formats.day.sources.archive import kml_in
from deap_tsp.formats.day.sources.decoding import check_encoding, decode
from deap_tsp.formats.day.sources.delimited import parse_delimited
from deap_tsp.formats.day.sources.json_text import parse_json
from deap_tsp.formats.day.sources.npy import parse_npy
from deap_tsp.formats.day.sources.points import is_json_points, json_points, xml_points
from deap_tsp.formats.day.sources.table import Fits, Table
from deap_tsp.formats.day.sources.xml_text import declared_encoding, is_xml, parse_xml
from deap_tsp.formats.reading import read_bytes
from deap_tsp.messages import option

Content = Table | np.ndarray | dict[str, Any] | list[Any]

_JSON = re.compile(r'\s*(?:\{\s*["}]|\{\s*$|\[\s*[\[{"\]]|\[\s*[0-9]+\s*(?:,|\]\s*$))')


@contextmanager
def opened(
    path: FilePath,
    encoding: str | None,
    *wanted: Fits,
    sheet: str | None = None,
    from_xml: Callable[[str], Any] = lambda text: xml_points(parse_xml(text)),
) -> Iterator[Content]:
    """Of a workbook, the `sheet` named, or else the one that `wanted` picks. Errors inside name the file."""
    with blaming(path):
        content = load_raw(path, encoding, *wanted, sheet=sheet)
        if isinstance(content, str):
            content = from_xml(content) if is_xml(content) else parse_text(content)
            content = json_points(content) if is_json_points(content) else content
        with content.explaining(str(path)) if isinstance(content, Table) else nullcontext():
            yield content


def load_raw(path: FilePath, encoding: str | None, *wanted: Fits, sheet: str | None = None) -> Content | str:
    """As `opened`, with text left as it is. Call it within `blaming`."""
    path, named = split_sheet(path)
    content = read_bytes(path)
    sheet = named or sheet
    if content.startswith(b"PK\x03\x04"):
        if (kml := kml_in(content)) is None:
            from deap_tsp.formats.day.sources.workbook import Workbook  # openpyxl is slow to import

            book = Workbook(content)
            return book.first_sheet(wanted, str(path)) if sheet is None else book.named_sheet(str(sheet))
        content = kml
    if sheet is not None:
        raise InputError(f"{option('sheet')} is for .xlsx workbooks, and this is not one")
    if content.startswith(b"\x93NUMPY"):
        return parse_npy(content)
    if declared := declared_encoding(content):
        with suppress(InputError):
            check_encoding(declared)
            encoding = encoding or declared
    return decode(content, encoding, str(path))


def parse_text(text: str) -> Content:
    if _JSON.match(text):
        return parse_json(text)
    if text.startswith(("BEGIN:VCALENDAR", "BEGIN:VCARD")):
        raise InputError(
            "a calendar or an address book is not read; export it as CSV, with a row for each stop"
        )
    if not (table := parse_delimited(text)).head:
        raise InputError("the file is empty")
    return table
