"""A problem as a user's compiled function sees it."""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import models, overload, overload_method, register_jitable, register_model, typeof_impl

from deap_tsp.arrays import Floats, Ints
from deap_tsp.errors import InputError
from deap_tsp.problems.base import Problem, data_of, driven_model
from deap_tsp.problems.driving.state import STATE_ROWS
from deap_tsp.problems.driving.step import fixed_end
from deap_tsp.problems.fleet.routes import Routes, write_routes
from deap_tsp.problems.fleet.timing import ARRIVAL, END, TIME_COLUMNS, time_route
from deap_tsp.problems.kinds import NOWHERE, Fleet, Model
from deap_tsp.problems.orders import InRoute, Positions, write_driving_order
from deap_tsp.problems.pricing import finish, time_stops
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.clock import BAD_TIME, trip_time


@register_jitable(_nrt=False)
def take(stops: Any, shift: int, seen: Any, tour: Ints) -> bool:
    """Write a user's stops as a kernel's tour, and tell whether they are a permutation."""
    seen[:], tour[0] = 0, DEPOT
    for index in range(len(seen)):
        stop = stops[index]
        if not 0 <= stop < len(seen) or seen[np.uintp(stop)]:
            return False
        seen[np.uintp(stop)], tour[np.uintp(index + shift)] = 1, stop + shift
    return True


@register_jitable
def _tour_of(problem: Any, stops: Any) -> Ints:
    tour, seen = np.empty(problem.genes + problem.shift, np.int32), np.empty(problem.genes, np.bool_)
    if len(stops) != problem.genes or not take(stops, problem.shift, seen, tour):
        raise InputError("problem.cost and problem.arrivals take a whole tour, which holds each stop once")
    return tour


def _arrive_in_turn(model: Model, tour: Ints, end: int, by_stop: Floats) -> None:
    stops, position = np.zeros(len(tour) + 1, np.int32), np.empty_like(tour)
    write_driving_order(tour, end, stops)
    for rank in range(len(tour)):
        position[stops[rank]] = rank
    timings = np.empty((len(stops), 3))
    time_stops(model, Positions(position), stops, np.empty((STATE_ROWS, len(stops))), timings)
    for rank in range(len(tour)):
        by_stop[stops[rank]] = timings[rank, 0]


def _arrive_by_routes(model: Fleet, tour: Ints, end: int, by_stop: Floats) -> None:
    width = model.vehicles.break_closes.shape[1]
    vehicles, times = model.vehicles, np.empty((2 * len(tour) + 2 + width, TIME_COLUMNS))
    count, slots = len(vehicles.start), np.empty(width, np.int32)
    routes = Routes(np.empty(len(tour) + count, np.int32), np.empty(count + 1, np.int32), np.empty_like(tour))
    write_routes(model, tour, routes)
    # Of several visits to one place, the first vehicle's counts.
    for vehicle in range(count - 1, -1, -1):
        # Numba's own functions can call our kernels, but not what is only inlined into those.
        first = np.int64(routes.first[vehicle])
        route = routes.genes[first : routes.first[vehicle + 1] + 1]
        departure = vehicles.earliest[vehicle]
        if len(route) > 2 or not model.genes.may_idle or vehicles.must_return[vehicle]:
            time_route(model, vehicle, InRoute(routes.position, first), route, slots, times)  # type: ignore[arg-type]
            departure = times[0, ARRIVAL]
            for which in np.flatnonzero(slots == 0)[:1]:
                departure = times[2 * len(route) - 1 + which, ARRIVAL]
            if vehicles.end[vehicle] != NOWHERE:
                by_stop[vehicles.end[vehicle]] = times[2 * len(route) - 2, ARRIVAL]
        for rank in range(len(route) - 2, 0, -1):
            site = route[rank] if route[rank] < model.genes.stops else vehicles.depot[vehicle]
            by_stop[site] = times[2 * rank - 1, END]
        by_stop[vehicles.start[vehicle]] = departure


def _write_arrivals(model: Model, tour: Ints, end: int, by_stop: Floats) -> None:
    (_arrive_by_routes if isinstance(model, Fleet) else _arrive_in_turn)(model, tour, end, by_stop)


overload(_write_arrivals, strict=False)(
    lambda model, tour, end, by_stop: _arrive_by_routes if model.instance_class is Fleet else _arrive_in_turn
)


class ProblemView(NamedTuple):
    """Its first three fields and its methods are those of `Problem`."""

    size: int
    start: float
    service: Floats
    genes: int
    shift: int  # as in loops.py
    last_stop: int  # of a kernel's tour: its fixed end, or the depot
    model: Model

    def travel_time(self, origin: int, destination: int, time: float | None = None) -> float:
        if not (0 <= origin < self.genes and 0 <= destination < self.genes):
            raise InputError("problem.travel_time takes two stops of the problem")
        now = self.start if time is None else float(time)
        if not now >= 0:
            raise InputError(BAD_TIME)
        return trip_time(self.model, int(origin) + self.shift, int(destination) + self.shift, now)

    def cost(self, tour: Any) -> float:
        totals = finish(self.model, _tour_of(self, tour))
        return np.inf if totals.violations.missing_roads else totals.duration

    def arrivals(self, tour: Any) -> Floats:
        by_stop = np.full(self.genes + self.shift, np.nan)
        _write_arrivals(self.model, _tour_of(self, tour), self.last_stop, by_stop)
        arrivals = np.empty(self.genes)
        for position in range(self.genes):
            arrivals[position] = (
                by_stop[tour[position] + self.shift] if tour[position] < self.size else np.nan
            )
        return arrivals


def view_of(problem: Problem) -> ProblemView:
    model, shift = driven_model(problem), data_of(problem).hidden
    rest = len(problem), shift, int(fixed_end(model)), model
    return ProblemView(problem.size, float(problem.start), problem.service, *rest)


class _ViewType(types.NamedTuple):
    """Methods of Numba's own type would hide the fields of that name in every other NamedTuple."""

    def __init__(self, members: Any) -> None:
        super().__init__(members, ProblemView)
        self.name = f"problem({members[-1].instance_class.__name__})"


register_model(_ViewType)(models.TupleModel)
typeof_impl.register(
    ProblemView, lambda view, context: _ViewType([typeof_impl(each, context) for each in view])
)


@overload_method(_ViewType, "travel_time", strict=False, jit_options={"_nrt": False, "forceinline": True})
def travel_time(self: Any, origin: Any, destination: Any, time: Any = None) -> Any:
    are_stops = isinstance(origin, types.Integer) and isinstance(destination, types.Integer)
    return ProblemView.travel_time if are_stops else None


@overload_method(_ViewType, "cost", strict=False)
def cost(self: Any, tour: Any) -> Any:
    return ProblemView.cost


@overload_method(_ViewType, "arrivals", strict=False)
def arrivals(self: Any, tour: Any) -> Any:
    return ProblemView.arrivals
