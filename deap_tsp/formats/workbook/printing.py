"""Sets a sheet up for paper: one page wide, with its heading on each."""

from collections.abc import Sequence
from typing import Any

from deap_tsp.formats.plan.table import Column
from deap_tsp.formats.workbook.cells import put, put_table, put_title

HEADER_ROW = 3
_WIDTHS = 4, 32
_WIDEST_UPRIGHT = 100  # letters


def put_printed_table(sheet: Any, title: str, subtitle: str, columns: Sequence[Column]) -> None:
    from openpyxl.styles import Alignment, Border, Side

    put_title(sheet.cell(1, 1), title, size=14)
    put(sheet.cell(2, 1), "text", subtitle)
    put_table(sheet, columns, HEADER_ROW, _WIDTHS)
    rule = Border(bottom=Side(style="thin", color="BBBBBB"))
    for cells, column in zip(sheet.iter_cols(min_row=HEADER_ROW), columns, strict=True):
        side = "left" if column.kind == "text" else "center"
        alignment = Alignment(horizontal=side, vertical="top", wrap_text=True)
        for cell in cells:
            cell.alignment, cell.border = alignment, rule
        if column.kind != "text":  # so its header may take two lines
            longest = max(map(len, column.header.split()), default=0)
            sheet.column_dimensions[cells[0].column_letter].width = max(longest, _WIDTHS[0]) + 3
    sheet.freeze_panes = f"A{HEADER_ROW + 1}"
    sheet.print_title_rows = f"1:{HEADER_ROW}"
    fit_to_page(sheet)


def fit_to_page(sheet: Any) -> None:
    is_wide = sum(each.width for each in sheet.column_dimensions.values()) > _WIDEST_UPRIGHT
    sheet.page_setup.orientation = "landscape" if is_wide else "portrait"
    sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.5
    sheet.oddFooter.right.text = "Page &P of &N"
