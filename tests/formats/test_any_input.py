"""The fuzzers' property on seeded input, and the soundness of solving whatever was read."""

import math
import re
import warnings
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deap_tsp import TSP, InputWarning, solve
from fuzz.mutations import WORDS, mutate
from fuzz.targets import TARGETS, check
from tests import naive, naive_day

NUMBER = re.compile(rb"(?<![0-9.:_])[0-9]+(?![0-9.:D])")
NOT_RETIMED = "tour order plans checkpoint islands trials workdays rules fleets solutions vehicles".split()
NOT_RETIMED += ["solomon", "vrplib", "sol", "vroom", "vroom-map", "vroom-answers", "edits", "earlier"]
NOT_RETIMED += ["log", "tracks", "map"]  # an edit seldom leaves enough trips, and a map is no problem
WITH_PROBLEMS = [name for name in TARGETS if name not in NOT_RETIMED]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("inputs")


@st.composite
def edited(draw, seeds, edit):
    # A generator of its own spreads the edits evenly, where Hypothesis would favour the first bytes.
    data, rng = draw(st.sampled_from(seeds)), draw(st.randoms(use_true_random=True))
    for _ in range(draw(st.integers(0, 3))):
        data = edit(data, rng)
    return data


def splice(data, rng):
    start = rng.randrange(len(data) + 1)
    return data[:start] + rng.randbytes(rng.randrange(3)) + data[start + rng.choice([0, 1, len(data)]) :]


def renumber(data, rng):
    start, end = rng.choice([match.span() for match in NUMBER.finditer(data)] or [(0, 0)])
    return data[:start] + b"%d" % rng.randrange(100) + data[end:]


def any_input(seeds):
    words = st.lists(st.sampled_from(WORDS) | st.text(max_size=4).map(str.encode)).map(b"".join)
    return edited(seeds, mutate) | edited(seeds, splice) | st.binary() | words


@pytest.mark.parametrize("name", TARGETS)
@settings(max_examples=100)
@given(data=st.data())
def test_any_input_gives_a_problem_or_one_line(name, folder, data):
    check(TARGETS[name], data.draw(any_input(TARGETS[name].seeds)), folder)


@pytest.mark.parametrize(
    "name",
    """checkpoint islands trials vehicles solomon vrplib sol earlier servers log tracks learned
    addresses geocoder map""".split(),
)
def test_the_seeds_are_not_refused(name, folder):
    seeds, ways = TARGETS[name]
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        for seed, way in product(seeds[: -1 if name == "servers" else None], ways):
            way(seed, folder / "input")


def retimed(problem, tour):
    return naive.cost(problem, tour) if isinstance(problem, TSP) else naive_day.cost(problem, tour)


@pytest.mark.parametrize("name", WITH_PROBLEMS)
def test_what_is_read_solves_to_a_permutation_with_its_true_cost(name, folder):
    target, costs = TARGETS[name], []

    @settings(max_examples=25)
    @given(edited(target.seeds, renumber), st.sampled_from(["auto", "memetic"]))
    def solve_each(data, algorithm):
        for problem in check(target, data, folder):
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                result = solve(problem, algorithm=algorithm, generations=2, islands=1, seed=0)
            assert sorted(result.tour) == list(range(problem.size))
            assert result.cost == pytest.approx(retimed(problem, result.tour))
            costs.append(result.cost)

    solve_each()
    assert sum(map(math.isfinite, costs)) >= 5
