"""Problems as kernels see them. A kernel is compiled once for each kind that it meets."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_tsp.arrays import Flags, Floats, Ints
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
    """Between places. An array that a day does not need is empty.

    Each further profile or speed has rows of its own: a vehicle adds its `first_row` to an origin.
    """

    times: Floats  # [origin, destination, band], or one band to be multiplied; infinite without a road
    factors: Floats  # [kind of road, band]
    road_kinds: NDArray[np.uint8]  # [origin, destination]; without them, all roads are of the first kind
    begins: Floats  # of each band, and of the first one's next turn: infinite if the bands do not repeat
    bands_per_unit: float  # on average, for a first guess at the band
    rule: int  # between bands
    first_corner: Ints  # under PIECEWISE: by origin times the number of places plus destination, and one more
    corners: Floats  # rows of (departure, arrival), between which a trip's arrival is linear
    metres: Floats  # by band, or in one for all; empty unless they count


@by_reference
class Stops(NamedTuple):
    """By gene. Those that are no stops to serve have no goods, and but for the first no priority."""

    place: Ints
    priority: Floats  # infinite for a stop that is required
    deliver: Floats  # [gene, kind of load], from the depot
    collect: Floats  # for the depot
    fetched: Floats  # for other stops; negative at those
    fetch_at: Ints  # the stop that has its goods, or 0
    barred: Flags  # [vehicle, gene]; empty if any vehicle may serve any stop
    setup: Floats  # by place; empty if there is none
    same_place: Flags  # [place, place]: no time apart either way; empty without a setup
    setup_in_window: bool
    aboard: Floats  # [gene, kind]: its goods, if a vehicle has them already; also in `fetched`. Or empty
    due: Floats  # the latest beginning that was promised; empty on a day without promises
    margin: float  # promised before each window closes


@by_reference
class Vehicles(NamedTuple):
    """By vehicle. Where it starts, ends and reloads are genes, whose places and windows then hold."""

    start: Ints
    end: Ints  # or NOWHERE
    depot: Ints
    earliest: Floats  # departure
    latest: Floats  # the same, unless the start is flexible
    until: Floats  # its day is over by then
    capacity: Floats  # [vehicle, kind of load]; infinite without one
    reload: Floats  # the time that it takes; infinite for a vehicle that may not
    most_reloads: Ints
    breaks: Ints  # their number
    break_opens: Floats  # [vehicle, break], with one break more than any has
    break_closes: Floats  # infinite behind its last, since every day is over by then
    break_length: Floats
    first_row: Ints  # of its travel times
    max_stops: Floats
    max_duration: Floats
    max_metres: Floats
    max_driving: Floats
    per_metre: Floats  # under the objective EXPENSE, what a metre adds to its travel
    per_driving: Floats  # and a unit of time on the road
    fixed_cost: Floats
    travel_cost: Floats  # of a unit of travel
    time_cost: Floats  # of a unit of duration
    kind: Ints  # the first vehicle that is like it
    opening: Floats  # the time at its start, before it leaves
    must_return: Flags  # whether it is on the road, and so drives to its end even if it serves nobody
    load: Floats  # [vehicle, kind of load]: what it has on board already


class Features(NamedTuple):
    """What lets a day pass over the rules that it does not have."""

    has_limits: bool  # on some vehicle's stops, duration, metres or driving
    counts_metres: bool  # whether the travel is in metres, and not a time
    ignores_the_hour: bool  # whether a trip adds the same to the travel and the limits whenever it is driven
    rewards_delay: bool  # whether a later arrival can keep a margin better, by waiting for the next window


class GeneLayout(NamedTuple):
    """The genes are the stops, the reloads, the end marker, and one for each vehicle but the first.

    Gene 0 begins the first vehicle's route.
    """

    stops: int  # their number, which is also the first reload's gene
    reloads: int
    end_marker: int  # behind it a route leaves stops out; -1 if none may be
    separators: int  # the second vehicle's gene, or else the number of genes
    may_idle: bool  # whether a vehicle that serves nobody stays where it is, unless it must return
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
    features: Features
    penalties: Any  # the `Penalties` of driving/penalties.py


class Fleet(Timetable):
    """Any day at all. Its tour is decoded into routes, each of which gets its best breaks and departure."""


@inlined
def distance(model: Distances, origin: int, destination: int) -> float:
    if len(model.matrix):
        return model.matrix[at(origin), at(destination)]
    return point_distance(model.points, model.metric, origin, destination)
