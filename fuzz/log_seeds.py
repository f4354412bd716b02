"""Logs and tracks of a dozen trips between three stops, and traffic as if it had been learned from them."""

import json
from datetime import UTC, datetime, timedelta

_PLACES = {"A": (45.7, 4.8), "B": (45.72, 4.8), "C": (45.7, 4.84)}
STOPS = ("name,lat,lon\n" + "".join(f"{name},{lat},{lon}\n" for name, (lat, lon) in _PLACES.items())).encode()
_TRIPS = [
    ("ABC"[n % 3], "BCA"[n % 3], left, left + timedelta(minutes=8 + n % 4))
    for n in range(12)
    if (left := datetime(2027, 2, 11, 7, 5, tzinfo=UTC) + timedelta(hours=7 * n))
]


def _log(header: str, row: str) -> bytes:
    rows = (
        row.format(a, b, left, arrived, _PLACES[a], _PLACES[b], left.timestamp())
        for a, b, left, arrived in _TRIPS
    )
    return "\n".join([header, *rows]).encode()


LOGS = [
    _log("from,to,left,arrived", "{0},{1},{2:%Y-%m-%d %H:%M},{3:%Y-%m-%d %H:%M}"),
    _log("Datum;Von;Nach;Abfahrt;Ankunft", "{2:%d.%m.%Y};{0};{1};{2:%H:%M};{3:%H:%M}"),
    _log("day,origin,destination,start,minutes", "{2:%a},{0},{1},{2:%I:%M %p},9"),
    _log("start_lat,start_lon,end_lat,end_lon,start_time,seconds", "{4[0]},{4[1]},{5[0]},{5[1]},{6:.0f},500"),
    _log(
        "from\tto\tleft\tarrived",
        "{4[0]:.2f}, {4[1]:.2f}\t{5[0]:.2f}, {5[1]:.2f}\t{2:%FT%TZ}\t{3:%FT%T+00:00}",
    ),
]
_POINT = '<trkpt lat="{}" lon="{}"><time>{:%FT%TZ}</time></trkpt>'
_POINTS = (
    _POINT.format(*_PLACES[a], left) + _POINT.format(*_PLACES[b], left + timedelta(seconds=170))
    for a, b, left, _ in _TRIPS
)
TRACKS = [f"<gpx><trk><name>Van</name><trkseg>{''.join(_POINTS)}</trkseg></trk></gpx>".encode()]
_LEARNED = {
    "format": "deap-tsp learned traffic",
    "version": 1,
    "relative_to": {"kind": "speed", "speed": 25, "profile": None},
    "period": "2027-02-01",
    "middle": [45.7, 4.8],
    "dated": True,
    "trips_by_hour": [[9] * 24] * 2,
    "error": 0.2,
    "error_of_one_factor": 0.3,
    "level": 0.2,
}
_CURVES = {"time": 48, "weekend": 48, "length": 11, "direction": 16}
_TERMS = [
    [{"kind": kind, "weights": [n % 3 / 4 for n in range(size)]} for kind, size in _CURVES.items()],
    [{"kind": "grid", "cell": [0.1, 0.1], "nodes": [[457, 48], [458, 48]], "weights": [0.1, -1]}],
    [{"kind": "names", "names": ["a", "c"], "weights": [0.1, -1]}],
]
LEARNED = [json.dumps(_LEARNED | {"terms": terms}).encode() for terms in _TERMS]
