"""Links that hand stops to a navigator. None needs a key."""

import math
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from deap_tsp.formats.plan.rows import PlanRow

_GOOGLE, _APPLE = "https://www.google.com/maps/dir/?", "https://maps.apple.com/?"
_GOOGLE_MODES = {"bicycle": "bicycling", "foot": "walking"}
_APPLE_MODES = {"car": "d", "foot": "w"}  # without one, it takes the mode that the user prefers
# The limit in a phone's browser. Elsewhere it is nine, and those beyond it are dropped in silence.
_MOST_WAYPOINTS = 3


class Ways(NamedTuple):
    """To one stop, from wherever the driver is."""

    coordinates: str
    google: str
    app: str  # which Android hands to any navigator; an iPhone does not
    apple: str


class Stretch(NamedTuple):
    first: int  # in the order of the day
    last: int
    link: str


def ways_to(row: PlanRow, profile: str) -> Ways:
    place, mode = _place(row), {"dirflg": _APPLE_MODES[profile]} if profile in _APPLE_MODES else {}
    return Ways(
        place.replace(",", ", "),
        _link(profile, destination=place),
        f"geo:{place}?q={place}",
        _APPLE + urlencode({"daddr": place, **mode}),
    )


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
    return _GOOGLE + urlencode({"api": 1, **given, "travelmode": _GOOGLE_MODES.get(profile, "driving")})
