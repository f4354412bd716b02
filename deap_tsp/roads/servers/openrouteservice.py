"""openrouteservice, public or self-hosted."""

import re
from datetime import datetime
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.messages import warn
from deap_tsp.roads.answers import osrm
from deap_tsp.roads.answers.answer import Answer
from deap_tsp.roads.answers.values import snapped_targets
from deap_tsp.roads.questions import longitudes_first, numbered
from deap_tsp.roads.servers.client import Refusal, complaint_in
from deap_tsp.roads.servers.server import Server

_PROFILES = {"car": "driving-car", "bicycle": "cycling-regular", "foot": "foot-walking"}
_OUT_OF_BOUNDS = re.compile(r"Destination point\(s\) \[([0-9, ]+)\] out of bounds")
_ANY_RADIUS = -1
_TOO_MANY_NODES = 6020  # were visited by the search for a table
_PUBLIC_HOST, _FORMER_HOST = "https://api.heigit.org", "https://api.openrouteservice.org"
_PUBLIC = f"{_PUBLIC_HOST}/openrouteservice"


class OpenrouteserviceServer(Server):
    engine, prefix, key_variable = "openrouteservice", "ors", "ORS_API_KEY"
    service = r"/v2(?:/.*)?"
    most_sources, most_waypoints, too_large = 50, 50, (6004, 2004, _TOO_MANY_NODES)
    too_far, table_limit = (_TOO_MANY_NODES,), "maximum_visited_nodes"

    def __init__(self, base: str, profile: str) -> None:
        super().__init__(_PUBLIC if base.lower() == _PUBLIC_HOST else base, profile)
        # Said at once, since the request may fail. The key is sent only to the host that the user names.
        if base.lower() == _FORMER_HOST:
            warn(f"{base} is the former address of openrouteservice; it has moved to {_PUBLIC}")

    @staticmethod
    def is_named_in(base: str) -> bool:
        return "openrouteservice" in base.lower() or base.lower() == _PUBLIC_HOST

    @staticmethod
    def recognises(complaint: dict[str, Any]) -> bool:
        return isinstance(complaint.get("error"), dict) and complaint["error"].get("code") in range(
            6000, 6100
        )

    def _ask_snapped(self, points: Floats) -> Any:
        """By a table, which every version has. It refuses points outside its map, and lists them."""
        try:
            return snapped_targets(self._post_table(points[:1], points))
        except Refusal as refusal:
            if not (outside := _OUT_OF_BOUNDS.search(complaint_in(refusal.body)[1])):
                raise
        snapped = np.full(points.shape, np.nan)
        inside = np.delete(np.arange(len(points)), list(map(int, outside[1].split(","))))
        if len(inside):
            snapped[inside] = self._ask_snapped(points[inside])
        return snapped

    def _ask_table(self, sources: Floats, targets: Floats, departure: datetime | None) -> Floats:
        return self._values(self._post_table(sources, targets), len(sources), len(targets))

    def _ask_legs(self, points: Floats, departure: datetime | None) -> Any:
        # A route looks for a road within 350 m unless told otherwise, and a table much further.
        question = {"coordinates": longitudes_first(points), "radiuses": [_ANY_RADIUS] * len(points)}
        path = f"/v2/directions/{_PROFILES[self.profile]}/geojson"
        return osrm.geojson_legs(self._client.ask(path, question))

    def _post_table(self, sources: Floats, targets: Floats) -> Answer:
        points, origins, destinations = numbered(sources, targets)
        question = {"locations": longitudes_first(points), "sources": origins, "destinations": destinations}
        path = f"/v2/matrix/{_PROFILES[self.profile]}"
        return osrm.table(self._client.ask(path, question | {"metrics": ["duration", "distance"]}))
