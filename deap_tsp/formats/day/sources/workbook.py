"""The sheets of an xlsx workbook, as tables of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter
from openpyxl.utils.escape import unescape

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.sources.archive import unpacked_parts
from deap_tsp.formats.day.sources.sheet_marks import Cell, SheetMarks, read_marks
from deap_tsp.formats.day.sources.table import Fits, Table, cell_at
from deap_tsp.limits import MAX_STOP_COLUMNS, check_limit
from deap_tsp.messages import listed, shown, warn

_MOST_SHEETS_TRIED = 20
_MOST_ROWS, _MOST_CELLS, _MOST_CHARACTERS = 2**20, 2**22, 2**26
_MOST_ELEMENTS = 3 * _MOST_CELLS
_STREAMED_PART = re.compile(r"xl/(worksheets/[^/]*|sharedStrings)\.xml", re.IGNORECASE)
# openpyxl makes a slow object of each.
_MOST_OBJECTS = {"xl/styles.xml": 2**17, "xl/sharedstrings.xml": 2**20}
_STALE = re.compile(rb"""fullCalcOnLoad\s*=\s*["'][1t]""")
_ZERO = re.compile("[+0:.]+%?")
_PERCENT = re.compile(r"""[\\"+]*[0#.]+\\? ?%(?:;.*)?""")
# openpyxl keeps in memory every element but those of the cells.
_LAYOUT = re.compile(rb"<(?!/|(?:\w{1,20}:)?(?:c|v|row|is|t|f|si)[\s/>])"), 2**20, "elements of layout"
_SHEETS = re.compile(rb"[<:]sheet[\s/>]"), 500, "sheets"
_LONGEST_DURATION = datetime.timedelta(60)
_FILLED_SIDEWAYS = int, float, datetime.time, datetime.timedelta


class Workbook:
    def __init__(self, content: bytes | bytearray) -> None:
        with _reading():
            archive, self._is_stale = _unpack(content)
            self._book = openpyxl.load_workbook(archive, read_only=True, keep_links=False, data_only=True)
            self._parts = zipfile.ZipFile(archive)
            self._sheets = [(sheet.title, sheet.sheet_state) for sheet in self._book.worksheets]
            # Excel counts a 29 February in 1900, so the days before it count from one day later.
            self._day_zero = max(self._book.epoch, datetime.datetime(1899, 12, 31))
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
            sheet = self._book[title]
            marks = read_marks(self._parts.read(sheet._worksheet_path))
            rows, numbers = self._rows(sheet, marks)
        uncomputed, doubtful = self._uncomputed(rows, marks)
        for (row, column), formula in uncomputed.items():
            _put(rows.setdefault(row, []), column, formula)
        merged = _fill_merged(rows, numbers, marks)
        check_limit(sum(map(len, rows.values())), _MOST_CELLS, "cells in a workbook")
        table = Table(iter(sorted(rows.items())))
        for place in uncomputed:
            table.uncomputed.setdefault(place[0], []).append(_address(place))
        for row in sorted(marks.hidden_rows & rows.keys()):
            filled = [text for text in rows[row] if text.strip()]
            table.hidden[row] = next((text for text in filled if not text[0].isdigit()), filled[0])
        table.hidden_columns, table.merged = marks.hidden_columns, merged
        if doubtful:
            advice = "if it should not be, open the file in a spreadsheet and save it"
            table.doubts.append(
                f"the formula in {listed(map(_address, doubtful), 4)} is saved as 0; {advice}"
            )
        return table

    def _rows(self, sheet: Any, marks: SheetMarks) -> tuple[dict[int, list[str]], set[Cell]]:
        """Those that are not blank, and which merged cells hold a number or a time."""
        rows, numbers, firsts = {}, set(), {first for first, _ in marks.merged.values()}
        sheet.reset_dimensions()  # the declared size is often wrong, and every row would be padded to it
        for number, row in enumerate(sheet.iter_rows(), 1):
            self._cells += len(row)
            check_limit(number, _MOST_ROWS, "rows in a sheet")
            check_limit(self._cells, _MOST_CELLS, "cells in a workbook")
            # One long shared string may stand in every cell.
            self._characters += sum(len(cell.value) for cell in row if isinstance(cell.value, str))
            check_limit(self._characters, _MOST_CHARACTERS, "characters in a workbook")
            cells = ["" if cell.value is None else _text(cell, self._day_zero) for cell in row]
            if "".join(cells).strip():
                rows[number] = cells
            for column, cell in enumerate(row if firsts else ()):
                if (number, column) in firsts and isinstance(cell.value, _FILLED_SIDEWAYS):
                    numbers.add((number, column))
        return rows, numbers

    def _uncomputed(
        self, rows: dict[int, list[str]], marks: SheetMarks
    ) -> tuple[dict[Cell, str], list[Cell]]:
        """The formulas without a result, and those that may have none."""
        results = {place: _at(rows, place) for place in marks.formulas}
        empty = [place for place, text in results.items() if not text and place not in marks.blank_results]
        # A program that cannot compute writes 0, and asks the spreadsheet to compute on opening.
        zeros = [place for place, text in results.items() if self._is_stale and _ZERO.fullmatch(text)]
        if len(zeros) == sum(map(bool, results.values())):
            empty, zeros = sorted(empty + zeros), []
        return {place: marks.formulas[place] for place in empty}, zeros


