"""An order of stops that the user gives, to be timed."""

import re
from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming
from deap_tsp.formats.benchmarks.fleets.sol import is_sol, read_sol
from deap_tsp.formats.benchmarks.fleets.solutions import read_mamut
from deap_tsp.formats.benchmarks.tsplib.tours import parse_rows
from deap_tsp.formats.day.headers.known import STOPS, parse_header
from deap_tsp.formats.day.orders.placing import place_cheaply
from deap_tsp.formats.day.orders.plan_files import (
    Listed,
    has_past,
    routes_in_gpx,
    rows_in_geojson,
    rows_in_routes,
)
from deap_tsp.formats.day.orders.routes import as_routes
from deap_tsp.formats.day.orders.stop_finder import MOST_ENTRIES, Entry, StopFinder, placed
from deap_tsp.formats.day.orders.tables import ORDER_HEADERS, from_table
from deap_tsp.formats.day.sources.decoding import check_encoding
from deap_tsp.formats.day.sources.points import features_in, is_json_points
from deap_tsp.formats.day.sources.source import load_raw, parse_text
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.sources.xml_text import is_xml
from deap_tsp.formats.day.stops.layout import is_stops
from deap_tsp.formats.plan.plan import bases_of
from deap_tsp.formats.reading import LoadedFile
from deap_tsp.formats.vroom.steps import is_answer, routes_in_answer
from deap_tsp.limits import check_limit
from deap_tsp.messages import listed, option, shown, warn, within
from deap_tsp.problems.base import (
    Problem,
    data_of,
    declared_genes,
    has_depot,
    individual_for,
    is_fleet,
    rules_of,
    vehicles_of,
)

Visit = tuple[int, Entry]  # a stop, and how the file lists it

_SOLUTION = re.compile(r'\s*+\{(?=.*"instance_name"\s*:)(?=.*"routes"\s*:\s*+\[\s*\[)', re.DOTALL)
_NO_LIST = "expected a list of stops, or JSON with one under the key 'tour'"


def read_order(path: FilePath, problem: Problem, *, encoding: str | None = None) -> list[Any]:
    """Read an order of the problem's stops.

    The file is a list of names or of row numbers from 0, a table with a column of either, a plan that
    `write_plan` wrote, a TSPLIB tour, a ``.sol``, or MAMUT's solution. For a fleet, a table has the column
    ``vehicle``. The depot may be left out, or repeated at the end. With ``reload`` it is listed again at each
    reload, and with ``drop`` a stop that is not listed is left out. A vehicle that starts away from its depot
    may leave out its first call there. A stop that ``skip`` named is passed over, with an `InputWarning`.
    A plan's table or workbook may have been :ref:`changed by hand <editing>`.

    :returns: The problem's stop numbers, the depot first and again only at a reload; with ``vehicles``, a
        list for each, of its start and its calls; or the problem's genes, if it has any.
    :raises InputError: If the file cannot be read, or a stop is unknown, repeated, absent or out of place.
    """
    check_encoding(encoding)
    with blaming(path):
        content = load_raw(path, encoding, is_stops)
    routes = None
    if isinstance(content, str) and _SOLUTION.match(content):
        routes = read_mamut(LoadedFile(str(path), content.encode(errors="replace")), problem)
    elif isinstance(content, str) and is_sol(content):
        routes = read_sol(path, content, problem)
    elif isinstance(content, str) and is_answer(content, problem):
        with blaming(path):
            routes = routes_in_answer(content, problem)
    with blaming(path):
        if routes is None:
            plan = _plan_in(content, problem, str(path))
        else:
            plan = routes if rules_of(problem).vehicles else routes[0]
        # This also refuses a plan with more reloads than an individual can hold.
        individual = individual_for(plan, problem)
    return plan if declared_genes(problem) is None else individual


def _plan_in(content: Any, problem: Problem, path: str) -> list[Any]:
    entries, by_name = entries_in(content, finder := StopFinder(problem), path)
    visits = []
    for entry in entries:
        with within(entry.place):
            visits.append((finder.named(entry) if by_name else finder.numbered(entry), entry))
    visits, passed = _without_skipped(visits, finder, problem.size)
    if passed:
        names = listed(shown(finder.names[stop]) for stop in passed)
        warn(f"{path}: the order is read without {names}, which {option('skip')} names")
    if finder.has_vehicles:
        routes = as_routes(visits, problem, path)
    else:
        if (count := len({entry.vehicle for entry in entries} - {None, ""})) > 1:
            warn(f"{path}: its {count:,} vehicles are timed as one; for a fleet, give {option('vehicles')}")
        routes = [_as_plan([stop for stop, _ in visits], [entry.place for _, entry in visits], problem)]
    bases = bases_of(vehicles_of(problem))
    if unplaced := {stop: entry for stop, entry in visits if entry.is_unplaced and stop not in bases}:
        place_cheaply(routes, unplaced, problem, path)
    return routes if finder.has_vehicles else routes[0]


