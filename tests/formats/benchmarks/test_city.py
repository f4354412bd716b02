from itertools import permutations

import numpy as np
import pytest

from deap_tsp import TDTSP, InputError, generate_city

HOUR = 3600
# Half-hour steps from 07:00.
MORNING, LULL, EVENING = 2, 7, 20


def nearest_neighbour_tour(matrix):
    tour, left = [0], list(range(1, len(matrix)))
    while left:
        tour.append(left.pop(matrix[tour[-1], left].argmin()))
    return tour


@pytest.mark.parametrize("steps", [1, 2, 7, 24])
@pytest.mark.parametrize("size", [1, 2, 3, 20])
def test_any_size_gives_a_whole_problem_called_generated(size, steps):
    city = generate_city(size, steps=steps)
    assert (city.times.shape, city.coordinates.shape) == ((size, size, steps), (size, 2))
    assert city.step * steps == pytest.approx(12 * HOUR)
    assert (city.times[~np.eye(size, dtype=bool)] > 0).all() and (city.service[1:] > 0).all()
    assert "generated" in city.name


def test_the_seed_decides():
    first, again, other = (generate_city(10, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first.times, again.times) and np.array_equal(first.service, again.service)
    assert not np.array_equal(first.times, other.times)


@pytest.mark.parametrize("size", [20, 250, 1000])
def test_a_fair_tour_lasts_into_the_evening_rush(size):
    city = generate_city(size)
    assert 10.5 * HOUR < city.cost(nearest_neighbour_tour(city.times[:, :, LULL])) < 14 * HOUR


@pytest.mark.parametrize("seed", range(3))
def test_rush_hours_run_in_and_then_out_and_are_worst_at_the_centre(seed):
    city = generate_city(100, seed=seed)
    by_radius = np.argsort(np.linalg.norm(city.coordinates, axis=1))
    centre, edge = by_radius[:20], by_radius[-20:]

    def slowdown(origins, destinations, step):
        total = city.times[np.ix_(origins, destinations)].sum(axis=(0, 1))
        return total[step] / total[LULL]

    assert slowdown(edge, centre, MORNING) > 1.3 * slowdown(centre, edge, MORNING)
    assert slowdown(centre, edge, EVENING) > 1.3 * slowdown(edge, centre, EVENING)
    assert slowdown(centre, centre, MORNING) > slowdown(edge, edge, MORNING) > 1


def test_the_time_of_day_changes_the_best_order():
    tours = [(0, *rest) for rest in permutations(range(1, 7))]
    changed = 0
    for seed in range(10):
        city = generate_city(7, seed=seed)
        noon = TDTSP(city.times, city.step, city.service, start=5 * HOUR)
        # By cost, since a tour and its reverse may tie.
        changed += noon.cost(min(tours, key=city.cost)) > 1.005 * min(map(noon.cost, tours))
    assert changed >= 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"size": 0}, "size"),
        ({"size": 2.5}, "size"),
        ({"size": 5, "steps": 0}, "steps"),
        ({"size": 5, "seed": -1}, "seed"),
        ({"size": np.int32(10**6)}, "above the limit"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        generate_city(**arguments)
