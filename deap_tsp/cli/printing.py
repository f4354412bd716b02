"""A plan on standard output: for a person, or as JSON."""

import json
import math
import sys
from collections import defaultdict
from typing import Any

import deap_tsp
from deap_tsp.cli.findings import Findings
from deap_tsp.cli.hints import hints_for
from deap_tsp.cli.schedules import print_changes, print_schedules
from deap_tsp.cli.terminal import for_terminal, print_table
from deap_tsp.formats.plan.clock_text import amount_text, counted, money_text, number_text, time_text
from deap_tsp.formats.plan.goods import load_text
from deap_tsp.formats.plan.later.news import news_of
from deap_tsp.formats.plan.plan import Plan, makespan_in
from deap_tsp.formats.plan.records import finite, known_distance, plan_as_json
from deap_tsp.problems.base import Problem
from deap_tsp.problems.later.steadiness import LEAST_GAIN
from deap_tsp.problems.schedule import Schedule, is_used

_RIVALS = {
    "given_order": "the order given",
    "time_blind": "a plan that ignores the time of day",
    "as_planned": "the plan as it stood",
}
_RUN_KEYS = ("seed", "optimal", "duration_proven", "algorithm", "generations", "stopped_by")


def _figures(plan: Plan, day: Schedule, problem: Problem) -> dict[str, Any]:
    figures = {"cost": finite(day.cost), "lateness": day.lateness, "feasible": day.feasible}
    return (
        figures
        | ({"driving": day.driving} if plan.objective == "driving" else {})
        | ({"makespan": finite(makespan_in(problem, day))} if plan.objective == "makespan" else {})
        | ({"expense": finite(day.expense)} if plan.has_costs else {})
        | ({"priority_left_out": day.priority_left_out} if plan.rules.drop else {})
        | ({"promises_missed": day.promises_missed} if plan.has_promises else {})
        | known_distance(day.distance)
    )


def _saved(plan: Plan, rival: Schedule) -> float:
    """Of the objective, and not finite if either day lacks a road."""
    if plan.objective == "duration" or rival.missing_roads or plan.schedule.missing_roads:
        return rival.cost - plan.schedule.cost
    if plan.objective == "makespan":
        return makespan_in(plan.problem, rival) - plan.makespan
    return float(getattr(rival, plan.objective) - getattr(plan.schedule, plan.objective))


def print_json(plan: Plan, outcome: Findings) -> None:
    result = outcome.result
    run: dict[str, Any] = {"seed": None, "optimal": False, "duration_proven": False}
    run["start"] = next((start for start, each in outcome.scan.items() if each is result), plan.start)
    run["hints"] = hints_for(plan, is_searched=bool(result))
    if result:
        run |= {key: getattr(result, key) for key in _RUN_KEYS}
        if len(result.logbook.workers) > 1:
            run["workers"] = dict(result.logbook.workers)
        run["against"] = {
            name: _figures(plan, rival, plan.problem) | {"saved": finite(_saved(plan, rival))}
            for name, rival in outcome.rivals.items()
        }
    if outcome.scan:
        run["starts"] = [
            {"start": start, "searched": each.generations > 0} | _figures(plan, each.schedule, each.problem)
            for start, each in outcome.scan.items()
        ]
    # ASCII survives any terminal's encoding.
    print(json.dumps(plan_as_json(plan) | run, allow_nan=False), flush=True)


def print_tables(plan: Plan, outcome: Findings) -> None:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    if outcome.scan:
        _print_scan(plan, outcome)
    print_schedules(plan)
    print_changes(plan)
    lines = [f"{plan.summary}.", *_span(plan), *news_of(plan)]
    lines += [_against(plan, name, rival) for name, rival in outcome.rivals.items()]
    if result := outcome.result:
        lines += [*outcome.remarks, *_standing(plan, result)]
    if plan.absent:
        priority = _priority_left_out(plan.schedule)
        lines.insert(1, f"Left out: {counted(len(plan.absent), 'stop')}, of priority {priority} in all.")
    lines += [*plan.remarks, *hints_for(plan, is_searched=bool(result)), *plan.faults]
    print("", *map(for_terminal, lines), sep="\n", flush=True)


def _span(plan: Plan) -> list[str]:
    """What the table of a fleet's vehicles, or a flexible start, comes to."""
    used = [route for route in plan.routes if route.served or is_used(route.route)]
    if len(plan.routes) == 1:
        is_chosen = plan.rules.flexible_start and used and not plan.past
        return [f"The best time to leave is {time_text(plan.start, plan.unit)}."] if is_chosen else []
    count = f"{len(used):,} of {len(plan.routes):,} vehicles {'still at work' if plan.past else 'used'}"
    if not used or not math.isfinite(plan.makespan):
        return [f"{count}."]
    done = time_text(plan.problem.start + plan.makespan, plan.unit)
    span = amount_text(plan.makespan, plan.unit)
    return [f"{count}; the last is done at {done}, a makespan of {span}."]


