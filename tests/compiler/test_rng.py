from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from scipy.stats import chisquare

from deap_tsp.compiler.rng import new_rng, random_tours, three_below, two_below, uniform


@pytest.fixture(autouse=True)
def wrap_silently():
    with np.errstate(over="ignore"):
        yield


def test_the_generator_is_splitmix64():
    published_first_output_for_seed_0 = 0xE220A8397B1DCDAF
    assert uniform(new_rng(0)) == (published_first_output_for_seed_0 >> 11) / 2**53


@pytest.mark.parametrize(("draw", "count"), [(two_below, 2), (three_below, 3)])
def test_every_choice_is_as_likely(draw, count):
    rng = new_rng(1)
    seen = Counter(draw(rng, 5) for _ in range(3000))
    assert set(seen) == set(combinations(range(5), count))
    assert chisquare(list(seen.values())).pvalue > 0.01


def test_every_tour_is_as_likely():
    seen = Counter(map(tuple, random_tours(new_rng(1), 5000, 4).tolist()))
    assert set(seen) == set(permutations(range(4)))
    assert chisquare(list(seen.values())).pvalue > 0.01
