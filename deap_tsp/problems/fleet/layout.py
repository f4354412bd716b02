"""From a day as it was described to the arrays that kernels take, which go by gene."""

import math

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.errors import InputError
from deap_tsp.problems.day import Day
from deap_tsp.problems.driving.loads import starting_empty
from deap_tsp.problems.driving.penalties import fleet_penalties, penalties_for
from deap_tsp.problems.fleet.eligibility import barred_stops
from deap_tsp.problems.fleet.keywords import check_keywords
from deap_tsp.problems.fleet.vehicle_arrays import features_of, needs_metres, vehicle_arrays
from deap_tsp.problems.kinds import EXPENSE, Fleet, GeneLayout, Stops, Timetable, Vehicles
from deap_tsp.problems.later.remainder import (
    binding_promises,
    goods_aboard,
    goods_ahead,
    owed_stops,
    pairs_ahead,
    precedences_ahead,
    windows_ahead,
)
from deap_tsp.problems.rules.checks import FREE_END, checked_end, checked_precedences, first_rows
from deap_tsp.problems.rules.constraints import Constraints
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.profiles import stacked

_LEAST_RELOADS = 20  # so that every day which exact search takes has one between any two stops


def shift_of(day: Day) -> int:
    """A stop's gene is its number plus this.

    Gene 0 begins the first route and stands for any open start, so it cannot always be stop 0.
    """
    return int(day.vehicles[0].start != DEPOT or _has_open_start(day))


def _has_open_start(day: Day) -> bool:
    return any(each.start is None for each in day.vehicles)


def model_for(day: Day, kind: type[Timetable], splits: bool) -> Timetable:
    check_keywords(day)
    shift, barred = shift_of(day), barred_stops(day)
    barred = barred if barred.any() else np.empty((0, 0), np.bool_)
    vehicles = vehicle_arrays(day, shift, barred)
    stops, reloads = len(day.labels) + shift, _reloads(day, vehicles)
    # Between an empty start and a fixed end, spare reloads have no other place in which they do not count.
    has_marker = day.rules.drop or bool(day.last_stop is not None and starting_empty(vehicles)[0])
    separators = stops + reloads + has_marker
    has_list = day.rules.vehicles is not None
    genes = GeneLayout(stops, reloads, separators - 1 if has_marker else -1, separators, has_list, splits)
    # The further genes get a place, and reloads their hours, for operators that see only one cycle.
    reloading = int(vehicles.reload.argmin())
    sites = np.concatenate(
        [
            [DEPOT if _has_open_start(day) else vehicles.start[0]],
            np.arange(1, stops),
            np.full(separators - stops, vehicles.depot[reloading]),
            vehicles.start[1 : 1 if splits else None],
        ]
    )
    service, is_reload = _by_gene(day.service, shift, len(sites)), slice(stops, stops + reloads)
    service[is_reload], service[separators:] = vehicles.reload[reloading], service[sites[separators:]]
    constraints = _constraints(day, len(sites), is_reload, int(vehicles.depot[reloading]))
    by_gene = _stops(day, constraints, (sites - shift).astype(np.int32), barred)
    start, has_metres = float(vehicles.earliest.min()), needs_metres(day)
    origins = np.append(by_gene.place, np.repeat(by_gene.place[0], (len(vehicles.start) - 1) * splits))
    stays = float(service.sum()) + _further_stays(vehicles, service, genes)
    stays += float(by_gene.setup.sum() + reloads * by_gene.setup.max(initial=0))
    busiest = sum(each.longest_drive(origins) for each in day.traffics) + stays
    extent = busiest, sum(each.farthest(origins) for each in day.traffics) if has_metres else 0.0
    if kind is Fleet:
        penalties = fleet_penalties(by_gene, constraints, vehicles, *extent)
    else:
        penalties = penalties_for(constraints, vehicles, *extent)
    travel = stacked(day.traffics, has_metres)
    features = features_of(day, vehicles, travel.metres)
    return kind(
        travel, by_gene, service, constraints, vehicles, genes, start, day.objective, features, penalties
    )


def has_rich_rules(model: Timetable) -> bool:
    """Any beyond windows, precedences, priorities, shifts, one break and one load from the start."""
    stops, vehicles = model.stops, model.vehicles
    of_stops = (
        stops.fetch_at.any(),
        stops.deliver.shape[1] > 1,
        len(stops.barred),
        len(stops.setup),
        len(stops.due),
    )
    of_vehicles = (
        vehicles.breaks.max() > 1,
        (vehicles.depot != vehicles.start).any(),
        vehicles.must_return.any() or vehicles.load.any(),
        vehicles.first_row.any(),
    )
    return any((*of_stops, *of_vehicles, model.features.has_limits, model.objective == EXPENSE))


def _further_stays(vehicles: Vehicles, service: Floats, genes: GeneLayout) -> float:
    """The most by which reloads and starts may take longer than their genes say."""
    reloads = vehicles.reload[vehicles.reload < np.inf]
    longer = genes.reloads * float(np.ptp(reloads)) if len(reloads) else 0.0
    starts = service[vehicles.start]
    return (
        longer
        + genes.splits * float(starts[1:].sum())
        + float(np.maximum(vehicles.opening - starts, 0).sum())
    )


