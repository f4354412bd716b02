"""The one step that keeps the rules of a day.

The evaluator, the schedule, the searches and exact search all call it, so a rule written here holds in all of
them. Only a `Timetable` or a `Fleet` has rules; the other kinds compile to their clock alone. The step has
two halves, `reach` and `attend`, and the driver may `rest` after either.

A route holds genes. DEPOT stands for its vehicle's start as an origin, and for its end as a destination.
"""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import at, by_type, inlined, wide
from deap_tsp.problems.driving.state import Load, State, Violations, on_time, retimed
from deap_tsp.problems.kinds import DISTANCE, NOWHERE, Distances, Fleet, Model, Timetable, distance
from deap_tsp.problems.orders import Order, precedes
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.clock import arrive, arrive_at_place, metres_of, place_of, start_time

# An arrival that is on time but for rounding is on time.
GRACE = 1e-7
_LOAD_GRACE = 1 + 1e-12
_SHORT_DAY = 20  # stops: up to here the break has few slots, and is not worth compiling for


class Timing(NamedTuple):
    """What a schedule tells of one stop, or of the break."""

    arrival: float
    begin: float  # of the service
    late: float
    slack: float  # by how much it could begin later, and still do so in the same window


@by_type({Timetable: lambda model: max(model.constraints.end, DEPOT)})
def fixed_end(model: Model) -> int:
    """The stop that must come last, or the depot if there is none."""
    return DEPOT


@by_type({Fleet: lambda model, gene: gene >= model.genes.stops})
def is_reload(model: Timetable, gene: int) -> bool:
    """For a gene of a route."""
    return False


def _vehicles_site(model: Fleet, vehicle: int, gene: int) -> int:
    if gene == DEPOT:
        return wide(model.vehicles.start[at(vehicle)])
    return wide(model.vehicles.depot[at(vehicle)]) if is_reload(model, gene) else gene


@by_type({Fleet: _vehicles_site})
def site_left(model: Timetable, vehicle: int, gene: int) -> int:
    """The gene whose place and windows hold for this one of the vehicle's route."""
    return gene


@inlined
def site_reached(model: Timetable, vehicle: int, gene: int) -> int:
    """The same for a destination. An open end is NOWHERE."""
    return wide(model.vehicles.end[at(vehicle)]) if gene == DEPOT else site_left(model, vehicle, gene)


@inlined
def trip_places(model: Timetable, vehicle: int, origin: int, stop: int) -> tuple[int, int]:
    site = site_reached(model, vehicle, stop)
    here = place_of(model, site_left(model, vehicle, origin))
    return here, NOWHERE if site == NOWHERE else place_of(model, site)


@inlined
def _begin(model: Timetable, site: int, arrival: float, waits: bool) -> Timing:
    """In the first window that has not closed, or else late in the last."""
    rules, begin, late = model.constraints, arrival, -np.inf
    for window in range(rules.first_window[at(site)], rules.first_window[at(site + 1)]):
        # A window that is too short for a service which must end in it closes before it opens.
        begin = max(arrival, rules.windows[at(window), 0] if waits else -np.inf)
        late = begin - rules.windows[at(window), 1]
        if late <= GRACE:
            break
    return Timing(arrival, begin, late, np.inf) if late > GRACE else Timing(arrival, begin, 0.0, -late)


@by_type({Distances: lambda model, stop, begin, is_return: begin})
def serve(model: Model, stop: int, begin: float, is_return: bool) -> float:
    # Choosing the time to add, and not the sum, keeps the choice out of the clock's chain of additions.
    return begin + (0.0 if is_return else model.service[at(stop)])


@inlined
def open_day(model: Timetable, vehicle: int, state: State) -> tuple[State, Timing]:
    """The service at the start opens the day. Its latest time holds for the return alone."""
    site = site_left(model, vehicle, DEPOT)
    timing = _begin(model, site, state.clock, True)
    ready = retimed(state, serve(model, site, timing.begin, False), 0.0)
    return ready, Timing(state.clock, timing.begin, 0.0, timing.slack)


