"""What a driver is told to take on and to unload, against the loads that the schedule works out."""

from collections import Counter

import numpy as np
import pytest

from deap_tsp import read_order, write_plan
from deap_tsp.formats.plan.fleet import plan_of
from deap_tsp.formats.plan.trips import trips_of, unloadings
from tests.mixed_fleets import mixed_fleets


@pytest.fixture(scope="module")
def plans():
    return [
        plan_of(problem, np.random.default_rng(seed).permutation(len(problem)).tolist())
        for seed, _, problem in mixed_fleets(range(120), most=7, limit=np.inf)
    ]


def test_no_goods_come_from_nowhere(plans):
    reloads = 0
    for route in (route for plan in plans for route in plan.routes if plan.load_kinds and not plan.pairs):
        taken, unloaded = {trip.call.order: trip.goods for trip in trips_of(route)}, unloadings(route)
        on_board = Counter()
        for row in route.rows:
            on_board.update(Counter(taken.get(row.order)) + Counter(row.collected))
            on_board.subtract(Counter(unloaded.get(row.order)) + Counter(row.delivered))
            assert {kind: on_board[kind] for kind in row.on_board} == pytest.approx(row.on_board)
            reloads += row.reload and row.order in unloaded
    assert reloads > 10


def test_a_workbook_of_any_day_comes_back(plans, tmp_path):
    for plan in plans[::3]:
        write_plan(path := tmp_path / "plan.xlsx", plan.problem, plan.individual)
        assert plan.problem.schedule(read_order(path, plan.problem)) == plan.schedule
