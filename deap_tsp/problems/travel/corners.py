"""Trips whose arrival is a piecewise-linear function of the departure, given by its corners."""

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.compiler.jit import at, inlined, light_kernel, subroutine, wide
from deap_tsp.problems.kinds import TravelTimes

# At a jump the lower arrival holds, and so it does for a departure that is later by rounding alone.
_AT_THE_JUMP = 1e-7


@subroutine
def along_corners(
    travel: TravelTimes, origin: int, destination: int, now: float
) -> tuple[float, float, float]:
    """The arrival, its slope, and for how long that holds. Beyond its corners a trip's time is constant."""
    trip, corners = origin * travel.times.shape[1] + destination, travel.corners
    first, end = wide(travel.first_corner[at(trip)]), wide(travel.first_corner[at(trip + 1)])
    if first == end:
        return now if origin % travel.times.shape[1] == destination else np.inf, 1.0, np.inf
    # Bisect for the first corner that is not before now, without a branch that is hard to foresee.
    onward, count, moment = first, end - first, now - _AT_THE_JUMP
    while count > 1:
        half = count >> 1
        onward += half if corners[at(onward + half - 1), 0] < moment else 0
        count -= half
    departure, arrival = corners[at(onward), 0], corners[at(onward), 1]
    if departure < moment:
        return now + (arrival - departure), 1.0, np.inf
    slope = 1.0
    if onward > first:
        slope = (arrival - corners[at(onward - 1), 1]) / (departure - corners[at(onward - 1), 0])
    room = max(departure - now, 0.0)
    return arrival - slope * room, slope, room


@inlined
def _note(travel: TravelTimes, origin: int, destination: int, band: int, time: float) -> None:
    travel.times[origin, destination, band] = min(travel.times[origin, destination, band], max(time, 0.0))


@light_kernel(lambda travel: 12 * travel.times.size + 5 * len(travel.corners))
def fill_least_times(travel: TravelTimes) -> None:
    """Lower each of the `times` to its trip's least in that band, which is at an edge or a corner."""
    begins: Floats = travel.begins
    for origin in range(len(travel.times)):
        for destination in range(len(travel.times)):
            for band in range(len(begins) - 1):
                time = along_corners(travel, origin, destination, begins[band])[0] - begins[band]
                _note(travel, origin, destination, band, time)
                _note(travel, origin, destination, max(band - 1, 0), time)
            trip, band = origin * len(travel.times) + destination, 0
            for corner in range(travel.first_corner[trip], travel.first_corner[trip + 1]):
                departure = travel.corners[corner, 0]
                while begins[band + 1] <= departure:
                    band += 1
                _note(travel, origin, destination, band, travel.corners[corner, 1] - departure)
