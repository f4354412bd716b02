"""Points in the form in which OSRM and openrouteservice take them."""

import numpy as np

from deap_tsp.arrays import Floats


def numbered(sources: Floats, targets: Floats) -> tuple[Floats, list[str], list[str]]:
    """As a table is asked for: all the points, and the numbers of the sources and of the targets."""
    numbers = list(map(str, range(len(sources) + len(targets))))
    return np.vstack([sources, targets]), numbers[: len(sources)], numbers[len(sources) :]


def longitudes_first(points: Floats) -> list[list[float]]:
    return points[:, ::-1].tolist()
