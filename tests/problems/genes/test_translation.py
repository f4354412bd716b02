"""Individuals keep their class and their form through every toolbox function."""

import pickle
import random
from dataclasses import dataclass

import numpy as np
import pytest

import deap_tsp
from deap_tsp import SGA, TDTSP, TSP, InputError, evalTSP, make_toolbox, solve
from tests.forms import FORMS, MATRIX, NAMES, SIZE
from tests.operators.test_toolbox import BLIND, VARIATIONS, arity, bound

EACH_FORM = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


def shuffled(genes):
    return random.sample(genes, len(genes))


@pytest.mark.parametrize(
    ("name", "form"),
    [
        pytest.param(name, form, id=f"{name}-{label}")
        for name in VARIATIONS
        for label, form in FORMS.items()
        # A fixed end is not symmetric.
        if not (name == "lsLinKernighan" and form.end)
    ],
)
def test_operators_keep_the_form_and_local_searches_lower_the_scripts_own_price(name, form):
    operator, changed = bound(name, form.problem), 0
    for container in form.containers * 8:
        before = [shuffled(form.genes) for _ in range(arity(name))]
        individuals = list(map(container, before))
        assert list(map(id, operator(*individuals))) == list(map(id, individuals))
        for individual, earlier in zip(individuals, before, strict=True):
            assert evalTSP(individual, form.problem) == (form.price(individual),)
            assert not name.startswith("ls") or form.price(individual) <= form.price(earlier)
            changed += list(individual) != earlier
    assert changed


@pytest.mark.parametrize("name", VARIATIONS)
def test_names_change_nothing_but_the_genes(name):
    parents = [shuffled(range(SIZE)) for _ in range(arity(name))]
    named = [[NAMES[stop] for stop in parent] for parent in parents]
    for individuals, problem in ((parents, TSP(MATRIX)), (named, TSP(MATRIX).with_genes(NAMES))):
        random.seed(1)
        bound(name, problem)(*individuals)
    assert named == [[NAMES[stop] for stop in child] for child in parents]


def test_the_square_costs_14_without_its_depot():
    square = TSP.from_coordinates([(0, 0), (0, 3), (4, 3), (4, 0)])
    assert evalTSP([1, 2, 3], square) == (14,) and square.schedule([3, 2, 1]).tour == [0, 3, 2, 1]


@EACH_FORM
def test_what_we_make_is_in_the_declared_form(form, tmp_path):
    problem = pickle.loads(pickle.dumps(form.problem))
    if not (form.declared or form.is_path):
        problem = problem.with_genes(form.by_stop)
    made = [deap_tsp.initGreedy(list, problem), deap_tsp.initNearestNeighbour(list, problem)]
    made += [make_toolbox(problem).individual()]
    made += [
        solve(problem, algorithm=name, generations=5, initial=made).tour
        for name in ("auto", "memetic", "mga")
    ]
    assert [problem.cost(tour) for tour in made] == list(map(form.price, made))
    assert [form.price(tour) for tour in made[3:]] == [form.optimum] * 3
    assert solve(problem, initial=made[3], time_limit=0).cost == form.optimum
    for extension in ("json", "csv", "tour"):
        deap_tsp.write_plan(tmp_path / f"plan.{extension}", problem, made[3])
        assert deap_tsp.read_order(tmp_path / f"plan.{extension}", problem) == made[3]


@EACH_FORM
def test_a_study_records_stop_numbers(form):
    methods = {"compiled": SGA(), "plain": SGA(lambda one, other: deap_tsp.cxOX(one, other))}
    for trial in deap_tsp.run_study(methods, {"it": form.problem}, 1, generations=3):
        genes = [form.by_stop[stop] for stop in trial.tour if form.by_stop[stop] is not None]
        assert (trial.size, len(trial.tour), trial.cost) == (SIZE, SIZE, form.price(genes))


def test_genes_outlast_a_new_start_or_end():
    day = TDTSP(np.dstack([MATRIX, 2 * MATRIX]), 300)
    named = day.with_genes(NAMES)
    assert named.with_start(200).cost(NAMES) == day.with_start(200).cost(range(SIZE)) > named.cost(NAMES)
    assert named.with_end(2).cost(NAMES) == day.with_end(2).cost(range(SIZE)) != named.cost(NAMES)
    best, _ = deap_tsp.best_start(named, [400, 0])
    assert best.problem.start == 0 and sorted(deap_tsp.time_blind_tour(named, best.tour)) == sorted(NAMES)


@dataclass(frozen=True)
class Town:
    name: str


@pytest.mark.parametrize("name", sorted(BLIND))
def test_operators_that_need_no_costs_take_any_distinct_genes(name):
    genes = [None, Town("Ely"), -7, 10**30, (1, 2), "", 0.5, b"x"]
    numbers = [shuffled(range(8)) for _ in range(arity(name))]
    individuals = [[genes[number] for number in each] for each in numbers]
    for parents in (numbers, individuals):
        random.seed(2)
        getattr(deap_tsp, name)(*parents)
    assert individuals == [[genes[number] for number in each] for each in numbers]


def test_a_list_with_methods_of_its_own_is_not_bypassed():
    class Watched(list):
        def __setitem__(self, *arguments):
            self.changed = True
            super().__setitem__(*arguments)

    individuals = [*deap_tsp.cxOX(Watched(range(5)), Watched(range(5))), *deap_tsp.mutSwap(Watched(range(5)))]
    assert all(each.changed for each in individuals)


def test_a_tour_file_refuses_genes_and_says_how_to_get_stops(tmp_path):
    with pytest.raises(InputError, match=r"problem\.schedule\(individual\)\.tour"):
        deap_tsp.write_tour(tmp_path / "a.tour", [1, 2, 3])
