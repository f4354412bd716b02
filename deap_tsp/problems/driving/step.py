"""The one step that keeps the rules of a day.

The evaluator, the schedule, the searches and exact search all call it, so a rule written here holds in all of
them. Only a `Timetable` or a `Fleet` has rules; the other kinds compile to their clock alone. The step has
two halves, `reach` and `attend`, and the driver may `rest` after either. What is on board does not depend
on the clock, so loads.py has that part of the step, and limits.py judges the route once it is over.

A route holds genes. DEPOT stands for its vehicle's start as an origin, and for its end as a destination.
"""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import at, by_type, inlined, wide
from deap_tsp.problems.driving.promises import has_promises, missed_by, promise_slacks
from deap_tsp.problems.driving.state import State, Usage, Violations, on_time, retimed
from deap_tsp.problems.kinds import DISTANCE, EXPENSE, NOWHERE, Distances, Fleet, Model, Timetable, distance
from deap_tsp.problems.orders import Order, precedes
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.clock import arrive, arrive_at_place, metres_of, place_of, start_time

# An arrival that is on time but for rounding is on time.
GRACE = 1e-7
_SHORT_DAY = 20  # stops: up to here a break has few slots, and is not worth compiling for


class Timing(NamedTuple):
    """What a schedule tells of one stop, or of a break."""

    arrival: float  # after any setup that comes before the window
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


def _row_of_vehicle(model: Fleet, vehicle: int, place: int) -> int:
    return place if place == NOWHERE else place + model.vehicles.first_row[at(vehicle)]


@by_type({Fleet: _row_of_vehicle})
def row_of(model: Timetable, vehicle: int, place: int) -> int:
    """That of the vehicle's travel times from a place."""
    return place


@inlined
def trip_places(model: Timetable, vehicle: int, origin: int, stop: int) -> tuple[int, int]:
    """The row and the column of the travel times."""
    site = site_reached(model, vehicle, stop)
    here = row_of(model, vehicle, place_of(model, site_left(model, vehicle, origin)))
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
    ready = retimed(state, timing.begin + model.vehicles.opening[at(vehicle)], 0.0)
    return ready, Timing(state.clock, timing.begin, 0.0, timing.slack)


@by_type({Timetable: lambda model: open_day(model, 0, on_time(model.start))})
def first_visit(model: Model) -> tuple[State, Timing]:
    """Of the first vehicle."""
    start = start_time(model)
    return on_time(serve(model, DEPOT, start, False)), Timing(start, start, 0.0, np.inf)


def _travel_of_vehicle(
    model: Fleet, vehicle: int, row: int, destination: int, now: float, time: float
) -> float:
    if not model.features.counts_metres:
        return time
    metres, vehicles = metres_of(model.travel, row, destination, now), model.vehicles
    if model.objective != EXPENSE:
        return metres
    return vehicles.per_metre[at(vehicle)] * metres + vehicles.per_driving[at(vehicle)] * time


@by_type({Fleet: _travel_of_vehicle})
def _travel(model: Timetable, vehicle: int, row: int, destination: int, now: float, time: float) -> float:
    return metres_of(model.travel, row, destination, now) if model.objective == DISTANCE else time


@inlined
def drive(model: Timetable, vehicle: int, origin: int, destination: int, now: float) -> tuple[float, float]:
    """Between places: the arrival, and what the trip adds to the travel. With no road, both are infinite."""
    row = row_of(model, vehicle, origin)
    arrival = arrive_at_place(model.travel, row, destination, now)
    travel = _travel(model, vehicle, row, destination, now, arrival - now) if arrival < np.inf else arrival
    return arrival, travel


def _count_trip(model: Fleet, usage: Usage, row: int, destination: int, now: float, time: float) -> Usage:
    if not model.features.has_limits:
        return usage
    metres = metres_of(model.travel, row, destination, now) if len(model.travel.metres) else 0.0
    return Usage(usage.stops, usage.metres + metres, usage.driving + time)


@by_type({Fleet: _count_trip})
def _after_trip(model: Timetable, usage: Usage, row: int, destination: int, now: float, time: float) -> Usage:
    return usage


@inlined
def reach(model: Timetable, vehicle: int, order: Order, state: State, origin: int, stop: int) -> State:
    """The first half of the step: the drive."""
    rules, clock, usage = model.constraints, state.clock, state.usage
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
        travel += _travel(model, vehicle, here, there, clock, arrival - clock)
        usage = _after_trip(model, usage, here, there, clock, arrival - clock)
    violations = Violations(missing_roads, broken_precedences, overload, lateness)
    return State(arrival, travel, usage, violations, state.missed)


@inlined
def is_barred(model: Fleet, vehicle: int, gene: int) -> bool:
    """Whether the vehicle lacks a skill for it, or is not one of those allowed."""
    return len(model.stops.barred) > 0 and model.stops.barred[at(vehicle), at(gene)]


