"""The JSON matrices of OSRM, openrouteservice and Valhalla, all by position, with durations in seconds."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.checks import MAX_DAY_STOPS, check_limit, shown
from deap_tsp.formats.day.cells.lengths import MAX_METRES, METRES
from deap_tsp.formats.day.records import Travel
from deap_tsp.formats.day.travel.trip_times import check_times

_SAME_PLACE_DEGREES = 0.01
_ADVICE = "ask for every stop to every stop"
_UNKNOWN = "not a matrix from OSRM, openrouteservice or Valhalla: no 'durations' or 'sources_to_targets'"


class _Matrix(NamedTuple):
    rows: Any
    key: str


def parse_response(response: Any) -> Travel:
    durations, distances = _matrices(response)
    if durations is None:
        no_times = "the response has distances but no durations; ask the engine for durations"
        raise InputError(_UNKNOWN if distances is None else no_times)
    times = _numbers(*durations, "a number of seconds")
    check_times(np.where(np.isnan(times), 0, times), durations.key)
    times[np.isnan(times)] = np.inf
    travel = _located(times, response)
    if distances is not None:
        # A day can do without distances, so their faults are kept for later.
        try:
            metres, travel.no_metres = _metres(distances, response)
            if metres.shape != times.shape:
                raise InputError(
                    f"the response has {len(times)} rows of durations, but {len(metres)} of distances"
                )
            travel.metres = metres[:, :, None]
        except InputError as error:
            travel.no_metres = str(error)
    return travel


def parse_response_distances(response: Any) -> Travel:
    if (distances := _matrices(response)[1]) is None:
        raise InputError("the response has no distances; ask the engine for them")
    metres, fault = _metres(distances, response)
    if fault:
        raise InputError(fault)
    return replace(_located(metres, response), holds="distances")


def _matrices(response: Any) -> tuple[_Matrix | None, _Matrix | None]:
    """The durations and the distances."""
    if not isinstance(response, dict):
        raise InputError(_UNKNOWN)
    _refuse_failure(response)
    matrix = response.get("sources_to_targets", response)
    if isinstance(matrix, list):
        rows = _verbose_rows(matrix)
        times, lengths = ([[entry.get(key) for entry in row] for row in rows] for key in ("time", "distance"))
        is_measured = any("distance" in entry for row in rows for entry in row)
        return _Matrix(times, "sources_to_targets"), _Matrix(lengths, "distance") if is_measured else None
    if not isinstance(matrix, dict):
        raise InputError(_UNKNOWN)
    durations, distances = (
        None if matrix.get(key) is None else _Matrix(matrix[key], key) for key in ("durations", "distances")
    )
    return durations, distances


def _located(values: np.ndarray, response: dict[str, Any]) -> Travel:
    sources = _locations(response.get("sources"), len(values))
    targets = _locations(response.get("destinations", response.get("targets")), len(values))
    if sources is not None and targets is not None and abs(sources - targets).max() > _SAME_PLACE_DEGREES:
        raise InputError(f"the sources and the destinations differ; {_ADVICE}")
    estimated = response.get("fallback_speed_cells")
    notes = ("Some travel times are the routing engine's straight-line estimate.",) if estimated else ()
    return Travel(values[:, :, None], locations=sources, notes=notes)


def _metres(distances: _Matrix, response: dict[str, Any]) -> tuple[np.ndarray, str]:
    """Infinite where there is none or it is absurd, and the first that is absurd in words."""
    scale, values = _metres_per_unit(response), _numbers(*distances, "a number")
    absurd, fault = (values < 0) | (values > MAX_METRES / scale), ""
    if absurd.any():
        origin, target = np.unravel_index(absurd.argmax(), absurd.shape)
        rule = f"a distance is not negative, and at most {MAX_METRES:,.0f} metres"
        fault = f"{distances.key}[{origin}][{target}] is {values[origin, target]:g}; {rule}"
    values[absurd | np.isnan(values)] = np.inf
    return np.round(values * scale, 6), fault


def _metres_per_unit(response: dict[str, Any]) -> float:
    # Valhalla names its unit, by default km. openrouteservice echoes one if asked; OSRM has only metres.
    query: Any = response
    for key in ("metadata", "query"):
        query = query[key] if isinstance(query.get(key), dict) else {}
    unit = response.get("units") or query.get("units") or ("km" if "sources_to_targets" in response else "m")
    if not isinstance(unit, str) or unit.lower() not in METRES:
        raise InputError(f"the distances are in {shown(str(unit))}, which is not km, miles or metres")
    return METRES[unit.lower()]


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
        rows[int(origin)][int(target)] = entry
    return rows


def _numbers(rows: Any, what: str, each: str) -> np.ndarray:
    """NaN stands for null."""
    if not isinstance(rows, list) or not rows:
        raise InputError(f"{what} must be a list of rows")
    check_limit(len(rows), MAX_DAY_STOPS, "stops")
    for origin, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != len(rows):
            raise InputError(f"{what}[{origin}] must be a row of {len(rows)} numbers; {_ADVICE}")
        if not set(map(type, row)) <= {float, type(None)}:
            target = next(i for i, value in enumerate(row) if value is not None and type(value) is not float)
            raise InputError(f"{what}[{origin}][{target}] must be {each}, or null for no road")
    return np.array(rows, np.float64)


def _locations(points: Any, size: int) -> np.ndarray | None:
    """Latitudes and longitudes. They only serve as a check, so any other shape is passed over."""
    try:
        pairs = [at["location"][::-1] if "location" in at else (at["lat"], at["lon"]) for at in points]
        locations = np.array(pairs, np.float64)
    except (TypeError, KeyError, ValueError):
        return None
    return locations if locations.shape == (size, 2) and (abs(locations) <= 180).all() else None
