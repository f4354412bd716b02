"""Whole tours, step by step: their cost, their times, and which of several is the best."""

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, by_type, light_kernel, stack_ints, wide
from deap_tsp.problems.driving.aims import (
    LEFT_OUT,
    Aims,
    aims,
    cost,
    has_tie_break,
    tour_totals,
    without_tie_break,
)
from deap_tsp.problems.driving.penalties import TIE_SHARE
from deap_tsp.problems.driving.state import STATE_ROWS, Totals, store_state
from deap_tsp.problems.driving.step import first_visit, fixed_end, step, tour_work
from deap_tsp.problems.fleet.routes import fleet_totals
from deap_tsp.problems.kinds import DURATION, Fleet, Model, Timetable
from deap_tsp.problems.orders import Positions, cycle_of, from_depot, stop_at
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.clock import is_fifo

_SMALL_LATENESS = 0.1


@by_type({Timetable: lambda model: len(model.constraints.precedences) > 0})
def _has_precedences(model: Model) -> bool:
    return False


@by_type({Fleet: lambda model, tour: fleet_totals(model, tour)})
def _drive_round(model: Model, tour: Ints) -> Totals:
    cycle, here, state = cycle_of(tour, fixed_end(model)), DEPOT, first_visit(model)[0]
    order = Positions(stack_ints(len(tour) if _has_precedences(model) else 0))
    for rank in range(len(order.position)):
        order.position[at(stop_at(cycle, rank))] = rank
    for rank in range(1, len(tour) + 1):
        stop = stop_at(cycle, rank)
        here, state = stop, step(model, order, state, here, stop)[0]
    return tour_totals(model, state)


@light_kernel(tour_work)
def finish(model: Model, tour: Ints) -> Totals:
    """The totals of a tour, driven from the depot wherever that stands."""
    return _drive_round(model, tour)


@light_kernel(tour_work)
def tour_cost(model: Model, tour: Ints) -> float:
    return cost(model, finish(model, tour))


@light_kernel(tour_work)
def tour_aims(model: Model, tour: Ints) -> Aims:
    return aims(model, finish(model, tour))


@light_kernel(lambda model, order, stops, *_: tour_work(model, stops))
def time_stops(model: Model, order: Positions, stops: Ints, states: Floats, timings: Floats) -> None:
    state, timing = first_visit(model)
    for rank in range(len(stops)):
        if rank:
            state, timing = step(model, order, state, wide(stops[rank - 1]), wide(stops[rank]))
        store_state(model, states, rank, state)
        timings[rank, 0], timings[rank, 1], timings[rank, 2] = timing[:3]


def time_visits(model: Model, tour: Ints) -> tuple[Ints, Positions, Floats, Floats]:
    """The stops from the depot back to it, their positions, and rows of their `State` and `Timing`."""
    order = from_depot(tour, fixed_end(model))
    stops, positions = np.append(order, order[:1]), Positions(order.argsort().astype(np.int32))
    states, timings = np.zeros((STATE_ROWS, len(stops))), np.empty((len(stops), 3))
    time_stops(model, positions, stops, states, timings)
    return stops, positions, states.T, timings


def shown_cost(model: Model, tour: Ints) -> float:
    """The cost that users see."""
    return tour_cost(without_tie_break(model), tour)


def is_feasible_tour(model: Model, tour: Ints) -> bool:
    return not any(tour_aims(model, tour)[:LEFT_OUT])


def is_surely_worse(model: Model, tour: Ints, rival: Aims) -> bool:
    """Whether it has worse faults even without breaks, which are slow to place in a long and late day."""
    if not (isinstance(model, Fleet) and is_fifo(model)) or model.features.has_limits:
        return False
    never = np.full_like(model.vehicles.break_closes, np.inf)
    unrested = model.vehicles._replace(break_closes=never, breaks=np.zeros_like(model.vehicles.breaks))
    faults = tour_aims(model._replace(vehicles=unrested), tour)[:LEFT_OUT]
    # A road that is missing may be open after the break.
    return not faults[0] and faults > rival[:LEFT_OUT]


def is_penalised(model: Model, known_cost: float) -> bool:
    """Whether a cost is that of a tour which is not feasible, or leaves a stop out."""
    return isinstance(model, Timetable) and not known_cost < model.penalties.infeasible


def is_nearly_feasible(model: Model, tour: Ints) -> bool:
    """Whether its only fault, if any, is a lateness that is small beside the length of the day."""
    *graver, lateness, _, _, objective, tie_break = tour_aims(model, tour)
    duration = objective if model.objective == DURATION else tie_break
    return not any(graver) and lateness <= _SMALL_LATENESS * duration


def tells_all(model: Model, known_cost: float) -> bool:
    """Whether a cost says all that the aims would."""
    return not (has_tie_break(model) or is_penalised(model, known_cost))


@light_kernel(lambda model, tours, *_: len(tours) * tour_work(model, tours[0]))
def _best_by_aims(model: Model, tours: Ints, costs: Floats, best: int, limit: float) -> int:
    least = tour_aims(model, tours[best])
    for row in range(len(tours)):
        if costs[row] <= limit:
            rival = tour_aims(model, tours[row])
            if rival < least or (rival == least and row < best):
                best, least = row, rival
    return best


def best_row(model: Model, tours: Ints, costs: Floats) -> int:
    """The first of the best tours by their aims. Their costs, which may blur those, narrow the choice."""
    cheapest = int(costs.argmin())
    if tells_all(model, costs[cheapest]):
        return cheapest
    # In a cost, a lesser aim can make up for a trace of a greater, and a large penalty swallows the rest.
    blur = model.penalties.infeasible * (1 if is_penalised(model, costs[cheapest]) else TIE_SHARE)
    if isinstance(model, Fleet):
        blur = np.inf
    return _best_by_aims(model, tours, costs, cheapest, costs[cheapest] * (1 + 1e-12) + blur + 1e-6)
