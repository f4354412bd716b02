"""``valhalla_service``, which may know speeds by the time of day."""

from datetime import datetime
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.roads.osrm_answers import decoded
from deap_tsp.roads.servers.client import Refusal
from deap_tsp.roads.servers.server import Server, checked_block

_COSTINGS = {"car": "auto", "bicycle": "bicycle", "foot": "pedestrian"}
_DEPART_AT = 1


class ValhallaServer(Server):
    engine, prefix, key_variable = "Valhalla", "valhalla", "VALHALLA_API_KEY"
    service = r"/(?:sources_to_targets|locate|status)"
    knows_time_of_day = True
    most_sources, most_waypoints, too_large = 50, 20, (150,)
    unconnected = (170, 442)

    @staticmethod
    def recognises(complaint: dict[str, Any]) -> bool:
        return "error_code" in complaint

    def table(self, points: Floats, departure: datetime | None) -> Floats:
        """Its matrix search can give up on a trip that two others add up to. Its route search does not."""
        values = super().table(points, departure)
        if (lacking := np.isinf(values[0])).any():
            roads = (~lacking).astype(np.float32)
            for origin, target in np.argwhere(lacking & (roads @ roads > 0)):
                values[:, origin, target] = self._kept(self._trip, points[[origin, target]], departure)
        return values

    def _ask_snapped(self, points: Floats) -> Any:
        found = (place["edges"] for place in self._post("locate", None, locations=_places(points)))
        return [
            [edges[0][f"correlated_{axis}"] if edges else None for axis in ("lat", "lon")] for edges in found
        ]

    def _ask_table(self, sources: Floats, targets: Floats, departure: datetime | None) -> Any:
        # With more sources than targets, it would drop the time of departure.
        padded = np.resize(targets, (max(len(sources), len(targets)), 2)) if departure else targets
        answer = self._post(
            "sources_to_targets", departure, sources=_places(sources), targets=_places(padded), verbose=False
        )
        self._warnings += [str(warning["text"]) for warning in answer.get("warnings", ())]
        if isinstance(matrix := answer["sources_to_targets"], dict):
            tables = [matrix["durations"], matrix["distances"]]
        else:  # older versions are always verbose
            tables = [[[trip[key] for trip in row] for row in matrix] for key in ("time", "distance")]
        seconds, kilometres = np.array(tables, float)[:, :, : len(targets)]
        return seconds, (kilometres * 1000).round(1)

    def _ask_legs(self, points: Floats, departure: datetime | None) -> Any:
        return [decoded(leg["shape"]) for leg in self._route(points, departure)["legs"]]

    def _trip(self, ends: Floats, departure: datetime | None) -> list[float]:
        try:
            summary = self._route(ends, departure)["summary"]
        except Refusal as refusal:
            if refusal.code not in self.unconnected:
                raise
            return [np.inf, np.inf]
        seconds, metres = round(summary["time"]), round(summary["length"] * 1000.0, 1)
        return np.ravel(checked_block([[[seconds]], [[metres]]], 1, 1)).tolist()

    def _route(self, points: Floats, departure: datetime | None) -> Any:
        return self._post("route", departure, locations=_places(points), directions_type="none")["trip"]

    def _post(self, service: str, departure: datetime | None, **question: Any) -> Any:
        if departure:
            question["date_time"] = {"type": _DEPART_AT, "value": departure.isoformat(timespec="minutes")}
        return self._client.ask(f"/{service}", question | {"costing": _COSTINGS[self.profile]})


def _places(points: Floats) -> list[dict[str, float]]:
    return [{"lat": lat, "lon": lon} for lat, lon in points.tolist()]
