"""A plan's tables on the terminal: each vehicle's stops, the vehicles side by side, and who is left out."""

from collections.abc import Callable

from deap_tsp.cli.terminal import for_terminal, print_table
from deap_tsp.formats.plan.clock_text import (
    amount_text,
    money_text,
    number_text,
    short_time,
    stopwatch_text,
    time_text,
)
from deap_tsp.formats.plan.fleet import vehicle_label
from deap_tsp.formats.plan.goods import load_header
from deap_tsp.formats.plan.later.changes import changes_of, phone_headers
from deap_tsp.formats.plan.plan import NEGLIGIBLE, Plan, why_text, window_text
from deap_tsp.formats.plan.rows import RELOAD, PlanRow
from deap_tsp.formats.plan.table import carried_labels
from deap_tsp.problems.schedule import is_used

_MOST_ROWS = 2000


def print_schedules(plan: Plan) -> None:
    is_bare = len(plan.rows) > _MOST_ROWS or plan.is_bare
    for number, route in enumerate(plan.driven):
        label = for_terminal(vehicle_label(route.vehicle)) if plan.names_vehicles else "Tour"
        if is_bare:
            print(f"{label}:", *route.tour)
            _print_events(route)
        elif route.rows:
            if plan.names_vehicles:
                print("\n" * bool(number) + label)
            if route.is_over:
                print(f"No stops to go; done at {time_text(route.past[-1].departure, plan.unit)}.")
            else:
                _print_stops(route)
    if plan.absent:
        _print_left_out(plan)
    if len(plan.routes) > 1 or plan.limits or (plan.capacity and len(plan.load_kinds) > 1):
        _print_vehicles(plan)


def print_changes(plan: Plan) -> None:
    """Whom to phone."""
    if changes := changes_of(plan):
        print()
        columns = {
            "Change": [each.title for each in changes],
            "Stop": [each.name for each in changes],
            "Was": [short_time(each.planned_time, plan.unit) for each in changes],
            "Now": [short_time(each.time, plan.unit) for each in changes],
            "By": [each.shift_text for each in changes],
            "Vehicle": [each.vehicles_text for each in changes],
        }
        phones = [
            (header, [each.columns.get(header, "") for each in changes]) for header in phone_headers(plan)
        ]
        print_table([(header, cells) for header, cells in columns.items() if any(cells)], phones)


def _length(value: float, unit: str) -> str:
    return "" if value <= NEGLIGIBLE else stopwatch_text(value) if unit else amount_text(value, "")


def _print_vehicles(plan: Plan) -> None:
    def rounded(time: float) -> float:
        return time if plan.is_in_metres else round(time, 3)  # as a benchmark's distances are

    def length(value: float) -> str:
        return _length(rounded(value), plan.unit) or "0"

    def figures(route: Plan) -> dict[str, str]:
        until, schedule, limits = route.rules.until, route.schedule, route.limits

        def of(limit: str, used: float, text: Callable[[float], str]) -> str:
            return (
                f"{text(limits[limit].used)} of {text(limits[limit].most)}" if limit in limits else text(used)
            )

        line = {
            "Vehicle": route.vehicle,
            "Stops": of("max_stops", len(route.served), number_text),
            "Leaves": time_text(rounded(route.start), plan.unit),
            "Done": time_text(rounded(route.rows[-1].departure), plan.unit),
            "Due": "" if until is None else time_text(until, plan.unit),
            "Duration": "" if schedule.missing_roads else of("max_hours", schedule.cost, length),
            "Driving": of("max_driving_hours", schedule.driving, length) * ("max_driving_hours" in limits),
            "Distance": ""
            if schedule.distance is None
            else of("max_km", schedule.distance, plan.distance_text),
        }
        fullest = route.fullest
        for kind in plan.load_kinds:
            header = f"Most {kind}" if kind and len(plan.load_kinds) > 1 else "Most load"
            most = f" of {number_text(route.capacity[kind])}" if kind in route.capacity else ""
            line[header] = number_text(round(fullest[kind], 9)) + most if fullest else ""
        return line | {"Expense": money_text(schedule.expense) if plan.has_costs else ""}

    if lines := [figures(route) for route in plan.driven if route.served or is_used(route.route)]:
        print()
        columns = [(header, [line[header] for line in lines]) for header in lines[0]]
        print_table([(header, cells) for header, cells in columns if any(cells)])


