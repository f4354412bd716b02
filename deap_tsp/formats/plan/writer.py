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
from deap_tsp.formats.plan.fleet import files_of, is_by_vehicle, paths_for, plan_of
from deap_tsp.formats.plan.maps import as_geojson, as_gpx
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.records import json_text, plan_as_json
from deap_tsp.formats.plan.safe_text import printable
from deap_tsp.formats.plan.table import as_delimited
from deap_tsp.formats.workbook.book import write_workbook
from deap_tsp.formats.workbook.cells import check_cells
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
_MAPS = (".geojson", ".gpx")
# The host goes into the page's policy, and Leaflet fails on a placeholder that it does not know.
_TILES = re.compile(
    r"(?=.*\{z\})(?=.*\{x\})(?=.*\{-?y\})https?://(?:\{s\}\.)?[-.A-Za-z0-9]+(?::[0-9]+)?/"
    r"(?:[^\s{}]|\{(?:[xyzrs]|-y)\})+"
)


def write_plan(path: FilePath, problem: Problem, tour: Collection[Any], *, tiles: str | None = None) -> None:
    """Write a timed tour as a table, a record or a map.

    The extension chooses the format: ``.csv``, ``.tsv``, ``.xlsx``, ``.json``, ``.html``, ``.geojson``,
    ``.gpx``, ``.tour`` or :ref:`VRPLIB's .sol <sol-files>`. A failure leaves the old file whole. For a day
    whose ``roads`` are a server's, the three maps ask that server for the shapes of the legs. ``.tour`` is
    for one vehicle. With vehicles or a flexible start, ``.sol.json`` is as for `write_mamut`.

    A path such as ``van-{vehicle}.html`` writes :ref:`a file for each vehicle <by-vehicle>`, with its route
    alone.

    :param tiles: A tile server's URL with ``{z}``, ``{x}`` and ``{y}``, from which an ``.html`` page then
        fetches its background.
    :returns: None.
    :raises InputError: If the tour is not one of this problem, the format is unknown or cannot hold
        the plan (GeoJSON and GPX need coordinates), or the path cannot be written to.
    :raises OSError: If the system fails, as when the disk is full.

    >>> from deap_tsp import TSP, read_tour, write_plan
    >>> write_plan("plan.tour", TSP([[0, 1, 4], [4, 0, 2], [3, 4, 0]]), [1, 2, 0])
    >>> read_tour("plan.tour")
    [0, 1, 2]
    """
    check_plan_path(path, problem, tiles)
    check_tiles(tiles, [path])
    for file, part in files_of(path, plan_of(problem, tour)):
        save_plan(file, part, tiles)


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


def check_plan_path(path: FilePath, problem: Problem, tiles: str | None = None) -> None:
    """Raise the ``InputError`` that `write_plan` would, before time is spent on a search."""
    model_of(problem)
    with blaming(path):
        extension = Path(path).suffix.lower()
        if extension not in (*_WRITERS, *_PAGES):
            raise InputError(f"cannot tell the format: end the name with one of {', '.join(_WRITERS)}, .html")
        if (count := len(vehicles_of(problem))) > 1 and extension == ".tour":
            advice = "for a fleet, write another format, such as .sol or .csv"
            raise InputError(
                f"a .tour file shows one vehicle's day, but there are {count:,} vehicles; {advice}"
            )
        if is_by_vehicle(path) and (extension == ".sol" or _is_solution(path, problem)):
            raise InputError("a solution holds all the routes; leave {vehicle} out of its name")
        is_map = extension in _MAPS or (extension in _PAGES and tiles is not None)
        if is_map and (problem.coordinates is None or not problem.geographic):
            advice = "add lat and lon columns to the stops, or write .csv or .xlsx"
            raise InputError(f"a map needs the latitude and longitude of each stop: {advice}")
        if _is_solution(path, problem):
            _check_solution(problem)
        if extension == ".sol":
            check_sol(problem)
        if extension == ".xlsx":
            check_cells(problem)
    check_files(path, problem)


def check_files(path: FilePath, problem: Problem) -> None:
    """That each file of this path can be written, and is none of the problem's own."""
    guard = Guard(source_of(problem).inputs)
    for file in paths_for(path, problem):
        guard.refuse(str(file), file)
        check_writable(file)
