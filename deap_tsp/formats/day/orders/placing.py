"""Finds a place in its route for a stop that a dispatcher gave to a vehicle without saying where."""

from contextlib import suppress

from deap_tsp.errors import InputError
from deap_tsp.formats.day.orders.stop_finder import Entry
from deap_tsp.messages import shown, warn
from deap_tsp.problems.base import Problem, aims_of, individual_for, labels_of, vehicles_of

_ROUNDS = 2  # the first places a stop among others that have no place yet
_MOST_UNPLACED = 200


def place_cheaply(routes: list[list[int]], unplaced: dict[int, Entry], problem: Problem, label: str) -> None:
    """Move each `unplaced` stop from the end of its route to where it costs least, changing `routes`.

    The other stops keep their order.
    """
    if len(unplaced) > _MOST_UNPLACED:
        raise InputError(f"{len(unplaced):,} rows have no place in their routes; number them under 'order'")
    labels, vehicles = labels_of(problem), vehicles_of(problem)
    own = {stop: number for number, route in enumerate(routes) for stop in route if stop in unplaced}
    for stop in [*own] * _ROUNDS:
        route, first = routes[own[stop]], int(vehicles[own[stop]].start is not None)
        others, aims = [each for each in route if each != stop], {}
        for place in range(first, len(route)):
            route[:] = [*others[:place], stop, *others[place:]]
            with suppress(InputError):  # as before the first call at the depot, or after a fixed end
                aims[place] = aims_of(problem, individual_for(routes, problem))
        place = min(aims, key=aims.__getitem__, default=len(others))
        route[:] = [*others[:place], stop, *others[place:]]
    for stop, number in own.items():
        place = routes[number].index(stop)
        where = f"after {shown(labels[routes[number][place - 1]])}" if place else "first"
        warn(
            f"{label}: {unplaced[stop].place}: {shown(labels[stop])} goes {where}, where it costs least; "
            "to choose its place, move its row there or give it a number such as 3.5"
        )
