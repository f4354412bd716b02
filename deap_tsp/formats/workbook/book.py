"""Puts the workbook together."""

import io
import math
from itertools import compress
from typing import Any

from deap_tsp.files import FilePath, blaming, write_bytes
from deap_tsp.formats.day.headers.contacts import address_headers
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.safe_text import distinct_labels
from deap_tsp.formats.plan.table import Column, plan_columns
from deap_tsp.formats.workbook.cells import put_table, with_amounts
from deap_tsp.formats.workbook.changes import fill_changes
from deap_tsp.formats.workbook.printing import fit_to_page
from deap_tsp.formats.workbook.sheets import Layout, fill_loading, fill_route
from deap_tsp.formats.workbook.summary import fill_summary
from deap_tsp.formats.workbook.titles import AS_PLANNED, CHANGES, LOADING, SCHEDULE, SUMMARY

_LONGEST_TITLE = 31
_RESERVED = (SCHEDULE, SUMMARY, LOADING, AS_PLANNED, "History")  # the last is Excel's own


def write_workbook(path: FilePath, plan: Plan) -> None:
    from openpyxl import Workbook

    book, columns = Workbook(), _schedule_columns(plan)
    book.active.title = SCHEDULE
    _fill_schedule(book.active, plan, columns)
    fill_summary(book.create_sheet(SUMMARY), plan)
    if plan.earlier:
        fill_changes(book.create_sheet(CHANGES), plan)
    if plan.names_vehicles or not plan.is_bare:  # nobody drives a benchmark's tour
        _add_sheets_to_print(book, plan)
        _add_copy(book, plan, columns)
    content = io.BytesIO()
    with blaming(path):  # openpyxl goes through temporary files, which may find the disk full
        book.save(content)
    write_bytes(path, content.getvalue())


def _add_sheets_to_print(book: Any, plan: Plan) -> None:
    # An idle vehicle has a sheet too, to move rows to; but not each of the hundreds that a benchmark lists.
    routes, layout = plan.driven if plan.is_bare else plan.routes, Layout(plan)
    names = [route.vehicle if plan.names_vehicles else "Route" for route in routes]
    for route, title in zip(
        routes, distinct_labels(names, _LONGEST_TITLE, [*_RESERVED, *book.sheetnames]), strict=True
    ):
        fill_route(book.create_sheet(title), route, layout)
    fill_loading(book.create_sheet(LOADING), layout)


def _add_copy(book: Any, plan: Plan, columns: list[Column]) -> None:
    headers = ["vehicle"] * plan.names_vehicles + ["order", "name", "row"]
    is_driven = [not math.isnan(order) for order in columns[plan.names_vehicles].cells]
    driven = [
        each._replace(cells=list(compress(each.cells, is_driven)))
        for each in columns
        if each.header in headers
    ]
    put_table(sheet := book.create_sheet(AS_PLANNED), driven)
    sheet.sheet_state = "hidden"


def _schedule_columns(plan: Plan) -> list[Column]:
    """Those of the CSV file, with the address beside the name and with amounts as numbers."""
    columns, headers = plan_columns(plan), list(plan.problem.columns)
    own = columns[: len(columns) - len(headers)]
    carried = {
        header: column._replace(cells=with_amounts(plan, header, column.cells))
        for header, column in zip(headers, columns[len(own) :], strict=True)
    }
    address = [carried.pop(header) for header in address_headers(headers)]
    after_name = 3 if plan.names_vehicles else 2
    return [*own[:after_name], *address, *own[after_name:], *carried.values()]


def _fill_schedule(sheet: Any, plan: Plan, columns: list[Column]) -> None:
    from openpyxl.worksheet.datavalidation import DataValidation

    put_table(sheet, columns)
    sheet.freeze_panes = "D2" if plan.names_vehicles else "C2"
    sheet.print_title_rows = "1:1"
    fit_to_page(sheet)
    if len(plan.routes) > 1:  # a list to choose another vehicle from
        names = f"{SUMMARY}!$A$2:$A${len(plan.routes) + 1}"
        sheet.add_data_validation(DataValidation(type="list", formula1=names, sqref=f"A2:A{sheet.max_row}"))
