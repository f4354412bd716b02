"""HERE's Matrix Routing API, version 8, whose matrices are single lists, origin by origin."""

from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.roads.answers.answer import Answer, Grid, Matrix, messages, square_size

# Only with code 3 is there a time. With the others, the list holds a number that means nothing.
_RESTRICTED = 3
_ERROR_CODES = {
    1: "no route exists",
    2: "a place is not near a road",
    _RESTRICTED: "the route breaks a restriction, and may be unusable",
    4: "a place is outside the region",
}


def table(response: dict[str, Any]) -> Answer:
    matrix = response.get("matrix", response)
    times, lengths, codes = (_rows(matrix, key) for key in ("travelTimes", "distances", "errorCodes"))
    answer = Answer("HERE", warnings=messages(response.get("notices")))
    for origin, row in enumerate(codes or ()):
        for target, code in enumerate(row):
            if type(code) is not float:
                raise InputError("errorCodes must be numbers")
            if code:
                meaning = next((words for known, words in _ERROR_CODES.items() if known == code), "unknown")
                answer.fail(origin, target, f"error code {code:g}, {meaning}")
            for values in filter(None, (times, lengths)) if code not in (0, _RESTRICTED) else ():
                values[origin][target] = None
    answer.durations = Matrix(times, "travelTimes") if times else None
    answer.distances = Matrix(lengths, "distances") if lengths else None
    return answer


def _rows(matrix: dict[str, Any], key: str) -> Grid | None:
    if (values := matrix.get(key)) is None:
        return None
    size = square_size(matrix.get("numOrigins"), matrix.get("numDestinations"))
    if not isinstance(values, list) or len(values) != size * size:
        raise InputError(f"{key} must list {size * size} numbers, one for each trip")
    return [values[origin * size : (origin + 1) * size] for origin in range(size)]
