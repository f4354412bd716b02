import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deap_tsp.problems.tours import as_permutation


@given(st.lists(st.integers(-2, 6), max_size=6), st.sampled_from([list, tuple, np.array]))
def test_exactly_the_permutations_pass(stops, container):
    tour = as_permutation(container(stops))
    assert tour.tolist() == stops if stops and sorted(stops) == list(range(len(stops))) else tour is None


@pytest.mark.parametrize("last", [2**32 + 2, 2**64 + 2, 2.0, 2.5, "2", None, [2]])
def test_nothing_is_rounded_or_wrapped_into_a_stop(last):
    assert as_permutation([0, 1, last]) is None
    assert as_permutation([0, 1, np.int8(2)]).tolist() == [0, 1, 2]


@pytest.mark.parametrize("size", [2, 4])
def test_the_length_must_be_the_one_expected(size):
    assert as_permutation([0, 1, 2], size) is None
