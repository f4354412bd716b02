"""Travel times that are numbers and nothing else: a NumPy array, or rows in JSON."""

from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.times import SECONDS
from deap_tsp.formats.day.records import Travel
from deap_tsp.formats.day.travel.routers.locations import check_diagonal
from deap_tsp.formats.day.travel.triangles import mirror_triangle
from deap_tsp.formats.day.travel.values.trip_times import checked_times
from deap_tsp.limits import MAX_DAY_STOPS, check_limit
from deap_tsp.messages import option
from deap_tsp.roads.answers.answer import Matrix
from deap_tsp.roads.answers.values import numbers


def parse_array(values: np.ndarray, unit: str | None, no_road: str = "inf, in an array of floats") -> Travel:
    with np.errstate(all="ignore"):
        times = values.astype(np.float64)
    scale = SECONDS[unit or "s"]
    doubts = checked_times(times, "entry ", no_road, scale)
    times *= scale
    travel = Travel(
        np.atleast_3d(times), no_unit="" if unit else f"an array has no unit; give {option('unit')}"
    )
    travel.doubts = doubts
    travel.accounts = (f"an array in the order of the stops{f', in {unit}' * bool(unit)}",)
    mirror_triangle(travel)
    return travel


def is_bare_rows(content: Any) -> bool:
    return isinstance(content, list) and bool(content) and isinstance(content[0], list)


def parse_bare_rows(rows: Any, unit: str | None) -> Travel:
    """Such rows are usually cut from an engine's answer, so by default they count seconds."""
    check_limit(len(rows), MAX_DAY_STOPS, "stops")
    if all(isinstance(row, list) and len(row) == count for count, row in enumerate(rows, 1)):
        rows = [row + [None] * (len(rows) - len(row)) for row in rows]
    if not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        raise InputError(f"each of the {len(rows)} rows must have {len(rows)} numbers, one for each stop")
    travel = parse_array(numbers(Matrix(rows, "entry "), "a number"), unit or "s", "null")
    check_diagonal(travel, warns=False)
    if unit is None:
        travel.doubts.append(
            f"the numbers have no unit, so they are read as seconds; if they are not, give {option('unit')}"
        )
    return travel
