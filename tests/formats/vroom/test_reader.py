import copy
import json
import pickle
import random

import polyline
import pytest

from deap_tsp import InputError, InputWarning, read_order, read_vroom, solve, to_vroom
from deap_tsp.formats.vroom.request import is_vroom
from fuzz.targets import TARGETS, check
from tests.openrouteservice import Openrouteservice
from tests.road_samples import answering
from tests.vroom_samples import TIMES, TIMESTAMP, random_request, saved, small_request

METRES = [[10 * time for time in row] for row in TIMES]
MEASURED = {"car": {"durations": TIMES, "distances": METRES}}
PRICED = {"car": {"durations": TIMES, "distances": METRES, "costs": [[0, 9, 1], [1, 0, 9], [9, 1, 0]]}}
TWO_VEHICLES = [{"id": 1, "start_index": 0, "type": "van"}, {"id": 2, "start_index": 0}]
# On the equator, where a hundredth of a degree is 1,112 m.
ON_THE_MAP = {
    "vehicles": [{"id": 1, "start": [0, 0], "end": [0, 0]}],
    "jobs": [{"id": 11, "location": [0.01, 0]}, {"id": 12, "location": [0.03, 0]}],
}


@pytest.fixture
def answer(tmp_path):
    def solved(request, *travel, **options):
        day = read_vroom(saved(request, tmp_path), *travel, **options)
        return to_vroom(solve(day, seed=0).tour, day)

    return solved


@pytest.fixture
def rush(tmp_path):
    (path := tmp_path / "traffic.csv").write_text("time,factor\n00:00,1\n16:00,2\n19:00,1\n")
    return path


def column(answer, key):
    return [step.get(key) for step in answer["routes"][0]["steps"]]


def breaks(*windows, **more):
    return {
        "breaks": [{"id": n, "service": 60, "time_windows": each, **more} for n, each in enumerate(windows)]
    }


REFUSED = {
    "jobs[0].servce cannot be honoured: VROOM has no such key here; did you mean 'service'?": small_request(
        job={"servce": 1}
    ),
    "depots cannot be honoured": small_request(depots=[]),
    "vehicles[0].costs.per_task_hour cannot be honoured": small_request({"costs": {"per_task_hour": 1}}),
    "vehicles[0].costs.per_km cannot be honoured: its profile has no matrix of distances": small_request(
        {"costs": {"per_km": 1}}
    ),
    "vehicles[0].max_distance cannot be honoured: its profile has no": small_request({"max_distance": 9}),
    "vehicles[0].max_distance cannot be honoured: its profile has costs": small_request(
        {"max_distance": 9}, matrices=PRICED
    ),
    "vehicles[0].costs.per_hour cannot be honoured": small_request(
        {"costs": {"per_hour": 1}}, matrices=PRICED
    ),
    "vehicles[0].costs.per_km cannot be honoured: its profile has a": small_request(
        {"costs": {"per_km": 1}}, matrices=PRICED
    ),
    "vehicles[0].breaks[0].time_windows cannot be honoured": small_request(breaks([[0, 9], [20, 29]])),
    "vehicles[0].breaks[0].max_load cannot be honoured": small_request(
        {"capacity": [2]} | breaks([[0, 9]], max_load=[1])
    ),
    "vehicles[0].breaks cannot all be taken": small_request(breaks([[0, 9]], [[10, 59]])),
    "vehicles[0].breaks cannot all be taken in": small_request({"time_window": [0, 99]} | breaks([[40, 90]])),
    "jobs[0].service_per_type cannot be honoured": small_request(
        job={"service_per_type": {"van": 5}}, vehicles=TWO_VEHICLES
    ),
    "vehicles[0].steps[0].service_at cannot be honoured": small_request(
        {"steps": [{"type": "start", "service_at": 1}]}
    ),
    "vehicles[0].steps[0].id must be the id of a job, not 5": small_request(
        {"steps": [{"type": "job", "id": 5}]}
    ),
    "job 11 is already in vehicles[0].steps[0]": small_request({"steps": [{"type": "job", "id": 11}] * 2}),
    "jobs[0].amount cannot be honoured": small_request({"capacity": [9]}, {"amount": [1], "pickup": [1]}),
    "options.t cannot be honoured": small_request(options={"t": 4}),
    "options.g cannot be honoured: the shapes of the routes need `roads`": small_request(options={"g": True}),
    "matrix cannot be honoured": small_request(matrix=TIMES),
    "matrices.car.durations[0][0] cannot be honoured": small_request(
        job={"location_index": 0, "setup": 1}, matrices={"car": {"durations": [[1] * 3] * 3}}
    ),
    "matrices.bike.durations is missing": small_request({"profile": "bike"}),
    "matrices.car.durations has 3 rows, too few for the index 3": small_request(job={"location_index": 3}),
    "matrices.car.durations[0] must be a list of 2": small_request(
        matrices={"car": {"durations": TIMES[:2]}}
    ),
    "matrices.car.durations[0][1] must be a whole number, not 0.5": small_request(
        matrices={"car": {"durations": [[0, 0.5]] * 2}}
    ),
    "jobs[0].location_index is missing, although": small_request(
        job={"location_index": None, "location": [1, 2]}
    ),
    "jobs[1].id is 12, as is jobs[0].id": small_request(job={"id": 12}),
    "jobs[0].priority must be a whole number from 0 to 100, not 101": small_request(job={"priority": 101}),
    "jobs[0].service must be a whole number from 0 to 4,294,967,295, not the text '5'": small_request(
        job={"service": "5"}
    ),
    "jobs[0].time_windows[0] runs backwards": small_request(job={"time_windows": [[9, 1]]}),
    "jobs[0].delivery is given, but the first vehicle has no capacity": small_request(job={"delivery": [1]}),
    "jobs[0].pickup must be a list of 2": small_request({"capacity": [1, 1]}, {"pickup": [1]}),
    "vehicles[0] needs a start or an end": small_request(vehicles=[{"id": 1}]),
    "shipments[0].delivery is missing": small_request(shipments=[{"pickup": {"id": 1, "location_index": 1}}]),
    "there is nothing to do": small_request(jobs=[]),
    "but the request's other times are Unix timestamps": small_request(
        {"time_window": [0, 9]}, {"time_windows": [[TIMESTAMP] * 2]}
    ),
    "the request has no 'matrices'; give `roads` with a map": ON_THE_MAP,
    "vehicles has 1,001 entries, above the limit of 1,000": small_request(vehicles=[{}] * 1001),
    "jobs has 5,001 entries, above the limit of 5,000": small_request(jobs=[{}] * 5001),
    "vehicles[0].breaks has 9 entries, above the limit of 8": small_request(breaks(*[[[0, 9999]]] * 9)),
    "vehicles[0].capacity has 33 entries, above the limit of 32": small_request({"capacity": [1] * 33}),
}


