"""Where a plan that breaks a rule would do as it is, with one limit moved."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from deap_tsp.formats.day.cells.times import format_clock
from deap_tsp.formats.plan.clock_text import number_text
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.messages import listed, shown
from deap_tsp.problems.base import rules_of
from deap_tsp.problems.rules.vehicles import Vehicle
from deap_tsp.problems.timed import TDTSP
from deap_tsp.problems.travel.traffic import DAY

_IN_A_TABLE = {"until": "a shift until", "capacity": "a capacity of", "break_": "a break"}


class _Need(NamedTuple):
    """The value of a limit that one route would keep."""

    keyword: str
    value: Any
    text: str


def looser_limits(plan: Plan, day: TDTSP) -> list[str]:
    def would_do(**rules: Any) -> bool:
        return day.with_rules(**rules).schedule(plan.stops_driven).feasible

    needs = [(number, need) for number, route in enumerate(plan.routes) for need in _needs(route)]
    # An option is for the vehicles that have no such limit of their own.
    fleet: list[Vehicle] = list(rules_of(day).vehicles or ())
    are_options = not fleet or all(_own(fleet[number], need.keyword) is None for number, need in needs)
    greatest = {need.keyword: need for _, need in sorted(needs, key=lambda each: each[1])}
    ways = [
        f"`--{keyword.rstrip('_')} {greatest[keyword].text}` would do"
        for keyword in _IN_A_TABLE
        if are_options and keyword in greatest and would_do(**{keyword: greatest[keyword].value})
    ]
    if not are_options:
        for number, need in needs:
            fleet[number] = _with(fleet[number], need)
        if would_do(vehicles=fleet):
            changes = (
                f"{_IN_A_TABLE[need.keyword]} {need.text} for {shown(str(fleet[number].name))}"
                for number, need in needs
            )
            ways.append(f"{listed(changes)} would do")
    if plan.rules.finish_in_window and would_do(finish_in_window=False):
        ways.append("it can be done without `--finish-in-window`")
    return ways


def _needs(route: Plan) -> Iterator[_Need]:
    schedule, rules = route.schedule, route.rules

    def moment(time: float) -> tuple[float, str]:
        time = math.ceil(time / 60) * 60 if route.unit else time
        return time, format_clock(time % DAY) if route.unit else number_text(time)

    if schedule.overtime:
        yield _Need("until", *moment(schedule.visits[-1].departure))
    if schedule.overloads:
        load = max(visit.load or 0.0 for visit in schedule.visits)
        load = max(load, rules.capacity + max(amount for _, amount in schedule.overloads))
        yield _Need("capacity", load, number_text(load))
    for rest in (rest for rest in schedule.breaks if rest.late):
        (earliest, _, length), (latest, text) = rules.break_[0], moment(rest.begin)
        length_text = f"{length / 60:g}min" if route.unit else number_text(length)
        yield _Need("break_", (earliest, latest, length), f"{moment(earliest)[1]}..{text}={length_text}")


def _own(vehicle: Vehicle, keyword: str) -> Any:
    return vehicle.shift[1] if keyword == "until" else getattr(vehicle, keyword)


def _with(vehicle: Vehicle, need: _Need) -> Vehicle:
    if need.keyword == "until":
        return replace(vehicle, shift=(vehicle.shift[0], need.value))
    return replace(vehicle, **{need.keyword: need.value})
