"""From the command's options to a problem."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import deap_tsp
from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, split_sheet
from deap_tsp.formats.benchmarks.fleets.problems import is_fleet_benchmark
from deap_tsp.formats.benchmarks.tsptw import is_tsptw
from deap_tsp.formats.day.cells.calendar import Moment, parse_start, seconds_of
from deap_tsp.formats.day.cells.times import parse_duration
from deap_tsp.formats.day.earlier.options import check_plan_options
from deap_tsp.formats.day.rules import check_options, is_given, parse_rules
from deap_tsp.formats.day.vehicles.reading import vehicle_count
from deap_tsp.formats.reading import LoadedFile, read_bytes, read_text
from deap_tsp.formats.vroom.request import is_vroom
from deap_tsp.messages import option, warn, within
from deap_tsp.problems.base import (
    Problem,
    rules_of,
)
from deap_tsp.problems.rules.vehicles import Vehicle
from deap_tsp.problems.travel.traffic import DAY
from deap_tsp.roads.answers.recognition import UNKNOWN

Options = dict[str, Any]

_BENCHMARK_BY_SUFFIX = {".tsp": "TSPLIB", ".atsp": "TSPLIB", ".sop": "TSPLIB", ".dzn": "Lyon", ".tw": "TSPTW"}
_BENCHMARK_BY_SUFFIX |= {".oplib": "TSPLIB", ".op": "TSPLIB"}
_KIND_BY_SUFFIX = _BENCHMARK_BY_SUFFIX | dict.fromkeys(
    (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".npy", ".geojson", ".gpx", ".kml", ".kmz"),
    "table",
)
_FOR_TRAVEL = "traffic save_traffic speed unit encoding distances roads profile bands save_travel".split()
_FOR_STOPS = ("depot", "skip", "sheet", "geocoder", "save_stops")
_FOR_TABLES = (*_FOR_TRAVEL, *_FOR_STOPS)
_RULE_FLAGS = ("finish_in_window", "open_start", "drop", "flexible_start")
_RULE_VALUES = ("until", "break_", "capacity", "reload", "margin")
_FOR_PLANS = ("plan", "now", "done", "keep")
_FOR_REQUESTS = (*_FOR_TRAVEL, "flexible_start")
_OF_THE_DAY = ("end", "is_open", "vehicles", "finish_in_window", "open_start")
_NOT_FOR_REQUESTS = (*_FOR_STOPS, *_OF_THE_DAY, *_RULE_VALUES, *_FOR_PLANS)
_MOST_STARTS = 289
_JSON_KINDS = (
    "These are: a VROOM request; GeoJSON; a list of stops with 'name', or 'lat' and 'lon'; Lera-Romero's and "
    "MAMUT's instances; and travel times, as rows of numbers or from OSRM, openrouteservice, Valhalla, "
    "GraphHopper, Google or HERE"
)
_NOT_FOR = {
    "TSPLIB": ("travel", "start", "rule", "flexible_start"),
    "TSPTW": ("travel", "start", "rule"),
    "Lyon": (),
    "fleet benchmark": ("travel", "start", "rule"),
}


def start_times(start: str | None, every: str) -> list[float]:
    """The start times of --start, in seconds after midnight. A range may pass midnight."""
    if start is None:
        return []
    first, last = _ends_of(start)
    if last is None:
        return [first]
    with within("--every"):
        gap = parse_duration(every)
    if (span := last - first) >= gap * _MOST_STARTS:
        raise InputError(f"--start {start} every {every} makes more than {_MOST_STARTS} start times")
    return sorted({first + gap * count for count in range(int(span // gap) + 1)} | {first + span})


def _ends_of(start: str) -> tuple[float, float | None]:
    """Of --start, which has a second only if it is a range."""
    with within("--start"):
        begin = _first_start(start)
        last = seconds_of(start.split("..", 1)[1], begin) if ".." in start else None
    return begin.clock, last if last is None or last >= begin.clock else last + DAY


def _latest_start(options: Options) -> float | None:
    return _ends_of(options["start"])[1] if options["start"] and options["flexible_start"] else None


def _first_start(start: str) -> Moment:
    """A zone at the end of a range is that of its beginning too."""
    first, *rest = start.split("..", 1)
    begin = parse_start(first)
    return begin._replace(zone=parse_start(rest[0]).zone) if rest and not begin.zone else begin


def load_problem(options: Options) -> Problem:
    problem = _whole_day(options)
    if options["plan"] is None:
        return problem
    return deap_tsp.rest_of_day(problem, **{name: options[name] for name in (*_FOR_PLANS, "encoding")})


def _whole_day(options: Options) -> Problem:
    with within("--start"):
        start = None if options["start"] is None else _first_start(options["start"])
    if options["is_open"] and options["end"] is not None:
        raise InputError("--open and --end contradict each other: give one")
    check_plan_options(*(options[name] for name in _FOR_PLANS))
    (path, kind), travel, rule = _identified(options["problem"]), options["travel"], options["rule"]
    if kind == "VROOM":
        return _request(path, options, start)
    if options["vroom"]:
        what = "that is JSON with 'vehicles', and 'jobs' or 'shipments'"
        raise InputError(f"--vroom answers a VROOM request, and {path} is none: {what}")
    if kind == "table":
        end = None if options["is_open"] else 0 if options["end"] is None else options["end"]
        given = {name: options[name] for name in (*_FOR_TABLES, *_RULE_FLAGS, *_RULE_VALUES)}
        given |= {"rule": rule or "blend", "objective": options["objective"] or "duration"}
        given |= {"start": start, "end": end, "columns": options["column"]}
        given |= {"vehicles": options["vehicles"], "latest_start": _latest_start(options)}
        return _table(path, travel or None, given)
    for name in (*_FOR_TABLES, "column", *_NOT_FOR[kind]):
        if options[name] not in (None, ()) and options[name] is not False:
            raise InputError(f"{path} is a {kind} file, to which --{name.replace('_', '-')} does not apply")
    if kind == "Lyon":
        problem: deap_tsp.TSP | deap_tsp.TDTSP = _lyon(path, travel, rule, start)
    elif kind == "fleet benchmark":
        problem = deap_tsp.read_fleet(path)
    else:
        problem = _tsptw(path) if kind == "TSPTW" else deap_tsp.read_tsplib(path)
    if problem.end != 0 and (options["is_open"] or options["end"] not in (None, str(problem.end))):
        raise InputError(f"{path} is an SOP, which ends at its last stop: leave out --open and --end")
    if problem.end != 0 and options["vehicles"] is not None:
        raise InputError(f"{path} is an SOP, which is one sequence: leave out --vehicles")
    problem = _with_rules(problem, options, f"{path} is a {kind} file")
    if options["is_open"] or options["end"] not in (None, None if options["open_start"] else "0"):
        return problem.with_end(None if options["is_open"] else _stop_number(options["end"], problem))
    return problem


def _request(path: FilePath, options: Options, start: Moment | None) -> Problem:
    what = f"{path} is a VROOM request"
    for name in _NOT_FOR_REQUESTS:
        if is_given(options[name]) and options[name] is not False:
            flag = "--open" if name == "is_open" else option(name)
            raise InputError(f"{what}, which gives its own rules: leave out {flag}")
    if ".." in (options["start"] or ""):
        raise InputError(f"{what}, whose vehicles have a time_window: give --start one time")
    given: Options = {name: options[name] for name in _FOR_REQUESTS}
    given |= {"start": start, "rule": options["rule"] or "blend", "columns": options["column"]}
    return deap_tsp.read_vroom(path, options["travel"] or None, **given)


def _table(path: FilePath, travel: tuple[str, ...] | None, keywords: Options) -> Problem:
    try:
        return deap_tsp.read_day(path, travel, **keywords)
    except InputError as error:
        # The reader takes any JSON that holds no stops for a matrix, since it knows of no other kind.
        if str(error) == f"{path}: {UNKNOWN}":
            raise InputError(f"{path}: JSON of a kind that is not read. {_JSON_KINDS}") from None
        raise


def _with_rules(
    problem: deap_tsp.TSP | deap_tsp.TDTSP, options: Options, what: str
) -> deap_tsp.TSP | deap_tsp.TDTSP:
    """A benchmark's times are bare numbers, unless they are known to be seconds."""
    own = rules_of(problem)
    for name in ("capacity", "reload"):
        if is_given(options[name]) and own.deliver is None:
            raise InputError(f"{what} without loads, to which --{name} does not apply")
    if is_given(options["capacity"]) and own.capacity is None:
        raise InputError(f"{what} that gives each vehicle its own capacity: leave out --capacity")
    check_options(None, options["open_start"], own.capacity, own.reload)
    start = Moment(problem.start) if isinstance(problem, deap_tsp.TDTSP) and problem.unit else None
    rules = parse_rules(start, None, **{name: options[name] for name in _RULE_VALUES})
    rules |= {name: True for name in _RULE_FLAGS if options[name]}
    if (latest := _latest_start(options)) is not None:
        rules["latest_start"] = latest
    if options["vehicles"] is not None:
        if (count := vehicle_count(options["vehicles"])) is None:
            raise InputError(f"{what}, for which --vehicles takes a number and no table")
        alike = {replace(each, name=None, count=count) for each in own.vehicles or [Vehicle()]}
        if len(alike) > 1 or own.allowed_vehicles:
            raise InputError(
                f"{what} whose vehicles differ, so no number can replace them: leave out --vehicles"
            )
        # Each trip of a CVRP is a vehicle's own, once there are several.
        rules = {"vehicles": list(alike), "reload": None} | rules
    return problem.with_rules(**rules) if rules else problem


