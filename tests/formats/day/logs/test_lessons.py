"""What is learned, against the truth that a log was drawn from and against real trips."""

import json
from functools import partial
from random import Random

import numpy as np
import pytest

from deap_tsp import InputError, read_day, read_vroom, solve
from deap_tsp.formats.day.records import Basis
from tests.road_samples import metres
from tests.trip_logs import (
    LYON_OPENS,
    SATURDAY,
    TOWN,
    lyon_day,
    taxi_errors,
    taxi_trips,
    town_trips,
    write_lyon,
    write_rows,
)

HEADER = ("from", "to", "left", "arrived")
LOG, USUAL = [HEADER, *town_trips(1200)], 0.12 * metres(TOWN["Shop 0"], TOWN["Shop 7"])


def ratios(day, *hours):
    return [day.travel_time(0, 7, hour * 3600) / USUAL for hour in hours]


def test_rush_hours_are_those_of_the_day(learned):
    tuesday, saturday = learned(LOG), learned(LOG, start=f"{SATURDAY} 06:00")
    assert ratios(tuesday.day, 8, 12) == pytest.approx([2.4, 1.2], rel=0.06)
    assert ratios(saturday.day, 8, 12) == pytest.approx([1.2, 1.2], rel=0.1)
    assert "What matters: time of day and weekend" in tuesday.read and not tuesday.said + saturday.said
    assert "under 10 trips an hour from 00:00 to 06:00 and from 18:00 to 24:00" in tuesday.read
    undated, sunday_night = learned(LOG, start="06:00"), learned(LOG, start="2027-03-07 22:00")
    assert "this day is taken for a weekday" in undated.said
    assert ratios(undated.day, 8) == ratios(tuesday.day, 8) == pytest.approx(ratios(sunday_night.day, 32))


@pytest.mark.parametrize("rule", ["blend", "wait"])
def test_leaving_later_never_arrives_sooner(learned, rule):
    day, clocks = learned(LOG, rule=rule).day, np.arange(0, 90_000, 60)
    assert (np.diff([clock + day.travel_time(0, 19, clock) for clock in clocks]) >= -1e-6).all()


def test_the_rule_under_which_it_would_is_refused(learned):
    with pytest.raises(InputError, match="under rule='step', leaving later may arrive sooner"):
        learned(LOG[:20], rule="step")


def test_the_taxis(data, tmp_path):
    trips = Random(7).sample(taxi_trips(data), 5000)
    learned, one_speed = taxi_errors(trips[:4200], trips[4200:], tmp_path)
    assert learned < 0.30 and one_speed > 0.38


@pytest.mark.parametrize("seed", range(100, 103))
def test_a_hundred_taxis_beat_one_factor(data, tmp_path, seed):
    trips = Random(seed).sample(taxi_trips(data), 400)
    learned, one_speed = taxi_errors(trips[:100], trips[100:], tmp_path)
    assert learned < one_speed


def test_a_plan_from_a_log_takes_as_long_as_it_says(data, tmp_path):
    truth = lyon_day(data, "51_3")
    found = solve(read_day(**write_lyon(truth, 1000, 11, tmp_path), start=LYON_OPENS), generations=2, seed=0)
    assert found.cost == pytest.approx(truth.cost(found.tour), rel=0.05)


def table_of_times(folder):
    rows = [(name, *(0.12 * metres(one, other) for other in TOWN.values())) for name, one in TOWN.items()]
    return write_rows(folder / "travel.csv", [("seconds", *TOWN), *rows])


def test_a_table_times_the_trips_of_customers_who_are_not_visited_today(learned, tmp_path):
    stops = write_rows(tmp_path / "few.csv", [("name",), *((name,) for name in list(TOWN)[:8])])
    found = learned(LOG, stops, travel=table_of_times(tmp_path))
    assert "unknown place" not in found.read and ratios(found.day, 8, 12) == pytest.approx(
        [2.4, 1.2], rel=0.06
    )


