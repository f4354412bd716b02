"""Costs that a function gives. Kernels cannot call it, so it is asked once for every trip."""

from collections.abc import Callable, Iterable, Sequence
from itertools import permutations
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.problems.labelled.trips import trip_cost, trip_name


def listed_stops(stops: Any) -> list[Any]:
    if not isinstance(stops, Iterable) or isinstance(stops, set | frozenset):
        kind = type(stops).__name__
        raise InputError(
            f"stops must list the stops in order, depot first, as a list or a range does; not {kind}"
        )
    if not (listed := list(stops)):
        raise InputError("stops is empty: a problem needs at least one")
    return listed


def function_costs(stops: Sequence[Any], function: Callable[..., Any], *time: float) -> Floats:
    """The matrix of `function(origin, destination)`, which gets a time too if there is one."""
    if not callable(function):
        raise InputError(f"the costs must come from a function, not a {type(function).__name__}")
    costs = np.zeros((len(stops), len(stops)))
    for (row, origin), (column, destination) in permutations(enumerate(stops), 2):
        try:
            value = function(origin, destination, *time)
        except Exception as error:
            error.add_note(f"The function was asked for the trip {trip_name(origin, destination)}.")
            raise
        costs[row, column] = trip_cost(value, origin, destination, may_be_missing=bool(time))
    return costs