def _print_stops(plan: Plan) -> None:
    lines, carried = [], []
    for row in plan.rows:
        further = _further_lines(plan, row)
        lines += [_visit_line(plan, row), *further]
        carried += [list(row.columns.values()), *[[""] * len(row.columns)] * len(further)]
    columns = [(header, [line.get(header, "") for line in lines]) for header in lines[0]]
    print_table(
        [
            (header, cells)
            for header, cells in columns
            if any(cells) or header not in ("Setup", "Window", "Late", "Missed")
        ],
        list(zip(carried_labels(plan.rows[0]), map(list, zip(*carried, strict=True)), strict=True)),
    )


def _visit_line(plan: Plan, row: PlanRow) -> dict[str, str]:
    remark = RELOAD if row.reload else ""
    if plan.past and not row.order and row.stop not in plan.depots:
        remark = plan.past[-1].status
    line = {
        "#": str(row.order),
        "Stop": f"{row.name} ({remark})" if remark else row.name,
        "Arrival": time_text(row.arrival, plan.unit),
        "Wait": _length(row.wait, plan.unit),
        "Setup": _length(row.setup, plan.unit),
        "Service": _length(row.service, plan.unit),
        "Departure": time_text(row.departure, plan.unit),
    }
    for kind in plan.load_kinds:
        line[load_header("Load", kind, plan.load_kinds, " ")] = number_text(row.on_board.get(kind, 0))
    if row.distance is not None:
        line["Distance"] = plan.distance_text(row.distance) if row.order else ""
    return line | {
        "Window": row.window,
        "Late": _length(row.late, plan.unit),
        "Missed": _length(row.missed, plan.unit),
    }


def _further_lines(plan: Plan, row: PlanRow) -> list[dict[str, str]]:
    """The parcels and the breaks at a stop, in the order in which the driver comes to them."""
    rests = [
        {
            "Stop": "- break on arrival" if rest.on_arrival else "- break before leaving",
            "Arrival": time_text(rest.begin, plan.unit),
            "Service": _length(rest.end - rest.begin, plan.unit),
            "Departure": time_text(rest.end, plan.unit),
            "Late": _length(rest.late, plan.unit),
        }
        for rest in row.pauses
    ]
    before = sum(rest.on_arrival for rest in row.pauses)
    return [*rests[:before], *({"Stop": f"- {parcel.task}"} for parcel in row.parcels), *rests[before:]]


def _print_events(plan: Plan) -> None:
    """What a bare list of stops does not show."""
    for kind in plan.load_kinds:
        loads = (number_text(row.on_board.get(kind, 0)) for row in plan.rows[: len(plan.tour)])
        print(for_terminal(load_header("Load", kind, plan.load_kinds, " ")) + ":", *loads)
    if pairs := [f"{each.row}>{row.row}" for row in plan.rows for each in row.parcels if not each.is_fetched]:
        print("Parcels:", *pairs)
    for row in plan.rows:
        for rest in row.pauses:
            when = window_text(rest.begin, rest.end, plan.unit)
            print(
                for_terminal(f"Break: {when}, {'on arrival at' if rest.on_arrival else 'after'} {row.name}")
            )


def _print_left_out(plan: Plan) -> None:
    print()
    left_out = plan.schedule.left_out
    whys = list(map(why_text, left_out))
    if len(plan.absent) > _MOST_ROWS or plan.is_bare:
        by_why: dict[str, list[int]] = {}
        for why, row in zip(whys, plan.absent, strict=True):
            by_why.setdefault(why, []).append(row.row)
        for why, rows in by_why.items():
            print(for_terminal(f"Left out, {why}:"), *rows)
        return
    columns = {
        "Left out": [row.name for row in plan.absent],
        "Priority": [number_text(each.priority) for each in left_out],
    }
    columns |= {"Window": [row.window for row in plan.absent], "Why": whys}
    print_table([(header, cells) for header, cells in columns.items() if any(cells)])
