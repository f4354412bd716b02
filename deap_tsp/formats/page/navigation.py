"""Links that hand stops to Google Maps, which needs no key for them."""

import math
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from deap_tsp.formats.plan.rows import PlanRow

_DIRECTIONS = "https://www.google.com/maps/dir/?"
_MODES = {"car": "driving", "bicycle": "bicycling", "foot": "walking"}
# The limit in a phone's browser. Elsewhere it is nine, and those beyond it are dropped in silence.
_MOST_WAYPOINTS = 3


class Stretch(NamedTuple):
    first: int  # in the order of the day
    last: int
    link: str


def link_to(row: PlanRow, profile: str) -> str:
    """From wherever the driver is."""
    return _link(profile, destination=_place(row))


def stretches(rows: Sequence[PlanRow], profile: str) -> list[Stretch]:
    """The whole route. Each begins where the one before ends."""
    found = []
    for start in range(0, len(rows) - 1, _MOST_WAYPOINTS + 1):
        first, *between, last = rows[start : start + _MOST_WAYPOINTS + 2]
        waypoints = "|".join(map(_place, between))
        link = _link(profile, origin=_place(first), destination=_place(last), waypoints=waypoints)
        found.append(Stretch(first.order, last.order, link))
    return found


def _place(row: PlanRow) -> str:
    return f"{row.point[0]:.6f},{math.remainder(row.point[1], 360):.6f}"


def _link(profile: str, **places: str) -> str:
    given = {name: place for name, place in places.items() if place}
    return _DIRECTIONS + urlencode({"api": 1, **given, "travelmode": _MODES.get(profile, "driving")})
