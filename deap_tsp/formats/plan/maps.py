"""A plan on a map: GeoJSON (RFC 7946), and GPX 1.1, whose schema fixes the order of elements."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any
from xml.etree import ElementTree

from deap_tsp.formats.plan.clock_text import amount_text, time_text
from deap_tsp.formats.plan.goods import load_header, load_text, tasks_text
from deap_tsp.formats.plan.plan import Plan, window_text
from deap_tsp.formats.plan.records import break_record, finite, json_text, known_distance, visit_record
from deap_tsp.formats.plan.rows import PlanRow
from deap_tsp.formats.plan.safe_text import printable
from deap_tsp.formats.plan.table import break_header, carried_labels, free_header
from deap_tsp.messages import distance_text
from deap_tsp.problems.base import source_of

Position = tuple[float, float]
_GPX_NAMESPACE = "http://www.topografix.com/GPX/1/1"
_OUR_NAMESPACE = "urn:x-deap-tsp:plan"
_DECIMALS = 8


def as_geojson(plan: Plan) -> str:
    features = []
    for row in (*plan.past, *plan.rows, *plan.absent):
        point = {"type": "Point", "coordinates": _positions([row.point])[0]} if row.row >= 0 else None
        features.append(_feature(point, _properties(row, plan)))
    notes, day = " ".join(plan.notes), source_of(plan.problem).day
    for route in plan.driven:
        line: dict[str, Any] = {"vehicle": route.vehicle} if plan.names_vehicles else {}
        line |= {"name": _name(route), "cost": finite(route.schedule.cost)}
        line |= {"feasible": bool(route.schedule.feasible), "notes": notes}
        line |= {"expense": finite(route.schedule.expense)} if plan.has_costs else {}
        line |= {"date": day.isoformat()} if day else {}
        features.append(_feature(_route(route), line | known_distance(route.schedule.distance)))
    return json_text({"type": "FeatureCollection", "features": features})


def _properties(row: PlanRow, plan: Plan) -> dict[str, Any]:
    """Flat, because a map's attribute table does not open nested objects."""
    properties = visit_record(row, plan)
    loads = properties.pop("loads", {})
    properties |= {load_header("load", kind, loads): amount for kind, amount in loads.items()}
    if properties.pop("parcels", None):
        properties["task"] = tasks_text(row.parcels)
    for turn, rest in enumerate(row.pauses):
        properties |= {break_header(turn, key): value for key, value in break_record(rest, plan.unit).items()}
    for header, text in row.columns.items():
        properties[free_header(header, properties)] = text
    return properties


def _name(route: Plan) -> str:
    return route.vehicle if route.names_vehicles else route.name or "route"


def _feature(geometry: dict[str, Any] | None, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _positions(points: Iterable[Sequence[float]]) -> list[Position]:
    return [(math.remainder(point[1], 360), point[0]) for point in points]


def _roads(plan: Plan) -> list[list[list[float]]]:
    """The shape of each leg that has a road."""
    return [shape.tolist() for shape in plan.shapes or () if shape is not None]


def _route(plan: Plan) -> dict[str, Any] | None:
    """A line for each leg's road, or else one straight from stop to stop."""
    roads = _roads(plan)
    if not roads and len(plan.rows) < 2:
        return None
    lines = roads or [[list(row.point) for row in plan.rows]]
    parts = [part for line in lines for part in _cut(_positions(line))]
    if len(parts) == 1 and not roads:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def _cut(positions: list[Position]) -> list[list[Position]]:
    """Where it crosses the antimeridian: maps would draw that round the world."""
    parts = [[positions[0]]]
    for (lon, lat), (next_lon, next_lat) in pairwise(positions):
        if abs(next_lon - lon) > 180:
            edge = math.copysign(180, lon)
            span = next_lon + 2 * edge - lon
            crossing = lat + (next_lat - lat) * (edge - lon) / span if span else lat
            parts[-1].append((edge, crossing))
            parts.append([(-edge, crossing)])
        parts[-1].append((next_lon, next_lat))
    return parts


def as_gpx(plan: Plan) -> str:
    root = ElementTree.Element("gpx", version="1.1", creator="deap-tsp", xmlns=_GPX_NAMESPACE)
    _describe(ElementTree.SubElement(root, "metadata"), plan.name or "route", plan.description)
    # Some programs show only waypoints, and others only routes.
    for row in plan.places:
        _add_point(root, "wpt", row, plan.unit)
    for add in (_add_route, _add_track):
        for route in plan.driven:
            add(root, route)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _add_route(root: ElementTree.Element, plan: Plan) -> None:
    _describe(route := ElementTree.SubElement(root, "rte"), _name(plan), plan.description)
    names = plan.problem.names
    for row in plan.rows:
        visit = _add_point(route, "rtept", row, plan.unit)
        if names and printable(row.name) != names[row.stop]:  # altered, it may be another stop's too
            extensions = ElementTree.SubElement(visit, "extensions")
            ElementTree.SubElement(extensions, "row", xmlns=_OUR_NAMESPACE).text = str(row.row)


def _add_track(root: ElementTree.Element, plan: Plan) -> None:
    if roads := _roads(plan):
        _describe(track := ElementTree.SubElement(root, "trk"), _name(plan), plan.description)
        for road in roads:
            segment = ElementTree.SubElement(track, "trkseg")
            for point in road:
                _element_at(segment, "trkpt", point)


def _element_at(parent: ElementTree.Element, tag: str, point: Sequence[float]) -> ElementTree.Element:
    # The schema allows no exponent, and a longitude of -180 but not of 180.
    lat, lon = point[0], (round(point[1], _DECIMALS) + 180) % 360 - 180
    return ElementTree.SubElement(parent, tag, lat=f"{lat:.{_DECIMALS}f}", lon=f"{lon:.{_DECIMALS}f}")


def _add_point(parent: ElementTree.Element, tag: str, row: PlanRow, unit: str) -> ElementTree.Element:
    point = _element_at(parent, tag, row.point)
    # A <time> element needs a date and a time zone, which a plan does not have.
    facts = [
        ("vehicle", row.vehicle),
        ("arrival", time_text(row.arrival, unit)),
        ("departure", time_text(row.departure, unit)),
        ("status", row.status),
        ("task", ", ".join(parcel.task for parcel in row.parcels)),
        ("setup", amount_text(row.setup, unit) if row.setup else ""),
        ("break", ", ".join(window_text(rest.begin, rest.end, unit) for rest in row.pauses)),
        ("load", load_text(row.on_board)),
        ("window", row.window),
        ("late", amount_text(row.late, unit) if row.late > 0 else ""),
        ("distance", distance_text(row.distance) if row.order and row.distance is not None else ""),
        *zip(carried_labels(row), row.columns.values(), strict=True),
    ]
    _describe(point, row.name, "; ".join(f"{label}: {text}" for label, text in facts if text))
    return point


def _describe(element: ElementTree.Element, name: str, description: str) -> None:
    ElementTree.SubElement(element, "name").text = printable(name)
    ElementTree.SubElement(element, "desc").text = printable(description)
