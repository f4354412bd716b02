"""The table of stops written back, with the coordinates and how well each address was found."""

import csv
import io
import math
from pathlib import Path

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, check_writable, write_bytes, write_text
from deap_tsp.formats.day.addresses.columns import MATCH_HEADERS
from deap_tsp.formats.day.cells.numerals import is_either_way, parse_number
from deap_tsp.formats.day.records import Match, Stops
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.stops.places import is_longitude_first
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.formats.plan.table import BYTE_ORDER_MARK, Column, inert
from deap_tsp.messages import option

_EXTENSIONS = (".csv", ".tsv", ".xlsx")


def check_stops_path(path: FilePath, stops: Stops) -> None:
    if stops.sheet is None or "x" in stops.sheet.fields:
        raise InputError(
            f"{option('save_stops')} is for a table of stops with addresses, or with 'lat' and 'lon'"
        )
    with blaming(path):
        if Path(path).suffix.lower() not in _EXTENSIONS:
            raise InputError(f"cannot tell the format: end the name with one of {', '.join(_EXTENSIONS)}")
    check_writable(path)


def save_stops(path: FilePath, stops: Stops) -> None:
    assert stops.sheet
    # The user's own numbers stay as they were typed, so ours must have the same decimal mark.
    delimiter, table = "\t" if Path(path).suffix.lower() == ".tsv" else ",", stops.sheet.table
    has_commas = table.mark_for("1,5") == "," or (table.delimiter == ";" and table.mark_for("1.5") != ".")
    if Path(path).suffix.lower() == ".xlsx":
        return _save_workbook(path, _columns(stops, stops.sheet, "."), table)
    columns, text = _columns(stops, stops.sheet, "," if has_commas else "."), io.StringIO()
    writer = csv.writer(text, delimiter=";" if delimiter == "," and table.delimiter == ";" else delimiter)
    writer.writerows(zip(*(map(inert, [each.header, *each.cells]) for each in columns), strict=True))
    write_text(path, BYTE_ORDER_MARK + text.getvalue())


def _columns(stops: Stops, sheet: Sheet, mark: str) -> list[Column]:
    """The user's own in their order, so that the same options read them."""
    named = {column: field for field, column in sheet.fields.items()}
    headers = (
        sheet.header
        if sheet.has_header
        else [named.get(at, sheet.title(at)) for at in range(len(sheet.header))]
    )
    columns = [Column(header, "text", sheet.cells(column)) for column, header in enumerate(headers)]

    def cells_of(field: str) -> list[str]:
        if field in sheet.fields:
            return columns[sheet.fields[field]].cells
        columns.append(Column(field, "text", [""] * len(sheet.rows)))
        return columns[-1].cells

    places = [cells_of(field) for field in (["position"] if "position" in sheet.fields else ["lat", "lon"])]
    qualities, founds = map(cells_of, MATCH_HEADERS)
    for row, point in enumerate([] if stops.coordinates is None else stops.coordinates.tolist()):
        if row in stops.addresses:
            qualities[row], founds[row], _ = stops.matches.get(row, Match("", ""))
            degrees = [] if math.isnan(point[0]) else [f"{each:.6f}" for each in point]
            if "position" in sheet.fields:
                places[0][row] = ", ".join(
                    degrees[:: -1 if is_longitude_first(headers[sheet.fields["position"]]) else 1]
                )
            else:
                places[0][row], places[1][row] = (each.replace(".", mark) for each in degrees or ["", ""])
    return columns


def _settled(cell: str, table: Table) -> str | float:
    """A workbook has no decimal mark by which to read such as ``1,250``, so that becomes a number."""
    mark = table.mark_for(cell) if table.delimiter else ""
    return parse_number(cell, mark) if mark and is_either_way(cell) else cell


def _save_workbook(path: FilePath, columns: list[Column], table: Table) -> None:
    from openpyxl import Workbook

    from deap_tsp.formats.workbook.cells import put_table

    columns = [each._replace(cells=[_settled(cell, table) for cell in each.cells]) for each in columns]
    book, content = Workbook(), io.BytesIO()
    with blaming(path):
        put_table(book.active, columns)
        book.active.title, book.active.freeze_panes = "Stops", "A2"
        book.save(content)
    write_bytes(path, content.getvalue())
