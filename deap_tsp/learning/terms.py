"""The terms whose sum is the logarithm of a leg's real time over its usual time.

Each is linear in its weights, and has a penalty that keeps them small or smooth.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.learning.legs import Legs, Places
from deap_tsp.problems.travel.traffic import DAY
from deap_tsp.roads.geodesy import METRES_PER_DEGREE, metres_apart

# The knots of each curve: every half hour, every doubling of the usual time, and the points of the compass.
KNOTS = {"time": 48, "weekend": 48, "length": 11, "direction": 16}
FEWEST_VISITS = 5  # for a weight of its own, which then tells of no single leg
_SHORTEST_SECONDS = 15
_TOWARDS_ZERO = 0.01  # of a curve's penalty; the rest is on its slopes
_MOST_NODES, _MOST_NAMES = 200, 400
_FINEST_METRES, _COARSER = 250, 4
_ROW = 2**32  # a node's number is its row times this, plus its column


class Term(ABC):
    kind: str

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of its weights."""

    @abstractmethod
    def shares(self, legs: Legs) -> tuple[np.ndarray, Floats]:
        """A row for each leg: the numbers of the weights that bear on it, and how much of each."""

    def penalty(self) -> Floats:
        return np.eye(self.size)

    def effect(self, legs: Legs, weights: Floats) -> Floats:
        numbers, shares = self.shares(legs)
        return (weights[numbers] * shares).sum(axis=1)

    def design(self, legs: Legs) -> Any:
        """The shares as a sparse matrix."""
        from scipy.sparse import csr_array

        numbers, shares = self.shares(legs)
        firsts = np.arange(0, numbers.size + 1, numbers.shape[1])
        return csr_array((shares.ravel(), numbers.ravel(), firsts), (len(numbers), self.size))


@dataclass(frozen=True)
class Curve(Term):
    """Straight lines between evenly spaced knots. All but that of the length go round in a circle."""

    kind: str

    @property
    def size(self) -> int:
        return KNOTS[self.kind]

    def shares(self, legs: Legs) -> tuple[np.ndarray, Floats]:
        below, beyond = np.divmod(self._position(legs), 1)
        shares = np.column_stack([1 - beyond, beyond])
        if self.kind == "weekend":
            shares[~legs.on_weekend] = 0
        return (below.astype(int)[:, None] + (0, 1)) % self.size, shares

    def penalty(self) -> Floats:
        slopes = np.roll(np.eye(self.size), 1, axis=1) - np.eye(self.size)
        slopes = slopes[:-1] if self.kind == "length" else slopes
        return slopes.T @ slopes + _TOWARDS_ZERO * np.eye(self.size)

    def _position(self, legs: Legs) -> Floats:
        """In knots."""
        if self.kind == "length":
            return np.minimum(np.log2(np.maximum(legs.usual / _SHORTEST_SECONDS, 1)), self.size - 1)
        if self.kind == "direction":
            origins, destinations = np.asarray(legs.places.points)[legs.ends.T]
            north, east = (destinations - origins).T
            east = ((east + 180) % 360 - 180) * np.cos(np.radians(origins[:, 0]))
            return np.arctan2(east, north) * (self.size / (2 * np.pi))
        return legs.clocks * (self.size / DAY)


class PlaceTerm(Term):
    """A leg gets the effect of each of its ends. A place that the log does not know has none."""

    kind = "place"

    @abstractmethod
    def _at(self, places: Places) -> tuple[np.ndarray, Floats]:
        """As `shares`, with a row for each place."""

    def shares(self, legs: Legs) -> tuple[np.ndarray, Floats]:
        numbers, shares = (each[legs.ends].reshape(len(legs.ends), -1) for each in self._at(legs.places))
        return numbers, shares

    def effect(self, legs: Legs, weights: Floats) -> Floats:
        numbers, shares = self._at(legs.places)
        return (weights[numbers] * shares).sum(axis=1)[legs.ends].sum(axis=1)


@dataclass(frozen=True)
class Grid(PlaceTerm):
    """Weights at some nodes of a grid over the Earth. A place lies between four nodes."""

    cell: tuple[float, float]  # its height and width, in degrees
    nodes: np.ndarray  # each one's row and column, in rising order

    @property
    def size(self) -> int:
        return len(self.nodes)

    def _at(self, places: Places) -> tuple[np.ndarray, Floats]:
        corners, shares = _corners(np.asarray(places.points), self.cell)
        known = self.nodes @ (_ROW, 1)
        numbers = np.minimum(np.searchsorted(known, corners), self.size - 1)
        return numbers, shares * (known[numbers] == corners)


@dataclass(frozen=True)
class NamedPlaces(PlaceTerm):
    names: tuple[str, ...]

    @property
    def size(self) -> int:
        return len(self.names)

    def _at(self, places: Places) -> tuple[np.ndarray, Floats]:
        known = {name: number for number, name in enumerate(self.names)}
        numbers = np.array([[known.get(name, -1)] for name in places.names or ()])
        return np.maximum(numbers, 0), (numbers >= 0).astype(float)


def terms_for(legs: Legs) -> list[Term]:
    """Those that these legs may support, the likeliest first."""
    terms: list[Term] = [Curve("length"), Curve("time")]
    visits = legs.ends.ravel()
    if (points := legs.places.points) is not None:
        typical = np.median(metres_apart(*points[legs.ends.T]))
        metres = _FINEST_METRES * 2 ** round(np.log2(max(typical / 2 / _FINEST_METRES, 1)))
        coarse, fine = (_grid(points[visits], each) for each in (_COARSER * metres, metres))
        terms += [coarse, Curve("direction"), fine]
    elif names := legs.places.names:
        terms.append(NamedPlaces(tuple(names[each] for each in _busiest(np.bincount(visits), _MOST_NAMES))))
    if legs.on_weekend.any() and not legs.on_weekend.all():
        terms.append(Curve("weekend"))
    return [term for term in terms if term.size]


def _grid(points: Floats, metres: float) -> Grid:
    height = metres / METRES_PER_DEGREE
    width = height / max(np.cos(np.radians(np.median(points[:, 0]).round())), 0.1)
    cell = round(float(height), 6), round(float(width), 6)
    corners, shares = _corners(points, cell)
    nodes, which = np.unique(corners.ravel(), return_inverse=True)
    rows, columns = np.divmod(
        nodes[_busiest(np.bincount(which, shares.ravel()), _MOST_NODES)] + _ROW // 2, _ROW
    )
    return Grid(cell, np.column_stack([rows, columns - _ROW // 2]))


def _corners(points: Floats, cell: tuple[float, float]) -> tuple[np.ndarray, Floats]:
    """The numbers of the four nodes round each point, and how near it is to each."""
    below, beyond = np.divmod(points / cell, 1)
    steps = np.array([(0, 0), (0, 1), (1, 0), (1, 1)])
    shares = np.where(steps, beyond[:, None], 1 - beyond[:, None]).prod(axis=2)
    return (below.astype(np.int64) @ (_ROW, 1))[:, None] + steps @ (_ROW, 1), shares


def _busiest(visits: np.ndarray, most: int) -> np.ndarray:
    """Their positions, in rising order."""
    busiest = np.argsort(-visits, kind="stable")[:most]
    return np.sort(busiest[visits[busiest] >= FEWEST_VISITS])