def test_so_does_a_table_of_distances_at_a_speed(learned, tmp_path):
    rows = [(name, *(metres(one, other) for other in TOWN.values())) for name, one in TOWN.items()]
    found = learned(LOG, distances=write_rows(tmp_path / "far.csv", [("metres", *TOWN), *rows]))
    assert "as long as the distances at 30 km/h" in found.read and not found.said
    assert ratios(found.day, 8, 12) == pytest.approx([2.4, 1.2], rel=0.06)


def test_a_table_times_a_trip_by_the_stops_that_its_coordinates_are_near(learned, tmp_path):
    rows = [
        (*(f"{TOWN[end][0] + 0.001:.4f}, {TOWN[end][1]:.4f}" for end in trip[:2]), *trip[2:])
        for trip in LOG[1:]
    ]
    found = learned([HEADER, *rows, ("47.3000, 9.5000", *rows[0][1:])], travel=table_of_times(tmp_path))
    assert "1 trip set aside: a table of travel times can time only a trip from within 200 m" in found.said
    assert ratios(found.day, 8, 12) == pytest.approx([2.4, 1.2], rel=0.06)


def test_a_log_may_go_by_customer_numbers_and_the_stops_lie_on_a_plane(learned, tmp_path):
    rows = [
        (name, f"K{name[5:]}", 75_660 * (lon - 9.5), 111_195 * (lat - 47.1))
        for name, (lat, lon) in TOWN.items()
    ]
    stops = write_rows(tmp_path / "plane.csv", [("name", "account", "x (m)", "y (m)"), *rows])
    found = learned([HEADER, *((f"k{a[5:]}", f"k{b[5:]}", *times) for a, b, *times in LOG[1:])], stops)
    assert ratios(found.day, 8, 12) == pytest.approx([2.4, 1.2], rel=0.06)


def test_a_place_that_is_slow_to_reach_is_learned_by_its_name(learned, tmp_path):
    log = [
        (a, b, left, left + (arrived - left) * (1 + ("Shop 7" in (a, b)))) for a, b, left, arrived in LOG[1:]
    ]
    stops = write_rows(tmp_path / "names.csv", [("name",), *((name,) for name in TOWN)])
    day = learned([HEADER, *log], stops, travel=table_of_times(tmp_path)).day
    assert ratios(day, 12) == pytest.approx([2.4], rel=0.1)


def test_a_large_log_is_sampled_and_says_so(learned, monkeypatch):
    monkeypatch.setattr("deap_tsp.formats.day.travel.estimates.Basis", partial(Basis, most_trips=1100))
    found = learned(LOG)
    assert "1,200 trips" in found.read and "1,100 of them, drawn at random, are enough" in found.read
    assert ratios(found.day, 8, 12) == pytest.approx([2.4, 1.2], rel=0.06)


@pytest.mark.parametrize("has_matrix", [False, True])
def test_a_vroom_request_takes_a_log(tmp_path, has_matrix):
    depot, *places = ({"location": point[::-1]} for point in TOWN.values())
    request = {
        "vehicles": [{"id": 1, "start": depot["location"]}],
        "jobs": [each | {"id": n} for n, each in enumerate(places, 1)],
    }
    if has_matrix:
        times = [[round(0.12 * metres(one, other)) for other in TOWN.values()] for one in TOWN.values()]
        request["matrices"], request["vehicles"][0]["start_index"] = {"car": {"durations": times}}, 0
        request["jobs"] = [job | {"location_index": job["id"]} for job in request["jobs"]]
    (path := tmp_path / "request.json").write_text(json.dumps(request))
    rows = [(*("{:.4f}, {:.4f}".format(*TOWN[end]) for end in trip[:2]), *trip[2:]) for trip in LOG[1:]]
    log, speed = write_rows(tmp_path / "trips.csv", [HEADER, *rows]), None if has_matrix else 30
    day = read_vroom(path, speed=speed, traffic=log, start="2027-03-02 06:00")
    assert ratios(day, 8, 12) == pytest.approx([2.4, 1.2], rel=0.06)


def test_doubts(learned, tmp_path):
    weekdays = [HEADER, *(trip for trip in LOG[1:60] if trip[2].weekday() < 5)]
    assert "no trip was on a weekend" in learned(weekdays, start=f"{SATURDAY} 08:00").said
    assert "times their usual time; check the units" in learned(weekdays, speed=300).said
