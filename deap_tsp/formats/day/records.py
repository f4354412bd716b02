"""What the files say, before it is put together as a day."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.cells.windows import Window


@dataclass
class Stops:
    """Every list follows the rows of the table. Windows are on the clock, infinite where left open."""

    names: Names
    row_numbers: list[int] = field(default_factory=list)
    service: list[float] | None = None
    windows: dict[int, list[Window]] = field(default_factory=dict)
    precedences: list[tuple[int, int]] = field(default_factory=list)
    coordinates: np.ndarray | None = None  # NaN where left empty
    geographic: bool = False
    columns: dict[str, list[str]] = field(default_factory=dict)
    mark_for: Callable[[str], str] = lambda cell: "."  # the decimal mark by which to read one of those cells
    served: set[int] = field(default_factory=set)

    def mark_served(self, row: int) -> None:
        self.served.add(row)
        self.windows.pop(row, None)
        if self.service:
            self.service[row] = 0.0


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
