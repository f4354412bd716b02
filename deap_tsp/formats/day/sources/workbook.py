"""The sheets of an xlsx workbook, as tables of text."""

import datetime
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.worksheet.cell_range import CellRange

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.sources.archive import open_archive
from deap_tsp.formats.day.sources.table import Fits, Table, cell_at
from deap_tsp.formats.workbook.titles import AS_PLANNED, SCHEDULE
from deap_tsp.limits import MAX_VEHICLES, check_limit
from deap_tsp.messages import listed, shown, warn

Place = tuple[int, int]  # the row and the column, from 1
Rows = dict[int, list[str]]

_MOST_SHEETS_TRIED = 20
_MOST_ROWS, _MOST_CELLS, _MOST_CHARACTERS, _MOST_COVERED = 2**20, 2**22, 2**26, 2**20
_MOST_ELEMENTS = 3 * _MOST_CELLS
# openpyxl makes a slow object of each of these, and keeps in memory every element but those of the cells.
_MOST_OBJECTS = {"xl/styles.xml": 2**17, "xl/sharedstrings.xml": 2**20}
_LAYOUT = re.compile(rb"<(?!/|(?:\w{1,20}:)?(?:c|v|row|is|t|f|si)[\s/>])"), 2**20, "elements of layout"
_SHEETS = re.compile(rb"[<:]sheet[\s/>]"), MAX_VEHICLES + 24, "sheets"  # a plan has one for each vehicle
_STALE = re.compile(rb"""fullCalcOnLoad\s*=\s*["'][1t]""")  # openpyxl takes its absence for true
# Only what Excel must escape: in shared strings, openpyxl has dropped the guard of a text such as _x0041_.
_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f]|005[Ff]|FFF[EF])_")
_ZERO = re.compile("[+0:.]+%?")
_PERCENT = re.compile(r"""[\\"+]*[0#.]+\\? ?%(?:;.*)?""")
_LONGEST_DURATION = datetime.timedelta(60)
_FILLED_SIDEWAYS = int, float, datetime.time, datetime.timedelta
_TRUE = ("1", "true")


class _Sheet(WorkSheetParser):
    """One pass of openpyxl's own parser, which sees hidden rows, merged cells, and formulas with results.

    Its public modes will not do: the streaming one drops these, and the full one fails on some charts.
    """

    def __init__(self, sheet: Any) -> None:
        book = sheet.parent
        formats = book._date_formats, book._timedelta_formats
        super().__init__(sheet._get_source(), sheet._shared_strings, True, book.epoch, *formats)
        self.formulas: dict[Place, str] = {}
        self._covered = 0

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        # The type "str" is left on a formula whose result is empty text.
        if (formula := element.find(FORMULA_TAG)) is not None and cell["data_type"] != "str":
            is_array = formula.get("t") in ("array", "dataTable") and formula.get("ref")
            places = self.places(formula.get("ref")) if is_array else [(cell["row"], cell["column"])]
            self.formulas |= dict.fromkeys(places, f"={formula.text or ''}"[:200])
        return cell

    def places(self, cells: str) -> Iterator[Place]:
        area = CellRange(cells)
        self._covered += area.size["rows"] * area.max_col  # a row is padded up to the range
        check_limit(self._covered, _MOST_COVERED, "cells that are merged or in array formulas")
        return iter(area.cells)


