"""Writes a plan in the format that a file's extension names."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.benchmarks.tsplib.tours import write_rows
from deap_tsp.formats.files import FilePath, blaming, check_writable, write_bytes, write_text
from deap_tsp.formats.plan.maps import as_geojson, as_gpx
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.records import json_text, plan_as_json
from deap_tsp.formats.plan.safe_text import printable
from deap_tsp.formats.plan.table import as_delimited
from deap_tsp.formats.plan.workbook import as_workbook, check_cells
from deap_tsp.problems.base import Problem, model_of

_WRITERS: dict[str, Callable[[FilePath, Plan], None]] = {
    ".csv": lambda path, plan: write_text(path, as_delimited(plan, ",")),
    ".tsv": lambda path, plan: write_text(path, as_delimited(plan, "\t")),
    ".xlsx": lambda path, plan: write_bytes(path, as_workbook(plan)),
    ".json": lambda path, plan: write_text(path, json_text(plan_as_json(plan))),
    ".geojson": lambda path, plan: write_text(path, as_geojson(plan)),
    ".gpx": lambda path, plan: write_text(path, as_gpx(plan)),
    ".tour": lambda path, plan: write_rows(path, plan.tour, *map(printable, (plan.name, plan.description))),
}
_MAPS = (".geojson", ".gpx")


def write_plan(path: FilePath, problem: Problem, tour: Collection[Any]) -> None:
    """Write a timed tour as ``.csv``, ``.tsv``, ``.xlsx``, ``.json``, ``.geojson``, ``.gpx`` or ``.tour``.

    The extension chooses the format. A failure leaves the old file whole.

    :returns: None.
    :raises InputError: If the tour is not one of this problem, the format is unknown or cannot hold
        the plan (a map needs coordinates), or the file cannot be written.

    >>> from deap_tsp import TSP, read_tour, write_plan
    >>> write_plan("plan.tour", TSP([[0, 1, 4], [4, 0, 2], [3, 4, 0]]), [1, 2, 0])
    >>> read_tour("plan.tour")
    [0, 1, 2]
    """
    check_plan_path(path, problem)
    save_plan(path, Plan(problem, tour))


def save_plan(path: FilePath, plan: Plan) -> None:
    """Write to a path that `check_plan_path` has passed."""
    _WRITERS[Path(path).suffix.lower()](path, plan)


def check_plan_path(path: FilePath, problem: Problem) -> None:
    """Raise the ``InputError`` that `write_plan` would, before time is spent on a search."""
    model_of(problem)
    with blaming(path):
        extension = Path(path).suffix.lower()
        if extension not in _WRITERS:
            raise InputError(f"cannot tell the format: end the name with one of {', '.join(_WRITERS)}")
        if extension in _MAPS and (problem.coordinates is None or not problem.geographic):
            advice = "add lat and lon columns to the stops, or write .csv or .xlsx"
            raise InputError(f"a map needs the latitude and longitude of each stop: {advice}")
        if extension == ".xlsx":
            check_cells(problem)
    check_writable(path)
