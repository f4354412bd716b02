"""The rules of a day: what they are, and the one step that keeps them.

The evaluator, the schedule, the local searches and exact search all call `step`, so a rule written here
holds in all of them. Only a `Timetable` has rules; the other models compile to their clock alone. The step
has two halves, `reach` and `attend`, and the driver may `rest` after either.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, by_type, inlined, wide
from deap_tsp.problems.clock import arrive, metres_of, start_time
from deap_tsp.problems.models import DISTANCE, Distances, Model, Timetable, Workday, distance
from deap_tsp.problems.orders import Order, precedes
from deap_tsp.problems.rules.checks import (
    FREE_END,
    checked_end,
    checked_precedences,
    checked_windows,
    earlier_by_stop,
)
from deap_tsp.problems.rules.duties import Duties
from deap_tsp.problems.tours import DEPOT

# An arrival that is on time but for rounding is on time.
GRACE = 1e-7
_LOAD_GRACE = 1 + 1e-12
_SHORT_DAY = 20  # stops: up to here the break has few slots, and is not worth compiling for


@by_reference
class Constraints(NamedTuple):
    end: int  # the depot, another stop, or FREE_END
    windows: Floats  # rows of (earliest, latest), sorted by stop and time
    first_window: Ints  # by stop, with one more at the end
    precedences: Ints  # rows of (before, after), sorted by the second
    first_precedence: Ints  # as `first_window`
    until: float  # the day is over by then

    @property
    def are_set(self) -> bool:
        """Whether there are any that bear on the order of the stops, besides the end."""
        return bool(len(self.windows) or len(self.precedences))

    def hulls(self) -> tuple[Floats, Floats]:
        """By stop, when its first window opens and when its last closes; infinite without any."""
        first, end = self.first_window[:-1], self.first_window[1:]
        opens, closes, stops = np.full(len(first), -np.inf), np.full(len(first), np.inf), first < end
        opens[stops], closes[stops] = self.windows[first[stops], 0], self.windows[end[stops] - 1, 1]
        return opens, closes

    def earlier_stops(self) -> dict[int, list[int]]:
        """For each stop that has any, those that it must come after."""
        return earlier_by_stop(self.precedences[:, 0], self.first_precedence)

    def definition(self) -> list[Any]:
        """The rules besides the end, for the fingerprint. A new one is listed only where it is set."""
        stops = np.repeat(np.arange(len(self.first_window) - 1), np.diff(self.first_window))
        listed = [np.column_stack([stops, self.windows]).tolist(), sorted(self.precedences.tolist())]
        if self.until < np.inf:
            listed.append([self.until])
        return listed


def checked_constraints(
    labels: Sequence[str], end: Any, windows: Any, precedences: Any, has_depot: bool = True
) -> Constraints:
    spans, pairs = checked_windows(windows, labels), checked_precedences(precedences, labels, has_depot)
    return Constraints(checked_end(end, pairs[0], labels), *spans, *pairs, np.inf)


def behind_one_more_stop(rules: Constraints) -> Constraints:
    """The same rules, once a new stop 0 has moved every number up by one."""
    return rules._replace(
        end=rules.end if rules.end == FREE_END else rules.end + 1,
        first_window=np.insert(rules.first_window, 0, 0),
        precedences=rules.precedences + 1,
        first_precedence=np.insert(rules.first_precedence, 0, 0),
    )


class State(NamedTuple):
    """A day so far, when the vehicle is ready to leave a stop."""

    clock: float
    missing_roads: float
    broken_precedences: float
    lateness: float
    travel: float  # the time on the road, or the metres where those are the objective
    # The rest is a `Workday`'s alone.
    overload: float  # by how much each trip's peak passes the capacity, in all
    peak: float  # the greatest load of this trip, if it were to end here
    collected: float  # on this trip
    left_out: float  # the priority of the stops that the day does without


# Rows of an array with a column for each of several states.
CLOCK, MISSING_ROADS, BROKEN_PRECEDENCES, LATENESS, TRAVEL = range(5)


class Timing(NamedTuple):
    """What a schedule tells of one stop."""

    arrival: float
    begin: float  # of the service
    late: float


@inlined
def on_time(clock: float) -> State:
    return State(clock, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inlined
def retimed(state: State, clock: float, lateness: float, travel: float) -> State:
    return State(clock, state[1], state[2], lateness, travel, state[5], state[6], state[7], state[8])


@inlined
def leaving_out(state: State, priority: float) -> State:
    return State(state[0], state[1], state[2], state[3], state[4], state[5], state[6], state[7], priority)


@by_type({Timetable: lambda model: max(model.constraints.end, DEPOT)})
def fixed_end(model: Model) -> int:
    """The stop that must come last, or the depot if there is none."""
    return DEPOT


@by_type({Timetable: lambda model, stop: stop == DEPOT and model.constraints.end != DEPOT})
def _is_past_the_end(model: Model, stop: int) -> bool:
    """A day that does not return still closes its cycle, by a trip that takes no time."""
    return False


def _begin_in_window(model: Timetable, stop: int, arrival: float, is_return: bool) -> tuple[float, float]:
    rules, begin, late = model.constraints, arrival, 0.0
    for window in range(rules.first_window[at(stop)], rules.first_window[at(stop + 1)]):
        # A window that is too short for a service which must end in it closes before it opens.
        begin = max(arrival, -np.inf if is_return else rules.windows[at(window), 0])
        late = begin - rules.windows[at(window), 1]
        if late <= GRACE:
            return begin, 0.0
    return begin, late


@by_type({Timetable: _begin_in_window})
def _begin(model: Model, stop: int, arrival: float, is_return: bool) -> tuple[float, float]:
    """When the service begins, and how late that is."""
    return arrival, 0.0


@by_type({Distances: lambda model, stop, begin, is_return: begin})
def serve(model: Model, stop: int, begin: float, is_return: bool) -> float:
    # Choosing the time to add, and not the sum, keeps the choice out of the clock's chain of additions.
    return begin + (0.0 if is_return else model.service[at(stop)])


@inlined
def open_day(model: Model, state: State) -> tuple[State, Timing]:
    """The depot's service opens the day. Its latest time holds for the return alone."""
    begin = _begin(model, DEPOT, state.clock, False)[0]
    ready = retimed(state, serve(model, DEPOT, begin, False), state.lateness, state.travel)
    return ready, Timing(state.clock, begin, 0.0)


