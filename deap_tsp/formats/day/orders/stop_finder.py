"""Which stop an entry of an order means."""

import re
from collections import defaultdict
from typing import NamedTuple

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.names import Names, loose, tidy
from deap_tsp.formats.plan.safe_text import printable
from deap_tsp.formats.plan.table import inert
from deap_tsp.limits import MAX_STOPS, check_limit
from deap_tsp.messages import option, shown
from deap_tsp.problems.base import (
    Problem,
    earlier_plan_of,
    names_vehicles,
    rules_of,
    source_of,
    vehicles_of,
)

WHOLE = re.compile("[0-9]{1,9}")
MOST_ENTRIES = MAX_STOPS + 100


class Entry(NamedTuple):
    place: str  # where it stands in the file
    text: str  # a name, or a row's number
    row: str = ""  # as a plan gives it beside the name
    vehicle: str | None = None  # None if the file has no word of vehicles
    number: float | None = None  # its place in the order, as a table gives it
    is_unplaced: bool = False  # whether the table gives it a vehicle, but no place in the route


def placed(texts: list[str]) -> list[Entry]:
    check_limit(len(texts), MOST_ENTRIES, "stops")
    return [Entry(f"entry {number}", text) for number, text in enumerate(texts, 1)]


class StopFinder:
    """The problem's stops by their numbers, and after them those that were skipped."""

    def __init__(self, problem: Problem) -> None:
        self._by_row = {int(row): stop for stop, row in enumerate(problem.rows)}
        self.has_vehicles = rules_of(problem).vehicles is not None
        self.names_vehicles, plan = names_vehicles(problem), earlier_plan_of(problem)
        self._is_under_way = plan is not None and plan.now is not None
        self.names = list(problem.names or ())
        for row, name in source_of(problem).skipped:
            if row not in self._by_row:  # a day keeps its first and last stops, even if they are skipped
                self._by_row[row] = len(self._by_row)
                self.names.append(name)
        self.skipped = {self._by_row[row] for row, _ in source_of(problem).skipped}
        self._typed = Names(self.names)
        # A plan replaces control characters and guards formulas, so several names may be written alike.
        self._written: dict[str, set[int]] = defaultdict(set)
        for stop, name in enumerate(self.names):
            for spelling in {printable(name), inert(name)}:
                self._written[tidy(spelling)].add(stop)
        self._exact = {name: stop for stop, name in enumerate(self.names)}
        labels = self.names or [str(row) for row in problem.rows]
        self._ends = {
            loose(printable(str(each.name))): printable(labels[each.end])
            if isinstance(each.end, int)
            else None
            for each in vehicles_of(problem)
        }

    def check_under_way(self) -> None:
        """Call it for a plan with visits that were done: only the rest of a day can take one."""
        if not self._is_under_way:
            fault = "this plan was made during the day, and begins where the vehicles then were"
            raise InputError(f"{fault}; give it as {option('plan')}, with {option('now')}")

    def is_end(self, entry: Entry) -> bool:
        """Whether it names the place at which its vehicle must end."""
        vehicle = loose(entry.vehicle or "") if len(self._ends) > 1 else next(iter(self._ends))
        return (end := self._ends.get(vehicle)) is not None and loose(end) == loose(entry.text)

    def by_name_or_number(self, entries: list[Entry]) -> tuple[list[Entry], bool]:
        """The entries, and whether they are names. Numbers are rows, unless they are the names of stops."""
        numbers = all(WHOLE.fullmatch(entry.text.strip()) for entry in entries)
        named = all(self.is_name(entry.text) for entry in entries)
        return entries, bool(self.names) and (named or not numbers)

    def is_name(self, text: str) -> bool:
        return self._typed.find(text) is not None or tidy(text) in self._written

    def named(self, entry: Entry) -> int:
        """The row counts only where it fits the name: the table of stops may have been sorted since."""
        alike = self._written.get(tidy(entry.text), set())
        if WHOLE.fullmatch(row := entry.row.strip()) and self._by_row.get(int(row)) in alike:
            return self._by_row[int(row)]
        if entry.text in self._exact:
            return self._exact[entry.text]
        if len(alike) > 1:
            raise InputError(
                f"several stops are written {shown(entry.text)}; add a column 'row' of their numbers"
            )
        if alike:
            return min(alike)
        # In a spreadsheet, an apostrophe marks a name such as 007 as text.
        return self._typed.index(
            entry.text if self.is_name(entry.text) else entry.text.strip().removeprefix("'")
        )

    def numbered(self, entry: Entry) -> int:
        digits = entry.text.strip()  # int() alone allows fewer kinds of white space
        if not WHOLE.fullmatch(digits) or int(digits) not in self._by_row:
            raise InputError(
                f"{shown(entry.text)} is not the number of a stop of this problem; they count from 0"
            )
        return self._by_row[int(digits)]
