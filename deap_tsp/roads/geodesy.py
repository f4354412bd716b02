"""Distances on the Earth, between rows of latitude and longitude."""

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.problems.travel.metrics import EARTH_RADIUS_METRES

METRES_PER_DEGREE = EARTH_RADIUS_METRES * np.pi / 180


def kilometres(origins: Floats, destinations: Floats) -> Floats:
    """The great-circle distance from each origin to each destination.

    Not by the metric of `TSP`, whose last bits differ: the fingerprint in a checkpoint rests on these.
    """
    latitudes, longitudes = np.radians(destinations).T
    cosines = np.cos(latitudes)
    distances = np.empty((len(origins), len(destinations)))
    for row, origin in zip(distances, np.radians(origins), strict=True):
        row[:] = _arc(origin, latitudes, longitudes, cosines)
    return distances


def metres_apart(points: Floats, others: Floats) -> Floats:
    """From each point to the one in the same row."""
    latitudes, longitudes = np.radians(others).T
    return 1000 * _arc(np.radians(points).T, latitudes, longitudes, np.cos(latitudes))


def _arc(origin: Floats, latitudes: Floats, longitudes: Floats, cosines: Floats) -> Floats:
    latitude, longitude = origin
    haversine = np.sin((latitudes - latitude) / 2) ** 2
    haversine += np.cos(latitude) * cosines * np.sin((longitudes - longitude) / 2) ** 2
    return 2 * (EARTH_RADIUS_METRES / 1000) * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def nearest(points: Floats, others: Floats, most_metres: float) -> np.ndarray:
    """The row of the nearest of the `others` to each point, or -1 if none is so near. NaN is nowhere."""
    from scipy.spatial import KDTree

    rows = np.flatnonzero(~np.isnan(others).any(axis=1))
    found = KDTree(in_space(others[rows])).query(in_space(points), distance_upper_bound=most_metres)[1]
    return np.append(rows, -1)[found]


def in_space(points: Floats) -> Floats:
    """In metres from the Earth's centre, where a straight line measures any short way."""
    latitudes, longitudes = np.radians(points).T
    across = np.cos(latitudes)
    directions = across * np.cos(longitudes), across * np.sin(longitudes), np.sin(latitudes)
    return EARTH_RADIUS_METRES * np.column_stack(directions)
