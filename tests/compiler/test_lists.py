import sys

from hypothesis import given
from hypothesis import strategies as st

from deap_tsp import TSP, InputError, cxPMX, evalTSP, mutSwap

PROBLEM = TSP([[0, 1, 20], [300, 0, 4000], [50000, 600000, 0]])
GENES = st.one_of(st.integers(-1, 3), st.sampled_from([2**32 + 1, 2**64 + 1, -(2**70), True, 1.0, "1", None]))


def outcome(individual):
    try:
        return evalTSP(individual, PROBLEM)
    except InputError as error:
        return str(error)


@given(st.lists(GENES, max_size=4), st.integers(0, 3))
def test_a_list_is_priced_or_refused_as_a_tuple_is(genes, kept):
    individual = [2, 0, 1][:kept] + genes[: 4 - kept]
    assert outcome(individual) == outcome(tuple(individual))


def test_writing_leaks_nothing_and_frees_nothing_that_is_shared():
    one = list(range(1000))
    other, kept = one[::-1], one[:]
    mutSwap(cxPMX(one, other)[0])
    before = sys.getallocatedblocks()
    for _ in range(100):
        mutSwap(cxPMX(one, other)[0])
    assert abs(sys.getallocatedblocks() - before) < 5000
    assert sorted(one) == sorted(other) == kept == list(range(1000))
