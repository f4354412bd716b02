"""VRPLIB's files for fleets, in PyVRP's dialect.

`vrplib` parses the values. It passes over unknown keys, repeated ones and the numbers of rows, so those are
checked first.
"""

import math
import re
from typing import Any

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.benchmarks.fleets.fixed_times import (
    MOST_LISTED,
    check_stops,
    euclidean,
    fleet_on,
    note_on_limit,
    within_limit,
)
from deap_tsp.formats.benchmarks.fleets.recognition import FLEET_TYPES
from deap_tsp.formats.benchmarks.numbers import count_words, parse_numbers, whole
from deap_tsp.formats.benchmarks.tsplib.problems import explicit_matrix
from deap_tsp.formats.benchmarks.tsplib.syntax import Document, node_labels, parse_document
from deap_tsp.limits import MAX_DAY_STOPS, check_limit
from deap_tsp.messages import shown
from deap_tsp.problems.rules.vehicles import HOUR, KM, Vehicle
from deap_tsp.problems.timed import TDTSP

Values = dict[str, Any]  # by the names of `vrplib`: a keyword in small letters, without "_SECTION"

# How many numbers follow a row's own; None for any.
_BY_NODE = {"NODE_COORD": 2, "DEMAND": 1, "SERVICE_TIME": 1, "TIME_WINDOW": 2}
_FOR_ALL = ["CAPACITY", "VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE"]
_COSTS = ["VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"]
_BY_VEHICLE = dict.fromkeys([*_FOR_ALL, *_COSTS, "VEHICLES_DEPOT"], 1) | {"VEHICLES_ALLOWED_CLIENTS": None}
_AMOUNTS = ["SERVICE_TIME", *_FOR_ALL, *_COSTS]  # each may be one value in place of a section
_OTHERS = "NAME TYPE DIMENSION VEHICLES EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT EDGE_WEIGHT_SECTION DEPOT_SECTION"
_KNOWN = {*_OTHERS.split(), *_AMOUNTS, *(f"{name}_SECTION" for name in (*_BY_NODE, *_BY_VEHICLE))}
_REMARK = re.compile(r"^[^\S\n]*+#[^\n]*+", re.MULTILINE)
_MOST_NUMBERS = 1_000_000  # in a section, but for the matrix
_CUT = "Distances are cut to one decimal, as in the published costs."
_SCALED = "Published solutions list a thousand times the distance."
_NOTES = {"VRPTW": _CUT, "CVRPTW": _CUT, "MDVRPTW": _SCALED, "SDVRPTW": _SCALED}
_NOTES["HFVRP"] = "Published solutions list a hundredth of the expense."


def vrplib_problem(text: str, name: str) -> TDTSP:
    check_limit(text.count("#"), _MOST_NUMBERS, "comments")
    document = parse_document(_REMARK.sub("", text))
    kind = _checked_kind(document)
    check_limit(size := document.dimension(), MAX_DAY_STOPS, "nodes")
    given = document.amount("VEHICLES") if "VEHICLES" in document.fields else max(size - 1, 1)
    values = _values(document, kind, size, listed := whole(given, "VEHICLES", 1, MOST_LISTED))
    depots, labels = _depots(document, size), node_labels(size)
    is_client = ~np.isin(np.arange(size), depots)
    service = values.get("service_time", 0)
    service = service * is_client if np.ndim(service) == 0 else service
    demands, windows = values["demand"], values.get("time_window")
    check_stops(labels, depots, windows, demand=demands, service=service)
    lengths, note = _lengths(document, values, kind)
    fleet, allowed = _fleet(values, listed, depots, kind), _allowed(values, is_client)
    kinds = list(zip(fleet, map(bytes, np.packbits(allowed, axis=1)), strict=True)) if len(allowed) else fleet
    fleet = within_limit(fleet, kinds, demands, 2 * lengths[depots[0]].mean())
    for stop in np.flatnonzero(demands > (most := np.max(values["capacity"])))[:1]:
        raise InputError(
            f"the demand of {labels[stop]} is {demands[stop]:g}, but no vehicle holds over {most:g}"
        )
    problem = fleet_on(
        lengths,
        windows,
        service=service,
        name=document.fields.get("NAME") or name,
        coordinates=values.get("node_coord"),
        objective="expense" if kind == "HFVRP" else "distance",
        deliver=demands,
        capacity=most if np.isscalar(values["capacity"]) else None,
        vehicles=fleet,
        allowed_vehicles=_names_by_stop(allowed, fleet),
    )
    problem.notes = (*note, *note_on_limit(listed))
    return problem


def _checked_kind(document: Document) -> str:
    if (kind := document.choice("TYPE", [*FLEET_TYPES, "CVRP"])) == "CVRP":
        raise InputError("a file of type CVRP is for read_tsplib, whose problem takes with_vehicles")
    for keyword in (*document.fields, *document.sections, *document.unknown):
        if keyword not in _KNOWN:
            raise InputError(f"cannot honour {shown(keyword)} in a file of type {kind}")
        if kind != "HFVRP" and keyword.removesuffix("_SECTION") in _COSTS:
            raise InputError(
                f"cannot honour {keyword}: the objective of {kind} is the distance, unlike HFVRP's"
            )
    return kind


def _values(document: Document, kind: str, size: int, vehicles: int) -> Values:
    from vrplib.parse import parse_vrplib

    lines = [f"{key}: {document.amount(key)}" for key in _AMOUNTS if key in document.fields]
    for name, width in (_BY_NODE | _BY_VEHICLE).items():
        if (section := f"{name}_SECTION") in document.sections:
            if name in document.fields:
                raise InputError(f"both {name} and {section} are given: keep one")
            rows = (size, "node") if name in _BY_NODE else (vehicles, "vehicle")
            lines += [section, *_checked_rows(document, section, *rows, width)]
    values: Values = parse_vrplib("\n".join(lines), compute_edge_weights=False)
    needs_windows = kind != "HFVRP"
    for keyword in ["DEMAND_SECTION", "CAPACITY", *["TIME_WINDOW_SECTION"] * needs_windows]:
        if keyword.removesuffix("_SECTION").lower() not in values:
            raise InputError(f"{keyword} is missing")
    return values


