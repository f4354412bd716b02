"""The one comparison of days, and the one number that stands in for it while a search runs."""

import math
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.compiler.jit import by_reference, by_type, inlined
from deap_tsp.problems.clock import is_fifo, start_time
from deap_tsp.problems.models import DISTANCE, DURATION, Model, Steps, Timetable, Workday
from deap_tsp.problems.rules.duties import Duties
from deap_tsp.problems.rules.step import Constraints, State, violations

# Missing roads, broken precedences, overload, lateness, priority left out, the objective, its tie-break.
Aims = tuple[float, float, float, float, float, float, float]
AIMS, LATE, LEFT_OUT = 7, 3, 4

# In one number, a unit of lateness outweighs this many of the objective.
_LATENESS_WEIGHT = 1e6
# The tie-break gets the lower half of a float's digits.
TIE_SHARE = 2.0**-27


def _may_wait_or_counts_metres(model: Timetable) -> bool:
    return len(model.constraints.windows) > 0 or model.objective == DISTANCE


@by_type({Timetable: _may_wait_or_counts_metres, Workday: lambda model: True})
def has_tie_break(model: Model) -> bool:
    """Whether days that tie on the objective can differ. Without waiting, the duration fixes the driving."""
    return False


def _chosen_goals(model: Timetable, finished: State) -> tuple[float, float]:
    duration = finished.clock - model.start
    return (duration, finished.travel) if model.objective == DURATION else (finished.travel, duration)


def _duration_and_driving(model: Steps, finished: State) -> tuple[float, float]:
    return finished.clock - model.start, finished.clock - model.start - model.service.sum()


@by_type({Timetable: _chosen_goals, Steps: _duration_and_driving})
def _goals(model: Model, finished: State) -> tuple[float, float]:
    """The objective and its tie-break."""
    return finished.clock, finished.clock


@inlined
def _rounded(amount: float) -> float:
    """So that days that differ by rounding alone tie."""
    return float(np.rint(amount * 1e6) / 1e6)


@inlined
def _rounded_fault(amount: float) -> float:
    """However slight, a fault is never rounded away."""
    return max(_rounded(amount), 1e-6) if amount else 0.0


@inlined
def aims(model: Model, finished: State) -> Aims:
    """The one comparison: of two days, that with the lesser tuple is the better."""
    missing_roads, broken_precedences, overload, lateness = violations(finished)
    objective, tie_break = _goals(model, finished)
    return (
        missing_roads,
        broken_precedences,
        _rounded_fault(overload),
        _rounded_fault(lateness),
        _rounded(finished.left_out),
        _rounded(objective),
        _rounded(tie_break),
    )


def _travel_is_fixed(model: Timetable) -> bool:
    return (model.metres if model.objective == DISTANCE else model.times).shape[2] == 1


@by_type({Timetable: _travel_is_fixed})
def _ignores_the_hour(model: Model) -> bool:
    return True


@inlined
def earlier_is_better(model: Model) -> bool:
    """Under traffic, being earlier can mean driving for longer afterwards."""
    return is_fifo(model) and (not has_tie_break(model) or _ignores_the_hour(model))


@inlined
def dominates(model: Model, one: State, other: State, lead: float) -> bool:
    """Whether `one`, ahead by `lead` or more, can finish as well as `other` however the day goes on.

    Both have served the same stops and stand at the same one.
    """
    if has_tie_break(model) and one.travel > other.travel:
        return False
    if one.peak > other.peak or one.collected > other.collected:
        return False
    is_ahead = one.clock <= other.clock - lead and (one.clock == other.clock or earlier_is_better(model))
    return is_ahead and violations(one) <= violations(other)


@by_reference
class Penalties(NamedTuple):
    """Weights that fold the aims into one number. Each outweighs all that those before it can add up to."""

    tie_break: float
    infeasible: float  # for any lateness or broken precedence; more than the objective of any day
    precedence: float  # the lateness that a broken one counts as
    missing_road: float
    priority: float = 0.0  # for a unit that is left out
    violation: float = 0.0  # on a `Workday`, for any lateness and again for each unit of it
    overload: float = 0.0  # the lateness that a unit counts as


