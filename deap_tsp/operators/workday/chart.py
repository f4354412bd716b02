"""What the search knows of a workday before it begins, and the prices that steer it."""

from typing import NamedTuple, cast

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.compiler.jit import by_reference
from deap_tsp.operators.constrained.sketch import Sketch, sketch_of
from deap_tsp.problems.base import Problem, once_per_problem
from deap_tsp.problems.models import DISTANCE, DURATION
from deap_tsp.problems.timed import TDTSP, least_travel
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.workday.timing import can_be_served

_BESIDE_TRAVEL = 3.0  # the weight of the duration, on a day with windows and room for all
_WORTH, _WORTH_WITH_ROOM = 3.5, 100.0  # of a usual stop, in hops with their stays


@by_reference
class Bounds(NamedTuple):
    """No trip of the day takes less. Each is also there by [destination, origin], to be read along a row."""

    outward: Floats
    inward: Floats


@by_reference
class Chart(NamedTuple):
    sketch: Sketch
    times: Bounds
    travel: Bounds
    is_worth_trying: Flags  # by stop
    usual_priority: float  # the mean of the stops that may be left out; 0 if there are none
    usual_load: float
    usual_stay: float


def _bounds(table: Floats, sketch: Sketch, no_road: float) -> Bounds:
    table = np.where(table < np.inf, table, no_road)
    if sketch.day.constraints.end != DEPOT:
        table[:, DEPOT] = 0.0
    return Bounds(table, np.ascontiguousarray(table.T))


def _mean(amounts: Floats) -> float:
    return float(amounts.mean()) if len(amounts) else 0.0


@once_per_problem
def chart_of(problem: Problem) -> Chart:
    day, sketch = cast(TDTSP, problem), sketch_of(problem)
    model, duties = sketch.day, sketch.day.duties
    sketch = sketch._replace(is_timed=sketch.is_timed or duties.break_length > 0)
    if len(sketch.times):
        travel = Bounds(sketch.filter.costs.matrix, sketch.inward)
        times = Bounds(sketch.times, np.ascontiguousarray(sketch.times.T))
    else:
        span = max(min(model.penalties.infeasible, model.constraints.until - day.start), 0.0)
        travel = _bounds(least_travel(day, span), sketch, sketch.no_road)
        times = _bounds(day.times.min(axis=2), sketch, 0.0) if model.objective == DISTANCE else travel
    priority, loads = duties.priority[: duties.stops], np.maximum(duties.deliver, duties.collect)
    # Where roads are missing, a stop that is of no use alone may be reached by way of another.
    is_worth_trying = can_be_served(model) | (priority == np.inf) | (not day._traffic.complete)
    loads[loads > duties.capacity] = 0  # never carried, so no measure of an overload
    usual = priority[is_worth_trying & (priority < np.inf)], loads[loads > 0], day.service[1 : duties.stops]
    return Chart(sketch, times, travel, is_worth_trying, *map(_mean, usual))


class Prices(NamedTuple):
    """The weights of a day's energy."""

    travel: float
    duration: float
    stay: float  # at stops and reloads
    detour: float  # the least that a unit of travel adds to those two
    warp: float
    overload: float
    priority: float


def prices_for(
    chart: Chart, punctuality: float, lightness: float, is_crowded: bool, share: float = 1.0
) -> Prices:
    """At that share of an epoch's cooling, in the course of which a stop grows in worth.

    :param punctuality: The price of warp, beside that of the same time driven.
    :param lightness: The price of a usual load too much, beside that of a hop.
    :param is_crowded: Whether stops must be left out. Then less travel, which makes room, matters more than
        an early end.
    """
    sketch, objective = chart.sketch, chart.sketch.day.objective
    travel, duration = 1.0, 1e-3 * sketch.pace
    if objective == DURATION and not sketch.has_windows:
        travel, duration = (0.8, 0.2) if is_crowded else (1e-3, 1.0)
    elif objective == DURATION:
        duration = 0.1 if is_crowded else _BESIDE_TRAVEL
    detour = travel if sketch.has_windows or objective == DISTANCE else travel + duration
    per_time = sketch.pace * travel + duration
    stay = 0.7 * sketch.pace * travel if is_crowded else 0.0
    efforts = _WORTH * 2**share if is_crowded else _WORTH_WITH_ROOM
    priority = efforts * (sketch.hop + sketch.pace * chart.usual_stay) / (chart.usual_priority or 1)
    overload = lightness * per_time * sketch.hop / sketch.pace / (chart.usual_load or 1)
    return Prices(travel, duration, stay, detour, punctuality * per_time, overload, priority)
