"""Crossovers of routes. A child may lack stops, which the search then puts in."""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.operators.routes.route_data import RouteData

_BESIDE_ITS_START = 0.5  # of the children of single routes
_LIKE_IDLE = 0.3  # a route gives way only if it shares more than this of its stops, or no vehicle is idle


def cross_routes(
    data: RouteData, host: list[Ints], donor: list[Ints], rng: np.random.Generator
) -> list[Ints]:
    """The host's routes, with some of the donor's or a stretch of its only one."""
    used = [vehicle for vehicle, route in enumerate(donor) if len(route)]
    if len(used) > 1 and len(data.stops):
        return _exchange(data, host, donor, _some_near_each_other(data, donor, used, rng))
    vehicle = max(range(len(host)), key=lambda each: len(host[each]))
    stretch, (first, last) = _stretch_and_gap(data, host[vehicle], donor[used[0] if used else 0], rng)
    child = [_without(data, route, stretch) for route in host]
    head, tail = (_without(data, part, stretch) for part in (host[vehicle][:first], host[vehicle][last:]))
    child[vehicle] = np.concatenate([head, stretch, tail])
    return child


def _without(data: RouteData, route: Ints, genes: Ints) -> Ints:
    """Reloads stay: they are all alike."""
    is_taken = np.zeros(len(data.model.service), np.bool_)
    is_taken[genes[genes < data.model.genes.stops]] = True
    return route[~is_taken[route]]


def _some_near_each_other(
    data: RouteData, routes: list[Ints], used: list[int], rng: np.random.Generator
) -> list[int]:
    places = data.model.stops.place + 1
    from_centre = data.usual[places[data.stops[rng.integers(len(data.stops))]]]
    used = sorted(used, key=lambda vehicle: float(from_centre[places[routes[vehicle]]].mean()))
    return used[: 1 + rng.integers((len(used) + 1) // 2)]


def _exchange(data: RouteData, host: list[Ints], donor: list[Ints], chosen: list[int]) -> list[Ints]:
    """Each route that is chosen replaces the one most like it, among the vehicles of its kind."""
    given, kinds = np.concatenate([donor[vehicle] for vehicle in chosen]), data.model.vehicles.kind
    child = [_without(data, route, given) if len(route) else route for route in host]
    likeness = np.array(
        [
            1 - len(kept) / len(route) if len(route) else _LIKE_IDLE
            for kept, route in zip(child, host, strict=True)
        ]
    )
    for vehicle in chosen:
        heir = int(np.where(kinds == kinds[vehicle], likeness, -np.inf).argmax())
        child[heir], likeness[heir] = donor[vehicle], -1.0
    return child


def _stretch_and_gap(
    data: RouteData, host: Ints, donor: Ints, rng: np.random.Generator
) -> tuple[Ints, tuple[int, int]]:
    """A stretch of the donor, and the positions of the host that it takes."""
    begin, end = np.sort(np.clip(rng.uniform(-0.2, 1.2, 2), 0, 1))
    stretch = donor[round(begin * len(donor)) : round(end * len(donor))]
    # Where the hour plays no part, the stretch goes where its first stop is, and takes nobody's place.
    if not data.is_timed and len(stretch) and len(host) and rng.random() < _BESIDE_ITS_START:
        places = data.model.stops.place + 1
        nearest = int(data.usual[places[host], places[stretch[0]]].argmin())
        return stretch, (nearest, nearest)
    return stretch, (round(begin * len(host)), round(end * len(host)))
