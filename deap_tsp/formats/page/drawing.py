"""What the page's script draws. A line is a list of steps in hundred-thousandths of a degree."""

from itertools import pairwise
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.safe_text import one_line
from deap_tsp.messages import warn
from deap_tsp.roads.opening import is_url
from deap_tsp.roads.streets import Feature, streets_near

_STEPS_PER_DEGREE = 100_000
# At about 8 bytes a point, these keep a page of 1,000 stops under 5 MB.
_MOST_ROUTE_POINTS, _MOST_STREET_POINTS = 120_000, 180_000
_LONGEST_LABEL = 40


def drawing_of(plan: Plan) -> dict[str, Any]:
    points, roads = np.asarray(plan.problem.coordinates)[:, :2], plan.roads
    ends = [points[[origin.stop, target.stop]] for origin, target in pairwise(plan.rows)]
    legs = [end if shape is None else shape for end, shape in zip(ends, plan.shapes or ends, strict=True)]
    meridian = points[0, 1]
    return {
        "stops": _together(points, meridian).round(6).tolist(),
        "kerbs": _together(roads.snapped if plan.shapes else points, meridian).round(6).tolist(),
        "legs": [_steps(_together(leg, meridian)) for leg in _thinned(legs)],
        "straight": [shape is None for shape in plan.shapes or [None] * len(legs)],
        "streets": [
            [kind, one_line(name)[:_LONGEST_LABEL], _steps(_together(line, meridian))]
            for kind, name, line in _streets(plan, np.vstack([points, *legs]))
        ],
    }


def _streets(plan: Plan, route: Floats) -> list[Feature]:
    roads = plan.roads
    if plan.shapes is None or is_url(roads.address):
        return []
    try:
        return streets_near(roads, route, _MOST_STREET_POINTS)
    except OSError as error:
        warn(f"the map has only the route: {error}")
        return []


def _together(points: Floats, meridian: float) -> Floats:
    """With longitudes that run on across the antimeridian."""
    return points - np.outer(((points[:, 1] - meridian) / 360).round(), (0, 360))


def _thinned(legs: list[Floats]) -> list[Floats]:
    """If they have too many points: their ends, and one point in each cell of a grid that they cross."""
    cell = 1 / _STEPS_PER_DEGREE
    while sum(len(leg) - 2 for leg in legs) > _MOST_ROUTE_POINTS:
        cell *= 2
        legs = [leg[np.r_[True, np.diff(leg[:-1] // cell, axis=0).any(axis=1), True]] for leg in legs]
    return legs


def _steps(points: Floats) -> list[int]:
    whole = (points * _STEPS_PER_DEGREE).round().astype(np.int64)
    whole[1:] -= whole[:-1].copy()
    return whole.ravel().tolist()