@pytest.mark.parametrize("said", REFUSED)
def test_what_is_wrong_or_cannot_be_honoured_is_named(said, tmp_path):
    with pytest.raises(InputError) as refusal:
        read_vroom(path := saved(REFUSED[said], tmp_path))
    assert str(refusal.value).startswith(f"{path}: ") and said in str(refusal.value)


@pytest.mark.parametrize(
    ("given", "options", "said"),
    [
        (small_request(), {"speed": 30}, "has its own matrices: leave out those, or `speed`"),
        (small_request(), {"traffic": "t.csv"}, "say with `start` what time its 0 is"),
        (small_request(), {"profile": "foot"}, "`profile` is for real roads"),
        (small_request(), {"columns": {"name": "a"}}, "a request has no table of stops"),
        (small_request(matrices={}), {"speed": 30}, r"vehicles\[0\].start is missing"),
        (
            small_request({"profile": "hgv"}, matrices={}),
            {"roads": "a.pbf"},
            "knows car, bicycle and foot, not 'hgv'",
        ),
        (small_request({"time_window": [TIMESTAMP] * 2}), {"start": "08:00"}, "can only give the zone"),
        (ON_THE_MAP, {"speed": 30, "travel": "t.csv"}, "both give the travel times"),
        (
            ON_THE_MAP
            | {"vehicles": [{"id": 1, "start": [0, 0]}, {"id": 2, "start": [0, 0], "profile": "bike"}]},
            {"speed": 30},
            r"vehicles\[1\].profile cannot be honoured",
        ),
    ],
)
def test_options_that_do_not_fit_the_request(given, options, said, tmp_path):
    with pytest.raises(InputError, match=said):
        read_vroom(saved(given, tmp_path), **options)


