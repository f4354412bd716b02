"""A plan as plain data."""

import json
import math
from typing import Any

from deap_tsp.formats.plan.clock_text import clock_text
from deap_tsp.formats.plan.goods import Amounts, Parcel
from deap_tsp.formats.plan.later.changes import KINDS, changes_of
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.rows import PlanRow
from deap_tsp.formats.plan.safe_text import encodable
from deap_tsp.problems.base import source_of
from deap_tsp.problems.rules.goods import UNNAMED
from deap_tsp.problems.schedule import Break, Excess


def json_text(document: dict[str, Any]) -> str:
    return json.dumps(document, ensure_ascii=False, allow_nan=False, indent=2) + "\n"


def visit_record(row: PlanRow, plan: Plan) -> dict[str, Any]:
    """A visit's own fields, without the user's columns."""
    record: dict[str, Any] = {
        "order": None if row.order < 0 else row.order,
        "row": None if row.row < 0 else row.row,
        "name": row.name,
    }
    record = ({"vehicle": row.vehicle} if row.vehicle else {}) | record
    times = ("arrival", "wait", *["setup"] * plan.has_setups, "service", "departure", "late")
    record |= {key: finite(getattr(row, key)) for key in times}
    record |= known_distance(row.distance) | _load_record(row.on_board)
    if row.parcels:
        record["parcels"] = list(map(_parcel_record, row.parcels))
    if row.status:
        record["status"] = row.status
    record |= {"promise_missed": row.missed} if plan.has_promises else {}
    record |= {"goods_on": row.goods_on} if row.goods_on else {}
    if plan.unit == "s":
        record["arrival_clock"] = clock_text(row.arrival) or None
        record["departure_clock"] = clock_text(row.departure) or None
    return record


def _load_record(amounts: Amounts) -> dict[str, Any]:
    """The first kind of load, and all of them where they have names."""
    record: dict[str, Any] = {"load": next(iter(amounts.values()))} if amounts else {}
    if set(amounts) - {UNNAMED}:
        record["loads"] = {encodable(kind): amount for kind, amount in amounts.items()}
    return record


def _parcel_record(parcel: Parcel) -> dict[str, Any]:
    action = "fetch" if parcel.is_fetched else "deliver"
    return {"action": action, "row": parcel.row, "name": parcel.name} | _load_record(parcel.amounts)


def _where(row: PlanRow) -> dict[str, Any]:
    return {"order": row.order, "row": row.row, "name": row.name}


def _excess_record(route: Plan, excess: Excess) -> dict[str, Any]:
    what = {"limit": excess.limit, "kind": encodable(excess.kind), "amount": excess.amount}
    return {"vehicle": route.vehicle} | what | _where(route.rows[excess.visit])


def break_record(rest: Break, unit: str) -> dict[str, Any]:
    times = {"begin": rest.begin, "end": rest.end}
    clocks = {f"{key}_clock": clock_text(time) for key, time in times.items() if unit == "s"}
    return {"on_arrival": rest.on_arrival, **times, "late": rest.late, **clocks}


def known_distance(metres: float | None) -> dict[str, float]:
    """The entry for a record, which has none where distances are unknown."""
    return {} if metres is None else {"distance": metres}


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def plan_as_json(plan: Plan) -> dict[str, Any]:
    """The timed tour as strict JSON can hold it: stops are the user's rows, and ``None`` is infinity."""
    unused = _keys_without_a_rule(plan)
    days = [_day_record(route, unused) for route in plan.routes]
    routes = [
        {"vehicle": route.vehicle, "start": route.start}
        | day
        | {"tour": [int(plan.problem.rows[stop]) for stop in route.route.tour]}
        for route, day in zip(plan.routes, days, strict=True)
    ]
    # A fleet has its sums, and leaves the tour, the breaks and the visits to its routes.
    whole = days[0] if len(days) == 1 else _day_record(plan, unused | {"tour", "breaks", "stops", "done"})
    whole |= {"date": day.isoformat()} if (day := source_of(plan.problem).day) else {}
    return whole | _changes_record(plan) | {"makespan": finite(plan.makespan), "routes": routes}


def _changes_record(plan: Plan) -> dict[str, Any]:
    if plan.earlier is None:
        return {}
    record: dict[str, Any] = {"now": plan.earlier.now} | {kind: [] for kind in KINDS}
    for each in changes_of(plan):
        facts = {"row": each.row, "name": each.name, "vehicle": each.vehicle, "time": finite(each.time)}
        facts |= {"planned_vehicle": each.planned_vehicle, "planned_time": finite(each.planned_time)}
        record[each.kind].append(facts)
    return record


def _keys_without_a_rule(plan: Plan) -> set[str]:
    rules = plan.rules
    applies = {
        "excesses": len(plan.load_kinds) > 1 or any(route.limits for route in plan.routes),
        "misassigned": rules.skills or rules.allowed_vehicles or rules.fetch_at or plan.earlier,
        "promises_missed": plan.has_promises,
        "done": plan.past,
    }
    return {key for key, has_rule in applies.items() if not has_rule}


def _day_record(plan: Plan, unused: set[str]) -> dict[str, Any]:
    schedule, rows = plan.schedule, plan.problem.rows
    record = {
        "cost": finite(schedule.cost),
        "unit": plan.unit,
        "objective": plan.objective,
        "tour": plan.tour,
        "feasible": bool(schedule.feasible),
        **{key: finite(total) for key, total in plan.totals.items()},
        **known_distance(schedule.distance),
        "expense": finite(schedule.expense),
        "missing_roads": [[int(rows[stop]) for stop in pair] for pair in schedule.missing_roads],
        "broken_precedences": [[int(rows[stop]) for stop in pair] for pair in schedule.broken_precedences],
        "overload": schedule.overload,
        "excesses": [
            _excess_record(route, each) for route in plan.routes for each in route.schedule.excesses
        ],
        "misassigned": [int(rows[stop]) for stop in schedule.misassigned],
        "priority_left_out": schedule.priority_left_out,
        "promises_missed": schedule.promises_missed,
        "left_out": [
            {
                "row": row.row,
                "name": row.name,
                "priority": each.priority,
                "why": each.why,
                **({"reason": encodable(each.reason)} if each.reason else {}),
                **({"goods_on": row.goods_on} if row.goods_on else {}),
                "columns": row.columns,
            }
            for row, each in zip(plan.absent, schedule.left_out, strict=True)
        ],
        "breaks": [_where(row) | break_record(rest, plan.unit) for row in plan.rows for rest in row.pauses],
        "notes": plan.remarks,
        "faults": plan.faults,
        "done": [
            visit_record(row, plan)
            | {"breaks": [break_record(rest, plan.unit) for rest in row.pauses], "columns": row.columns}
            for row in plan.past
        ],
        "stops": [visit_record(row, plan) | {"columns": row.columns} for row in plan.rows],
    }
    return {key: value for key, value in record.items() if key not in unused}
