"""Travel times between places, checked: by band, as factors on one matrix, or as each trip's own function."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import light_kernel
from deap_tsp.errors import InputError, InputWarning
from deap_tsp.problems.checks import as_amount, as_floats, check_amounts, warn_if_all_zero
from deap_tsp.problems.kinds import PIECEWISE, RULES, TravelTimes
from deap_tsp.problems.travel.bands import times_by_band
from deap_tsp.problems.travel.corners import fill_least_times

DAY = 86400.0
_SHORTEST_BAND = 1e-9  # kernels divide by it to find a band
_BANDS_OF_CORNERS = 48
_MOST_WAITS_TABULATED = 2**19  # a larger table misses the processor's caches, and gains nothing


@dataclass(frozen=True, eq=False)
class Traffic:
    """The arrays of `TravelTimes`, with None for those that it lacks."""

    times: Floats  # beside corners, the least that a trip takes in each step, for estimates and bounds
    begins: Floats
    step: float | None  # None for bands that may differ in length
    rule: str
    metres: Floats | None = None
    factors: Floats | None = None
    road_kinds: NDArray[np.uint8] | None = None
    first_corner: Ints | None = None
    corners: Floats | None = None
    profiles: "dict[str, Traffic] | None" = None  # the times of other kinds of vehicle, by name

    @classmethod
    def in_steps(cls, times: ArrayLike, step: float, rule: str) -> "Traffic":
        travel, length = checked_times(times, rule), as_amount(step, "step")
        if length < _SHORTEST_BAND:
            raise InputError(f"step is {length:g}: a step must last {_SHORTEST_BAND:g} or more")
        return cls(travel, np.append(np.arange(travel.shape[2]) * length, np.inf), length, rule)

    @classmethod
    def in_daily_bands(cls, times: ArrayLike, begins: ArrayLike, rule: str, factors: Any = None) -> "Traffic":
        """:param factors: One for each band, if the times are a single matrix."""
        edges = as_floats(begins, "begins")
        if factors is None:
            traffic = cls(checked_times(times, rule), edges, None, rule)
        else:
            traffic = cls.with_factors(times, edges, as_floats(factors, "factors")[np.newaxis], rule)
        if edges.shape != (traffic.bands,):
            raise InputError(f"begins must hold one time for each of the {traffic.bands} bands")
        if not (
            0 <= edges[0] and edges[-1] <= DAY - _SHORTEST_BAND and (np.diff(edges) >= _SHORTEST_BAND).all()
        ):
            raise InputError("begins must be seconds after midnight, in rising order and below 86400")
        return replace(traffic, begins=np.append(edges, edges[0] + DAY))

    @classmethod
    def with_factors(
        cls, matrix: ArrayLike, begins: Floats, factors: Floats, rule: str, road_kinds: Any = None
    ) -> "Traffic":
        """The last band holds for ever, and the first begins at 0.

        :param factors: By kind of road and band.
        """
        if factors.ndim != 2 or not factors.size or not (0 < factors.min() and factors.max() < np.inf):
            raise InputError("factors must be numbers above 0, one for each band")
        matrix = matrix if isinstance(matrix, np.ndarray) else as_floats(matrix, "times")
        if matrix.ndim == 3 and matrix.shape[2] > 1:
            raise InputError("factors are for a single matrix, but these travel times already vary by time")
        times = checked_times(np.atleast_3d(matrix), rule, float(factors.max()))
        kinds = None if road_kinds is None else np.ascontiguousarray(road_kinds, np.uint8)
        traffic = cls(times, np.append(begins, np.inf), None, rule, None, factors, kinds)
        if factors.shape[1] == 1:
            return cls(traffic.table(), traffic.begins, None, rule)
        if times.any() and (factors == factors[:, :1]).all():
            _warn_of_equal_bands()
        return traffic

    @classmethod
    def from_corners(cls, places: int, first_corner: Ints, corners: Floats) -> "Traffic":
        """A trip without corners has no road. `traffic_of_arrivals` has checked them."""
        step = max(float(corners[:, 0].max(initial=0)) / _BANDS_OF_CORNERS, _SHORTEST_BAND)
        times = np.full((places, places, _BANDS_OF_CORNERS), np.inf)
        begins = np.append(np.arange(_BANDS_OF_CORNERS) * step, np.inf)
        traffic = cls(times, begins, step, RULES[PIECEWISE], first_corner=first_corner, corners=corners)
        fill_least_times(traffic.for_kernels())
        return traffic

    @property
    def places(self) -> int:
        return len(self.times)

    @property
    def bands(self) -> int:
        return self.times.shape[2] if self.factors is None else self.factors.shape[1]

    @property
    def repeats(self) -> bool:
        return bool(self.begins[-1] < np.inf)

    def table(self, origins: Any = slice(None), bands: Any = slice(None)) -> Floats:
        """The times by origin, destination and band, of some origins or some bands if those are given."""
        if self.factors is None:
            return self.times[origins, :, bands]
        by_kind = self.factors[:, bands]
        factors = by_kind[0] if self.road_kinds is None else by_kind[self.road_kinds[origins]]
        return self.times[origins, :, slice(None) if by_kind.ndim > 1 else 0] * factors

    def with_metres(self, distances: ArrayLike | None) -> "Traffic":
        return self if distances is None else replace(self, metres=_checked_metres(distances, self))

    def in_order(self, order: list[int]) -> "Traffic":
        """:param order: The old number of each place."""
        tables = {name: getattr(self, name) for name in ("times", "metres", "road_kinds")}
        moved = {name: table[np.ix_(order, order)] for name, table in tables.items() if table is not None}
        if self.first_corner is not None and self.corners is not None:
            trips = np.add.outer(np.multiply(order, self.places), order).ravel()
            counts = np.diff(self.first_corner)[trips]
            first = moved["first_corner"] = np.append(0, counts.cumsum()).astype(np.int32)
            moved["corners"] = self.corners[
                np.repeat(self.first_corner[trips] - first[:-1], counts) + np.arange(first[-1])
            ]
        if self.profiles:
            moved["profiles"] = {name: each.in_order(order) for name, each in self.profiles.items()}
        return replace(self, **moved)

    def steady(self, start: float, duration: float) -> "Traffic":
        """In one band, which holds the means over that span."""
        times = self.mean_times(start, duration)[:, :, np.newaxis]
        metres = None if self.metres is None else self.mean_metres(start, duration)[:, :, np.newaxis]
        profiles = {name: each.steady(start, duration) for name, each in (self.profiles or {}).items()}
        rule = self.rule if self.corners is None else "blend"
        return Traffic(times, np.array([0, np.inf]), 1.0, rule, metres, profiles=profiles or None)

    @cached_property
    def complete(self) -> bool:
        return bool(self.times.max() < np.inf)

    @cached_property
    def roads(self) -> Flags:
        """By origin and destination, whether there is one in any band."""
        return self.times.min(axis=2) < np.inf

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

    def for_kernels(self, counts_metres: bool = False) -> TravelTimes:
        def given(array: Any, dimensions: int, kind: Any = np.float64) -> Any:
            return np.empty((0,) * dimensions, kind) if array is None else array

        span = DAY if self.repeats else self.begins[-2] + np.diff(self.begins[:-1]).max(initial=1)
        return TravelTimes(
            self.times,
            given(self.factors, 2),
            given(self.road_kinds, 2, np.uint8),
            self.begins,
            1 / self.step if self.step else self.bands / float(span),
            RULES.index(self.rule),
            given(self.first_corner, 1, np.int32),
            given(self.corners, 2),
            given(self._known_metres() if counts_metres else None, 3),
        )

    def _known_metres(self) -> Floats:
        if self.metres is None:
            raise InputError("the objective is the distance, but no distances are known: give distances=")
        return self.metres

    @cached_property
    def _longest_trips(self) -> list[float]:
        """From each place, on real roads."""
        if self.corners is not None:
            return [float(np.diff(self.corners).max(initial=0))] * self.places
        factor = 1.0 if self.factors is None else self.factors.max()
        return [row.max(initial=0, where=row < np.inf) * factor for row in self.times]

    def longest_drive(self, origins: Ints) -> float:
        """No solution on real roads drives for longer, if it leaves each of these places once."""
        drive = float(sum(self._longest_trips[place] for place in origins if place >= 0))
        if self.complete or np.array_equal(self.roads, self.times.max(axis=2) < np.inf):
            return drive
        # A road may be open in just one band, and a trip on it then takes several days.
        waits = len(origins) + (drive / np.diff(self.begins).min() if self.repeats else 0)
        return drive + float(waits * (DAY if self.repeats else self.begins[-2]))

    def farthest(self, origins: Ints) -> float:
        """The same in metres."""
        return float(sum(self._known_metres()[place].max() for place in origins if place >= 0))

    def mean_times(self, start: float, duration: float) -> Floats:
        return self._mean(self.for_kernels(), start, duration)

    def mean_metres(self, start: float, duration: float) -> Floats:
        if (metres := self._known_metres()).shape[2] == 1:
            return metres[:, :, 0]
        return self._mean(Traffic(metres, self.begins, self.step, self.rule).for_kernels(), start, duration)

    def least_times(self, start: float, duration: float) -> Floats:
        """No trip within that span takes less."""
        bands = self.bands_used(start, duration + 1)[0] if duration < np.inf else range(self.bands)
        if self.factors is not None:
            least = self.factors[:, bands].min(axis=1)
            return self.times[:, :, 0] * (least[0] if self.road_kinds is None else least[self.road_kinds])
        return reduce(
            np.minimum, (self.table(bands=band) for band in bands), np.full((self.places,) * 2, np.inf)
        )

    def least_metres(self, start: float, duration: float) -> Floats:
        metres = self._known_metres()
        if metres.shape[2] > 1 and duration < np.inf:
            metres = metres[:, :, self.bands_used(start, duration + 1)[0]]
        return metres.min(axis=2)

    def bands_used(self, start: float, duration: float) -> tuple[np.ndarray, Floats]:
        """The bands that this span meets, and the share of it that each takes."""
        finish = max(start + duration, np.nextafter(start, np.inf))
        weights = self._time_in_bands(finish) - self._time_in_bands(start)
        if not weights.max() > 0:
            weights = self._time_in_bands(start + 1) - self._time_in_bands(start)
        used = np.flatnonzero(weights > 0)
        return used, weights[used] / weights[used].sum()

    def _mean(self, travel: TravelTimes, start: float, duration: float) -> Floats:
        means, (used, shares) = np.empty((self.places,) * 2), self.bands_used(start, duration)
        _weigh(travel, shares, used, means)
        return means

    def metres_of(self, origin: int, destination: int, departure: float) -> float:
        """As in clock.py, for any model."""
        metres, first = self._known_metres()[origin, destination], self.begins[0]
        is_first_day = not self.repeats or first <= departure < first + DAY
        moment = departure if is_first_day else (departure - first) % DAY + first
        return float(metres[min(int(self.begins.searchsorted(moment, "right")), len(metres)) - 1])

    def _time_in_bands(self, time: float) -> Floats:
        """How long each band has lasted by then, in all."""
        lengths = np.diff(self.begins)
        if not self.repeats:
            return np.clip(time - self.begins[:-1], 0, lengths)
        days, phase = divmod(time - self.begins[0], DAY)
        return days * lengths + np.clip(self.begins[0] + phase - self.begins[:-1], 0, lengths)


@light_kernel(lambda travel, weights, bands, means: means.size * (2 + len(bands)))
def _weigh(travel: TravelTimes, weights: Floats, bands: np.ndarray, means: Floats) -> None:
    """The mean over the bands in which a road is open. Unlike `@`, it rounds alike on all hosts."""
    for origin in range(len(means)):
        for destination in range(len(means)):
            trips, scale = times_by_band(travel, origin, destination)
            total = weight = 0.0
            for index in range(len(bands)):
                trip = trips[bands[index]] * scale
                if trip < np.inf:
                    total += weights[index] * trip
                    weight += weights[index]
            means[origin, destination] = total / weight if weight else np.inf


def _warn_of_equal_bands() -> None:
    message = "every time band holds the same matrix, so the time of day plays no part"
    warnings.warn(message, InputWarning, stacklevel=5)


def checked_times(times: ArrayLike, rule: str, factor: float = 1.0) -> Floats:
    if rule not in RULES[:PIECEWISE]:
        raise InputError(f"unknown rule {rule!r}: choose from {', '.join(RULES[:PIECEWISE])}")
    travel = as_floats(times, "times")
    if travel.ndim != 3 or travel.shape[0] != travel.shape[1] or not travel.size:
        raise InputError(
            f"times must be indexed [origin, destination, step], but their shape is {travel.shape}: "
            "stack one matrix for each step with numpy.stack(matrices, axis=-1)"
        )
    stops = np.arange(len(travel))
    travel[stops, stops] = 0.0
    on_roads = travel if travel.max() < np.inf else np.where(travel == np.inf, 0, travel)
    check_amounts(on_roads, "times", 4 * len(travel) * max(factor, 1))
    warn_if_all_zero(travel)
    if travel.shape[2] > 1 and travel.any() and all((row == row[:, :1]).all() for row in travel):
        _warn_of_equal_bands()
    return travel


def _checked_metres(distances: ArrayLike, traffic: Traffic) -> Floats:
    """Finite throughout. Where a road is closed in some bands only, a trip may still set off in those."""
    metres, times, size = as_floats(distances, "distances"), traffic.times, traffic.places
    if metres.shape not in ((size, size), (size, size, 1), (size, size, traffic.bands)):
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
