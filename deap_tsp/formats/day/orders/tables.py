"""The entries of an order that is a table, or a plan's workbook."""

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.names import loose
from deap_tsp.formats.day.cells.numerals import is_number, parse_number
from deap_tsp.formats.day.headers.known import STOPS, find_columns, find_header, parse_header
from deap_tsp.formats.day.orders.edits import EditedPlan, are_consecutive, by_vehicle
from deap_tsp.formats.day.orders.stop_finder import MOST_ENTRIES, WHOLE, Entry, StopFinder, placed
from deap_tsp.formats.day.sources.table import Table, cell_at
from deap_tsp.formats.day.stops.other_rows import is_total_label
from deap_tsp.formats.plan.rows import DONE, LEFT_OUT, UNDER_WAY
from deap_tsp.formats.workbook.titles import ARRIVE, AS_PLANNED, NAME, NUMBER, SCHEDULE
from deap_tsp.limits import check_limit
from deap_tsp.messages import listed, shown, warn, within

ORDER_HEADERS = ["order", "sequence", "seq", "position", "visit"]
_COLUMNS = {"name": STOPS["name"], "row": ["row", "tour", "index"]}
_VEHICLE = "vehicle van truck fahrzeug vehicule vehiculo veiculo driver".split()
_OF_A_PLAN = {"order", "arrival", "departure"}


def plan_header(table: Table) -> int | None:
    """The position of the header, if the table is a plan that we wrote."""
    return next((at for at, (_, cells) in enumerate(table.head) if _OF_A_PLAN | {"name"} <= set(cells)), None)


def from_table(
    table: Table, finder: StopFinder, label: str, *, with_past: bool = False
) -> tuple[list[Entry], bool]:
    """The entries in driving order, and whether they are names.

    :param with_past: Whether the caller reads the visits that were done when the plan was made.
    """
    position = find_header(table, _COLUMNS, set())
    titles = [] if position is None else [cell for cell in table.head[position][1] if cell.strip()]
    if position is None or 2 * sum(map(finder.is_name, titles)) > len(titles):  # a stop may be "Customer"
        return finder.by_name_or_number(_without_a_header(table))
    entries, are_names = _listed(table, position, finder)
    if _OF_A_PLAN <= set(titles):
        header, below = table.head[position][1], _rows_below(table, position)
        if not with_past and any(_is_past(cells, header) for _, cells in below):
            finder.check_under_way()
        if others := listed(str(number) for number, cells in below if is_no_visit(cells, header, finder)):
            warn(f"{label}: rows that name no stop are passed over: {others}")
        entries = _as_edited(entries, table, finder, label)
    else:
        entries = _in_order(entries)
        routes = by_vehicle(entries).values() if finder.has_vehicles else [list(range(len(entries)))]
        entries = [entry for rows in routes for entry in _in_order([entries[row] for row in rows])]
    return finder.by_name_or_number(entries) if are_names else (entries, False)


def _rows_below(table: Table, position: int) -> list[tuple[int, list[str]]]:
    return table.keep(position, MOST_ENTRIES)


def _is_past(cells: list[str], header: list[str]) -> bool:
    if not {"status", *_OF_A_PLAN} <= set(header) or cell_at(cells, header.index("order")).strip():
        return False
    return cell_at(cells, header.index("status")) in (DONE, UNDER_WAY)


def is_no_visit(cells: list[str], header: list[str], finder: StopFinder) -> bool:
    """Whether a row of a plan's table was added by its user, as a row of units or of totals is.

    A visit whose stop is gone, or whose name was cleared, still has its numbers or its status.
    """
    if not {"name", *_OF_A_PLAN} <= set(header):
        return False
    name, order, row, status = (
        cell_at(cells, header.index(key)).strip() if key in header else ""
        for key in ("name", "order", "row", "status")
    )
    return not (is_number(order) or is_number(row) or status) and _is_blank_or_total(name, finder)


def _is_blank_or_total(name: str, finder: StopFinder) -> bool:
    """A stop may be called Total too."""
    return (not name.strip() or is_total_label(name)) and not finder.is_name(name)


def _without_a_header(table: Table) -> list[Entry]:
    filled = [(f"row {n}", [cell for cell in cells if cell.strip()]) for n, cells in _rows_below(table, -1)]
    if len(filled) == 1:
        return placed(filled[0][1])
    if wide := next((place for place, cells in filled if len(cells) > 1), None):
        raise InputError(f"{wide}: expected one stop a row, or a column headed 'name'")
    return [Entry(place, cells[0]) for place, cells in filled]


