from hypothesis import given
from hypothesis import strategies as st

from deap_tsp.operators.local_search.non_uniform import rearrange
from deap_tsp.problems.base import model_of
from tests import naive
from tests.samples import ints, problems, tours


@given(problems(least=3, most=8), st.data())
def test_the_best_of_six_is_kept_and_the_present_one_on_a_tie(problem, data):
    tour, positions = data.draw(tours(problem.size)), tuple(data.draw(tours(problem.size))[:3])
    result = ints(tour)
    rearrange(model_of(problem), result, positions)
    assert result.tolist() == naive.rearranged(problem, tour, positions)
