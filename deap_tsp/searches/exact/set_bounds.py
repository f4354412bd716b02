"""Lower bounds on the aims of one vehicle's route, for every set of stops that it might serve."""

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.compiler.tiers import in_python
from deap_tsp.problems import kinds
from deap_tsp.problems.data import DayData
from deap_tsp.problems.driving.aims import LEFT_OUT, goals
from deap_tsp.problems.driving.departure import route_totals
from deap_tsp.problems.driving.limits import expense_of
from deap_tsp.problems.driving.state import Totals, Violations
from deap_tsp.problems.driving.step import GRACE
from deap_tsp.problems.kinds import NOWHERE, Fleet, Timetable, Vehicles
from deap_tsp.problems.orders import InRoute
from deap_tsp.problems.rules.checks import first_rows
from deap_tsp.problems.rules.constraints import NO_CONSTRAINTS
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.clock import is_fifo
from deap_tsp.searches.exact.bounds import DURATION, EARLIEST_END, LATEST_READY, NEVER, Bounds
from deap_tsp.searches.exact.held_karp import earliest_finishes
from deap_tsp.searches.exact.sets import loads_by_set, parted_by_set, sums_by_set


def set_bounds(data: DayData, bounds: Bounds, stopping: Flags) -> Floats:
    """A row of aims for each set. No route through it is better, though one with more faults may be quicker.

    With bounds for feasible routes, the row of a set that has none is infinite.
    """
    model = data.fleet
    vehicles, vehicle, genes = model.vehicles, bounds.vehicle, bounds.genes[1:]
    travel, loads = bounds.travel[:, 0], loads_by_set(model)
    work = bounds.service[0] + sums_by_set(bounds.service[1:]) + travel * (not model.features.counts_metres)
    earliest, latest, reload = vehicles.earliest[vehicle], vehicles.latest[vehicle], vehicles.reload[vehicle]
    finish, duration, capacity = earliest + work, work, vehicles.capacity[vehicle]
    late = np.maximum(finish - bounds.closes[0] - GRACE, 0.0)
    broken = parted_by_set(model, model.constraints.precedences)
    broken += sums_by_set(model.stops.barred[vehicle, genes]) if len(model.stops.barred) else 0.0
    overload = np.maximum(sums_by_set(np.ones(len(genes))) - vehicles.max_stops[vehicle], 0.0)
    if reload == np.inf:
        overload += np.maximum(loads - capacity - GRACE, 0.0).sum(axis=1)
        if is_fifo(model):
            ends = earliest_finishes(_on_windows_alone(data, bounds), len(genes), stopping)
            late = np.where(ends < np.inf, late, np.maximum(late, GRACE))
            finish = np.where(ends < np.inf, ends, finish)
    if len(bounds.remainders):
        remainder = bounds.remainders[:, :, 0]
        if reload < np.inf and capacity.all():
            work = work + reload * np.floor(np.maximum(loads / capacity - GRACE, 0.0)).max(axis=1)
        duration = np.maximum(work, bounds.service[0] + remainder[DURATION])
        finish = np.max([finish, earliest + duration, remainder[EARLIEST_END]], axis=0)
        latest = np.minimum(latest, remainder[LATEST_READY] - bounds.service[0])
        for closes, length in zip(
            vehicles.break_closes[vehicle], vehicles.break_length[vehicle], strict=True
        ):
            work = work + length * ((latest + GRACE < closes) & (finish > closes + 2 * GRACE))
        duration = np.maximum(duration, work)
        finish = np.maximum(finish, earliest + duration)
        is_late = (latest < earliest - 2 * GRACE) | (finish > min(bounds.closes[0] + 2 * GRACE, NEVER / 2))
        is_late |= duration > vehicles.max_duration[vehicle] + 4 * GRACE
        late = np.where(is_late | (broken + overload + late > 0), np.inf, 0.0)
    duration = np.maximum(duration, finish - latest)
    none, (duration, travel) = np.zeros(len(travel)), np.minimum([duration, travel], NEVER)
    expense = expense_of(model, vehicle, duration, travel)
    totals = Totals(Violations(0.0, 0.0, 0.0, 0.0), 0.0, 0.0, duration, travel, finish - model.start, expense)
    rows = np.column_stack([none, broken, overload, late, none, none, *goals(model, totals)])
    rows[0] = aims_without_stops(model, vehicle)
    if len(bounds.remainders) and rows[0, :LEFT_OUT].any():
        rows[0] = np.inf
    rows[rows.max(axis=1) >= NEVER] = np.inf
    return rows


def aims_without_stops(model: Fleet, vehicle: int) -> Floats:
    """All 0, unless the vehicle is on the road and must return."""
    order = InRoute(np.zeros(len(model.service), np.int32), 0)
    with in_python():
        totals = route_totals(model, vehicle, order, np.full(2, DEPOT, np.int32))
    return np.array([*totals.violations, 0.0, 0.0, *goals(model, totals)])


def _on_windows_alone(data: DayData, bounds: Bounds) -> Timetable:
    """The vehicle's day without breaks and loads, in the numbers of exact search, and then its end."""
    model = data.fleet
    own, rules = Vehicles._make(column[[bounds.vehicle]] for column in model.vehicles), model.constraints
    sites = np.array([own.start[0], *bounds.genes[1:], max(own.end[0], 0)])
    windows = [rules.windows[rules.first_window[site] : rules.first_window[site + 1]] for site in sites]
    owners = np.repeat(np.arange(len(sites), dtype=np.int32), list(map(len, windows)))
    constraints = NO_CONSTRAINTS._replace(
        windows=np.concatenate(windows),
        first_window=first_rows(owners, len(sites)),
        first_precedence=np.zeros(len(sites) + 1, np.int32),
    )
    own.start[0], own.end[0] = 0, NOWHERE if own.end[0] == NOWHERE else len(sites) - 1
    return Timetable(*model)._replace(
        travel=data.on_roads_of(bounds.vehicle).traffic.for_kernels(False),
        objective=kinds.DURATION,
        stops=model.stops._replace(place=model.stops.place[sites]),
        service=model.service[sites],
        constraints=constraints,
        vehicles=own,
        start=float(own.earliest[0]),
    )
