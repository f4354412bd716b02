"""Writes a plan in the format that a file's extension names."""

from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

from deap_tsp.errors import InputError
from deap_tsp.formats.benchmarks.tsplib.tours import write_rows
from deap_tsp.formats.files import FilePath, blaming, check_writable
from deap_tsp.formats.plan.maps import write_geojson, write_gpx
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.records import write_json
from deap_tsp.formats.plan.safe_text import printable
from deap_tsp.formats.plan.table import write_delimited
from deap_tsp.formats.plan.workbook import check_cells, write_workbook
from deap_tsp.problems.base import Problem, model_of


def _write_tsplib(path: FilePath, plan: Plan) -> None:
    write_rows(path, plan.tour, name=printable(plan.name), comment=printable(plan.description))


_WRITERS: dict[str, Callable[[FilePath, Plan], None]] = {
    ".csv": partial(write_delimited, delimiter=","),
    ".tsv": partial(write_delimited, delimiter="\t"),
    ".xlsx": write_workbook,
    ".json": write_json,
    ".geojson": write_geojson,
    ".gpx": write_gpx,
    ".tour": _write_tsplib,
}
_MAPS = (".geojson", ".gpx")


def write_plan(path: FilePath, problem: Problem, tour: Collection[int]) -> None:
    """Write a timed tour as ``.csv``, ``.tsv``, ``.xlsx``, ``.json``, ``.geojson``, ``.gpx`` or ``.tour``.

    The extension chooses the format. A failure leaves the old file whole.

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
            raise InputError(
                "a map needs the latitude and longitude of each stop: "
                "add lat and lon columns to the stops, or write .csv or .xlsx"
            )
        if extension == ".xlsx":
            check_cells(problem)
    check_writable(path)
