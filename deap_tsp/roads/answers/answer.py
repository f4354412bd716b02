"""What any engine's answer says, before its numbers are checked."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from deap_tsp.errors import InputError
from deap_tsp.limits import MAX_DAY_STOPS, check_limit

EVERY_STOP = "ask for every stop to every stop"
Grid = list[list[Any]]
Line = list[tuple[float, float]]  # latitudes and longitudes
Shape = tuple[int, int]  # the numbers of sources and of destinations


class Matrix(NamedTuple):
    rows: Any
    key: str


@dataclass
class Answer:
    engine: str
    durations: Matrix | None = None
    distances: Matrix | None = None
    length_unit: Any = "m"
    sources: Any = None  # the places as the engine echoes them
    targets: Any = None
    failures: dict[str, list[tuple[int, int]]] = field(default_factory=dict)  # trips, by what is said of them
    warnings: list[str] = field(default_factory=list)
    notes: tuple[str, ...] = ()

    def fail(self, origin: int, target: int, words: str) -> None:
        self.failures.setdefault(words, []).append((origin, target))


def square_size(origins: Any, targets: Any) -> int:
    if not all(
        type(count) in (int, float) and 1 <= count < 1e9 and count % 1 == 0 for count in (origins, targets)
    ):
        raise InputError("the matrix must have a whole number of origins and of destinations")
    if origins != targets:
        raise InputError(f"the matrix has {origins:.0f} origins and {targets:.0f} destinations; {EVERY_STOP}")
    check_limit(origins, MAX_DAY_STOPS, "stops")
    return int(origins)


def matrix_at(holder: dict[str, Any], key: str) -> Matrix | None:
    return None if holder.get(key) is None else Matrix(holder[key], key)


def placed(entries: list[Any], indices: list[tuple[Any, Any]], what: str, shape: Shape | None = None) -> Grid:
    """One entry for each trip, in rows by their indices. Without a `shape`, they make a square."""
    height, width = shape or (round(len(entries) ** 0.5),) * 2
    if height * width != len(entries) or not entries:
        raise InputError(
            f"{what} has {len(entries)} entries, so sources and destinations differ; {EVERY_STOP}"
        )
    rows: Grid = [[None] * width for _ in range(height)]
    origins, targets = set(range(height)), set(range(width))
    for position, (entry, (origin, target)) in enumerate(zip(entries, indices, strict=True)):
        in_range = {type(origin), type(target)} <= {int, float} and origin in origins and target in targets
        if not in_range or rows[int(origin)][int(target)] is not None:
            raise InputError(
                f"entry {position} of {what} has indices that are repeated or out of range; {EVERY_STOP}"
            )
        rows[int(origin)][int(target)] = entry
    return rows


def decoded(shape: str) -> Line:
    import polyline

    return polyline.decode(shape, 6)


def member(value: Any, *keys: str) -> Any:
    """What lies under these keys in turn, or None."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def messages(entries: Any) -> list[str]:
    """Those in a list of an engine's warnings, which are texts or objects."""
    listed = entries if isinstance(entries, list) else [entries] if entries else []
    texts = (
        each
        if isinstance(each, str)
        else next(
            filter(None, (member(each, key) for key in ("text", "message", "title", "description", "code"))),
            "",
        )
        for each in listed
    )
    return [str(text) for text in texts if text]