class Workbook:
    def __init__(self, content: bytes) -> None:
        with _reading():
            archive, self._is_stale = open_archive(content, "workbook"), False
            for name in archive.namelist():
                _check_elements(xml := archive.read(name), name.lower())
                self._is_stale |= name.endswith("workbook.xml") and bool(_STALE.search(xml))
            self._book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
            self._sheets = [(sheet.title, sheet.sheet_state) for sheet in self._book.worksheets]
            # Excel counts a 29 February in 1900, so the days before it count from one day later.
            self._day_zero = max(self._book.epoch, datetime.datetime(1899, 12, 31))
        self._cells = self._characters = 0

    def first_sheet(self, wanted: Iterable[Fits], label: str) -> Table:
        """The first visible sheet that passes the first test that any sheet passes."""
        if self._is_a_plan:
            return self._filled_sheet(SCHEDULE, SCHEDULE)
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
        table = self._filled_sheet(titles[index], name)
        table.is_named = True
        return table

    @property
    def _is_a_plan(self) -> bool:
        return {SCHEDULE, AS_PLANNED} <= {title for title, _ in self._sheets}

    def _filled_sheet(self, title: str, name: str) -> Table:
        """The table of a plan that we wrote comes with a way to its other sheets."""
        if not (table := self._table(title)).head:
            raise InputError(f"the sheet {shown(name)} is empty")
        if title == SCHEDULE and self._is_a_plan:
            others = [other for other, _ in self._sheets if other != SCHEDULE]
            table.plan_sheets = lambda: {other: own for other in others if (own := self._table(other)).head}
        return table

    def _table(self, title: str) -> Table:
        with _reading():
            sheet = _Sheet(self._book[title])
            rows, numbers, struck = self._rows(sheet, self._book[title])
            uncomputed, doubtful = self._uncomputed(rows, sheet.formulas)
            for place in uncomputed:
                _put(rows, place, sheet.formulas[place])
            merged = self._fill_merged(rows, numbers, sheet)
            hidden = {int(row) for row, its in sheet.row_dimensions.items() if its.get("hidden") in _TRUE}
            columns = [its for its in sheet.column_dimensions.values() if its.get("hidden") in _TRUE]
            hidden_columns = [range(int(its["min"]) - 1, int(its["max"])) for its in columns]
            table = Table(iter(sorted(rows.items())))
            for place in uncomputed:
                table.uncomputed.setdefault(place[0], []).append(_address(place))
        for row in sorted(hidden & rows.keys()):
            filled = [text for text in rows[row] if text.strip()]
            table.hidden[row] = next((text for text in filled if not text[0].isdigit()), filled[0])
        table.hidden_columns, table.merged, table.struck = hidden_columns, merged, struck
        if doubtful:
            advice = "if it should not be, open the file in a spreadsheet and save it"
            table.doubts.append(
                f"the formula in {listed(map(_address, doubtful), 4)} is saved as 0; {advice}"
            )
        return table

    def _rows(self, sheet: _Sheet, styles: Any) -> tuple[Rows, set[Place], dict[int, str]]:
        """Those that are not blank, the cells that hold a number or a time, and text that is struck out."""
        rows: Rows = {}
        numbers, struck = set(), dict[int, str]()
        for number, cells in sheet.parse():
            check_limit(number, _MOST_ROWS, "rows in a sheet")
            self._cells += max((cell["column"] for cell in cells), default=0)
            check_limit(self._cells, _MOST_CELLS, "cells in a workbook")
            for cell in (ReadOnlyCell(styles, **cell) for cell in cells if cell["value"] is not None):
                self._count(str(cell.value))
                if (text := _text(cell, self._day_zero)).strip():
                    _put(rows, (number, cell.column), text)
                    if isinstance(cell.value, _FILLED_SIDEWAYS):
                        numbers.add((number, cell.column))
                    if cell.has_style and cell.font.strike:
                        struck.setdefault(number, text)
        return rows, numbers, struck

    def _count(self, text: str) -> None:
        """One long shared string may stand in every cell."""
        self._characters += len(text)
        check_limit(self._characters, _MOST_CHARACTERS, "characters in a workbook")

    def _uncomputed(self, rows: Rows, formulas: Iterable[Place]) -> tuple[list[Place], list[Place]]:
        """The formulas without a result, and those that may have none."""
        results = {place: _at(rows, place) for place in formulas}
        empty = [place for place, text in results.items() if not text]
        # A program that cannot compute writes 0, and asks the spreadsheet to compute on opening.
        zeros = [place for place, text in results.items() if self._is_stale and _ZERO.fullmatch(text)]
        return (sorted(empty + zeros), []) if len(empty + zeros) == len(results) else (empty, zeros)

    def _fill_merged(self, rows: Rows, numbers: set[Place], sheet: _Sheet) -> dict[str, int]:
        """A merged cell counts for each of its rows. Text that is merged sideways only wanted more room."""
        filled = {}
        for area in sheet.merged_cells.mergeCell if sheet.merged_cells else ():
            first, *others = sheet.places(area.coord)
            for row, column in others:
                if row in rows and (column == first[1] or first in numbers) and (text := _at(rows, first)):
                    self._count(text)
                    _put(rows, (row, column), text)
                    filled[area.coord] = first[0]
        return filled


def _at(rows: Rows, place: Place) -> str:
    return cell_at(rows.get(place[0], []), place[1] - 1)


def _put(rows: Rows, place: Place, text: str) -> None:
    cells = rows.setdefault(place[0], [])
    cells += [""] * (place[1] - len(cells))
    cells[place[1] - 1] = text


def _address(place: Place) -> str:
    return f"{get_column_letter(place[1])}{place[0]}"


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter
            yield
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl lets through whatever its parsers raise
        raise InputError("not an .xlsx workbook, or a damaged one; save it again as .xlsx or CSV") from None


def _check_elements(xml: bytes, name: str) -> None:
    elements = xml.count(b"<") - xml.count(b"</")
    check_limit(elements, _MOST_OBJECTS.get(name, _MOST_ELEMENTS), "XML elements in a part")
    pattern, limit, what = _LAYOUT if name.startswith("xl/worksheets/") else _SHEETS
    check_limit(sum(1 for _ in islice(pattern.finditer(xml), limit + 1)), limit, what)


def _text(cell: Any, day_zero: datetime.datetime) -> str:
    value = cell.value
    if isinstance(value, str):
        return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), value)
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
