import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deap_tsp import InputError
from deap_tsp.problems.tours import as_tour


@given(st.lists(st.integers(-2, 6), min_size=1, max_size=6))
def test_exactly_the_permutations_pass(stops):
    if sorted(stops) == list(range(len(stops))):
        assert as_tour(stops).tolist() == stops
    else:
        with pytest.raises(InputError):
            as_tour(stops)


@pytest.mark.parametrize(
    ("tour", "cause"),
    [
        ([1, 2, 3], "subtract 1"),
        ([0, 1, 1], "stop 1 more than once"),
        ([0, 1], "2 stops where 3"),
        ([0, 1, 2, 0], "do not repeat the first"),
        ([0, 1, 2**32 + 2], "holds stop 4294967298"),
        (np.array([0, 1, 2**32 + 2]), "holds stop 4294967298"),
        ([0, 1.5, 2], "whole"),
        (np.eye(3, dtype=int), "whole"),
        (None, "not NoneType"),
    ],
)
def test_errors_say_what_to_do(tour, cause):
    with pytest.raises(InputError, match=cause):
        as_tour(tour, 3)
