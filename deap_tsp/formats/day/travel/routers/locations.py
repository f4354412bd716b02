"""Whether an engine's sources are its destinations."""

from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.geography import parse_position
from deap_tsp.formats.day.records import Travel
from deap_tsp.messages import shown
from deap_tsp.roads.answers.answer import EVERY_STOP, Answer
from deap_tsp.roads.answers.values import position
from deap_tsp.roads.geodesy import kilometres

_SAME_PLACE_KM, _SNAPPED_KM = 1.0, 0.05
_LONGEST_STAY = 120  # seconds from a place to itself, as between two sides of a street
_DIFFER = "the sources and the destinations differ"


def locate(travel: Travel, answer: Answer) -> None:
    size = len(travel.times)
    sources, targets = (_listed(points, size) for points in (answer.sources, answer.targets))
    origins, ends = _locations(sources), _locations(targets)
    if len(strays := misplaced(origins, ends, _SAME_PLACE_KM)):
        raise InputError(f"{_DIFFER}, first in place {strays[0]}; {EVERY_STOP}")
    pairs = [
        pair
        for pair in zip(sources, targets, strict=True)
        if all(isinstance(each, str) and each for each in pair)
    ]
    if unlike := [pair for pair in pairs if pair[0] != pair[1]]:
        raise InputError(f"{_DIFFER}: {shown(unlike[0][0])} is not {shown(unlike[0][1])}; {EVERY_STOP}")
    travel.locations = np.where(np.isnan(origins), ends, origins)
    travel.addresses = [each if isinstance(each, str) else "" for each in sources]
    check_diagonal(travel, warns=True)


def check_diagonal(travel: Travel, *, warns: bool) -> None:
    """Without any places, it still shows: the trips that take no time are not on the diagonal."""
    values = travel.times[:, :, 0]
    own = values.diagonal()
    long = np.flatnonzero((own > (_LONGEST_STAY if warns else 0)) & (own < np.inf))
    if len(long) > 1 and (values[long] == 0).any(axis=1).all() and (values == 0).sum() <= len(values) + 2:
        raise InputError(f"{_DIFFER}: place {long[0]} is not 0 from itself, but from another; {EVERY_STOP}")
    if warns and len(long) and travel.holds == "travel times":
        stay = f"place {long[0]} is {own[long[0]]:.0f} s from itself"
        travel.doubts.append(f"{stay}, so the sources and the destinations may differ; {EVERY_STOP}")


def misplaced(points: np.ndarray, meant: np.ndarray, too_far_km: float) -> np.ndarray:
    """Those that are not where they are `meant` to be. An engine moves each a little, onto a road."""
    known = np.flatnonzero(~np.isnan(points + meant).any(axis=1))
    if not len(known) or np.array_equal(points[known], meant[known]):
        return known[:0]
    distances = kilometres(points[known], meant[known])
    own = distances.diagonal()
    on_another = (own > _SNAPPED_KM) & (distances.min(axis=1) < own / 4)
    # One may be moved to its neighbour's door, but two have changed places.
    return known[(own > too_far_km) | (on_another & ((on_another.sum() > 1) | (own > 10 * _SNAPPED_KM)))]


def _listed(points: Any, size: int) -> list[Any]:
    """Older versions of Valhalla put the list inside another."""
    if not isinstance(points, list):
        return [None] * size
    if points and all(isinstance(each, list) and not all(type(x) is float for x in each) for each in points):
        points = [point for each in points for point in each]
    return points if len(points) == size else [None] * size


def _locations(points: list[Any]) -> np.ndarray:
    """Latitudes and longitudes; NaN where there is none, as for a place that the engine did not find."""
    return np.array([_location(point) for point in points], np.float64).reshape(-1, 2)


def _location(point: Any) -> tuple[float, float]:
    if isinstance(point, str):
        try:
            return parse_position(point[:80])
        except InputError:
            return np.nan, np.nan
    return position(point)