def test_one_point_of_priority_outweighs_any_number_of_tasks(answer):
    request = small_request({"capacity": [11]}, {"priority": 1, "delivery": [11]})
    request["jobs"][1:] = [{"id": 20 + n, "location_index": 2, "delivery": [1]} for n in range(10)]
    assert column(answer(request), "id") == [None, 11, None]
    request["jobs"][0]["priority"] = 0
    assert [task["id"] for task in answer(request)["unassigned"]] == [11]


def test_waiting_costs_nothing_and_the_vehicle_leaves_late_to_avoid_it(answer):
    found = answer(small_request(job={"time_windows": [[5000, 6000]]}))
    assert (found["summary"]["cost"], column(found, "arrival")) == (1860, [4400, 5000, 5300, 6260])


@pytest.mark.parametrize(
    ("key", "needed"), [("max_travel_time", 1860), ("max_distance", 18600), ("max_tasks", 2)]
)
def test_a_limit_may_be_reached_but_not_passed(key, needed, answer):
    found = [answer(small_request({key: most}, matrices=MEASURED)) for most in (needed, needed - 1)]
    assert [each["summary"]["unassigned"] for each in found] == [0, 1]


def test_a_matrix_of_costs_decides_and_the_distances_stay_true(answer, tmp_path):
    found = answer(request := small_request(matrices=PRICED))
    assert (found["summary"]["cost"], column(found, "distance")) == (3, [0, 9000, 12600, 19200])
    assert "are the request's costs" in read_vroom(saved(request, tmp_path)).notes[0]
    by_distance = {"car": MEASURED["car"] | {"costs": METRES}}
    assert answer(small_request({"max_distance": 18599}, matrices=by_distance))["summary"]["cost"] == 12600


def test_null_the_old_matrix_and_other_encodings_change_nothing(answer, tmp_path):
    request = small_request(
        {"profile": None}, {"skills": None}, matrices=None, matrix=TIMES, options={"g": False}
    )
    assert answer(request) == answer(small_request())
    (tmp_path / "wide.json").write_text(json.dumps(request, indent=2), "utf-16", newline="\r\n")
    assert read_vroom(tmp_path / "wide.json").times[..., 0].tolist() == TIMES


def test_traffic_slows_the_requests_own_matrix_from_its_time_0(answer, rush):
    assert column(answer(small_request(), traffic=rush, start="16:00"), "arrival") == [0, 1200, 1800, 3720]
    from_midnight = small_request({"time_window": [57600, 70000]})
    assert answer(from_midnight, traffic=rush, start="00:00")["summary"]["cost"] == 3720
    assert answer(small_request(), traffic=rush, start="08:00")["summary"]["cost"] == 1860


def test_timestamps_meet_the_traffic_in_the_zone_given(answer, rush):
    request = small_request({"time_window": [TIMESTAMP, TIMESTAMP + 9000]})
    in_paris = answer(request, traffic=rush, start="00:00 Europe/Paris")
    assert [time - TIMESTAMP for time in column(in_paris, "arrival")] == [0, 1200, 1800, 3720]
    with pytest.warns(InputWarning, match="taken in UTC"):
        assert answer(request, traffic=rush)["summary"]["duration"] == 1860


def test_a_vehicle_without_a_shift_reaches_a_window_just_after_midnight(answer):
    midnight = TIMESTAMP - TIMESTAMP % 86400
    found = answer(small_request(job={"time_windows": [[midnight + 5, midnight + 9]]}))
    assert column(found, "arrival")[:2] == [midnight - 595, midnight + 5]


def test_times_from_a_speed_are_whole_seconds(answer):
    found = answer(ON_THE_MAP, speed=36)
    assert (found["summary"]["duration"], found["summary"]["distance"]) == (111 + 222 + 334, 6672)
    assert column(found, "location")[0] == [0, 0]


@pytest.mark.parametrize("names", [("start 1", "job 11", "job 12", "job 13"), None])
def test_a_table_of_travel_times_goes_by_name_or_by_distinct_location(names, answer, tmp_path):
    request = copy.deepcopy(ON_THE_MAP)
    request["jobs"].append({"id": 13, "location": [0.01, 0]})
    if names:
        rows = [
            [name, *(TIMES[a][b] for b in (0, 1, 2, 1))] for name, a in zip(names, (0, 1, 2, 1), strict=True)
        ]
        (path := tmp_path / "t.csv").write_text(
            "\n".join(",".join(map(str, row)) for row in [("seconds", *names), *rows])
        )
    else:
        path = saved({"code": "Ok", "durations": TIMES}, tmp_path, "osrm.json")
    assert answer(request, path)["summary"]["duration"] == 1860


