"""An order of stops that the user gives, to be timed."""

import re
from itertools import islice
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming
from deap_tsp.formats.benchmarks.tsplib.tours import parse_rows
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.headers.known import STOPS, find_columns, find_header, parse_header
from deap_tsp.formats.day.plan_files import names_in_gpx, rows_in_geojson
from deap_tsp.formats.day.sources.decoding import check_encoding
from deap_tsp.formats.day.sources.source import load_raw, parse_text
from deap_tsp.formats.day.sources.table import Table, cell_at
from deap_tsp.formats.day.sources.xml_text import is_xml
from deap_tsp.formats.day.stops.layout import is_stops
from deap_tsp.formats.plan.plan import LEFT_OUT
from deap_tsp.limits import MAX_STOPS, check_limit
from deap_tsp.messages import option, shown, within
from deap_tsp.problems.base import Problem, individual_for, model_of

Entry = tuple[str, str]  # where it stands, and a name or a row number

_COLUMNS = {"name": STOPS["name"], "row": ["row", "tour", "index"]}
_ORDER = ["order", "sequence", "seq", "position", "visit"]
_WHOLE = re.compile("[0-9]{1,9}")
_MOST_ENTRIES = MAX_STOPS + 100


def read_order(path: FilePath, problem: Problem, *, encoding: str | None = None) -> list[Any]:
    """Read an order of the problem's stops.

    The file is a list of names or of row numbers from 0, a table with a column of either, a plan that
    `write_plan` wrote, or a TSPLIB tour. The depot may be left out, or repeated at the end. With ``reload``
    it is listed again at each reload, and with ``drop`` a stop that is not listed is left out.

    :returns: The problem's stop numbers, the depot first and again only at a reload; or its genes, if it
        has any.
    :raises InputError: If the file cannot be read, or a stop is unknown, repeated, absent or out of place.
    """
    check_encoding(encoding)
    names = Names(problem.names or ())
    with blaming(path):
        entries, by_name = _entries(load_raw(path, encoding, is_stops), names)
        rows = {int(row): stop for stop, row in enumerate(problem.rows)}
        stops = []
        for place, text in entries:
            with within(place):
                stops.append(_named(text, names) if by_name else _numbered(text, rows))
        plan = _as_plan(stops, [place for place, _ in entries], problem)
        # This also refuses a plan with more reloads than an individual can hold.
        individual = individual_for(plan, problem)
        return plan if problem._declared is None else individual


def _entries(content: Any, names: Names) -> tuple[list[Entry], bool]:
    """The entries in order, and whether they are names."""
    if isinstance(content, str):
        if is_xml(content):
            return _by_name_or_number(_placed(names_in_gpx(content)), names)
        if re.search(r"(?im)^[ \t]*TOUR_SECTION\b", content):
            return _placed([f"{row:.15g}" for row in parse_rows(content)]), False
        check_limit(content.count("\n"), 2 * _MOST_ENTRIES, "rows")
        lines = [(f"row {n}", line) for n, line in enumerate(content.split("\n"), 1) if line.strip()]
        # A plain list needs no quotes round a name with a comma.
        if names and 2 * sum(names.find(line) is not None for _, line in lines) > len(lines):
            if all(not line.lstrip().startswith('"') for _, line in lines):
                first = lines[0][1]
                titled = names.find(first) is None and parse_header(first).key in STOPS["name"] + _ORDER
                return _by_name_or_number(lines[titled:], names)
        if re.fullmatch(r"[0-9\s]+", content):
            words = content.split(None, _MOST_ENTRIES)
            return _by_name_or_number(lines if len(words) == len(lines) else _placed(words), names)
        content = parse_text(content)
    if isinstance(content, Table):
        return _from_table(content, names)
    tour = content.get("tour") if isinstance(content, dict) else content
    if tour is None and "features" in content:
        tour = rows_in_geojson(content["features"])
    if not isinstance(tour, list) or not all(type(entry) in (str, float) for entry in tour):
        raise InputError("expected a list of stops, or JSON with one under the key 'tour'")
    check_limit(len(tour), _MOST_ENTRIES, "stops")
    by_name = bool(names) and any(isinstance(entry, str) for entry in tour)
    return _placed([e if isinstance(e, str) else str(e).removesuffix(".0") for e in tour]), by_name


def _placed(texts: list[str]) -> list[Entry]:
    check_limit(len(texts), _MOST_ENTRIES, "stops")
    return [(f"entry {number}", text) for number, text in enumerate(texts, 1)]


