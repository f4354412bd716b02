"""The routes' operators on fleets, as a DEAP script meets them. The naive fleet judges their children."""

import random

import numpy as np
import pytest
from deap import algorithms, creator, tools

from deap_tsp import (
    Vehicle,
    cxSREX,
    eaMemetic,
    eaMGA,
    eaSGA,
    evalAims,
    initFeasible,
    lsPrecedence,
    make_toolbox,
    mutRuinRecreate,
    to_individual,
    to_routes,
)
from tests.mixed_fleets import every_rule_fleet, mixed_fleets, parcels_fleet
from tests.naive_fleet import Fleet, assert_same_aims, city_fleet, random_fleets
from tests.samples import CONTAINERS, is_tour

pytestmark = pytest.mark.filterwarnings("ignore::deap_tsp.InputWarning")
STOPS = 14
BROKEN_PRECEDENCES, FAULTS = 1, slice(4)
OPERATORS = [initFeasible, cxSREX, mutRuinRecreate, lsPrecedence]


def city(words, **rules):
    fleet = city_fleet(STOPS, 1, f"traffic {words}")
    return Fleet(fleet.travel, **fleet.rules | rules)


FLEETS = {
    "alike": city("windows loads"),
    "unlike": city("windows loads unlike"),
    "reloads": city("reloads"),
    "drop": city("loads", drop=True, until=10 * 3600),
    "precedences": city("loads", precedences=[(1, 2), (2, 3), (9, 4), (12, 7), (12, 5)]),
    "parcels, drop": parcels_fleet(STOPS, 1, drop=True, until=10 * 3600),
    "every rule": every_rule_fleet(STOPS, 1),
}
CASES = {name: (fleet, fleet.problem) for name, fleet in FLEETS.items()}
CASES["giant tour"] = FLEETS["alike"], FLEETS["alike"].problem.as_giant_tour()
each_case = pytest.mark.parametrize(("fleet", "problem"), CASES.values(), ids=CASES)
each_operator = pytest.mark.parametrize("operator", OPERATORS)


def shuffled(problem):
    return random.sample(range(len(problem)), len(problem))


def naive_aims(fleet, individual, problem):
    """Rounded, so that the order of a sum decides no comparison."""
    return tuple(round(aim, 4) for aim in fleet.aims(fleet.routes_of(individual, problem)))


def children_of(operator, parents, problem, container=list):
    if operator is initFeasible:
        return [initFeasible(container, problem)]
    given = [container(parent) for parent in parents[: 2 if operator is cxSREX else 1]]
    children = operator(*given, problem)
    assert isinstance(children, tuple) and list(map(id, children)) == list(map(id, given))
    return children


def used_routes(individual, problem):
    return {tuple(route[1:]) for route in to_routes(individual, problem) if route[1:]}


@each_case
@each_operator
def test_children_are_permutations_that_keep_the_precedences(operator, fleet, problem):
    for _ in range(10):
        for child in children_of(operator, [shuffled(problem), shuffled(problem)], problem):
            assert is_tour(child, len(problem))
            assert not naive_aims(fleet, child, problem)[BROKEN_PRECEDENCES]


@pytest.mark.parametrize("days", [random_fleets, mixed_fleets])
def test_the_promises_hold_under_any_mix_of_rules(days):
    for seed, fleet, problem in days(range(60)):
        parents = [shuffled(problem), shuffled(problem)]
        for operator in initFeasible, cxSREX, mutRuinRecreate:
            for child in children_of(operator, parents, problem):
                assert is_tour(child, len(problem)), (seed, operator)
                assert not naive_aims(fleet, child, problem)[BROKEN_PRECEDENCES], (seed, operator)
        (improved,) = children_of(lsPrecedence, parents, problem)
        assert naive_aims(fleet, improved, problem) <= naive_aims(fleet, parents[0], problem), seed


@each_case
@each_operator
def test_the_seed_decides_the_children_in_any_container(operator, fleet, problem):
    parents = [shuffled(problem), shuffled(problem)]

    def outcome(seed, container=list):
        random.seed(seed)
        children = children_of(operator, parents, problem, container)
        assert all(type(child) is container for child in children)
        return tuple(tuple(child) for child in children)

    assert all(outcome(1, container) == outcome(1) for container in CONTAINERS)
    # Local searches from one tour may all end on the same optimum.
    assert operator is lsPrecedence or len(set(map(outcome, range(10)))) > 1


