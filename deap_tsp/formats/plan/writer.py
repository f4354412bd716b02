"""Writes a plan in the format that a file's extension names."""

import re
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, check_writable, write_text
from deap_tsp.formats.benchmarks.fleets.sol import as_sol, check_sol
from deap_tsp.formats.benchmarks.fleets.solutions import write_mamut
from deap_tsp.formats.benchmarks.tsplib.tours import write_rows
from deap_tsp.formats.guard import Guard
from deap_tsp.formats.plan.fleet import plan_of
from deap_tsp.formats.plan.maps import as_geojson, as_gpx
from deap_tsp.formats.plan.plan import Plan, check_one_vehicle
from deap_tsp.formats.plan.records import json_text, plan_as_json
from deap_tsp.formats.plan.safe_text import printable
from deap_tsp.formats.plan.table import as_delimited
from deap_tsp.formats.plan.workbook import check_cells, write_workbook
from deap_tsp.messages import option
from deap_tsp.problems.base import (
    Problem,
    model_of,
    rules_of,
    source_of,
    vehicles_of,
)

_WRITERS: dict[str, Callable[[FilePath, Plan], None]] = {
    ".csv": lambda path, plan: write_text(path, as_delimited(plan, ",")),
    ".tsv": lambda path, plan: write_text(path, as_delimited(plan, "\t")),
    ".xlsx": write_workbook,
    ".json": lambda path, plan: write_text(path, json_text(plan_as_json(plan))),
    ".geojson": lambda path, plan: write_text(path, as_geojson(plan)),
    ".gpx": lambda path, plan: write_text(path, as_gpx(plan)),
    ".tour": lambda path, plan: write_rows(path, plan.tour, *map(printable, (plan.name, plan.description))),
    ".sol": lambda path, plan: write_text(path, as_sol(plan.problem, plan.individual)),
}
_SOLUTION = re.compile(r"\.sol(\.\w+)?\.json$", re.IGNORECASE)
_PAGES = (".html", ".htm")
_MAPS = (".geojson", ".gpx", *_PAGES)
# The host goes into the page's policy, and Leaflet fails on a placeholder that it does not know.
_TILES = re.compile(
    r"(?=.*\{z\})(?=.*\{x\})(?=.*\{-?y\})https?://(?:\{s\}\.)?[-.A-Za-z0-9]+(?::[0-9]+)?/"
    r"(?:[^\s{}]|\{(?:[xyzrs]|-y)\})+"
)


def write_plan(path: FilePath, problem: Problem, tour: Collection[Any], *, tiles: str | None = None) -> None:
    """Write a timed tour as a table, a record or a map.

    The extension chooses the format: ``.csv``, ``.tsv``, ``.xlsx``, ``.json``, ``.html``, ``.geojson``,
    ``.gpx``, ``.tour`` or :ref:`VRPLIB's .sol <sol-files>`. A failure leaves the old file whole. For a day
    whose ``roads`` are a server's, the three maps ask that server for the shapes of the legs. ``.html`` and
    ``.tour`` are for one vehicle. With vehicles or a flexible start, ``.sol.json`` is as for `write_mamut`.

    :param tiles: A tile server's URL with ``{z}``, ``{x}`` and ``{y}``, from which an ``.html`` page then
        fetches its background.
    :returns: None.
    :raises InputError: If the tour is not one of this problem, the format is unknown or cannot hold
        the plan (a map needs coordinates), or the path cannot be written to.
    :raises OSError: If the system fails, as when the disk is full.

    >>> from deap_tsp import TSP, read_tour, write_plan
    >>> write_plan("plan.tour", TSP([[0, 1, 4], [4, 0, 2], [3, 4, 0]]), [1, 2, 0])
    >>> read_tour("plan.tour")
    [0, 1, 2]
    """
    check_plan_path(path, problem)
    check_tiles(tiles, [path])
    save_plan(path, plan_of(problem, tour), tiles)


def save_plan(path: FilePath, plan: Plan, tiles: str | None) -> None:
    """Write to a path that `check_plan_path` has passed."""
    if (extension := Path(path).suffix.lower()) in _PAGES:
        from deap_tsp.formats.page.page import as_page

        write_text(path, as_page(plan, tiles))
    elif _is_solution(path, plan.problem):
        write_mamut(path, plan.problem, plan.individual)
    else:
        _WRITERS[extension](path, plan)


def _is_solution(path: FilePath, problem: Problem) -> bool:
    """MAMUT has none for a single vehicle with a fixed start, for which such a name is a record's."""
    rules = rules_of(problem)
    return bool(_SOLUTION.search(Path(path).name) and (rules.vehicles or rules.flexible_start))


def _check_solution(problem: Problem) -> None:
    is_simple = all((each.start, each.end, each.reload) == (0, 0, None) for each in vehicles_of(problem))
    if rules_of(problem).drop or not is_simple:
        fault = "this names a solution of MAMUT's, which serves every stop on round trips from the depot"
        raise InputError(f"{fault}; write a name such as plan.json")


def check_tiles(tiles: object, paths: Iterable[FilePath]) -> None:
    if tiles is None:
        return
    if not any(Path(path).suffix.lower() in _PAGES for path in paths):
        raise InputError(f"{option('tiles')} is for a map page; write one, named as in day.html")
    if not (isinstance(tiles, str) and _TILES.fullmatch(tiles)):
        example = "https://tiles.example.org/{z}/{x}/{y}.png"
        raise InputError(f"{option('tiles')} takes the URL of a tile server, such as {example}")


def check_plan_path(path: FilePath, problem: Problem) -> None:
    """Raise the ``InputError`` that `write_plan` would, before time is spent on a search."""
    model_of(problem)
    with blaming(path):
        extension = Path(path).suffix.lower()
        if extension not in (*_WRITERS, *_PAGES):
            raise InputError(f"cannot tell the format: end the name with one of {', '.join(_WRITERS)}, .html")
        if extension in (".tour", *_PAGES):
            check_one_vehicle(problem, "a .tour file" if extension == ".tour" else "a map page")
        if extension in _MAPS and (problem.coordinates is None or not problem.geographic):
            advice = "add lat and lon columns to the stops, or write .csv or .xlsx"
            raise InputError(f"a map needs the latitude and longitude of each stop: {advice}")
        if _is_solution(path, problem):
            _check_solution(problem)
        if extension == ".sol":
            check_sol(problem)
        if extension == ".xlsx":
            check_cells(problem)
    Guard(source_of(problem).inputs).refuse(str(path), path)
    check_writable(path)
