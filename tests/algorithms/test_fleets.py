"""Operators, algorithms and studies take a fleet, and its giant tour."""

import json
import random

import numpy as np
import pytest
from deap import algorithms, creator, tools

import deap_tsp
from deap_tsp import MGA, SGA, Solver, eaMGA, eaSGA, evalAims, make_toolbox, run_study, solve
from tests import own_operators
from tests.launch import ROOT, output_of, python, scoop
from tests.mixed_fleets import every_rule_fleet, mixed_fleets, parcels_fleet
from tests.naive_fleet import assert_same_aims, city_fleet, random_fleets
from tests.operators.test_toolbox import SYMMETRIC_ONLY, VARIATIONS, arity, bound
from tests.samples import is_tour

pytestmark = pytest.mark.filterwarnings("ignore::deap_tsp.InputWarning")
FLEET, EVERY_RULE, PARCELS = (
    city_fleet(8, 1, "windows loads traffic"),
    every_rule_fleet(8, 1),
    parcels_fleet(8, 1),
)
PROBLEMS = {"fleet": FLEET.problem, "giant tour": FLEET.problem.as_giant_tour()}
MIXES = {"every rule": EVERY_RULE.problem, "giant tour of parcels": PARCELS.problem.as_giant_tour()}
NAIVE = dict(zip(map(id, (PROBLEMS | MIXES).values()), [FLEET, FLEET, EVERY_RULE, PARCELS], strict=True))
each_form = pytest.mark.parametrize("problem", (PROBLEMS | MIXES).values(), ids=PROBLEMS | MIXES)


@pytest.fixture(scope="module")
def small_fleets():
    unlike = [*random_fleets([*range(25), 453]), *mixed_fleets(range(40))]  # seed 453 may visit nowhere
    alike = [*random_fleets(range(10), alike=True), *mixed_fleets(range(10), alike=True)]
    return [problem for _, _, problem in unlike] + [problem.as_giant_tour() for _, _, problem in alike]


def naive_aims(individual, problem):
    fleet = NAIVE[id(problem)]
    return fleet.aims(fleet.routes_of(individual, problem))


@pytest.mark.parametrize("name", [name for name in VARIATIONS if name not in SYMMETRIC_ONLY])
def test_every_operator_keeps_a_permutation_and_no_local_search_makes_it_worse(name, small_fleets):
    for problem in small_fleets:
        individuals = [random.sample(range(len(problem)), len(problem)) for _ in range(arity(name))]
        before = deap_tsp.evalTDTSP(individuals[0], problem)
        bound(name, problem)(*individuals)
        assert all(is_tour(individual, len(problem)) for individual in individuals)
        assert not name.startswith("ls") or deap_tsp.evalTDTSP(individuals[0], problem) <= before


@pytest.mark.parametrize("name", ["initGreedy", "initNearestNeighbour", "initFeasible"])
def test_every_initialiser_gives_a_permutation(name, small_fleets):
    assert all(is_tour(getattr(deap_tsp, name)(list, problem), len(problem)) for problem in small_fleets)


@each_form
@pytest.mark.parametrize("crossover", [tools.cxOrdered, tools.cxPartialyMatched])
def test_deaps_own_crossovers_and_loop_take_it(problem, crossover):
    toolbox = make_toolbox(problem)
    toolbox.register("mate", crossover)
    toolbox.register("evaluate", evalAims, problem=problem)
    population = [creator.SampleDay(tour) for tour in toolbox.population(n=20)]
    for individual in algorithms.eaSimple(population, toolbox, 0.9, 0.2, 3, verbose=False)[0]:
        assert_same_aims(individual.fitness.values, naive_aims(individual, problem))


