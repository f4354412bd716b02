"""From a day as it was described to the arrays that kernels take, which go by gene."""

import math

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.errors import InputError
from deap_tsp.problems.day import Day
from deap_tsp.problems.driving.penalties import fleet_penalties, penalties_for
from deap_tsp.problems.kinds import DISTANCE, NOWHERE, Fleet, GeneLayout, Stops, Timetable, Vehicles
from deap_tsp.problems.rules.checks import FREE_END, first_rows
from deap_tsp.problems.rules.constraints import Constraints
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.traffic import DAY

_LEAST_RELOADS = 20  # so that every day which exact search takes has one between any two stops
_NO_BREAK = (np.inf, np.inf, 0.0)


def shift_of(day: Day) -> int:
    """A stop's gene is its number plus this.

    Gene 0 begins the first route and stands for any open start, so it cannot always be stop 0.
    """
    return int(day.vehicles[0].start != DEPOT or _has_open_start(day))


def _has_open_start(day: Day) -> bool:
    return any(each.start is None for each in day.vehicles)


def model_for(day: Day, kind: type[Timetable], splits: bool = False) -> Timetable:
    vehicles, shift = _vehicles(day), shift_of(day)
    stops, reloads = len(day.labels) + shift, _reloads(day)
    separators = stops + reloads + day.rules.drop
    has_list = day.rules.vehicles is not None
    genes = GeneLayout(stops, reloads, separators - 1 if day.rules.drop else -1, separators, has_list, splits)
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
    by_gene = _stops(day, constraints, (sites - shift).astype(np.int32))
    start, traffic, counts_metres = float(vehicles.earliest.min()), day.traffic, day.objective == DISTANCE
    origins = np.append(by_gene.place, np.repeat(by_gene.place[0], (len(vehicles.start) - 1) * splits))
    stays = float(service.sum()) + _further_stays(vehicles, service, genes)
    extent = traffic.longest_drive(origins) + stays, traffic.farthest(origins) if counts_metres else 0.0
    if kind is Fleet:
        penalties = fleet_penalties(by_gene, constraints, vehicles, *extent)
    else:
        penalties = penalties_for(constraints, vehicles, *extent)
    travel = traffic.for_kernels(counts_metres)
    return kind(travel, by_gene, service, constraints, vehicles, genes, start, day.objective, penalties)


def _further_stays(vehicles: Vehicles, service: Floats, genes: GeneLayout) -> float:
    """The most by which reloads and starts may take longer than their genes say."""
    reloads = vehicles.reload[vehicles.reload < np.inf]
    longer = genes.reloads * float(np.ptp(reloads)) if len(reloads) else 0.0
    return longer + genes.splits * float(service[vehicles.start[1:]].sum())


def _by_gene(by_stop: Floats, shift: int, size: int) -> Floats:
    return np.pad(by_stop, (shift, size - shift - len(by_stop)))


def _last_worthwhile_departure(day: Day) -> float:
    """After the last window and the last change of traffic, a later start only repeats an earlier day."""
    windows, traffic = day.constraints.windows, day.traffic
    breaks = [each.break_[-1][1] for each in day.vehicles if each.break_]
    last = max(
        [windows[np.isfinite(windows)].max(initial=0), *breaks, *(each.shift[0] for each in day.vehicles)]
    )
    if traffic.bands == 1:
        return float(last)
    return float(last + DAY if traffic.repeats else max(last, traffic.begins[-2] + (traffic.step or 0)))


def _vehicles(day: Day) -> Vehicles:
    shift, rules, places, amounts = shift_of(day), day.rules, [], []
    last = _last_worthwhile_departure(day) if rules.flexible_start else 0.0
    last = last if rules.latest_start is None else min(last, rules.latest_start)
    for each in day.vehicles:
        start = DEPOT if each.start is None else int(each.start) + shift
        places.append((start, each.end + shift if isinstance(each.end, int) else NOWHERE, start))
        earliest, until = each.shift
        # A day that begins no earlier than the end of the break's range needs none.
        rest = each.break_[0] if each.break_ and earliest < each.break_[0][1] else _NO_BREAK
        limits = (day.capacities[len(amounts), 0], np.inf if each.reload is None else each.reload)
        amounts.append((earliest, max(earliest, min(last, until)), until, *limits, *rest))
    first_alike: dict[tuple[float, ...], int] = {}
    rows = enumerate(zip(places, amounts, strict=True))
    kinds = [first_alike.setdefault((*where, *what), index) for index, (where, what) in rows]
    columns = *np.array(places, np.int32).T.copy(), *np.array(amounts, np.float64).T.copy()
    return Vehicles(*columns, np.array(kinds, np.int32))  # type: ignore[call-arg]


