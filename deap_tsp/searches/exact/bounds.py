"""Lower bounds on what is left of one vehicle's route. Stops are numbered as in sets.py."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, lowest_bit
from deap_tsp.problems.data import DayData
from deap_tsp.problems.driving.aims import Aims, aims
from deap_tsp.problems.driving.departure import is_flexible
from deap_tsp.problems.driving.limits import excess_duration, expense_of, usage_excesses
from deap_tsp.problems.driving.loads import starts_empty
from deap_tsp.problems.driving.promises import has_promises
from deap_tsp.problems.driving.state import State, Totals, Usage, faulted, retimed
from deap_tsp.problems.driving.step import GRACE, must_rest
from deap_tsp.problems.kinds import DISTANCE, DRIVING, EXPENSE, NOWHERE, Fleet
from deap_tsp.problems.tours import DEPOT
from deap_tsp.searches.exact.sets import least_travel, stops_to_serve

NEVER = 1e30  # unlike infinity, it may be subtracted from itself
AIM_ROUNDING = 2e-6  # a margin for comparing aims, which are rounded to six decimals
# The rows of `Bounds.remainders`. The last is the latest time to be ready to leave the stop.
DURATION, EARLIEST_END, LATEST_READY = range(3)


@by_reference
class Bounds(NamedTuple):
    vehicle: int
    genes: Ints  # by stop
    trips: Floats  # no way from one stop to another adds less to the travel; to stop 0 it leads to the end
    times: Floats  # or takes less time, even by way of other stops
    reloading: Floats  # by stop: the least of those two to the depot
    travel: Floats  # [stops left, stop]: the least from there through all of them, and to the end
    remainders: Floats  # [row, stops left, stop]; empty, unless the bounds are for feasible routes only
    service: Floats
    priority: Floats
    opens: Floats
    closes: Floats  # by stop: its last window; for stop 0, when the day must be over
    required: int  # the stops that may not be left out
    deliveries: int  # those that must wait for a first call at the depot
    last: int  # the set of a fixed end, or else empty
    finish: float  # no route that could be the best ends sooner
    makespan: float  # any less is no better, since another vehicle takes that long
    never_waits: bool  # whether the sooner of two days is then the better, even in traffic


class Node(NamedTuple):
    """The beginning of a route. With a flexible start, its state is that of the earliest departure."""

    state: State
    stop: int
    left: int
    breaks: int  # taken
    has_called: bool  # at the depot, for a vehicle that starts empty
    peak: float  # of the first kind of load, on the present trip
    busy: float  # it has lasted no less, whenever it left
    latest: float  # departure, if it is to be on time


def sites_of(model: Fleet, vehicle: int) -> Ints:
    """The genes of its start, of the stops, and of its end."""
    start, end = model.vehicles.start[vehicle], model.vehicles.end[vehicle]
    return np.array([start, *stops_to_serve(model)[1:], start if end == NOWHERE else end])


def between_sites(model: Fleet, vehicle: int, trips_from: Callable[[int], Floats]) -> Floats:
    """From rows by gene. A trip to site 0 leads to the depot, and one from there may be from the start."""
    sites, depot = sites_of(model, vehicle), model.vehicles.depot[vehicle]
    table = np.array([trips_from(site)[[depot, *sites[1:]]] for site in (depot, *sites)])
    table[1] = np.minimum(table[0], table[1])
    return table[1:]


def to_the_end(by_site: Floats) -> Floats:
    """A table of trips by stop, in which those to stop 0 lead to the vehicle's end."""
    return np.column_stack([by_site[:-1, -1], by_site[:-1, 1:-1]])


