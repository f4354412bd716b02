"""From a log to the traffic that it shows, with an account of the trips that were set aside."""

from datetime import date
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags
from deap_tsp.errors import InputError
from deap_tsp.formats.day.logs.log import Log
from deap_tsp.formats.day.logs.places import NEAR_METRES, Ends, todays_places
from deap_tsp.formats.day.records import Basis, Stops
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.learning.legs import SATURDAY, Legs
from deap_tsp.learning.model import LearnedTraffic, halfway, learn
from deap_tsp.learning.outliers import outliers
from deap_tsp.messages import listed, option, shown, warn
from deap_tsp.problems.travel.traffic import DAY
from deap_tsp.roads.geodesy import metres_apart

_FEWEST_TRIPS, _MOST_UNREADABLE = 10, 0.5
_SHORTEST_METRES, _SHORTEST_SECONDS = 100, 1  # below which a receiver's drift would count as a trip
_FIRST_REAL_DAY = 8  # a log may have weekdays for dates, as the first seven days of all


class Lesson(NamedTuple):
    """A model, and the times and the region that it is for."""

    traffic: LearnedTraffic
    basis: Basis
    middle: tuple[float, float] | None  # of the trips, to a tenth of a degree
    period: str  # such as "2027-02-01 to 2027-02-26"


class _Sieve:
    """The trips that are still in, and a count of the others by reason."""

    def __init__(self, log: Log) -> None:
        self.trips, self._rows = np.arange(len(log)), log.rows
        self.reasons: list[str] = []

    def set_aside(self, which: Flags, reason: str) -> Flags:
        """`which` goes by the trips that are still in. Returns those that stay."""
        if count := int(which.sum()):
            first = (
                ""
                if self._rows is None
                else f" ({'first in ' * (count > 1)}row {self._rows[self.trips[which][0]]})"
            )
            self.reasons.append(f"{count:,} {reason}{first}")
        self.trips = self.trips[~which]
        return ~which

    def check_enough(self, advice: str = "") -> None:
        if len(self.trips) < _FEWEST_TRIPS:
            aside = f"; set aside: {listed(self.reasons)}" if self.reasons else ""
            fault = f"only {counted(len(self.trips), 'trip')} can be used, and it takes {_FEWEST_TRIPS}"
            raise InputError(f"{fault}{aside}{advice}")


def lesson_from(log: Log, stops: Stops, kept: list[int], basis: Basis, label: str) -> tuple[Lesson, str]:
    """And what was read of the log, in words."""
    account = f"{label}: {counted(len(log), 'trip')}{log.account}"
    if (unreadable := int(log.is_incomplete.sum())) > _MOST_UNREADABLE * len(log):
        raise InputError(f"{log.fault}; {unreadable:,} of the {len(log):,} trips cannot be read")
    if unreadable:
        warn(
            f"{label}: {log.fault}, so that trip is set aside"
            + f", like {unreadable - 1:,} more" * (unreadable > 1)
        )
    if len(log) > basis.most_trips:
        log = log.only(np.sort(np.random.default_rng(0).choice(len(log), basis.most_trips, replace=False)))
        account += f". {len(log):,} of them, drawn at random, are enough"
    sieve, ends = _Sieve(log), Ends(log, stops, basis)
    legs = _possible_legs(log, ends, sieve, stops, kept, label)
    seconds = log.seconds[sieve.trips]
    is_quick, is_slow = outliers(halfway(legs, seconds), seconds)
    stay = sieve.set_aside(is_quick, "far too quick")
    stay[stay] = sieve.set_aside(is_slow[stay], "far too slow, as with a stop on the way")
    sieve.check_enough()
    days = (log.departures[sieve.trips] // DAY).astype(int) if log.is_dated else None
    traffic = learn(legs.only(stay), seconds[stay], days)
    middle = None if legs.places.points is None else np.median(legs.places.points, axis=0).round(1).tolist()
    aside = f". Set aside {len(log) - len(sieve.trips):,}: {listed(sieve.reasons, 8)}"
    aside = aside if sieve.reasons[1:] else f". Set aside: {listed(sieve.reasons) or 'none'}"
    return Lesson(traffic, basis, middle and (middle[0], middle[1]), _period(days)), f"{account}{aside}."


def _possible_legs(log: Log, ends: Ends, sieve: _Sieve, stops: Stops, kept: list[int], label: str) -> Legs:
    sieve.set_aside(log.is_incomplete, "that cannot be read")
    is_unknown = ~ends.is_known[sieve.trips]
    is_nowhere = is_unknown[:, 0] | is_unknown[:, 1]
    advice = _on_unknown_places(log, sieve.trips, is_unknown) if is_unknown.any() else ""
    sieve.set_aside(is_nowhere, "with an unknown place")
    sieve.check_enough(f"; {advice}" * bool(advice))
    if advice:
        warn(f"{label}: {counted(int(is_nowhere.sum()), 'trip')} set aside: {advice}")
    seconds, points = log.seconds[sieve.trips], ends.points[sieve.trips]
    is_lost = (
        abs(points).sum(axis=2).min(axis=1) == 0
    ) & stops.geographic  # at 0, 0, from a receiver without a fix
    sieve.set_aside((seconds <= 0) | (seconds > DAY) | is_lost, "impossible")
    usual = ends.usual_seconds(sieve.trips)
    usual = usual[sieve.set_aside(~np.isfinite(usual), "off the map or without a road")]
    is_short = usual < _SHORTEST_SECONDS
    if stops.geographic:
        is_short |= metres_apart(*ends.points[sieve.trips].transpose(1, 0, 2)) < _SHORTEST_METRES
    usual = usual[sieve.set_aside(is_short, "that went nowhere")]
    sieve.check_enough()
    days, clocks = np.divmod(log.departures[sieve.trips], DAY)
    on_weekend = ((days - 1) % 7 >= SATURDAY) & log.is_dated
    return Legs(*ends.places(sieve.trips, todays_places(stops, kept)), usual, clocks, on_weekend)


def _on_unknown_places(log: Log, trips: np.ndarray, is_unknown: Flags) -> str:
    counts = np.bincount(log.ends[trips][is_unknown])
    commonest = (each for each in np.argsort(-counts, kind="stable") if each and counts[each])
    if names := listed((shown(log.names[each], 30) for each in commonest), 4):
        cure = "give the log coordinates, or keep every customer in the table of stops"
        return f"the place of {names} is not known; {cure}"
    return (
        f"a table of travel times can time only a trip from within {NEAR_METRES} m of one stop to another; "
        f"give the stops 'lat' and 'lon', and {option('roads')} or {option('speed')}"
    )


def _period(days: np.ndarray | None) -> str:
    if days is None or days.min() < _FIRST_REAL_DAY:
        return ""
    return " to ".join(str(date.fromordinal(day)) for day in sorted({days.min(), days.max()}))