def penalties_for(
    rules: Constraints, start: float, busiest: float, farthest: float, *more: float
) -> Penalties:
    """`busiest` bounds any tour's driving and service, `farthest` its metres where those count, and `more`
    are further times of day that it must keep.
    """
    last_windows = rules.windows[rules.first_window[1:][np.diff(rules.first_window) > 0] - 1]
    bounds = [bound for bound in [*last_windows.ravel().tolist(), rules.until, *more] if math.isfinite(bound)]
    horizon = busiest + (max([start, *bounds]) - start + 1)
    lateness = (
        (len(rules.first_window) - 1 + len(more) + (rules.until < math.inf))
        * (horizon + start - min([start, *bounds]))
        if bounds
        else 0.0
    )
    most = max(horizon, farthest + 1)
    worst = 2 * most + _LATENESS_WEIGHT * (lateness + (lateness + 1) * len(rules.precedences))
    return Penalties(TIE_SHARE, most, lateness + 1, 2 * worst)


def penalties_with(
    duties: Duties, rules: Constraints, start: float, busiest: float, farthest: float
) -> Penalties:
    usual = penalties_for(
        rules, start, busiest + duties.break_length, farthest, duties.break_opens, duties.break_closes
    )
    optional, goods = duties.priority[duties.priority < np.inf], np.append(duties.deliver, duties.collect)
    priority = usual.infeasible / _least_difference(optional)
    violation = usual.infeasible + priority * float(optional.sum())
    overload = usual.precedence / _least_difference(np.append(goods, min(duties.capacity, goods.sum())))
    precedence = usual.precedence + overload * float(goods.sum())
    missing_road = 2 * violation * (2 + precedence * (len(rules.precedences) + 1))
    return Penalties(TIE_SHARE, usual.infeasible, precedence, missing_road, priority, violation, overload)


def _least_difference(amounts: Floats) -> float:
    """Between two sums of them, but no less than a float can tell beside the objective."""
    millionths = math.gcd(*(round(amount * 1e6) for amount in amounts.tolist()))
    return max(millionths / 1e6, float(amounts.sum()) * 1e-8) or 1.0


def without_tie_break(model: Model) -> Model:
    """The model whose costs users see: for a feasible tour, exactly the objective."""
    return (
        model._replace(penalties=model.penalties._replace(tie_break=0.0)) if has_tie_break(model) else model
    )


def _penalised(model: Timetable, finished: State) -> float:
    objective, tie_break = _goals(model, finished)
    violation = finished.broken_precedences * model.penalties.precedence + finished.lateness
    if violation > 0:
        return objective + model.penalties.infeasible + _LATENESS_WEIGHT * violation
    return objective + model.penalties.tie_break * tie_break if has_tie_break(model) else objective


def _penalised_duties(model: Workday, finished: State) -> float:
    (objective, tie_break), weights = _goals(model, finished), model.penalties
    violation = finished.broken_precedences * weights.precedence + finished.overload * weights.overload
    violation += finished.lateness
    lesser = objective + weights.tie_break * tie_break + weights.priority * finished.left_out
    return lesser + weights.violation * (1 + violation) if violation > 0 else lesser


@by_type({Timetable: _penalised, Workday: _penalised_duties})
def cost_on_roads(model: Model, finished: State) -> float:
    """As `cost` without the missing roads, beside whose penalty the rest can be lost in rounding."""
    return finished.clock - start_time(model)


def _penalised_roads(model: Timetable, finished: State) -> float:
    return cost_on_roads(model, finished) + finished.missing_roads * model.penalties.missing_road


@by_type({Timetable: _penalised_roads})
def cost(model: Model, finished: State) -> float:
    """The aims in one number. With no fault and nobody left out, the objective and a trace of the rest."""
    return cost_on_roads(model, finished)
