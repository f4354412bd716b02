"""The answers of OSRM, from its server or its bindings, and of openrouteservice, whose tables are alike."""

from itertools import pairwise
from typing import Any

from deap_tsp.roads.answers.answer import Answer, Line, decoded, matrix_at, member, messages


def table(response: dict[str, Any]) -> Answer:
    """openrouteservice echoes the unit of length if it was asked for one."""
    engine = (
        "OSRM" if "code" in response else "openrouteservice" if "metadata" in response else "a routing engine"
    )
    answer = Answer(engine, matrix_at(response, "durations"), matrix_at(response, "distances"))
    answer.length_unit = response.get("units") or member(response, "metadata", "query", "units") or "m"
    answer.sources = response.get("sources")
    answer.targets = response.get("destinations", response.get("targets"))
    answer.warnings = messages(response.get("warnings")) + messages(
        member(response, "metadata", "system_message")
    )
    if response.get("fallback_speed_cells"):
        answer.notes = ("Some travel times are the routing engine's straight-line estimate.",)
    return answer


def legs(response: Any) -> list[Line]:
    """From OSRM's route, asked for with its steps, as ``polyline6``."""
    steps = (leg["steps"] for leg in response["routes"][0]["legs"])
    return [[point for step in leg for point in decoded(step["geometry"])] for leg in steps]


def geojson_legs(response: Any) -> list[Line]:
    """From openrouteservice's route, which is one line."""
    route = response["features"][0]
    line = [(point[1], point[0]) for point in route["geometry"]["coordinates"]]
    return [line[first : last + 1] for first, last in pairwise(route["properties"]["way_points"])]
