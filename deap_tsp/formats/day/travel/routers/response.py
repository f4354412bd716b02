"""Travel times and distances from any engine's answer."""

from dataclasses import replace
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.lengths import MAX_METRES, METRES
from deap_tsp.formats.day.records import Travel
from deap_tsp.formats.day.travel.routers import google, open_source
from deap_tsp.formats.day.travel.routers.answer import EVERY_STOP, Answer, Matrix, member, messages
from deap_tsp.formats.day.travel.routers.here import here
from deap_tsp.formats.day.travel.routers.locations import locate
from deap_tsp.formats.day.travel.trip_times import checked_times
from deap_tsp.limits import MAX_DAY_STOPS, check_limit
from deap_tsp.messages import shown
from deap_tsp.roads.router import ENGINE_WARNS

_UNKNOWN = (
    "not a list of rows of numbers, nor a matrix from OSRM, openrouteservice, Valhalla, GraphHopper, Google "
    "or HERE"
)
_ROUNDING_METRES = 50
_MOST_WARNINGS = 5


def parse_response(response: Any) -> Travel:
    answer = _answer(response)
    if answer.durations is None:
        no_times = "the response has distances but no durations; ask the engine for durations"
        raise InputError(_UNKNOWN if answer.distances is None else no_times)
    times = numbers(answer.durations, "a number of seconds")
    doubts = checked_times(times, answer.durations.key)
    travel = _travel(times, answer, "travel times")
    travel.doubts += doubts
    if answer.distances is not None:
        # A day can do without distances, so their faults are kept for later.
        try:
            metres, travel.no_metres = _metres(answer.distances, answer.length_unit)
            if metres.shape != times.shape:
                raise InputError(
                    f"the response has {len(times)} rows of durations, but {len(metres)} of distances"
                )
            travel.metres = metres[:, :, None]
        except InputError as error:
            travel.no_metres = str(error)
    return travel


def parse_response_distances(response: Any) -> Travel:
    if (answer := _answer(response)).distances is None:
        raise InputError("the response has no distances; ask the engine for them")
    metres, fault = _metres(answer.distances, answer.length_unit)
    if fault:
        raise InputError(fault)
    return replace(_travel(metres, answer, "distances"), failures={})


def _answer(response: Any) -> Answer:
    if isinstance(response, list) and google.is_route_matrix(response):
        for entry in (entry for entry in response if member(entry, "error")):
            _refuse_failure(entry)
        return google.route_matrix(response)
    if not isinstance(response, dict):
        raise InputError(_UNKNOWN)
    _refuse_failure(response)
    if isinstance(response.get("solution"), dict):  # of GraphHopper's batch service
        return open_source.graphhopper(response["solution"])
    if "sources_to_targets" in response:
        return open_source.valhalla(response)
    if "durations" not in response:
        if "rows" in response:
            return google.distance_matrix(response)
        if isinstance(matrix := response.get("matrix", response), dict) and "numOrigins" in matrix:
            return here(response)
        if "times" in response:
            return open_source.graphhopper(response)
    return open_source.osrm(response)


def _refuse_failure(response: dict[str, Any]) -> None:
    """An error object or text, or a code or a status that is not OK, or a message and nothing else."""
    error = response.get("error")
    said = messages([error]) or (["no message"] if error else [])
    details = [response.get(key) for key in ("message", "error_message", "title", "cause")]
    has_matrix = response.keys() & {"durations", "distances", "times", "matrix", "sources_to_targets"}
    for key in ("code",) if has_matrix else ("code", "status"):
        if isinstance(code := response.get(key), str) and code.strip().lower() not in ("ok", "finished"):
            said = said or [code, *messages(details)]
    if not has_matrix and not response.get("rows"):
        said = said or messages(details)
    if said:
        raise InputError(
            f"the routing engine answered with an error, not a matrix: {shown(': '.join(said), 200)}"
        )


def _travel(values: np.ndarray, answer: Answer, holds: str) -> Travel:
    travel = Travel(values[:, :, None], notes=answer.notes, holds=holds, failures=answer.failures)
    travel.accounts = (f"{holds} from {answer.engine}",)
    travel.doubts = [ENGINE_WARNS + shown(text, 200) for text in dict.fromkeys(answer.warnings)]
    if len(travel.doubts) > _MOST_WARNINGS:
        travel.doubts[_MOST_WARNINGS:] = [
            f"the routing engine has {len(travel.doubts) - _MOST_WARNINGS:,} more warnings"
        ]
    locate(travel, answer)
    return travel


def _metres(distances: Matrix, unit: Any) -> tuple[np.ndarray, str]:
    """Infinite where there is none or it is absurd, and the first that is absurd in words."""
    if not isinstance(unit, str) or unit.lower() not in METRES:
        raise InputError(f"the distances are in {shown(str(unit))}, which is not km, miles or metres")
    scale, values = METRES[unit.lower()], numbers(distances, "a number")
    values[(values < 0) & (values > -_ROUNDING_METRES / scale) & (values != -1)] = 0
    absurd, fault = (values < 0) | ((values > MAX_METRES / scale) & (values < np.inf)), ""
    if absurd.any():
        origin, target = np.unravel_index(absurd.argmax(), absurd.shape)
        rule = f"a distance is not negative, and at most {MAX_METRES:,.0f} metres"
        fault = f"{distances.key}[{origin}][{target}] is {values[origin, target]:g}; {rule}"
    values[absurd] = np.inf
    return np.round(values * scale, 6), fault


def numbers(matrix: Matrix, each: str) -> np.ndarray:
    """Infinity stands for null."""
    rows, what = matrix
    if not isinstance(rows, list) or not rows:
        raise InputError(f"{what} must be a list of rows")
    check_limit(len(rows), MAX_DAY_STOPS, "stops")
    for origin, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != len(rows):
            fault = f"{what}[{origin}] must be a row of {len(rows)} numbers, as many destinations as sources"
            raise InputError(f"{fault}; {EVERY_STOP}")
        if not set(map(type, row)) <= {float, type(None)}:
            target = next(i for i, value in enumerate(row) if value is not None and type(value) is not float)
            raise InputError(f"{what}[{origin}][{target}] must be {each}, or null for no road")
    values = np.array(rows, np.float64)
    values[np.isnan(values)] = np.inf
    return values
