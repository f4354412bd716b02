"""The sheets that go to the driver and to the loading bay."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from deap_tsp.formats.day.headers.contacts import address_headers, address_in, is_phone
from deap_tsp.formats.day.headers.words import has_word
from deap_tsp.formats.plan.clock_text import counted, short_time, without_seconds
from deap_tsp.formats.plan.fleet import vehicle_label
from deap_tsp.formats.plan.goods import Amounts
from deap_tsp.formats.plan.lines import lines_of
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.rows import PlanRow
from deap_tsp.formats.plan.table import Column, Kind, distance_cell, further_headers, time_kind
from deap_tsp.formats.plan.trips import trips_of
from deap_tsp.formats.workbook.cells import put_title, with_amounts
from deap_tsp.formats.workbook.printing import HEADER_ROW, put_printed_table
from deap_tsp.formats.workbook.titles import ARRIVE, NAME, NUMBER

Rows = Sequence[PlanRow | None]  # None for a line that is no visit
_FOR_THE_ROAD = "note notes comment comments instructions email contact priority skills".split()


class Layout:
    """The columns that all of a plan's sheets share, so that a row can be moved from one to another."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.has_windows, self.has_distances = bool(plan.problem.windows), plan.schedule.distance is not None
        self.delivered = list(dict.fromkeys(kind for row in plan.rows for kind in row.delivered))
        self.collected = list(dict.fromkeys(kind for row in plan.rows for kind in row.collected))

    def who(self, rows: Rows) -> list[Column]:
        columns = [_column(NUMBER, "number", rows, lambda row: row.order)]
        columns.append(_column(NAME, "text", rows, lambda row: row.name))
        if address_headers(self.plan.problem.columns):
            columns.append(_column("Address", "text", rows, lambda row: address_in(row.columns)))
        return columns

    def amounts(self, title: str, kinds: Sequence[str], amounts: Sequence[Amounts]) -> list[Column]:
        return [
            Column(
                f"{title} {self.plan.unit_of(kind)}".strip(),
                "number",
                [round(each.get(kind, math.nan), 9) for each in amounts],
            )
            for kind in kinds
        ]

    def further(self, rows: Rows, headers: Iterable[str]) -> list[Column]:
        texts = {header: [row.columns[header] if row else "" for row in rows] for header in headers}
        return [Column(header, "text", with_amounts(self.plan, header, own)) for header, own in texts.items()]


def _column(header: str, kind: Kind, rows: Rows, value: Callable[[PlanRow], Any]) -> Column:
    return Column(header, kind, [value(row) if row else "" for row in rows])


def fill_route(sheet: Any, route: Plan, layout: Layout) -> None:
    plan, lines = layout.plan, lines_of(route)
    rows = [None if line.kind == "break" else line.row for line in lines]
    clock = time_kind(plan, "minute")
    columns = layout.who(rows)
    columns.append(Column(ARRIVE, clock, [line.begin for line in lines]))
    columns.append(Column("Leave", clock, [line.end for line in lines]))
    if layout.has_windows:
        columns.append(
            _column("Window", "text", rows, lambda row: without_seconds(row.window).replace(" to ", "–"))
        )
    columns += layout.amounts("Deliver", layout.delivered, [row.delivered if row else {} for row in rows])
    columns += layout.amounts("Collect", layout.collected, [row.collected if row else {} for row in rows])
    columns += layout.amounts("On board", plan.load_kinds, [row.on_board if row else {} for row in rows])
    if layout.has_distances:
        header = "km" if plan.is_in_metres else "Distance"
        columns.append(
            _column(header, "number", rows, lambda row: round(distance_cell(plan, row.distance or 0), 1))
        )
    remarks = (
        (
            text
            for word, text in line.flags.items()
            if word not in ("deliver", "collect") or line.row.stop == route.equipment.start
        )
        for line in lines
    )
    columns.append(Column("Remarks", "text", list(map("\n".join, remarks))))
    title = route.vehicle if plan.names_vehicles else plan.name or "Route"
    put_printed_table(sheet, title, _subtitle(route), columns + layout.further(rows, further_headers(plan)))


def _subtitle(route: Plan) -> str:
    facts = [route.date, counted(len(route.served), "stop")]
    if route.served:
        facts.append(f"{short_time(route.start, route.unit)} to {short_time(route.finish, route.unit)}")
    if route.served and route.schedule.distance is not None:
        facts.append(route.distance_text(route.schedule.distance))
    return " · ".join(filter(None, facts))


def fill_loading(sheet: Any, layout: Layout) -> None:
    """Each trip's stops from the last to the first, which is the order in which their goods go in."""
    from openpyxl.styles import Alignment
    from openpyxl.worksheet.pagebreak import Break

    plan = layout.plan
    rows: list[PlanRow | None] = []
    amounts: list[Amounts] = []
    titles, sums = {}, []
    for route in plan.driven:
        for number, trip in enumerate(trips := trips_of(route), 1):
            vehicle = f"{vehicle_label(route.vehicle)}, trip" if plan.names_vehicles else "Trip"
            when = short_time(trip.call.ready, plan.unit)
            titles[len(rows)] = f"{vehicle} {number} of {len(trips)}: {trip.call.name} at {when}", number == 1
            stops = [row for row in reversed(trip.stops) if row.delivered or not layout.delivered]
            rows += [None, *stops]
            amounts += [{}, *(row.delivered for row in stops)]
            if layout.delivered:
                sums.append(len(rows))
                rows.append(None)
                amounts.append(trip.goods)
    columns = layout.who(rows) + layout.amounts("Deliver", layout.delivered, amounts)
    about_goods = (
        each for each in further_headers(plan) if not (is_phone(each) or has_word(each, _FOR_THE_ROAD))
    )
    columns += layout.further(rows, about_goods)
    subtitle = " · ".join(filter(None, [plan.date, "the last stop's goods go in first"]))
    put_printed_table(sheet, "Loading lists", subtitle, columns)
    for index in sums:
        put_title(sheet.cell(HEADER_ROW + 1 + index, 2), "Total")
    for index, (title, is_first) in titles.items():
        put_title(cell := sheet.cell(HEADER_ROW + 1 + index, 1), title, size=12)
        cell.alignment, sheet.row_dimensions[cell.row].height = Alignment(), 28
        if index and is_first:
            sheet.row_breaks.append(Break(id=cell.row - 1))
