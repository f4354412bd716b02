from unittest.mock import Mock

import numpy as np
import pytest

from deap_tsp import InputError, draw_instance
from deap_tsp.formats.benchmarks.lyon import problems


def write_matrix(path, places):
    """Each time spells out its origin, destination and step."""
    times = [1000 * a + 10 * b + step for a in range(places) for b in range(places) for step in range(2)]
    path.write_text(f"{places} 2 360\n{' '.join(map(str, times))}")
    return path


@pytest.fixture
def matrix(tmp_path):
    return write_matrix(tmp_path / "matrix.txt", 30)


def test_stops_are_different_places_with_their_own_times(matrix):
    problem = draw_instance(matrix, 12, seed=1)
    places = problem.times.max(axis=(1, 2)) // 1000
    assert (len(set(places)), problem.step) == (12, 360)
    assert problem.times[3, 7].tolist() == [1000 * places[3] + 10 * places[7] + step for step in range(2)]


def test_the_seed_decides(matrix):
    first, again, other = (draw_instance(matrix, 10, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first.times, again.times) and np.array_equal(first.service, again.service)
    assert not np.array_equal(first.times, other.times)


def test_many_draws_read_the_file_once_and_serve_for_one_to_five_minutes(matrix, monkeypatch):
    monkeypatch.setattr(problems, "read_traffic", reader := Mock(wraps=problems.read_traffic))
    service = np.array([draw_instance(matrix, 30, seed=seed).service for seed in range(200)])
    assert (service.min(), service.max(), reader.call_count) == (60, 300, 1)


def test_a_changed_file_is_read_again(matrix):
    draw_instance(matrix, 30, seed=0)
    assert draw_instance(write_matrix(matrix, 31), 31, seed=0).size == 31


@pytest.mark.parametrize(
    ("size", "seed", "message"), [(31, 0, "31 stops from 30 places"), (0, 0, "size"), (3, None, "seed")]
)
def test_bad_arguments_are_named(matrix, size, seed, message):
    with pytest.raises(InputError, match=message):
        draw_instance(matrix, size, seed=seed)