@inlined
def first_visit(model: Model) -> tuple[State, Timing]:
    return open_day(model, on_time(start_time(model)))


@inlined
def _travel(model: Timetable, origin: int, stop: int, departure: float, arrival: float) -> float:
    return metres_of(model, origin, stop, departure) if model.objective == DISTANCE else arrival - departure


@inlined
def reach(model: Timetable, order: Order, state: State, origin: int, stop: int) -> State:
    """The first half of the step: the drive."""
    rules, (clock, missing_roads, broken_precedences, lateness, travel) = model.constraints, state[:5]
    if _is_past_the_end(model, stop):
        return state
    # Nothing follows a fixed end, whatever that would save.
    if origin == rules.end != DEPOT:
        missing_roads = np.inf
    if order is not None:
        for pair in range(rules.first_precedence[at(stop)], rules.first_precedence[at(stop + 1)]):
            broken_precedences += 0 if precedes(order, wide(rules.precedences[at(pair), 0]), stop) else 1
    arrival = arrive(model, origin, stop, clock)
    # A missing road is counted and takes no time, so that it makes no later stop late.
    if arrival == np.inf:
        arrival, missing_roads = clock, missing_roads + 1
    else:
        travel += _travel(model, origin, stop, clock, arrival)
    return State(
        arrival, missing_roads, broken_precedences, lateness, travel, state[5], state[6], state[7], state[8]
    )


@inlined
def excess(duties: Duties, load: float) -> float:
    return load - duties.capacity if load > duties.capacity * _LOAD_GRACE else 0.0


def _handle_goods(model: Workday, state: State, stop: int) -> State:
    duties, overload, peak, collected = model.duties, state.overload, 0.0, 0.0
    if stop < duties.stops:
        # This stop's delivery has been on board since the trip began, so it adds to every load so far.
        collected = state.collected + duties.collect[at(stop)]
        peak = max(state.peak + duties.deliver[at(stop)], collected)
        overload += excess(duties, peak) - excess(duties, state.peak)
    return State(state[0], state[1], state[2], state[3], state[4], overload, peak, collected, state.left_out)


@by_type({Workday: _handle_goods})
def _handle(model: Timetable, state: State, stop: int) -> State:
    return state


@inlined
def attend(model: Timetable, state: State, stop: int) -> tuple[State, Timing]:
    """The second half of the step: the wait, the service, and the goods. A reload begins a new trip."""
    begin, late = state.clock, 0.0
    if not _is_past_the_end(model, stop):
        begin, late = _begin(model, stop, state.clock, stop == DEPOT)
    lateness = state.lateness + late
    if stop == DEPOT and begin > model.constraints.until + GRACE:
        lateness += begin - model.constraints.until
    served = retimed(state, serve(model, stop, begin, stop == DEPOT), lateness, state.travel)
    return _handle(model, served, stop), Timing(state.clock, begin, late)