def _by_gene(by_stop: np.ndarray, shift: int, size: int) -> np.ndarray:
    widths = [(shift, size - shift - len(by_stop))] + [(0, 0)] * (by_stop.ndim - 1)
    return np.ascontiguousarray(np.pad(by_stop, widths))


def _reloads(day: Day, vehicles: Vehicles) -> int:
    """Enough for any route without two trips in a row that would fit in the vehicle together."""
    first_calls = int(starting_empty(vehicles).sum())
    capacities = vehicles.capacity[vehicles.most_reloads > 1]
    if not len(capacities):
        return first_calls
    needed = 2 * len(day.pairs)
    for deliver, collect, limits in zip(day.goods.deliver, day.goods.collect, capacities.T, strict=True):
        loads = float(sum(goods[goods <= limits.max()].sum() for goods in (deliver, collect)))
        needed += 2 * math.ceil(loads / (limits.min() or 1))
    return max(0, min(len(day.labels) - 2, max(_LEAST_RELOADS, needed))) + first_calls


def _constraints(day: Day, size: int, reloads: slice, depot: int) -> Constraints:
    given, shift, (owners, windows) = day.constraints, shift_of(day), windows_ahead(day)
    hours, further = windows[owners + shift == depot], np.arange(size)[reloads]
    owners = np.append(owners + shift, np.repeat(further, len(hours)))
    pairs = _between_stops(day) + np.int32(shift)
    end = FREE_END if given.end == FREE_END and not day.rules.vehicles else DEPOT
    end = end if day.last_stop is None else day.last_stop + shift
    windows = np.concatenate([windows, np.tile(hours, (len(further), 1))])
    return Constraints(
        end, windows, first_rows(owners.astype(np.int32), size), pairs, first_rows(pairs[:, 1], size)
    )


def _between_stops(day: Day) -> Ints:
    """The precedences, but for any after the place where every vehicle starts, which say nothing."""
    pairs, starts = day.constraints.precedences, {each.start for each in day.whole_shifts}
    pairs = pairs[~np.isin(pairs[:, 0], list(day.bases & starts))] if len(starts) == 1 else pairs
    if day.pairs:
        fetches = [(source, stop) for stop, source in day.pairs.items()]
        pairs = checked_precedences([*pairs.tolist(), *fetches], day.labels, False)[0]
        if not day.names_vehicles and day.constraints.end > DEPOT:
            checked_end(day.constraints.end, pairs, day.labels)
    for before, after in pairs[np.isin(pairs, list(day.bases)).any(axis=1)][:1].tolist():
        base = day.labels[after if after in day.bases else before]
        fault = f"{day.labels[before]} must come before {day.labels[after]}"
        raise InputError(f"{fault}, but {base} is where a vehicle starts or ends, and no stop to serve")
    return precedences_ahead(day, pairs)


def _stops(day: Day, constraints: Constraints, place: Ints, barred: Flags) -> Stops:
    rules, shift, size = day.rules, shift_of(day), len(place)
    usual = np.full(len(day.labels), 1.0 if rules.drop else np.inf)
    priority = _by_gene(usual if rules.priorities is None else rules.priorities, shift, size)
    priority[[stop + shift for stop in owed_stops(day)]] = np.inf
    priority[[stop + shift for stop in day.mere_places]] = 0.0
    fetch_at, pairs = np.zeros(size, np.int32), pairs_ahead(day)
    fetch_at[[stop + shift for stop in pairs]] = [source + shift for source in pairs.values()]
    setup, same_place = np.empty(0), np.empty((0, 0), np.bool_)
    if rules.setup is not None and rules.setup.any():
        takes_no_time = day.traffic.times.max(axis=2) == 0
        np.fill_diagonal(takes_no_time, True)
        setup, same_place = rules.setup, np.ascontiguousarray(takes_no_time & takes_no_time.T)
    deliver, collect, fetched = (_by_gene(goods.T, shift, size) for goods in goods_ahead(day))
    aboard = _by_gene(goods_aboard(day).T, shift, size)
    barred = _by_gene(barred.T, shift, size).T.copy() if len(barred) else barred
    priority = _required(priority, constraints, fetch_at)
    due = np.full(size * day.has_promises, np.inf)
    for stop, (_, latest) in binding_promises(day).items():
        due[stop + shift] = latest
    usual_fields = place, priority, deliver, collect, fetched, fetch_at, barred, setup, same_place
    return Stops(
        *usual_fields, rules.setup_in_window, aboard[: size * aboard.any()], due, rules.margin or 0.0
    )


def _required(priority: Floats, rules: Constraints, fetch_at: Ints) -> Floats:
    """With gene 0, a fixed end, and every stop that a required one comes after or has goods for."""
    priority[[DEPOT, max(rules.end, DEPOT)]] = np.inf
    waiting = np.flatnonzero(priority == np.inf).tolist() if (priority < np.inf).any() else []
    has_pairs = fetch_at.any()
    while waiting:
        stop = waiting.pop()
        others = rules.precedences[rules.first_precedence[stop] : rules.first_precedence[stop + 1], 0]
        if has_pairs and stop != DEPOT:
            others = np.append(others, np.flatnonzero(fetch_at == stop))
        waiting += others[priority[others] < np.inf].tolist()
        priority[others] = np.inf
    return priority
