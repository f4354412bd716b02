import pytest

from deap_tsp import InputError, read_day
from tests.road_samples import STOPS, answering


@pytest.mark.parametrize(
    ("url", "said"),
    [
        ("http://127.0.0.1:9/?api_key=secret", "a key goes in OSRM_API_KEY, VALHALLA_API_KEY or ORS_API_KEY"),
        ("http://me:secret@127.0.0.1:9", "without a password"),
        ("http://127.0.0.1:secret", "not a valid URL"),
        ("http://", "not a valid URL"),
        ("ftp://127.0.0.1:9", "begins with http"),
        ("google+http://127.0.0.1:9", r"osrm\+, valhalla\+ or ors\+"),
        ("http://127.0.0.1:9/town-latest.osm.pbf", "download it"),
        ("127.0.0.1:9", "write 'http://127.0.0.1:9'"),
    ],
)
def test_a_url_that_will_not_do(url, said):
    with pytest.raises(InputError, match=said) as caught:
        read_day(STOPS, roads=url, start="08:00")
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("answer", [(404, b"<html>"), (200, b"<html>"), (200, {"hello": 1})])
def test_another_kind_of_server_is_told_no_stop(answer):
    with (
        answering(lambda request: answer) as server,
        pytest.raises(InputError, match="found no OSRM, Valhalla"),
    ):
        read_day(STOPS, roads=server.url, start="08:00")
    assert not any(request.body or "45." in request.path for request in server.requests)
