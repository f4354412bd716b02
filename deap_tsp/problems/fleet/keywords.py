"""Checks that a day has what its vehicles' rules need, before any of it becomes arrays."""

import math

from deap_tsp.errors import InputError
from deap_tsp.messages import option, shown
from deap_tsp.problems.day import Day
from deap_tsp.problems.kinds import EXPENSE
from deap_tsp.problems.rules.goods import UNNAMED, kinds_in
from deap_tsp.problems.rules.vehicles import COSTS


def check_keywords(day: Day) -> None:
    _check_kinds(day)
    if day.objective == EXPENSE and not any(
        getattr(each, name) for each in day.whole_shifts for name in COSTS
    ):
        advice = f"give {option('vehicles')} with fixed_cost, cost_per_hour or cost_per_km"
        raise InputError(f"the objective is the expense, but no vehicle costs anything: {advice}")
    for vehicle in day.rules.vehicles or ():
        name = f"vehicle {shown(str(vehicle.name))}"
        if vehicle.latest_start is not None and not day.rules.flexible_start:
            raise InputError(
                f"{name} has a latest_start, which has no meaning without {option('flexible_start')}"
            )
        by_km = (
            "cost_per_km" if vehicle.cost_per_km else "" if vehicle.max_km in (None, math.inf) else "max_km"
        )
        if by_km and day.traffic.metres is None:
            raise InputError(f"{name} has a {by_km}, but no distances are known: give {option('distances')}")


def _check_kinds(day: Day) -> None:
    """A capacity of ``inf`` is no limit, whatever the kind."""
    limited = kinds_in(each.capacity for each in day.vehicles if each.capacity != math.inf)
    given = kinds_in([day.rules.deliver, day.rules.collect])
    for kind in given if limited else ():
        if kind not in limited:
            which = "a load of no named kind" if kind == UNNAMED else f"loads in {shown(kind)}"
            known = ", ".join("one of no named kind" if each == UNNAMED else shown(each) for each in limited)
            raise InputError(f"the stops have {which}, but no vehicle has such a capacity, only {known}")
    if given and UNNAMED in limited and UNNAMED not in given:
        raise InputError(
            f"a capacity names no kind of load: say whether it is {' or '.join(map(shown, given))}"
        )
