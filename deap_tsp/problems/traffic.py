"""Travel times by band, checked, and the fastest model that can hold them."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deap_tsp.arrays import Flags, Floats
from deap_tsp.compiler.jit import light_kernel
from deap_tsp.errors import InputError, InputWarning
from deap_tsp.problems.base import warn_if_all_zero
from deap_tsp.problems.checks import as_amount, as_floats, check_amounts
from deap_tsp.problems.models import DISTANCE, DURATION, RULES, Steps, Timetable, Workday
from deap_tsp.problems.rules.aims import penalties_for, penalties_with
from deap_tsp.problems.rules.duties import Duties
from deap_tsp.problems.rules.step import Constraints
from deap_tsp.problems.tours import DEPOT

DAY = 86400.0
_SHORTEST_BAND = 1e-9  # kernels divide by it to find a band
_MOST_WAITS_TABULATED = 2**19  # a larger table misses the processor's caches, and gains nothing


@dataclass(frozen=True)
class Traffic:
    times: Floats
    begins: Floats  # as in a Timetable
    step: float | None  # None for daily bands
    rule: str
    metres: Floats | None = None  # as the times, or in one band for all

    @classmethod
    def in_steps(cls, times: ArrayLike, step: float, rule: str) -> "Traffic":
        travel, length = _checked_times(times, rule), as_amount(step, "step")
        if length < _SHORTEST_BAND:
            raise InputError(f"step is {length:g}: a step must last {_SHORTEST_BAND:g} or more")
        return cls(travel, np.append(np.arange(travel.shape[2]) * length, np.inf), length, rule)

    @classmethod
    def in_daily_bands(cls, times: ArrayLike, begins: ArrayLike, rule: str) -> "Traffic":
        travel, edges = _checked_times(times, rule), as_floats(begins, "begins")
        if edges.shape != travel.shape[2:]:
            raise InputError(f"begins must hold one time for each of the {travel.shape[2]} bands")
        if not (
            0 <= edges[0] and edges[-1] <= DAY - _SHORTEST_BAND and (np.diff(edges) >= _SHORTEST_BAND).all()
        ):
            raise InputError("begins must be seconds after midnight, in rising order and below 86400")
        return cls(travel, np.append(edges, edges[0] + DAY), None, rule)

    def with_metres(self, distances: ArrayLike | None) -> "Traffic":
        return self if distances is None else replace(self, metres=_checked_metres(distances, self.times))

    def behind_one_more_stop(self) -> "Traffic":
        """With a new stop 0, which lies no time and no way from any other."""
        margins = [(1, 0), (1, 0), (0, 0)]
        metres = None if self.metres is None else np.pad(self.metres, margins)
        return replace(self, times=np.pad(self.times, margins), metres=metres)

    def with_depot_copies(self, count: int) -> "Traffic":
        """With that many more stops at the end, all at the depot's place."""
        places = np.append(np.arange(len(self.times)), np.full(count, DEPOT))
        metres = None if self.metres is None else self.metres[np.ix_(places, places)]
        return replace(self, times=self.times[np.ix_(places, places)], metres=metres) if count else self

    def steady(self, start: float, duration: float) -> "Traffic":
        """In one band, which holds the means over that span."""
        times = self.mean_times(start, duration)[:, :, np.newaxis]
        metres = None if self.metres is None else self.mean_metres(start, duration)[:, :, np.newaxis]
        return Traffic(times, np.array([0, np.inf]), 1.0, self.rule, metres)

    @cached_property
    def complete(self) -> bool:
        return bool(self.times.max() < np.inf)

    @cached_property
    def roads(self) -> Flags:
        """By origin and destination, whether there is one in any band."""
        return self.times.min(axis=2) < np.inf

    def model(self, service: Floats, start: float, rules: Constraints, objective: int) -> Steps | Timetable:
        is_plain = (
            rules.end == DEPOT and not rules.are_set and rules.until == np.inf and objective == DURATION
        )
        if self.step and self.rule != "blend" and is_plain and self.complete:
            return Steps(self.times, service, self.step, start, self.rule == "wait", self.with_waiting)
        return self.timetable(service, start, rules, objective)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name in self.__dataclass_fields__}

    @cached_property
    def with_waiting(self) -> Floats:
        """As in `Steps`. It is twice as large as the times, so a pickle leaves it out."""
        if self.rule != "wait" or self.times.size > _MOST_WAITS_TABULATED:
            return np.empty((0, 0, 0))
        table, later = self.times.repeat(2, axis=2), (self.begins[:-1] + self.times)[:, :, :0:-1]
        table[:, :, 1:-1:2], table[:, :, -1] = np.minimum.accumulate(later, axis=2)[:, :, ::-1], np.inf
        return table

    def timetable(
        self, service: Floats, start: float, rules: Constraints, objective: int, duties: Duties | None = None
    ) -> Timetable:
        density = 1 / self.step if self.step else self.times.shape[2] / DAY
        metres = self._known_metres() if objective == DISTANCE else np.empty((0, 0, 0))
        farthest = self._farthest if objective == DISTANCE else 0.0
        extent = rules, start, self._longest_drive + float(service.sum()), farthest
        day = self.times, service, self.begins, density, start, RULES.index(self.rule), rules
        if duties is None:
            return Timetable(*day, penalties_for(*extent), objective, metres)
        return Workday(*day, penalties_with(duties, *extent), objective, metres, duties)

    def _known_metres(self) -> Floats:
        if self.metres is None:
            raise InputError("the objective is the distance, but no distances are known: give distances=")
        return self.metres

    @cached_property
    def _longest_drive(self) -> float:
        """No tour on real roads drives for longer."""
        drive = float(sum(row.max(initial=0, where=row < np.inf) for row in self.times))
        if self.complete or np.array_equal(self.roads, self.times.max(axis=2) < np.inf):
            return drive
        # A road may be open in just one band, and a trip on it then takes several days.
        waits = len(self.times) + (0 if self.step else drive / np.diff(self.begins).min())
        return drive + float(waits * (self.begins[-2] if self.step else DAY))

    @cached_property
    def _farthest(self) -> float:
        """No tour is longer, in metres."""
        return float(sum(row.max() for row in self._known_metres()))

    def mean_times(self, start: float, duration: float) -> Floats:
        return self._mean(self.times, start, duration)

    def mean_metres(self, start: float, duration: float) -> Floats:
        metres = self._known_metres()
        return self._mean(metres, start, duration) if metres.shape[2] > 1 else metres[:, :, 0].copy()

    def bands_used(self, start: float, duration: float) -> tuple[np.ndarray, Floats]:
        """The bands that this span meets, and the share of it that each takes."""
        finish = max(start + duration, np.nextafter(start, np.inf))
        weights = self._time_in_bands(finish) - self._time_in_bands(start)
        if not weights.max() > 0:
            weights = self._time_in_bands(start + 1) - self._time_in_bands(start)
        used = np.flatnonzero(weights > 0)
        return used, weights[used] / weights[used].sum()

    def _mean(self, table: Floats, start: float, duration: float) -> Floats:
        means, (used, shares) = np.empty(table.shape[:2]), self.bands_used(start, duration)
        _weigh(table, shares, used, means)
        return means

    def metres_of(self, origin: int, destination: int, departure: float) -> float:
        """As in clock.py, for any model."""
        metres, first = self._known_metres()[origin, destination], self.begins[0]
        moment = (
            departure if self.step or first <= departure < first + DAY else (departure - first) % DAY + first
        )
        return float(metres[min(int(self.begins.searchsorted(moment, "right")), len(metres)) - 1])

    def _time_in_bands(self, time: float) -> Floats:
        """How long each band has lasted by then, in all."""
        lengths = np.diff(self.begins)
        if self.step:
            return np.clip(time - self.begins[:-1], 0, lengths)
        days, phase = divmod(time - self.begins[0], DAY)
        return days * lengths + np.clip(self.begins[0] + phase - self.begins[:-1], 0, lengths)


