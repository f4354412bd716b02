"""The options for a log of trips and for addresses."""

import json
from xml.etree import ElementTree

import matplotlib
import pytest

from tests.photon import photon
from tests.trip_logs import town_trips, write_rows, write_town

DAY = "evaluate stops.csv --speed 30"


def test_it_says_what_was_learned_and_which_of_the_plans_hours_are_thin(command, tmp_path):
    (
        write_town(tmp_path),
        write_rows(tmp_path / "trips.csv", [("from", "to", "left", "arrived"), *town_trips(1100)]),
    )
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        options = "--traffic trips.csv --save-traffic learned.json --plot day.svg --start"
        early = command(f"{DAY} {options}", "2027-03-02 05:30", folder=tmp_path)
    assert (early.status, early.err) == (0, "") and "1,100 trips" in early.read and "Set aside" in early.read
    assert "On trips that it had not seen" in early.read
    assert "under 10 trips an hour from 05:00 to 06:00, so" in early.out and "estimate" not in early.out
    texts = set(ElementTree.parse(tmp_path / "day.svg").getroot().itertext())
    assert {"real over usual time", "trips in the log", "this plan"} <= texts
    late = command(f"{DAY} --traffic learned.json --json --start", "2027-03-02 10:00", folder=tmp_path)
    (note,) = json.loads(late.out)["notes"]
    assert note.startswith("Travel times are learned from 1,")


def test_a_miss_stops_the_run(command, tmp_path, roads_cache):
    write_rows(tmp_path / "stops.csv", [("name", "address"), ("A", "7 Mill Lane, Ash"), ("B", "1 Nowhere")])
    with photon() as server:
        done = command(f"{DAY} --geocoder {server.url} --save-stops out.csv", folder=tmp_path)
        assert (done.status, done.out) == (
            2,
            "",
        ) and "type its coordinates into out.csv, or give --skip" in done.err
        done = command(f"{DAY} --geocoder {server.url} --skip B", folder=tmp_path)
    assert (
        done.status == 0 and f"by Photon at {server.url}, with answers from the cache: 1 exact" in done.read
    )


@pytest.mark.parametrize("option", ["--save-stops", "--save-traffic"])
def test_no_two_outputs_share_a_file(command, tmp_path, option):
    done = command(f"{DAY} {option} a.json --out a.json", folder=write_town(tmp_path).parent)
    assert done.status == 2 and "is the same file as --out a.json" in done.err