@by_type({Timetable: lambda model: open_day(model, 0, on_time(model.start))})
def first_visit(model: Model) -> tuple[State, Timing]:
    """Of the first vehicle."""
    start = start_time(model)
    return on_time(serve(model, DEPOT, start, False)), Timing(start, start, 0.0, np.inf)


@inlined
def _travel(model: Timetable, origin: int, destination: int, now: float, arrival: float) -> float:
    return metres_of(model.travel, origin, destination, now) if model.objective == DISTANCE else arrival - now


@inlined
def drive(model: Timetable, origin: int, destination: int, now: float) -> tuple[float, float]:
    """Between places: the arrival, and what the trip adds to the travel. With no road, both are infinite."""
    arrival = arrive_at_place(model.travel, origin, destination, now)
    return arrival, _travel(model, origin, destination, now, arrival) if arrival < np.inf else arrival


@inlined
def reach(model: Timetable, vehicle: int, order: Order, state: State, origin: int, stop: int) -> State:
    """The first half of the step: the drive."""
    rules, clock = model.constraints, state.clock
    missing_roads, broken_precedences, overload, lateness = state.violations
    # Nothing follows a fixed end, whatever that would save.
    if origin == rules.end != DEPOT and stop != DEPOT:
        missing_roads = np.inf
    if order is not None:
        for pair in range(rules.first_precedence[at(stop)], rules.first_precedence[at(stop + 1)]):
            broken_precedences += 0 if precedes(order, wide(rules.precedences[at(pair), 0]), stop) else 1
    here, there = trip_places(model, vehicle, origin, stop)
    # Not `drive`: after it, the test below would hold up the clock's chain, which costs a tenth of the speed.
    arrival, travel = arrive_at_place(model.travel, here, there, clock), state.travel
    # A missing road is counted and takes no time, so that it makes no later stop late.
    if arrival == np.inf:
        arrival, missing_roads = clock, missing_roads + 1
    else:
        travel += _travel(model, here, there, clock, arrival)
    violations = Violations(missing_roads, broken_precedences, overload, lateness)
    return State(arrival, travel, state.load, violations)


@inlined
def excess(capacity: float, load: float) -> float:
    return load - capacity if load > capacity * _LOAD_GRACE else 0.0


def _handle_goods(model: Fleet, vehicle: int, state: State, stop: int) -> State:
    if is_reload(model, stop):
        return State(state.clock, state.travel, Load(0.0, 0.0), state.violations)
    missing_roads, broken_precedences, overload, lateness = state.violations
    # This stop's delivery has been on board since the trip began, so it adds to every load so far.
    collected = state.load.collected + model.stops.collect[at(stop)]
    peak = max(state.load.peak + model.stops.deliver[at(stop)], collected)
    capacity = model.vehicles.capacity[at(vehicle)]
    overload += excess(capacity, peak) - excess(capacity, state.load.peak)
    violations = Violations(missing_roads, broken_precedences, overload, lateness)
    return State(state.clock, state.travel, Load(peak, collected), violations)


@by_type({Fleet: _handle_goods})
def _handle(model: Timetable, vehicle: int, state: State, stop: int) -> State:
    return state


@inlined
def stay_at(model: Timetable, vehicle: int, stop: int) -> float:
    return model.vehicles.reload[at(vehicle)] if is_reload(model, stop) else model.service[at(stop)]


@inlined
def _close_day(model: Timetable, vehicle: int, state: State) -> tuple[State, Timing]:
    """The day is over on arrival at the vehicle's end."""
    end, now = site_reached(model, vehicle, DEPOT), state.clock
    timing = Timing(now, now, 0.0, np.inf) if end == NOWHERE else _begin(model, end, now, False)
    closed, overtime = retimed(state, now, timing.late), now - model.vehicles.until[at(vehicle)]
    if overtime > GRACE:
        return retimed(closed, now, overtime), timing
    return closed, Timing(now, now, timing.late, min(timing.slack, -overtime))


