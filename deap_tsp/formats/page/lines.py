"""The schedule's lines, as a driver reads them: to the minute, and with only what is unusual."""

import re
from dataclasses import dataclass, field

from deap_tsp.formats.page.navigation import link_to
from deap_tsp.formats.plan.clock_text import amount_text, time_text
from deap_tsp.formats.plan.goods import load_text, tasks_text
from deap_tsp.formats.plan.plan import LEFT_OUT, Plan
from deap_tsp.formats.plan.rows import PlanRow
from deap_tsp.formats.plan.safe_text import one_line
from deap_tsp.formats.plan.table import carried_labels
from deap_tsp.messages import distance_text
from deap_tsp.problems.schedule import Break
from deap_tsp.roads.snapping import FAR_METRES

_SECONDS = re.compile(r"(?<=[0-9]{2}:[0-9]{2}):[0-9]{2}")


@dataclass
class Line:
    kind: str  # "depot", "stop", "break" or "absent"
    stop: int
    order: int  # -1 for a stop that is left out
    name: str
    arrival: str = ""
    departure: str = ""
    distance: str = ""
    link: str = ""
    flags: dict[str, str] = field(default_factory=dict)  # what stands out, by its word on the map
    facts: list[tuple[str, str]] = field(default_factory=list)


def schedule_lines(plan: Plan, profile: str, gaps: list[float]) -> list[Line]:
    """`gaps` has each stop's metres from the road."""
    lines = []
    for row in [*plan.rows, *plan.absent]:
        line = _visit(plan, row, gaps[row.stop])
        line.link = link_to(row, profile)
        lines += [line, *(_rest(plan, row, rest) for rest in row.pauses)]
    return lines


def short_amount(value: float, unit: str) -> str:
    return amount_text(_to_the_minute(value, unit) if value >= 60 else value, unit)


def _clock(value: float, unit: str) -> str:
    return _SECONDS.sub("", time_text(_to_the_minute(value, unit), unit))


def _to_the_minute(value: float, unit: str) -> float:
    return (value + 30) // 60 * 60 if unit == "s" else value


def _visit(plan: Plan, row: PlanRow, gap: float) -> Line:
    is_depot = row.stop in (plan.equipment.start, plan.equipment.depot)
    line = Line(
        "absent" if row.order < 0 else "depot" if is_depot else "stop",
        row.stop,
        row.order,
        one_line(row.name),
    )
    line.arrival, line.departure = _clock(row.arrival, plan.unit), _clock(row.departure, plan.unit)
    line.distance = distance_text(row.distance) if row.order > 0 and row.distance is not None else ""
    line.flags = {word: one_line(text) for word, text in _flags(plan, row).items() if text}
    facts = [
        ("window", _SECONDS.sub("", row.window)),
        ("setup", short_amount(row.setup, plan.unit) if row.setup else ""),
        ("load", load_text(row.on_board)),
        ("from the road", distance_text(gap) if gap > FAR_METRES else ""),
        *zip(carried_labels(row), row.columns.values(), strict=True),
    ]
    line.facts = [(one_line(label), one_line(text)) for label, text in facts if text.strip()]
    return line


def _flags(plan: Plan, row: PlanRow) -> dict[str, str]:
    if row.order < 0:
        return {"left out": row.status.removeprefix(LEFT_OUT)}
    schedule = plan.schedule
    late = max(row.late, schedule.overtime if row is plan.rows[-1] else 0)
    wait = row.wait - sum(rest.wait for rest in row.pauses)
    excess = {
        each.kind: each.amount
        for each in schedule.excesses
        if (each.limit, each.visit) == ("capacity", row.order)
    }
    is_cut_off = row.order > 0 and (plan.rows[row.order - 1].stop, row.stop) in schedule.missing_roads
    return {
        "late": _late(late, plan.unit),
        "no road": "no road leads here" if is_cut_off else "",
        "overload": f"overloaded by {load_text(excess)}" if excess else "",
        "not allowed": "not for this vehicle" if row.stop in schedule.misassigned else "",
        "wait": _wait(wait, plan.unit),
        "deliver": tasks_text(parcel for parcel in row.parcels if not parcel.is_fetched),
        "fetch": tasks_text(parcel for parcel in row.parcels if parcel.is_fetched),
        "reload": "reload" if row.reload else "",
    }


def _late(amount: float, unit: str) -> str:
    return f"late by {short_amount(max(amount, 1) if unit == 's' else amount, unit)}" if amount > 0 else ""


def _wait(amount: float, unit: str) -> str:
    return f"wait {short_amount(amount, unit)}" if amount >= 0.5 else ""


def _rest(plan: Plan, row: PlanRow, rest: Break) -> Line:
    when = "on arrival" if rest.on_arrival else "before leaving"
    line = Line(
        "break", row.stop, row.order, "Break", _clock(rest.begin, plan.unit), _clock(rest.end, plan.unit)
    )
    flags = {
        "late": _late(rest.late, plan.unit),
        "break": f"{short_amount(rest.end - rest.begin, plan.unit)} {when}",
        "wait": _wait(rest.wait, plan.unit),
    }
    line.flags = {word: text for word, text in flags.items() if text}
    return line
