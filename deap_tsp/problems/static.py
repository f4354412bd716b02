"""The travelling salesman problem with fixed costs."""

from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from deap_tsp.arrays import Floats
from deap_tsp.compiler.jit import kernel
from deap_tsp.errors import InputError
from deap_tsp.problems.base import Problem, warn_if_all_zero
from deap_tsp.problems.checks import LARGEST_SUM, as_floats, as_points, check_amounts, read_only
from deap_tsp.problems.metrics import GREAT_CIRCLE, METRICS, point_distance
from deap_tsp.problems.models import Distances
from deap_tsp.problems.timed import TDTSP

# Beyond this many points a matrix outgrows the processor's caches, and computing is as fast as looking up.
LARGEST_TABULATED = 1500
_LARGEST_PATH = 10_000


@kernel
def _fill_matrix(points: Floats, metric: int, matrix: Floats) -> None:
    for origin in range(len(points)):
        for destination in range(origin + 1):
            length = point_distance(points, metric, origin, destination)
            matrix[origin, destination] = matrix[destination, origin] = length


def _tabulate(points: Floats, metric: int) -> Floats:
    matrix = np.empty((len(points), len(points)))
    _fill_matrix(points, metric, matrix)
    return matrix


class TSP(Problem):
    """A round trip with fixed costs, symmetric or not.

    :param matrix: ``matrix[origin, destination]``. Fractions are kept; the diagonal is ignored.
    :param coordinates: Where to draw the stops. They play no part in the costs.
    :raises InputError: Unless the matrix is square, and its costs are finite and 0 or more.

    >>> from deap_tsp import TSP
    >>> TSP([[0, 1, 9], [9, 0, 2], [3, 9, 0]]).cost([0, 1, 2])
    6.0
    """

    def __init__(self, matrix: ArrayLike, *, name: str = "", coordinates: ArrayLike | None = None) -> None:
        costs = as_floats(matrix, "the matrix")
        if costs.ndim != 2 or costs.shape[0] != costs.shape[1] or not costs.size:
            raise InputError(
                f"the matrix must be square and not empty, but its shape is {costs.shape}: "
                "for points use TSP.from_coordinates, and for travel times by step use TDTSP"
            )
        np.fill_diagonal(costs, 0.0)
        check_amounts(costs, "matrix", terms=len(costs))
        warn_if_all_zero(costs)
        super().__init__(len(costs), name, coordinates)
        self._model = Distances(costs, np.empty((0, 0)), 0)

    @classmethod
    def from_coordinates(cls, points: ArrayLike, metric: str = "euclidean", *, name: str = "") -> Self:
        """Return a symmetric problem whose costs are the distances between points.

        :param metric: ``"euclidean"``; ``"great_circle"``, in metres, for rows of latitude and
            longitude in degrees; or one of TSPLIB's, which round: ``"EUC_2D"``, ``"EUC_3D"``,
            ``"CEIL_2D"``, ``"ATT"``, ``"GEO"``, ``"MAN_2D"``, ``"MAN_3D"``, ``"MAX_2D"``, ``"MAX_3D"``.
        :raises InputError: If the metric is unknown, or the points do not suit it.
        """
        places = as_points(points)
        formula = _checked_formula(metric, places)
        problem = cls.__new__(cls)
        Problem.__init__(problem, len(places), name, places)
        matrix = _tabulate(places, formula) if len(places) <= LARGEST_TABULATED else np.empty((0, 0))
        warn_if_all_zero(matrix)
        problem._model = Distances(matrix, places, formula)
        problem.geographic = formula == GREAT_CIRCLE
        return problem

    @property
    def matrix(self) -> Floats:
        """All costs. For a large set of points, each use computes them anew."""
        matrix, points, metric = self._model
        return read_only(matrix if len(matrix) else _tabulate(points, metric))

    @cached_property
    def symmetric(self) -> bool:
        """Whether every trip costs the same both ways."""
        return bool(np.array_equal(self._model.matrix, self._model.matrix.T))

    def _definition(self) -> list[Any]:
        matrix, points, metric = self._model
        return [points, metric] if len(points) else [matrix]

    def with_end(self, end: int | None) -> TDTSP:
        """Return the path from the depot to this stop, or with None to any. It holds a matrix of all costs.

        :raises InputError: If there is no such stop, or there are over 10,000.
        """
        if self.size > _LARGEST_PATH:
            raise InputError(f"a path can have up to {_LARGEST_PATH} stops, not {self.size}")
        path = TDTSP(self.matrix[:, :, np.newaxis], 1, end=end, name=self.name, coordinates=self.coordinates)
        path.geographic = self.geographic
        return path


def is_symmetric(problem: Problem) -> bool:
    return isinstance(problem, TSP) and problem.symmetric


def _checked_formula(metric: str, points: Floats) -> int:
    known = {name.lower(): entry for name, entry in METRICS.items()}
    if str(metric).lower() not in known:
        raise InputError(f"unknown metric {metric!r}: choose from {', '.join(METRICS)}")
    formula, axes = known[metric.lower()]
    given, largest = points.shape[1], np.abs(points).max()
    if axes not in (None, given):
        raise InputError(f"the {metric} metric takes {axes} coordinates for each point, not {given}")
    if largest > LARGEST_SUM / (2 * points.size):
        raise InputError(f"a coordinate of {largest:g} is too large for distances to add up exactly")
    if formula == GREAT_CIRCLE and np.abs(points[:, 0]).max() > 90:
        stop = np.argmax(np.abs(points[:, 0]))
        raise InputError(f"stop {stop} has latitude {points[stop, 0]:g}: give latitude first, from -90 to 90")
    return formula
