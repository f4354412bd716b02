"""The three algorithms on days where the tie-break decides."""

import random

import pytest
from deap import creator, tools

from deap_tsp import eaMemetic, eaMGA, eaSGA, evalAims, evalTDTSP, make_toolbox, solve
from tests import naive_day


def tied_days(objective):
    """Those on which the objective alone leaves a choice."""
    for day in naive_day.solvable(lambda seed: naive_day.random_day(6, seed, "blend", objective), range(200)):
        if len(day.windows) > 1 and not day.precedences and solve(day).feasible:
            best, second, *_ = sorted({naive_day.aims(day, tour) for tour in naive_day.every_tour(day)})
            if best[:6] == second[:6] or objective == "driving":
                yield day, best


def run(algorithm, day, container, evaluate, generations=12, **options):
    toolbox, best = make_toolbox(day, "ox"), tools.HallOfFame(1)
    toolbox.register("evaluate", evaluate, problem=day)
    islands = [[container(tour) for tour in toolbox.population(n=100)] for _ in range(2)]
    options |= {"ngen": generations, "halloffame": best, "verbose": False}
    if algorithm is eaMemetic:
        logbook = eaMemetic(islands, day, **options)[1]
    else:
        logbook = algorithm(islands if algorithm is eaMGA else islands[0], toolbox, 0.9, 0.5, **options)[1]
    return [each for island in islands for each in island if each.fitness.valid], best[0], logbook


@pytest.mark.parametrize("objective", naive_day.OBJECTIVES)
@pytest.mark.parametrize(
    ("algorithm", "options"),
    [(eaMemetic, {}), *((each, {"compiled": way}) for each in (eaSGA, eaMGA) for way in (True, False))],
)
def test_with_the_aims_as_fitness_they_find_the_best_in_every_aim(algorithm, options, objective):
    day, expected = next(tied_days(objective))
    everyone, best, logbook = run(algorithm, day, creator.SampleDay, evalAims, **options)
    assert best.fitness.values == pytest.approx(expected)
    assert logbook[-1]["best"] == pytest.approx(expected[5])
    assert all(each.fitness.values == pytest.approx(naive_day.aims(day, each), abs=1e-5) for each in everyone)


@pytest.mark.parametrize("algorithm", [eaSGA, eaMGA, eaMemetic])
def test_one_cost_stays_exactly_the_evaluators(algorithm):
    day, expected = next(tied_days("duration"))
    everyone, best, _ = run(algorithm, day, creator.SampleList, evalTDTSP)
    assert all(each.fitness.values == evalTDTSP(each, day) for each in everyone)
    assert best.fitness.values == (day.cost(best),) == pytest.approx([expected[5]])


@pytest.mark.parametrize("algorithm", [eaMGA, eaMemetic])
def test_the_aims_come_back_from_a_checkpoint(tmp_path, algorithm):
    day, outcomes = naive_day.tight_day(14, 0, 20_000), []
    for name, parts in (("whole", [6]), ("parts", [3, 6])):
        for generations in parts:
            random.seed(0)
            everyone, best, _ = run(
                algorithm, day, creator.SampleDay, evalAims, generations, checkpoint=tmp_path / name
            )
        outcomes.append([(list(each), each.fitness.values) for each in [best, *everyone]])
    assert outcomes[0] == outcomes[1] and len(outcomes[0][0][1]) == 7


@pytest.mark.parametrize("algorithm", ["sga", "mga", "memetic", "exact"])
@pytest.mark.parametrize("objective", naive_day.OBJECTIVES)
def test_so_does_every_search_of_solve(algorithm, objective):
    day, expected = next(tied_days(objective))
    result = solve(day, algorithm=algorithm, seed=0)
    assert naive_day.aims(day, result.tour) == pytest.approx(expected)
    assert result.logbook[-1]["best"] == pytest.approx(expected[5])
