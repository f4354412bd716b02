"""What a script that knows DEAP's own algorithms expects of ours."""

import copy
import json
import random
import threading
import warnings
from multiprocessing.pool import ThreadPool

import pytest
from deap import algorithms, base, creator, tools

import deap_tsp
from deap_tsp import InputWarning, eaMemetic, eaMGA, eaSGA, evalTSP, make_toolbox
from tests import naive
from tests.launch import SCRIPTS, output_of, scoop
from tests.samples import CONTAINERS, random_problem

PROBLEM = random_problem("wait", 9)

creator.create("SampleMaximised", base.Fitness, weights=(1.0,))
creator.create("SampleSeeker", list, fitness=creator.SampleMaximised)


def demes(container=CONTAINERS[0], count=2):
    return [[container(random.sample(range(9), 9)) for _ in range(20)] for _ in range(count)]


def evolve(algorithm, toolbox, islands, ngen=3, **options):
    """All who were evolved, and the logbook."""
    options |= {"ngen": ngen, "verbose": False}
    if algorithm in (eaSGA, algorithms.eaSimple):
        return algorithm(islands[0], toolbox, 0.9, 0.3, **options)
    logbook = algorithm(islands, PROBLEM if algorithm is eaMemetic else toolbox, **options)[1]
    return sum(islands, []), logbook


def with_spying_map(toolbox):
    mapped = []
    toolbox.register(
        "map", lambda function, individuals: mapped.extend(individuals) or map(function, individuals)
    )
    return mapped


@pytest.mark.parametrize("algorithm", [eaSGA, eaMGA])
@pytest.mark.parametrize("ngen", [0, 3])
@pytest.mark.parametrize("own_evaluator", [False, True])
def test_every_evaluation_goes_through_the_scripts_map(algorithm, ngen, own_evaluator):
    toolbox = make_toolbox(PROBLEM)
    mapped = with_spying_map(toolbox)
    if own_evaluator:
        toolbox.register("evaluate", lambda tour: (naive.cost(PROBLEM, tour),))
    assert sum(evolve(algorithm, toolbox, demes(), ngen)[1].select("nevals")) == len(mapped) > 0


@pytest.mark.parametrize("algorithm", [eaSGA, eaMGA])
def test_a_pool_serves_the_scripts_evaluator_and_does_not_slow_ours(algorithm):
    toolbox, threads = make_toolbox(PROBLEM), set()
    with ThreadPool(2) as pool:
        toolbox.register("map", pool.map)
        assert evolve(algorithm, toolbox, demes())[1].compiled
        toolbox.register("evaluate", lambda tour: threads.add(threading.get_ident()) or (PROBLEM.cost(tour),))
        evolve(algorithm, toolbox, demes())
    assert threads and threading.get_ident() not in threads
    toolbox = make_toolbox(PROBLEM)
    with_spying_map(toolbox)
    assert evolve(algorithm, toolbox, demes(), compiled=True)[1].compiled


@pytest.mark.parametrize("is_on", [False, True])
def test_decorating_improve_leaves_it_as_it_was(is_on):
    toolbox, calls = make_toolbox(PROBLEM, local_search=is_on), []
    for _ in range(2):
        toolbox.decorate(
            "improve", lambda function: lambda *given, **named: calls.append(1) or function(*given, **named)
        )
    evolve(eaSGA, toolbox, demes())
    assert bool(calls) == is_on
    toolbox.register("improve", lambda tour: calls.append(2) or (tour,))
    evolve(eaSGA, toolbox, demes())
    assert 2 in calls


@pytest.mark.parametrize("algorithm", [eaSGA, eaMGA])
@pytest.mark.parametrize("elite", [0, 0.1])
def test_the_genealogy_is_true(algorithm, elite):
    toolbox, history, hall, islands, truth = (
        make_toolbox(PROBLEM),
        tools.History(),
        tools.HallOfFame(5),
        demes(),
        {},
    )

    def noting_parents(operator):
        def call(*individuals, **keywords):
            parents = list(map(list, individuals))
            children = operator(*individuals, **keywords)
            truth.update((child.history_index, parents) for child in children)
            return children

        return call

    toolbox.decorate("mate", history.decorator, noting_parents)
    toolbox.decorate("mutate", history.decorator, noting_parents)
    history.update(sum(islands, []))
    everyone, _ = evolve(algorithm, toolbox, islands, halloffame=hall, elite=elite)
    tours = history.genealogy_history
    assert all(tours[each.history_index] == each for each in [*everyone, *hall])
    recorded = {
        child: [tours[each] for each in parents]
        for child, parents in history.genealogy_tree.items()
        if parents
    }
    assert recorded == truth != {}