@each_form
@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.parametrize("algorithm", [eaSGA, eaMGA])
def test_the_thesis_algorithms_improve_it(problem, algorithm, compiled):
    toolbox, best = make_toolbox(problem, "rsscx"), tools.HallOfFame(1)
    toolbox.register("evaluate", evalAims, problem=problem)
    islands = [[creator.SampleDay(tour) for tour in toolbox.population(n=12)] for _ in range(2)]
    first = min(naive_aims(individual, problem) for individual in islands[0])
    options = {"ngen": 8, "halloffame": best, "verbose": False, "compiled": compiled}
    algorithm(islands if algorithm is eaMGA else islands[0], toolbox, 0.9, 0.3, **options)
    assert_same_aims(best[0].fitness.values, naive_aims(best[0], problem))
    assert best[0].fitness.values < first


@pytest.mark.slow
def test_a_scripts_own_compiled_operators_take_every_rule():
    toolbox, best = make_toolbox(problem := MIXES["every rule"]), tools.HallOfFame(1)
    toolbox.register("mate", own_operators.cxHead)
    toolbox.register("mutate", own_operators.mutSwaps)
    toolbox.register("evaluate", evalAims, problem=problem)
    first = [creator.SampleDay(tour) for tour in toolbox.population(n=100)]
    least = min(naive_aims(individual, problem) for individual in first)
    last, logbook = eaSGA(first, toolbox, 0.9, 0.3, 100, halloffame=best, verbose=False)
    assert logbook.compiled and all(is_tour(individual, len(problem)) for individual in last)
    assert_same_aims(best[0].fitness.values, naive_aims(best[0], problem))
    assert best[0].fitness.values < least


@each_form
def test_a_study_reports_what_its_tours_cost(problem):
    methods = {"SGA": SGA("scx", population=20), "MGA": MGA(population=10), "solve": Solver()}
    for trial in run_study(methods, {"vans": problem}, 1, generations=5, relabel=True):
        aims = naive_aims(trial.tour, problem)
        assert any(aims[:4]) or trial.cost == pytest.approx(aims[5])


@each_form
@pytest.mark.parametrize("algorithm", ["mga", "memetic"])
def test_threads_and_checkpoints_change_nothing(problem, algorithm, tmp_path):
    options = {"algorithm": algorithm, "seed": 1, "islands": 2}
    whole = solve(problem, generations=2, **options)
    solve(problem, generations=1, checkpoint=tmp_path / "run", **options)
    assert solve(problem, generations=2, checkpoint=tmp_path / "run", workers=2, **options).tour == whole.tour


@each_form
def test_routes_serve_as_a_start(problem):
    best = solve(problem)
    routes = [route.tour for route in best.routes]
    for initial in (routes, [routes], best.tour):
        assert solve(problem, algorithm="sga", generations=1, initial=initial).cost == pytest.approx(
            best.cost
        )


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_arrivals_follow_the_genes(problem):
    individual = random.sample(range(len(problem)), len(problem))
    times = {visit.stop: visit.arrival for visit in problem.schedule(individual).visits} | {0: problem.start}
    stops = (gene + (len(problem) < problem.size) for gene in individual)
    np.testing.assert_array_equal(problem.arrivals(individual), [times.get(stop, np.nan) for stop in stops])


SCRIPT = """
import json

from deap_tsp import solve
from tests.naive_fleet import city_fleet

if __name__ == "__main__":
    fleet = city_fleet(8, 1, "windows loads traffic").problem
    results = [
        solve(problem, algorithm=algorithm, generations=2, islands=2, seed=1)
        for problem in (fleet, fleet.as_giant_tour())
        for algorithm in ("exact", "mga", "memetic")
    ]
    print(json.dumps([[route.tour for route in result.routes] for result in results]))
"""


@pytest.mark.slow
def test_scoop_changes_nothing(tmp_path):
    (script := tmp_path / "solve_fleet.py").write_text(SCRIPT)
    serial, parallel = (output_of(command(script), PYTHONPATH=ROOT) for command in (python, scoop))
    assert json.loads(parallel.splitlines()[-1]) == json.loads(serial)
