"""What the page's script draws. A line is a list of steps in hundred-thousandths of a degree."""

from itertools import islice
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.formats.plan.fleet import look_of
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.safe_text import one_line
from deap_tsp.messages import warn
from deap_tsp.roads.router import is_url
from deap_tsp.roads.streets import Feature, streets_near

_STEPS_PER_DEGREE = 100_000
# At about 8 bytes a point, these keep a page of 1,000 stops under 5 MB.
_MOST_ROUTE_POINTS, _MOST_STREET_POINTS = 120_000, 180_000
_LONGEST_LABEL = 40


def drawing_of(plan: Plan) -> dict[str, Any]:
    """The map's data, with only the plan's own places: a driver's page must not hold the others."""
    points = np.asarray(plan.problem.coordinates)[:, :2]
    stops, kerbs = [row.stop for row in plan.places], points.copy()
    for route in (route for route in plan.driven if route.shapes):
        own = [row.stop for row in route.rows]
        kerbs[own] = route.roads.snapped[own]
    meridian, legs = points[stops[0], 1], [route.legs for route in plan.driven]
    whole = [leg for own in legs for leg in own]
    thinned = (_steps(_together(leg, meridian)) for leg in _thinned(whole))
    positions = (_together(each[stops], meridian).round(6).tolist() for each in (points, kerbs))
    return {
        "places": [
            {"stop": stop, "at": at, "kerb": kerb} for stop, at, kerb in zip(stops, *positions, strict=True)
        ],
        "routes": [
            {
                **look_of(route)._asdict(),
                "legs": list(islice(thinned, len(own))),
                "straight": [shape is None for shape in route.shapes or [None] * len(own)],
            }
            for route, own in zip(plan.driven, legs, strict=True)
        ],
        "streets": [
            [kind, one_line(name)[:_LONGEST_LABEL], _steps(_together(line, meridian))]
            for kind, name, line in _streets(plan, np.vstack([points[stops], *whole]))
        ],
    }


def _streets(plan: Plan, routes: Floats) -> list[Feature]:
    known = [each.roads for each in plan.driven if each.shapes is not None and not is_url(each.roads.address)]
    if not known:
        return []
    try:
        # Those for a bicycle or a walker have the paths too.
        return streets_near(min(known, key=lambda roads: roads.profile == "car"), routes, _MOST_STREET_POINTS)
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
