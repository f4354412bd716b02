"""What the two JSON formats share: speeds by kind of road and time of day, windows, loads and a fleet."""

from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.benchmarks.fleets.fields import Fields
from deap_tsp.limits import MAX_BANDS, MAX_VEHICLES
from deap_tsp.problems.travel.traffic import Traffic

_MOST_KINDS = 256  # of road, since a byte holds each
_SLOWEST = 1e-9


def speed_traffic(fields: Fields, zones_key: str, speeds_key: str, lengths: Floats, kinds: Any) -> Traffic:
    """The model of Ichoua, Gendreau and Potvin (2003): the speed changes on the way.

    :param kinds: For each trip, its row of speeds.
    """
    zones = fields.numbers(zones_key, len(fields.rows(zones_key, MAX_BANDS)), 2)
    if (zones[:, 0] >= zones[:, 1]).any() or (zones[1:, 0] != zones[:-1, 1]).any():
        raise InputError(f"each of the {zones_key} must last for some time, and begin where the last ends")
    rows = len(fields.rows(speeds_key, _MOST_KINDS))
    speeds = fields.numbers(speeds_key, rows, len(zones), least=_SLOWEST)
    for origin, destination in np.argwhere(~np.isin(kinds, np.arange(rows)))[:1]:
        fault = f"the trip from {origin} to {destination} takes row {kinds[origin, destination]:g}"
        raise InputError(f"{fault} of {speeds_key}, whose rows are 0 to {rows - 1}")
    return Traffic.with_factors(lengths, np.append(0, zones[1:, 0]), 1 / speeds, "blend", kinds)


def timing(horizon: Floats, windows: Floats, service: Floats) -> dict[str, Any]:
    """Keywords of `TDTSP`. No trip begins outside the horizon, since its time is not known there."""
    first, last = horizon
    if first >= last:
        raise InputError(f"the horizon must last for some time, not from {first:g} to {last:g}")
    if service[0]:
        raise InputError("service_times must be 0 at the depot")
    closes = np.append(windows[0, 1], np.minimum(windows[1:, 1], last - service[1:]))
    for stop in np.flatnonzero(np.maximum(windows[:, 0], first) > closes)[:1]:
        raise InputError(f"time_windows leaves stop {stop} no time within the horizon")
    return {
        "service": service,
        "start": max(first, windows[0, 0]),
        "windows": dict(enumerate(np.column_stack([windows[:, 0], closes]))),
        "flexible_start": True,
    }


def fleet_size(fields: Fields, key: str, customers: int) -> int:
    """No plan has more routes than customers."""
    return min(customers if fields.get(key) is None else fields.count(key), customers, MAX_VEHICLES)
