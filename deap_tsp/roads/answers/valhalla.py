"""Valhalla's answers."""

from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.roads.answers import osrm
from deap_tsp.roads.answers.answer import Answer, Line, Matrix, Shape, decoded, matrix_at, placed


def table(response: dict[str, Any], shape: Shape | None = None) -> Answer:
    """:param shape: The sources and targets that were asked for; by default they are as many."""
    answer, matrix = osrm.table(response), response["sources_to_targets"]
    answer.engine, answer.length_unit = "Valhalla", response.get("units") or "km"
    if isinstance(matrix, dict):  # the concise form
        answer.durations, answer.distances = matrix_at(matrix, "durations"), matrix_at(matrix, "distances")
    elif isinstance(matrix, list):
        entries = [entry for row in matrix for entry in (row if isinstance(row, list) else [row])]
        width = shape[1] if shape else max(round(len(entries) ** 0.5), 1)
        indices = []
        for position, entry in enumerate(entries):
            if not isinstance(entry, dict) or "time" not in entry:
                raise InputError(f"entry {position} of sources_to_targets has no 'time'")
            indices.append(
                (entry.get("from_index", position // width), entry.get("to_index", position % width))
            )
        rows = placed(entries, indices, "sources_to_targets", shape)
        answer.durations = Matrix([[entry["time"] for entry in row] for row in rows], "sources_to_targets")
        if any("distance" in entry for entry in entries):
            answer.distances = Matrix([[entry.get("distance") for entry in row] for row in rows], "distance")
    return answer


def route_as_table(response: Any) -> Answer:
    """One trip, in whole seconds as in its tables."""
    summary = response["trip"]["summary"]
    seconds, length = Matrix([[round(summary["time"])]], "time"), Matrix([[summary["length"]]], "length")
    return Answer("Valhalla", seconds, length, "km")


def legs(response: Any) -> list[Line]:
    return [decoded(leg["shape"]) for leg in response["trip"]["legs"]]


def zone_name(response: Any) -> str:
    """That of a route's start; "" from a server that was built without time zones, or an old one."""
    return str(response["trip"]["locations"][0].get("time_zone_name", ""))


def snapped(response: Any) -> list[list[float | None]]:
    """From its ``locate`` service. A place that is near no road has no edges."""
    found = (place["edges"] for place in response)
    return [[edges[0][f"correlated_{axis}"] if edges else None for axis in ("lat", "lon")] for edges in found]