def test_a_table_that_lacks_a_place_is_told_the_names(answer, tmp_path):
    (tmp_path / "t.csv").write_text("seconds,A,B\nA,0,1\nB,1,0\n")
    with pytest.raises(InputError, match="no travel times for 'start 1'; a table names a request's places"):
        answer(ON_THE_MAP, tmp_path / "t.csv")


def test_a_table_of_travel_times_goes_by_index_if_there_is_one(answer, tmp_path):
    request = small_request({"start_index": 2, "end_index": None}, {"location_index": 0}, matrices=None)
    path = saved({"code": "Ok", "durations": TIMES}, tmp_path, "osrm.json")
    assert column(answer(request, path), "duration") == [0, 0, 960, 960]


def test_roads_give_each_profile_its_times_and_the_routes_their_geometry(answer, roads_cache, tmp_path):
    start, jobs = [4.5, 45.5], [{"id": 1, "location": [4.51, 45.5]}, {"id": 2, "location": [4.5, 45.52]}]
    request = {"vehicles": [{"id": 1, "start": start, "end": start}], "jobs": jobs}
    vehicles = [{"id": n, "start": start, "profile": name} for n, name in enumerate(["bike", "driving-car"])]
    with answering(Openrouteservice()) as server:
        found = answer(request | {"options": {"g": True}}, roads=server.url, save_travel=tmp_path / "t.csv")
        with pytest.warns(InputWarning, match="the same times by car as by bicycle"):
            day = read_vroom(saved(request | {"vehicles": vehicles}, tmp_path), roads=server.url)
    assert [vehicle.profile for vehicle in day.vehicles] == [None, "car"]
    line = polyline.decode(found["routes"][0].pop("geometry"))
    assert line[0] == line[-1] == (45.5, 4.5) and {(45.5, 4.51), (45.52, 4.5)} <= set(line)
    assert found == answer(request, tmp_path / "t.csv")


def test_vehicles_that_cost_nothing_take_the_shortest_day(answer):
    summary = answer(small_request({"costs": {"per_hour": 0}}))["summary"]
    assert (summary["cost"], summary["duration"]) == (0, 1860)


def slots(value):
    """Each container within a request, with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list) and key not in ("durations", "distances"):
            yield from slots(value[key])


def test_any_value_in_any_place_gives_a_day_or_one_line(tmp_path):
    odd = [
        None,
        True,
        -1,
        0,
        0.5,
        1,
        10**8,
        2**32 - 1,
        2**32,
        1e300,
        "",
        "a\n",
        [],
        [0],
        [[0, 0]],
        {},
        {"a": 1},
    ]
    rng, days = random.Random(0), 0
    for seed in range(400):
        request = random_request(seed, 3)
        container, key = rng.choice(list(slots(request)))
        container[key] = rng.choice(odd)
        days += len(check(TARGETS["vroom"], json.dumps(request).encode(), tmp_path))
    assert 60 < days < 340


def test_a_day_is_still_answered_after_pickling(tmp_path):
    day = read_vroom(saved(small_request(job={"description": "Bakery"}), tmp_path))
    assert column(to_vroom([[0, 1]], pickle.loads(pickle.dumps(day))), "description") == [
        None,
        "Bakery",
        None,
    ]
    assert day.columns == {"description": ("", "Bakery", "")}


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"code": 2, "error": "no"}, "routes is missing: give an answer whose code is 0"),
        (
            {"code": 0, "routes": [{"vehicle": 9, "steps": []}]},
            r"routes\[0\].vehicle must be the id of a vehicle",
        ),
    ],
)
def test_an_answer_to_another_request_is_no_order(given, said, tmp_path):
    with pytest.raises(InputError, match=said):
        read_order(saved(given, tmp_path, "answer.json"), read_vroom(saved(small_request(), tmp_path)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"jobs": [], "name": 1}', True),
        ('{"vehicles": []}', True),
        ('{"vehicles": [], }', True),
        ('// Monday\n{"jobs": []}', True),
        ('{"vehicles": [], "services": []}', False),
        ('{"model": {"shipments": [], "vehicles": []}}', False),
        ('{"type": "Feature", "properties": {"jobs": 3}}', False),
        ('[{"name": "a", "jobs": 3}]', False),
    ],
)
def test_which_json_is_a_request(text, expected, tmp_path):
    (tmp_path / "a.json").write_text(text)
    assert is_vroom(tmp_path / "a.json") == expected
