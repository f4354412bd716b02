"""A vehicle's day so far, and the totals of the routes that are over."""

from typing import NamedTuple

from deap_tsp.arrays import Floats
from deap_tsp.compiler.jit import by_type, inlined
from deap_tsp.problems.kinds import Fleet, Model, Timetable


class Violations(NamedTuple):
    """The gravest first. None of them falls as the day goes on."""

    missing_roads: float
    broken_precedences: float
    overload: float  # by how much each trip's peak passes the capacity, and the route its limits
    lateness: float


class Usage(NamedTuple):
    """What a vehicle's limits bear on. It is counted only on a day that has any."""

    stops: float
    metres: float
    driving: float


class State(NamedTuple):
    """A vehicle that is ready to leave a stop."""

    clock: float
    travel: float  # the time on the road, or the metres where those count
    usage: Usage
    violations: Violations
    missed: float  # the time by which promises have been missed


class Totals(NamedTuple):
    """Of one or more whole routes."""

    violations: Violations
    left_out: float  # the priority of the stops that no route serves
    missed: float
    duration: float
    travel: float
    makespan: float
    expense: float


@inlined
def on_time(clock: float) -> State:
    return State(clock, 0.0, Usage(0.0, 0.0, 0.0), Violations(0.0, 0.0, 0.0, 0.0), 0.0)


@inlined
def retimed(state: State, clock: float, late: float) -> State:
    """At another time, and later by so much in all."""
    missing_roads, broken_precedences, overload, lateness = state.violations
    violations = Violations(missing_roads, broken_precedences, overload, lateness + late)
    return State(clock, state.travel, state.usage, violations, state.missed)


@inlined
def faulted(state: State, broken: float, excess: float) -> State:
    """With so many more broken precedences, and so much more overload."""
    missing_roads, broken_precedences, overload, lateness = state.violations
    violations = Violations(missing_roads, broken_precedences + broken, overload + excess, lateness)
    return State(state.clock, state.travel, state.usage, violations, state.missed)


@inlined
def is_feasible(violations: Violations) -> bool:
    return violations == Violations(0.0, 0.0, 0.0, 0.0)


@inlined
def leaving_out(priority: float, half_pairs: float) -> Totals:
    """The totals of no route.

    :param half_pairs: The stops that are left out although their goods are fetched.
    """
    return Totals(Violations(0.0, half_pairs, 0.0, 0.0), priority, 0.0, 0.0, 0.0, 0.0, 0.0)


@inlined
def added(one: Totals, other: Totals) -> Totals:
    ours, theirs = one.violations, other.violations
    violations = Violations(
        ours.missing_roads + theirs.missing_roads,
        ours.broken_precedences + theirs.broken_precedences,
        ours.overload + theirs.overload,
        ours.lateness + theirs.lateness,
    )
    duration, travel = one.duration + other.duration, one.travel + other.travel
    makespan, expense = max(one.makespan, other.makespan), one.expense + other.expense
    left_out, missed = one.left_out + other.left_out, one.missed + other.missed
    return Totals(violations, left_out, missed, duration, travel, makespan, expense)


# The rows of an array with a column for each of several states. A kind of problem stores those that it has.
CLOCK, TRAVEL, MISSING_ROADS, BROKEN_PRECEDENCES, LATENESS, OVERLOAD = range(6)
STOPS, METRES, ON_THE_ROAD, MISSED = range(6, STATE_ROWS := 10)


@inlined
def _loaded(states: Floats, column: int, usage: Usage, overload: float, missed: float) -> State:
    missing_roads, broken_precedences = states[MISSING_ROADS, column], states[BROKEN_PRECEDENCES, column]
    violations = Violations(missing_roads, broken_precedences, overload, states[LATENESS, column])
    return State(states[CLOCK, column], states[TRAVEL, column], usage, violations, missed)


def _load_with_usage(model: Fleet, states: Floats, column: int) -> State:
    usage = Usage(states[STOPS, column], states[METRES, column], states[ON_THE_ROAD, column])
    return _loaded(states, column, usage, states[OVERLOAD, column], states[MISSED, column])


@by_type(
    {
        Timetable: lambda model, states, column: _loaded(states, column, Usage(0.0, 0.0, 0.0), 0.0, 0.0),
        Fleet: _load_with_usage,
    }
)
def load_state(model: Model, states: Floats, column: int) -> State:
    return on_time(states[CLOCK, column])


@inlined
def _store(states: Floats, column: int, state: State) -> None:
    states[CLOCK, column], states[TRAVEL, column] = state.clock, state.travel
    states[MISSING_ROADS, column] = state.violations.missing_roads
    states[BROKEN_PRECEDENCES, column] = state.violations.broken_precedences
    states[LATENESS, column] = state.violations.lateness


def _store_with_usage(model: Fleet, states: Floats, column: int, state: State) -> None:
    _store(states, column, state)
    states[OVERLOAD, column], states[MISSED, column] = state.violations.overload, state.missed
    states[STOPS, column], states[METRES, column], states[ON_THE_ROAD, column] = state.usage


@by_type(
    {Timetable: lambda model, states, column, state: _store(states, column, state), Fleet: _store_with_usage}
)
def store_state(model: Model, states: Floats, column: int, state: State) -> None:
    states[CLOCK, column] = state.clock
