"""Changes of whole routes, on days where no change of a few stops leads to the best plan."""

import numpy as np
import pytest

from deap_tsp import TDTSP, Vehicle, evalAims, to_individual
from deap_tsp.operators.routes.annealing import Setting
from deap_tsp.operators.routes.children import Variation
from deap_tsp.operators.routes.solution.weights import weights_for
from deap_tsp.problems.driving.aims import WORST
from tests.walks import OpenWalk


def aims_after(problem, routes, variation):
    """Of a cold walk, on which any overload is dear."""
    walk = OpenWalk(problem, seed=1)
    walk.begin(routes)
    walk.anneal(
        Setting(weights_for(walk.data, 1e6, 1e6, False), variation, 0.0, 0.0), 500, WORST, walk.tour()
    )
    found = [[0, *walk.stops(vehicle, 0)] for vehicle in range(len(routes))]
    return evalAims(to_individual(found, problem), problem)


def fleet_for(deliver, vehicles):
    times = np.full((len(deliver) + 1, len(deliver) + 1, 1), 60)
    return TDTSP(times, step=3600).with_vehicles(vehicles, deliver=[0, *deliver]).with_objective("expense")


@pytest.mark.parametrize(("refitted", "expense"), [(0.0, 100), (0.1, 6 * 14)])
def test_a_lorry_gives_way_to_six_vans(refitted, expense):
    vehicles = [Vehicle(capacity=36, fixed_cost=100), Vehicle(count=6, capacity=6, fixed_cost=14)]
    routes = [list(range(1, 37)), *[[]] * 6]
    aims = aims_after(fleet_for([1] * 36, vehicles), routes, Variation(refitted=refitted))
    assert aims[:6] == pytest.approx((0, 0, 0, 0, 0, expense))


@pytest.mark.parametrize(("relieved", "overload"), [(0.0, 1), (0.3, 0)])
def test_many_small_loads_make_room_for_a_large_one(relieved, overload):
    """A limit that never binds makes the vehicles too unlike to just exchange their routes."""
    vehicles = [Vehicle(capacity=29, fixed_cost=1), Vehicle(capacity=30, fixed_cost=1, max_stops=50)]
    problem = fleet_for([30, *[1] * 29], vehicles)
    routes = [[1], list(range(2, 31))]
    assert aims_after(problem, routes, Variation(relieved=relieved, strings=1))[2] == overload
