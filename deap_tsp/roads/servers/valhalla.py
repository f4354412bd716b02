"""``valhalla_service``, which may know speeds by the time of day."""

from datetime import datetime, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.roads.answers import valhalla
from deap_tsp.roads.servers.client import Refusal
from deap_tsp.roads.servers.server import Server

_COSTINGS = {"car": "auto", "bicycle": "bicycle", "foot": "pedestrian"}
_DEPART_AT = 1
_ANY_TIME = datetime(2025, 1, 15, 12)


class ValhallaServer(Server):
    engine, prefix, key_variable = "Valhalla", "valhalla", "VALHALLA_API_KEY"
    service = r"/(?:sources_to_targets|locate|status)"
    knows_time_of_day = True
    most_sources, most_waypoints, too_large = 50, 20, (150,)
    too_far, table_limit = (154,), "max_matrix_distance"
    unconnected = (170, 442)

    @staticmethod
    def recognises(complaint: dict[str, Any]) -> bool:
        return "error_code" in complaint

    def zone_at(self, point: Floats) -> tzinfo | None:
        (name,) = self._kept(self._zone_name, point)
        return ZoneInfo(name) if name else None

    def table(self, points: Floats, departure: datetime | None) -> Floats:
        """Its matrix search gives up on some trips, such as long ones. Its route search does not."""
        from scipy.sparse.csgraph import connected_components

        values = super().table(points, departure)
        if not (lacking := np.isinf(values[0])).any():
            return values
        # The stops of a group reach each other, so one missing road between two groups stands for all.
        groups, apart = connected_components(~lacking, connection="strong")[1], set()
        for origin, target in np.argwhere(lacking):
            if (pair := (groups[origin], groups[target])) not in apart:
                values[:, origin, target] = self._kept(self._trip, points[[origin, target]], departure)
                if np.isinf(values[0, origin, target]) and pair[0] != pair[1]:
                    apart.add(pair)
        return values

    def _zone_name(self, point: Floats) -> list[str]:
        """A route that has a time of departure tells it, even one that goes nowhere."""
        name = valhalla.zone_name(self._route(np.array([point, point]), _ANY_TIME))
        return [name and ZoneInfo(name).key]

    def _ask_snapped(self, points: Floats) -> Any:
        return valhalla.snapped(self._post("locate", None, locations=_places(points)))

    def _ask_table(self, sources: Floats, targets: Floats, departure: datetime | None) -> Floats:
        # With more sources than targets, it would drop the time of departure.
        padded = np.resize(targets, (max(len(sources), len(targets)), 2)) if departure else targets
        response = self._post(
            "sources_to_targets", departure, sources=_places(sources), targets=_places(padded), verbose=False
        )
        shape = len(sources), len(padded)
        return self._values(valhalla.table(response, shape), *shape)[:, :, : len(targets)]

    def _ask_legs(self, points: Floats, departure: datetime | None) -> Any:
        return valhalla.legs(self._route(points, departure))

    def _trip(self, ends: Floats, departure: datetime | None) -> list[float]:
        try:
            response = self._route(ends, departure)
        except Refusal as refusal:
            if refusal.code in self.too_far:
                raise self._too_long(ends[:1], ends[1:], refusal, "max_distance") from None
            if refusal.code not in self.unconnected:
                raise
            return [np.inf, np.inf]
        return self._values(valhalla.route_as_table(response), 1, 1).ravel().tolist()

    def _route(self, points: Floats, departure: datetime | None) -> Any:
        return self._post("route", departure, locations=_places(points), directions_type="none")

    def _post(self, service: str, departure: datetime | None, **question: Any) -> Any:
        if departure:
            local = departure.replace(tzinfo=None).isoformat(timespec="minutes")
            question["date_time"] = {"type": _DEPART_AT, "value": local}
        return self._client.ask(f"/{service}", question | {"costing": _COSTINGS[self.profile]})


def _places(points: Floats) -> list[dict[str, float]]:
    return [{"lat": lat, "lon": lon} for lat, lon in points.tolist()]
