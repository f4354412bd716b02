from datetime import datetime, timedelta
from itertools import pairwise
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deap_tsp import InputError
from deap_tsp.formats.day.cells.calendar import parse_start
from deap_tsp.formats.day.logs.tracks import parse_tracks
from tests.road_samples import metres
from tests.trip_logs import TOWN

START = "2027-03-02 06:00 Europe/Paris"


def recorded(count, seed, every=10, is_off_at_stops=False):
    """A van at 20 km/h with a red light on each trip; and each trip's clock, seconds and ends."""
    rng, now, points, trips = Random(seed), 0.0, [], []
    places = [(places := list(TOWN.values()))[0]] + [places[1 + (7 * n + seed) % 19] for n in range(count)]

    def record(point):
        drift = np.array([rng.gauss(0, 0.00005), rng.gauss(0, 0.00005)])
        time = datetime(2027, 7, 1, 5) + timedelta(seconds=now)
        points.append(
            '<trkpt lat="{}" lon="{}"><ele>4</ele><time>{:%FT%T}Z</time></trkpt>'.format(*point + drift, time)
        )

    for origin, destination in pairwise(np.array(places)):
        began, steps = now, round(0.18 * metres(origin, destination) / every)
        for step in sorted([*range(steps + 1), *[steps // 2] * (60 // every)]):
            record(origin + (destination - origin) * step / steps)
            now += every
        trips.append((7 * 3600 + began, now - every - began, origin, destination))
        for _ in range(rng.randrange(240, 900) // every):
            if not is_off_at_stops:
                record(destination)
            now += every
    return f'<?xml version="1.0"?><gpx xmlns="g"><trk><trkseg>{"".join(points)}</trkseg></trk></gpx>', trips


@settings(max_examples=15)
@given(st.integers(0, 99), st.sampled_from([2, 10, 30]), st.booleans())
def test_a_track_is_cut_at_its_stops_and_not_at_red_lights(seed, every, is_off_at_stops):
    text, trips = recorded(4, seed, every, is_off_at_stops)
    log = parse_tracks(text, parse_start(START))
    clocks, seconds, *ends = zip(*trips, strict=True)
    assert log.departures % 86_400 == pytest.approx(clocks, abs=15)  # in summer time, though the day is not
    assert log.seconds == pytest.approx(seconds, abs=25)
    assert np.allclose(log.points, np.stack(ends, axis=1), atol=0.0009)


def test_traffic_is_learned_from_it(learned, save):
    text, trips = recorded(25, 0)
    found = learned(
        save(text.replace("<trkseg>", '<trkseg><trkpt lat="1" lon="2"/>'), "van.gpx"), start=START
    )
    assert "25 trips, cut from" in found.read and "1 more without a place or a time" in found.read
    stops = [[list(TOWN.values()).index(tuple(end)) for end in trip[2:]] for trip in trips]
    foretold = [found.day.travel_time(*ends, trip[0]) for ends, trip in zip(stops, trips, strict=True)]
    assert sum(foretold) == pytest.approx(sum(trip[1] for trip in trips), rel=0.02)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (recorded(1, 0)[0], "in UTC.*give the day's zone"),
        ('<gpx><wpt lat="1" lon="2"/></gpx>', "has no track"),
        ('<gpx><trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>', "has both a place and a time"),
        ("<kml></kml>", "this XML is 'kml'"),
        ("<gpx>" + "<a>" * 200, "more levels of XML than the limit"),
    ],
    ids=range(5),
)
def test_errors(learned, save, text, error):
    with pytest.raises(InputError, match=error):
        learned(save(text, "van.gpx"))
