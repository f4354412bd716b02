"""Fleets that commit 412265a stored, before there were pairs or several breaks, open whole in any later one.

Neither the files nor the values recorded beside them are ever regenerated.
"""

import json
import pickle
import shutil
from functools import cache

import pytest

from deap_tsp import TDTSP, Vehicle, evalAims, solve
from deap_tsp.problems.base import fingerprint_of
from tests.test_released_files import STORED, formula
from tests.test_released_rules import holds, result_facts, tour_facts

FOLDER = STORED / "fleets"
KINDS = ["alike", "giant tour", "unlike", "flexible", "makespan"]


@cache
def problems():
    """Made by today's code, as the stored ones were."""
    windows = {2: (2500, 9000), 6: [(0, 1200), (3000, 20000)]}
    day = TDTSP.from_bands(formula(8, 8, 3), [0, 1800, 4000], formula(8) % 90, 900, windows=windows)
    loads = {"capacity": 6, "deliver": [0, 1, 2, 3, 1, 2, 3, 0]}
    vans = [Vehicle("Van", break_=(1500, 2000, 300), reload=60), Vehicle(start=7, end="open", capacity=3)]
    return {
        "alike": day.with_vehicles(3, **loads),
        "giant tour": day.with_vehicles(3, **loads).as_giant_tour(),
        "unlike": day.with_vehicles(vans, drop=True, until=4000, **loads),
        "flexible": day.with_rules(flexible_start=True, latest_start=2000, break_=(2500, 3000, 300)),
        "makespan": day.with_vehicles(2).with_objective("makespan"),
    }


@cache
def recorded():
    return json.loads((FOLDER / "recorded.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("kind", KINDS)
def test_a_pickled_result_keeps_its_schedule_and_its_problem_the_fingerprint(kind):
    result, expected = pickle.loads((FOLDER / "results.pickle").read_bytes())[kind], recorded()[kind]
    assert holds(result_facts(result), expected["result"])
    for problem in result.problem, problems()[kind]:
        assert fingerprint_of(problem) == expected["fingerprint"]
        assert holds(tour_facts(problem, result.tour), expected["tour"])


def test_a_checkpoint_opens_and_goes_on(tmp_path):
    problem, file = problems()["unlike"], shutil.copy(FOLDER / "unlike.checkpoint", tmp_path)
    opened = solve(problem, algorithm="memetic", generations=2, checkpoint=file)
    assert holds(result_facts(opened), recorded()["unlike"]["result"])
    further = solve(problem, algorithm="memetic", generations=4, checkpoint=file)
    assert further.generations == 4 and evalAims(further.tour, problem) <= evalAims(opened.tour, problem)
