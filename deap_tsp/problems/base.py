"""What static and time-dependent problems have in common."""

import hashlib
import warnings
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError, InputWarning
from deap_tsp.problems.checks import as_points, read_only
from deap_tsp.problems.constraint_checks import FREE_END, Window
from deap_tsp.problems.models import Model
from deap_tsp.problems.orders import precedes
from deap_tsp.problems.pricing import time_visits, tour_aims, tour_cost
from deap_tsp.problems.rules import CLOCK, MISSING_ROADS, checked_constraints
from deap_tsp.problems.schedule import Schedule, Visit
from deap_tsp.problems.tours import DEPOT, as_tour

Found = TypeVar("Found")


class Problem:
    """Stops numbered from 0, the depot. What decides a tour's cost does not change once it is made."""

    _model: Model
    _constraints = checked_constraints(["the depot"], DEPOT, None, ())

    def __init__(self, size: int, name: str, coordinates: Any, names: Sequence[str] | None = None) -> None:
        if names is not None and (isinstance(names, str) or len(names) != size):
            raise InputError(f"names must hold one name for each of the {size} stops")
        self._size = size
        self._coordinates = None if coordinates is None else as_points(coordinates, size)
        self.name = name
        #: What to call the stops; None for their numbers.
        self.names = None if names is None else tuple(map(str, names))
        #: ``"s"`` where times are known to be seconds, and otherwise empty.
        self.unit = ""
        #: Whether the coordinates are latitude and longitude.
        self.geographic = False
        #: Each stop's row in the user's table, from 0.
        self.rows: Sequence[int] = range(size)
        #: That table's other columns, as text by stop.
        self.columns: dict[str, tuple[str, ...]] = {}
        #: What a reader of the results should be told.
        self.notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return self._size

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<{type(self).__name__}{name} of {self._size} stops>"

    @property
    def size(self) -> int:
        """The number of stops, the depot included."""
        return self._size

    @property
    def coordinates(self) -> Floats | None:
        """One row for each stop, where known."""
        return None if self._coordinates is None else read_only(self._coordinates)

    @property
    def end(self) -> int | None:
        """The stop at which the day ends: 0 for a round trip, None for wherever suits best."""
        return None if self._constraints.end == FREE_END else self._constraints.end

    @property
    def windows(self) -> dict[int, tuple[Window, ...]]:
        """For the stops that have any, each ``(earliest, latest)`` for the start of service."""
        return dict(self._windows)

    @cached_property
    def _windows(self) -> dict[int, tuple[Window, ...]]:
        spans = [(opens, closes) for opens, closes in self._constraints.windows.tolist()]
        rows = enumerate(pairwise(self._constraints.first_window.tolist()))
        return {stop: tuple(spans[first:end]) for stop, (first, end) in rows if first < end}

    @property
    def precedences(self) -> tuple[tuple[int, int], ...]:
        """Pairs of stops ``(before, after)``."""
        return tuple(sorted((before, after) for before, after in self._constraints.precedences.tolist()))

    def cost(self, tour: Collection[int]) -> float:
        """Return the cost of a tour, driven from the depot. What is no tour raises `InputError`."""
        return tour_cost(self._model, as_tour(tour, self._size))

    def schedule(self, tour: Collection[int]) -> Schedule:
        """Return the times at each stop of a tour, a fixed end last. What is no tour raises `InputError`."""
        stops, order, states, timings = time_visits(self._model, as_tour(tour, self._size))
        rows = zip(stops.tolist(), timings.tolist(), states[:, CLOCK].tolist(), strict=True)
        visits = [Visit(stop, at, begin - at, go - begin, go, late) for stop, (at, begin, late), go in rows]
        missing = np.flatnonzero(np.diff(states[:, MISSING_ROADS]))
        return Schedule(
            tuple(visits if self.end == DEPOT else visits[:-1]),
            tuple((visits[trip].stop, visits[trip + 1].stop) for trip in missing),
            tuple(pair for pair in self.precedences if not precedes(order, *pair)),
        )

    def _definition(self) -> list[Any]:
        """All the numbers that decide a tour's cost."""
        raise NotImplementedError

    @cached_property
    def _fingerprint(self) -> str:
        """A digest of the definition. Checkpoints hold it, so it must stay the same in every release."""
        digest = hashlib.sha256()
        for field in self._definition():
            values = np.ascontiguousarray(field, dtype="<f8")
            digest.update(repr(values.shape).encode())
            digest.update(values.reshape(-1).data)
        return digest.hexdigest()


def warn_if_all_zero(costs: Floats) -> None:
    if len(costs) > 1 and not costs.any():
        warnings.warn("all travel times are 0, so every order is as good", InputWarning, stacklevel=4)


def has_rules(problem: Problem) -> bool:
    """Whether anything besides its end constrains the day."""
    return any(problem._constraints.definition())


def aims_of(problem: Problem, tour: Collection[int]) -> tuple[float, ...]:
    """The key by which tours are compared: the least is the best."""
    return tour_aims(problem._model, as_tour(tour, problem.size))


def model_of(problem: Problem) -> Model:
    """The arrays that kernels take, or an error for what is no problem, such as a bare matrix."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"problem must be a TSP or a TDTSP, not {type(problem).__name__}: "
            "wrap a cost matrix as TSP(matrix), and travel times by step as TDTSP(times, step)"
        )
    return problem._model


def once_per_problem(find: Callable[[Problem], Found]) -> Callable[[Problem], Found]:
    """Keep what `find` gives for as long as the problem lives."""
    found: WeakKeyDictionary[Problem, Found] = WeakKeyDictionary()

    def look_up(problem: Problem) -> Found:
        model_of(problem)
        return found[problem] if problem in found else found.setdefault(problem, find(problem))

    return look_up
