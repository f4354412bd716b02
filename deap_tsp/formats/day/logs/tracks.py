"""GPX tracks, cut into trips where the vehicle stood still."""

import math
from array import array

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.calendar import Moment
from deap_tsp.formats.day.logs.log import Log
from deap_tsp.formats.day.logs.moments import LogCalendar, Moments
from deap_tsp.formats.day.sources.xml_text import scan_xml
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.limits import check_limit
from deap_tsp.messages import shown
from deap_tsp.roads.geodesy import metres_apart

# Longer than a red light, and further than a receiver drifts.
_STANDSTILL_SECONDS, _STANDSTILL_METRES = 120, 50
_LONGEST_GAP_SECONDS = 180  # in a longer one, the vehicle may have stood anywhere
_MOST_POINTS, _MOST_ELEMENTS, _DEEPEST, _LONGEST_TIME = 2**21, 2**24, 100, 100


class _TrackPoints:
    """Collects them while the XML is scanned: a month's tracks are too large to hold as a tree."""

    def __init__(self) -> None:
        self.degrees, self.tracks, self.moments = array("d"), array("i"), Moments()
        self._tags: list[str] = []
        self._elements, self._track, self._time = 0, 0, ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self._tags and tag != "gpx":
            raise InputError(f"this XML is {shown(tag)}; traffic is learned from GPX tracks, or from a table")
        self._tags.append(tag)
        self._elements += 1
        check_limit(len(self._tags), _DEEPEST, "levels of XML")
        check_limit(self._elements, _MOST_ELEMENTS, "XML elements")
        self._track += tag == "trk"
        if self._is_in_point():
            self._time = ""
            self.degrees.extend(_number(attributes.get(axis, "")) for axis in ("lat", "lon"))
            self.tracks.append(self._track)
            check_limit(len(self.tracks), _MOST_POINTS, "track points")

    def data(self, text: str) -> None:
        if self._tags[-2:] == ["trkpt", "time"]:
            self._time = (self._time + text).strip()[:_LONGEST_TIME]

    def end(self, tag: str) -> None:
        if self._is_in_point():
            self.moments.extend([self._time])
        self._tags.pop()

    def _is_in_point(self) -> bool:
        return self._tags[-1] == "trkpt" and self._tags.count("trkpt") == 1


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def parse_tracks(text: str, start: Moment | None) -> Log:
    scan_xml(text, found := _TrackPoints())
    if not found.tracks:
        raise InputError(
            "the GPX file has no track; traffic is learned from points that were recorded on the way"
        )
    times = LogCalendar(start, [found.moments]).times(found.moments)
    points = np.frombuffer(found.degrees).reshape(-1, 2)
    is_whole = (times.days > 0) & (abs(points) <= (90, 180)).all(axis=1) & points.any(axis=1)
    if not is_whole.any():
        raise InputError(
            "no point of its tracks has both a place and a time; export the track as it was driven"
        )
    points, local, seconds = points[is_whole], times.local[is_whole], (times.local - times.offsets)[is_whole]
    firsts, lasts = _drives(points, seconds, np.frombuffer(found.tracks, "i")[is_whole])
    account = f", cut from {counted(len(points), 'track point')} where the vehicle stood still"
    if lacking := int((~is_whole).sum()):
        account += f" ({lacking:,} more without a place or a time)"
    ends = np.stack([points[firsts], points[lasts]], axis=1)
    nameless = np.zeros((len(firsts), 2), np.int32)
    return Log(local[firsts], seconds[lasts] - seconds[firsts], ends, nameless, account=account)


def _drives(points: Floats, seconds: Floats, tracks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last point of each."""
    steps = np.diff(seconds)
    is_joined = (np.diff(tracks) == 0) & (steps >= 0) & (steps <= _LONGEST_GAP_SECONDS)
    is_driven = is_joined & ~_is_standing(points, np.where(is_joined, steps, _LONGEST_GAP_SECONDS))
    edges = np.diff(is_driven.astype(int), prepend=0, append=0)
    return np.flatnonzero(edges > 0), np.flatnonzero(edges < 0)


def _is_standing(points: Floats, steps: Floats) -> Flags:
    """For each step from a point to the next, whether it lies within a standstill."""
    clock, count = np.append(0, steps.cumsum()), len(points)
    firsts = np.flatnonzero(clock + _STANDSTILL_SECONDS <= clock[-1])
    lasts = np.searchsorted(clock, clock[firsts] + _STANDSTILL_SECONDS)
    # The point halfway too, since a drive round the block also ends where it began.
    gaps = (metres_apart(points[firsts], points[others]) for others in (lasts, (firsts + lasts) // 2))
    is_still = np.maximum(*gaps) < _STANDSTILL_METRES
    begun, ended = (np.bincount(each[is_still], minlength=count) for each in (firsts, lasts))
    return (begun - ended).cumsum()[:-1] > 0
