"""The times of single trips between any points, as a log has them."""

from contextlib import suppress

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.roads.geodesy import metres_apart
from deap_tsp.roads.router import Router, TripTooLong

_OFF_THE_MAP_METRES = 500
# Each table of so many trips has at most 2,500 pairs, which any server gives in one answer.
_TRIPS_A_TABLE, _FEW_PLACES = 25, 100


def trip_times(router: Router, origins: Floats, destinations: Floats) -> Floats:
    """Seconds, row by row; infinite where there is no road, or an end is off the map."""
    points, ends = np.unique(np.vstack([origins, destinations]), axis=0, return_inverse=True)
    pairs, pair_of = np.unique(ends.reshape(2, -1).T, axis=0, return_inverse=True)
    is_mapped = metres_apart(points, router.snap(points)) <= _OFF_THE_MAP_METRES
    seconds, asked = np.full(len(pairs), np.inf), np.flatnonzero(is_mapped[pairs].all(axis=1))
    step = len(pairs) if len(points) <= _FEW_PLACES else _TRIPS_A_TABLE
    for block in (asked[first : first + step] for first in range(0, len(asked), step)):
        places, among = np.unique(pairs[block].ravel(), return_inverse=True)
        with suppress(TripTooLong):
            seconds[block] = router.table(points[places], None)[0][among[::2], among[1::2]]
    return seconds[pair_of.ravel()]
