"""Google's Distance Matrix API, and ``computeRouteMatrix`` of its Routes API."""

import re
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.roads.answers.answer import EVERY_STOP, Answer, Matrix, member, messages, placed

_SECONDS = re.compile(r"-?[0-9]{1,12}(?:\.[0-9]{1,9})?s")
_NO_ROUTE = ("ROUTE_NOT_FOUND", 2)


def distance_matrix(response: dict[str, Any]) -> Answer:
    """Its values are seconds and metres, whatever units its texts are in."""
    rows = [member(row, "elements") for row in response["rows"]] if isinstance(response["rows"], list) else []
    if not rows or not all(isinstance(row, list) for row in rows):
        raise InputError("'rows' must list the 'elements' of each origin")
    if any(len(row) != len(rows) for row in rows):
        raise InputError(f"the matrix has {len(rows)} origins and {len(rows[0])} destinations; {EVERY_STOP}")
    answer = Answer("Google's Distance Matrix API", warnings=messages(response.get("error_message")))
    answer.sources = response.get("origin_addresses", response.get("originAddresses"))
    answer.targets = response.get("destination_addresses", response.get("destinationAddresses"))
    times: list[list[Any]] = [[None] * len(rows) for _ in rows]
    lengths: list[list[Any]] = [[None] * len(rows) for _ in rows]
    in_traffic = False
    for origin, row in enumerate(rows):
        for target, element in enumerate(row):
            if (status := member(element, "status")) not in ("OK", None):
                answer.fail(origin, target, str(status))
                continue
            busy = member(element, "duration_in_traffic", "value")
            in_traffic = in_traffic or busy is not None
            times[origin][target] = member(element, "duration", "value") if busy is None else busy
            lengths[origin][target] = member(element, "distance", "value")
            if times[origin][target] is None:
                raise InputError(
                    f"rows[{origin}].elements[{target}] has no duration, and no status that says why"
                )
    answer.engine += ", with its durations in traffic" * in_traffic
    answer.durations = Matrix(times, "duration")
    answer.distances = Matrix(lengths, "distance") if any(map(any, lengths)) else None
    return answer


def is_route_matrix(response: list[Any]) -> bool:
    keys = {"originIndex", "origin_index", "destinationIndex", "destination_index", "condition", "error"}
    return any(isinstance(entry, dict) and keys & entry.keys() for entry in response[:2])


def route_matrix(entries: list[Any]) -> Answer:
    """The entries come in any order, and leave out whatever is 0."""
    if not all(isinstance(entry, dict) for entry in entries):
        raise InputError("expected an object for each trip")
    indices = [
        (_field(entry, "origin", "index") or 0, _field(entry, "destination", "index") or 0)
        for entry in entries
    ]
    answer, rows = Answer("Google's Routes API"), placed(entries, indices, "the list")
    times: list[list[Any]] = [[None] * len(rows) for _ in rows]
    for origin, row in enumerate(rows):
        for target, entry in enumerate(row):
            if member(entry, "status", "code"):
                answer.fail(origin, target, " ".join(messages([entry["status"]])))
            elif entry.get("condition") in _NO_ROUTE:
                answer.fail(origin, target, _NO_ROUTE[0])
            else:
                duration = entry.get("duration") or _field(entry, "static", "duration")
                times[origin][target] = _seconds(duration, origin, target)
                if _field(entry, "fallback", "info"):
                    answer.fail(
                        origin, target, "fallbackInfo: not computed with the traffic that was asked for"
                    )
    answer.durations = Matrix(times, "duration")
    lengths = [[_field(entry, "distance", "meters") or 0.0 for entry in row] for row in rows]
    answer.distances = Matrix(lengths, "distanceMeters") if any(map(any, lengths)) else None
    return answer


def _field(entry: dict[str, Any], first: str, second: str) -> Any:
    """As the service spells it, or as its Python client does."""
    return entry.get(first + second.title(), entry.get(f"{first}_{second}"))


def _seconds(duration: Any, origin: int, target: int) -> float:
    if isinstance(duration, str) and _SECONDS.fullmatch(duration):
        return float(duration[:-1])
    if origin == target and duration is None:
        return 0.0
    advice = "put 'duration', 'condition' and 'status' in the field mask"
    raise InputError(
        f"the trip from origin {origin} to destination {target} has no duration such as '160s'; {advice}"
    )
