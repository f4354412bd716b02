import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deap_tsp import TDTSP, InputError, InputWarning
from deap_tsp.problems.base import model_of
from tests import naive
from tests.samples import problems, tours

SLOW_THEN_FAST = np.tile([100.0, 10.5], (2, 2, 1))


@given(problems(["wait", "step"]), st.data())
def test_cost_and_schedule_agree_with_the_naive_clock(problem, data):
    tour = data.draw(tours(problem.size))
    schedule = problem.schedule(tour)
    assert problem.cost(tour) == schedule.cost == naive.cost(problem, tour)
    assert {visit.stop: visit.departure for visit in schedule.visits[:-1]} == naive.departures(problem, tour)


@pytest.mark.parametrize(("rule", "arrival"), [("wait", 60.5), ("step", 140)])
def test_rules_between_steps(rule, arrival):
    problem = TDTSP(SLOW_THEN_FAST, step=50, service=[10, 5], start=30, rule=rule)
    assert problem.schedule([1, 0]).visits[1].arrival == arrival
    assert problem.cost([1, 0]) == arrival + 5 + 10.5 - 30


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"times": np.ones((2, 2))}, "origin, destination, step"),
        ({"times": -SLOW_THEN_FAST}, r"times\[0, 1, 0\] is -100"),
        ({"step": 0}, "step is 0"),
        ({"step": 1e-320}, "must last 1e-09 or more"),
        ({"step": np.nan}, "step is nan"),
        ({"service": [1, 2, 3]}, "each of the 2 stops"),
        ({"start": -1}, "start is -1"),
        ({"rule": "fast"}, "unknown rule"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises(InputError, match=cause):
        TDTSP(**{"times": SLOW_THEN_FAST, "step": 50} | change)


@pytest.mark.parametrize(("value", "warning"), [(7, "the same matrix"), (0, "all travel times are 0")])
def test_pointless_bands_are_solved_with_a_warning(value, warning):
    with pytest.warns(InputWarning, match=warning):
        assert TDTSP(np.full((3, 3, 4), value), 10).cost([0, 1, 2]) == 3 * value


@pytest.mark.parametrize("steps", [1, 40, 60_000])
def test_waiting_for_a_far_step_whether_or_not_that_is_tabulated(steps):
    rng = np.random.default_rng(steps)
    times = rng.uniform(1, 400, (4, 4, steps))
    for start in rng.uniform(0, 12 * steps, 10):
        problem = TDTSP(times, 10, start=start)
        assert problem.cost([0, 2, 1, 3]) == naive.cost(problem, [0, 2, 1, 3])


def test_the_table_of_waits_stays_out_of_a_pickle_and_is_made_again():
    times, tour = np.random.default_rng(0).uniform(1, 400, (20, 20, 24)), list(range(20))
    problem = TDTSP(times, 100)
    pickled = pickle.dumps(problem)
    opened = pickle.loads(pickled)
    assert len(pickled) < 1.1 * times.nbytes
    assert model_of(opened).with_waiting.size == model_of(problem).with_waiting.size == 2 * times.size
    assert opened.cost(tour) == naive.cost(problem, tour)