def bounds_for(data: DayData, vehicle: int, span: float, may_miss_roads: bool, stopping: Flags) -> Bounds:
    """:param span: No route that could be the best ends later than this after the start."""
    data = data.on_roads_of(vehicle)

    def by_site(table: Floats) -> Floats:
        # A missing road takes no time.
        if may_miss_roads and not data.traffic.complete:
            return between_sites(
                data.fleet,
                vehicle,
                lambda gene: np.where(data.trips_from(gene).max(axis=1) < np.inf, table[gene], 0.0),
            )
        return between_sites(data.fleet, vehicle, table.__getitem__)

    trips = by_site(data.least_travel(span))
    times = by_site(data.by_gene(data.traffic.least_times(data.start, span)))
    if data.fleet.vehicles.end[vehicle] == NOWHERE:
        trips[:, -1] = times[:, -1] = 0.0
    return bounds_from(data, vehicle, trips, times, stopping)


def bounds_from(data: DayData, vehicle: int, trips: Floats, times: Floats, stopping: Flags) -> Bounds:
    """From the least travel and the least time of each direct trip between its sites."""
    model, genes, sites = data.fleet, stops_to_serve(data.fleet), sites_of(data.fleet, vehicle)
    vehicles, rules = model.vehicles, model.constraints
    if vehicles.reload[vehicle] < np.inf:
        trips = np.minimum(trips, trips[:, [DEPOT]] + trips[DEPOT])
    for stop in range(len(genes)):
        times = np.minimum(times, times[:, [stop]] + times[stop])
    reloading = np.column_stack([trips[:-1, DEPOT], times[:-1, DEPOT]])
    trips, times = to_the_end(trips), to_the_end(times)
    opens, closes = rules.hulls()
    priority, bits = model.stops.priority[genes], 1 << np.arange(len(genes)) >> 1
    may_wait = len(rules.windows) or vehicles.breaks[vehicle] or vehicles.reload[vehicle] < np.inf
    times_alone = model.objective not in (DRIVING, DISTANCE, EXPENSE) and not model.features.has_limits
    is_held_back = model.stops.deliver[genes].any(axis=1) & starts_empty(model, vehicle)
    return Bounds(
        vehicle,
        genes,
        trips,
        times,
        reloading,
        least_travel(trips, stopping),
        np.empty((0, 0, 0)),
        np.append(vehicles.opening[vehicle], model.service[sites[1:-1]]),
        priority,
        opens[genes],
        np.append(data.deadlines()[vehicle], closes[genes[1:]]),
        int(bits[priority == np.inf].sum()),
        int(bits[is_held_back].sum()),
        int(bits[genes == rules.end].sum()),
        0.0,
        0.0,
        not (may_wait or len(model.stops.setup)) and times_alone and data.traffic.complete,
    )


@inlined
def _earliest_begin(bounds: Bounds, node: Node, stop: int) -> float:
    return max(node.state.clock + bounds.times[at(node.stop), at(stop)], bounds.opens[at(stop)])


@inlined
def _beyond(time: float, limit: float) -> float:
    return max(time - limit - 2 * GRACE, 0.0)


@inlined
def _reloading_ahead(model: Fleet, bounds: Bounds, goods: float, stops: int) -> float:
    """The time at the depot that the deliveries to those stops need, with so much on the present trip."""
    vehicle = at(bounds.vehicle)
    reload, capacity = model.vehicles.reload[vehicle], model.vehicles.capacity[vehicle, 0]
    while stops and reload < np.inf:
        goods += model.stops.deliver[at(bounds.genes[lowest_bit(stops) + 1]), 0]
        stops &= stops - 1
    return reload * np.floor(goods / capacity - GRACE) if reload < np.inf and goods > capacity > 0 else 0.0


@inlined
def aims_at(model: Fleet, bounds: Bounds, finished: State, duration: float, left_out: float) -> Aims:
    makespan = max(finished.clock - model.start, bounds.makespan)
    expense = expense_of(model, bounds.vehicle, duration, finished.travel)
    totals = Totals(
        finished.violations, left_out, finished.missed, duration, finished.travel, makespan, expense
    )
    return aims(model, totals)


@inlined
def _excess_usage(model: Fleet, vehicle: int, usage: Usage, stops: int, travel: float) -> float:
    """By how much the vehicle passes its limits after those further stops, and so much more travel."""
    if not model.features.has_limits:
        return 0.0
    served, metres, driving = usage
    while stops:
        served, stops = served + 1, stops & (stops - 1)
    driving += 0.0 if model.features.counts_metres else travel
    metres += travel if model.objective == DISTANCE else 0.0
    too_many, too_far, too_long = usage_excesses(model, vehicle, Usage(served, metres, driving))
    return too_many + too_far + too_long


