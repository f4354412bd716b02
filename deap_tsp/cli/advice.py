"""Which option would help a day that cannot be done. Each suggestion has been tried."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import deap_tsp
from deap_tsp.algorithms.clashes import clashes_muted
from deap_tsp.algorithms.time_budget import TimeBudget
from deap_tsp.cli.looser_limits import looser_limits
from deap_tsp.errors import InputError
from deap_tsp.evolution.result import Result
from deap_tsp.formats.day.stops.rule_columns import headers_for, parse_priority
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.formats.plan.plan import Plan, bases_of
from deap_tsp.limits import MAX_VEHICLES
from deap_tsp.messages import shown
from deap_tsp.problems.base import routes_of, rules_of
from deap_tsp.problems.rules.vehicles import Vehicle
from deap_tsp.problems.schedule import Schedule, is_used
from deap_tsp.problems.timed import TDTSP

_MOST_SECONDS, _MOST_GENERATIONS = 1.0, 20
_USUAL_RELOAD = 600
_MOST_KINDS_TRIED, _LEAST_SPARE_VEHICLES = 3, 5


def advice_for(plan: Plan, result: Result, budget: TimeBudget) -> str:
    day = plan.problem
    if not isinstance(day, TDTSP):
        return ""
    ways, bases = looser_limits(plan, day), bases_of(day.vehicles)
    rules, tried = rules_of(day), partial(_tried, day, plan.stops_driven, result, budget)
    if plan.names_vehicles:
        ways += _more_vehicles(plan, day, tried)
    if plan.schedule.overloads and rules.reload is None and not rules.open_start:
        option, length = ("--reload 10min", _USUAL_RELOAD) if plan.unit else ("--reload 0", 0)
        if found := tried(reload=length):
            ways.append(
                f"`{option}` would do it with {counted(sum(each.reload for each in found.visits), 'reload')}"
            )
    if (rules.skills or rules.allowed_vehicles) and tried(skills=None, allowed_vehicles=None):
        columns = ["`skills`"] * bool(rules.skills) + ["`vehicle`"] * bool(rules.allowed_vehicles)
        ways.append(f"it can be done if any vehicle may serve any stop, whatever its {' and '.join(columns)}")
    if not rules.drop and (found := tried(drop=True, priorities=_priorities(day, bases))):
        count = len(found.left_out)
        ways.append(
            f"`--drop` would leave out {counted(count, 'stop')}"
            if count
            else "a longer `--time-limit` would find a day"
        )
    priorities = () if rules.priorities is None else rules.priorities
    if required := {stop for stop, priority in enumerate(priorities) if priority == math.inf} - bases:
        relaxed = [min(priority, 1e6) for priority in priorities]
        if (found := tried(priorities=relaxed)) and found.left_out:
            count = sum(each.stop in required for each in found.left_out)
            ways.append(f"`--drop` would have to leave out {counted(count, 'stop')} marked required")
    return f"What would help: {'; '.join(ways)}." if ways else ""


def _more_vehicles(plan: Plan, day: TDTSP, tried: Callable[..., Schedule | None]) -> list[str]:
    """How many more vehicles would do. Each kind is tried in turn, first the kinds whose routes fail."""
    fleet, kinds = list(rules_of(day).vehicles), dict[str, Vehicle]()
    pairs = zip(plan.routes, fleet, strict=True)
    for _, vehicle in sorted(pairs, key=lambda pair: pair[0].schedule.feasible):
        kinds.setdefault(repr(replace(vehicle, name=None)), vehicle)  # capacities by kind have no hash
    unique = max((vehicle.name for vehicle in fleet), key=len) + "+"

    def needed(model: Vehicle, spare: int) -> int:
        """How many of the spare vehicles a feasible plan uses; 0 if none is found."""
        found = tried(vehicles=[*fleet, replace(model, name=unique, count=spare)]) if spare else None
        used = [is_used(route) for route in routes_of(day, found)] if found else []
        # Where all are alike, a spare one may only have taken the place of one that is now idle.
        return max(sum(used) - len(fleet), 0) if len(kinds) == 1 else sum(used[len(fleet) :])

    # Several come first: they are the likeliest to help, and a time limit may allow no second search.
    models, room = list(kinds.values())[:_MOST_KINDS_TRIED], MAX_VEHICLES - len(fleet)
    model, more = models[0], needed(models[0], min(max(len(fleet), _LEAST_SPARE_VEHICLES), room))
    if more != 1 and (enough := next((each for each in models if needed(each, min(1, room))), None)):
        model, more = enough, 1
    count = "one more vehicle" if more == 1 else f"{more} more vehicles"
    like = "" if len(kinds) == 1 else f" like {shown(str(model.name))}"
    return [f"{count}{like} would do"] if more else []


def _priorities(day: TDTSP, bases: set[int]) -> list[float] | None:
    """The priorities that --drop would read from the stops' table."""
    for header in headers_for("priority", day.columns)[:1]:
        with suppress(InputError):
            cells = enumerate(day.columns[header])
            return [math.inf if stop in bases else parse_priority(cell) for stop, cell in cells]
    return None


def _tried(day: TDTSP, tour: list[Any], like: Result, budget: TimeBudget, **rules: Any) -> Schedule | None:
    if not budget.affords(like):
        return None
    # A search that finds no plan uses up its limit, and the advice on vehicles must not be lost to that.
    seconds = (
        min(budget.left_with_grace() / 2, _MOST_SECONDS)
        if "vehicles" in rules
        else budget.part(2, _MOST_SECONDS)
    )
    limits: dict[str, Any] = {"time_limit": seconds, "generations": _MOST_GENERATIONS}
    try:
        changed = day.with_rules(**rules)
    except InputError:  # the change does not go with this day's other rules
        return None
    with clashes_muted():
        found = deap_tsp.solve(changed, seed=like.seed, initial=[tour], islands=1, **limits)
    return found.schedule if found.feasible else None
