"""What a vehicle has on board, from an earlier plan's loads and today's goods."""

from collections.abc import Mapping
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.messages import listed, shown, warn
from deap_tsp.problems.day import Day
from deap_tsp.problems.later.records import PlannedVisit, Visits
from deap_tsp.problems.later.remainder import received
from deap_tsp.problems.rules.vehicles import Vehicle

_ROUNDING = 1e-6


class Cargo(NamedTuple):
    aboard: list[int]  # the stops whose goods it has
    ballast: Mapping[str, float]  # what it has collected, and the goods of cancelled stops
    set_down: list[int]  # those whose goods it has yet to bring back to its depot


def cargo_of(day: Day, vehicle: Vehicle, past: Visits, coming: Visits, left_out: Visits, now: float) -> Cargo:
    """What the vehicle has on board as it leaves the last of its past visits."""
    done, unloads = {each.stop for each in past}, (vehicle.depot, vehicle.end)
    calls = [at for at, each in enumerate(past) if each.stop is not None and each.stop in unloads]
    is_emptied, is_loaded = calls[-1:] == [len(past) - 1], vehicle.depot is None or vehicle.depot in done
    trip = list(takewhile(lambda each: not each.reload, coming)) if is_loaded and not is_emptied else []
    from_depot = day.goods.deliver.sum(axis=0) > 0
    aboard = [each.stop for each in trip if each.stop is not None and from_depot[each.stop]]
    aboard += [each.stop for each in coming if each.stop in day.pairs and day.pairs[each.stop] in done]
    # A plan that was itself made during the day says whose goods were on board then.
    if not any(each.is_past and each.reload for each in coming):
        aboard += [
            each.stop for each in coming if each.stop is not None and each.goods_on and from_depot[each.stop]
        ]
    spare = [each.stop for each in left_out if each.stop is not None and each.goods_on == vehicle.name]
    call = next((past[at] for at in calls if at and not past[at].is_past), None)
    aboard = sorted({*aboard, *(() if call else spare)})
    set_down = spare if call and call.arrival > now else []
    if is_emptied:
        return Cargo(aboard, {}, set_down)
    collected = [each.stop for each in past[calls[-1] if calls else 0 :] if each.stop is not None]
    aboard, ballast = _weighed(
        day, vehicle, aboard, day.goods.collect[:, collected].sum(axis=1), past[-1], trip
    )
    return Cargo(aboard, dict(zip(day.load_kinds, ballast.round(9).tolist(), strict=True)), set_down)


def _loads(day: Day, visit: PlannedVisit) -> Floats:
    return np.array(visit.load_by(day.load_kinds))


def _weighed(
    day: Day, vehicle: Vehicle, aboard: list[int], collected: Floats, place: PlannedVisit, trip: Visits
) -> tuple[list[int], Floats]:
    """The stops in `aboard`, but for any whose order has outgrown the load; and the rest of the load."""
    if not place.loads:
        lost = [shown(each.name) for each in trip if each.stop is None]
        if lost and day.counts_goods and vehicle.capacity is not None:
            warn(f"the plan has no loads, so the goods for {listed(lost)} are not counted as on board")
        return aboard, collected
    goods, load, known, grown = received(day), _loads(day, place), collected.copy(), []
    visits = [each for each in trip if each.stop not in day.bases]
    for before, visit in zip([place, *visits], visits, strict=False):
        lighter = _loads(day, before) - _loads(day, visit)
        if visit.stop is None:
            known += np.maximum(lighter, 0.0)
        elif visit.stop in aboard and visit.stop not in day.pairs:
            deliver, collect, fetched = (table[:, visit.stop] for table in day.goods)
            grown += [visit.stop] * bool((deliver - collect - fetched > lighter + _ROUNDING).any())
    if grown and (goods[:, aboard].sum(axis=1) + known > load + _ROUNDING).any():
        aboard = [stop for stop in aboard if stop not in grown]
        name, stops = shown(str(vehicle.name)), listed(day.labels[stop] for stop in grown)
        warn(f"vehicle {name} has less on board than {stops} should now get, so that comes from the depot")
    return aboard, np.maximum(load - goods[:, aboard].sum(axis=1), collected)
