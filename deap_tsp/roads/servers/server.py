"""What all servers need: questions cut to their limits, and answers that are checked and kept."""

from abc import abstractmethod
from collections.abc import Callable
from datetime import datetime
from itertools import product
from typing import Any, ClassVar

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.limits import MAX_SECONDS
from deap_tsp.messages import distance_text, option
from deap_tsp.progress import is_watched, progress_bar
from deap_tsp.roads.answers.answer import Answer
from deap_tsp.roads.answers.values import seconds_and_metres
from deap_tsp.roads.cache import digest_of, remembered
from deap_tsp.roads.geodesy import kilometres
from deap_tsp.roads.router import ENGINE_WARNS, Router, TripTooLong
from deap_tsp.roads.servers.client import Client, Refusal

_TOO_LONG = (413, 414, 431)  # for the web server in front of an engine


class Server(Router):
    """A subclass asks one question at a time, in its engine's words."""

    most_trips = 2_000
    prefix: ClassVar[str]  # of a URL that names the engine
    key_variable: ClassVar[str]
    service: ClassVar[str]  # a pattern for the path of any of its services
    # The engine's defaults. A server with lower limits refuses, and is then asked for less.
    most_sources: ClassVar[int]
    most_waypoints: ClassVar[int]
    too_large: ClassVar[tuple[Any, ...]]  # the codes of that refusal
    too_far: ClassVar[tuple[Any, ...]] = ()  # those that one trip alone can cause, by its length
    table_limit: ClassVar[str] = ""  # the setting that it then exceeds
    unconnected: ClassVar[tuple[Any, ...]] = ()  # and those by which one trip fails a whole table

    def __init__(self, base: str, profile: str) -> None:
        super().__init__(f"{self.prefix}+{base}", base, profile)
        self._client = Client(base, self.key_variable)
        self._refused_pairs = np.inf
        self._warnings: list[str] = []
        self._asked: set[str] = set()  # in this run

    @staticmethod
    @abstractmethod
    def recognises(complaint: dict[str, Any]) -> bool:
        """Whether an error is in this engine's form."""

    @abstractmethod
    def _ask_snapped(self, points: Floats) -> Any: ...

    @abstractmethod
    def _ask_table(self, sources: Floats, targets: Floats, departure: datetime | None) -> Floats:
        """As `_values` gives them."""

    @abstractmethod
    def _ask_legs(self, points: Floats, departure: datetime | None) -> Any: ...

    def snap(self, points: Floats) -> Floats:
        chunks = _chunks(points, self.most_sources)
        return np.vstack([self._kept(self._snapped, chunk) for chunk in chunks])

    def table(self, points: Floats, departure: datetime | None) -> Floats:
        values = np.empty((2, len(points), len(points)))
        blocks = list(product(_chunks(np.arange(len(points)), self.most_sources), repeat=2))
        with progress_bar("Asking", is_watched()) as advance:
            for done, (rows, columns) in enumerate(blocks):
                advance(done / len(blocks), f"{self.engine}, part {done + 1:,} of {len(blocks):,}")
                block = self._kept(self._block, points[rows], points[columns], departure)
                values[:, rows[:, None], columns] = block
        return values

    def legs(self, points: Floats, departure: datetime | None) -> list[Floats]:
        # With a departure, one at a time: or each would leave when the one before arrives.
        step = 1 if departure else self.most_waypoints - 1
        runs = (points[first : first + step + 1] for first in range(0, len(points) - 1, step))
        return [np.array(leg) for run in runs for leg in self._kept(self._legs, run, departure)]

    def _kept(self, ask: Callable[..., list[Any]], *arguments: Any) -> list[Any]:
        """From the cache, or else from the server. Only numbers are stored, and its warnings."""

        def answer() -> list[Any]:
            self._warnings = []
            try:
                with np.errstate(over="raise"):
                    found = ask(*arguments)
            except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
                raise OSError(f"{self.label}: its answer is not one that {self.engine} gives") from None
            self._asked.add(question)
            return [found, list(map(self._client.quoted, self._warnings))]

        given = (each.tolist() if isinstance(each, np.ndarray) else str(each) for each in arguments)
        question = digest_of(self.address, self.profile, ask.__name__, *given)
        found, warnings = remembered(question, answer)
        self.doubts += [ENGINE_WARNS + text for text in warnings]
        self.used_the_cache |= question not in self._asked
        return found

    def _values(self, answer: Answer, sources: int, targets: int) -> Floats:
        """The seconds and the metres of a table, infinite for no road. Its warnings are noted."""
        values = seconds_and_metres(answer, (sources, targets))
        # Between two points at one spot, a value can be a little below 0.
        if ((values < -50) | ((values > MAX_SECONDS) & (values < np.inf))).any():
            raise ValueError
        self._warnings += answer.warnings
        return values.clip(0)

    def _snapped(self, points: Floats) -> list[Any]:
        try:
            return _checked_points(self._ask_snapped(points)).reshape(len(points), 2).tolist()
        except Refusal as refusal:
            if len(points) == 1 or not self._is_too_large(refusal):
                raise
        return [place for half in np.array_split(points, 2) for place in self._snapped(half)]

    def _block(self, sources: Floats, targets: Floats, departure: datetime | None) -> list[Any]:
        if (pairs := len(sources) * len(targets)) < self._refused_pairs:
            try:
                return self._ask_table(sources, targets, departure).tolist()
            except Refusal as refusal:
                if self._is_too_large(refusal) and pairs > 1:
                    self._refused_pairs = pairs
                elif refusal.code in self.too_far:
                    raise self._too_long(sources, targets, refusal, self.table_limit) from None
                elif refusal.code not in self.unconnected:
                    raise
                elif pairs == 1:
                    return [[[np.inf]]] * 2
        if len(sources) >= len(targets):
            halves = [self._block(half, targets, departure) for half in np.array_split(sources, 2)]
            return np.concatenate(halves, axis=1).tolist()
        halves = [self._block(sources, half, departure) for half in np.array_split(targets, 2)]
        return np.concatenate(halves, axis=2).tolist()

    def _legs(self, points: Floats, departure: datetime | None) -> list[Any]:
        try:
            legs = zip(self._ask_legs(points, departure), points[1:], strict=True)
            return [_checked_points(leg, may_lack=False).tolist() for leg, _ in legs]
        except Refusal as refusal:
            # A limit on length is on the sum of a route's legs, so halves may pass it too.
            if len(points) == 2 or not (self._is_too_large(refusal) or refusal.code in self.too_far):
                raise
        middle = len(points) // 2
        return self._legs(points[: middle + 1], departure) + self._legs(points[middle:], departure)

    def _too_long(self, sources: Floats, targets: Floats, refusal: Refusal, setting: str) -> TripTooLong:
        """For the pair that is furthest apart."""
        apart = 1000 * kilometres(sources, targets)
        origin, target = np.unravel_index(apart.argmax(), apart.shape)
        return TripTooLong(
            f"the trip is too long for this server, at {distance_text(apart.max())} in a straight line: "
            f"{refusal}; raise its setting {setting}, or give {option('roads')} a map file",
            np.array([sources[origin], targets[target]]),
        )

    def _is_too_large(self, refusal: Refusal) -> bool:
        return refusal.code in self.too_large or refusal.status in _TOO_LONG


def _chunks(values: np.ndarray, most: int) -> list[np.ndarray]:
    return np.array_split(values, -(-len(values) // most))


def _checked_points(answer: Any, may_lack: bool = True) -> Floats:
    points = np.array(answer, float)
    if points.shape[1:] != (2,) or not ((abs(points) <= (90, 180)) | (np.isnan(points) & may_lack)).all():
        raise ValueError
    return points
