"""What the search knows beforehand of a day's rich rules: those that `has_rich_rules` looks for."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import by_reference
from deap_tsp.operators.routes.precedence import Ordering
from deap_tsp.operators.routes.trip_tables import Table, as_table, setups_of
from deap_tsp.problems.data import DayData
from deap_tsp.problems.driving.loads import starting_empty
from deap_tsp.problems.fleet.eligibility import tied_together
from deap_tsp.problems.kinds import Timetable, Vehicles
from deap_tsp.problems.rules.vehicles import HOUR, KM

NO_FAMILY = NO_CALL = -1
_OWN_TO_A_KIND = ("capacity", "fixed_cost", "travel_cost", "time_cost", "kind")


@by_reference
class RichRules(NamedTuple):
    """The search weighs each kind of overload, so that one usual stop too many counts the same in all."""

    rows: Ints  # by vehicle: the first of its tables
    setup: Floats  # by place
    barred: Flags  # [vehicle, stop], also for the sake of those that it must be served with
    hides_faults: bool  # whether some stops must share a vehicle, although none may serve them all
    has_pairs: bool
    load_weights: Floats  # by kind
    ballast: Floats  # [vehicle, kind]: what is on board already, but for the goods of required stops
    usage_weights: Floats  # of a stop, a km and an hour on the road; empty without such limits
    metres: Table  # the usual ones, where they have a limit
    driving: Table
    calls: Ints  # by vehicle: the reload that is kept for it, if it starts empty
    first_spare: int  # the first reload that is kept for nobody
    families: Ints  # by vehicle: the same for those that differ, but only in their capacities and costs
    # By vehicle, in units of travel: its rates for travel and duration above the mean, and its fixed cost.
    rates: Floats
    travel_share: float  # of the running costs


def mean_of(amounts: Floats) -> float:
    return float(amounts.mean()) if len(amounts) else 0.0


def usual_loads(model: Timetable, stops: Ints) -> Floats:
    """A stop's mean goods, by kind; 0 where no load can be too much."""
    goods = np.max([model.stops.deliver, model.stops.collect, model.stops.fetched], axis=0).T
    has_limit = model.vehicles.capacity.min(axis=0) < np.inf
    # A given route may hold stops that the search would never try.
    usual = [mean_of(loads[stops][loads[stops] > 0]) or mean_of(loads[loads > 0]) for loads in goods]
    already = [mean_of(loads[loads > 0]) for loads in model.stops.aboard.T]
    in_all = model.vehicles.load.max(axis=0)
    return (
        np.array([next(filter(None, each), 0.0) for each in zip(usual, already, in_all, strict=True)])
        * has_limit
    )


def _ballast(model: Timetable) -> Floats:
    stops, load = model.stops, model.vehicles.load
    if not len(stops.aboard):
        return load
    is_own = ~stops.barred if len(stops.barred) else np.ones((len(load), len(stops.aboard)), np.bool_)
    return np.maximum(load - (is_own & (stops.priority == np.inf)) @ stops.aboard, 0.0).round(9)


def _barred(model: Timetable, ordering: Ordering) -> tuple[Flags, bool]:
    barred, hides_faults = model.stops.barred[:, : model.genes.stops].copy(), False
    for group in tied_together(model.constraints.precedences.tolist()) if len(barred) else ():
        for stop in group:
            first, end = ordering.needed_by.first[stop : stop + 2]
            barred[:, ordering.needed_by.others[first:end]] |= barred[:, [stop]]
        required = [stop for stop in group if model.stops.priority[stop] == np.inf]
        from_some = barred[:, required].any(axis=1, keepdims=True)
        if from_some.all():
            barred[:, required], hides_faults = False, True
        else:
            barred[:, group] |= from_some
    return barred, hides_faults


def _families(model: Timetable, barred: Flags) -> Ints:
    vehicles = model.vehicles
    shared = [getattr(vehicles, name) for name in Vehicles._fields if name not in _OWN_TO_A_KIND]
    described = np.column_stack([*shared, np.packbits(barred, axis=1)] if len(barred) else shared)
    families = np.unique(described, axis=0, return_inverse=True)[1].reshape(-1)
    kinds = np.bincount(families[np.unique(vehicles.kind)])
    return np.where((kinds[families] > 1) & (not model.genes.reloads), families, NO_FAMILY).astype(np.int32)


def _rates(vehicles: Vehicles, pace: float, whole_travel: float) -> tuple[Floats, float]:
    """Without running costs, a usual vehicle is worth more than all the travel."""
    kinds = np.unique(vehicles.kind)
    travel, time, fixed = (
        float(costs[kinds].mean())
        for costs in (vehicles.travel_cost, vehicles.time_cost, vehicles.fixed_cost)
    )
    unit = travel + time / pace or fixed / whole_travel or 1.0
    rates = np.column_stack([vehicles.travel_cost - travel, vehicles.time_cost - time, vehicles.fixed_cost])
    return rates / unit, travel / unit


def _usage_tables(days: list[DayData], span: float) -> tuple[Table, Table]:
    vehicles, start, none = days[0].timetable.vehicles, days[0].start, np.empty((0, 0), np.float32)
    metres = driving = none
    if vehicles.max_metres.min() < np.inf:
        metres = np.concatenate([as_table(day.traffic.mean_metres(start, span), 0.0) for day in days])
    if vehicles.max_driving.min() < np.inf:
        driving = np.concatenate([as_table(day.traffic.mean_times(start, span), 0.0) for day in days])
    return metres, driving


def rich_rules_of(
    days: list[DayData], rows: Ints, stops: Ints, ordering: Ordering, hop: float, pace: float, span: float
) -> RichRules:
    """:param days: As `unlike_vehicles` gives them, with the rows."""
    model, hours = days[0].timetable, hop / pace / HOUR
    vehicles, loads = model.vehicles, usual_loads(model, stops)
    unit, (metres, driving) = loads.max() or 1.0, _usage_tables(days, span)
    usage_weights = np.empty(0)
    if len(metres) or len(driving) or vehicles.max_stops.min() < np.inf:
        times = as_table(days[0].traffic.mean_times(model.start, span), 0.0)
        km = (
            hours * HOUR / KM * metres[: len(times)].sum(where=times > 0) / (times.sum() or 1)
            if len(metres)
            else 1
        )
        usage_weights = unit / np.array([1.0, km or 1.0, hours])
    barred, hides_faults = _barred(model, ordering)
    starts_empty = starting_empty(vehicles)
    return RichRules(
        rows,
        setups_of(days[0]),
        barred,
        hides_faults,
        bool(model.stops.fetch_at.any()),
        unit / np.where(loads > 0, loads, unit),
        _ballast(model),
        usage_weights,
        metres,
        driving,
        np.where(starts_empty, model.genes.stops + starts_empty.cumsum() - 1, NO_CALL).astype(np.int32),
        int(model.genes.stops + starts_empty.sum()),
        _families(model, barred),
        *_rates(vehicles, pace, hop * max(len(stops), 1)),
    )