def entries_in(content: Any, finder: StopFinder, label: str) -> tuple[list[Entry], bool]:
    """The entries in order, and whether they are names."""
    if isinstance(content, str):
        if is_xml(content):
            check_limit(
                len(route := routes_in_gpx(content, is_fleet=finder.has_vehicles)), MOST_ENTRIES, "stops"
            )
            points = [Entry(f"entry {number}", *point) for number, point in enumerate(route, 1)]
            return finder.by_name_or_number(points)
        if re.search(r"(?im)^[ \t]*TOUR_SECTION\b", content):
            return placed([f"{row:.15g}" for row in parse_rows(content)]), False
        check_limit(content.count("\n"), 2 * MOST_ENTRIES, "rows")
        lines = [Entry(f"row {n}", line) for n, line in enumerate(content.split("\n"), 1) if line.strip()]
        # A plain list needs no quotes round a name with a comma.
        if finder.names and 2 * sum(finder.is_name(line.text) for line in lines) > len(lines):
            if all(not line.text.lstrip().startswith('"') for line in lines):
                first = lines[0].text
                titled = (
                    not finder.is_name(first) and parse_header(first).key in STOPS["name"] + ORDER_HEADERS
                )
                return finder.by_name_or_number(lines[titled:])
        if re.fullmatch(r"[0-9\s]+", content):
            words = content.split(None, MOST_ENTRIES)
            return finder.by_name_or_number(lines if len(words) == len(lines) else placed(words))
        content = parse_text(content)
    if isinstance(content, Table):
        return from_table(content, finder, label)
    stops = list(islice(_from_json(content, finder), MOST_ENTRIES + 1))
    check_limit(len(stops), MOST_ENTRIES, "stops")
    if not all(type(stop) in (str, float) for stop, _ in stops):
        raise InputError(_NO_LIST)
    entries = placed([e if isinstance(e, str) else str(e).removesuffix(".0") for e, _ in stops])
    by_name = bool(finder.names) and any(isinstance(stop, str) for stop, _ in stops)
    return [
        entry._replace(vehicle=vehicle) for entry, (_, vehicle) in zip(entries, stops, strict=True)
    ], by_name


def _from_json(content: Any, finder: StopFinder) -> Iterable[Listed]:
    if isinstance(content, dict) and has_past(content):
        finder.check_under_way()
    tour = content.get("tour") if isinstance(content, dict) else content
    if isinstance(content, dict) and "routes" in content and (tour is None or finder.has_vehicles):
        return rows_in_routes(content["routes"])
    if tour is None and "features" in content:
        content = {**content, "type": "FeatureCollection"}
    if is_json_points(content):
        return rows_in_geojson(features_in(content))
    if not isinstance(tour, list):
        raise InputError(_NO_LIST)
    return ((stop, None) for stop in tour)


def _without_skipped(visits: list[Visit], finder: StopFinder, size: int) -> tuple[list[Visit], list[int]]:
    """The visits that remain, and the stops that were passed over."""
    if finder.has_vehicles:  # a skipped stop that is still in the day is some vehicle's place
        passed = [stop for stop, _ in visits if stop >= size]
        return [visit for visit in visits if visit[0] < size], list(dict.fromkeys(passed))
    last = {stop: index for index, (stop, _) in enumerate(visits)}
    kept: list[Visit] = []
    passed = []
    for index, (stop, entry) in enumerate(visits):
        # A skipped stop that is still in the day is its start or its end, and the end keeps its last visit.
        if stop in finder.skipped and (stop >= size or (stop and index < last[stop])):
            passed.append(stop)
        elif not (passed and kept and stop == kept[-1][0] == 0):  # an emptied trip needs no reload
            kept.append((stop, entry))
    return kept, list(dict.fromkeys(passed))


def _as_plan(stops: list[int], places: list[str], problem: Problem) -> list[int]:
    def label(stop: int) -> str:
        return shown(problem.names[stop]) if problem.names else f"stop {stop}"

    is_based, rules, data = has_depot(problem), rules_of(problem), data_of(problem)
    may_reload = is_fleet(data) and data.model.genes.reloads > 0
    if may_reload and stops[:1] != [0]:
        stops, places = [0, *stops], ["the start", *places]
    if is_based and len(stops) > 1 and stops[0] == stops[-1]:
        stops = stops[:-1]
    seen: dict[int, str] = {}
    for stop, place in zip(stops, places, strict=False):
        if stop in seen and (stop or not may_reload):
            advice = (
                f"; to go back there, give {option('reload')}"
                if is_fleet(data) and is_based and not stop
                else ""
            )
            raise InputError(f"{place}: {label(stop)} is already in {seen[stop]}{advice}")
        seen[stop] = place
    optional = (
        data.model.stops.priority[data.shift :] < np.inf if rules.drop else np.zeros(problem.size, bool)
    )
    if absent := [stop for stop in range(is_based, problem.size) if stop not in seen and not optional[stop]]:
        more = f" and {len(absent) - 1} more" if len(absent) > 1 else ""
        why = ", which the day requires" if rules.drop else ""
        raise InputError(f"the order leaves out {label(absent[0])}{more}{why}")
    if is_based and 0 not in seen:
        stops = [0, *stops]
    turn = stops.index(0) if is_based else 0
    if turn and problem.end != 0:
        raise InputError(f"{places[0]}: the day begins at {label(0)}, not at {label(stops[0])}")
    if problem.end is not None and (problem.end or not is_based) and (last := stops[-1]) != problem.end:
        raise InputError(f"{seen[last]}: the day ends at {label(problem.end)}, not at {label(last)}")
    return stops[turn:] + stops[:turn]
