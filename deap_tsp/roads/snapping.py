"""The stops that are far from any road. An engine moves each onto one, and OSRM does so from any distance."""

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.messages import distance_text, listed, option, warn
from deap_tsp.roads.geodesy import metres_apart
from deap_tsp.roads.router import Router

FAR_METRES, _TOO_FAR_METRES = 200, 5_000


def snap_stops(router: Router, points: Floats, names: list[str]) -> Floats:
    """Where each stop joins a road. One that is far from it is named."""
    snapped = router.snap(points)
    gaps = metres_apart(points, snapped)
    where = f"the {router.profile} road network"
    if len(lost := np.flatnonzero(~(gaps <= _TOO_FAR_METRES))):
        raise InputError(
            f"{router.label}: {_described(lost, names, gaps, where)}; {_advice(router, points, lost)}"
        )
    if len(far := np.flatnonzero(gaps > FAR_METRES)):
        warn(f"{router.label}: {_described(far, names, gaps, where)}; the plan goes only as far as the road")
    return snapped


def _described(stops: np.ndarray, names: list[str], gaps: Floats, where: str) -> str:
    """The furthest first."""
    known = sorted((stop for stop in stops if np.isfinite(gaps[stop])), key=lambda stop: -gaps[stop])
    measured = listed((f"{names[stop]} by {distance_text(gaps[stop])}" for stop in known), 5)
    unknown = listed((names[stop] for stop in stops if np.isnan(gaps[stop])), 5)
    clauses = [
        measured and f"out of reach of {where}: {measured}",
        unknown and f"no road is known near {unknown}",
    ]
    return "; ".join(filter(None, clauses))


def _advice(router: Router, points: Floats, lost: np.ndarray) -> str:
    turned = points[lost, ::-1]
    turned = turned[abs(turned[:, 0]) <= 90][:50]
    if len(turned) and (metres_apart(turned, router.snap(turned)) <= _TOO_FAR_METRES).any():
        return "latitude and longitude look swapped"
    if len(lost) == len(points):
        return "no stop is on this map, so check that it covers their region"
    return f"check the coordinates, use a map that reaches further, or give {option('skip')}"
