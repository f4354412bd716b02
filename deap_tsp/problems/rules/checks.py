"""Checks on a day's end, windows, precedences and roads, which leave them as arrays."""

import graphlib
import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.errors import InputError
from deap_tsp.problems.checks import LARGEST_SUM, as_floats
from deap_tsp.problems.tours import DEPOT

Window = tuple[float, float]
FREE_END = -1
_MOST_NAMED = 5


def checked_end(end: Any, precedences: Ints, labels: Sequence[str]) -> int:
    last = FREE_END if end is None else checked_stop(end, "end", labels)
    if len(later := precedences[precedences[:, 0] == last, 1]):
        name = labels[last]
        raise InputError(f"{name} must come before {labels[later[0]]}, but the day ends at {name}")
    return last


def checked_windows(windows: Any, labels: Sequence[str]) -> tuple[Floats, Ints]:
    """Disjoint windows in the order of their stops and times, and the row at which each stop's begin."""
    if not isinstance(windows, Mapping | None):
        raise InputError(
            "windows must map each stop that has any to (earliest, latest), or to a list of those"
        )
    by_stop = {
        checked_stop(stop, "a key of windows", labels): given for stop, given in (windows or {}).items()
    }
    rows = [
        (stop, *window)
        for stop in sorted(by_stop)
        for window in _merged(by_stop[stop], labels[stop])
        if window != (-math.inf, math.inf)
    ]
    table = np.array(rows, np.float64).reshape(-1, 3)
    return table[:, 1:].copy(), first_rows(table[:, 0], len(labels))


def first_rows(stops: Floats | Ints, size: int) -> Ints:
    return np.searchsorted(stops, np.arange(size + 1)).astype(np.int32)


def checked_stop(value: Any, what: str, labels: Sequence[str]) -> int:
    if not isinstance(value, Integral) or not 0 <= int(value) < len(labels):
        raise InputError(f"{what} must be a stop's number, from 0 to {len(labels) - 1}, not {value!r}")
    return int(value)


def _merged(given: Any, label: str) -> tuple[Window, ...]:
    pairs: Floats = as_floats(given, f"the windows of {label}")
    if pairs.size and (pairs.shape[-1:] != (2,) or pairs.ndim > 2):
        raise InputError(f"a window of {label} must be a pair (earliest, latest)")
    windows: list[Window] = []
    for opens, closes in sorted(pairs.reshape(-1, 2).tolist()):
        in_range = all(abs(bound) <= LARGEST_SUM for bound in (opens, closes) if math.isfinite(bound))
        if not (opens <= closes and opens < math.inf and closes > -math.inf and in_range):
            raise InputError(
                f"{label} has the window ({opens:g}, {closes:g}): give the earliest time, then the latest, "
                "with -inf or inf for an open side"
            )
        if windows and opens <= windows[-1][1]:
            windows[-1] = (windows[-1][0], max(closes, windows[-1][1]))
        else:
            windows.append((opens, closes))
    return tuple(windows)


def checked_precedences(given: Any, labels: Sequence[str], has_depot: bool = True) -> tuple[Ints, Ints]:
    """Pairs (before, after) in the order of the second, and the row at which each stop's begin."""
    size, (before, after) = len(labels), pairs_of_stops(given, labels).T
    if has_depot and len(early := before[after == DEPOT]):
        depot = labels[DEPOT]
        raise InputError(f"{labels[early[0]]} must come before {depot}, but the day begins at {depot}")
    after, before = np.divmod(np.unique((after * size + before)[(before != DEPOT) | (not has_depot)]), size)
    first = first_rows(after, size)
    try:
        graphlib.TopologicalSorter(earlier_by_stop(before, first)).prepare()
    except graphlib.CycleError as cycle:
        circle = cycle.args[1][:-1]
        turn = circle.index(min(circle))
        names = [labels[stop] for stop in circle[turn:] + circle[: turn + 1]]
        shown = names if len(names) <= 2 * _MOST_NAMED else [*names[:_MOST_NAMED], "…", names[-1]]
        raise InputError(f"the precedences go round in a circle: {' before '.join(shown)}") from None
    return np.column_stack([before, after]).astype(np.int32), first


def earlier_by_stop(before: np.ndarray, first: Ints) -> dict[int, list[int]]:
    stops = np.flatnonzero(np.diff(first)).tolist()
    return {stop: before[first[stop] : first[stop + 1]].tolist() for stop in stops}


def pairs_of_stops(given: Any, labels: Sequence[str]) -> np.ndarray:
    """All at once where they are sound, since a benchmark has tens of thousands; or else one by one."""
    listed = given if isinstance(given, Iterable) else [given]
    pairs = listed if isinstance(listed, np.ndarray) else list(listed)
    with suppress(ValueError, TypeError):
        table = np.asarray(pairs)
        are_whole_pairs = table.dtype.kind in "iu" and table.shape[1:] == (2,)
        if are_whole_pairs and 0 <= table.min() and table.max() < len(labels):
            return table.astype(np.int64)
    return np.array([_pair_of_stops(pair, labels) for pair in pairs], np.int64).reshape(-1, 2)


def _pair_of_stops(pair: Any, labels: Sequence[str]) -> list[int]:
    if np.shape(pair) != (2,):
        raise InputError(f"a precedence must be a pair of stops (before, after), not {pair!r}")
    return [checked_stop(stop, "each side of a precedence", labels) for stop in pair]


def check_roads(
    roads: Flags, starts: list[int], ends: list[int], labels: Sequence[str], required: Flags
) -> None:
    """Name the required stops that no road leads to from a start, or from which none leads to an end."""
    roads = roads.copy()
    roads[:, [start for start in starts if start not in ends]] = False
    roads[[end for end in ends if end not in starts]] = False
    froms, tos = (" or ".join(labels[place] for place in places[:_MOST_NAMED]) for places in (starts, ends))
    if starts and (cut_off := _out_of_reach(roads, starts, labels, required)):
        raise InputError(f"{cut_off} cannot be reached: no road leads there from {froms}")
    if ends and (stranded := _out_of_reach(roads.T, ends, labels, required)):
        raise InputError(f"{stranded} cannot be left: no road leads from there to {tos}")


def _out_of_reach(roads: Flags, sources: list[int], labels: Sequence[str], required: Flags) -> str:
    from scipy.sparse.csgraph import breadth_first_order

    reached: set[int] = set()
    for source in sources:
        if source not in reached:
            reached.update(breadth_first_order(roads, source, return_predecessors=False).tolist())
    names = [label for stop, label in enumerate(labels) if required[stop] and stop not in reached]
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more
