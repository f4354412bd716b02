import numpy as np
import pytest

from deap_tsp import InputError, InputWarning, read_day
from deap_tsp.roads.servers.finding import server_at
from tests.openrouteservice import LAKE, Openrouteservice, road
from tests.road_samples import answering, check_shapes, length, write_stops

POINTS = np.random.default_rng(0).uniform((45.5, 4.5), (45.6, 4.6), (60, 2)).round(5).tolist()


@pytest.mark.parametrize(
    ("stand_in", "form"),
    [
        (Openrouteservice(), "{}"),
        (Openrouteservice(), "{}/ors/v2/matrix/driving-car"),
        (Openrouteservice(folder="", most_routes=400, most_waypoints=7), "{}"),
        (Openrouteservice(folder="/openrouteservice", most_searched=4e6), "{}/openrouteservice"),
    ],
)
def test_a_table_and_a_route_above_its_limits(tmp_path, stand_in, form):
    with answering(stand_in) as server:
        day = read_day(write_stops(tmp_path, POINTS), roads=form.format(server.url))
        check_shapes(day, range(60), tmp_path)
    metres = np.array([[length(road(a, b)) for b in POINTS] for a in POINTS])
    assert np.allclose(day.distances[..., 0], metres, atol=0.01) and np.allclose(
        day.times[..., 0], metres / 10, atol=0.01
    )
    assert len(server.requests) < 50


@pytest.mark.parametrize(("profile", "name"), [("bicycle", "cycling-regular"), ("foot", "foot-walking")])
def test_the_profile_is_its_own(tmp_path, profile, name):
    with answering(Openrouteservice()) as server:
        read_day(write_stops(tmp_path, POINTS[:2]), roads=f"ors+{server.url}/ors", profile=profile)
    assert {request.path for request in server.requests} == {f"/ors/v2/matrix/{name}"}


@pytest.mark.parametrize(
    ("depot", "other", "said"),
    [
        (POINTS[0], LAKE, r"near 'Other' \(row 3\); check the coordinates"),
        (POINTS[0], (47.0, 4.5), r"near 'Other' \(row 3\); check the coordinates"),
        ((47.0, 4.5), POINTS[0], r"near 'Depot' \(row 2\); check the coordinates"),
        (POINTS[0][::-1], POINTS[1][::-1], "look swapped"),
    ],
)
def test_a_stop_off_its_map_is_named(tmp_path, depot, other, said):
    with answering(Openrouteservice()) as server, pytest.raises(InputError, match=said):
        read_day(write_stops(tmp_path, {"Depot": depot, "Other": other}), roads=server.url)


def test_a_trip_that_alone_visits_too_many_nodes_is_named(tmp_path):
    stops = write_stops(tmp_path, {"Depot": (45.5, 4.5), "North": (45.6, 4.5), "South": (45.4, 4.5)})
    said = r"from 'North' \(row 3\) to 'South' \(row 4\): .*too long.* 22.2 km .*maximum_visited_nodes"
    with answering(Openrouteservice(most_searched=15_000)) as server, pytest.raises(OSError, match=said):
        read_day(stops, roads=server.url)


def test_a_live_answer_is_read_like_a_saved_one(tmp_path):
    def in_kilometres(request):
        status, answer = Openrouteservice(folder="")(request)
        answer["distances"] = (np.array(answer["distances"]) / 1000).tolist()
        return status, answer | {"metadata": {"query": {"units": "km"}, "system_message": "Closing soon"}}

    with answering(in_kilometres) as server, pytest.warns(InputWarning, match="warns: 'Closing soon'"):
        day = read_day(write_stops(tmp_path, POINTS[:2]), roads=f"ors+{server.url}")
    assert day.distances[0, 1, 0] == pytest.approx(length(road(*POINTS[:2])), abs=0.01)


@pytest.fixture
def offline(monkeypatch):
    monkeypatch.setattr("requests.Session.request", lambda *given, **options: pytest.fail("it was asked"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("path", ["", "/openrouteservice/", "/openrouteservice/v2/matrix/driving-car"])
def test_the_public_address_is_known_without_a_request(offline, path):
    server = server_at(f"https://api.heigit.org{path}", "car")
    assert server.address == "ors+https://api.heigit.org/openrouteservice"


def test_the_former_address_is_kept_and_the_new_one_named(offline):
    with pytest.warns(InputWarning, match="moved to https://api.heigit.org/openrouteservice$"):
        server = server_at("https://api.openrouteservice.org/v2", "car")
    assert server.address == "ors+https://api.openrouteservice.org"
