"""The entries of the page's list: a driver's lines, with the user's text and the ways there."""

from dataclasses import dataclass, field

import numpy as np

from deap_tsp.formats.day.headers.contacts import address_in, is_phone
from deap_tsp.formats.page.navigation import Ways, ways_to
from deap_tsp.formats.page.phones import Piece, with_phones
from deap_tsp.formats.plan.clock_text import short_amount, short_time, without_seconds
from deap_tsp.formats.plan.later.changes import changes_of, phone_headers
from deap_tsp.formats.plan.lines import FAULTS, Line
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.rows import PlanRow
from deap_tsp.formats.plan.safe_text import one_line, printable
from deap_tsp.formats.plan.table import further_headers
from deap_tsp.messages import distance_text
from deap_tsp.roads.geodesy import metres_apart
from deap_tsp.roads.snapping import FAR_METRES

_LONGEST_IN_LINE = 40  # letters; a longer text has the list's whole width


@dataclass
class Entry:
    kind: str
    stop: int
    order: int  # -1 for a stop that is left out
    name: str
    time: str
    flags: dict[str, str]
    facts: list[str]
    address: str = ""
    notes: list[tuple[str, list[Piece], bool]] = field(default_factory=list)  # a header, a cell, is it long
    ways: Ways | None = None

    @property
    def has_fault(self) -> bool:
        return any(word in FAULTS for word in self.flags)


def entries_of(plan: Plan, lines: list[Line], profile: str | None) -> list[Entry]:
    """:param profile: How the roads are travelled; None for lines that get no links."""
    headers = further_headers(plan)
    return [
        _rest(plan, each) if each.kind == "break" else _visit(plan, each, headers, profile) for each in lines
    ]


def change_entries(plan: Plan) -> list[tuple[str, str, str, list[Piece]]]:
    """For each: a word for it, the stop's name, what has changed, and the numbers to ring."""
    headers = phone_headers(plan)
    return [
        (
            each.title,
            one_line(each.name),
            one_line(each.in_full),
            with_phones(
                one_line(" ".join(each.columns.get(header, "") for header in headers)), are_expected=True
            ),
        )
        for each in changes_of(plan)
    ]


def _rest(plan: Plan, line: Line) -> Entry:
    flags, row = dict(line.flags), line.row
    where = "on arrival at" if line.begin < row.begin else "before leaving"
    facts = [f"until {short_time(line.end, plan.unit)}", f"{where} {one_line(row.name)}"]
    return Entry(
        "break", row.stop, row.order, flags.pop("break"), short_time(line.begin, plan.unit), flags, facts
    )


def _visit(plan: Plan, line: Line, headers: list[str], profile: str | None) -> Entry:
    row, time = line.row, short_time(line.begin, plan.unit)
    flags = {word: one_line(text) for word, text in line.flags.items()}
    entry = Entry(line.kind, row.stop, row.order, one_line(row.name), time, flags, _facts(plan, line))
    entry.address = one_line(address_in(row.columns))
    entry.ways = ways_to(row, profile) if profile else None
    for header in headers:
        if text := printable(row.columns[header]).strip():
            is_long = len(text) > _LONGEST_IN_LINE or "\n" in text
            entry.notes.append((one_line(header), with_phones(text, are_expected=is_phone(header)), is_long))
    return entry


def _facts(plan: Plan, line: Line) -> list[str]:
    row, (begin, end) = line.row, (short_time(each, plan.unit) for each in (line.begin, line.end))
    goods = plan.goods_text(row.on_board)
    gap = _gap(plan, row) if row.order >= 0 else 0.0
    facts = {
        f"window {without_seconds(row.window)}": row.window,
        f"{short_amount(row.setup, plan.unit)} to park": row.setup > 0,
        f"{'leave' if line.end == row.departure else 'done'} {end}": end != begin,
        f"{plan.distance_text(row.distance or 0)} drive": row.order > 0 and row.distance,
        f"{distance_text(gap)} from the road": gap > FAR_METRES,
        f"then {one_line(goods)} on board": goods and line.flags.get("take on") != f"take on {goods}",
    }
    return [text for text, applies in facts.items() if applies]


def _gap(route: Plan, row: PlanRow) -> float:
    if route.roads is None:
        return 0.0
    return metres_apart(np.array([row.point[:2]]), route.roads.snapped[[row.stop]]).item()
