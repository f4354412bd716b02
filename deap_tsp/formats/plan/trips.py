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
    stops: list[PlanRow]  #: But for those whose goods are on board already.
    goods: Amounts  #: For those stops, from the depot.


def trips_of(route: Plan) -> list[Trip]:
    """What a vehicle does before it first comes to its depot is no trip."""
    if not (served := route.served):
        return []
    calls = [row for row in route.rows if row.reload]
    if route.equipment.depot == route.equipment.start or (route.equipment.depot is None and not route.outset):
        calls.insert(0, route.rows[0])
    limits = pairwise([*(call.order for call in calls), math.inf])
    parts = [
        [row for row in served if first <= row.order < last and not row.goods_on] for first, last in limits
    ]
    return [
        Trip(call, stops, total(row.delivered for row in stops))
        for call, stops in zip(calls, parts, strict=True)
    ]


def unloadings(route: Plan) -> dict[int, Amounts]:
    """What was collected, by the order of the visit that takes it: to the depot, or to a fixed end."""
    found, collected = {}, list[Amounts]()
    if route.outset:
        kept = total(
            [
                *(row.delivered for row in route.rows if row.goods_on),
                *(
                    each.amounts
                    for row in route.rows
                    for each in row.parcels
                    if row.goods_on and not each.is_fetched
                ),
            ]
        )
        is_loaded = route.equipment.depot == route.equipment.start
        spare = {kind: load - kept.get(kind, 0.0) for kind, load in route.rows[0].on_board.items()}
        collected = [] if is_loaded else [spare or route.outset.ballast]
    for row in route.rows:
        collected.append(row.collected)
        if row.stop in (route.equipment.depot, route.equipment.end):
            found[row.order], collected = total(collected), []
    return {order: amounts for order, amounts in found.items() if any(amounts.values())}


def total(parts: Iterable[Amounts]) -> dict[str, float]:
    sums: dict[str, float] = {}
    for kind, amount in (each for amounts in parts for each in amounts.items()):
        sums[kind] = sums.get(kind, 0.0) + amount
    return sums
