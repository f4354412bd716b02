"""The driving order in a plan's table, which a dispatcher may have sorted, renumbered or rearranged.

A route's frame is the part of the table from the row of its start to that of its end.
"""

import heapq
import math
from bisect import bisect_right
from collections.abc import Callable, Iterable
from itertools import pairwise

from deap_tsp.formats.day.cells.names import loose
from deap_tsp.formats.day.cells.words import plain
from deap_tsp.formats.day.orders.stop_finder import Entry
from deap_tsp.messages import listed, shown

Routes = dict[str, list[int]]  # by vehicle, the positions of its rows in the table


def vehicle_key(entry: Entry) -> str:
    return loose(entry.vehicle or "")


def _identity(entry: Entry) -> tuple[str, str, float | None]:
    return vehicle_key(entry), loose(entry.text), entry.number


def are_consecutive(numbers: Iterable[float | None]) -> bool:
    """From 0 or 1, in any order. Other numbers under "order" may be those of sales orders."""
    ranks = sorted(-1 if number is None else number for number in numbers)
    return ranks in (list(range(len(ranks))), list(range(1, len(ranks) + 1)))


def by_vehicle(entries: list[Entry]) -> Routes:
    routes: Routes = {}
    for position, entry in enumerate(entries):
        routes.setdefault(vehicle_key(entry), []).append(position)
    return routes


class EditedPlan:
    """:param planned: The rows as they were written, if that is known. It tells which edit was made."""

    def __init__(
        self, entries: list[Entry], is_end: Callable[[Entry], bool], planned: list[Entry] | None
    ) -> None:
        self._entries, self._is_end, self.doubts = list(entries), is_end, list[str]()
        self._planned = None if planned is None else {loose(each.text): each for each in planned}
        self._as_written = set(map(_identity, planned or ()))
        self._starts = [position for position, entry in enumerate(entries) if entry.number == 0]
        routes = by_vehicle(entries)
        self._gaps = {gap for rows in routes.values() for gap in self._gaps_in(rows)}
        self._frames = {vehicle: self._frame(rows) for vehicle, rows in routes.items()}
        self._is_sorted = self._looks_sorted()
        if not self._is_sorted:
            self._follow_moved_rows()

    def in_driving_order(self) -> list[Entry]:
        routes = by_vehicle(self._entries)
        return [entry for vehicle, rows in routes.items() for entry in self._route(vehicle, rows)]

    def _frame(self, rows: list[int]) -> tuple[int | None, int | None]:
        """The positions of a route's start and of its end, as far as it has them."""
        numbered = [(number, row) for row in rows if (number := self._entries[row].number) is not None]
        start = next((row for number, row in numbered if number == 0), None)
        ends = (each for each in numbered if each[0] and self._is_end(self._entries[each[1]]))
        last, end = max(ends, default=(math.inf, None))
        # If the numbers go on, that is a reload, and the row of the end was deleted.
        goes_on = last + 1 not in self._gaps and any(number == last + 1 for number, _ in numbered)
        return start, None if goes_on else end

    def _is_inside(self, position: int, vehicle: str) -> bool:
        start, end = self._frames[vehicle]
        if start is None:
            return end is None or position <= end
        if end is not None:
            return start <= position <= end
        following = bisect_right(self._starts, start)
        return start <= position and (following == len(self._starts) or position <= self._starts[following])

    def _looks_sorted(self) -> bool:
        """Sorting parts the stops from their frames, but perhaps not if the depot's name comes first."""
        framing = {row for frame in self._frames.values() for row in frame}
        stayers = [
            (position, entry)
            for position, entry in enumerate(self._entries)
            if position not in framing and not self._is_newcomer(entry)
        ]
        outside = sum(not self._is_inside(position, vehicle_key(entry)) for position, entry in stayers)
        names = [plain(entry.text) for entry in self._entries]
        is_by_name = names in (sorted(names), sorted(names, reverse=True))
        return is_by_name or (2 * outside > len(stayers) and outside > 1)

    def _is_newcomer(self, entry: Entry) -> bool:
        """Whether the row was given to its vehicle since the plan was written, as far as that is known."""
        if self._planned is None or _identity(entry) in self._as_written:
            return False
        before = self._planned.get(loose(entry.text))
        return before is None or vehicle_key(before) != vehicle_key(entry)

    def _is_renumbered(self, entry: Entry) -> bool:
        before = (self._planned or {}).get(loose(entry.text))
        is_kept = _identity(entry) in self._as_written
        return not is_kept and (before is None or before.number != entry.number)

    def _follow_moved_rows(self) -> None:
        """A row that was only carried into another vehicle's frame is meant for that vehicle."""
        for position, entry in enumerate(self._entries if self._planned else ()):
            own = vehicle_key(entry)
            if position in self._frames[own] or self._is_inside(position, own) or self._is_newcomer(entry):
                continue
            for vehicle, (start, _) in self._frames.items():
                if start is not None and self._is_inside(position, vehicle):
                    self._entries[position] = entry._replace(vehicle=(host := self._entries[start].vehicle))
                    fact = f"stands among the rows of {shown(host or '')}"
                    self.doubts.append(f"{entry.place}: {shown(entry.text)} {fact}, and goes to that vehicle")
                    break

    def _gaps_in(self, rows: list[int]) -> set[float]:
        numbers = {self._entries[row].number or 0.0 for row in rows}
        return {float(number) for number in range(int(min(max(numbers), len(self._entries))))} - numbers

    def _route(self, vehicle: str, rows: list[int]) -> list[Entry]:
        entries, (start, end) = self._entries, self._frames[vehicle]
        goes_by_number = self._rule_for(vehicle, rows)
        numbered, kept, unplaced = [], [], []
        for row in (row for row in rows if row not in (start, end)):
            if entries[row].number is not None and goes_by_number(row):
                numbered.append(row)
            elif self._is_sorted or not self._is_inside(row, vehicle):
                unplaced.append(entries[row]._replace(is_unplaced=True))
            else:
                kept.append(row)

        def number(row: int) -> float:
            return entries[row].number or 0

        order = list(heapq.merge(sorted(numbered, key=number), kept, key=number))
        if self._planned is None and not self._is_sorted:
            self._doubt_the_numbers(vehicle, order)
        first, last = ([] if row is None else [entries[row]] for row in (start, end))
        return [*first, *(entries[row] for row in order), *unplaced, *last]

    def _rule_for(self, vehicle: str, rows: list[int]) -> Callable[[int], bool]:
        """Whether a row's number gives its place, and not its position."""
        entries = self._entries
        if self._planned is not None:
            return lambda row: (
                self._is_renumbered(entries[row]) or (self._is_sorted and not self._is_newcomer(entries[row]))
            )
        is_whole = are_consecutive(entries[row].number for row in rows)

        def goes_by_number(row: int) -> bool:
            if self._is_sorted or self._is_inside(row, vehicle):
                return self._is_sorted or is_whole or bool((entries[row].number or 0) % 1)
            return entries[row].number not in self._gaps  # or it is still the number that it had elsewhere

        return goes_by_number

    def _doubt_the_numbers(self, vehicle: str, order: list[int]) -> None:
        """Nothing tells a row that was moved from one that was given another number."""
        odd = [one for one, other in pairwise(order) if one > other]
        odd += [row for row in order if not self._is_inside(row, vehicle)]
        if places := [
            self._entries[row].place for row in sorted(set(odd)) if not (self._entries[row].number or 0) % 1
        ]:
            advice = "to go by the position of a row, clear its number"
            self.doubts.append(f"{listed(places, 4)}: the number under 'order' gives the place; {advice}")
