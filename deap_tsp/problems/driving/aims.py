"""The one comparison of solutions, and the one number that stands in for it while a search runs."""

import numpy as np

from deap_tsp.compiler.jit import by_type, inlined
from deap_tsp.problems.driving.penalties import LATENESS_WEIGHT
from deap_tsp.problems.driving.promises import has_promises
from deap_tsp.problems.driving.state import State, Totals
from deap_tsp.problems.kinds import DISTANCE, DURATION, EXPENSE, MAKESPAN, Fleet, Model, Steps, Timetable
from deap_tsp.problems.travel.clock import is_fifo, start_time

# Missing roads, broken precedences, overload, lateness, priority left out, promises missed, the objective,
# and its tie-break.
Aims = tuple[float, float, float, float, float, float, float, float]
LATE, LEFT_OUT, MISSED, OBJECTIVE, TIE_BREAK = range(3, AIMS := 8)
WORST = (np.inf, np.inf, np.inf, np.inf, np.inf, np.inf, np.inf, np.inf)


def _may_wait_or_counts_metres(model: Timetable) -> bool:
    return len(model.constraints.windows) + len(model.stops.setup) > 0 or model.objective == DISTANCE


@by_type({Timetable: _may_wait_or_counts_metres, Fleet: lambda model: True})
def has_tie_break(model: Model) -> bool:
    """Whether days that tie on the objective can differ. Without waiting, the duration fixes the driving."""
    return False


def _chosen_goals(model: Timetable, totals: Totals) -> tuple[float, float]:
    if model.objective == DURATION:
        return totals.duration, totals.travel
    if model.objective == EXPENSE:
        return totals.expense, totals.duration
    return totals.makespan if model.objective == MAKESPAN else totals.travel, totals.duration


def _duration_and_driving(model: Steps, totals: Totals) -> tuple[float, float]:
    return totals.duration, totals.duration - model.service.sum()


@by_type({Timetable: _chosen_goals, Steps: _duration_and_driving})
def goals(model: Model, totals: Totals) -> tuple[float, float]:
    """The objective and its tie-break."""
    return totals.duration, totals.duration


@inlined
def tour_totals(model: Model, finished: State) -> Totals:
    """Those of one vehicle that left at the start."""
    duration = finished.clock - start_time(model)
    return Totals(finished.violations, 0.0, 0.0, duration, finished.travel, duration, 0.0)


@inlined
def _rounded(amount: float) -> float:
    """So that days that differ by rounding alone tie."""
    return float(np.rint(amount * 1e6) / 1e6)


@inlined
def _rounded_fault(amount: float) -> float:
    """However slight, a fault is never rounded away."""
    return max(_rounded(amount), 1e-6) if amount else 0.0


@inlined
def aims(model: Model, totals: Totals) -> Aims:
    """The one comparison: of two days, that with the lesser tuple is the better."""
    missing_roads, broken_precedences, overload, lateness = totals.violations
    objective, tie_break = goals(model, totals)
    return (
        missing_roads,
        broken_precedences,
        _rounded_fault(overload),
        _rounded_fault(lateness),
        _rounded(totals.left_out),
        _rounded(totals.missed),
        _rounded(objective),
        _rounded(tie_break),
    )


def shown_aims(model: Model, found: Aims) -> tuple[float, ...]:
    """As users see them: only a day with promises has an aim for those."""
    return found if has_promises(model) else found[:MISSED] + found[OBJECTIVE:]


@by_type({Timetable: lambda model: model.features.ignores_the_hour and not model.features.rewards_delay})
def _ignores_the_hour(model: Model) -> bool:
    return True


@inlined
def earlier_is_better(model: Model) -> bool:
    """Under traffic, being earlier can mean driving for longer afterwards."""
    return is_fifo(model) and (not has_tie_break(model) or _ignores_the_hour(model))


@inlined
def dominates(model: Model, one: State, other: State, lead: float) -> bool:
    """Whether `one`, ahead by `lead` or more, can finish as well as `other` however the day goes on.

    Both have served the same stops and stand at the same one. Their loads are for the caller to compare.
    """
    if has_tie_break(model) and one.travel > other.travel:
        return False
    if (
        one.usage.metres > other.usage.metres
        or one.usage.driving > other.usage.driving
        or one.missed > other.missed
    ):
        return False
    is_ahead = one.clock <= other.clock - lead and (one.clock == other.clock or earlier_is_better(model))
    return is_ahead and one.violations <= other.violations


def without_tie_break(model: Model) -> Model:
    """The model whose costs users see: for a feasible tour, exactly the objective."""
    return (
        model._replace(penalties=model.penalties._replace(tie_break=0.0)) if has_tie_break(model) else model
    )


def _penalised(model: Timetable, totals: Totals) -> float:
    (objective, tie_break), faults = goals(model, totals), totals.violations
    violation = faults.broken_precedences * model.penalties.precedence + faults.lateness
    if violation > 0:
        return objective + model.penalties.infeasible + LATENESS_WEIGHT * violation
    return objective + model.penalties.tie_break * tie_break if has_tie_break(model) else objective


@inlined
def violation_on_roads(model: Fleet, totals: Totals) -> float:
    """The faults but for missing roads, as the lateness that they count as."""
    faults, weights = totals.violations, model.penalties
    return (
        faults.broken_precedences * weights.precedence + faults.overload * weights.overload + faults.lateness
    )


def _penalised_fleet(model: Fleet, totals: Totals) -> float:
    (objective, tie_break), weights = goals(model, totals), model.penalties
    violation = violation_on_roads(model, totals)
    lesser = objective + weights.tie_break * tie_break + weights.priority * totals.left_out
    lesser += weights.promise * (1 + totals.missed) if totals.missed > 0 else 0.0
    return lesser + weights.violation * (1 + violation) if violation > 0 else lesser


@by_type({Timetable: _penalised, Fleet: _penalised_fleet})
def cost_on_roads(model: Model, totals: Totals) -> float:
    """As `cost` without the missing roads, beside whose penalty the rest can be lost in rounding."""
    return totals.duration


def _penalised_roads(model: Timetable, totals: Totals) -> float:
    return cost_on_roads(model, totals) + totals.violations.missing_roads * model.penalties.missing_road


@by_type({Timetable: _penalised_roads})
def cost(model: Model, totals: Totals) -> float:
    """The aims in one number. With nothing graver against it, the objective and a trace of the rest."""
    return cost_on_roads(model, totals)
