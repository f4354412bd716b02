"""The JSON matrices of OSRM, openrouteservice and Valhalla, all in seconds and by position."""

from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.checks import MAX_DAY_STOPS, check_limit, shown
from deap_tsp.formats.day.records import Travel
from deap_tsp.formats.day.travel.trip_times import check_times

_SAME_PLACE_DEGREES = 0.01
_ADVICE = "ask for every stop to every stop"
_UNKNOWN = "not a matrix from OSRM, openrouteservice or Valhalla: no 'durations' or 'sources_to_targets'"


def parse_response(response: Any) -> Travel:
    if not isinstance(response, dict):
        raise InputError(_UNKNOWN)
    _refuse_failure(response)
    matrix = response.get("sources_to_targets", response)
    if isinstance(matrix, list):
        times = _seconds(_verbose_rows(matrix), "sources_to_targets")
    elif isinstance(matrix, dict) and matrix.get("durations") is not None:
        times = _seconds(matrix["durations"], "durations")
    elif isinstance(matrix, dict) and "distances" in matrix:
        raise InputError("the response has distances but no durations; ask the engine for durations")
    else:
        raise InputError(_UNKNOWN)
    sources = _locations(response.get("sources"), len(times))
    targets = _locations(response.get("destinations", response.get("targets")), len(times))
    if sources is not None and targets is not None and abs(sources - targets).max() > _SAME_PLACE_DEGREES:
        raise InputError(f"the sources and the destinations differ; {_ADVICE}")
    estimated = response.get("fallback_speed_cells")
    notes = ("Some travel times are the routing engine's straight-line estimate.",) if estimated else ()
    return Travel(times[:, :, None], locations=sources, notes=notes)


def _refuse_failure(response: dict[str, Any]) -> None:
    # OSRM gives a code and a message, openrouteservice an error object, and Valhalla an error text.
    error = response.get("error")
    if isinstance(error, dict):
        error = error.get("message") or "no message"
    if not error and isinstance(code := response.get("code"), str) and code.strip().lower() != "ok":
        message = response.get("message")
        error = f"{code}: {message}" if isinstance(message, str) else code
    if error:
        cause = shown(error, 200) if isinstance(error, str) else "no message"
        raise InputError(f"the routing engine answered with an error, not a matrix: {cause}")


def _verbose_rows(matrix: list[Any]) -> list[list[Any]]:
    """Valhalla's objects, in rows or in one list, placed by their indices."""
    entries = [entry for row in matrix for entry in (row if isinstance(row, list) else [row])]
    size = round(len(entries) ** 0.5)
    if size * size != len(entries):
        raise InputError(f"sources_to_targets has {len(entries)} entries; {_ADVICE}")
    rows: list[list[Any]] = [[...] * size for _ in range(size)]
    indices = set(range(size))
    for position, entry in enumerate(entries):
        if not isinstance(entry, dict) or "time" not in entry:
            raise InputError(f"entry {position} of sources_to_targets has no 'time'")
        origin, target = entry.get("from_index", position // size), entry.get("to_index", position % size)
        in_range = all(type(index) in (int, float) and index in indices for index in (origin, target))
        if not in_range or rows[int(origin)][int(target)] != ...:
            fault = "has indices that are repeated or out of range"
            raise InputError(f"entry {position} of sources_to_targets {fault}; {_ADVICE}")
        rows[int(origin)][int(target)] = entry["time"]
    return rows


def _seconds(rows: Any, what: str) -> np.ndarray:
    if not isinstance(rows, list) or not rows:
        raise InputError(f"{what} must be a list of rows")
    check_limit(len(rows), MAX_DAY_STOPS, "stops")
    for origin, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != len(rows):
            raise InputError(f"{what}[{origin}] must be a row of {len(rows)} times; {_ADVICE}")
        if not set(map(type, row)) <= {float, type(None)}:
            target = next(i for i, value in enumerate(row) if value is not None and type(value) is not float)
            raise InputError(f"{what}[{origin}][{target}] must be a number of seconds, or null for no road")
    times = np.array(rows, np.float64)
    missing = np.isnan(times)
    times[missing] = 0
    check_times(times, what)
    times[missing] = np.inf
    return times


def _locations(points: Any, size: int) -> np.ndarray | None:
    """Latitudes and longitudes. They only serve as a check, so any other shape is passed over."""
    try:
        pairs = [at["location"][::-1] if "location" in at else (at["lat"], at["lon"]) for at in points]
        locations = np.array(pairs, np.float64)
    except (TypeError, KeyError, ValueError):
        return None
    return locations if locations.shape == (size, 2) and (abs(locations) <= 180).all() else None
