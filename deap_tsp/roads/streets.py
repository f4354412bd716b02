"""The streets, waters and places round a route, from the database in its network's folder."""

import sqlite3
from collections.abc import Iterable
from contextlib import closing
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.roads.building import STREETS
from deap_tsp.roads.cache import roads_folder
from deap_tsp.roads.geodesy import METRES_PER_DEGREE
from deap_tsp.roads.shapes import Roads

_MARGIN_METRES, _MARGIN_SHARE = 1_500, 0.6
_LANDMARKS = ("motorway", "main", "river", "town")  # which show where one is from afar
_CELL_METRES = (4_000, 2_000, 1_000, 500, 250, 120, 60)
_QUERY = "select kind, name, points from features where south < ? and west < ? and north > ? and east > ?"


class Feature(NamedTuple):
    kind: str
    name: str
    points: Floats


def streets_near(roads: Roads, route: Floats, most_points: int) -> list[Feature]:
    """All that a view of the whole route shows; if that is too much, only what is near it."""
    degrees = _degrees(route)
    margin = (_MARGIN_SHARE * np.ptp(route / degrees, axis=0).max() + _MARGIN_METRES) * degrees
    corners = route.max(axis=0) + margin, route.min(axis=0) - margin
    database = (roads_folder() / roads.address / STREETS).as_uri()
    try:
        with closing(sqlite3.connect(f"{database}?immutable=1", uri=True)) as streets:
            found = streets.execute(_QUERY, np.concatenate(corners).tolist())
            rows = [row for row in found if row[0] != "path" or roads.profile != "car"]
    except sqlite3.Error as error:
        raise OSError(f"its streets cannot be read: {error}") from None
    if not rows:
        return []
    kinds, names, shapes = zip(*rows, strict=True)
    points = np.frombuffer(b"".join(shapes)).reshape(-1, 2)[:, ::-1]
    sizes = np.array([len(shape) // 16 for shape in shapes])
    firsts = np.cumsum(sizes) - sizes
    ranks = _remoteness(points, route, firsts) if len(points) > most_points else np.zeros(len(rows))
    ranks[np.isin(kinds, _LANDMARKS)] -= 2.5
    order = np.argsort(ranks, kind="stable")
    chosen: Iterable[int] = np.sort(order[np.cumsum(sizes[order]) <= most_points]).tolist()
    return [Feature(kinds[row], names[row], points[firsts[row] :][: sizes[row]]) for row in chosen]


def _degrees(route: Floats) -> Floats:
    """Of latitude and of longitude, in a metre."""
    return np.array([1, 1 / max(np.cos(np.radians(route[:, 0].mean())), 0.1)]) / METRES_PER_DEGREE


def _remoteness(points: Floats, route: Floats, firsts: np.ndarray) -> Floats:
    """For each feature, on how many of the grids it has no point in or beside a cell of the route."""
    count, degrees = np.zeros(len(firsts)), _degrees(route)
    around = (np.arange(-1, 2)[:, None] * 2**24 + np.arange(-1, 2)).ravel()
    for metres in _CELL_METRES:
        cells, driven = (
            (each // (metres * degrees)).astype(np.int64) @ (2**24, 1) for each in (points, route)
        )
        is_near = np.isin(cells, np.unique(driven)[:, None] + around)
        count += ~np.logical_or.reduceat(is_near, firsts)
    return count
