"""A plan on standard output: for a person, or as JSON."""

import json
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, cast

import deap_tsp
from deap_tsp.formats.plan.clock_text import amount_text, counted, number_text, stopwatch_text, time_text
from deap_tsp.formats.plan.plan import Plan, window_text
from deap_tsp.formats.plan.records import finite, known_distance, plan_as_json
from deap_tsp.formats.plan.safe_text import one_line
from deap_tsp.formats.plan.table import carried_labels
from deap_tsp.messages import distance_text
from deap_tsp.problems.base import Problem
from deap_tsp.problems.schedule import Break, Schedule
from deap_tsp.problems.timed import TDTSP

TextColumn = tuple[str, list[str]]  # a header and its cells
_RIVALS = {"given_order": "the order given", "time_blind": "a plan that ignores the time of day"}
_RUN_KEYS = ("seed", "optimal", "duration_proven", "algorithm", "generations", "stopped_by")
_MOST_ROWS = 2000
_MARGINS = 3  # between two columns
_FOLDED, _LEAST_FOLDED = ("Stop", "Window", "Left out", "Why"), len("00:00:00") + _MARGINS
# An embedding, override or isolate of direction would turn round the times that follow a name.
_DIRECTION_CONTROLS = re.compile("[\u202a-\u202e\u2066-\u2069]")


@dataclass
class Findings:
    """What a command has found."""

    problem: Problem
    tour: list[int]
    result: "deap_tsp.Result | None" = None  # None for an order that was given
    scan: list["deap_tsp.Result"] = field(default_factory=list)  # one for each start time of a range
    rivals: dict[str, Schedule] = field(default_factory=dict)  # what a search is measured against
    remarks: list[str] = field(default_factory=list)

    @property
    def is_proven(self) -> bool:
        """Whether the search ended in a proof, at every start time that was tried."""
        return self.result is not None and all(
            run.stopped_by == "proof" for run in self.scan or [self.result]
        )


def _figures(plan: Plan, day: Schedule) -> dict[str, Any]:
    figures = {"cost": finite(day.cost), "lateness": day.lateness, "feasible": day.feasible}
    return (
        figures
        | ({"driving": day.driving} if plan.objective == "driving" else {})
        | ({"priority_left_out": day.priority_left_out} if plan.rules.drop else {})
        | known_distance(day.distance)
    )


def _saved(plan: Plan, rival: Schedule) -> float:
    """Of the objective, and not finite if either day lacks a road."""
    if plan.objective == "duration" or rival.missing_roads or plan.schedule.missing_roads:
        return rival.cost - plan.schedule.cost
    return float(getattr(rival, plan.objective) - getattr(plan.schedule, plan.objective))


def print_json(plan: Plan, outcome: Findings) -> None:
    result = outcome.result
    run: dict[str, Any] = {"seed": None, "optimal": False, "duration_proven": False}
    run["start"] = plan.start
    if result:
        run |= {key: getattr(result, key) for key in _RUN_KEYS}
        if len(result.logbook.workers) > 1:
            run["workers"] = dict(result.logbook.workers)
        run["against"] = {
            name: _figures(plan, rival) | {"saved": finite(_saved(plan, rival))}
            for name, rival in outcome.rivals.items()
        }
    if outcome.scan:
        run["starts"] = [
            {"start": _start(each), "searched": each.generations > 0} | _figures(plan, each.schedule)
            for each in outcome.scan
        ]
    # ASCII survives any terminal's encoding.
    print(json.dumps(plan_as_json(plan) | run, allow_nan=False), flush=True)


def _start(result: "deap_tsp.Result") -> float:
    return cast(TDTSP, result.problem).start


