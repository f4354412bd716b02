"""What the text formats share: one matrix of both times and distances, and a list of vehicles."""

import math
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.limits import MAX_VEHICLES, check_limit
from deap_tsp.problems.rules.vehicles import KM, Vehicle
from deap_tsp.problems.timed import TDTSP

MOST_LISTED = 100_000  # vehicles in a file, of which a problem keeps `MAX_VEHICLES`
_SPARE = 1.2  # vehicles for each full load, since goods seldom fill one to the brim


def euclidean(points: Floats) -> Floats:
    """Not by `vrplib`, whose formula can take the root of a negative number for two stops at one place."""
    from scipy.spatial.distance import cdist

    return cdist(points, points)


def fleet_on(lengths: Floats, windows: Floats | None, **keywords: Any) -> TDTSP:
    """:param windows: A row for each stop. A depot's bounds the days of its vehicles."""
    if windows is not None:
        keywords |= {"windows": dict(enumerate(windows)), "flexible_start": True}
    return TDTSP(lengths[:, :, np.newaxis], 1, distances=lengths, **keywords)


def check_stops(labels: list[str], depots: list[int], windows: Floats | None, **amounts: Floats) -> None:
    """:param labels: What the file calls the stops, which the model's own errors would not say."""
    for name, given in amounts.items():
        for stop in np.flatnonzero(given < 0)[:1]:
            raise InputError(f"the {name} of {labels[stop]} is {given[stop]:g}, which is less than 0")
        for stop in (depot for depot in depots if given[depot]):
            raise InputError(f"the {name} of {labels[stop]} is {given[stop]:g}, but a depot's must be 0")
    for stop, (opens, closes) in enumerate(() if windows is None else windows.tolist()):
        if not 0 <= opens <= closes:
            fault = f"the window of {labels[stop]} is from {opens:g} to {closes:g}"
            raise InputError(f"{fault}, but it must open at 0 or later, and close no earlier")


def within_limit(fleet: list[Vehicle], kinds: list[Any], demands: Floats, trip: float) -> list[Vehicle]:
    """The vehicles, named from 1, or `MAX_VEHICLES` of them: files list thousands to mean "any number".

    Half of the room is shared evenly among the runs of vehicles that are alike. The rest goes first to those
    that carry goods most cheaply, until they could carry all. Each run keeps its first and its last vehicle,
    so the names show where the others belong.

    :param kinds: For each vehicle, something that is equal for those that are alike.
    :param trip: The length of a typical route.
    """
    kept: Any = range(len(fleet))
    if len(fleet) > MAX_VEHICLES:
        runs = [list(run) for _, run in groupby(kept, kinds.__getitem__)]
        check_limit(len(runs), MAX_VEHICLES // 4, f"runs of like vehicles, among over {MAX_VEHICLES:,},")
        share, ranks = MAX_VEHICLES // 2 // len(runs), {}
        for run in runs:
            each = fleet[run[0]]
            holds = each.capacity or math.inf
            needed = _SPARE * demands[demands <= holds].sum() / holds
            price = (each.fixed_cost + each.cost_per_km / KM * trip) / holds
            for turn, number in enumerate([run[-1], *run[:-1]]):
                ranks[number] = (
                    (0, 0, turn) if turn < share else (1, price, turn) if turn < needed else (2, 0, turn)
                )
        kept = sorted(sorted(ranks, key=ranks.__getitem__)[:MAX_VEHICLES])
    return [replace(fleet[number], name=str(number + 1)) for number in kept]


def note_on_limit(listed: int) -> tuple[str, ...]:
    note = (
        f"The plan has {MAX_VEHICLES:,} of the file's {listed:,} vehicles to choose from, some of each kind."
    )
    return (note,) * (listed > MAX_VEHICLES)