@inlined
def lower_bound(model: Fleet, bounds: Bounds, node: Node) -> Aims:
    """No route that goes on from here is better. One that is no later than it must be leaves out the late."""
    vehicle, deadline, finish = bounds.vehicle, bounds.closes[DEPOT], max(node.state.clock, bounds.finish)
    overused = _excess_usage(model, vehicle, node.state.usage, 0, 0.0)
    state = faulted(node.state, 0.0, overused)
    wanted, late, lost, least_priority, service, overruns = node.left, 0.0, 0.0, np.inf, 0.0, False
    missed = state.missed
    for turn in range(2):
        stops = node.left & ~bounds.required if turn else node.left & bounds.required
        # Where a required stop makes the day overrun anyway, one more stop need not add to that.
        overruns = _beyond(finish, deadline) > 0
        while stops:
            stop, stops = lowest_bit(stops) + 1, stops & (stops - 1)
            begin = _earliest_begin(bounds, node, stop)
            end = begin + bounds.service[at(stop)] + bounds.times[at(stop), DEPOT]
            lateness = _beyond(begin, bounds.closes[at(stop)])
            if turn and (lateness or (_beyond(end, deadline) and not overruns)):
                wanted, lost = wanted & ~(1 << (stop - 1)), lost + bounds.priority[at(stop)]
                continue
            late, finish, service = late + lateness, max(finish, end), service + bounds.service[at(stop)]
            if has_promises(model) and not turn:
                missed += _beyond(begin, model.stops.due[at(bounds.genes[at(stop)])])
            least_priority = min(least_priority, bounds.priority[at(stop)] if turn else np.inf)
        late += 0.0 if turn or not node.left & ~bounds.required else _beyond(finish, deadline)
    travel = bounds.travel[at(wanted), at(node.stop)]
    ahead = service + (bounds.times[at(node.stop), DEPOT] if model.features.counts_metres else travel)
    departure, latest, duration, is_too_much = model.vehicles.latest[at(vehicle)], node.latest, 0.0, False
    if len(bounds.remainders):
        remainder = bounds.remainders[:, at(wanted), at(node.stop)]
        ahead += _reloading_ahead(model, bounds, node.peak, wanted)
        finish = max(finish, state.clock + remainder[DURATION], remainder[EARLIEST_END])
        latest, duration = min(latest, remainder[LATEST_READY] - node.busy), node.busy + remainder[DURATION]
        is_too_much = _beyond(state.clock, remainder[LATEST_READY]) > 0
    finish, work = max(finish, state.clock + ahead), node.busy + ahead
    is_on_time = not late + state.violations.lateness
    for which in range(node.breaks, model.vehicles.breaks[at(vehicle)]):
        if must_rest(model, vehicle, which, latest + GRACE if is_on_time else departure, finish - GRACE):
            work += model.vehicles.break_length[at(vehicle), which]
            if not is_flexible(model, vehicle):
                finish = max(finish, departure + work)
                late += _beyond(state.clock, model.vehicles.break_closes[at(vehicle), which])
    late += 0.0 if node.left & ~bounds.required else _beyond(finish, deadline)
    is_on_time = not late + state.violations.lateness
    duration = max(duration, work, finish - (latest if is_on_time else departure))
    is_too_much |= excess_duration(model, vehicle, duration - 4 * GRACE) > 0
    is_too_much |= _excess_usage(model, vehicle, state.usage, wanted, travel) > overused + AIM_ROUNDING
    if is_on_time and (is_too_much or _beyond(finish, deadline)):
        # So one more must go.
        return aims_at(model, bounds, state, node.busy, lost + min(least_priority, NEVER))
    finished = State(finish, state.travel + travel, state.usage, state.violations, missed)
    return aims_at(model, bounds, retimed(finished, finish, late), duration, lost)
