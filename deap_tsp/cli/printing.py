"""A plan on standard output: for a person, or as JSON."""

import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import deap_tsp
from deap_tsp.formats.plan.clock_text import amount_text, stopwatch_text, time_text
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.records import finite, plan_as_json
from deap_tsp.formats.plan.safe_text import one_line
from deap_tsp.problems.base import Problem
from deap_tsp.problems.schedule import Schedule

Column = tuple[str, list[str]]  # a header and its cells
_RIVALS = {"given_order": "the order given", "time_blind": "a plan that ignores the time of day"}
_RUN_KEYS = ("seed", "optimal", "algorithm", "generations", "stopped_by")
_MOST_ROWS = 2000


@dataclass
class Outcome:
    """What a command has found."""

    problem: Problem
    tour: list[int]
    result: "deap_tsp.Result | None" = None  # None for an order that was given
    scan: list["deap_tsp.Result"] = field(default_factory=list)  # one for each start time of a range
    rivals: dict[str, Schedule] = field(default_factory=dict)  # what a search is measured against


def _figures(schedule: Schedule) -> dict[str, Any]:
    return {"cost": finite(schedule.cost), "lateness": schedule.lateness, "feasible": schedule.feasible}


def print_json(plan: Plan, outcome: Outcome) -> None:
    result, cost = outcome.result, plan.schedule.cost
    run: dict[str, Any] = {"seed": None, "optimal": False, "start": plan.rows[0].arrival}
    if result:
        run |= {key: getattr(result, key) for key in _RUN_KEYS}
        if len(result.logbook.workers) > 1:
            run["workers"] = dict(result.logbook.workers)
        run["against"] = {
            name: _figures(rival) | {"saved": finite(rival.cost - cost)}
            for name, rival in outcome.rivals.items()
        }
    if outcome.scan:
        days = [each.schedule for each in outcome.scan]
        run["starts"] = [{"start": day.visits[0].arrival} | _figures(day) for day in days]
    # ASCII survives any terminal's encoding.
    print(json.dumps(plan_as_json(plan) | run, allow_nan=False), flush=True)


def print_tables(plan: Plan, outcome: Outcome) -> None:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    if outcome.scan:
        _print_scan(plan, outcome)
    if len(plan.rows) > _MOST_ROWS or not (plan.unit or outcome.problem.names):
        print("Tour:", *plan.tour)
    else:
        _print_stops(plan)
    lines = [f"{plan.summary}.", *(_against(plan, name, rival) for name, rival in outcome.rivals.items())]
    if result := outcome.result:
        status = "Proven optimal" if result.optimal else "Best found"
        lines.append(f"{status} by {result.algorithm} search in {result.seconds:.2f} s, seed {result.seed}.")
    print("", *map(one_line, [*lines, *plan.notes]), sep="\n", flush=True)


def _against(plan: Plan, name: str, rival: Schedule) -> str:
    if rival.missing_roads or plan.schedule.missing_roads:
        return f"Against {_RIVALS[name]}: no comparison, since a road is missing."
    saved = rival.cost - plan.schedule.cost
    amount = amount_text(abs(saved), plan.unit)
    verdict = f"saves {amount}" if saved >= 0 else f"takes {amount} longer"
    broken = ", which breaks a precedence" if rival.broken_precedences else ""
    fault = f", which is {_lateness(plan, rival)}" if rival.lateness else broken
    return f"Against {_RIVALS[name]}{fault}: {verdict}."


def _lateness(plan: Plan, day: Schedule) -> str:
    return f"late by {amount_text(day.lateness, plan.unit)}" if day.lateness else ""


def _print_stops(plan: Plan) -> None:
    def length(value: float) -> str:
        return "" if not value else stopwatch_text(value) if plan.unit else amount_text(value, "")

    rows = plan.rows
    columns = {
        "#": [str(row.order) for row in rows],
        "Stop": [row.name for row in rows],
        "Arrival": [time_text(row.arrival, plan.unit) for row in rows],
        "Wait": [length(row.wait) for row in rows],
        "Service": [length(row.service) for row in rows],
        "Departure": [time_text(row.departure, plan.unit) for row in rows],
    }
    optional = {"Window": [row.window for row in rows], "Late": [length(row.late) for row in rows]}
    shown = [*columns.items(), *((header, cells) for header, cells in optional.items() if any(cells))]
    carried = [(header, [row.columns[header] for row in rows]) for header in rows[0].columns]
    _print_table(shown, carried)


def _print_scan(plan: Plan, outcome: Outcome) -> None:
    days = [each.schedule for each in outcome.scan]
    marks = ["best" if each is outcome.result else "" for each in outcome.scan]
    faults = [_lateness(plan, day) or ("" if day.feasible else "not feasible") for day in days]
    starts = [time_text(day.visits[0].arrival, plan.unit) for day in days]
    lengths = [amount_text(day.cost, plan.unit) for day in days]
    remarks = [", ".join(filter(None, words)) for words in zip(marks, faults, strict=True)]
    _print_table([("Start", starts), ("Length of the day", lengths), ("", remarks)])
    print()


def _print_table(columns: Sequence[Column], extras: Sequence[Column] = ()) -> None:
    """A narrow terminal goes without the extra columns, and then folds names: times are never cut."""
    from rich import box
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(highlight=False, width=None if sys.stdout.isatty() else 100_000)
    widths = [max(map(cell_len, [header, *cells])) + 3 for header, cells in [*columns, *extras]]
    shown = [*columns, *extras] if sum(widths) <= console.width else columns
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header, _ in shown:
        table.add_column(Text(one_line(header)), no_wrap=header not in ("Stop", "Window"), overflow="fold")
    for row in zip(*(cells for _, cells in shown), strict=True):
        table.add_row(*(Text(one_line(cell)) for cell in row))
    console.print(table)
