"""Fixed costs that tell a search which moves are worth timing."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, by_type, inlined
from deap_tsp.operators.neighbours import nearest_neighbours
from deap_tsp.operators.tour.construction import nearest_neighbour_tour
from deap_tsp.problems.base import has_rules, once_per_problem
from deap_tsp.problems.data import DayData, ProblemData
from deap_tsp.problems.driving.state import CLOCK
from deap_tsp.problems.kinds import DISTANCE, Distances, Steps, distance
from deap_tsp.problems.pricing import time_visits
from deap_tsp.problems.reduction import as_round_trip
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.bands import band_at

NEIGHBOURS = 10
# As shares of a trip to a near neighbour.
_TOLERANCE, _MARGIN = 0.3, 0.1
WAIT_WEIGHT = 0.2  # of a wait, beside the same time driven or late
_WIDE_NEIGHBOURS, _WIDENING = 24, 2.5
_HOURLY_NEIGHBOURS, _HOURLY_KEPT = 16, 4


@by_reference
class Tabulated(NamedTuple):
    """Costs known to be tabulated, which spares every look-up a test."""

    matrix: Floats


@by_type({Tabulated: lambda costs, origin, destination: costs.matrix[at(origin), at(destination)]})
def _look_up(costs: Tabulated | Distances, origin: int, destination: int) -> float:
    return distance(costs, origin, destination)  # type: ignore[arg-type]


@by_reference
class MoveFilter(NamedTuple):
    costs: Tabulated | Distances  # a static problem's own, or a day's mean travel over a tour's span
    neighbours: Ints  # each stop's cheapest destinations
    tolerance: float  # how much worse than the present tour a move may look, and still be timed
    margin: float  # the same, once its new arcs alone have been timed


@inlined
def estimate(move_filter: MoveFilter, origin: int, destination: int) -> float:
    return _look_up(move_filter.costs, origin, destination)


def as_distances(costs: Tabulated | Distances) -> Distances:
    return Distances(costs.matrix, np.empty((0, 0)), 0) if isinstance(costs, Tabulated) else costs


def nearest_by(costs: Floats, count: int) -> Ints:
    return nearest_neighbours(as_distances(Tabulated(costs)), count)


def cheapest_first(neighbours: Ints, costs: Floats) -> Ints:
    ranks = np.take_along_axis(costs, neighbours, 1).argsort(1, kind="stable")
    return np.take_along_axis(neighbours, ranks, 1)


@once_per_problem
def usual_span(data: DayData) -> float:
    """The part of the day in which the vehicles are likely to drive: that of a nearest-neighbour tour."""
    times = data.mean_times(0)
    first = nearest_neighbour_tour(as_distances(Tabulated(as_round_trip(times, data.end))), 0)
    if len(data.day.vehicles) == 1:
        return max((visit.departure - data.start for visit in data.schedule(first).visits), default=0.0)
    work = data.service.sum() + as_round_trip(times, None)[first[:-1], first[1:]].sum()
    opens, vehicles = data.constraints.hulls()[0], data.timetable.vehicles
    return float(max(opens.max(), vehicles.earliest.max()) - data.start + 2 * work / len(vehicles.start))


def _neighbours_in_time(data: DayData, means: Floats, count: int) -> Ints:
    """A stop is no neighbour if going there next means being late, or a long wait. Cheapest first."""
    earliest, latest = data.constraints.hulls()
    earliest[DEPOT], latest[DEPOT] = -np.inf, np.inf
    trips = means + data.service[:, np.newaxis]
    late = np.maximum(earliest[:, np.newaxis] + trips - latest, 0)
    wait = np.maximum(earliest - latest[:, np.newaxis] - trips, 0)
    return cheapest_first(nearest_by(means + late + WAIT_WEIGHT * wait, count), means)


def _timed_filter(data: DayData) -> MoveFilter:
    means = as_round_trip(data.mean_travel(usual_span(data)), data.end)
    nearest = nearest_by(means, NEIGHBOURS)
    trips = np.take_along_axis(means, nearest[:, :3], axis=1)
    # Arcs that stand for no road, or for the way home from a free end, are no measure of a trip.
    typical = np.mean if isinstance(data.model, Steps) else np.median
    trip = float(typical(trips)) if trips.size else 0.0
    if data.objective == DISTANCE:
        return MoveFilter(Tabulated(means), nearest, _TOLERANCE * trip, np.inf)
    if has_rules(data):
        # Waiting and lateness make a segment's present duration no guide to its next.
        in_time = _neighbours_in_time(data, means, NEIGHBOURS)
        return MoveFilter(Tabulated(means), in_time, _TOLERANCE * trip, np.inf)
    return MoveFilter(Tabulated(means), nearest, _TOLERANCE * trip, _MARGIN * trip)


@once_per_problem
def move_filter_of(data: ProblemData) -> MoveFilter:
    if isinstance(data, DayData):
        found = _timed_filter(data)
    else:
        costs = Tabulated(data.model.matrix) if len(data.model.matrix) else data.model
        found = MoveFilter(costs, nearest_neighbours(data.model, NEIGHBOURS), 0.0, 0.0)
    # Where all are neighbours, every move can be timed.
    return found._replace(tolerance=np.inf, margin=np.inf) if data.size <= NEIGHBOURS + 1 else found


@once_per_problem
def wide_filter_of(data: DayData) -> MoveFilter:
    """A slower one for traffic, which also finds the trips that are quick at some hours only."""
    usual = move_filter_of(data)
    neighbours = _neighbours_in_time(data, as_distances(usual.costs).matrix, _WIDE_NEIGHBOURS)
    return MoveFilter(usual.costs, neighbours, _WIDENING * usual.tolerance, _WIDENING * usual.margin)


@once_per_problem
def _hourly_filters(data: DayData) -> dict[bytes, MoveFilter]:
    """The latest few, by their tours."""
    return {}


def filter_at_hours_of(data: DayData, tour: Ints) -> MoveFilter:
    """For tours like this one. A trip counts as at the hour of its origin or its destination, the quicker."""
    usual, known = move_filter_of(data), _hourly_filters(data)
    if data.objective == DISTANCE:
        return usual
    if (found := known.get(tour.tobytes())) is None:
        genes, _, states, _ = time_visits(data.model, tour)
        bands = np.zeros(data.size, np.intp)
        bands[genes[:-1]] = [band_at(data.timetable.travel, now)[0] for now in states[:-1, CLOCK]]
        costs = np.full((data.size, data.size), np.inf)
        for band in np.unique(bands):
            trips, then = data.by_gene(data.traffic.table(bands=band)), bands == band
            costs[then] = np.minimum(costs[then], trips[then])
            costs[:, then] = np.minimum(costs[:, then], trips[:, then])
        costs = as_round_trip(costs, data.end)
        found = usual._replace(costs=Tabulated(costs), neighbours=nearest_by(costs, _HOURLY_NEIGHBOURS))
        if len(known) >= _HOURLY_KEPT:
            known.clear()
        known[tour.tobytes()] = found
    return found
