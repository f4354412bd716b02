"""Exact search on days whose required stops do not fit in the shift, against brute force."""

import numpy as np
import pytest

from deap_tsp import evalAims, solve
from tests.naive_workday import random_workday

pytestmark = pytest.mark.filterwarnings("ignore:no order can meet")


@pytest.mark.parametrize("seed", range(40))
def test_a_stop_that_adds_nothing_to_the_overtime_is_served(seed):
    naive, rng = random_workday(4, seed), np.random.default_rng(seed)
    # The last stop opens long after the shift, so there is time for the others on the way to it.
    windows = {3: [(30_000 + int(rng.integers(3000, 9000)), 50_000)]}
    naive.rules |= {"drop": True, "priorities": [1, 1, 2, "required"], "until": 30_500, "windows": windows}
    result = solve(naive.problem, algorithm="exact")
    assert result.stopped_by == "proof" and not result.feasible
    assert evalAims(result.tour, result.problem) == pytest.approx(naive.best_aims(), abs=1e-4)