def _tsptw(path: FilePath) -> deap_tsp.TDTSP:
    try:
        problem = deap_tsp.read_tsptw(path)
    except InputError as error:
        if not isinstance(path, LoadedFile):
            raise
        advice = "for a list of points or a matrix alone, delete that line"
        raise InputError(f"{error}. It is read as TSPTW because it begins with a count; {advice}") from None
    problem.notes = ("The file's travel times include the service.",)
    return problem


def _lyon(path: FilePath, travel: tuple[str, ...], rule: str | None, start: Moment | None) -> deap_tsp.TDTSP:
    if len(travel) > 1:
        raise InputError(f"{path} is a Lyon instance, which takes one matrix in --travel, not {len(travel)}")
    problem = deap_tsp.read_lyon(path, *travel, rule=rule or "wait")
    problem.notes = ("Times count from the beginning of the file's first step.",)
    if start and (start.day or start.zone):
        warn(f"{path} is a Lyon instance, which has no dates or zones; only the time in --start is used")
    return problem if start is None else problem.with_start(start.clock)


def _stop_number(text: str, problem: Problem) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text) or int(text) >= problem.size:
        raise InputError(f"--end must be a stop's number, from 0 to {problem.size - 1}, not {text!r}")
    return int(text)


def _identified(path: str) -> tuple[FilePath, str]:
    """The file to read and its kind: by its extension, or failing that by its content."""
    suffix = Path(os.fspath(split_sheet(path)[0]).lower().removesuffix(".gz")).suffix
    if kind := _KIND_BY_SUFFIX.get(suffix):
        return path, kind
    with blaming(path):
        file = LoadedFile(path, read_bytes(path))
    if is_vroom(file):
        return file, "VROOM"
    if is_fleet_benchmark(file):
        return file, "fleet benchmark"
    if suffix in (".json", ".vrp"):
        return file, "table" if suffix == ".json" else "TSPLIB"
    try:
        head = read_text(file)[:5000]
    except InputError:
        # A workbook is no text, and the reader of tables has the fuller account of any other fault.
        return file, "table"
    if re.search(r"^\s*DIMENSION\s*[:\s]\s*\d+\s*$", head, re.MULTILINE | re.IGNORECASE):
        return file, "TSPLIB"
    if is_tsptw(head):
        return file, "TSPTW"
    # A Lyon instance begins with two numbers as a list of points does, but goes on with three.
    is_numbered = re.match(r"\s*\d+[ \t]+\d+[ \t]*\n[-+.\d\s]*$", head)
    is_lyon = (is_numbered and any(len(line.split()) > 2 for line in head.split("\n"))) or re.search(
        r"\bn\s*=\s*\d+\s*;", head
    )
    return file, "Lyon" if is_lyon else "table"
