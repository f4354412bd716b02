import pytest

from deap_tsp import InputError
from fuzz.fleet_seeds import EXPLICIT, HFVRP, MDVRPTW, SDVRPTW, VRPTW


def test_one_service_time_is_for_all_but_the_depot(read_text):
    problem = read_text(VRPTW)
    assert (problem.name, problem.objective, problem.service.tolist()) == (
        "corners",
        "distance",
        [0, 2, 2, 2],
    )
    assert problem.deliver.tolist() == [0, 4, 5, 2] and problem.windows[3] == ((20, 60),)


@pytest.mark.parametrize(("kind", "length"), [("VRPTW", 3.1), ("SDVRPTW", 10**0.5)])
def test_only_the_plain_type_cuts_its_distances(read_text, kind, length):
    problem = read_text(VRPTW.replace("VRPTW", kind).replace("2 3 0", "2 3 1"))
    assert problem.travel_time(0, 1) == problem.distances[0, 1, 0] == pytest.approx(length)


def test_each_vehicle_has_its_depot_and_that_depots_window(read_text):
    problem = read_text(MDVRPTW)
    assert [(each.start, each.end) for each in problem.vehicles] == [(0, 0), (1, 1)]
    schedule = problem.schedule([[0, 3], [1, 2]])
    assert schedule.feasible and [route.visits[0].departure for route in schedule.routes] == [16, 6]
    # The second depot closes at 18, and its vehicle cannot be back before 20 + 5.
    assert problem.schedule([[0, 2], [1, 3]]).lateness == 7


@pytest.mark.parametrize(("most", "lateness"), [(12, 0), (11, 1)])
def test_a_route_may_last_exactly_as_long_as_its_limit(read_text, most, lateness):
    schedule = read_text(MDVRPTW.replace(": 11", f": {most}")).schedule([[0, 2, 3], [1]])
    assert (schedule.feasible, schedule.lateness) == (not lateness, pytest.approx(lateness))


def test_a_client_is_for_the_vehicles_that_list_it(read_text):
    problem = read_text(SDVRPTW)
    assert [each.capacity for each in problem.vehicles] == [6, 9]
    assert problem.schedule([[0, 1, 3], [0, 2]]).feasible
    assert problem.schedule([[0, 1], [0, 2, 3]]).misassigned == (3,)


def test_a_vehicle_costs_only_if_it_is_used(read_text):
    problem = read_text(HFVRP)
    assert problem.objective == "expense"
    assert problem.schedule([[0], [0], [0, 1, 2, 3]]).expense == pytest.approx(70 + 3 * 14)


def test_a_matrix_a_limit_on_distance_and_no_number_of_vehicles(read_text):
    problem = read_text(EXPLICIT)
    alone = problem.schedule([[0, 1], [0, 2], [0, 3]])
    assert (alone.feasible, alone.expense) == (True, pytest.approx(6 + 10 + 8))
    assert [each.limit for each in problem.schedule([[0, 1, 2], [0, 3], [0]]).excesses] == ["max_km"]


def test_remarks_colons_and_small_letters_change_nothing(read_text):
    copy = "# by hand\nCOMMENT : EOF: none\n" + HFVRP.replace("_SECTION", "_SECTION :\n# rows\n").lower()
    assert read_text(copy).schedule(range(6)) == read_text(HFVRP).schedule(range(6))


FAULTS = {
    "TYPE 'PDPTW' is not supported": VRPTW.replace("VRPTW", "PDPTW"),
    "CVRP is for read_tsplib": VRPTW.replace("VRPTW", "CVRP"),
    "cannot honour 'PRIZE_SECTION'": HFVRP + "PRIZE_SECTION\n1 0\n",
    "cannot honour 'VEHICLES_MAX_RELOADS'": "VEHICLES_MAX_RELOADS: 2\n" + HFVRP,
    "cannot honour VEHICLES_FIXED_COST: the objective": "VEHICLES_FIXED_COST: 2\n" + VRPTW,
    "both CAPACITY and CAPACITY_SECTION": "CAPACITY: 2\n" + HFVRP,
    "CAPACITY is missing": VRPTW.replace("CAPACITY: 9\n", ""),
    "TIME_WINDOW_SECTION is missing": EXPLICIT.replace("HFVRP", "VRPTW"),
    "EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE EXPLICIT": EXPLICIT.replace("EXPLICIT", "EUC_2D"),
    "line 11: expected node 3 of NODE_COORD_SECTION, not '4'": VRPTW.replace("3 3 4\n", ""),
    "a row of NODE_COORD_SECTION needs 3 numbers, but has 4": VRPTW.replace("3 3 4", "3 3 4 1"),
    "each of the 4 vehicles, but has 3": HFVRP.replace("VEHICLES: 3", "VEHICLES: 4"),
    "'4,5' is not a number": VRPTW.replace("3 3 4", "3 3 4,5"),
    "the demand of node 3 is 12, but no vehicle holds over 11": HFVRP.replace("3 5\n", "3 12\n"),
    "the demand of node 2 is 1, but a depot's must be 0": MDVRPTW.replace("2 0\n", "2 1\n"),
    "FIXED_COST_SECTION gives vehicle 3 less than 0": HFVRP.replace("70", "-70"),
    "DEPOT_SECTION must list the first nodes": VRPTW.replace("\n1\n-1", "\n2\n-1"),
    "names node 3, which is no depot": VRPTW.replace("EOF", "VEHICLES_DEPOT_SECTION\n1 1\n2 3"),
    "must give depot 2 a vehicle": MDVRPTW.replace("2 2\n", "2 1\n"),
    "gives vehicle 2 node 1, which is no client": SDVRPTW.replace("\n2 3\n", "\n2 1 3\n"),
    "lets no vehicle serve node 3": SDVRPTW.replace("\n2 3\n", "\n2\n"),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_named_with_its_file(read_text, cause):
    with pytest.raises(InputError, match=f"case.vrp: .*{cause}"):
        read_text(FAULTS[cause])
