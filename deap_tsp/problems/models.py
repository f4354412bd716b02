"""Problems as kernels see them."""

from typing import Any, NamedTuple

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.compiler.jit import at, by_reference, inlined
from deap_tsp.problems.metrics import point_distance

# Any of the classes below. Kernels are compiled once for each class that they meet.
Model = Any

RULES = ("wait", "step", "blend")
WAIT, STEP, BLEND = range(3)
OBJECTIVES = ("duration", "driving", "distance")
DURATION, DRIVING, DISTANCE = range(3)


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
    with_waiting: Floats = np.empty((0, 0, 0))  # the default is for pickles, which lack it


@by_reference
class Timetable(NamedTuple):
    """Any other day."""

    times: Floats  # [origin, destination, band]; infinite where there is no road
    service: Floats
    begins: Floats  # of each band, and of the first one's next turn: infinite if the bands do not repeat
    bands_per_unit: float  # on average, for a first guess at the band
    start: float
    rule: int  # between bands
    constraints: Any  # the `Constraints` of rules/step.py
    penalties: Any  # the `Penalties` of rules/aims.py
    objective: int
    metres: Floats  # as the times, or in one band for all; empty unless they are the objective
    duties: Any = None  # a `Workday` has the `Duties` of rules/duties.py


class Workday(Timetable):
    """A day with a break, with loads or with stops that may be left out. One class serves for any mix."""


@inlined
def distance(model: Distances, origin: int, destination: int) -> float:
    if len(model.matrix):
        return model.matrix[at(origin), at(destination)]
    return point_distance(model.points, model.metric, origin, destination)