def _checked_rows(document: Document, section: str, count: int, what: str, width: int | None) -> list[str]:
    text, first = document.sections[section]
    check_limit(max(count_words(text), text.count("\n")), _MOST_NUMBERS, f"numbers or lines in {section}")
    parse_numbers(text, first)
    rows = [(number, words) for number, line in enumerate(text.split("\n"), first) if (words := line.split())]
    for expected, (number, words) in enumerate(rows, 1):
        if float(words[0]) != expected:
            raise InputError(f"line {number}: expected {what} {expected} of {section}, not {shown(words[0])}")
        if width and len(words) != 1 + width:
            raise InputError(
                f"line {number}: a row of {section} needs {1 + width} numbers, but has {len(words)}"
            )
    if len(rows) != count:
        raise InputError(f"{section} needs a row for each of the {count} {what}s, but has {len(rows)}")
    return [" ".join(words) for _, words in rows]


def _depots(document: Document, size: int) -> list[int]:
    text, line = document.sections.get("DEPOT_SECTION", ("1", 0))
    check_limit(count_words(text), size + 1, "depots")
    nodes = parse_numbers(text, line).tolist()
    nodes = nodes[:-1] if nodes[-1:] == [-1] else nodes
    if not 0 < len(nodes) < size or nodes != list(range(1, len(nodes) + 1)):
        raise InputError("DEPOT_SECTION must list the first nodes, from 1, and leave some to be clients")
    return list(range(len(nodes)))


def _lengths(document: Document, values: Values, kind: str) -> tuple[Floats, list[str]]:
    """The distances, and notes on how published costs differ from sums of them."""
    if document.choice("EDGE_WEIGHT_TYPE", ("EUC_2D", "EXPLICIT")) == "EXPLICIT":
        return explicit_matrix(document), []
    if "EDGE_WEIGHT_SECTION" in document.sections:
        raise InputError("EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE EXPLICIT, not EUC_2D")
    if "node_coord" not in values:
        raise InputError("NODE_COORD_SECTION is missing")
    lengths = euclidean(values["node_coord"])
    return np.floor(10 * lengths) / 10 if _NOTES[kind] == _CUT else lengths, [_NOTES[kind]]


def _fleet(values: Values, count: int, depots: list[int], kind: str) -> list[Vehicle]:
    def column(name: str, usual: float | None) -> list[Any]:
        given = np.full(count, values.get(name, usual))
        for vehicle in np.flatnonzero(given < 0)[:1] if name in values else ():
            raise InputError(f"{name.upper()}_SECTION gives vehicle {vehicle + 1} less than 0")
        return given.tolist()

    homes = column("vehicles_depot", 1)
    for node in sorted(set(homes) ^ {depot + 1 for depot in depots}):
        fault = (
            f"names node {node:g}, which is no depot"
            if node in homes
            else f"must give depot {node} a vehicle"
        )
        raise InputError(f"VEHICLES_DEPOT_SECTION {fault}")
    columns = {
        "start": [int(node) - 1 for node in homes],
        # One capacity for all is the day's, so that it also holds for another number of vehicles.
        "capacity": [None] * count if np.isscalar(values["capacity"]) else column("capacity", None),
        "max_hours": [_in_units(most, HOUR) for most in column("vehicles_max_duration", None)],
        "max_km": [_in_units(most, KM) for most in column("vehicles_max_distance", None)],
        "fixed_cost": column("vehicles_fixed_cost", 0),
        "cost_per_km": [KM * cost for cost in column("vehicles_unit_distance_cost", int(kind == "HFVRP"))],
    }
    return [Vehicle(**dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)]


def _in_units(limit: float | None, unit: float) -> float | None:
    """Rounded up, so that a route which is exactly at the limit keeps it."""
    if limit is None:
        return None
    return limit / unit if limit / unit * unit >= limit else math.nextafter(limit / unit, math.inf)


def _allowed(values: Values, is_client: Flags) -> Flags:
    """By vehicle and node; empty where any vehicle may serve any client."""
    rows = values.get("vehicles_allowed_clients", [])
    check_limit(len(rows) * len(is_client), 10 * _MOST_NUMBERS, "pairs of a vehicle and a node")
    allowed = np.tile(~is_client, (len(rows), 1))
    for vehicle, row in enumerate(rows):
        nodes = np.atleast_1d(row)
        for node in nodes[~np.isin(nodes, 1 + np.flatnonzero(is_client))][:1]:
            fault = f"gives vehicle {vehicle + 1} node {node:g}, which is no client"
            raise InputError(f"VEHICLES_ALLOWED_CLIENTS_SECTION {fault}")
        allowed[vehicle, nodes.astype(int) - 1] = True
    for stop in np.flatnonzero(~allowed.any(axis=0))[: min(len(rows), 1)]:
        raise InputError(f"VEHICLES_ALLOWED_CLIENTS_SECTION lets no vehicle serve node {stop + 1}")
    return allowed


def _names_by_stop(allowed: Flags, fleet: list[Vehicle]) -> dict[int, list[str]] | None:
    """For the stops that some vehicle may not serve."""
    if not len(allowed):
        return None
    names = np.array([each.name for each in fleet])
    by_stop = allowed[names.astype(int) - 1].T
    return {stop: names[may].tolist() for stop, may in enumerate(by_stop) if not may.all()}
