"""The weights that fold the aims into the one number that steers a search."""

import math
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.compiler.jit import by_reference
from deap_tsp.problems.kinds import Stops, Vehicles
from deap_tsp.problems.rules.constraints import Constraints
from deap_tsp.problems.rules.vehicles import HOUR, KM

# A unit of lateness outweighs this many of the objective.
LATENESS_WEIGHT = 1e6
# The tie-break gets the lower half of a float's digits.
TIE_SHARE = 2.0**-27


@by_reference
class Penalties(NamedTuple):
    """Weights that fold the aims into one number. Each outweighs all that those before it can add up to."""

    tie_break: float
    infeasible: float  # for any lateness or broken precedence; more than the objective of any day
    precedence: float  # the lateness that a broken one counts as
    missing_road: float
    priority: float = 0.0  # for a unit that is left out
    violation: float = 0.0  # on a `Fleet`, for any lateness and again for each unit of it
    overload: float = 0.0  # the lateness that a unit counts as
    promise: float = 0.0  # for any that is missed, and again for each unit of time


def penalties_for(
    rules: Constraints, vehicles: Vehicles, busiest: float, farthest: float, *more: float
) -> Penalties:
    """For a `Timetable`.

    :param busiest: No solution drives and serves for longer.
    :param farthest: Or covers more metres, where those count.
    :param more: Further times of day that it must keep.
    """
    start, shifts_ends = float(vehicles.earliest.min()), vehicles.until[vehicles.until < np.inf].tolist()
    last_windows = rules.windows[rules.first_window[1:][np.diff(rules.first_window) > 0] - 1]
    bounds = [
        bound for bound in [*last_windows.ravel().tolist(), *shifts_ends, *more] if math.isfinite(bound)
    ]
    horizon = busiest + (max([float(vehicles.latest.max()), *bounds]) - start + 1)
    deadlines = len(rules.first_window) - 1 + len(more) + len(shifts_ends)
    lateness = deadlines * (horizon + start - min([start, *bounds])) if bounds else 0.0
    most = max(horizon + (len(vehicles.start) - 1) * (horizon - busiest), farthest + 1)
    worst = 2 * most + LATENESS_WEIGHT * (lateness + (lateness + 1) * len(rules.precedences))
    return Penalties(TIE_SHARE, most, lateness + 1, 2 * worst)


def fleet_penalties(
    stops: Stops, rules: Constraints, vehicles: Vehicles, busiest: float, farthest: float
) -> Penalties:
    ranges = np.append(vehicles.break_opens[:, :-1], vehicles.break_closes[:, :-1]).tolist()
    ranges += [np.inf] * (2 * len(vehicles.start) - len(ranges))
    ends = [end for end in (vehicles.earliest + vehicles.max_duration).tolist() if end < np.inf]
    busiest += float(vehicles.break_length.sum())
    usual = penalties_for(rules, vehicles, busiest, farthest, *ranges, *ends)
    rate = float((vehicles.travel_cost * (1 + vehicles.per_driving) + vehicles.time_cost).max())
    most = max(usual.infeasible, float(vehicles.fixed_cost.sum()) + rate * usual.infeasible + 1)
    optional = stops.priority[stops.priority < np.inf]
    goods = np.concatenate([stops.deliver, stops.collect, stops.fetched[stops.fetched != 0]], axis=None)
    goods = np.abs(np.append(goods, vehicles.load[vehicles.load > 0]))
    lesser = most * (1 + _most_missed(stops, vehicles, usual.infeasible))
    priority = lesser / _least_difference(optional)
    violation = lesser + priority * float(optional.sum())
    amounts = np.append(goods, np.unique(np.minimum(vehicles.capacity, goods.sum())))
    # Fetched goods may overload every trip.
    heaviest = float(goods.sum()) * (len(stops.place) if stops.fetched.any() else 1)
    if min(vehicles.max_stops.min(), vehicles.max_metres.min(), vehicles.max_driving.min()) < np.inf:
        amounts = np.append(amounts, 1 / KM)
        heaviest = heaviest + len(stops.place) + farthest / KM + busiest / HOUR
    overload = usual.precedence / _least_difference(amounts)
    precedence = usual.precedence + overload * heaviest
    breakable = len(rules.precedences) + int(stops.barred.any(axis=0).sum())
    missing_road = 2 * violation * (2 + precedence * (breakable + 1))
    return Penalties(TIE_SHARE, most, precedence, missing_road, priority, violation, overload, most)


def _most_missed(stops: Stops, vehicles: Vehicles, longest: float) -> float:
    """Each stop has up to two promises, for times of day from 0 on."""
    if not len(stops.due):
        return 0.0
    return 1 + 2 * len(stops.due) * (float(vehicles.latest.max()) + longest + stops.margin)


def _least_difference(amounts: Floats) -> float:
    """Between two sums of them, but no less than a float can tell beside the objective."""
    millionths = math.gcd(*(round(amount * 1e6) for amount in amounts.tolist()))
    return max(millionths / 1e6, float(amounts.sum()) * 1e-8) or 1.0