def print_tables(plan: Plan, outcome: Findings) -> None:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    if outcome.scan:
        _print_scan(plan, outcome)
    if len(plan.rows) > _MOST_ROWS or not (plan.unit or outcome.problem.names):
        print("Tour:", *plan.tour)
        _print_events(plan)
    elif plan.rows:
        _print_stops(plan)
    if plan.absent:
        _print_left_out(plan)
    lines = [f"{plan.summary}.", *(_against(plan, name, rival) for name, rival in outcome.rivals.items())]
    if result := outcome.result:
        lines += [*outcome.remarks, *_standing(plan, result)]
    if plan.absent:
        priority = _priority_left_out(plan.schedule)
        lines.insert(1, f"Left out: {counted(len(plan.absent), 'stop')}, of priority {priority} in all.")
    print("", *map(_for_terminal, [*lines, *plan.problem.notes, *plan.faults]), sep="\n", flush=True)


def _standing(plan: Plan, result: "deap_tsp.Result") -> list[str]:
    """What the search has proved, and what it has only found."""
    search = f"by {result.algorithm} search in {result.seconds:.2f} s, seed {result.seed}."
    if result.stopped_by == "proof" and not plan.schedule.feasible:
        return [f"Proven the least bad {search}"]
    if result.optimal:
        return [f"Proven optimal {search}"]
    unproven = "distance" if plan.objective == "distance" else "driving"
    in_part = f"The duration is proven least, but the {unproven} is only the least found."
    return [f"Best found {search}", *([in_part] if result.duration_proven else [])]


def _against(plan: Plan, name: str, rival: Schedule) -> str:
    if rival.missing_roads or plan.schedule.missing_roads:
        return f"Against {_RIVALS[name]}: no comparison, since a road is missing."
    saved = rival.cost - plan.schedule.cost
    amount = amount_text(abs(saved), plan.unit)
    verdict = f"saves {amount}" if saved >= 0 else f"takes {amount} longer"
    if plan.objective != "duration":
        length = f"{amount} {'shorter' if saved > 0 else 'longer'}" if round(saved, 6) else "as long"
        verdict = f"{_gain(plan, _saved(plan, rival))}; the day is {length}"
    if rival.left_out != plan.schedule.left_out:
        ours, theirs = _priority_left_out(plan.schedule), _priority_left_out(rival)
        others = f"serves other stops of the same priority, and {verdict}"
        verdict = others if ours == theirs else f"leaves out a priority of {ours} instead of {theirs}"
    broken = ", which breaks a precedence" if rival.broken_precedences else ""
    broken = (
        f", which is overloaded by {number_text(round(rival.overload, 9))}" if rival.overloads else broken
    )
    fault = f", which is {_lateness(plan, rival)}" if rival.lateness else broken
    return f"Against {_RIVALS[name]}{fault}: {verdict}."


def _priority_left_out(day: Schedule) -> str:
    return number_text(round(day.priority_left_out, 6))


def _gain(plan: Plan, saved: float) -> str:
    if plan.objective == "distance":
        amount = distance_text(abs(saved))
    else:
        amount = f"{amount_text(abs(saved), plan.unit)} of driving"
    return f"{'saves' if round(saved, 6) >= 0 else 'adds'} {amount}"


def _lateness(plan: Plan, day: Schedule) -> str:
    return f"late by {amount_text(day.lateness, plan.unit)}" if day.lateness else ""


def _print_stops(plan: Plan) -> None:
    def length(value: float) -> str:
        return "" if not value else stopwatch_text(value) if plan.unit else amount_text(value, "")

    rows = plan.rows
    columns = {
        "#": [str(row.order) for row in rows],
        "Stop": [f"{row.name} (reload)" if row.reload else row.name for row in rows],
        "Arrival": [time_text(row.arrival, plan.unit) for row in rows],
        "Wait": [length(row.wait) for row in rows],
        "Service": [length(row.service) for row in rows],
        "Departure": [time_text(row.departure, plan.unit) for row in rows],
    }
    if plan.rules.capacity is not None:
        columns["Load"] = [number_text(row.load or 0) for row in rows]
    if plan.schedule.distance is not None:
        columns["Distance"] = ["", *(distance_text(row.distance or 0) for row in rows[1:])]
    optional = {"Window": [row.window for row in rows], "Late": [length(row.late) for row in rows]}
    columns |= {header: cells for header, cells in optional.items() if any(cells)}
    labels = zip(carried_labels(rows[0]), rows[0].columns, strict=True)
    carried = [(label, [row.columns[header] for row in rows]) for label, header in labels]
    for rest in plan.schedule.breaks:
        line = {
            "Stop": _break_name(rest),
            "Service": length(rest.end - rest.begin),
            "Late": length(rest.late),
        }
        line |= {"Arrival": time_text(rest.begin, plan.unit), "Departure": time_text(rest.end, plan.unit)}
        for header, cells in [*columns.items(), *(("", cells) for _, cells in carried)]:
            cells.insert(rest.visit + 1, line.get(header, ""))
    _print_table(list(columns.items()), carried)


