"""Which rows of the table make today's day, and when their windows are."""

import re
from collections.abc import Collection, Iterable

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.anchoring import anchored
from deap_tsp.formats.day.cells.times import format_clock
from deap_tsp.formats.day.cells.words import plain
from deap_tsp.formats.day.records import Stops
from deap_tsp.formats.plan.clock_text import duration_text
from deap_tsp.messages import listed, option, shown, within
from deap_tsp.problems.rules.checks import Window
from deap_tsp.problems.travel.traffic import DAY

_LONGEST_UNREMARKED_WAIT = 4 * 3600
_MOST_DAYS = 7
_START = set("start begin depart abfahrt salida saida partenza vertrek".split())
_RETURN = set(
    """return back end finish ende ziel zuruck ruckkehr retour arrivee fin regreso vuelta retorno volta
    rientro ritorno terug einde retur ater slut""".split()
)


def choose_rows(
    stops: Stops,
    depot: str | None,
    end: str | int | None,
    skip: Iterable[str],
    open_start: bool,
    own_starts: Collection[int] = (),
    own_ends: Collection[int] = (),
) -> tuple[list[int], int | None]:
    """The rows of today's stops, the depot first, and the stop at which the day ends.

    `own_starts` and `own_ends` are the rows that vehicles name.
    """
    names = stops.names
    with within(option("depot")):
        first = _first_row(stops) if depot is None else names.index(str(depot))
    with within(option("end")):
        if not (end is None or isinstance(end, str) or end == 0):
            raise InputError(f"expected a stop's name, None for a free end or 0 for the depot, not {end!r}")
        last = names.index(end) if isinstance(end, str) else None if end is None or open_start else first
    with within(option("skip")):
        skipped = set(map(names.index, skip))
        if depot is None and first in skipped and not open_start:
            raise InputError(
                f"the day begins at {shown(names.names[first])}; name another with {option('depot')}"
            )
    own = {*own_starts, *own_ends}
    last = _closed_at(stops, first, last, skipped | own)
    # Where the vehicle is, and where it must end, are part of the day even if they were served.
    ends = [] if open_start else [first]
    left_out = ((skipped | stops.absent.keys()) - {last, *own}).union(ends)
    kept = [*ends, *(row for row in range(len(names)) if row not in left_out)]
    _account_for_the_absent(stops, kept, skipped)
    if not kept:
        raise InputError(f"{option('skip')}: no stop is left")
    for row in skipped.intersection([*ends, *own_starts]):
        stops.mark_served(row)
    return kept, None if last is None else kept.index(last)


def _first_row(stops: Stops) -> int:
    """A file of several days may list the depot under each."""
    same = (row for row, place in enumerate(stops.places) if place == stops.places[0])
    return next((row for row in same if row not in stops.absent), 0)


def _closed_at(stops: Stops, first: int, last: int | None, settled: set[int]) -> int | None:
    """Where the day ends, given that the last row may be the depot again, for the way back."""
    row = max((row for row in range(len(stops.names)) if row not in stops.absent), default=first)
    homes = [home for home in (first, _first_row(stops)) if home < row and _is_same_place(stops, home, row)]
    if not homes or row == last or row in settled:
        return last
    stops.remarks.append(f"row {stops.row_numbers[row]} is the way back")
    demands = stops.windows, stops.dated, dict(enumerate(stops.service or ()))
    if all(not each.get(row) or each[row] == each.get(homes[0]) for each in demands):
        stops.absent[row] = ""
        return last
    return row if last in homes else last


def _is_same_place(stops: Stops, one: int, other: int) -> bool:
    gaps = (
        np.full(2, np.nan) if stops.coordinates is None else np.ptp(stops.coordinates[[one, other]], axis=0)
    )
    if stops.places[one] == stops.places[other]:
        return not (gaps > 0).any()
    # As in "Depot (return)". Any other name may be that of a neighbour in one building.
    words = [set(re.findall(r"\w+", plain(stops.places[row]))) for row in (one, other)]
    return not gaps.any() and bool(words[1] & _RETURN) and words[0] - _START <= words[1]


def _account_for_the_absent(stops: Stops, kept: list[int], skipped: set[int]) -> None:
    reasons: dict[str, list[str]] = {}
    for row, why in sorted(stops.absent.items()):
        if why and row not in skipped and row not in kept:
            reasons.setdefault(why, []).append(shown(stops.names.names[row], 30))
        elif why and row in kept:
            stops.doubts.append(f"{stops.described(row)} is {why}, but the day begins or ends there")
    if reasons:
        today = f" on {stops.day}" if stops.day else ""
        if len(kept) < 2:
            raise InputError(f"no stop is to be visited{today}: they are {listed(reasons, 4)}")
        cases = [f"{why}: {listed(names)}" for why, names in reasons.items()]
        cases[_MOST_DAYS:] = ["and more"] * (len(cases) > _MOST_DAYS)
        stops.doubts.append(f"stops that are not to be visited{today} are left out; {'; '.join(cases)}")


def unplanned_rows(stops: Stops, kept: list[int], skipped: Iterable[int]) -> tuple[tuple[str, str], ...]:
    """The name of each that is skipped, closed or for another day, and which of these."""
    reasons, planned = stops.absent | dict.fromkeys(skipped, "skipped"), set(kept)
    return tuple(
        (stops.names.names[row], why) for row, why in sorted(reasons.items()) if why and row not in planned
    )


def todays_windows(stops: Stops, kept: list[int], start: float, end: float) -> dict[int, list[Window]]:
    """By stop, in seconds after the midnight before the start. `end` is that of a fleet's last shift."""
    windows = anchored(
        {stop: stops.windows[row] for stop, row in enumerate(kept) if row in stops.windows}, start, end
    )
    for stop, row in enumerate(kept):
        if row in stops.dated:
            windows[stop] = sorted(windows.get(stop, []) + stops.dated[row])
    usable = {stop: [opens for opens, closes in own if closes >= start] for stop, own in windows.items()}
    busy = max(start, end)
    for opens, stop in sorted((min(own), stop) for stop, own in usable.items() if own):
        if opens >= DAY > start and opens - busy > _LONGEST_UNREMARKED_WAIT:
            wait = (
                f"{format_clock(opens % DAY)} on the next day, {duration_text(opens - start)} after the start"
            )
            advice = f"if that is not meant, check {option('start')}, or write the window with its date"
            stops.doubts.append(
                f"the vehicle must wait for {stops.described(kept[stop])} until {wait}; {advice}"
            )
            break
        busy = max(busy, opens)
    return windows


def todays_precedences(stops: Stops, kept: list[int], open_start: bool) -> list[tuple[int, int]]:
    """Those that are still to be met: the depot and the skipped stops come before all others."""
    numbers = {row: stop for stop, row in enumerate(kept)}
    pairs = [(numbers[a], numbers[b]) for a, b in stops.precedences if a in numbers and b in numbers]
    if open_start:
        return pairs
    pairs = [(before, after) for before, after in pairs if before]
    for before, after in pairs:
        if after == 0:
            first, other = (shown(stops.names.names[kept[stop]]) for stop in (0, before))
            fault = f"row {stops.row_numbers[kept[0]]}: the day begins at {first}, which must follow {other}"
            raise InputError(f"{fault}; if that stop has been served, name it in {option('skip')}")
    return pairs
