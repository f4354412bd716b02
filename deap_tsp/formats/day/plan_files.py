"""The order of the stops in the maps that `write_plan` wrote."""

from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.sources.xml_text import parse_xml


def route_in_gpx(text: str) -> list[tuple[str, str]]:
    """The name of each of the route's points, and its row if that is given."""
    if len(routes := parse_xml(text).findall("rte")) != 1:
        raise InputError(f"expected a GPX file with one route, not {len(routes)}")
    return [
        (point.findtext("name", ""), point.findtext("extensions/row", ""))
        for point in routes[0].iterfind("rtept")
    ]


def rows_in_geojson(features: list[Any]) -> list[Any]:
    """Those of the points that have a place in the order."""
    listed = [each.get("properties") for each in features if isinstance(each, dict)]
    visits = [each for each in listed if isinstance(each, dict) and "row" in each and "order" in each]
    if not visits:
        raise InputError("expected GeoJSON whose points have the properties 'order' and 'row'")
    driven = [visit for visit in visits if visit["order"] is not None]
    if wrong := [visit["order"] for visit in driven if type(visit["order"]) is not float]:
        raise InputError(f"a point's 'order' must be a number, not {type(wrong[0]).__name__}")
    return [visit["row"] for visit in sorted(driven, key=lambda visit: visit["order"])]
