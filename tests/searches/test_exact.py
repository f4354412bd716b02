import pytest
from hypothesis import given

from deap_tsp import InputError, read_lyon, read_tsplib, solve
from tests import naive
from tests.samples import is_tour, problems, random_problem


@given(problems(kinds=["symmetric", "asymmetric", "wait"], most=7))
def test_it_equals_brute_force(problem):
    result = solve(problem)
    assert result.optimal and result.cost == naive.cost(problem, result.tour) == naive.optimum(problem)


@given(problems(kinds=["step"], most=7))
def test_under_the_step_rule_nothing_is_proven_but_the_optimum_is_found(problem):
    result = solve(problem, seed=0)
    assert result.cost == naive.optimum(problem)
    assert not result.optimal and not solve(problem, algorithm="exact").optimal


def test_published_optima(data):
    lyon = solve(read_lyon(data / "lyon" / "dzn" / "inst_20_14_10.dzn"), algorithm="exact")
    static = solve(read_tsplib(data / "tsplib" / "br17.atsp"), algorithm="exact")
    assert (lyon.cost, lyon.optimal, static.cost, static.optimal) == (11943, True, 39, True)


def test_a_halted_search_gives_a_tour_and_claims_no_proof():
    result = solve(random_problem("wait", 22), algorithm="exact", time_limit=0)
    assert is_tour(result.tour, 22) and not result.optimal and result.stopped_by == "time_limit"


def test_too_many_stops_are_refused():
    with pytest.raises(InputError, match="up to 22 stops, not 23"):
        solve(random_problem("wait", 23), algorithm="exact")
