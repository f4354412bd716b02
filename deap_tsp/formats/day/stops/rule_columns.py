"""The columns that act only together with their option, and reading any rule's cells for today's stops."""

import difflib
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.numerals import NO_VALUE, is_number, parse_number
from deap_tsp.formats.day.headers.known import parse_header
from deap_tsp.formats.day.records import Stops
from deap_tsp.messages import column_option, option, shown, warn, within
from deap_tsp.problems.rules.options import LEAST_PRIORITY, MOST_PRIORITY, REQUIRED, is_priority
from deap_tsp.problems.rules.vehicles import Vehicle

T = TypeVar("T")

# Each role's synonyms, the surest first.
HEADERS = {
    "priority": "priority prio priorite prioritat prioridad".split(),
    "deliver": "deliver delivery deliveries dropoff demand".split(),
    "collect": "collect collection collections pickup pickups".split(),
}
_MEASURE = (
    "kg|g|lbs?|t|tonnes|l|litres|liters|boxes|crates|parcels|pallets|units|qty|quantity|amount|weight|volume"
)
_IN_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")


@dataclass
class RuleCells:
    """The table as the rules see it."""

    stops: Stops
    kept: list[int]  # the row of each of today's stops
    bases: set[int]  # the stops at which vehicles start, end or load, and which are not served
    label: str  # the file

    def read(self, header: str, parse: Callable[[str], T], only: Iterable[int] | None = None) -> dict[int, T]:
        """By stop, for those to serve or `only` for some of them."""
        values = {}
        for stop in range(len(self.kept)) if only is None else only:
            if stop not in self.bases:
                with within(f"row {self.stops.row_numbers[self.kept[stop]]}, column {shown(header)}"):
                    values[stop] = parse(self.stops.columns[header][self.kept[stop]])
        return values

    def by_stop(self, header: str, parse: Callable[[str], float], of_a_base: float) -> list[float]:
        values = self.read(header, parse)
        return [values.get(stop, of_a_base) for stop in range(len(self.kept))]

    def warn_of_bases(self, header: str, says_something: Callable[[str], object]) -> None:
        what = "the depot" if len(self.bases) == 1 else "where a vehicle starts or ends"
        for row in (self.kept[stop] for stop in sorted(self.bases)):
            if row not in self.stops.served and says_something(cell := self.stops.columns[header][row]):
                place = f"row {self.stops.row_numbers[row]}"
                self.warn(f"{place} is {what}, so its {shown(cell)} under {shown(header)} is not counted")

    def warn(self, doubt: str) -> None:
        warn(f"{self.label}: {doubt}")

    def warn_if_carried(self, headers: Iterable[str], keyword: str) -> None:
        for header in (header for header in headers if any(self.stops.columns[header])):
            self.warn(
                f"the column {shown(header)} is only carried along; give {option(keyword)} to plan with it"
            )

    def warn_of_near_misses(self, role: str) -> None:
        for header, cells in self.stops.columns.items():
            key = parse_header(header).key
            is_near = role in key or difflib.get_close_matches(key, HEADERS[role], cutoff=0.8)
            if is_near and holds_numbers(cells) and header not in self.stops.settled:
                self.warn(f"the column {shown(header)} is not used; if it should be, head it {role!r}")


def headers_for(role: str, headers: Iterable[str]) -> list[str]:
    """Those that may head this role's column, alone or with a usual unit; the surest first."""
    keys = {header: parse_header(_IN_BRACKETS.sub("", header[:80])).key for header in headers}
    patterns = [f"{word}({_MEASURE})?" for word in HEADERS[role]]
    return [header for pattern in patterns for header, key in keys.items() if re.fullmatch(pattern, key)]


def holds_numbers(cells: list[str]) -> bool:
    return any(is_number(cell) or cell.casefold() == REQUIRED for cell in cells)


def usual_columns(stops: Stops, role: str) -> list[str]:
    """The role's own name counts whatever it holds, while "delivery" may as well head an address."""
    return [
        header
        for header in headers_for(role, stops.columns)
        if header not in stops.settled
        and (parse_header(header).key == role or holds_numbers(stops.columns[header]))
    ]


def only_one(headers: list[str], field: str) -> str:
    if len(headers) > 1:
        advice = f"choose one with {column_option(**{field: 'HEADER'})}"
        raise InputError(f"columns {shown(headers[0])} and {shown(headers[1])} mean the same; {advice}")
    return headers[0]


def parse_priority(cell: str, mark: str = ".") -> float:
    if cell.casefold() in (*NO_VALUE, REQUIRED):
        return math.inf if cell.casefold() == REQUIRED else 1.0
    if not is_number(cell) or not (0 < (number := parse_number(cell, mark)) < math.inf):
        raise InputError(f"{shown(cell)} is not a priority; give a number above 0, or the word {REQUIRED}")
    if not is_priority(number):
        raise InputError(
            f"{shown(cell)} is out of range: a priority is from {LEAST_PRIORITY:f} to {MOST_PRIORITY:,.0f}"
        )
    return number


def read_priorities(cells: RuleCells, drop: bool) -> dict[str, Any]:
    """The problem's keyword `priorities`, if there is such a column and it acts."""
    stops = cells.stops
    found = [stops.fields.pop("priority")] if "priority" in stops.fields else usual_columns(stops, "priority")
    if not drop:
        cells.warn_if_carried(found, "drop")
    elif not found:
        cells.warn_of_near_misses("priority")
    else:
        header = stops.fields["priority"] = only_one(found, "priority")
        return {
            "priorities": cells.by_stop(
                header, lambda cell: parse_priority(cell, stops.mark_for(cell)), math.inf
            )
        }
    return {}


def read_setups(cells: RuleCells, rules: dict[str, Any]) -> dict[str, Any]:
    """The problem's keyword `setup`, if any stop has one. The other `rules` tell who calls at a depot."""
    setups = [cells.stops.setup[row] for row in cells.kept] if cells.stops.setup else []
    called_at = {
        each.start if each.depot is None else each.depot
        for each in rules.get("vehicles", [Vehicle(start=0)])
        if "reload" in rules or each.reload is not None or each.depot not in (None, each.start)
    }
    for stop in (stop for stop in sorted(cells.bases - called_at) if setups and setups[stop]):
        place = cells.stops.described(cells.kept[stop])
        cells.warn(f"{place} is no stop to serve and nobody reloads there, so its setup time is not counted")
    return {"setup": setups} if any(setups) else {}
