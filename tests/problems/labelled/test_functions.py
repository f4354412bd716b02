import math
import pickle
from itertools import pairwise, permutations

import numpy as np
import pytest

from deap_tsp import TDTSP, TSP, InputError, InputWarning


def test_the_function_is_asked_once_for_each_trip_and_is_not_kept():
    calls = []
    problem = TSP.from_function(iter([5, 1, 3]), lambda *trip: calls.append(trip) or 10 * trip[0] + trip[1])
    assert calls == list(permutations([5, 1, 3], 2)) and problem.names == ("5", "1", "3")
    assert pickle.loads(pickle.dumps(problem)).matrix.tolist() == [[0, 51, 53], [15, 0, 13], [35, 31, 0]]


def test_a_day_costs_what_a_loop_over_the_function_gives():
    def minutes(origin, stop, time):
        return abs(ord(origin) - ord(stop)) * [9, 30, 4][min(int(time) // 45, 2)]

    day = TDTSP.from_function("adcbe", minutes, 45, 3, start=20).with_genes([None, *"dcbe"])
    for order in permutations("dcbe"):
        clock = 20
        for trip in pairwise(["a", *order, "a"]):
            clock += minutes(*trip, clock)
        assert day.cost(order) == clock - 20


def test_a_day_takes_the_other_keywords_and_missing_roads():
    day = TDTSP.from_function(range(3), lambda *trip: math.inf if trip[:2] == (0, 1) else 5, 60, 1, end=None)
    assert (day.cost([0, 2, 1]), day.cost([0, 1, 2])) == (10, math.inf)


def test_steps_that_end_before_the_start_get_a_warning():
    with pytest.warns(InputWarning, match="end at 120, before the start"):
        TDTSP.from_function("ab", lambda one, other, time: 1 + time, 60, 2, start=480)


@pytest.mark.parametrize(
    ("stops", "distance", "cause"),
    [
        ("ab", lambda *_: None, "from 'a' to 'b' is None"),
        ("ab", lambda *_: (3.0,), r"is \(3.0,\)"),
        ("ab", lambda *_: np.complex128(3j), "3j"),
        ("ab", lambda *_: math.inf, "finite"),
        ("ab", [[0, 1], [1, 0]], "not a list"),
        ({"a", "b"}, max, "in order"),
        (4, max, "a range"),
        ([], max, "empty"),
    ],
)
def test_errors(stops, distance, cause):
    with pytest.raises(InputError, match=cause):
        TSP.from_function(stops, distance)


def test_the_functions_own_error_tells_the_trip():
    with pytest.raises(KeyError, match="from 'b' to 'a'"):
        TSP.from_function("ab", lambda *trip: {("a", "b"): 1}[trip])