@each_operator
@pytest.mark.parametrize("case", ["alike", "reloads", "drop", "giant tour"])
def test_a_scripts_own_genes_get_the_same_routes(operator, case):
    _, numbered = CASES[case]
    genes = [f"gene {gene}" for gene in range(len(numbered))]
    named = numbered.with_genes(genes)
    plans = [to_routes(shuffled(numbered), numbered) for _ in range(2)]

    def outcome(problem):
        random.seed(1)
        parents = [to_individual(plan, problem) for plan in plans]
        children = children_of(operator, parents, problem)
        assert all(len(child) == len(parents[0]) and set(child) == set(parents[0]) for child in children)
        return [to_routes(child, problem) for child in children]

    assert sorted(to_individual(plans[0], named)) == sorted(genes)
    assert outcome(named) == outcome(numbered)


@each_case
def test_first_individuals_are_feasible(fleet, problem):
    for _ in range(10):
        individual = initFeasible(list, problem)
        assert used_routes(individual, problem) and not any(naive_aims(fleet, individual, problem)[FAULTS])


@each_case
def test_the_local_search_improves_a_shuffle_and_never_spoils_a_good_plan(fleet, problem):
    individual = shuffled(problem)
    aims = [naive_aims(fleet, individual, problem)]
    for _ in range(4):
        aims.append(naive_aims(fleet, lsPrecedence(individual, problem)[0], problem))
    assert aims[1] < aims[0] and aims == sorted(aims, reverse=True)


def test_a_child_of_route_exchange_holds_whole_routes_of_both_parents():
    """The parents put the same stops together in other orders, so no stop is left to insert."""
    problem = city("", vehicles=[Vehicle(count=4)]).problem
    mother = [[0, 1, 2, 3], [0, 4, 5, 6, 7], [0, 8, 9, 10], [0, 11, 12, 13, 14]]
    father = [[0, *route[:0:-1]] for route in mother[::-1]]
    parents = [to_individual(routes, problem) for routes in (mother, father)]
    hers, his = ({tuple(route[1:]) for route in routes} for routes in (mother, father))
    for _ in range(20):
        for child in children_of(cxSREX, parents, problem):
            routes = used_routes(child, problem)
            assert routes <= hers | his and routes & hers and routes & his


@pytest.mark.parametrize("case", ["alike", "unlike"])
def test_a_route_of_the_other_parent_keeps_its_order_and_its_kind_of_vehicle(case):
    """Stops that the child lacks may be inserted into that route."""
    (fleet, problem), rng = CASES[case], np.random.default_rng(0)
    for _ in range(20):
        plans = [fleet.with_starts(fleet.random_routes(rng)) for _ in range(2)]
        children = children_of(cxSREX, [to_individual(plan, problem) for plan in plans], problem)
        for child, donor in zip(children, plans[::-1], strict=True):
            assert any(
                van == heir and [stop for stop in route if stop in given] == given
                for van, given in zip(fleet.vans, donor, strict=True)
                for heir, route in zip(fleet.vans, to_routes(child, problem), strict=True)
                if given[1:]
            )


def evolved(algorithm, problem, **options):
    """The first individuals, the last ones, and the best."""
    random.seed(1)
    toolbox = make_toolbox(problem, "srex", mutation="ruin_recreate", local_search="precedence")
    toolbox.register("evaluate", evalAims, problem=problem)
    first, best = [shuffled(problem) for _ in range(12)], tools.HallOfFame(1)
    population = list(map(creator.SampleDay, first))
    options |= {"halloffame": best, "verbose": False}
    if algorithm in (eaMGA, eaMemetic):
        islands = [population[:6], population[6:]]
        islands, logbook = algorithm(islands, toolbox if algorithm is eaMGA else problem, ngen=2, **options)
        assert logbook.compiled, "only compiled islands get threads"
        return first, [*islands[0], *islands[1]], best[0]
    return first, algorithm(population, toolbox, 0.9, 0.5, 4, **options)[0], best[0]


@each_case
@pytest.mark.parametrize("algorithm", [algorithms.eaSimple, eaSGA, eaMGA, eaMemetic])
def test_each_algorithm_finds_a_feasible_plan_and_repeats_it_on_two_threads(algorithm, fleet, problem):
    first, last, best = evolved(algorithm, problem)
    for individual in [*last, best]:
        assert is_tour(individual, len(problem))
        assert_same_aims(individual.fitness.values, naive_aims(fleet, individual, problem))
    found = naive_aims(fleet, best, problem)
    assert not any(found[FAULTS]) and found < min(naive_aims(fleet, each, problem) for each in first)
    threads = {"workers": 2} if algorithm in (eaMGA, eaMemetic) else {}
    assert evolved(algorithm, problem, **threads) == (first, last, best)