def _reloads(day: Day) -> int:
    """Enough for any route without two trips in a row that would fit in the vehicle together."""
    capacities = [each.capacity for each in day.vehicles if each.reload is not None]
    if not capacities:
        return 0
    capacities = [math.inf if capacity is None else capacity for capacity in capacities]
    given = (goods for goods in (day.rules.deliver, day.rules.collect) if goods is not None)
    loads = float(sum(goods[goods <= max(capacities)].sum() for goods in given))
    needed = max(_LEAST_RELOADS, 2 * math.ceil(loads / (min(capacities) or 1)))
    return max(0, min(len(day.labels) - 2, needed))


def _constraints(day: Day, size: int, reloads: slice, depot: int) -> Constraints:
    given, shift = day.constraints, shift_of(day)
    owners, windows = np.repeat(np.arange(len(day.labels)), np.diff(given.first_window)), given.windows.copy()
    if day.rules.finish_in_window:
        # Where vehicles start and end, a window is for the return, which has no service.
        windows[:, 1] -= np.where(np.isin(owners, list(day.bases)), 0.0, day.service[owners])
    hours, further = windows[owners + shift == depot], np.arange(size)[reloads]
    owners = np.append(owners + shift, np.repeat(further, len(hours)))
    pairs = _between_stops(day) + np.int32(shift)
    end = DEPOT if day.rules.vehicles else given.end if given.end == FREE_END else given.end + shift
    windows = np.concatenate([windows, np.tile(hours, (len(further), 1))])
    return Constraints(
        end, windows, first_rows(owners.astype(np.int32), size), pairs, first_rows(pairs[:, 1], size)
    )


def _between_stops(day: Day) -> Ints:
    """The precedences, but for any after the place where every vehicle starts, which say nothing."""
    pairs, starts = day.constraints.precedences, {each.start for each in day.vehicles}
    pairs = pairs[~np.isin(pairs[:, 0], list(day.bases & starts))] if len(starts) == 1 else pairs
    for before, after in pairs[np.isin(pairs, list(day.bases)).any(axis=1)][:1].tolist():
        base = day.labels[after if after in day.bases else before]
        fault = f"{day.labels[before]} must come before {day.labels[after]}"
        raise InputError(f"{fault}, but {base} is where a vehicle starts or ends, and no stop to serve")
    return pairs


def _stops(day: Day, constraints: Constraints, place: Ints) -> Stops:
    rules, shift, size = day.rules, shift_of(day), len(place)

    def by_gene(given: Floats | None, usual: float) -> Floats:
        return _by_gene(np.full(len(day.labels), usual) if given is None else given, shift, size)

    priority = by_gene(rules.priorities, 1.0 if rules.drop else np.inf)
    priority[[base + shift for base in day.bases]] = 0.0
    return Stops(
        place, _required(priority, constraints), by_gene(rules.deliver, 0.0), by_gene(rules.collect, 0.0)
    )


def _required(priority: Floats, rules: Constraints) -> Floats:
    """With gene 0, a fixed end, and every stop that a required one comes after."""
    priority[[DEPOT, max(rules.end, DEPOT)]] = np.inf
    waiting = np.flatnonzero(priority == np.inf).tolist() if (priority < np.inf).any() else []
    while waiting:
        stop = waiting.pop()
        earlier = rules.precedences[rules.first_precedence[stop] : rules.first_precedence[stop + 1], 0]
        waiting += earlier[priority[earlier] < np.inf].tolist()
        priority[earlier] = np.inf
    return priority
