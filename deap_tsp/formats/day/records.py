"""What the files say, before it is put together as a day."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from deap_tsp.files import FilePath
from deap_tsp.formats.day.cells.calendar import Moment
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.headers.chosen import ColumnChoice, rename_chosen
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.messages import shown
from deap_tsp.problems.base import LearnedDay
from deap_tsp.problems.rules.checks import Window
from deap_tsp.problems.rules.vehicles import Vehicle


@dataclass
class Settings:
    """The options that say how to read the files."""

    start: Moment | None = None
    unit: str | None = None
    encoding: str | None = None
    has_vehicles: bool = False
    lists_vehicles: bool = False  # in a table or a list, and not by their number alone
    choices: list[ColumnChoice] = field(default_factory=list)
    looks_up: bool = False  # addresses
    # Those of the choices that were met in travel times or traffic.
    found: set[ColumnChoice] = field(default_factory=set)

    def rename_chosen(self, content: object, fields: Mapping[str, str]) -> None:
        """If the content is a table, give its chosen columns their usual headers."""
        if isinstance(content, Table):
            self.found.update(rename_chosen(content, self.choices, fields))


EXACT, NEAR, STREET_ONLY, NONE = "exact", "near", "street only", "none"


class Match(NamedTuple):
    """How well an address was found."""

    quality: str
    found: str  # what it was taken for, or why it was not
    point: tuple[float, float] | None = None


@dataclass
class Stops:
    """Every list follows the rows of the table. Windows are infinite where left open."""

    names: Names
    row_numbers: list[int] = field(default_factory=list)
    service: list[float] | None = None
    setup: list[float] | None = None
    windows: dict[int, list[Window]] = field(default_factory=dict)  # on the clock
    dated: dict[int, list[Window]] = field(default_factory=dict)  # from the midnight before the start
    precedences: list[tuple[int, int]] = field(default_factory=list)
    coordinates: np.ndarray | None = None  # NaN where left empty
    geographic: bool = False
    addresses: dict[int, str] = field(default_factory=dict)  # of the rows that give no coordinates
    matches: dict[int, Match] = field(default_factory=dict)
    sheet: Sheet | None = None  # the cells themselves, to be written back
    columns: dict[str, list[str]] = field(default_factory=dict)
    mark_for: Callable[[str], str] = lambda cell: "."  # the decimal mark by which to read one of those cells
    served: set[int] = field(default_factory=set)
    places: list[str] = field(default_factory=list)  # the names, but the same for each visit to one place
    aliases: list[list[str]] = field(default_factory=list)  # the columns that name places
    metres_per_unit: float | None = None  # of x and y
    absent: dict[int, str] = field(default_factory=dict)  # the rows that are no stops today, and why
    today: date | None = None
    load_unit: str = ""  # of the only kind of load, if that needs no name
    # For the user to hear.
    day: str = ""
    lookups: str = ""
    has_header: bool = True
    finish_header: str = ""  # that of the windows' ends, if it speaks of the end of service
    fields: dict[str, str] = field(default_factory=dict)  # each with its header
    settled: set[str] = field(default_factory=set)  # the headers that --column named
    remarks: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.places = self.places or self.names.names

    def described(self, row: int) -> str:
        number = f" (row {self.row_numbers[row]})" if self.row_numbers else ""
        return shown(self.names.names[row], 40) + number

    def mark_served(self, row: int) -> None:
        self.served.add(row)
        self.windows.pop(row, None)
        self.dated.pop(row, None)
        for durations in filter(None, (self.service, self.setup)):
            durations[row] = 0.0


@dataclass
class VehicleList:
    """The vehicles as they were given, each by its place there, such as ``row 3``."""

    label: str  # the file, or else the option
    rows: dict[str, Vehicle]
    path: FilePath | None = None
    fields: dict[str, str] = field(default_factory=dict)  # each with its header
    resting: list[str] = field(default_factory=list)  # the names of those that do not work today
    remarks: list[str] = field(default_factory=list)


@dataclass
class Basis:
    """Where travel times are from, and how to time a log's trips in the same way."""

    kind: str = "travel"  # the option that gave them: "travel", "roads", "speed", or "distances" with a speed
    speed: float | None = None
    profile: str | None = None
    between: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None  # seconds, from points row by row
    most_trips: int = 200_000  # of a log; more would teach no more
    # Or the whole table, of which today's stops may be a part, with the place of each row of the stops.
    table: np.ndarray | None = None
    names: Names | None = None
    places: dict[int, int] = field(default_factory=dict)


@dataclass
class Travel:
    """`times[origin, destination, band]`, infinite where there is no road."""

    times: np.ndarray
    begins: list[float] | None = None
    names: Names | None = None  # None where places go by position
    row_numbers: list[int] = field(default_factory=list)  # where each name first appears
    locations: np.ndarray | None = None  # latitudes and longitudes, where an engine echoes them
    no_unit: str = ""  # the error to give if the unit turns out to matter
    notes: tuple[str, ...] = ()
    metres: np.ndarray | None = None  # as the times, or in one band for all; infinite where unknown
    no_metres: str = ""  # what is wrong with the file's distances
    label: str = ""  # the file
    holds: str = "travel times"  # or "distances", whose metres then stand in for the times
    addresses: list[str] = field(default_factory=list)  # where an engine echoes those instead
    failures: dict[str, list[tuple[int, int]]] = field(default_factory=dict)  # trips, by what is said of them
    doubts: list[str] = field(default_factory=list)
    accounts: tuple[str, ...] = ()  # what was understood
    factors: list[float] | None = None  # by band, for times that are a single matrix
    roads: object = None  # the `Roads`, if that is where they are from
    # The times and metres of each further profile.
    profiles: dict[str, tuple[np.ndarray, np.ndarray | None]] = field(default_factory=dict)
    basis: Basis = field(default_factory=Basis)
    learned: LearnedDay | None = None
    lessons: tuple[str, ...] = ()  # what a log has taught, for the user to hear
