"""What was stored for the rest of a day opens whole in any later release. It is never regenerated.

At 08:45 Red had finished Alder, Cedar was cancelled, and each stop was promised its time within 20 minutes.
"""

import pickle
import shutil

import pytest

from deap_tsp import planned_tour, solve
from deap_tsp.problems.base import fingerprint_of
from tests.straight_road import STOPS, calls, without
from tests.test_released_files import STORED

FOLDER, TODAY = STORED / "later", without(STOPS, "Cedar")
RED = ["Alder 08:45", "Birch 08:55", "Damson 09:20", "Depot 10:05"]


def at_noon(road):
    return road.day(TODAY, plan=road.morning(), now="08:45", done="Alder", keep="20min")


def test_a_pickled_result_keeps_its_schedule_and_its_problem_the_fingerprint(road):
    result = pickle.loads((FOLDER / "result.pickle").read_bytes())
    assert calls(result.problem, result.tour)["Red"] == RED and result.schedule.promises_missed == 15 * 60
    assert [each.time - each.planned_time for each in result.schedule.moved] == [30 * 60, 25 * 60]
    assert fingerprint_of(result.problem) == fingerprint_of(at_noon(road))


def test_a_checkpoint_opens_and_goes_on(road):
    file = shutil.copy(FOLDER / "noon.checkpoint", road.folder)
    result = solve(at_noon(road), algorithm="memetic", generations=3, checkpoint=file)
    assert (result.seed, result.generations) == (7, 3) and calls(result.problem, result.tour)["Red"] == RED


@pytest.mark.parametrize("extension", ["csv", "xlsx", "json", "geojson"])
def test_a_plan_is_one_to_go_on_from(road, extension):
    day = road.day(TODAY, plan=FOLDER / f"noon.{extension}", now="08:58")
    assert calls(day, planned_tour(day))["Red"] == ["Birch 09:00", *RED[2:]]
    assert day.schedule(planned_tour(day)).routes[0].visits[0].load == 9
