"""Travel times by band, checked, and the fastest model that can hold them."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from deap_tsp.arrays import Floats
from deap_tsp.compiler.jit import kernel
from deap_tsp.errors import InputError, InputWarning
from deap_tsp.problems.base import warn_if_all_zero
from deap_tsp.problems.checks import as_amount, as_floats, check_amounts
from deap_tsp.problems.models import RULES, Steps, Timetable
from deap_tsp.problems.rules import Constraints, penalties_for
from deap_tsp.problems.tours import DEPOT

DAY = 86400.0
_SHORTEST_BAND = 1e-9  # kernels divide by it to find a band


@dataclass(frozen=True)
class Traffic:
    times: Floats
    begins: Floats  # as in a Timetable
    step: float | None  # None for daily bands
    rule: str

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

    @property
    def complete(self) -> bool:
        return bool(self.times.max() < np.inf)

    def model(self, service: Floats, start: float, rules: Constraints) -> Steps | Timetable:
        is_plain = rules.end == DEPOT and not any(rules.definition())
        if self.step and self.rule != "blend" and is_plain and self.complete:
            return Steps(self.times, service, self.step, start, self.rule == "wait")
        density = 1 / self.step if self.step else self.times.shape[2] / DAY
        penalties = penalties_for(rules, start, self._longest_drive() + float(service.sum()))
        rule = RULES.index(self.rule)
        return Timetable(self.times, service, self.begins, density, start, rule, rules, penalties)

    def _longest_drive(self) -> float:
        """No tour on real roads drives for longer."""
        drive = float(sum(row.max(initial=0, where=row < np.inf) for row in self.times))
        if self.complete or np.array_equal(self.times.min(axis=2) < np.inf, self.times.max(axis=2) < np.inf):
            return drive
        # A road may be open in just one band, and a trip on it then takes several days.
        waits = len(self.times) + (0 if self.step else drive / np.diff(self.begins).min())
        return drive + float(waits * (self.begins[-2] if self.step else DAY))

    def mean_times(self, start: float, duration: float) -> Floats:
        finish = max(start + duration, np.nextafter(start, np.inf))
        weights = self._time_in_bands(finish) - self._time_in_bands(start)
        if not weights.max() > 0:
            weights = self._time_in_bands(start + 1) - self._time_in_bands(start)
        means = np.empty(self.times.shape[:2])
        used = np.flatnonzero(weights > 0)
        _weigh(self.times, weights[used] / weights[used].sum(), used, means)
        return means

    def _time_in_bands(self, time: float) -> Floats:
        """How long each band has lasted by then, in all."""
        lengths = np.diff(self.begins)
        if self.step:
            return np.clip(time - self.begins[:-1], 0, lengths)
        days, phase = divmod(time - self.begins[0], DAY)
        return days * lengths + np.clip(self.begins[0] + phase - self.begins[:-1], 0, lengths)


@kernel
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
