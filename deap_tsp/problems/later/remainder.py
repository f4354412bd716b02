"""What is left of a day's windows, precedences and goods, by stop. Without an earlier plan, that is all."""

from itertools import pairwise

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.messages import option, within
from deap_tsp.problems.day import Day
from deap_tsp.problems.rules.checks import checked_precedences
from deap_tsp.problems.rules.goods import Goods, named


def _given_windows(day: Day) -> tuple[Ints, Floats]:
    owners = np.repeat(np.arange(len(day.labels), dtype=np.int32), np.diff(day.constraints.first_window))
    windows = day.constraints.windows.copy()
    if day.rules.finish_in_window:
        # Where vehicles start and end, a window is for the return, which has no service.
        windows[:, 1] -= np.where(np.isin(owners, list(day.bases)), 0.0, day.service[owners])
    return owners, windows


def binding_promises(day: Day) -> dict[int, tuple[float, float]]:
    """A promise lapses if its stop now closes before the promised time."""
    if not (promises := day.plan.promises if day.plan else {}):
        return {}
    owners, windows = _given_windows(day)
    closes = dict(zip(owners.tolist(), windows[:, 1].tolist(), strict=True))
    return {stop: times for stop, times in promises.items() if times[0] <= closes.get(stop, np.inf)}


def windows_ahead(day: Day) -> tuple[Ints, Floats]:
    """Each window's stop, and its times for the start of service. None opens before a promise does."""
    owners, windows = _given_windows(day)
    if day.plan is None:
        return owners, windows
    earliest = np.full(len(day.labels), -np.inf)
    for stop, (opens, _) in binding_promises(day).items():
        earliest[stop] = opens
    bare = np.setdiff1d(np.flatnonzero(earliest > -np.inf), owners)
    owners = np.append(owners, bare)
    windows = np.vstack([windows, np.tile([-np.inf, np.inf], (len(bare), 1))])
    windows[:, 0] = np.maximum(windows[:, 0], earliest[owners])
    rows = np.flatnonzero((windows[:, 1] >= earliest[owners]) & ~np.isin(owners, list(day.done)))
    rows = rows[owners[rows].argsort(kind="stable")]
    return owners[rows], windows[rows]


def precedences_ahead(day: Day, pairs: Ints) -> Ints:
    if day.plan is None:
        return pairs
    listed = pairs[~np.isin(pairs, list(day.done)).any(axis=1)].tolist()
    for visits in day.plan.ahead.values() if day.plan.keeps_order else ():
        listed += pairwise(visit.stop for visit in visits if not visit.reload and visit.stop != day.last_stop)
    with within(option("keep", "order")):
        return checked_precedences(listed, day.labels, False)[0]


def pairs_ahead(day: Day) -> dict[int, int]:
    return {stop: source for stop, source in day.pairs.items() if day.done.isdisjoint((stop, source))}


def owed_stops(day: Day) -> set[int]:
    """The stops that may no longer be left out: their goods have been fetched, or their order is kept."""
    kept = day.plan.expected if day.plan and day.plan.keeps_order else ()
    return {*kept, *(stop for stop, source in day.pairs.items() if source in day.done)}


def received(day: Day) -> Floats:
    """By kind and stop: its delivery, wherever that comes from."""
    given = named(day.rules.deliver)
    return np.array([given.get(kind, np.zeros(len(day.labels))) for kind in day.load_kinds])


def goods_aboard(day: Day) -> Floats:
    """By kind and stop: its delivery, if that is on a vehicle already."""
    return received(day) * np.isin(np.arange(len(day.labels)), list(day.plan.aboard if day.plan else ()))


def goods_ahead(day: Day) -> Goods:
    """A delivery that is on board stays there through a reload, as fetched goods do."""
    if day.plan is None:
        return day.goods
    goods, aboard = Goods(*(table.copy() for table in day.goods)), list(day.plan.aboard)
    goods.fetched[:, aboard] -= goods.deliver[:, aboard]
    goods.deliver[:, aboard] = 0.0
    for table in goods:
        table[:, list(day.done)] = 0.0
    return goods
