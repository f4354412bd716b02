"""The rest of a day, from the whole day and an earlier plan."""

import os
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import replace
from datetime import datetime
from typing import Any

import deap_tsp
from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, split_sheet
from deap_tsp.formats.day.cells.calendar import Moment
from deap_tsp.formats.day.earlier.files import PlanFile, from_record, read_plan_file
from deap_tsp.formats.day.earlier.matching import as_visits, by_vehicle, with_stops
from deap_tsp.formats.day.earlier.options import check_plan_options, parse_done, parse_keep, parse_now
from deap_tsp.formats.day.sources.decoding import check_encoding
from deap_tsp.formats.plan.clock_text import date_text
from deap_tsp.formats.plan.fleet import plan_of
from deap_tsp.formats.plan.records import plan_as_json
from deap_tsp.formats.vroom.records import VroomDay
from deap_tsp.messages import option, shown
from deap_tsp.problems.base import Problem, data_of, earlier_plan_of, note_source, source_of
from deap_tsp.problems.day import Day
from deap_tsp.problems.later.whereabouts import Written, plan_from
from deap_tsp.problems.timed import TDTSP, with_plan

_HALF_A_SECOND = 0.5


def rest_of_day(
    problem: Problem,
    plan: "FilePath | deap_tsp.Result",
    *,
    now: str | float | datetime | None = None,
    done: str | Iterable[str] = (),
    keep: str | float | Iterable[str | float] | None = None,
    encoding: str | None = None,
) -> TDTSP:
    """Return the day that goes on from an earlier plan. `solve` then :doc:`plans it again <later>`.

    :param problem: The whole day from its start, as it is now known. It may have lost stops and gained
        others, which are told by their names.
    :param plan: A file that `write_plan` wrote, or a `Result`. It may itself be one for the rest of a day.
    :param now: The time. Each vehicle completes the visit that the plan has it on its way to.
    :param done: For each vehicle that is not on time, the name of the last stop that it has finished.
    :param keep: A length of time, which promises each stop its planned time, give or take that much; or
        ``"order"``, which keeps each with its vehicle and in its turn; or a list of both.
    :returns: A day with the same stops' numbers, in which each vehicle starts where it is.
    :raises InputError: If the plan cannot be read, lacks what is needed, or is not one of this day.

    >>> import numpy as np
    >>> from deap_tsp import TDTSP, rest_of_day, solve
    >>> day = TDTSP(np.full((4, 4, 1), 10), step=60, names=list("ABCD"), precedences=[(1, 2), (2, 3)])
    >>> later = solve(rest_of_day(day, solve(day), now=35, done="B"))
    >>> later.routes[0].tour, later.routes[0].visits[-1].arrival
    ([1, 2, 3], 65.0)
    """
    check_plan_options(plan, now, done, keep)
    check_encoding(encoding)
    day, source = _as_day(problem), source_of(problem)
    path = plan if isinstance(plan, str | os.PathLike) else None
    length, keeps_order = parse_keep(keep, has_clock=bool(day.unit))
    file = _from_result(plan) if path is None else read_plan_file(path, day, encoding)
    whole: Day = data_of(day).day  # type: ignore[attr-defined]
    with nullcontext() if path is None else blaming(path):
        _check_fit(file, day, now is not None, length is not None)
        lines = with_stops(file.lines, day)
        routes = {name: as_visits(route) for name, route in by_vehicle(lines, day).items()}
        _check_places(routes, whole, is_timed=not file.lacks)
    absent = [line for line in lines if line.is_left_out]
    start = Moment(day.start, source.day, source.zone)
    time = None if now is None else parse_now(now, start, day.unit, routes)
    # Rounded up, a time could make a plan late that had not a second to spare.
    rounding = _HALF_A_SECOND if file.is_rounded and _has_fractions(whole, day.rule) else 0.0
    written = Written(routes, [line.visit for line in absent], rounding)
    earlier = plan_from(whole, written, time, parse_done(done, routes, absent))
    has_list = whole.rules.vehicles is not None
    if keeps_order and has_list:
        kept = {stop: vehicle for stop, (vehicle, _) in earlier.expected.items()}
        earlier = replace(earlier, ties=kept | dict(earlier.ties))
    is_lone = now is not None and not has_list
    rest = with_plan(day, replace(earlier, keep=length, keeps_order=keeps_order, is_lone=is_lone))
    if path is not None:
        note_source(rest, source._replace(inputs=(*source.inputs, os.path.abspath(split_sheet(path)[0]))))
    return rest


def _has_fractions(day: Day, rule: str) -> bool:
    """Whether a trip may take a part of a second."""
    return (day.traffic.bands > 1 and rule == "blend") or bool((day.traffic.table(0) % 1 > 0).any())


def _as_day(problem: Any) -> TDTSP:
    data_of(problem)
    if isinstance(problem, VroomDay):
        raise InputError(
            "a VROOM request is planned again by its vehicles' 'steps', and takes no earlier plan"
        )
    if earlier_plan_of(problem):
        raise InputError("this problem already goes on from a plan: give the whole day, and the latest plan")
    return problem if isinstance(problem, TDTSP) else problem.with_rules()


def _from_result(result: Any) -> PlanFile:
    if not (isinstance(getattr(result, "problem", None), Problem) and hasattr(result, "tour")):
        raise InputError(f"plan must be a file's path or a Result, not {type(result).__name__}")
    return from_record(plan_as_json(plan_of(result.problem, result.tour)))


def _check_fit(file: PlanFile, day: TDTSP, has_now: bool, keeps_times: bool) -> None:
    if not file.lines:
        raise InputError("it has no visits")
    today = source_of(day).day
    if today and file.date and file.date.strip() not in (today.isoformat(), date_text(today)):
        raise InputError(f"it is the plan for {shown(file.date)}, but the day is {date_text(today)}")
    if file.lacks and (has_now or keeps_times):
        raise InputError(f"{option('now' if has_now else 'keep')} needs the plan's times, but {file.lacks}")
    if not has_now and any(line.visit.is_past for line in file.lines):
        raise InputError(f"this plan was made during the day, so it needs {option('now')}")


def _check_places(routes: dict[str, Any], day: Day, *, is_timed: bool) -> None:
    stops = [visit.stop for route in routes.values() for visit in route if visit.stop not in day.bases]
    if stops and not set(stops) - {None}:
        raise InputError("it is the plan of another day: none of its stops is among today's")
    seen = set[int]()
    for stop in (stop for stop in stops if stop is not None):
        if stop in seen:
            cure = "if a vehicle loads or ends there, describe it as when the plan was made"
            raise InputError(f"it has {shown(day.labels[stop])} twice; {cure}")
        seen.add(stop)
    for vehicle in day.whole_shifts if is_timed else ():
        route = routes.get(str(vehicle.name), ())
        if route[1:] and isinstance(vehicle.start, int) and route[0].stop != vehicle.start:
            fault = f"it has vehicle {shown(str(vehicle.name))} start at {shown(route[0].name)}"
            raise InputError(
                f"{fault}, and not at {shown(day.labels[vehicle.start])}; describe the whole day as it began"
            )
