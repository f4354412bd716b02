import numpy as np
import pytest

from deap_tsp.roads import trips
from deap_tsp.roads.opening import open_router
from tests.road_samples import needs, points_in


@pytest.mark.parametrize("few_places", [100, 3])
def test_each_trip_gets_the_time_of_the_stored_table(liechtenstein, monkeypatch, few_places):
    needs("osrm")
    monkeypatch.setattr(trips, "_FEW_PLACES", few_places)
    points = np.array([*points_in(liechtenstein.stops), (48.5, 9.5)])
    origins, destinations = np.random.default_rng(0).integers(0, 26, (2, 200))
    seconds = trips.trip_times(
        open_router(liechtenstein.extract, "car"), points[origins], points[destinations]
    )
    expected = np.pad(liechtenstein.seconds, (0, 1), constant_values=np.inf)[origins, destinations]
    assert seconds == pytest.approx(expected, rel=0.01)