def _listed(table: Table, position: int, finder: StopFinder) -> tuple[list[Entry], bool]:
    """The entries as the rows stand, and whether they come from a column of names."""
    header, rows = table.head[position][1], _rows_below(table, position)
    columns = find_columns(header, _COLUMNS)
    role = "name" if "name" in columns and (finder.names or "row" not in columns) else "row"
    if role == "name" and "row" in columns:
        # Names that are mere numbers, and no stop's, were those of an index column.
        texts = [cell_at(cells, columns[role]).strip() for _, cells in rows]
        if all(map(WHOLE.fullmatch, texts)) and all(not finder.is_name(text) for text in texts):
            role = "row"
    keys = [parse_header(text).words for text in header]
    order = next((column for column, key in enumerate(keys) if key in ORDER_HEADERS), None)
    driver = next((keys.index(word) for word in _VEHICLE if word in keys), None)
    if _OF_A_PLAN <= set(header) and driver is not None and driver > header.index("arrival"):
        driver = driver if finder.names_vehicles else None  # one of the user's own columns
    entries = []
    for number, cells in rows:
        with within(f"row {number}"):
            cells = table.fitted(cells, len(header), pad=True)
        row, vehicle = (
            cells[columns["row"]] if "row" in columns else "",
            None if driver is None else cells[driver],
        )
        rank = None if order is None else _number(cells[order])
        is_left_out = "status" in header and cells[header.index("status")].startswith(LEFT_OUT)
        if _is_past(cells, header) or is_no_visit(cells, header, finder):
            continue
        # A dispatcher takes such a stop in by giving it a vehicle or a number.
        if not is_left_out or rank is not None or (driver == 0 and cells[0].strip()):
            entries.append(Entry(f"row {number}", cells[columns[role]], row, vehicle, rank))
    return entries, role == "name"


def _number(cell: str) -> float | None:
    return number if is_number(cell) and 0 <= (number := parse_number(cell)) < 1e9 else None


def _in_order(entries: list[Entry]) -> list[Entry]:
    is_numbered = are_consecutive(entry.number for entry in entries)
    return sorted(entries, key=lambda entry: entry.number or 0) if is_numbered else entries


def _as_edited(entries: list[Entry], table: Table, finder: StopFinder, label: str) -> list[Entry]:
    """A workbook has the routes twice: in its table, and on the vehicles' sheets. Either may be changed."""
    sheets = table.plan_sheets() if table.plan_sheets else {}
    planned = _as_planned(sheets.get(AS_PLANNED), finder)
    versions = [entries, *([_on_sheets(sheets, planned, finder)] if planned and not table.is_named else [])]
    edits = [EditedPlan(each, finder.is_end, planned) for each in versions]
    orders = [(edit.in_driving_order(), edit.doubts) for edit in edits]
    changed = [each for each in orders if _routes_in(each[0]) != _routes_in(planned or [])]
    if len(changed) > 1 and _routes_in(changed[0][0]) != _routes_in(changed[1][0]):
        fault = f"the sheet {SCHEDULE!r} and the vehicles' sheets were both changed, and they differ"
        raise InputError(f"{fault}; undo one of the changes, or name {shown(f'{label}#{SCHEDULE}', 300)}")
    order, doubts = (changed or orders)[0]
    for doubt in doubts:
        warn(f"{label}: {doubt}")
    return order


def _as_planned(copy: Table | None, finder: StopFinder) -> list[Entry] | None:
    is_whole = copy is not None and {"order", "name", "row"} <= set(copy.head[0][1])
    return _listed(copy, 0, finder)[0] if copy and is_whole else None


def _routes_in(entries: list[Entry]) -> dict[str, list[tuple[str, bool]]]:
    return {
        vehicle: [(loose(entries[row].text), entries[row].is_unplaced) for row in rows]
        for vehicle, rows in by_vehicle(entries).items()
    }


def _on_sheets(sheets: dict[str, Table], planned: list[Entry], finder: StopFinder) -> list[Entry]:
    """A sheet is known by its first cell, whatever its title. A vehicle without one keeps its route."""
    unseen, entries = (routes := by_vehicle(planned)).copy(), []
    rows = {(each.text, each.number): each.row for each in planned}  # for names that are written alike
    for title, sheet in sheets.items():
        heads = (
            index for index, (_, cells) in enumerate(sheet.head[:5]) if {NUMBER, NAME, ARRIVE} <= set(cells)
        )
        if (position := next(heads, None)) is None:
            continue
        header, vehicle = (
            sheet.head[position][1],
            sheet.head[0][1][0] if len(routes) > 1 else planned[0].vehicle,
        )
        unseen.pop(loose(vehicle or ""), None)
        for number, cells in _rows_below(sheet, position):
            name, rank = cell_at(cells, header.index(NAME)), _number(cell_at(cells, header.index(NUMBER)))
            if rank is None and _is_blank_or_total(name, finder):
                continue
            if name.strip() or (name, rank) in rows:  # a break has neither
                row = rows.get((name, rank), "")
                entries.append(Entry(f"sheet {shown(title)}, row {number}", name, row, vehicle, rank))
        check_limit(len(entries), MOST_ENTRIES, "stops")
    return entries + [planned[position] for route in unseen.values() for position in route]
