"""``osrm-routed``."""

from datetime import datetime
from typing import Any

from deap_tsp.arrays import Floats
from deap_tsp.roads.answers import osrm
from deap_tsp.roads.answers.answer import Answer
from deap_tsp.roads.answers.values import snapped_targets
from deap_tsp.roads.questions import numbered
from deap_tsp.roads.servers.server import Server

_PROFILES = {"car": "driving", "bicycle": "cycling", "foot": "walking"}


class OsrmServer(Server):
    engine, prefix, key_variable = "OSRM", "osrm", "OSRM_API_KEY"
    service = r"/(?:table|route|nearest|trip)/v1(?:/.*)?"
    # With 200 coordinates a URL stays under 8 KB.
    most_sources, most_waypoints, too_large = 100, 200, ("TooBig",)
    unconnected = ("NoTable",)

    def __init__(self, base: str, profile: str) -> None:
        super().__init__(base, profile)
        if profile != "car":
            self.doubts.append(
                f"an OSRM server has only the profile that it was built with; is that {profile}?"
            )

    @staticmethod
    def recognises(complaint: dict[str, Any]) -> bool:
        return str(complaint.get("code")).startswith("Invalid")

    def _ask_snapped(self, points: Floats) -> Any:
        return snapped_targets(self._get_table(points[:1], points))

    def _ask_table(self, sources: Floats, targets: Floats, departure: datetime | None) -> Floats:
        return self._values(self._get_table(sources, targets), len(sources), len(targets))

    def _ask_legs(self, points: Floats, departure: datetime | None) -> Any:
        options = "steps=true&geometries=polyline6&overview=false&continue_straight=false"
        return osrm.legs(self._get("route", points, options))

    def _get_table(self, sources: Floats, targets: Floats) -> Answer:
        points, origins, destinations = numbered(sources, targets)
        ends = f"sources={';'.join(origins)}&destinations={';'.join(destinations)}"
        return osrm.table(self._get("table", points, f"annotations=duration,distance&{ends}"))

    def _get(self, service: str, points: Floats, options: str) -> Any:
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points.tolist())
        path = f"/{service}/v1/{_PROFILES[self.profile]}/{places}?{options}&generate_hints=false"
        return self._client.ask(path)