@inlined
def attend(model: Timetable, vehicle: int, state: State, stop: int) -> tuple[State, Timing]:
    """The second half of the step: the wait, the service, and the goods. A reload begins a new trip."""
    if stop == DEPOT:
        return _close_day(model, vehicle, state)
    timing = _begin(model, site_left(model, vehicle, stop), state.clock, True)
    served = retimed(state, timing.begin + stay_at(model, vehicle, stop), timing.late)
    return _handle(model, vehicle, served, stop), timing


@inlined
def rest(model: Fleet, vehicle: int, state: State) -> tuple[State, Timing]:
    """Take the break, as soon as its range opens."""
    vehicles = model.vehicles
    begin = max(state.clock, vehicles.break_opens[at(vehicle)])
    late = begin - vehicles.break_closes[at(vehicle)]
    timing = (
        Timing(state.clock, begin, late, np.inf) if late > GRACE else Timing(state.clock, begin, 0.0, -late)
    )
    return retimed(state, begin + vehicles.break_length[at(vehicle)], timing.late), timing


@inlined
def must_rest(model: Fleet, vehicle: int, departure: float, finish: float) -> bool:
    """A day that is over by the end of the break's range needs none, nor does one that begins no earlier."""
    closes = model.vehicles.break_closes[at(vehicle)]
    return departure < closes and finish > closes + GRACE


def _step_under_rules(
    model: Timetable, order: Order, state: State, origin: int, stop: int
) -> tuple[State, Timing]:
    return attend(model, 0, reach(model, 0, order, state, origin, stop), stop)


def _step_through_genes(
    model: Fleet, order: Order, state: State, origin: int, stop: int
) -> tuple[State, Timing]:
    """A guess for operators on one cycle: each gene is a stop at its place, and a separator starts afresh."""
    vehicle = stop - model.genes.separators + 1
    if vehicle > 0:
        return open_day(model, vehicle, on_time(model.vehicles.earliest[at(vehicle)]))
    is_over = stop == DEPOT and site_reached(model, 0, DEPOT) == NOWHERE
    arrival = state.clock if is_over else arrive(model, origin, stop, state.clock)
    timing = _begin(model, stop, arrival if arrival < np.inf else state.clock, stop != DEPOT)
    return retimed(state, serve(model, stop, timing.begin, stop == DEPOT), timing.late), timing


@by_type({Timetable: _step_under_rules, Fleet: _step_through_genes})
def step(model: Model, order: Order, state: State, origin: int, stop: int) -> tuple[State, Timing]:
    """Leave `origin` in this state, drive to `stop` and serve it. At the depot the day is over on arrival.

    The `order` of the stops tells which precedences that breaks. It may be None for the clock alone.
    """
    arrival = arrive(model, origin, stop, state.clock)
    return on_time(serve(model, stop, arrival, stop == DEPOT)), Timing(arrival, arrival, 0.0, np.inf)


def step_work(model: Model) -> float:
    """About the microseconds of a step in Python. A fleet's route is driven several times."""
    return 60 if isinstance(model, Fleet) else 20 if isinstance(model, Timetable) else 6


def tour_work(model: Model, tour: Ints) -> float:
    """The same for a whole tour. On a long route, many slots and departures may be tried."""
    work = step_work(model) * len(tour)
    if isinstance(model, Fleet) and model.genes.stops > _SHORT_DAY:
        vehicles = model.vehicles
        choices = vehicles.break_length.any(), (vehicles.latest > vehicles.earliest).any(), model.genes.splits
        work *= max(len(tour) / len(vehicles.start) / 2, 1) ** sum(map(bool, choices))
    return work


def _fixed_trip(model: Distances, origin: int, stop: int, now: float) -> float:
    return distance(model, origin, stop)


def _travel_between_genes(model: Timetable, origin: int, stop: int, now: float) -> float:
    end = site_reached(model, 0, DEPOT) if stop == DEPOT else stop
    return 0.0 if end == NOWHERE else drive(model, place_of(model, origin), place_of(model, end), now)[1]


@by_type({Distances: _fixed_trip, Timetable: _travel_between_genes})
def trip_cost(model: Model, origin: int, stop: int, now: float) -> float:
    """What one trip adds to the travel."""
    return arrive(model, origin, stop, now) - now
