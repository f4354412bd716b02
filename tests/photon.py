"""A stand-in for Photon, whose search index is not to be had from a package.

Its pages and keys are those of StatusRequestHandler and GeocodeJsonFormatter in github.com/komoot/photon.
Like Photon, it answers with whatever has some of the words.
"""

import re
from urllib.parse import parse_qs, urlsplit

from tests.road_samples import answering

HOUSES = {
    ("Mill Lane", "7"): (47.10, 9.50),
    ("Mill Lane", "31"): (47.11, 9.50),
    ("Kirchgasse", "3"): (47.10, 9.53),
    ("Äulestrasse", "12"): (47.13, 9.52),
}


def answer(request):
    url = urlsplit(request.path)
    if url.path == "/status":
        return 200, {"status": "Ok", "import_date": "2027-01-01T00:00:00Z"}
    if url.path != "/api":
        return 404, b"Not found"
    words = {word[:4] for word in re.findall(r"\w+", parse_qs(url.query)["q"][0].lower())}
    shared = {"osm_key": "building", "type": "house", "postcode": "1234", "city": "Ash", "country": "Oakland"}
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": point[::-1]}}
        | {"properties": shared | {"street": street, "housenumber": number}}
        for (street, number), point in HOUSES.items()
        if street[:4].lower() in words
    ]
    return 200, {"type": "FeatureCollection", "features": features}


def photon():
    return answering(answer)


def asked(server):
    """The addresses, in turn."""
    queries = (parse_qs(urlsplit(request.path).query) for request in server.requests)
    return [query["q"][0] for query in queries if "q" in query]