@inlined
def rest(model: Workday, state: State) -> tuple[State, Timing]:
    """Take the break, as soon as its range opens."""
    begin = max(state.clock, model.duties.break_opens)
    late = begin - model.duties.break_closes if must_have_rested(model, begin) else 0.0
    rested = retimed(state, begin + model.duties.break_length, state.lateness + late, state.travel)
    return rested, Timing(state.clock, begin, late)


@inlined
def must_have_rested(model: Workday, now: float) -> bool:
    """A day that is over by the end of the break's range needs none."""
    return now > model.duties.break_closes + GRACE


def _step_under_rules(
    model: Timetable, order: Order, state: State, origin: int, stop: int
) -> tuple[State, Timing]:
    # Both halves test this. Settling it first makes the local search an eighth faster.
    if _is_past_the_end(model, stop):
        return attend(model, state, stop)
    return attend(model, reach(model, order, state, origin, stop), stop)


@by_type({Timetable: _step_under_rules})
def step(model: Model, order: Order, state: State, origin: int, stop: int) -> tuple[State, Timing]:
    """Leave `origin` in this state, drive to `stop` and serve it. At the depot the day is over on arrival.

    The `order` of the stops tells which precedences that breaks. It may be None for the clock alone.
    """
    arrival = arrive(model, origin, stop, state.clock)
    return on_time(serve(model, stop, arrival, stop == DEPOT)), Timing(arrival, arrival, 0.0)


def step_work(model: Model) -> float:
    """About the microseconds of a step in Python. A workday is driven several times to place its break."""
    return 60 if isinstance(model, Workday) else 20 if isinstance(model, Timetable) else 6


def tour_work(model: Model, tour: Ints) -> float:
    """The same for a whole tour. In a long day that is late, the break is tried at every stop."""
    is_long = isinstance(model, Workday) and model.duties.break_length and model.duties.stops > _SHORT_DAY
    return step_work(model) * len(tour) * (len(tour) / 2 if is_long else 1)


@inlined
def drive(model: Timetable, origin: int, stop: int, now: float) -> tuple[float, float]:
    """The time that a trip takes and what it adds to the travel, both infinite where there is no road."""
    if _is_past_the_end(model, stop):
        return 0.0, 0.0
    arrival = arrive(model, origin, stop, now)
    return arrival - now, _travel(model, origin, stop, now, arrival) if arrival < np.inf else np.inf


def _fixed_trip(model: Distances, origin: int, stop: int, now: float) -> float:
    return distance(model, origin, stop)


@by_type(
    {Distances: _fixed_trip, Timetable: lambda model, origin, stop, now: drive(model, origin, stop, now)[1]}
)
def trip_cost(model: Model, origin: int, stop: int, now: float) -> float:
    """What one trip adds to the travel."""
    return arrive(model, origin, stop, now) - now


def _load_all(model: Timetable, states: Floats, column: int) -> State:
    clock, missing_roads, broken_precedences = states[0, column], states[1, column], states[2, column]
    lateness, travel = states[3, column], states[4, column]
    return State(clock, missing_roads, broken_precedences, lateness, travel, 0.0, 0.0, 0.0, 0.0)


def _load_with_duties(model: Workday, states: Floats, column: int) -> State:
    row = states[:, column]
    return State(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8])


@by_type({Timetable: _load_all, Workday: _load_with_duties})
def load_state(model: Model, states: Floats, column: int) -> State:
    return on_time(states[CLOCK, column])


def _store_all(model: Timetable, states: Floats, column: int, state: State) -> None:
    states[0, column], states[1, column], states[2, column], states[3, column], states[4, column] = state[:5]


def _store_with_duties(model: Workday, states: Floats, column: int, state: State) -> None:
    for field in range(len(state)):
        states[field, column] = state[field]


@by_type({Timetable: _store_all, Workday: _store_with_duties})
def store_state(model: Model, states: Floats, column: int, state: State) -> None:
    states[CLOCK, column] = state.clock


@inlined
def violations(state: State) -> tuple[float, float, float, float]:
    """The gravest first. None of them falls as the day goes on."""
    return state.missing_roads, state.broken_precedences, state.overload, state.lateness


@inlined
def is_feasible(state: State) -> bool:
    return violations(state) == (0.0, 0.0, 0.0, 0.0)
