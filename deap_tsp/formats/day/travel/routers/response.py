"""Travel times and distances from any engine's answer."""

from dataclasses import replace
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.lengths import MAX_METRES
from deap_tsp.formats.day.records import Travel
from deap_tsp.formats.day.travel.routers.locations import locate
from deap_tsp.formats.day.travel.values.trip_times import checked_times
from deap_tsp.messages import shown
from deap_tsp.roads.answers.answer import Answer, Matrix
from deap_tsp.roads.answers.recognition import UNKNOWN, any_table
from deap_tsp.roads.answers.values import metres_per, numbers
from deap_tsp.roads.router import ENGINE_WARNS

_ROUNDING_METRES = 50
_MOST_WARNINGS = 5


def parse_response(response: Any) -> Travel:
    answer = any_table(response)
    if answer.durations is None:
        no_times = "the response has distances but no durations; ask the engine for durations"
        raise InputError(UNKNOWN if answer.distances is None else no_times)
    times = numbers(answer.durations, "a number of seconds")
    doubts = checked_times(times, answer.durations.key, "null")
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
    if (answer := any_table(response)).distances is None:
        raise InputError("the response has no distances; ask the engine for them")
    metres, fault = _metres(answer.distances, answer.length_unit)
    if fault:
        raise InputError(fault)
    return replace(_travel(metres, answer, "distances"), failures={})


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
    scale, values = metres_per(unit), numbers(distances, "a number")
    values[(values < 0) & (values > -_ROUNDING_METRES / scale) & (values != -1)] = 0
    absurd, fault = (values < 0) | ((values > MAX_METRES / scale) & (values < np.inf)), ""
    if absurd.any():
        origin, target = np.unravel_index(absurd.argmax(), absurd.shape)
        rule = f"a distance is not negative, and at most {MAX_METRES:,.0f} metres, or null for no road"
        fault = f"{distances.key}[{origin}][{target}] is {values[origin, target]:g}; {rule}"
    values[absurd] = np.inf
    return np.round(values * scale, 6), fault