def _from_table(table: Table, names: Names) -> tuple[list[Entry], bool]:
    position = find_header(table, _COLUMNS, set())
    if position is not None and any(names.find(cell) is not None for cell in table.head[position][1]):
        position = None  # a stop that is called "Customer" or the like
    rows = list(islice(table.below(-1 if position is None else position), _MOST_ENTRIES + 1))
    check_limit(len(rows), _MOST_ENTRIES, "stops")
    if position is None:
        filled = [(f"row {number}", [cell for cell in cells if cell.strip()]) for number, cells in rows]
        if len(filled) == 1:
            return _by_name_or_number(_placed(filled[0][1]), names)
        if wide := next((place for place, cells in filled if len(cells) > 1), None):
            raise InputError(f"{wide}: expected one stop a row, or a column headed 'name'")
        return _by_name_or_number([(place, cells[0]) for place, cells in filled], names)
    header = table.head[position][1]
    columns = find_columns(header, _COLUMNS)
    role = "name" if "name" in columns and (names or "row" not in columns) else "row"
    entries, ranks = [], []
    if role == "name" and "row" in columns:
        # Names that are mere numbers, and no stop's, were those of an index column.
        texts = [cell_at(cells, columns[role]).strip() for _, cells in rows]
        if all(map(_WHOLE.fullmatch, texts)) and all(names.find(text) is None for text in texts):
            role = "row"
    order = next((i for i, text in enumerate(header) if parse_header(text).words in _ORDER), None)
    for number, cells in rows:
        with within(f"row {number}"):
            cells = table.fitted(cells, len(header), pad=True)
        if "status" in header and cells[header.index("status")].startswith(LEFT_OUT):
            continue
        entries.append((f"row {number}", cells[columns[role]]))
        rank = "" if order is None else cells[order].strip()
        ranks.append(int(rank) if _WHOLE.fullmatch(rank) else -1)
    # A plan may have been sorted by name since; but "order" may also hold the numbers of sales orders.
    if sorted(ranks) in (list(range(len(ranks))), list(range(1, len(ranks) + 1))):
        entries = [entry for _, entry in sorted(zip(ranks, entries, strict=True))]
    return _by_name_or_number(entries, names) if role == "name" else (entries, False)


def _by_name_or_number(entries: list[Entry], names: Names) -> tuple[list[Entry], bool]:
    """Numbers are rows, unless they are the names of stops."""
    numbers = all(_WHOLE.fullmatch(text.strip()) for _, text in entries)
    named = all(names.find(text) is not None for _, text in entries)
    return entries, bool(names) and (named or not numbers)


def _named(text: str, names: Names) -> int:
    # A plan in CSV guards a name such as =1+1 with an apostrophe.
    return names.index(text if names.find(text) is not None else text.strip().removeprefix("'"))


def _numbered(text: str, rows: dict[int, int]) -> int:
    digits = text.strip()  # int() alone allows fewer kinds of white space
    if not _WHOLE.fullmatch(digits) or int(digits) not in rows:
        raise InputError(f"{shown(text)} is not the number of a stop of this problem; they count from 0")
    return rows[int(digits)]


def _as_plan(stops: list[int], places: list[str], problem: Problem) -> list[int]:
    def label(stop: int) -> str:
        return shown(problem.names[stop]) if problem.names else f"stop {stop}"

    has_depot, duties = not problem._is_path, getattr(model_of(problem), "duties", None)
    may_reload = bool(duties and duties.reloads)
    if may_reload and stops[:1] != [0]:
        stops, places = [0, *stops], ["the start", *places]
    if has_depot and len(stops) > 1 and stops[0] == stops[-1]:
        stops = stops[:-1]
    seen: dict[int, str] = {}
    for stop, place in zip(stops, places, strict=False):
        if stop in seen and (stop or not may_reload):
            advice = (
                f"; to go back there, give {option('reload')}" if duties and has_depot and not stop else ""
            )
            raise InputError(f"{place}: {label(stop)} is already in {seen[stop]}{advice}")
        seen[stop] = place
    optional = (
        np.zeros(problem.size, bool) if duties is None else duties.priority[problem._is_path :] < np.inf
    )
    if absent := [stop for stop in range(has_depot, problem.size) if stop not in seen and not optional[stop]]:
        more = f" and {len(absent) - 1} more" if len(absent) > 1 else ""
        why = ", which the day requires" if duties and len(duties.priority) > duties.end_marker else ""
        raise InputError(f"the order leaves out {label(absent[0])}{more}{why}")
    if has_depot and 0 not in seen:
        stops = [0, *stops]
    turn = stops.index(0) if has_depot else 0
    if turn and problem.end != 0:
        raise InputError(f"{places[0]}: the day begins at {label(0)}, not at {label(stops[0])}")
    if problem.end is not None and (problem.end or not has_depot) and (last := stops[-1]) != problem.end:
        raise InputError(f"{seen[last]}: the day ends at {label(problem.end)}, not at {label(last)}")
    return stops[turn:] + stops[:turn]
