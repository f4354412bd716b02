"""OSRM's answers, which are alike from its server and from its bindings."""

from typing import Any

import numpy as np

from deap_tsp.arrays import Floats


def snapped_in(table: Any) -> list[list[float]]:
    """The destinations of a table. In openrouteservice's, one that is near no road is null."""
    places = (each["location"] if each else (np.nan, np.nan) for each in table["destinations"])
    return [[place[1], place[0]] for place in places]


def legs_in(answer: Any) -> list[list[tuple[float, float]]]:
    """From a route that was asked for with its steps, as ``polyline6``."""
    legs = answer["routes"][0]["legs"]
    return [[point for step in leg["steps"] for point in decoded(step["geometry"])] for leg in legs]


def decoded(shape: str) -> list[tuple[float, float]]:
    import polyline

    return polyline.decode(shape, 6)


def numbered(sources: Floats, targets: Floats) -> tuple[Floats, list[str], list[str]]:
    """As a table is asked for: all the points, and the numbers of the sources and of the targets."""
    numbers = list(map(str, range(len(sources) + len(targets))))
    return np.vstack([sources, targets]), numbers[: len(sources)], numbers[len(sources) :]


def longitudes_first(points: Floats) -> list[list[float]]:
    return points[:, ::-1].tolist()
