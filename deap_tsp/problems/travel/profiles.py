"""The travel times of vehicles that have a profile or a speed of their own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.limits import MAX_TRAVEL_TIMES, check_limit
from deap_tsp.messages import shown, within
from deap_tsp.problems.checks import as_floats
from deap_tsp.problems.kinds import TravelTimes
from deap_tsp.problems.travel.traffic import Traffic, checked_times

_ROUNDING = 1e-9


def with_profiles(traffic: Traffic, given: Any, usual_distances: Any) -> Traffic:
    """From the keywords of `TDTSP`. The day's own metres would not do: they are 0 where it has no road."""
    if given is None:
        return traffic
    if not isinstance(given, Mapping) or not all(
        isinstance(name, str) and isinstance(pair, tuple | list) and len(pair) == 2
        for name, pair in given.items()
    ):
        raise InputError("profiles must map each name to a pair (times, distances)")
    if given and traffic.corners is not None:
        raise InputError("profiles do not go with piecewise-linear trips")
    profiles = {}
    for name, (times, distances) in given.items():
        with within(f"the profile {shown(name)}"):
            profiles[name] = _profile(traffic, times, usual_distances if distances is None else distances)
    return replace(traffic, profiles=profiles or None)


def _profile(traffic: Traffic, given: Any, distances: Any) -> Traffic:
    """The day's factors slow it too. Beside a day's bands, a single matrix holds in all."""
    factor = 1.0 if traffic.factors is None else float(traffic.factors.max())
    times = checked_times(np.atleast_3d(as_floats(given, "times")), traffic.rule, factor)
    if times.shape not in (traffic.times.shape, (traffic.places, traffic.places, 1)):
        raise InputError(f"its times have the shape {times.shape}, and the day's {traffic.times.shape}")
    if distances is not None and traffic.metres is None:
        raise InputError("it has distances, but the day has none: give both, or neither")
    profile = replace(traffic, times=np.broadcast_to(times, traffic.times.shape).copy())
    return profile.with_metres(distances)


def at_speed(traffic: Traffic, factor: float) -> Traffic:
    """With every trip's time divided by it."""
    if factor == 1:
        return traffic
    if traffic.corners is None or traffic.first_corner is None:
        return replace(traffic, times=traffic.times / factor, profiles=None)
    departures, arrivals = traffic.corners.T
    arrivals = departures + (arrivals - departures) / factor
    if np.setdiff1d(np.flatnonzero(np.diff(arrivals) < -_ROUNDING) + 1, traffic.first_corner).size:
        raise InputError(f"at a speed_factor of {factor:g}, some trip would arrive sooner by leaving later")
    return replace(traffic, times=traffic.times / factor, corners=np.column_stack([departures, arrivals]))


def check_room(traffic: Traffic, count: int) -> None:
    if count > 1:
        what = f"travel times, for {count} profiles and speeds,"
        check_limit(count * traffic.times.size, MAX_TRAVEL_TIMES, what)


def stacked(traffics: Sequence[Traffic], counts_metres: bool) -> TravelTimes:
    """One table after another, so that the rows of the next begin where those of the last end."""
    tables = [traffic.for_kernels(counts_metres) for traffic in traffics]
    if len(tables) == 1:
        return tables[0]
    bands = max(table.metres.shape[2] for table in tables)
    metres = [np.broadcast_to(table.metres, (*table.metres.shape[:2], bands)) for table in tables]
    corners = len(tables[0].corners)
    first = [table.first_corner[turn > 0 :] + turn * corners for turn, table in enumerate(tables)]
    return tables[0]._replace(
        times=np.concatenate([table.times for table in tables]),
        road_kinds=np.concatenate([table.road_kinds for table in tables]),
        first_corner=np.concatenate(first).astype(np.int32),
        corners=np.concatenate([table.corners for table in tables]),
        metres=np.ascontiguousarray(np.concatenate(metres)),
    )
