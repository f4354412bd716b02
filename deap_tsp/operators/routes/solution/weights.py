"""The weights that fold a solution's aims into the one number that annealing lowers, its *energy*."""

from typing import NamedTuple

import numpy as np

from deap_tsp.compiler.jit import at, by_type, inlined
from deap_tsp.operators.routes.route_data import RouteData, for_rich_days
from deap_tsp.problems.driving.departure import is_flexible
from deap_tsp.problems.driving.promises import has_promises
from deap_tsp.problems.kinds import DURATION, EXPENSE, MAKESPAN

# The weight of the duration beside the travel. Even as the objective it leaves the travel a say on a day with
# windows: to save time at the end of a day, stops must move into the waits before, and less driving makes
# room for them. With several routes or a flexible start that say shrinks as an epoch cools.
_TIE_BREAK, _CROWDED, _ONE_ROUTE, _HOT, _COLD = 1e-3, 0.07, 30.0, 2.0, 20.0
_WORTH, _WORTH_WITH_ROOM = 3.5, 100.0  # of a usual stop, in hops with their stays
_GROWTH, _GROWTH_IN_WINDOWS = 2.0, 3.3  # of that worth, in the course of an epoch
# Of the usual priority: what would be worth no detour, with room and without, and what is then added.
_SLIGHT, _DWARFED, _BONUS = 0.25, 0.01, 0.5
_STAY = 0.36  # on a crowded day, beside the same time driven
_OVERRUN = 3.0  # beside the same time driven
_LAST_PROMISE, _PROMISE_IF_CROWDED = 100.0, (0.03, 0.3)  # the same; the second from hot to cold


class PenaltyWeights(NamedTuple):
    travel: float
    duration: float
    stay: float  # at stops and reloads
    detour: float  # the least that a unit of travel adds to those
    warp: float
    overload: float
    priority: float
    bonus: float  # the priority that every stop gets on top of its own
    overrun: float  # of a route, past the target
    target: float  # for the makespan, as a time of day
    fixed: float  # of the vehicles' fixed costs
    promise: float  # of the time by which they are missed


class VehicleWeights(NamedTuple):
    """The same for one vehicle of a rich day."""

    travel: float
    duration: float
    stay: float
    detour: float
    warp: float
    overload: float
    priority: float
    bonus: float
    overrun: float
    target: float
    fixed: float  # the price of using it
    promise: float
    longest: float  # duration: any more counts as warp


AnyWeights = PenaltyWeights | VehicleWeights


@inlined
def longest_day(data: RouteData, vehicle: int) -> float:
    """With a fixed start, the vehicle's deadline holds that limit."""
    return data.model.vehicles.max_duration[at(vehicle)] if is_flexible(data.model, vehicle) else np.inf


@for_rich_days(lambda data, weights, vehicle: weights)
def weights_of(data: RouteData, weights: PenaltyWeights, vehicle: int) -> AnyWeights:
    travel, duration = data.rich.rates[at(vehicle), 0], data.rich.rates[at(vehicle), 1]
    return VehicleWeights(
        weights.travel + travel,
        weights.duration + duration,
        weights.stay,
        weights.detour + travel + (duration if weights.detour > weights.travel else 0.0),
        weights.warp,
        weights.overload,
        weights.priority,
        weights.bonus,
        weights.overrun,
        weights.target,
        weights.fixed * data.rich.rates[at(vehicle), 2],
        weights.promise,
        longest_day(data, vehicle),
    )


@by_type({VehicleWeights: lambda weights: weights.fixed})
def fixed_price(weights: AnyWeights) -> float:
    return 0.0


def has_one_fixed_start(data: RouteData) -> bool:
    vehicles = data.model.vehicles
    return len(vehicles.start) == 1 and vehicles.latest[0] == vehicles.earliest[0]


def has_slight_stops(data: RouteData, share: float = _SLIGHT) -> bool:
    return data.least_priority < share * data.usual_priority


def weights_for(
    data: RouteData,
    warp: float,
    overload: float,
    is_crowded: bool,
    share: float = 1.0,
    makespan: float = np.inf,
    first_promise: float = 1.0,
) -> PenaltyWeights:
    """At that share of an epoch's cooling, in the course of which the true aims gain in weight.

    :param warp: Its price, beside that of the same time driven.
    :param overload: The price of a usual load too much, beside that of a hop.
    :param is_crowded: Whether stops must be left out. Then less travel, which makes room, matters more than
        an early end.
    :param makespan: The least so far.
    :param first_promise: The price of missing one while it is hot, beside that of the same time driven.
    """
    model, pace = data.model, data.pace
    travel, duration, overrun = 1.0, _TIE_BREAK * pace, 0.0
    shrinking_say = 1 / (_HOT * (_COLD / _HOT) ** share)
    if model.objective in (DURATION, MAKESPAN):
        if not data.has_windows:
            travel, duration = (0.8, 0.2) if is_crowded else (0.01, 0.99)
        elif is_crowded:
            duration = _CROWDED
        elif has_one_fixed_start(data):
            duration = _ONE_ROUTE
        else:
            travel, duration = shrinking_say, 1.0
    elif model.objective == EXPENSE:
        by_the_hour = 1 - data.rich.travel_share
        say = 0.8 if is_crowded else shrinking_say if data.has_windows else 0.01
        travel, duration = max(1 - by_the_hour, say * by_the_hour), max(by_the_hour, _TIE_BREAK) * pace
    target = np.inf
    if model.objective == MAKESPAN and not has_one_fixed_start(data):
        # Each route is pressed to end a little before the best so far, or at first to do an even share.
        even = len(data.stops) * (data.hop + data.usual_stay) / len(model.vehicles.start)
        target = model.start + (makespan - data.hop * (1 - share) if makespan < np.inf else even)
        overrun = (travel + duration) * _OVERRUN * 10**share * (0.1 if is_crowded else 1.0)
    detour = travel if data.has_windows or model.features.counts_metres else travel + duration
    per_time = pace * travel + duration + overrun
    stay = _STAY * pace * travel if is_crowded else 0.0
    growth = _GROWTH_IN_WINDOWS if data.has_windows else _GROWTH
    first, last = _PROMISE_IF_CROWDED if is_crowded else (first_promise, _LAST_PROMISE)
    promise = first * (last / first) ** share * has_promises(model)
    # A stop outweighs any promise, and lateness outweighs both.
    graver = max(promise, 1.0)
    efforts = _WORTH * growth**share if is_crowded else _WORTH_WITH_ROOM * graver * per_time / pace
    worth, dearest = efforts * (data.hop + pace * data.usual_stay), float(data.rich.rates[:, 2].max())
    # Any stop is worth another vehicle.
    fixed = min(worth / (2 * dearest), 1.0) if is_crowded and dearest else 1.0
    priority = (worth + (0.0 if is_crowded else 2 * dearest)) / (data.usual_priority or 1)
    bonus = _BONUS * data.usual_priority * has_slight_stops(data, _DWARFED if is_crowded else _SLIGHT)
    heavy = overload * graver * per_time * data.hop / pace / (data.usual_load or 1)
    of_time = travel, duration, stay, detour, warp * graver * per_time
    others = heavy, priority, bonus, overrun, target, fixed, promise * per_time
    return PenaltyWeights(*map(float, (*of_time, *others)))
