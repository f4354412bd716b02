import os
import pickle
import threading
import time
import traceback

import pytest

from deap_tsp import InputError, InputWarning, read_day, write_plan
from tests.openrouteservice import Openrouteservice
from tests.road_samples import STOPS, answering, free_port, points_in, write_stops

KEY = "5b3ce-not-a-real-key"
STAND_IN = Openrouteservice(folder="")


@pytest.fixture
def read(tmp_path):
    stops = write_stops(tmp_path, points_in(STOPS)[:3])
    return lambda server, prefix="ors+": read_day(stops, roads=prefix + getattr(server, "url", server))


@pytest.fixture
def pauses(monkeypatch):
    monkeypatch.setattr(time, "sleep", (taken := []).append)
    return taken


def failing(*faults):
    waiting = list(faults)
    return answering(lambda request: waiting.pop(0) if waiting else STAND_IN(request))


def test_the_key_is_sent_and_is_kept_nowhere(read, tmp_path, monkeypatch):
    monkeypatch.setenv("ORS_API_KEY", f" {KEY}\n")
    with answering(Openrouteservice(folder="", key=KEY)) as server:
        write_plan(tmp_path / "day.html", day := read(server), [0, 1, 2])
    stored = [pickle.dumps(day), *(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())]
    assert len(stored) == 6 and not any(KEY.encode() in content for content in stored)


def test_a_key_goes_only_to_its_own_engine(read, monkeypatch):
    monkeypatch.setenv("VALHALLA_API_KEY", KEY)
    with answering(STAND_IN) as server:
        read(server, prefix="")
    assert not any("Authorization" in request.headers for request in server.requests)


@pytest.mark.parametrize(
    ("key", "prefix", "said"),
    [
        ("", "ors+", "put a valid key in the environment variable ORS_API_KEY"),
        ("another", "ors+", "the key in ORS_API_KEY is wrong, or its quota for the day is used up"),
        ("two\nlines", "ors+", "ORS_API_KEY holds characters that no key has"),
        (KEY, "", r"wants a key.*ors\+"),
    ],
)
def test_a_missing_or_wrong_key(read, monkeypatch, key, prefix, said):
    monkeypatch.setenv("ORS_API_KEY", key)
    with (
        answering(Openrouteservice(folder="", key=KEY)) as server,
        pytest.raises((OSError, InputError), match=said),
    ):
        read(server, prefix)


@pytest.mark.parametrize(
    "fault", [(400, {"error": f"bad key {KEY}"}), (400, {"code": KEY}), (302, b"", ("Location", f"/{KEY}"))]
)
def test_a_key_that_the_server_repeats_is_not_printed(read, monkeypatch, fault):
    monkeypatch.setenv("ORS_API_KEY", KEY)
    with failing(fault) as server, pytest.raises(OSError, match=r"\*\*\*") as caught:
        read(server)
    assert KEY not in "".join(traceback.format_exception(caught.value)) and len(server.requests) == 1


@pytest.mark.parametrize(
    ("faults", "least", "most"),
    [
        ([(503, b"")] * 3, 1, 10),
        ([(429, b"", ("Retry-After", "7"))], 7, 7),
        ([(429, {"error": "Rate Limit Exceeded"})] * 7, 60, 90),
    ],
)
def test_a_busy_server_is_waited_for(read, pauses, faults, least, most):
    with failing(*faults) as server:
        assert read(server).size == 3
    assert least <= sum(pauses) <= most


@pytest.mark.parametrize(("status", "tries"), [(429, 8), (503, 8), (403, 1), (400, 1), (500, 1)])
def test_a_lasting_fault_is_given_up_on_and_not_remembered(read, pauses, status, tries):
    with failing(*[(status, {"error": "no"})] * tries) as server:
        with pytest.raises(OSError, match=f"answered with status {status}, 'no'"):
            read(server)
        assert len(server.requests) == tries and read(server).size == 3


def test_a_gateway_with_nothing_behind_it_is_not_probed_for_minutes(read, pauses):
    with answering(lambda request: (502, b"")) as server, pytest.raises(InputError, match="found no .*502"):
        read(server, prefix="")
    assert sum(pauses) < 15


def test_a_server_that_is_silent_or_absent(read, monkeypatch, pauses):
    monkeypatch.setattr("deap_tsp.roads.servers.client.ANSWER_SECONDS", 0.05)
    released = threading.Event()
    with answering(lambda request: (released.wait(30), (200, b""))[1]) as server:
        with pytest.raises(OSError, match="did not answer within 0.05 s"):
            read(server)
        released.set()
    assert len(server.requests) <= 2
    with pytest.raises(OSError, match="no answer from the server: 'Connection refused'"):
        read(f"http://127.0.0.1:{free_port()}", prefix="")


PLACES = {"destinations": [{"location": point[::-1]} for point in points_in(STOPS)[:3]]}


@pytest.mark.parametrize(
    "body",
    [
        b"<html>Log in to use this network</html>",
        b'{"durations": [[0, 1',
        b"[" * 100_000,
        [],
        {"destinations": [{"location": [4.8, 95]}] * 3},
        {"destinations": PLACES["destinations"][:2]},
        *(
            PLACES | {"durations": rows, "distances": rows}
            for rows in ([[0]], [[-99] * 3] * 3, [["a"] * 3] * 3, [[10**400] * 3] * 3)
        ),
    ],
    ids=range(10),
)
def test_an_answer_that_is_no_table_gets_one_line(read, body):
    with answering(lambda request: (200, body)) as server:
        with pytest.raises(OSError, match="not with JSON$|not one that openrouteservice gives$"):
            read(server)


def test_answers_are_reused_for_half_a_day_unless_they_are_damaged(read, roads_cache):
    with answering(STAND_IN) as server:
        first, asked = read(server, prefix=""), len(server.requests)
        assert (
            read(server, prefix="").cost([0, 1, 2]) == first.cost([0, 1, 2]) and len(server.requests) == asked
        )
        for times, damage in enumerate(
            [lambda path: os.utime(path, (0, time.time() - 13 * 3600)), lambda path: os.truncate(path, 9)], 2
        ):
            for path in roads_cache.iterdir():
                damage(path)
            read(server, prefix="")
            assert len(server.requests) == times * asked


def test_the_plan_is_written_although_the_server_has_gone(read, tmp_path, pauses):
    with answering(STAND_IN) as server:
        day = read(server)
    with pytest.warns(InputWarning, match="straight lines.*Connection refused"):
        write_plan(tmp_path / "day.gpx", day, [0, 1, 2])
    assert "<rtept" in (text := (tmp_path / "day.gpx").read_text()) and "<trk" not in text
