"""Problems as kernels see them. A kernel is compiled once for each kind that it meets."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined
from deap_tsp.problems.travel.metrics import point_distance

# A `Distances`, `Steps`, `Timetable` or `Fleet`.
Model = Any

RULES = ("wait", "step", "blend", "piecewise")
WAIT, STEP, BLEND, PIECEWISE = range(4)
OBJECTIVES = ("duration", "driving", "distance", "makespan", "expense")
DURATION, DRIVING, DISTANCE, MAKESPAN, EXPENSE = range(5)
NOWHERE = -1  # an open start or end, which lies no time and no way from any place


@by_reference
class Distances(NamedTuple):
    """A static problem. Where the matrix is empty, distances are computed from the points."""

    matrix: Floats
    points: Floats
    metric: int


@by_reference
class Steps(NamedTuple):
    """A round trip with no constraints, in steps of equal length, the last of which holds for ever."""

    times: Floats  # [origin, destination, step]
    service: Floats
    step: float
    start: float
    may_wait: bool
    # For a small problem: each of the times, and beside it the earliest arrival by waiting for a later step.
    with_waiting: Floats


@by_reference
class TravelTimes(NamedTuple):
    """Between places. An array that a day does not need is empty."""

    times: Floats  # [origin, destination, band], or one band to be multiplied; infinite without a road
    factors: Floats  # [kind of road, band]
    road_kinds: NDArray[np.uint8]  # [origin, destination]; without them, all roads are of the first kind
    begins: Floats  # of each band, and of the first one's next turn: infinite if the bands do not repeat
    bands_per_unit: float  # on average, for a first guess at the band
    rule: int  # between bands
    first_corner: Ints  # under PIECEWISE: by origin times the number of places plus destination, and one more
    corners: Floats  # rows of (departure, arrival), between which a trip's arrival is linear
    metres: Floats  # by band, or in one for all; empty unless they are the objective


@by_reference
class Stops(NamedTuple):
    """By gene. Those that are no stops to serve have no goods, and but for the first no priority."""

    place: Ints
    priority: Floats  # infinite for a stop that is required
    deliver: Floats
    collect: Floats


@by_reference
class Vehicles(NamedTuple):
    """By vehicle. Where it starts, ends and reloads are genes, whose places and windows then hold."""

    start: Ints
    end: Ints  # or NOWHERE
    depot: Ints
    earliest: Floats  # departure
    latest: Floats  # the same, unless the start is flexible
    until: Floats  # its day is over by then
    capacity: Floats  # infinite without one
    reload: Floats  # the time that it takes; infinite for a vehicle that may not
    break_opens: Floats
    break_closes: Floats  # infinite without a break, since every day is over by then
    break_length: Floats
    kind: Ints  # the first vehicle that is like it


class GeneLayout(NamedTuple):
    """The genes are the stops, the reloads, the end marker, and one for each vehicle but the first.

    Gene 0 begins the first vehicle's route.
    """

    stops: int  # their number, which is also the first reload's gene
    reloads: int
    end_marker: int  # behind it a route leaves stops out; -1 if none may be
    separators: int  # the second vehicle's gene, or else the number of genes
    may_idle: bool  # whether a vehicle that serves nobody stays where it is
    splits: bool  # whether there are no separators, and a tour is split into the best routes


@by_reference
class Timetable(NamedTuple):
    """Any other day whose tour is its route: one vehicle leaves at a fixed time and serves every stop."""

    travel: TravelTimes
    stops: Stops
    service: Floats  # by gene
    constraints: Any  # the `Constraints` of rules/constraints.py
    vehicles: Vehicles
    genes: GeneLayout
    start: float  # of the earliest shift
    objective: int
    penalties: Any  # the `Penalties` of driving/penalties.py


class Fleet(Timetable):
    """Any day at all. Its tour is decoded into routes, each of which gets its best break and departure."""


@inlined
def distance(model: Distances, origin: int, destination: int) -> float:
    if len(model.matrix):
        return model.matrix[at(origin), at(destination)]
    return point_distance(model.points, model.metric, origin, destination)
