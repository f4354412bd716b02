import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from deap_tsp import InputError
from fuzz.log_seeds import LEARNED
from tests.road_samples import metres
from tests.trip_logs import SATURDAY, TOWN, town_trips, write_rows

LOG = [("from", "to", "left", "arrived"), *town_trips(1100)]
STORED = Path(__file__).parents[3] / "fixtures/firm"


def test_it_gives_the_logs_times_on_any_day_and_at_any_speed(learned, tmp_path):
    saved = tmp_path / "learned.json"
    assert np.array_equal(learned(LOG, save_traffic=saved).day.times, learned(saved).day.times)
    saturday = learned(LOG, start=f"{SATURDAY} 07:00").day.times
    assert np.allclose(learned(saved, start=f"{SATURDAY} 07:00", speed=55).day.times, saturday, atol=0.05)


def test_it_holds_no_single_trip(learned, tmp_path):
    """Not even of a customer who is far from all others, and is always slow to reach."""
    stops = write_rows(
        tmp_path / "s.csv",
        [("name", "lat", "lon"), *((n, *p) for n, p in TOWN.items()), ("Far", 47.31, 9.71)],
    )
    rare = [("Shop 0", "Far", "2027-02-03 10:11", "2027-02-03 11:29")] * 2
    learned([*LOG, *rare], stops, save_traffic=(saved := tmp_path / "learned.json"))
    text = saved.read_text()
    assert len(text) < 8000 and "Far" not in text and "10:11" not in text
    for grid in (term for term in json.loads(text)["terms"] if term["kind"] == "grid"):
        assert min(metres(node, (47.31, 9.71)) for node in np.multiply(grid["nodes"], grid["cell"])) > 10_000


def test_the_file_means_what_the_manual_says(learned, save):
    """A trip due north from a node of the grid to another, at a knot of the clock."""
    content = json.loads(LEARNED[0]) | {"level": 0.5}
    content["terms"] = [
        {"kind": "time", "weights": [0.1] * 24 + [0.7] * 24},
        {"kind": "weekend", "weights": [-0.3] * 48},
        {"kind": "length", "weights": [knot / 10 for knot in range(11)]},
        {"kind": "direction", "weights": [0.2] + [0] * 15},
        {"kind": "grid", "cell": [0.01, 0.02], "nodes": [[4570, 240], [4571, 240]], "weights": [0.03, 0.04]},
    ]
    stops, usual = save("name,lat,lon\nA,45.70,4.8\nB,45.71,4.8"), 0.144 * metres((45.7, 4.8), (45.71, 4.8))
    day = learned(save(json.dumps(content), "own.json"), stops, start=f"{SATURDAY} 07:00").day
    expected = usual * np.exp(0.5 + 0.1 - 0.3 + np.log2(usual / 15) / 10 + 0.2 + 0.03 + 0.04)
    assert day.travel_time(0, 1, 8 * 3600) == pytest.approx(expected, rel=1e-3)


def test_what_version_1_stored_still_opens(learned):
    stored = pickle.loads((STORED / "day.pickle").read_bytes())
    found = learned(STORED / "learned.json", STORED / "stops.csv")
    assert np.allclose(found.day.times, stored.times, rtol=1e-4) and len(stored.begins) == 48
    assert "'Hill Garage' (row 6), near: Tanner Rise 63" in found.said


def test_other_stops_and_other_times(learned, save):
    saved = save(LEARNED[0], "learned.json")
    assert "its trips were driven 39" in learned(saved).said
    with pytest.raises(
        InputError, match="learned on straight lines at 25 km/h, but today's times are those of"
    ):
        learned(saved, save("name\nA\nB"), travel=save("minutes,A,B\nA,0,5\nB,6,0", "travel.csv"))
    on_roads = json.loads(LEARNED[0]) | {"relative_to": {"kind": "roads", "profile": "car"}}
    said = learned(
        save(json.dumps(on_roads), "roads.json"), save("name\nA\nB"), travel=saved.with_name("travel.csv")
    ).said
    assert "unless those are the same times" in said and "the direction play no part" in said


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"version": 2}, "of version 2, from a later deap-tsp"),
        ({"level": "1"}, "'level' must be a number from -15 to 15"),
        ({"terms": [{"kind": "time", "weights": [1]}]}, "term 1: 'weights' must be 48 numbers"),
        ({"terms": [{"kind": "moon"}]}, "term 1: 'kind' is one of"),
        (
            {"terms": [{"kind": "grid", "nodes": [[2, 1], [1, 1]]}]},
            "'nodes' must be whole numbers, in rising order",
        ),
        ({"format": "other"}, "traffic must be a table"),
    ],
)
def test_a_damaged_file(learned, save, change, error):
    with pytest.raises(InputError, match=error):
        learned(save(json.dumps(json.loads(LEARNED[0]) | change), "learned.json"))


@pytest.mark.parametrize(
    ("traffic", "name", "error"),
    [
        (None, "out.json", "keeps what is learned from trips"),
        ([("time", "factor"), ("07:00", 2), ("09:00", 1)], "out.json", "these are factors"),
        (LOG, "out.csv", "end the name with .json"),
        (LOG, "trips.csv", "is one of the inputs"),
    ],
    ids=range(4),
)
def test_what_cannot_be_saved(learned, tmp_path, traffic, name, error):
    with pytest.raises(InputError, match=error):
        learned(traffic, save_traffic=tmp_path / name)
