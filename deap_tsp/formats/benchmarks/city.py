"""A generated city with rush hours. Nothing in it is measured."""

from typing import NamedTuple

import numpy as np

from deap_tsp.formats.benchmarks.numbers import integer
from deap_tsp.limits import check_table_size
from deap_tsp.problems.timed import TDTSP

_FIRST_HOUR, _LAST_HOUR = 7, 19
_DAY_SECONDS = (_LAST_HOUR - _FIRST_HOUR) * 3600
# Shares of the day that a nearest-neighbour tour takes; the best tour drives up to a fifth less.
_DRIVING_SHARE, _SERVICE_SHARE = 0.7, 0.35
_FREE_KM_PER_SECOND = 30 / 3600
_JAMS_PER_WAVE = 4


class _Wave(NamedTuple):
    """A rise and fall of traffic."""

    peak_hour: float
    width_hours: float
    delay: float  # added at the peak in the busiest places, as a share of the free-flowing time
    inbound_bias: float  # from 1, only towards the centre, to -1, only away from it


_WAVES = (_Wave(8.25, 1.3, 1.2, 0.7), _Wave(12.5, 1.5, 0.3, 0.0), _Wave(17.25, 1.5, 1.2, -0.7))


def generate_city(size: int, *, seed: int = 0, steps: int = 24, rule: str = "wait") -> TDTSP:
    """Generate `size` stops and their traffic from 07:00 (time 0) to 19:00, in `steps` equal steps.

    Traffic is inbound in the morning and outbound in the evening. Distances and service times
    shrink as `size` grows, so that a good tour fills the day and meets both rush hours.

    :returns: The problem. Times are whole seconds; coordinates are kilometres from the centre.
    :raises InputError: If an argument is out of range, or the table of times would be too large.
    """
    size, steps = integer(size, "size", least=1), integer(steps, "steps", least=1)
    seed = integer(seed, "seed", least=0)
    check_table_size(size, steps)
    generator = np.random.default_rng(seed)
    points = _scatter(size, generator)
    distances = np.linalg.norm(points[:, None] - points, axis=-1)
    delays = np.stack([_peak_delays(wave, points, distances, generator) for wave in _WAVES], axis=-1)
    intensities = _intensities(steps)

    mean_times = distances * (1 + delays @ intensities.mean(axis=1))
    seconds_per_unit = _DRIVING_SHARE * _DAY_SECONDS / (_nearest_neighbour_cost(mean_times) or 1)
    times = np.empty((size, size, steps), np.int32)
    for origin in range(size):  # row by row, to keep the floating-point temporaries small
        free_flowing = seconds_per_unit * distances[origin, :, None]
        times[origin] = np.ceil(free_flowing * (1 + delays[origin] @ intensities))
    del distances, delays, mean_times  # the problem is about to make its own copy of the times

    name = f"generated city of {size} stops, seed {seed}"
    service, coordinates = _service_times(size, generator), points * seconds_per_unit * _FREE_KM_PER_SECOND
    city = TDTSP(times, _DAY_SECONDS / steps, service, rule=rule, name=name, coordinates=coordinates)
    city.unit = "s"
    return city


def _scatter(count: int, generator: np.random.Generator) -> np.ndarray:
    """Points in the unit disc, denser towards its centre."""
    radius = generator.random(count) ** 0.7
    angle = generator.uniform(0, 2 * np.pi, count)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def _bell(offset: np.ndarray, width: float) -> np.ndarray:
    return np.exp(-((offset / width) ** 2))


def _peak_delays(
    wave: _Wave, points: np.ndarray, distances: np.ndarray, generator: np.random.Generator
) -> np.ndarray:
    """How much longer each trip takes at the wave's peak, as a share of its free-flowing time."""
    # Each wave jams its own districts; a delay common to all trips would never change the best order.
    jams = _scatter(_JAMS_PER_WAVE, generator)

    def load(places: np.ndarray) -> np.ndarray:
        local = np.max([_bell(np.linalg.norm(places - jam, axis=-1), 0.25) for jam in jams], axis=0)
        return 0.15 + 0.7 * _bell(np.linalg.norm(places, axis=-1), 0.5) + 0.5 * local

    at_stops, midway = load(points), load((points[:, None] + points) / 2)
    along_trip = (at_stops[:, None] + 2 * midway + at_stops) / 4
    radius = np.linalg.norm(points, axis=1)
    approach = radius[:, None] - radius
    inbound = np.divide(approach, distances, out=np.zeros_like(distances), where=distances > 0)
    return wave.delay * along_trip * (1 + wave.inbound_bias * inbound)


def _intensities(steps: int) -> np.ndarray:
    """The strength of each wave, from 0 to 1, in the middle of each step."""
    hours = _FIRST_HOUR + (np.arange(steps) + 0.5) * (_LAST_HOUR - _FIRST_HOUR) / steps
    return np.array([_bell(hours - wave.peak_hour, wave.width_hours) for wave in _WAVES])


def _nearest_neighbour_cost(matrix: np.ndarray) -> float:
    visited = np.zeros(len(matrix), bool)
    here, cost = 0, 0.0
    for _ in range(len(matrix) - 1):
        visited[here] = True
        nearest = int(np.where(visited, np.inf, matrix[here]).argmin())
        here, cost = nearest, cost + matrix[here, nearest]
    return cost + matrix[here, 0]


def _service_times(size: int, generator: np.random.Generator) -> np.ndarray:
    """None at the depot; elsewhere the longest is up to five times the shortest."""
    weights = generator.uniform(1, 5, size - 1)
    return np.append(0, np.ceil(weights / weights.sum() * _SERVICE_SHARE * _DAY_SECONDS)).astype(np.int64)
