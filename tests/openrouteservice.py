"""A stand-in for openrouteservice, after its MatrixService and MatrixSearchContextBuilder.

Its world is a box in which every trip goes north or south first, and then east or west, at 10 m/s.
"""

import re
from dataclasses import dataclass
from itertools import pairwise, product
from math import inf

from tests.road_samples import length

LAKE = (45.9, 4.9)  # in the box, but near no road


def road(origin, target):
    return [tuple(origin), (target[0], origin[1]), tuple(target)]


def _error(status, code, message):
    return status, {"error": {"code": code, "message": message}, "info": {"engine": {"version": "9.0.0"}}}


@dataclass
class Openrouteservice:
    folder: str = "/ors"
    key: str | None = None
    most_routes: int = 2500
    most_waypoints: int = 50
    most_searched: float = inf  # metres over all the trips of a table, for its limit on visited nodes

    def __call__(self, request):
        if self.key and "Authorization" not in request.headers:
            return 401, {"error": "Authorization field missing"}
        if self.key and request.headers["Authorization"] != self.key:
            return 403, {"error": "Access to this API has been disallowed"}
        profile = "(?:driving-car|cycling-regular|foot-walking)"
        if re.fullmatch(f"{self.folder}/v2/matrix/{profile}", request.path):
            return self.matrix(request.body)
        if re.fullmatch(f"{self.folder}/v2/directions/{profile}/geojson", request.path):
            return self.directions(request.body)
        return 404, b"<html>Not Found</html>"

    def matrix(self, query):
        if len(places := [(lat, lon) for lon, lat in query.get("locations", ())]) < 2:
            return _error(400, 6003, "Parameter 'locations' has incorrect value or format.")
        ends = {kind: [places[int(index)] for index in query[kind]] for kind in ("sources", "destinations")}
        if len(ends["sources"]) * len(ends["destinations"]) > self.most_routes:
            limit = f"Only a total of {self.most_routes} routes are allowed."
            return _error(400, 6004, f"Request parameters exceed the server configuration limits. {limit}")
        faults = [
            f"{kind[:-1].title()} point(s) {outside} out of bounds: ..."
            for kind, points in ends.items()
            if (outside := [i for i, (lat, lon) in enumerate(points) if not (45 < lat < 46 and 4 < lon < 5)])
        ]
        if faults:
            return _error(404, 6010, ". ".join(faults))
        if sum(length(road(*trip)) for trip in product(*ends.values())) > self.most_searched:
            return _error(500, 6020, "Unable to compute a distance/duration matrix: too many visited nodes")
        answer = {
            kind: [None if point == LAKE else {"location": point[::-1]} for point in points]
            for kind, points in ends.items()
        }
        for metric in query.get("metrics", ["duration"]):
            scale = {"duration": 10, "distance": 1}[metric]
            answer[f"{metric}s"] = [
                [
                    None if LAKE in (a, b) else round(length(road(a, b)) / scale, 2)
                    for b in ends["destinations"]
                ]
                for a in ends["sources"]
            ]
        return 200, answer | {"metadata": {"service": "matrix", "query": query}}

    def directions(self, query):
        if len(places := [(lat, lon) for lon, lat in query["coordinates"]]) > self.most_waypoints:
            return _error(
                400,
                2004,
                f"The specified number of waypoints must not be greater than {self.most_waypoints}.",
            )
        line = [places[0], *(point for leg in pairwise(places) for point in road(*leg)[1:])]
        route = {
            "properties": {"way_points": list(range(0, len(line), 2))},
            "geometry": {"type": "LineString", "coordinates": [point[::-1] for point in line]},
        }
        return 200, {"type": "FeatureCollection", "features": [route]}
