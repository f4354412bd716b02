import numpy as np
import pytest

from deap_tsp import TDTSP
from deap_tsp.operators.tour.move_filter import filter_at_hours_of
from deap_tsp.problems.base import data_of

SIZE, STEP = 30, 400


@pytest.mark.parametrize("rule", ["wait", "blend"])
def test_a_trip_counts_as_at_the_quicker_of_the_hours_at_which_the_tour_leaves_its_ends(rule):
    rng = np.random.default_rng(0)
    times = rng.uniform(50, 150, (SIZE, SIZE, 12))
    day = TDTSP(times, STEP, 20, 100, rule=rule)
    # More tours than the filters that are kept, and then the same again.
    tours = [np.append(0, 1 + rng.permutation(SIZE - 1)).astype(np.int32) for _ in range(6)]
    for tour in 2 * tours:
        step = {visit.stop: int(visit.departure // STEP) for visit in day.schedule(tour).visits[:-1]}
        found = filter_at_hours_of(data_of(day), tour)
        for origin in range(SIZE):
            others = [stop for stop in range(SIZE) if stop != origin]
            trips = {stop: times[origin, stop, [step[origin], step[stop]]].min() for stop in others}
            assert found.costs.matrix[origin, others].tolist() == list(trips.values())
            assert found.neighbours[origin].tolist() == sorted(others, key=trips.get)[:16]