def tagged(islands):
    for individual in sum(islands, []):
        individual.founder = list(individual)
    return islands


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize(
    ("algorithm", "compiled"), [(eaSGA, True), (eaSGA, False), (eaMGA, True), (eaMGA, False)]
)
def test_attributes_go_with_their_individuals(algorithm, compiled, container):
    islands, hall, stats = tagged(demes(container)), tools.HallOfFame(3), tools.Statistics(lambda each: each)
    stats.register("faithful", lambda everyone: all(each.founder == list(each) for each in everyone))
    first = islands if algorithm is eaMGA else islands[0]
    _, logbook = algorithm(first, make_toolbox(PROBLEM), 0, 0, 1, stats, hall, False, compiled=compiled)
    everyone = [*islands[0], *hall]
    assert all(logbook.select("faithful")) and all(each.founder == list(each) for each in everyone)
    assert len({id(each.founder) for each in everyone}) == len(everyone)


def test_a_compiled_child_takes_after_the_parent_that_it_replaces():
    (population,) = tagged(demes(count=1))
    eaSGA(population, make_toolbox(PROBLEM), 0, 1, 1, verbose=False, elite=0, compiled=True)
    assert {sum(map(int.__ne__, each, each.founder)) for each in population} == {2}


def test_memetic_islands_keep_each_places_attributes():
    islands = tagged(demes())
    founders = [each.founder for each in sum(islands, [])]
    assert [each.founder for each in evolve(eaMemetic, None, islands)[0]] == founders


@pytest.mark.parametrize("algorithm", [eaSGA, eaMGA, eaMemetic])
def test_no_generations_evaluate_and_return_like_easimple(algorithm):
    toolbox, islands = make_toolbox(PROBLEM), tagged(demes(count=1 if algorithm is eaSGA else 2))
    islands[0][3].fitness.values = (1.0,)
    given, stats = sum(islands, []), tools.Statistics(lambda each: each.fitness.values[0])
    stats.register("total", sum)
    theirs, halls = copy.deepcopy(given), [tools.HallOfFame(2), tools.HallOfFame(2)]
    _, expected = evolve(algorithms.eaSimple, toolbox, [theirs], 0, stats=stats, halloffame=halls[0])
    ours, logbook = evolve(algorithm, toolbox, islands, 0, stats=stats, halloffame=halls[1])
    assert list(map(id, ours)) == list(map(id, given)) and list(map(vars, ours)) == list(map(vars, theirs))
    assert (
        list(logbook) == [expected[0] | {"best": 1}] and list(halls[0]) == list(halls[1]) and logbook.compiled
    )


def test_a_scoop_run_keeps_genes_attributes_history_and_the_scripts_map():
    assert json.loads(output_of(scoop(SCRIPTS / "scripts_islands.py"))) == {
        "forms": [[2, True], [2, True]],
        "history": [1, True],
        "map": [1, True],
    }


@pytest.mark.parametrize("clone", [copy.deepcopy, deap_tsp.cloneTour])
def test_a_clone_keeps_what_is_shared_shared(clone):
    one, other = make_toolbox(PROBLEM).population(n=2)
    one.itself, one.best, one.notes, one.same_notes = one, one.fitness, (notes := []), notes
    other.notes, other.rival = notes, one
    memo = {}
    first, second = clone(one, memo), clone(other, memo)
    assert first.itself is first is second.rival is clone(one, memo) and first is not one
    assert first.notes is first.same_notes is second.notes is not notes
    assert first.best is first.fitness is not one.fitness
    assert (alone := clone(one)).itself is alone


def warnings_of(algorithm, evaluate=None):
    toolbox = make_toolbox(problem := random_problem("wait", 9))
    if evaluate:
        toolbox.register("evaluate", lambda tour: evaluate(*evalTSP(tour, problem)))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        evolve(algorithm, toolbox, demes(creator.SampleSeeker))
    return [each.category for each in caught if "longest tour" in str(each.message)]


@pytest.mark.parametrize("algorithm", [algorithms.eaSimple, eaSGA, eaMGA])
def test_a_positive_weight_gets_one_warning_unless_the_script_inverts_the_cost(algorithm):
    assert warnings_of(algorithm) == warnings_of(algorithm, lambda cost: (cost,)) == [InputWarning]
    assert warnings_of(algorithm, lambda cost: (1 / cost,)) == []


def test_a_call_by_hand_is_warned_at_its_own_line():
    with pytest.warns(InputWarning, match=r"weights=\(-1.0,\)") as caught:
        evalTSP(creator.SampleSeeker(range(9)), random_problem("wait", 9))
    assert caught[0].filename == __file__
