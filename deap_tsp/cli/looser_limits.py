"""Where a plan that breaks a rule would do as it is, with the limits that it passes moved."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from deap_tsp.formats.day.cells.times import format_clock
from deap_tsp.formats.plan.clock_text import number_text
from deap_tsp.formats.plan.goods import load_text
from deap_tsp.formats.plan.limits import SCALES
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.messages import listed, option, shown
from deap_tsp.problems.base import rules_of
from deap_tsp.problems.rules.goods import named
from deap_tsp.problems.rules.vehicles import Vehicle
from deap_tsp.problems.timed import TDTSP
from deap_tsp.problems.travel.traffic import DAY

_OPTIONS = ("until", "capacity", "break_")
_STEPS = {"max_stops": 1, "max_hours": 100, "max_km": 10, "max_driving_hours": 100}  # in one of its units


class _Need(NamedTuple):
    """The value of a limit that one route would keep."""

    keyword: str
    part: Any  # the kind of load, or the break's place among the vehicle's
    value: float


def looser_limits(plan: Plan, day: TDTSP) -> list[str]:
    def would_do(**rules: Any) -> bool:
        return day.with_rules(**rules).schedule(plan.stops_driven).feasible

    needs = [(number, need) for number, route in enumerate(plan.routes) for need in _needs(route)]
    rules, ways = rules_of(day), []
    fleet: list[Vehicle] = list(rules.vehicles or ())
    # An option is for the vehicles that have no such limit of their own.
    if not fleet or all(_value(fleet[number], need.keyword) is None for number, need in needs):
        changes: dict[str, Any] = {}
        for need in sorted(need for _, need in needs):
            changes[need.keyword] = _met(changes.get(need.keyword, getattr(rules, need.keyword)), need)
        alone = [{name: changes[name]} for name in _OPTIONS if name in changes]
        helpful = [each for each in alone if would_do(**each)]
        for each in helpful or ([changes] if len(changes) > 1 and would_do(**changes) else []):
            options = (word for name, value in each.items() for word in _options(name, value, plan.unit))
            ways.append(f"`{' '.join(options)}` would do")
    else:
        cells = []
        for number, need in needs:
            # Once a vehicle has breaks of its own, the option's no longer hold for it.
            own, usual = (_value(each[number], need.keyword) for each in (fleet, day.vehicles))
            value = _met(usual if own is None else own, need)
            change = (
                {"shift": (fleet[number].shift[0], value)}
                if need.keyword == "until"
                else {need.keyword: value}
            )
            fleet[number] = replace(fleet[number], **change)
            cells.append(f"{_cell(need, value, plan.unit)} for {shown(str(fleet[number].name))}")
        if would_do(vehicles=fleet):
            ways.append(f"{listed(cells)} would do")
    if plan.rules.finish_in_window and would_do(finish_in_window=False):
        ways.append("it can be done without `--finish-in-window`")
    return ways


def _needs(route: Plan) -> Iterator[_Need]:
    schedule = route.schedule

    def moment(time: float) -> float:
        return math.ceil(time / 60) * 60 if route.unit else time

    if schedule.overtime:
        yield _Need("until", None, moment(schedule.visits[-1].departure))
    for limit, kind in dict.fromkeys((each.limit, each.kind) for each in schedule.excesses):
        if limit == "capacity":
            yield _Need(limit, kind, route.fullest[kind])
        else:
            steps = route.limits[limit].used / SCALES[limit] * _STEPS[limit]
            yield _Need(limit, None, math.ceil(round(steps, 9)) / _STEPS[limit])
    breaks = dict(enumerate(route.rules.break_ or ()))
    for rest in (rest for rest in schedule.breaks if rest.late):
        due = rest.begin - rest.late, rest.end - rest.begin
        del breaks[turn := min(breaks, key=lambda turn: math.dist(breaks[turn][1:], due))]
        yield _Need("break_", turn, moment(rest.begin))


def _value(vehicle: Vehicle, keyword: str) -> Any:
    return vehicle.shift[1] if keyword == "until" else getattr(vehicle, keyword)


def _met(limit: Any, need: _Need) -> Any:
    """The limit, with that part of it moved."""
    if need.keyword == "capacity":
        return named(limit) | {need.part: need.value}
    if need.keyword == "break_":
        return [
            (each[0], need.value, each[2]) if turn == need.part else each for turn, each in enumerate(limit)
        ]
    return need.value


def _options(keyword: str, value: Any, unit: str) -> list[str]:
    """With every break or kind of load, also those that stay as they are."""
    if keyword == "until":
        return [f"--until {_clock(value, unit)}"]
    if keyword == "break_":
        return [f"--break {_break_text(*each, unit=unit)}" for each in value]
    limits = {kind: number_text(most) for kind, most in value.items() if most < math.inf}
    return [option("capacity", f"{kind}={most}" if kind else most) for kind, most in limits.items()]


def _cell(need: _Need, value: Any, unit: str) -> str:
    """As a table of vehicles would have it."""
    if need.keyword == "until":
        return f"a shift until {_clock(value, unit)}"
    if need.keyword == "break_":
        return f"a break {_break_text(*value[need.part], unit=unit)}"
    if need.keyword == "capacity":
        return f"a capacity of {load_text({need.part: need.value})}"
    return f"a {need.keyword} of {number_text(value)}"


def _clock(time: float, unit: str) -> str:
    return format_clock(time % DAY) if unit else number_text(time)


def _break_text(earliest: float, latest: float, length: float, *, unit: str) -> str:
    length_text = f"{length / 60:g}min" if unit else number_text(length)
    return f"{_clock(earliest, unit)}..{_clock(latest, unit)}={length_text}"