def _standing(plan: Plan, result: "deap_tsp.Result") -> list[str]:
    """What the search has proved, and what it has only found."""
    search = f"by {result.algorithm} search in {result.seconds:.2f} s, seed {result.seed}."
    if result.stopped_by == "proof" and not plan.schedule.feasible:
        return [f"Proven the least bad {search}"]
    if result.optimal:
        return [f"Proven optimal {search}"]
    unproven = "driving" if plan.objective == "duration" else plan.objective
    in_part = f"The duration is proven least, but the {unproven} is only the least found."
    return [f"Best found {search}", *([in_part] if result.duration_proven else [])]


def _against(plan: Plan, name: str, rival: Schedule) -> str:
    if name == "as_planned" and rival.visits == plan.schedule.visits:
        return f"The plan stands: none was found that is over {LEAST_GAIN * 100:g} % better."
    if rival.missing_roads or plan.schedule.missing_roads:
        return f"Against {_RIVALS[name]}: no comparison, since a road is missing."
    saved = rival.cost - plan.schedule.cost
    amount = amount_text(abs(saved), plan.unit)
    verdict = f"saves {amount}" if saved >= 0 else f"takes {amount} longer"
    if plan.objective != "duration":
        length = f"{amount} {'shorter' if saved > 0 else 'longer'}" if round(saved, 6) else "as long"
        whole = "the routes together are" if len(plan.routes) > 1 else "the day is"
        verdict = f"{_gain(plan, _saved(plan, rival))}; {whole} {length}"
    if rival.left_out != plan.schedule.left_out:
        ours, theirs = _priority_left_out(plan.schedule), _priority_left_out(rival)
        others = f"serves other stops of the same priority, and {verdict}"
        verdict = others if ours == theirs else f"leaves out a priority of {ours} instead of {theirs}"
    fault = _fault(plan, rival)
    return f"Against {_RIVALS[name]}{f', which {fault}' if fault else ''}: {verdict}."


def _fault(plan: Plan, rival: Schedule) -> str:
    """One of the rules that it breaks, if any."""
    if late := _lateness(plan, rival):
        return f"is {late}"
    if rival.overloads:
        heavy: dict[str, float] = defaultdict(float)
        for each in (each for each in rival.excesses if each.limit == "capacity"):
            heavy[plan.unit_of(each.kind)] += each.amount
        return f"is overloaded by {load_text(heavy)}"
    if rival.excesses:
        return f"passes {rival.excesses[0].limit}"
    if any(plan.pairs.get(stop) == source for source, stop in rival.broken_precedences):
        return "parts a pair"
    if rival.broken_precedences:
        return "breaks a precedence"
    if rival.misassigned:
        return "gives a stop to the wrong vehicle"
    return (
        f"misses promises by {amount_text(rival.promises_missed, plan.unit)}" if rival.promises_missed else ""
    )


def _priority_left_out(day: Schedule) -> str:
    return number_text(round(day.priority_left_out, 6))


def _gain(plan: Plan, saved: float) -> str:
    if plan.objective == "distance":
        amount = plan.distance_text(abs(saved))
    elif plan.objective == "expense":
        amount = f"{money_text(abs(saved))} of expense"
    else:
        amount = f"{amount_text(abs(saved), plan.unit)} of {plan.objective}"
    return f"{'saves' if round(saved, 6) >= 0 else 'adds'} {amount}"


def _lateness(plan: Plan, day: Schedule) -> str:
    is_late = day.overtime or any(each.late for each in day.visits) or any(each.late for each in day.breaks)
    return (
        f"{'late' if is_late else 'too long'} by {amount_text(day.lateness, plan.unit)}"
        if day.lateness
        else ""
    )


def _print_scan(plan: Plan, outcome: Findings) -> None:
    results = list(outcome.scan.values())
    days = [each.schedule for each in results]
    marks = ["best" if each is outcome.result else "" for each in results]
    faults = [_lateness(plan, day) or ("" if day.feasible else "not feasible") for day in days]
    starts = [time_text(start, plan.unit) for start in outcome.scan]
    lengths = [amount_text(day.cost, plan.unit) for day in days]
    efforts = ["" if each.generations else "no time to search" for each in results]
    remarks = [", ".join(filter(None, words)) for words in zip(marks, efforts, faults, strict=True)]
    columns = [("Start", starts), ("Length of the day" if len(plan.routes) == 1 else "Total", lengths)]
    if plan.objective == "makespan":
        spans = [makespan_in(each.problem, day) for each, day in zip(results, days, strict=True)]
        columns.append(("Makespan", [amount_text(span, plan.unit) for span in spans]))
    if plan.rules.drop:
        columns.append(("Priority left out", [_priority_left_out(day) for day in days]))
    if plan.objective == "driving":
        columns.append(("Driving", [amount_text(day.driving, plan.unit) for day in days]))
    if plan.schedule.distance is not None:
        columns.append(("Distance", [plan.distance_text(day.distance or 0) for day in days]))
    if plan.has_costs:
        columns.append(("Expense", [money_text(day.expense) for day in days]))
    print_table([*columns, ("", remarks)])
    print()
