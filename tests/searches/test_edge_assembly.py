import copy
import math

import numpy as np
import pytest

from deap_tsp import TSP, InputWarning, read_tsplib
from deap_tsp.evolution.island_model import IslandModel
from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.log import RunLog
from deap_tsp.evolution.migration import Migration
from deap_tsp.evolution.population import Population
from deap_tsp.evolution.run import Run
from deap_tsp.evolution.stopping import Limits
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.edge_assembly.budget import AssemblyBudget
from deap_tsp.searches.edge_assembly.search import EdgeAssemblySearch
from tests import naive
from tests.samples import ints, is_tour
from tests.symmetric_samples import SHAPES, UNTABULATED, price, shaped_problem, shuffled

MOST_ROUNDS = 3000


def island_of(problem, *tours):
    costs = np.array([naive.cost(problem, tour) for tour in tours], dtype=np.float64)
    return Island.founded_by(Population(ints(tours).reshape(-1, problem.size), costs))


def rounds(problem, count=MOST_ROUNDS, seed=0, islands=1, workers=1, seconds=None):
    model = IslandModel([EdgeAssemblySearch(problem, seconds)] * islands, Migration(0.1), seed, workers)
    run = Run(model, [island_of(problem)] * islands, RunLog(), Limits(generations=count))
    return (run.islands for _ in run.rounds())


def settled(problem, seed=0):
    return next(island for (island,) in rounds(problem, seed=seed) if island.settled)


def check_costs(problem, island):
    matrix = problem.matrix
    for tour, cost in [*zip(*island.population, strict=True), (island.best_tour, island.best_cost)]:
        assert is_tour(tour, problem.size)
        assert cost == pytest.approx(price(matrix, tour), rel=1e-12)
        assert island.best_cost <= cost


@pytest.mark.parametrize("shape", SHAPES)
def test_the_smallest_problem_settles_on_its_optimum(shape):
    problem = shaped_problem(shape, 8)
    assert settled(problem).best_cost == pytest.approx(naive.optimum(problem))


@pytest.mark.parametrize("shape", SHAPES)
def test_every_round_leaves_true_costs_and_no_worse_a_best(shape):
    problem, best = shaped_problem(shape, 90), math.inf
    for (island,) in rounds(problem):
        check_costs(problem, island)
        assert island.best_cost <= best
        best = island.best_cost
        if island.settled:
            break
    assert island.settled


def test_points_on_a_line_are_driven_out_and_back():
    problem = shaped_problem("collinear", 200)
    assert settled(problem).best_cost == pytest.approx(2 * problem.matrix.max())


def test_a_grid_is_driven_in_unit_steps():
    assert settled(TSP.from_coordinates(list(np.ndindex(12, 12)))).best_cost == 144


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("eil76", 538), ("gr96", 55209), ("si175", 21407), ("a280", 2579), ("pcb442", 50778)],
)
def test_it_reaches_a_published_optimum(data, name, optimum):
    problem = read_tsplib(data / "tsplib" / f"{name}.tsp")
    assert any(island.best_cost == optimum for (island,) in rounds(problem))


@pytest.mark.parametrize("seconds", [0.01, None])
@pytest.mark.parametrize("shape", ["plane", "clustered", "duplicates"])
def test_distances_computed_on_demand(shape, seconds):
    problem = shaped_problem(shape, UNTABULATED)
    *_, (island,) = rounds(problem, 8, seconds=seconds)
    check_costs(problem, island)


@pytest.mark.parametrize("size", [300, UNTABULATED])
def test_crowds_of_stops_on_a_grid_cost_no_more_than_the_grid(size):
    grid = np.array(list(np.ndindex(6, 6)))
    problem = TSP.from_coordinates(grid[shuffled(size) % len(grid)])
    island = settled(problem)
    check_costs(problem, island)
    assert island.best_cost == len(grid)


@pytest.mark.parametrize("metric", ["euclidean", "GEO"])
def test_a_crowd_at_the_depot_and_only_one_other_place(metric):
    problem = TSP.from_coordinates([[1, 1]] * 20 + [[2, 2]], metric)
    assert settled(problem).best_cost == naive.cost(problem, range(21))


def test_a_tour_given_is_kept_though_it_calls_at_a_place_twice():
    # Rounding makes the steps of 0.4 free, and the step of 0.8 cost 1.
    with pytest.warns(InputWarning, match="rounds each trip"):
        problem = TSP.from_coordinates([[0, 0]] * 8 + [[0.4, 0]] * 4 + [[0.8, 0]], "EUC_2D")
    given = [*range(10), 12, 10, 11]
    island = EdgeAssemblySearch(problem).evolve(island_of(problem, given), 0, StopFlag())
    assert island.best_cost == naive.cost(problem, island.best_tour) == 0


@pytest.mark.parametrize("shape", ["plane", "duplicates"])
def test_a_stop_flag_raised_before_any_round_still_leaves_true_costs(shape):
    problem, halt = shaped_problem(shape, 100), StopFlag()
    halt.request()
    for island in [island_of(problem), *(island for (island,) in rounds(problem, 15))]:
        halted = EdgeAssemblySearch(problem).evolve(island, 0, halt)
        check_costs(problem, halted)
        assert halted.best_cost <= island.best_cost


def test_a_tour_given_is_never_lost():
    problem = shaped_problem("fractional", 150)
    given = settled(problem)
    island = EdgeAssemblySearch(problem).evolve(island_of(problem, given.best_tour), 0, StopFlag())
    assert island.best_cost <= given.best_cost


def test_a_round_depends_on_its_arguments_alone_and_leaves_them_unchanged():
    problem = shaped_problem("plane", 100)
    for (island,) in rounds(problem, 12):
        before = copy.deepcopy(island)
        one, other = (EdgeAssemblySearch(problem).evolve(island, 7, StopFlag()) for _ in range(2))
        for left, right in [(one, other), (island, before)]:
            assert np.array_equal(left.population.tours, right.population.tours)
            assert np.array_equal(left.best_tour, right.best_tour)
            assert np.array_equal(left.memory, right.memory)


def test_islands_with_migration_are_the_same_on_any_number_of_workers():
    problem = shaped_problem("plane", 150)
    alone, shared = (list(rounds(problem, 40, islands=3, workers=count))[-1] for count in (1, 3))
    for one, other in zip(alone, shared, strict=True):
        check_costs(problem, one)
        assert np.array_equal(one.population.tours, other.population.tours)


@pytest.mark.parametrize("seconds", [None, 0, 0.01, 1, 60, 1e9, math.inf])
@pytest.mark.parametrize("size", [8, 100, 13_509, 1_000_000])
def test_a_budget_has_a_population_that_can_mate_and_fits_in_memory_or_none(size, seconds):
    plan = AssemblyBudget(size, seconds)
    members = plan.first_members
    assert members == 0 or 2 <= members <= plan.next_members(members) <= plan.most_members
    assert (plan.opening_kicks > 0) == (members > 0)


def test_a_population_is_founded_only_where_it_can_converge_in_time():
    assert AssemblyBudget(100, None).first_members > 0 == AssemblyBudget(1_000_000, 0.01).first_members