def _at(rows: dict[int, list[str]], place: Cell) -> str:
    return cell_at(rows.get(place[0], []), place[1])


def _put(cells: list[str], column: int, text: str) -> None:
    check_limit(column, MAX_STOP_COLUMNS if column >= len(cells) else column, "columns")
    cells += [""] * (column + 1 - len(cells))
    cells[column] = text


def _address(place: Cell) -> str:
    return f"{get_column_letter(place[1] + 1)}{place[0]}"


def _fill_merged(rows: dict[int, list[str]], numbers: set[Cell], marks: SheetMarks) -> dict[str, int]:
    """A merged cell counts for each of its rows. Text that is merged sideways only wanted more room."""
    filled, characters = {}, 0
    for (row, column), (first, cells) in marks.merged.items():
        if row in rows and (column == first[1] or first in numbers) and (text := _at(rows, first)):
            check_limit(characters := characters + len(text), _MOST_CHARACTERS, "characters in a workbook")
            _put(rows[row], column, text)
            filled[cells] = first[0]
    return filled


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
    """An uncompressed copy, whose sizes cannot lie, and whether it asks for its formulas to be computed."""
    copy, is_stale = io.BytesIO(), False
    with zipfile.ZipFile(copy, "w") as target:
        # Other large parts are such as a pivot cache; if openpyxl needs one, the workbook is refused.
        for name, xml in unpacked_parts(content, (".xml", ".rels"), "workbook", _STREAMED_PART.fullmatch):
            if b"<!DOCTYPE" in xml or b"\0" in xml:  # entities expand without bound
                raise zipfile.BadZipFile
            _check_elements(xml, name)
            is_stale = is_stale or (name.endswith("workbook.xml") and bool(_STALE.search(xml)))
            if "sharedstrings" in name.lower():
                # There openpyxl drops every "x005F_", so it is spelt in other ways that `unescape` reads.
                xml = xml.replace(b"_x005F_", b"_x005f_").replace(b"x005F_", b"_x0078_005F_")
            target.writestr(name, xml)
    return copy, is_stale


def _check_elements(xml: bytes, name: str) -> None:
    check_limit(xml.count(b"<c"), _MOST_CELLS, "cells in a workbook")
    elements = xml.count(b"<") - xml.count(b"</")
    check_limit(elements, _MOST_OBJECTS.get(name.lower(), _MOST_ELEMENTS), "XML elements in a part")
    pattern, limit, what = _LAYOUT if _STREAMED_PART.fullmatch(name) else _SHEETS
    check_limit(sum(1 for _ in islice(pattern.finditer(xml), limit + 1)), limit, what)


def _text(cell: Any, day_zero: datetime.datetime) -> str:
    value = cell.value
    if isinstance(value, str):
        return unescape(value) if "_x" in value else value
    if isinstance(value, datetime.datetime) and value < day_zero + _LONGEST_DURATION:
        value -= day_zero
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
    if _PERCENT.fullmatch(cell.number_format):
        return f"{value * 100:{'+' if '+' in cell.number_format else ''}.12g}%"
    text = str(value).removesuffix(".0")
    # The format 000 shows 7 as 007, which is then the name.
    return text.zfill(len(cell.number_format)) if not cell.number_format.strip("0") else text
