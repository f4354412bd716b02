"""From a day's vehicles to the arrays that kernels take."""

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.problems.day import Day
from deap_tsp.problems.kinds import DISTANCE, EXPENSE, NOWHERE, Features, Vehicles
from deap_tsp.problems.later.records import used_by
from deap_tsp.problems.later.remainder import goods_aboard
from deap_tsp.problems.rules.vehicles import HOUR, KM, LIMITS
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.traffic import DAY

_NO_BREAK = (np.inf, np.inf, 0.0)
_ANY_NUMBER = 2**30  # of reloads
_PACE = 10.0  # metres a second: it only keeps the travel of unlike vehicles in one scale


def _column(day: Day, name: str) -> Floats:
    """A field of every vehicle, in which None is no limit."""
    return np.array(
        [np.inf if (value := getattr(each, name)) is None else value for each in day.vehicles], float
    )


def _last_worthwhile_departure(day: Day) -> float:
    """After the last window and the last change of traffic, a later start only repeats an earlier day."""
    windows, traffic = day.constraints.windows, day.traffic
    others = [each.break_[-1][1] for each in day.vehicles if each.break_]
    others += [opens for opens, _ in day.plan.promises.values()] if day.plan else []
    last = max(
        [windows[np.isfinite(windows)].max(initial=0), *others, *(each.shift[0] for each in day.vehicles)]
    )
    if traffic.bands == 1:
        return float(last)
    return float(last + DAY if traffic.repeats else max(last, traffic.begins[-2] + (traffic.step or 0)))


def _breaks(day: Day) -> Floats:
    """[opens, closes or length; vehicle; break]. A day that begins after a break's range needs none."""
    listed = [[rest for rest in each.break_ or () if each.shift[0] < rest[1]] for each in day.vehicles]
    width = max(map(len, listed)) + 1
    return np.array([own + [_NO_BREAK] * (width - len(own)) for own in listed]).transpose(2, 0, 1).copy()


def _costs(day: Day) -> list[Floats]:
    """The columns from `per_metre` to `time_cost`. If any km has a price, the travel is in metres."""
    is_on = day.objective == EXPENSE
    per_metre = is_on * _column(day, "cost_per_km") / KM
    per_driving = is_on * _column(day, "cost_per_driving_hour") / HOUR
    rate, mix = per_driving, [np.zeros(len(per_metre)), np.ones(len(per_metre))]
    if per_metre.any():
        rate = per_metre + per_driving / _PACE
        divisor = np.where(rate > 0, rate, 1.0)
        mix = [np.where(rate > 0, per_metre / divisor, 1.0), per_driving / divisor]
    return [*mix, is_on * _column(day, "fixed_cost"), rate, is_on * _column(day, "cost_per_hour") / HOUR]


def _first_calls(day: Day) -> list[bool]:
    """By vehicle, whether it has yet to come to its depot."""
    pairs = zip(day.vehicles, day.outsets, strict=True)
    return [outset.has_call if outset else vehicle.depot != vehicle.start for vehicle, outset in pairs]


def _outsets(day: Day) -> list[np.ndarray]:
    """The columns from `opening` on."""
    opening, load = np.zeros(len(day.vehicles)), np.zeros(day.capacities.shape)
    for number, (vehicle, outset) in enumerate(zip(day.vehicles, day.outsets, strict=True)):
        if outset:
            opening[number] = outset.loading
            load[number] = [outset.ballast.get(kind, 0) for kind in day.load_kinds]
        elif isinstance(vehicle.start, int):
            opening[number] = day.service[vehicle.start]
    names, aboard = [each.name for each in day.vehicles], goods_aboard(day)
    for stop, name in day.plan.aboard.items() if day.plan else ():
        load[names.index(name)] += aboard[:, stop]
    return [opening, np.array([bool(outset and outset.must_return) for outset in day.outsets]), load]


def vehicle_arrays(day: Day, shift: int, barred: Flags) -> Vehicles:
    """:param shift: What to add to a stop's number to get its gene."""

    def genes(name: str, otherwise: int) -> np.ndarray:
        places = (getattr(each, name) for each in day.vehicles)
        return np.array(
            [place + shift if isinstance(place, int) else otherwise for place in places], np.int32
        )

    start, depot = genes("start", DEPOT), genes("depot", DEPOT)
    earliest, until = np.array([each.shift for each in day.vehicles], float).T.copy()
    last = _last_worthwhile_departure(day) if day.rules.flexible_start else 0.0
    latest = np.maximum(earliest, np.minimum(np.minimum(last, _column(day, "latest_start")), until))
    reload, breaks = _column(day, "reload"), _breaks(day)
    # Without reloads, a vehicle that starts elsewhere still calls at its depot once, in no time.
    most_reloads = np.where(reload < np.inf, _ANY_NUMBER, _first_calls(day)).astype(np.int32)
    rows = np.array([day.table_of(vehicle) * day.traffic.places for vehicle in range(len(start))], np.int32)
    limits = np.array([_column(day, name) for name in LIMITS]) * [[1.0], [HOUR], [KM], [HOUR]]
    limits -= np.transpose([used_by(outset) for outset in day.outsets])
    columns = [start, genes("end", NOWHERE), depot, earliest, latest, until, day.capacities]
    columns += [
        np.where(most_reloads == 1, 0.0, reload),
        most_reloads,
        (breaks[2] > 0).sum(axis=1, dtype=np.int32),
    ]
    columns += [*breaks, rows, *limits, *_costs(day)]
    first_alike: dict[bytes, int] = {}
    outsets = _outsets(day)
    described = np.column_stack([*columns, *outsets, *([np.packbits(barred, axis=1)] if len(barred) else [])])
    kinds = [first_alike.setdefault(row.tobytes(), vehicle) for vehicle, row in enumerate(described)]
    return Vehicles._make([*columns, np.array(kinds, np.int32), *outsets])


def needs_metres(day: Day) -> bool:
    has_price = day.objective == EXPENSE and _column(day, "cost_per_km").any()
    return bool(day.objective == DISTANCE or has_price or _column(day, "max_km").min() < np.inf)


def features_of(day: Day, vehicles: Vehicles, metres: Floats) -> Features:
    counts_metres = day.objective == DISTANCE or bool(vehicles.per_metre.any())
    counts_time = not counts_metres or (day.objective == EXPENSE and vehicles.per_driving.any())
    counts_time = counts_time or vehicles.max_driving.min() < np.inf
    limits = vehicles.max_stops, vehicles.max_duration, vehicles.max_metres, vehicles.max_driving
    ignores_the_hour = metres.shape[2] <= 1 and (day.traffic.bands == 1 or not counts_time)
    rewards_delay = bool(day.rules.margin and np.diff(day.constraints.first_window).max() > 1)
    return Features(bool(np.min(limits) < np.inf), counts_metres, bool(ignores_the_hour), rewards_delay)
