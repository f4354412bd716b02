"""A route's trips from its depot: what it takes on for each, and what it brings back."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from deap_tsp.formats.plan.goods import Amounts
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.rows import PlanRow


class Trip(NamedTuple):
    call: PlanRow  #: At the depot, where it begins.
    stops: list[PlanRow]
    goods: Amounts  #: For those stops, from the depot.


def trips_of(route: Plan) -> list[Trip]:
    """What a vehicle does before it first comes to its depot is no trip."""
    if not (served := route.served):
        return []
    calls = [row for row in route.rows if row.reload]
    if route.equipment.depot in (None, route.equipment.start):
        calls.insert(0, route.rows[0])
    limits = pairwise([*(call.order for call in calls), math.inf])
    parts = [[row for row in served if first <= row.order < last] for first, last in limits]
    return [
        Trip(call, stops, total(row.delivered for row in stops))
        for call, stops in zip(calls, parts, strict=True)
    ]


def unloadings(route: Plan) -> dict[int, Amounts]:
    """What was collected, by the order of the visit that takes it: to the depot, or to a fixed end."""
    found, collected = {}, list[Amounts]()
    for row in route.rows:
        collected.append(row.collected)
        if row.stop in (route.equipment.depot, route.equipment.end):
            found[row.order], collected = total(collected), []
    return {order: amounts for order, amounts in found.items() if amounts}


def total(parts: Iterable[Amounts]) -> dict[str, float]:
    sums: dict[str, float] = {}
    for kind, amount in (each for amounts in parts for each in amounts.items()):
        sums[kind] = sums.get(kind, 0.0) + amount
    return sums
