"""A vehicle's limits, each beside what its route uses."""

import math
from typing import NamedTuple

from deap_tsp.problems.later.records import Outset, used_by
from deap_tsp.problems.rules.vehicles import HOUR, KM, LIMITS, Vehicle
from deap_tsp.problems.schedule import Schedule

# A limit's own unit, in stops, metres or the time of the clock.
SCALES = {"max_stops": 1.0, "max_hours": HOUR, "max_km": KM, "max_driving_hours": HOUR}


class Use(NamedTuple):
    """In stops, metres or the time of the clock."""

    used: float
    most: float


def uses_of(vehicle: Vehicle, route: Schedule, stops: int, outset: Outset | None) -> dict[str, Use]:
    """By the field of `Vehicle`, for the limits that it has. What it did before the outset counts too."""
    span = route.visits[-1].departure - route.visits[0].arrival if route.visits else 0.0
    used = {"max_stops": stops, "max_hours": span, "max_km": route.distance or 0.0}
    used["max_driving_hours"] = route.driving
    before = dict(zip(LIMITS, used_by(outset), strict=True))
    limits = {name: getattr(vehicle, name) for name in LIMITS}
    return {
        name: Use(before[name] + used[name], most * SCALES[name])
        for name, most in limits.items()
        if most not in (None, math.inf)
    }
