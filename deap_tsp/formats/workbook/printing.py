"""Sets a sheet up for paper: one page wide, with its heading on each."""

import textwrap
from collections.abc import Sequence
from typing import Any

from deap_tsp.formats.plan.table import Column
from deap_tsp.formats.workbook.cells import longest_line, put, put_table, put_title

HEADER_ROW = 3
# In letters. A wider table is printed smaller, so its text is wrapped first.
_WIDEST_UPRIGHT, _WIDEST_PAGE = 100, 150
_NARROWEST_TEXT, _WIDEST_TEXT, _PADDING = 18, 60, 2
_LINE, _HIGHEST_ROW = 15, 409  # points; Excel allows no more


def put_printed_table(sheet: Any, title: str, subtitle: str, columns: Sequence[Column]) -> None:
    from openpyxl.styles import Alignment, Border, Side

    put_title(sheet.cell(1, 1), title, size=14)
    put(sheet.cell(2, 1), "text", subtitle)
    put_table(sheet, columns, HEADER_ROW)
    rule, widths = Border(bottom=Side(style="thin", color="BBBBBB")), _widths(columns)
    for cells, column, width in zip(sheet.iter_cols(min_row=HEADER_ROW), columns, widths, strict=True):
        side = "left" if column.kind == "text" else "center"
        alignment = Alignment(horizontal=side, vertical="top", wrap_text=True)
        for cell in cells:
            cell.alignment, cell.border = alignment, rule
        sheet.column_dimensions[cells[0].column_letter].width = width + _PADDING
    # Not every spreadsheet fits a row to its wrapped text when it opens the file.
    for row, cells in enumerate(
        zip(*([each.header, *each.cells] for each in columns), strict=True), HEADER_ROW
    ):
        lines = max(_lines(cell, width + 1) for cell, width in zip(cells, widths, strict=True))
        sheet.row_dimensions[row].height = min(_LINE * lines + 2, _HIGHEST_ROW)
    sheet.freeze_panes = f"A{HEADER_ROW + 1}"
    sheet.print_title_rows = f"1:{HEADER_ROW}"
    fit_to_page(sheet)


def _widths(columns: Sequence[Column]) -> list[int]:
    """The widest columns of text give way, as far as the page needs. One of notes keeps twice the room."""
    headers = [max(map(len, each.header.split()), default=0) + 1 for each in columns]
    wanted = [
        max(longest_line(each.cells), header, _largest(each))
        for each, header in zip(columns, headers, strict=True)
    ]
    for most in range(_WIDEST_TEXT, _NARROWEST_TEXT - 1, -1):
        widths = [min(width, most * (2 if width > _WIDEST_TEXT else 1)) for width in wanted]
        if sum(widths) + _PADDING * len(widths) <= _WIDEST_PAGE:
            break
    return widths


def _largest(column: Column) -> int:
    """The letters of its longest number, which a narrower column would show as ###."""
    numbers = (cell for cell in column.cells if not isinstance(cell, str))
    return 6 if column.kind == "minute" else max((len(f"{cell:.10g}") for cell in numbers), default=0)


def _lines(cell: Any, width: int) -> int:
    if not isinstance(cell, str):
        return 1
    return sum(len(textwrap.wrap(line, width)) if len(line) > width else 1 for line in cell.split("\n")) or 1


def fit_to_page(sheet: Any) -> None:
    is_wide = sum(each.width for each in sheet.column_dimensions.values()) > _WIDEST_UPRIGHT
    sheet.page_setup.orientation = "landscape" if is_wide else "portrait"
    sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.4
    sheet.page_margins.bottom, sheet.page_margins.footer = 0.6, 0.3
    sheet.oddFooter.right.text = "Page &P of &N"
