"""A route as its driver reads it, on the page or on a sheet: each stop and break, and what to do there."""

from dataclasses import dataclass
from typing import Literal

from deap_tsp.formats.plan.clock_text import short_amount
from deap_tsp.formats.plan.goods import Amounts, tasks_text
from deap_tsp.formats.plan.later.changes import changes_of
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.rows import DONE, LEFT_OUT, PlanRow
from deap_tsp.formats.plan.trips import trips_of, unloadings
from deap_tsp.problems.schedule import Break

FAULTS = ("late", "no road", "overload", "not allowed")


@dataclass(frozen=True)
class Line:
    kind: Literal["depot", "stop", "break", "absent"]
    row: PlanRow  #: For a break, the visit at which it is taken.
    begin: float  #: A visit's times leave out its breaks, which have lines of their own.
    end: float
    flags: dict[str, str]  #: What stands out, by a word for it.


def lines_of(route: Plan) -> list[Line]:
    """In the order in which the driver comes to them."""
    lines, unloaded = [], unloadings(route)
    taken = {trip.call.order: trip.goods for trip in trips_of(route)}
    changes = {each.stop: each.in_short for each in changes_of(route)}
    served = {row.order for row in route.served}
    for row in route.rows:
        flags = _faults(route, row) | {
            "place": _doubt(route, row),
            "wait": _wait(row.wait - sum(rest.wait for rest in row.pauses), route.unit),
            "reload": "reload" if row.reload else "",
            "unload": _task("unload", route, unloaded.get(row.order, {})),
            "take on": _task("take on", route, taken.get(row.order, {})),
        }
        kind: Literal["stop", "depot"] = "stop" if row.order in served else "depot"
        if route.past and not row.order:
            lines += _outset(route, row, flags)
            continue
        flags |= _news(route, row, changes)
        lines += [_rest(route, row, rest) for rest in row.pauses if rest.on_arrival]
        lines.append(Line(kind, row, row.ready, row.done, _said(flags | _tasks(route, row))))
        lines += [_rest(route, row, rest) for rest in row.pauses if not rest.on_arrival]
    return lines


def _outset(route: Plan, row: PlanRow, flags: dict[str, str]) -> list[Line]:
    """The visit from which the vehicle goes on. Unless that is done, the driver has still to make it."""
    past = route.past[-1]
    is_done, is_stop = past.status == DONE, past.stop not in route.depots
    if is_done:
        # At the depot, the loading is still to come.
        tasks, rests = {"done": DONE * (is_stop or route.is_over)}, row.pauses
        begin, end = past.departure, past.departure if route.is_over else row.arrival + row.service
    else:
        tasks, rests = _tasks(route, past), (*past.pauses, *row.pauses)
        begin, end = past.ready, past.done + row.service
    line = Line("stop" if is_stop else "depot", row, begin, end, _said(tasks | flags))
    return sorted([line, *(_rest(route, row, rest) for rest in rests)], key=lambda each: each.begin)


def _news(route: Plan, row: PlanRow, changes: dict[int, str]) -> dict[str, str]:
    missed = f"promise missed by {short_amount(max(row.missed, 1) if route.unit else row.missed, route.unit)}"
    return {"missed": missed * (row.missed > 0), "changed": changes.get(row.stop, "")}


def absent_lines(plan: Plan) -> list[Line]:
    reasons = ({"left out": row.status.removeprefix(LEFT_OUT)} for row in plan.absent)
    return [
        Line("absent", row, row.arrival, row.departure, _said(why | _tasks(plan, row)))
        for row, why in zip(plan.absent, reasons, strict=True)
    ]


def _doubt(route: Plan, row: PlanRow) -> str:
    return f"check the place ({doubt})" if (doubt := route.doubtful_places.get(row.row)) else ""


def _said(flags: dict[str, str]) -> dict[str, str]:
    return {word: text for word, text in flags.items() if text}


def _faults(route: Plan, row: PlanRow) -> dict[str, str]:
    schedule = route.schedule
    excess = {
        each.kind: each.amount
        for each in schedule.excesses
        if (each.limit, each.visit) == ("capacity", row.order)
    }
    is_cut_off = row.order > 0 and (route.rows[row.order - 1].stop, row.stop) in schedule.missing_roads
    return {
        "late": _late(max(row.late, schedule.overtime if row is route.rows[-1] else 0), route.unit),
        "no road": "no road leads here" if is_cut_off else "",
        "overload": _task("overloaded by", route, excess),
        "not allowed": "not for this vehicle" if row.stop in schedule.misassigned else "",
    }


def _tasks(plan: Plan, row: PlanRow) -> dict[str, str]:
    parcels = [
        each._replace(amounts={plan.unit_of(kind): amount for kind, amount in each.amounts.items()})
        for each in row.parcels
    ]
    return {
        "deliver": _task("deliver", plan, row.delivered),
        "bring": tasks_text(each for each in parcels if not each.is_fetched),
        "collect": _task("collect", plan, row.collected),
        "fetch": tasks_text(each for each in parcels if each.is_fetched),
    }


def _task(verb: str, plan: Plan, amounts: Amounts) -> str:
    return f"{verb} {goods}" if (goods := plan.goods_text(amounts)) else ""


def _late(amount: float, unit: str) -> str:
    return f"late by {short_amount(max(amount, 1) if unit == 's' else amount, unit)}" if amount > 0 else ""


def _wait(amount: float, unit: str) -> str:
    return f"wait {short_amount(amount, unit)}" if amount >= (30 if unit == "s" else 0.5) else ""


def _rest(route: Plan, row: PlanRow, rest: Break) -> Line:
    flags = {
        "break": f"Break of {short_amount(rest.end - rest.begin, route.unit)}",
        "late": _late(rest.late, route.unit),
        "wait": _wait(rest.wait, route.unit),
    }
    return Line("break", row, rest.begin, rest.end, _said(flags))
