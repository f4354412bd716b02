import csv
import os
import time
from itertools import pairwise

import pytest

from deap_tsp import InputError, InputWarning, read_day
from deap_tsp.roads.cache import forget_old_answers
from deap_tsp.roads.gazetteers import geocoder
from deap_tsp.roads.gazetteers.geocoder import Geocoder
from tests.nominatim import nominatim
from tests.photon import answer, asked, photon
from tests.road_samples import answering
from tests.trip_logs import write_rows


@pytest.mark.slow
def test_a_real_nominatim(villages, tmp_path):
    expected = {
        "7 mill lane ash": ("exact", 47.1002, 9.501),
        "Mill Lane 7, 9494 Birch, Liechtenstein": ("exact", 47.1602, 9.501),
        "11 Mill Lane, Ash": ("exact", 47.1002, 9.503),
        "Crust, Ash": ("exact", 47.1002, 9.503),
        "31 Mill Lane": ("near", 47.1002, 9.507),
        "Birch": ("near", 47.161, 9.504),
        "99 Mill Lane, Ash": ("street only", 47.1, 9.504),
        "7 Mill Lane": ("none", 0, 0),
        "7 Mill Lane, Wien": ("none", 0, 0),
    }
    stops = write_rows(
        tmp_path / "stops.csv", [("name", "address"), *((f"S{n}", a) for n, a in enumerate(expected))]
    )
    with (
        nominatim(villages) as url,
        pytest.warns(InputWarning),
        pytest.raises(InputError, match="2 addresses"),
    ):
        read_day(stops, speed=30, geocoder=url, save_stops=tmp_path / "found.csv")
    with open(tmp_path / "found.csv", encoding="utf-8-sig") as file:
        rows = csv.DictReader(file)
        found = {
            row["address"]: (row["match"], float(row["lat"] or 0), float(row["lon"] or 0)) for row in rows
        }
    assert found == expected


def test_answers_are_kept_for_thirty_days(roads_cache):
    with photon() as server:
        for days, count in ((0, 1), (29, 1), (31, 2)):
            for path in roads_cache.glob("*"):
                os.utime(path, (time.time() - days * 86_400,) * 2)
            forget_old_answers()
            assert Geocoder(server.url).gazetteer("3 Kirchgasse").entries("Kirchgasse")[0].number == "3"
            assert len(asked(server)) == count
    assert server.requests[-1].headers["User-Agent"].startswith("deap-tsp/")


@pytest.mark.parametrize(
    ("url", "pause"),
    [
        ("https://nominatim.openstreetmap.org", 1.1),
        ("https://geocoder.example.org/api", 1.1),
        ("http://localhost:8080", 0),
        ("http://192.168.1.5:2322", 0),
    ],
)
def test_only_ones_own_server_is_asked_without_a_pause(url, pause):
    assert Geocoder(url)._client._pause == pause  # nothing is sent


def test_the_pause_holds_for_retries_too_and_a_longer_one_is_kept_if_the_server_asks(monkeypatch):
    now, times, faults = [0.0], [], [(503, {}), (429, {}, ("Retry-After", "7"))]
    monkeypatch.setattr(geocoder, "_is_own", lambda host: False)
    monkeypatch.setattr("deap_tsp.roads.servers.client.time.monotonic", lambda: now[0])
    monkeypatch.setattr("time.sleep", lambda seconds: now.__setitem__(0, now[0] + seconds))

    def busy(request):
        times.append(now[0])
        return faults.pop(0) if faults else answer(request)

    with answering(busy) as server:
        found = list(map(Geocoder(f"{server.url}/api").gazetteer, ["7 Mill Lane", "3 Kirchgasse"]))
    assert [later - time for time, later in pairwise(times)] == pytest.approx([1.1, 7, 1.1])
    assert all(each.names for each in found)


def test_a_public_server_gets_only_a_small_task(monkeypatch):
    monkeypatch.setitem(geocoder._PUBLIC, "127.0.0.1", "Photon")
    monkeypatch.setattr(geocoder, "MOST_PUBLIC_QUESTIONS", 2)
    with photon() as server, pytest.raises(InputError, match="is for small tasks"):
        list(map(Geocoder(server.url).gazetteer, "abc"))
    assert asked(server) == ["a", "b"]


@pytest.mark.parametrize(
    ("path", "reply", "kind", "error"),
    [
        ("", (404, b"no"), InputError, "found no Nominatim or Photon.*status 404"),
        ("/search", (200, {"features": []}), OSError, "not one that Nominatim gives"),
        ("/search", (200, [{"lat": "95", "lon": "9"}]), OSError, "not one that Nominatim gives"),
        ("/api", (200, {"features": [{}]}), OSError, "not one that Photon gives"),
        ("/search", (403, b"blocked"), OSError, "status 403"),
        ("/search", (302, b"", ("Location", "/elsewhere")), OSError, "it points to '/elsewhere'"),
    ],
)
def test_a_server_that_fails_is_asked_once(path, reply, kind, error):
    with answering(lambda request: reply) as server, pytest.raises(kind, match=error):
        Geocoder(server.url + path).gazetteer("7 Mill Lane")
    assert len(server.requests) == 1


@pytest.mark.parametrize("url", ["nominatim", "ftp://example.org", "http://example.org?key=secret", 5])
def test_a_wrong_url(url):
    with pytest.raises(InputError, match="`geocoder`: ") as raised:
        Geocoder(url)
    assert "secret" not in str(raised.value)
