"""OSRM, openrouteservice, Valhalla and GraphHopper."""

from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.travel.routers.answer import Answer, Matrix, member, messages, placed


def _matrix(holder: dict[str, Any], key: str) -> Matrix | None:
    return None if holder.get(key) is None else Matrix(holder[key], key)


def osrm(response: dict[str, Any]) -> Answer:
    """Also openrouteservice, which echoes the unit of length if it was asked for one."""
    engine = (
        "OSRM" if "code" in response else "openrouteservice" if "metadata" in response else "a routing engine"
    )
    answer = Answer(engine, _matrix(response, "durations"), _matrix(response, "distances"))
    answer.length_unit = response.get("units") or member(response, "metadata", "query", "units") or "m"
    answer.sources = response.get("sources")
    answer.targets = response.get("destinations", response.get("targets"))
    answer.warnings = messages(response.get("warnings")) + messages(
        member(response, "metadata", "system_message")
    )
    if response.get("fallback_speed_cells"):
        answer.notes = ("Some travel times are the routing engine's straight-line estimate.",)
    return answer


def valhalla(response: dict[str, Any]) -> Answer:
    answer, matrix = osrm(response), response["sources_to_targets"]
    answer.engine, answer.length_unit = "Valhalla", response.get("units") or "km"
    if isinstance(matrix, dict):  # the concise form
        answer.durations, answer.distances = _matrix(matrix, "durations"), _matrix(matrix, "distances")
    elif isinstance(matrix, list):
        entries = [entry for row in matrix for entry in (row if isinstance(row, list) else [row])]
        size = max(round(len(entries) ** 0.5), 1)
        indices = []
        for position, entry in enumerate(entries):
            if not isinstance(entry, dict) or "time" not in entry:
                raise InputError(f"entry {position} of sources_to_targets has no 'time'")
            indices.append(
                (entry.get("from_index", position // size), entry.get("to_index", position % size))
            )
        rows = placed(entries, indices, "sources_to_targets")
        answer.durations = Matrix([[entry["time"] for entry in row] for row in rows], "sources_to_targets")
        if any("distance" in entry for entry in entries):
            answer.distances = Matrix([[entry.get("distance") for entry in row] for row in rows], "distance")
    return answer


def graphhopper(response: dict[str, Any]) -> Answer:
    """Without ``fail_fast``, it gives null for a trip that failed, and says why in its hints."""
    answer = Answer("GraphHopper", _matrix(response, "times"), _matrix(response, "distances"))
    hints = response.get("hints")
    for hint in hints if isinstance(hints, list) else ():
        said = " ".join(messages([hint])) or "no connection"
        pairs = member(hint, "point_pairs")
        for pair in pairs if isinstance(pairs, list) else ():
            if (
                isinstance(pair, list)
                and len(pair) == 2
                and all(type(each) is float and 0 <= each < 1e9 for each in pair)
            ):
                answer.fail(int(pair[0]), int(pair[1]), said)
        answer.warnings += [] if said in answer.failures else [said]
    return answer