def _break_name(rest: Break) -> str:
    return "- break on arrival" if rest.on_arrival else "- break before leaving"


def _print_events(plan: Plan) -> None:
    """What a bare list of stops does not show."""
    if plan.rules.capacity is not None:
        print("Load:", *(number_text(row.load or 0) for row in plan.rows[: len(plan.tour)]))
    for row in plan.rows:
        if row.pause:
            when = window_text(row.pause.begin, row.pause.end, plan.unit)
            print(
                _for_terminal(
                    f"Break: {when}, {'on arrival at' if row.pause.on_arrival else 'after'} {row.name}"
                )
            )


def _print_left_out(plan: Plan) -> None:
    print()
    left_out = plan.schedule.left_out
    if len(plan.absent) > _MOST_ROWS or not (plan.unit or plan.problem.names):
        for why in dict.fromkeys(each.why for each in left_out):
            print(
                f"Left out, {why}:", *(plan.problem.rows[each.stop] for each in left_out if each.why == why)
            )
        return
    columns = {
        "Left out": [row.name for row in plan.absent],
        "Priority": [number_text(each.priority) for each in left_out],
    }
    columns |= {"Window": [row.window for row in plan.absent], "Why": [each.why for each in left_out]}
    _print_table([(header, cells) for header, cells in columns.items() if any(cells)])


def _print_scan(plan: Plan, outcome: Findings) -> None:
    days = [each.schedule for each in outcome.scan]
    marks = ["best" if each is outcome.result else "" for each in outcome.scan]
    faults = [_lateness(plan, day) or ("" if day.feasible else "not feasible") for day in days]
    starts = [time_text(_start(each), plan.unit) for each in outcome.scan]
    lengths = [amount_text(day.cost, plan.unit) for day in days]
    efforts = ["" if each.generations else "no time to search" for each in outcome.scan]
    remarks = [", ".join(filter(None, words)) for words in zip(marks, efforts, faults, strict=True)]
    columns = [("Start", starts), ("Length of the day", lengths)]
    if plan.rules.drop:
        columns.append(("Priority left out", [_priority_left_out(day) for day in days]))
    if plan.objective == "driving":
        columns.append(("Driving", [amount_text(day.driving, plan.unit) for day in days]))
    if plan.schedule.distance is not None:
        columns.append(("Distance", [distance_text(day.distance or 0) for day in days]))
    _print_table([*columns, ("", remarks)])
    print()


def _print_table(columns: Sequence[TextColumn], extras: Sequence[TextColumn] = ()) -> None:
    """A narrow terminal loses the extra columns, folds names, and then loses distances; never times."""
    from rich import box
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(highlight=False, width=None if sys.stdout.isatty() else 100_000)
    widths = [max(map(cell_len, [header, *cells])) + _MARGINS for header, cells in [*columns, *extras]]
    shown = [*columns, *extras] if sum(widths) <= console.width else columns
    folded = (
        min(width, _LEAST_FOLDED) if header in _FOLDED else width
        for (header, _), width in zip(columns, widths, strict=False)
    )
    if sum(folded) - _MARGINS > console.width:
        shown = [column for column in shown if column[0] != "Distance"]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header, _ in shown:
        table.add_column(Text(_for_terminal(header)), no_wrap=header not in _FOLDED, overflow="fold")
    for row in zip(*(cells for _, cells in shown), strict=True):
        table.add_row(*(Text(_for_terminal(cell)) for cell in row))
    console.print(table)


def _for_terminal(text: str) -> str:
    return _DIRECTION_CONTROLS.sub("\ufffd", one_line(text))
