"""The text format of the Lyon benchmark's archive: instances and matrices."""

import re
from typing import NamedTuple

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.benchmarks.numbers import count_words, parse_counted, parse_numbers, whole
from deap_tsp.limits import MAX_STOPS, MAX_TERMS, check_table_size

_THREE_WORDS = re.compile(r"(?:\s*+\S++){3}")
_MOST_IN_AN_INSTANCE = 2 + 3 * MAX_STOPS + 4 * MAX_TERMS
_MIXED_UP = "is this a matrix and not an instance?"


class LyonMatrix(NamedTuple):
    """Travel times as ``times[origin, destination, step]``, and the length of a step."""

    times: np.ndarray
    step: float


class Visits(NamedTuple):
    """An instance without its traffic. Visits and places count from 0, and visit 0 is the depot."""

    places: list[int]
    service: list[float]
    closed: list[tuple[int, float, float]]  # (visit, closes, opens): it must lie wholly outside that period
    precedences: list[tuple[int, int]]


def parse_traffic(text: str) -> LyonMatrix:
    """``places steps step_seconds``, then the times by origin, destination and step."""
    header = _THREE_WORDS.match(text)
    numbers = parse_numbers(header[0] if header else text)
    if header is None:
        raise InputError("a Lyon matrix begins with three numbers: places, steps and seconds a step")
    places = whole(numbers[0], "the number of places", 1)
    steps = whole(numbers[1], "the number of steps in a Lyon matrix", 1)
    check_table_size(places, steps)
    what, line = f"a matrix of {places} places and {steps} steps", 1 + header[0].count("\n")
    times = parse_counted(text[header.end() :], places * places * steps, what, line)
    traffic = LyonMatrix(times.reshape(places, places, steps), numbers[2].item())
    if traffic.step <= 0:
        raise InputError(f"the length of a step must be above 0, not {traffic.step}")
    if traffic.times.min() < 0:
        origin, destination, step = np.unravel_index(traffic.times.argmin(), traffic.times.shape)
        raise InputError(f"the time from place {origin} to place {destination} in step {step} is negative")
    return traffic


def parse_visits(text: str) -> Visits:
    """``visits precedences``, then each visit with its closed periods, then the precedence pairs."""
    if count_words(text) > _MOST_IN_AN_INSTANCE:
        raise InputError(f"more numbers than the limit of {_MOST_IN_AN_INSTANCE}; {_MIXED_UP}")
    numbers = (number.item() for number in parse_numbers(text))

    def take(what: str) -> float:
        if (number := next(numbers, None)) is None:
            raise InputError(f"the file ends before {what}")
        return number

    def take_whole(what: str) -> int:
        return whole(take(what), what)

    size = whole(take("the number of visits"), "the number of visits", 1, MAX_STOPS)
    pairs = whole(take("the number of precedences"), "the number of precedences", 0, MAX_TERMS)
    visits = Visits([], [], [], [])
    for visit in range(size):
        visits.places.append(take_whole(f"the place of visit {visit}"))
        visits.service.append(take(f"the service time of visit {visit}"))
        for _ in range(take_whole(f"the number of closed periods of visit {visit}")):
            bound = f"the end of the closed periods of visit {visit}"
            visits.closed.append((visit, take(bound), take(bound)))
    whole(len(visits.closed), "the number of closed periods", 0, MAX_TERMS)
    for pair in range(1, pairs + 1):
        visits.precedences.append((take_whole(f"precedence {pair}"), take_whole(f"precedence {pair}")))
    if next(numbers, None) is not None:
        fault = f"numbers are left after {size} visits and {pairs} precedences"
        raise InputError(f"{fault}; is the count wrong, or {_MIXED_UP}")
    return visits
