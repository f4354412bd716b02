"""The order of the stops in the maps and records that `write_plan` wrote."""

from collections.abc import Iterable
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.sources.xml_text import parse_xml

Listed = tuple[Any, str | None]  # a stop as the file has it, and its vehicle


def routes_in_gpx(text: str, *, is_fleet: bool) -> list[tuple[str, str, str]]:
    """The name of each of the routes' points, its row if that is given, and the route's name."""
    if len(routes := parse_xml(text).findall("rte")) != 1 and not (is_fleet and routes):
        raise InputError(f"expected a GPX file with one route, not {len(routes)}")
    return [
        (point.findtext("name", ""), point.findtext("extensions/row", ""), route.findtext("name", ""))
        for route in routes
        for point in route.iterfind("rtept")
    ]


def rows_in_geojson(features: list[Any]) -> list[Listed]:
    """The row and the vehicle of each point that has a place in the order, in that order."""
    listed = [each.get("properties") for each in features if isinstance(each, dict)]
    visits = [each for each in listed if isinstance(each, dict) and "row" in each and "order" in each]
    if not visits:
        raise InputError("expected GeoJSON whose points have the properties 'order' and 'row'")
    driven = [visit for visit in visits if visit["order"] is not None]
    if wrong := [visit["order"] for visit in driven if type(visit["order"]) is not float]:
        raise InputError(f"a point's 'order' must be a number, not {type(wrong[0]).__name__}")
    return [(visit["row"], _vehicle(visit)) for visit in sorted(driven, key=lambda visit: visit["order"])]


def rows_in_routes(routes: Any) -> Iterable[Listed]:
    """From a record's ``routes``."""
    if not isinstance(routes, list) or not all(
        isinstance(route, dict) and isinstance(route.get("tour"), list) for route in routes
    ):
        raise InputError("expected a list under 'routes', each with a 'vehicle' and its 'tour'")
    return ((stop, _vehicle(route)) for route in routes for stop in route["tour"])


def has_past(record: dict[str, Any]) -> bool:
    """Whether some of a plan's visits were already done when it was made."""
    routes = record.get("routes")
    return isinstance(routes, list) and any(isinstance(route, dict) and route.get("done") for route in routes)


def _vehicle(record: dict[str, Any]) -> str | None:
    name = record.get("vehicle")
    return f"{name:.15g}" if isinstance(name, float) else name if isinstance(name, str) else None
