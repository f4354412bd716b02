import numpy as np
import pytest
import vrplib
from hypothesis import given
from hypothesis import strategies as st

from deap_tsp import TDTSP, TSP, InputError, Vehicle, read_order, read_tsplib, to_routes, write_plan
from fuzz.fleet_seeds import HFVRP, MDVRPTW

DAY = TDTSP(np.ones((4, 4, 1)), 1)
FLEET = DAY.with_vehicles(3)
LOADS = {"capacity": 2, "deliver": [0, 1, 1, 1], "reload": 0}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.sol"


def test_a_route_has_its_vehicles_number_and_the_cost_is_the_objective(read_text, path):
    write_plan(path, read_text(HFVRP), [[0, 2], [0], [0, 3, 1]])
    assert path.read_text() == f"Route #1: 2\nRoute #2:\nRoute #3: 3 1\nCost: {10 + 10 + 70 + 3 * 12}\n"


def test_depots_count_among_the_nodes_and_a_broken_rule_is_marked(read_text, path):
    write_plan(path, problem := read_text(MDVRPTW), routes := [[0, 2], [1, 3]])
    assert vrplib.read_solution(path) == {"routes": [[2], [3]], "cost": 20, "feasible": "no"}
    assert read_order(path, problem) == routes


@given(individual=st.permutations(range(len(FLEET))))
def test_each_route_comes_back_to_its_vehicle(tmp_path_factory, individual):
    write_plan(path := tmp_path_factory.getbasetemp() / "plan.sol", FLEET, individual)
    assert read_order(path, FLEET) == to_routes(individual, FLEET)


@pytest.mark.parametrize(
    ("problem", "plan", "routes"),
    [
        (TSP(np.ones((4, 4))), [0, 3, 1, 2], [[3, 1, 2]]),
        (DAY.with_rules(drop=True), [0, 3], [[3]]),
        (DAY.with_rules(**LOADS), [0, 3, 1, 0, 2], [[3, 1], [2]]),
        (DAY.with_vehicles(2, **LOADS), [[0], [0, 3, 1, 0, 2]], [[], [3, 1, 0, 2]]),
    ],
)
def test_other_days(path, problem, plan, routes):
    write_plan(path, problem, plan)
    assert vrplib.read_solution(path)["routes"] == routes and read_order(path, problem) == plan


def test_the_routes_of_a_cvrp_are_its_one_vehicles_trips(data, path):
    problem, given = read_tsplib(file := data / "vrp" / "X-n110-k13.vrp"), vrplib.read_instance(file)
    vrplib.write_solution(path, trips := [list(range(first, 110, 20)) for first in range(1, 21)])
    lengths = (given["edge_weight"][[0, *trip], [*trip, 0]].round().sum() for trip in trips)
    assert problem.cost(read_order(path, problem)) == sum(lengths)


@pytest.mark.parametrize(
    "text",
    [
        "Instance name : a\nAuthors : B, C\nSolution\nRoute 1 : 3 1\nRoute 2 : 2\n",
        "Route #0: 3 1\nRoute #1: 2\ncost 1\n",
        "\ufeffroute #2:\t2 \r\n\r\nroute #1:\t3\t1\r\n",
    ],
    ids=["SINTEF's", "from 0", "by hand"],
)
def test_other_programs_write_it_so(path, text):
    path.write_bytes(text.encode())
    assert read_order(path, FLEET) == [[0, 3, 1], [0, 2], [0]]


@pytest.mark.parametrize(
    ("problem", "text", "cause"),
    [
        (FLEET, "Cost: 12\n", "it lists no routes"),
        (FLEET, "Route #1: 1 2\n", "no route serves client 3"),
        (FLEET, "Route #1: 2 3 4\n", "line 1: there is no client 4; nodes count from 0"),
        (FLEET, "Route #1: 1 2\nRoute #2: 3 1\n", "line 2: client 1 is already on line 1"),
        (FLEET, "Route #1: 1 2\nRoute #1: 3\n", "line 2: route 1 is given twice"),
        (FLEET, "Route #1: 1 2\n3\n", "line 2: expected a route"),
        (FLEET, "Route #1: 1, 2, 3\n", "line 1: '1,' is not a number"),
        (FLEET, "Route #4: 1 2 3\n", "it has a route 4, but there are 3 vehicles"),
        (FLEET, "Route #1: 1 0 2 3\n", "vehicle '1' goes back to stop 0 for more, but has no reload"),
        (DAY, "Route #1: 1 2\nRoute #2: 3\n", "2 routes, but the day has one vehicle"),
    ],
)
def test_a_bad_solution_is_refused(path, problem, text, cause):
    path.write_text(text)
    with pytest.raises(InputError, match=f"plan.sol: .*{cause}"):
        read_order(path, problem)


@pytest.mark.parametrize(
    "problem",
    [
        DAY.with_end(None),
        DAY.as_path(),
        DAY.with_vehicles([Vehicle(start="open", end="open")]),
        DAY.with_vehicles([Vehicle(), Vehicle(end=1)]),
    ],
)
def test_what_is_no_round_trip_leaves_the_old_file(path, problem):
    path.write_text("old")
    with pytest.raises(InputError, match="holds round trips from a depot"):
        write_plan(path, problem, range(len(problem)))
    assert path.read_text() == "old"