@inlined
def slacks_at(model: Fleet, stop: int, timing: Timing) -> tuple[float, float]:
    """Those of its promises."""
    closes = timing.begin + (-timing.late if timing.late else timing.slack)
    return promise_slacks(model, stop, timing.arrival, timing.begin, closes)


def _count_stop(model: Fleet, vehicle: int, state: State, stop: int, timing: Timing) -> State:
    (stops, metres, driving), faults = state.usage, state.violations
    stops += 1 if model.features.has_limits and not is_reload(model, stop) else 0
    broken = faults.broken_precedences + (1 if is_barred(model, vehicle, stop) else 0)
    violations = Violations(faults.missing_roads, broken, faults.overload, faults.lateness)
    missed = missed_by(slacks_at(model, stop, timing)) if has_promises(model) else 0.0
    return State(state.clock, state.travel, Usage(stops, metres, driving), violations, state.missed + missed)


@by_type({Fleet: _count_stop})
def _after_stop(model: Timetable, vehicle: int, state: State, stop: int, timing: Timing) -> State:
    return state


@inlined
def stay_at(model: Timetable, vehicle: int, stop: int) -> float:
    return model.vehicles.reload[at(vehicle)] if is_reload(model, stop) else model.service[at(stop)]


@inlined
def setup_between(model: Timetable, origin: int, place: int) -> float:
    """At a place. The vehicle is already parked if it comes from the same place."""
    stops = model.stops
    if not len(stops.setup) or place == NOWHERE:
        return 0.0
    is_parked = origin != NOWHERE and stops.same_place[at(origin), at(place)]
    return 0.0 if is_parked else stops.setup[at(place)]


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
def attend(model: Timetable, vehicle: int, state: State, origin: int, stop: int) -> tuple[State, Timing]:
    """The second half of the step: the setup, the wait and the service."""
    if stop == DEPOT:
        return _close_day(model, vehicle, state)
    site, ready, stay = site_left(model, vehicle, stop), state.clock, stay_at(model, vehicle, stop)
    if len(model.stops.setup):
        setup = setup_between(
            model, place_of(model, site_left(model, vehicle, origin)), place_of(model, site)
        )
        ready, stay = (ready, stay + setup) if model.stops.setup_in_window else (ready + setup, stay)
    timing = _begin(model, site, ready, True)
    served = retimed(state, timing.begin + stay, timing.late)
    return _after_stop(model, vehicle, served, stop, timing), timing


@inlined
def drive_and_attend(
    model: Timetable, vehicle: int, order: Order, state: State, origin: int, stop: int
) -> tuple[State, Timing]:
    return attend(model, vehicle, reach(model, vehicle, order, state, origin, stop), origin, stop)


@inlined
def rest(model: Fleet, vehicle: int, which: int, state: State) -> tuple[State, Timing]:
    """Take that one of its breaks, as soon as its range opens."""
    vehicles = model.vehicles
    begin = max(state.clock, vehicles.break_opens[at(vehicle), at(which)])
    late = begin - vehicles.break_closes[at(vehicle), at(which)]
    timing = (
        Timing(state.clock, begin, late, np.inf) if late > GRACE else Timing(state.clock, begin, 0.0, -late)
    )
    return retimed(state, begin + vehicles.break_length[at(vehicle), at(which)], timing.late), timing


@inlined
def must_rest(model: Fleet, vehicle: int, which: int, departure: float, finish: float) -> bool:
    """A day that is over by the end of a break's range needs none, nor does one that begins no earlier."""
    closes = model.vehicles.break_closes[at(vehicle), at(which)]
    return departure < closes and finish > closes + GRACE


def _step_under_rules(
    model: Timetable, order: Order, state: State, origin: int, stop: int
) -> tuple[State, Timing]:
    return drive_and_attend(model, 0, order, state, origin, stop)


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
        choices = vehicles.breaks.any(), (vehicles.latest > vehicles.earliest).any(), model.genes.splits
        work *= max(len(tour) / len(vehicles.start) / 2, 1) ** sum(map(bool, choices))
    return (
        work * len(tour) ** max(int(model.vehicles.breaks.max()) - 1, 0) if isinstance(model, Fleet) else work
    )


def _fixed_trip(model: Distances, origin: int, stop: int, now: float) -> float:
    return distance(model, origin, stop)


def _travel_between_genes(model: Timetable, origin: int, stop: int, now: float) -> float:
    end = site_reached(model, 0, DEPOT) if stop == DEPOT else stop
    return 0.0 if end == NOWHERE else drive(model, 0, place_of(model, origin), place_of(model, end), now)[1]


@by_type({Distances: _fixed_trip, Timetable: _travel_between_genes})
def trip_cost(model: Model, origin: int, stop: int, now: float) -> float:
    """What one trip adds to the travel."""
    return arrive(model, origin, stop, now) - now
