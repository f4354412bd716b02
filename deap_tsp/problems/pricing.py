"""Whole tours, step by step: their cost, their times, and which of several is the best."""

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, kernel, subroutine, wide
from deap_tsp.problems.models import Model, Timetable
from deap_tsp.problems.orders import Positions, cycle_of, from_depot, stop_at
from deap_tsp.problems.rules import State, aims, cost, first_visit, fixed_end, step, store_state
from deap_tsp.problems.tours import DEPOT, after, position_of


@subroutine
def departure_at(model: Model, tour: Ints, last: int) -> float:
    """The departure from the stop at position `last`, driving round the cycle as it stands from the depot."""
    position, state = position_of(tour, DEPOT), first_visit(model)[0]
    while position != last:
        here, position = wide(tour[at(position)]), after(position, len(tour))
        state, _ = step(model, None, state, here, wide(tour[at(position)]))
    return state.clock


@kernel
def tour_cost(model: Model, tour: Ints) -> float:
    """What searches minimise: the duration from the depot, wherever that stands, with any penalties."""
    cycle, here, state = cycle_of(tour, fixed_end(model)), wide(DEPOT), first_visit(model)[0]
    for rank in range(1, len(tour) + 1):
        stop = stop_at(cycle, rank)
        here, state = stop, step(model, cycle, state, here, stop)[0]
    return cost(model, state)


@kernel
def _time_visits(model: Model, order: Positions, stops: Ints, states: Floats, timings: Floats) -> None:
    state, timing = first_visit(model)
    for rank in range(len(stops)):
        if rank:
            state, timing = step(model, order, state, wide(stops[rank - 1]), wide(stops[rank]))
        store_state(model, states, rank, state)
        timings[rank, 0], timings[rank, 1], timings[rank, 2] = timing


def time_visits(model: Model, tour: Ints) -> tuple[Ints, Positions, Floats, Floats]:
    """The stops from the depot back to it, their positions, and rows of their `State` and `Timing`."""
    order = from_depot(tour, fixed_end(model))
    stops, positions = np.append(order, order[:1]), Positions(order.argsort().astype(np.int32))
    states, timings = np.zeros((len(State._fields), len(stops))), np.empty((len(stops), 3))
    _time_visits(model, positions, stops, states, timings)
    return stops, positions, states.T, timings


def is_duration(model: Model, known_cost: float) -> bool:
    """Whether a cost holds no penalty, and so says all that the aims would."""
    return not isinstance(model, Timetable) or known_cost < model.penalties.infeasible


def tour_aims(model: Model, tour: Ints) -> tuple[float, ...]:
    return aims(model, State(*time_visits(model, tour)[2][-1].tolist()))


def best_row(model: Model, tours: Ints, costs: Floats) -> int:
    """The first of the best tours by their aims. Their costs, which may blur those, narrow the choice."""
    cheapest = int(costs.argmin())
    if is_duration(model, costs[cheapest]):
        return cheapest
    # In a cost, a shorter day can make up for a trace of lateness, and a large penalty swallows the rest.
    close = np.flatnonzero(costs <= costs[cheapest] * (1 + 1e-12) + model.penalties.infeasible).tolist()
    distinct = {tours[row].tobytes(): row for row in reversed(close)}
    return min(sorted(distinct.values()), key=lambda row: tour_aims(model, tours[row]))
