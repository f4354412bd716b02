"""A routing server that gives the fuzzer's answers in turn, without a socket.

An input is the engine's prefix, and then answers: each a status of three digits and a body.
"""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, repeat
from unittest.mock import patch

import polyline
import requests

from deap_tsp import InputError
from fuzz.wrappers import SEPARATOR

_PLACES = [[2, 1], [2.001, 1], [2, 1.001]]
_SHAPE = polyline.encode([(1, 2), (1, 2.001)], 6)
_TIMES = [[0, 5, 6], [7, 0, 8], [9, None, 0]]
_SNAPPED = {"destinations": [{"location": place} for place in _PLACES]}
_TABLE = {"durations": _TIMES, "distances": _TIMES}


def served(prefix: bytes, *answers: object) -> bytes:
    """An answer is a body, or a pair of a status and a body."""
    pairs = (each if isinstance(each, tuple) else (200, each) for each in answers)
    return SEPARATOR.join([prefix, *(f"{status}{json.dumps(body)}".encode() for status, body in pairs)])


_OSRM = _SNAPPED, _TABLE, {"routes": [{"legs": [{"steps": [{"geometry": _SHAPE}]}] * 3}]}
_LOCATED = [{"edges": [{"correlated_lat": lat, "correlated_lon": lon}]} for lon, lat in _PLACES]
_TRIP = {"trip": {"summary": {"time": 9.5, "length": 0.2}, "legs": [{"shape": _SHAPE}] * 3}}
_VERBOSE = [[{"time": time, "distance": time} for time in row] for row in _TIMES]
_ROUTE = {"geometry": {"coordinates": [*_PLACES, _PLACES[0]]}, "properties": {"way_points": [0, 1, 2, 3]}}
_HALVES = [{"destinations": _SNAPPED["destinations"][part]} for part in (slice(2), slice(2, 3))]
SERVERS = [
    served(b"osrm+", *_OSRM),
    served(b"", (400, {"code": "InvalidQuery", "message": "no"}), *_OSRM),
    served(b"osrm+", (400, {"code": "TooBig"}), *_HALVES, *_OSRM[1:]),
    served(b"valhalla+", _LOCATED, {"sources_to_targets": _TABLE, "warnings": [{"text": "slow"}]}, _TRIP),
    served(b"valhalla+", _LOCATED, {"sources_to_targets": _VERBOSE}, (400, {"error_code": 442}), _TRIP),
    served(b"ors+", _SNAPPED, _TABLE, {"features": [_ROUTE]}),
]
# One that ends in a refusal.
SERVERS += [
    served(b"ors+", (404, {"error": {"message": "Destination point(s) [2] out of bounds"}}), _HALVES[0])
]


def _response(answer: bytes) -> requests.Response:
    response = requests.Response()
    response.status_code, response.raw = (
        int(answer[:3]) if answer[:3].isdigit() else 200,
        io.BytesIO(answer[3:]),
    )
    return response


@contextmanager
def serving(data: bytes) -> Iterator[str]:
    """The URL. The last answer is given again and again, and a server's fault counts as a refusal."""
    prefix, *answers = [*data.split(SEPARATOR), *[b""] * (SEPARATOR not in data)]
    responses, package = map(_response, chain(answers, repeat(answers[-1]))), "deap_tsp.roads.servers"
    with (
        patch(f"{package}.client.Client._send", lambda *request: next(responses)),
        patch(f"{package}.server.remembered", lambda question, answer: answer()),
        patch(f"{package}.finding.remembered", lambda question, answer: answer()),
        patch("deap_tsp.roads.gazetteers.geocoder.remembered", lambda question, answer, kind: answer()),
        patch("deap_tsp.roads.cache.forget_old_answers"),
    ):
        try:
            yield f"{prefix.decode() if prefix in (b'osrm+', b'valhalla+', b'ors+') else ''}http://127.0.0.1:9"
        except OSError as error:
            raise InputError(str(error)) from None
