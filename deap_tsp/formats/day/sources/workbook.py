"""The sheets of an xlsx workbook, as tables of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice, repeat
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from deap_tsp.errors import InputError
from deap_tsp.formats.checks import check_limit, shown, warn
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.sources.table import Fits, Row, Table

_MOST_BYTES, _MOST_PARTS, _MOST_SHEETS_TRIED = 128 * 2**20, 2_000, 20
_MOST_ROWS, _MOST_CELLS, _MOST_CHARACTERS = 2**20, 2**22, 2**26
_MOST_ELEMENTS = 3 * _MOST_CELLS
_MOST_COMPRESSION = 100  # real sheets shrink about tenfold
_SMALL_PART = 4 * 2**20
_STREAMED_PART = re.compile(r"xl/(worksheets/[^/]*|sharedStrings)\.xml", re.IGNORECASE)
# openpyxl makes a slow object of each.
_MOST_OBJECTS = {"xl/styles.xml": 2**17, "xl/sharedstrings.xml": 2**20}
_UNSAVED_FORMULA = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>|</c>)")
# openpyxl keeps in memory every element but those of the cells.
_LAYOUT = re.compile(rb"<(?!/|(?:\w{1,20}:)?(?:c|v|row|is|t|f|si)[\s/>])"), 2**20, "elements of layout"
_SHEETS = re.compile(rb"[<:]sheet[\s/>]"), 500, "sheets"
_LAST_DAY_OF_DURATIONS = datetime.datetime(1900, 3, 1)


class Workbook:
    def __init__(self, content: bytes | bytearray) -> None:
        with _reading():
            archive, unsaved = _unpack(content)
            load = partial(openpyxl.load_workbook, archive, read_only=True, keep_links=False)
            self._values = load(data_only=True)
            # A formula without a saved result would pass for an empty cell, so its text stands in.
            self._formulas = load() if unsaved else None
            self._sheets = [(sheet.title, sheet.sheet_state) for sheet in self._values.worksheets]
        self._cells = self._characters = 0

    def first_sheet(self, wanted: Iterable[Fits], label: str) -> Table:
        """The first visible sheet that passes the first test that any sheet passes."""
        visible = [title for title, state in self._sheets if state == "visible"][:_MOST_SHEETS_TRIED]
        tables = {title: table for title in visible if (table := self._table(title)).head}
        if not tables:
            raise InputError("the workbook is empty")
        for fits in wanted:
            if titles := [title for title, table in tables.items() if fits(table)]:
                if len(titles) > 1:
                    other = shown(f"{label}#{titles[1]}", 300)
                    warn(f"{label}: read the sheet {shown(titles[0])}; for another, write {other}")
                return tables[titles[0]]
        return next(iter(tables.values()))

    def named_sheet(self, name: str) -> Table:
        titles = [title for title, _ in self._sheets]
        if (index := Names(titles).find(name)) is None:
            raise InputError(f"no sheet is named {shown(name)}; it has {', '.join(map(shown, titles[:10]))}")
        if not (table := self._table(titles[index])).head:
            raise InputError(f"the sheet {shown(name)} is empty")
        return table

    def _table(self, title: str) -> Table:
        with _reading():
            return Table(iter(list(self._rows(title))))

    def _rows(self, title: str) -> Iterator[Row]:
        formulas = _cells(self._formulas[title]) if self._formulas else repeat(())
        for number, (row, written) in enumerate(zip(_cells(self._values[title]), formulas, strict=False), 1):
            self._cells += len(row)
            check_limit(number, _MOST_ROWS, "rows in a sheet")
            check_limit(self._cells, _MOST_CELLS, "cells in a workbook")
            # One long shared string may stand in every cell.
            self._characters += sum(len(cell.value) for cell in row if isinstance(cell.value, str))
            check_limit(self._characters, _MOST_CHARACTERS, "characters in a workbook")
            cells = ["" if cell.value is None else _text(cell) for cell in row]
            for column, formula in enumerate(written):
                if formula.data_type == "f" and row[column].value is None and row[column].data_type != "str":
                    cells[column] = str(formula.value)
            if "".join(cells).strip():
                yield number, cells


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter
            yield
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl lets through whatever its parsers raise
        raise InputError("not an .xlsx workbook, or a damaged one; save it again as .xlsx or CSV") from None


def _unpack(content: bytes | bytearray) -> tuple[io.BytesIO, bool]:
    """An uncompressed copy, whose sizes cannot lie, and whether some formula may lack its result."""
    copy, unsaved = io.BytesIO(), False
    check_limit(content.count(b"PK\x01\x02"), _MOST_PARTS, "parts in a workbook")
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
        parts = [part for part in source.infolist() if part.filename.lower().endswith((".xml", ".rels"))]
        size = sum(part.file_size for part in parts)
        check_limit(size, _MOST_BYTES, "bytes in the unpacked workbook")
        if size > max(_SMALL_PART, _MOST_COMPRESSION * sum(part.compress_size for part in parts)):
            raise InputError(f"the workbook unpacks to over {_MOST_COMPRESSION} times its size, the limit")
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            if part.file_size > _SMALL_PART and not _STREAMED_PART.fullmatch(part.filename):
                continue  # such as a pivot cache; if openpyxl needs the part, the workbook is refused
            with source.open(part) as file:
                xml = file.read(part.file_size)
            if b"<!DOCTYPE" in xml or b"\0" in xml:  # entities expand without bound
                raise zipfile.BadZipFile
            _check_elements(xml, part.filename)
            unsaved = unsaved or bool(_UNSAVED_FORMULA.search(xml))
            if "sharedstrings" in part.filename.lower():
                # There openpyxl drops every "x005F_", so it is spelt in other ways that `unescape` reads.
                xml = xml.replace(b"_x005F_", b"_x005f_").replace(b"x005F_", b"_x0078_005F_")
            target.writestr(part.filename, xml)
    return copy, unsaved


def _check_elements(xml: bytes, name: str) -> None:
    check_limit(xml.count(b"<c"), _MOST_CELLS, "cells in a workbook")
    elements = xml.count(b"<") - xml.count(b"</")
    check_limit(elements, _MOST_OBJECTS.get(name.lower(), _MOST_ELEMENTS), "XML elements in a part")
    pattern, limit, what = _LAYOUT if _STREAMED_PART.fullmatch(name) else _SHEETS
    check_limit(sum(1 for _ in islice(pattern.finditer(xml), limit + 1)), limit, what)


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # the declared size is often wrong, and every row would be padded to it
    return sheet.iter_rows()


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        return unescape(value) if "_x" in value else value
    if isinstance(value, datetime.datetime) and value < _LAST_DAY_OF_DURATIONS:
        value -= datetime.datetime(1899, 12, 31)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        text = f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
        return "-" + text if value.total_seconds() < 0 else text
    if isinstance(value, datetime.datetime) and "h" not in cell.number_format.lower():
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    text = str(value).removesuffix(".0")
    # The format 000 shows 7 as 007, which is then the name.
    return text.zfill(len(cell.number_format)) if not cell.number_format.strip("0") else text
