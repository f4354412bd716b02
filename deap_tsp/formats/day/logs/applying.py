"""Today's travel times under learned traffic, and what the user is told of it."""

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.calendar import Moment, give_the_date
from deap_tsp.formats.day.cells.times import format_clock
from deap_tsp.formats.day.logs.lessons import Lesson
from deap_tsp.formats.day.records import Basis, Travel
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.formats.plan.thin_hours import FEW_TRIPS, thin_hours
from deap_tsp.learning.legs import SATURDAY, Places
from deap_tsp.learning.model import HOUR, LearnedTraffic, applies
from deap_tsp.messages import listed, option, warn
from deap_tsp.problems.base import LearnedDay
from deap_tsp.problems.travel.traffic import DAY
from deap_tsp.roads.geodesy import kilometres

_BAND = HOUR / 2
_BEGINS = np.arange(0, DAY, _BAND)
_LONGEST_BEFORE_START = 4 * HOUR  # a band that ended earlier is that of the next day
_FAR_KM, _ODD_RATIO = 100, 5
_SUBJECTS = {"time": "time of day", "weekend": "weekend", "length": "length of trip"}
_SUBJECTS |= {"place": "part of town", "direction": "direction"}


def apply_lesson(lesson: Lesson, travel: Travel, places: Places, start: Moment | None, label: str) -> None:
    """The matrix takes what goes by the trip, and the factors what goes by the clock."""
    traffic, usual = lesson.traffic, travel.times[:, :, 0] * _pace(lesson.basis, travel.basis, label)
    on_weekend = _weekend_bands(start or Moment(0.0))
    for doubt in _doubts(lesson, places, start):
        warn(f"{label}: {doubt}")
    factors = traffic.factors(_BEGINS + _BAND / 2, on_weekend).round(4).clip(1e-4)
    travel.times = traffic.matrix(usual, places).round(2)[:, :, np.newaxis]
    if np.ptp(factors):
        travel.factors, travel.begins = factors.tolist(), _BEGINS.tolist()
    else:
        travel.times *= factors[0]
    by_hour = traffic.evidence.by_hour
    trips = np.where(on_weekend[::2] & traffic.evidence.is_dated, by_hour[1], by_hour[0])
    travel.learned = LearnedDay(tuple((np.exp(traffic.level) * factors).tolist()), tuple(trips.tolist()))
    source, error = counted(int(by_hour.sum()), "trip"), _percent(traffic.evidence.error)
    others = (note for note in travel.notes if not note.startswith("Travel times are an estimate"))
    travel.notes = (f"Travel times are learned from {source}; a trip is {error} off on average.", *others)
    travel.lessons += _account(lesson, travel.learned, label)


def _pace(then: Basis, now: Basis, label: str) -> float:
    """What turns today's usual times into those that the model was learned on."""
    if then.kind == now.kind and then.profile == now.profile:
        return now.speed / then.speed if now.speed and then.speed else 1.0
    fact = f"this traffic was learned on {_described(then)}, but today's times are {_described(now)}"
    # A table may be one that was saved from the same roads.
    if {then.kind, now.kind} != {"roads", "travel"}:
        raise InputError(f"{fact}; give the same, or learn again from the log")
    warn(f"{label}: {fact}; unless those are the same times, learn again from the log")
    return 1.0


def _described(basis: Basis) -> str:
    if basis.speed:
        return f"{'straight lines' if basis.kind == 'speed' else 'the distances'} at {basis.speed:g} km/h"
    return f"those of {option(basis.kind)}" + f" by {basis.profile}" * bool(basis.profile)


def _weekend_bands(start: Moment) -> Flags:
    if start.day is None:
        return np.zeros(len(_BEGINS), bool)
    is_tomorrow = _BEGINS + _BAND <= start.clock - _LONGEST_BEFORE_START
    return (start.day.weekday() + is_tomorrow) % 7 >= SATURDAY


def _doubts(lesson: Lesson, places: Places, start: Moment | None) -> list[str]:
    traffic, doubts = lesson.traffic, []
    if "weekend" in traffic.kinds and not (start and start.day):
        doubts.append(f"weekends differ, and this day is taken for a weekday; {give_the_date()}")
    if start and start.day and traffic.evidence.is_dated:
        days = "a weekend" if (is_weekend := start.day.weekday() >= SATURDAY) else "a weekday"
        if not traffic.evidence.by_hour[int(is_weekend)].any():
            doubts.append(f"no trip was on {days}, so this day gets the traffic of the other days")
    if not all(applies(term, places) for term, _ in traffic.terms):
        doubts.append("the stops have no 'lat' and 'lon', so the part of town and the direction play no part")
    if lesson.middle and places.points is not None:
        if (km := kilometres(np.array([lesson.middle]), places.points).min()) > _FAR_KM:
            doubts.append(f"its trips were driven {km:,.0f} km from these stops")
    if abs(traffic.level) > np.log(_ODD_RATIO):
        doubts.append(f"its trips take {np.exp(traffic.level):.3g} times their usual time; check the units")
    return doubts


def _account(lesson: Lesson, day: LearnedDay, label: str) -> tuple[str, ...]:
    traffic, evidence = lesson.traffic, lesson.traffic.evidence
    source = counted(int(evidence.by_hour.sum()), "trip") + f" of {lesson.period}" * bool(lesson.period)
    level = f"{np.exp(traffic.level):.2f} times as long as {_described(lesson.basis)}"
    facts = [f"{label}: {source} take {level}"]
    if np.ptp(day.ratios):
        facts.append(f"On such a day, {_extremes(np.array(day.ratios), np.repeat(day.trips, 2))}")
    facts += _on_lengths(traffic)
    lacking = [words for kind, words in _SUBJECTS.items() if kind not in traffic.kinds]
    lacking = [words for words in lacking if words != "weekend" or evidence.by_hour[1].any()]
    if traffic.kinds:
        facts.append(
            f"What matters: {listed(_SUBJECTS[kind] for kind in _SUBJECTS if kind in traffic.kinds)}"
        )
    facts += [f"The log shows no sure effect of {listed(lacking, last='or')}"] if lacking else []
    check = f"On trips that it had not seen, it was {_percent(evidence.error)} off on average"
    check += f"; one factor for all is {_percent(evidence.plain_error)} off" * bool(traffic.kinds)
    if thin := thin_hours(day, 0, DAY):
        check += f". On such a day, the log has under {FEW_TRIPS} trips an hour {thin}"
    return ". ".join(facts) + ".", check + "."


def _extremes(ratios: Floats, trips: np.ndarray) -> str:
    """Of the hours that the log knows best."""
    bands = np.flatnonzero(trips >= min(FEW_TRIPS, trips.max()))
    ends = bands[ratios[bands].argmin()], bands[ratios[bands].argmax()]
    return "from " + " to ".join(f"{ratios[band]:.2f} at {format_clock(_BEGINS[band])}" for band in ends)


def _on_lengths(traffic: LearnedTraffic) -> list[str]:
    for weights in (weights for term, weights in traffic.terms if term.kind == "length"):
        short, long = np.exp(traffic.level + weights[[3, 6]])  # the knots of 2 and 16 minutes
        return [f"By length, {short:.2f} for a trip that would take 2 min, and {long:.2f} for 16 min"]
    return []


def _percent(error: float) -> str:
    return f"{100 * error:.0f} %"
