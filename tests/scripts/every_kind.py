"""Prints what each search makes of the kinds and sizes of problem that ``every_search.py`` leaves out."""

import random
import warnings

import numpy as np

import deap_tsp
from deap_tsp import TSP, generate_city
from deap_tsp.compiler.tiers import always_compile
from deap_tsp.evolution.stopping import Limits
from deap_tsp.problems.static import LARGEST_TABULATED
from deap_tsp.searches.choice import choose_search
from tests.mixed_fleets import every_rule_fleet
from tests.naive_day import random_day, solvable
from tests.naive_fleet import city_fleet
from tests.naive_workday import busy_day

always_compile()
warnings.filterwarnings("ignore", "no order can meet")
rng = np.random.default_rng(0)
ALL = ("memetic", "eax", "sga")


def solve(problem, *algorithms, generations=3):
    for algorithm in algorithms:
        options = {"generations": generations, "islands": 2, "workers": 2, "seed": 1}
        result = deap_tsp.solve(problem, algorithm=algorithm, **options)
        print(algorithm, result.tour, repr(result.cost), result.evaluations, result.optimal)


def evolve(problem):
    for crossover in ("ox", "pmx", "cx", "scx", "escx", "bcscx", "rsscx", "rsbcscx"):
        random.seed(1)
        toolbox = deap_tsp.make_toolbox(problem, crossover)
        tours, islands = toolbox.population(n=20), [toolbox.population(n=20) for _ in range(2)]
        deap_tsp.eaSGA(tours, toolbox, ngen=5, verbose=False)
        deap_tsp.eaMGA(islands, toolbox, ngen=5, verbose=False)
        print(crossover, tours, islands)


days = [
    day
    for rule in ("wait", "step", "blend")
    for day in solvable(lambda seed, rule=rule: random_day(9, seed, rule), range(4))
]
for problem in [TSP.from_coordinates(rng.random((100, 2))), TSP(rng.random((100, 100))), generate_city(60)]:
    solve(problem, *ALL)
    evolve(problem)
for problem in days:
    solve(problem, *ALL, "exact")
evolve(days[0])
for seed in range(2):
    solve(busy_day(40, seed).problem, "memetic")
    solve(busy_day(7, seed).problem, "sga", "exact")
evolve(busy_day(12, 0).problem)
for seed, rules in enumerate(["windows loads traffic flexible", "reloads breaks unlike makespan"]):
    solve(city_fleet(20, seed, rules).problem, "memetic")
    solve(city_fleet(6, seed, rules).problem, "sga", "exact")
solve(city_fleet(12, 0, "windows loads").problem.as_giant_tour(), "sga")
morning = deap_tsp.solve(day := every_rule_fleet(20, 0).problem, generations=2, islands=1, seed=1)
solve(deap_tsp.rest_of_day(day.with_rules(margin=600), morning, now=day.start + 3600, keep=300), "memetic")
solve(generate_city(7, rule="step"), "exact")
solve(TSP.from_coordinates(np.tile(rng.random((12, 2)), (5, 1))), "eax")
solve(TSP.from_coordinates(np.indices((25, 25)).reshape(2, -1).T), "eax")
solve(TSP.from_coordinates(rng.random((LARGEST_TABULATED + 1, 2))), "memetic", generations=2)
# So short a limit chooses the search by regions; the run itself is bounded by generations.
regions = choose_search(TSP.from_coordinates(rng.random((4000, 2))), "eax", islands=1, seconds=0.6)
(run := regions.new_run(Limits(generations=3), 0, 1)).finish()
print([(island.best_tour.tolist(), island.best_cost) for island in run.islands])