@light_kernel(lambda times, weights, bands, means: means.size * len(bands))
def _weigh(times: Floats, weights: Floats, bands: np.ndarray, means: Floats) -> None:
    """The mean over the bands in which a road is open. Unlike `@`, it rounds alike on all hosts."""
    for origin in range(len(times)):
        for destination in range(len(times)):
            total = weight = 0.0
            for index in range(len(bands)):
                if times[origin, destination, bands[index]] < np.inf:
                    total += weights[index] * times[origin, destination, bands[index]]
                    weight += weights[index]
            means[origin, destination] = total / weight if weight else np.inf


def _checked_times(times: ArrayLike, rule: str) -> Floats:
    if rule not in RULES:
        raise InputError(f"unknown rule {rule!r}: choose from {', '.join(RULES)}")
    travel = as_floats(times, "times")
    if travel.ndim != 3 or travel.shape[0] != travel.shape[1] or not travel.size:
        raise InputError(
            f"times must be indexed [origin, destination, step], but their shape is {travel.shape}: "
            "stack one matrix for each step with numpy.stack(matrices, axis=-1)"
        )
    stops = np.arange(len(travel))
    travel[stops, stops] = 0.0
    on_roads = travel if travel.max() < np.inf else np.where(travel == np.inf, 0, travel)
    check_amounts(on_roads, "times", 4 * len(travel))
    warn_if_all_zero(travel)
    if travel.shape[2] > 1 and travel.any() and all((row == row[:, :1]).all() for row in travel):
        message = "every time band holds the same matrix, so the time of day plays no part"
        warnings.warn(message, InputWarning, stacklevel=4)
    return travel


def _checked_metres(distances: ArrayLike, times: Floats) -> Floats:
    """Finite throughout. Where a road is closed in some bands only, a trip may still set off in those."""
    metres, size = as_floats(distances, "distances"), len(times)
    if metres.shape not in ((size, size), (size, size, 1), times.shape):
        raise InputError(
            f"distances must be indexed as the times are, or [origin, destination] for all {size} stops, "
            f"but their shape is {metres.shape}"
        )
    metres = metres.reshape(size, size, -1)
    metres[np.arange(size), np.arange(size)] = 0.0
    closed = times == np.inf if metres.shape == times.shape else times.min(axis=2, keepdims=True) == np.inf
    check_amounts(np.where(closed, 0, metres), "distances", 4 * size)
    if closed.any():
        shortest = metres.min(axis=2, keepdims=True, where=~closed, initial=np.inf)
        metres = np.where(closed, np.where(shortest < np.inf, shortest, 0), metres)
    return metres[:, :, :1].copy() if (metres == metres[:, :, :1]).all() else metres
