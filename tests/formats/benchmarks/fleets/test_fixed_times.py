"""All six formats, against published costs, PyVRP, and a referee that shares no code with the package."""

import csv
import math

import numpy as np
import pytest

from benchmarks.fleet_files import FleetFile
from benchmarks.fleet_peers import pyvrp_data, pyvrp_routes
from deap_tsp import InputError, read_fleet, read_order, to_routes, write_plan
from fuzz.fleet_seeds import HFVRP, SOLOMON

# By how much a file's own numbers, and PyVRP's, exceed the listed cost.
PUBLISHED = dict.fromkeys(["X101-FSMFD", "X110-HD", "X115-HVRP"], (100, 100_000))
PUBLISHED |= dict.fromkeys(["PR02", "PR08", "PR11A"], (1, 1000)) | {"RC1_10_1": (1, 10)}


def price(problem, plan):
    schedule = problem.schedule(plan)
    return getattr(schedule, problem.objective) if schedule.feasible else math.inf


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_solutions_cost_what_is_listed_and_pyvrp_reads_them_back(data, tmp_path, name):
    costs = {row[0]: row[1] for row in csv.reader((data / "fleets-costs.csv").read_text().splitlines())}
    # Listed costs are sums of trips that were each rounded to a thousandth.
    listed, (ours, theirs) = pytest.approx(float(costs[f"fleets/{name}.vrp"]), rel=2e-6), PUBLISHED[name]
    problem = read_fleet(path := data / "fleets" / f"{name}.vrp")
    routes = read_order(path.with_suffix(".sol"), problem)
    assert price(problem, routes) / ours == listed
    assert (file := FleetFile(path)).cost([route[1:] for route in routes]) / ours == listed
    write_plan(tmp_path / "again.sol", problem, routes)
    solution = pytest.importorskip("pyvrp").read_solution(tmp_path / "again.sol", pyvrp_data(file))
    assert solution.is_feasible()
    assert (solution.distance_cost() + solution.fixed_vehicle_cost()) / theirs == listed


@pytest.mark.slow
@pytest.mark.parametrize("name", ["R101", "lr102"])
def test_pyvrps_routes_for_the_text_formats_are_feasible_here(data, name):
    pytest.importorskip("pyvrp")
    file = FleetFile(data / "fleets" / f"{name}.txt")
    routes = pyvrp_routes(file, 2, 0)
    assert price(read_fleet(file.path), [[0, *route] for route in routes]) == pytest.approx(file.cost(routes))
    assert math.isfinite(file.cost(routes, slack=0.02))


def lines(rows, first=1):
    return "".join(
        " ".join(map(str, [number, *np.ravel(row)])) + "\n" for number, row in enumerate(rows, first)
    )


def random_file(rng, kind):
    """Of 3 vehicles and 4 clients, with rules that many plans keep and many break."""
    depots = 2 if kind == "MDVRPTW" else 1
    is_client = np.arange(size := depots + 4) >= depots
    points, demands, service = rng.integers(0, 12, (size, 2)), *(rng.integers(1, 6, (2, size)) * is_client)
    opens = rng.integers(0, np.where(is_client, 25, 6))
    windows = np.column_stack([opens, opens + rng.integers(np.where(is_client, 10, 40), 70)])
    if kind == "Solomon":
        head = SOLOMON.partition("    0 ")[0].replace("  2 ", "  3 ")
        return head + lines(np.column_stack([points, demands, windows, service]), 0)
    if kind == "Li and Lim":
        demands[3:], links = -demands[1:3], [[0, 0], [0, 3], [0, 4], [1, 0], [2, 0]]
        windows[:, 1] += 25  # since few plans keep the pairs
        return "3 6 1\n" + lines(np.column_stack([points, demands, windows, service, links]), 0)
    sections = {"NODE_COORD": points, "DEMAND": demands, "CAPACITY": rng.integers(6, 14, 3)}
    head = f"TYPE: {kind}\nDIMENSION: {size}\nVEHICLES: 3\nEDGE_WEIGHT_TYPE: EUC_2D\n"
    if kind == "HFVRP":
        sections |= {f"VEHICLES_{name}_COST": rng.integers(1, 99, 3) for name in ("FIXED", "UNIT_DISTANCE")}
    else:
        sections |= {"TIME_WINDOW": windows, "SERVICE_TIME": service}
        head += "VEHICLES_MAX_DURATION: 33\n" * (kind != "VRPTW")
    if kind == "MDVRPTW":
        sections["VEHICLES_DEPOT"] = rng.permutation([1, 2, 2])
    if kind == "SDVRPTW":
        sections["VEHICLES_ALLOWED_CLIENTS"] = [[2, 3, 4, 5], [2, 3, 4, 5], rng.permutation([2, 3, 4, 5])[:3]]
    body = "".join(f"{name}_SECTION\n{lines(rows)}" for name, rows in sections.items())
    return head + body + "DEPOT_SECTION\n" + lines([[]] * depots)


@pytest.mark.parametrize("kind", ["Solomon", "Li and Lim", "VRPTW", "MDVRPTW", "SDVRPTW", "HFVRP"])
def test_random_plans_of_random_files_cost_what_the_referee_says(read_text, tmp_path, kind):
    rng, costs, name = np.random.default_rng(0), [], "case.vrp" if kind.isupper() else "case.txt"
    for _ in range(20):
        problem, file = read_text(random_file(rng, kind), name), FleetFile(tmp_path / name)
        for _ in range(20):
            routes = to_routes(rng.permutation(len(problem)), problem)
            costs.append(file.cost([route[1:] for route in routes]))
            assert price(problem, routes) == pytest.approx(costs[-1]), (file.path.read_text(), routes)
    assert 10 <= sum(map(math.isfinite, costs)) <= 390


def many_vehicles(capacities):
    head = HFVRP.partition("CAPACITY_SECTION")[0].replace("VEHICLES: 3", f"VEHICLES: {len(capacities)}")
    return f"{head}CAPACITY_SECTION\n{lines(capacities)}"


def test_of_too_many_vehicles_some_of_each_kind_are_kept_under_their_numbers(read_text, tmp_path):
    problem = read_text(many_vehicles(capacities := [5] * 900 + [6] * 900 + [11] * 900))
    assert len(problem.vehicles) == 1000 and "1,000 of the file's 2,700 vehicles" in problem.notes[-1]
    assert all(each.capacity == capacities[int(each.name) - 1] for each in problem.vehicles)
    assert min(np.unique([each.capacity for each in problem.vehicles], return_counts=True)[1]) > 300
    (path := tmp_path / "plan.sol").write_text("Route #800: 2\nRoute #1700: 1 3\n")
    write_plan(path, problem, read_order(path, problem))
    routes = [line.partition(":")[2].split() for line in path.read_text().splitlines()[:2700]]
    assert [(capacities[at], route) for at, route in enumerate(routes) if route] == [
        (5, ["2"]),
        (6, ["1", "3"]),
    ]


def test_too_many_vehicles_that_all_differ_are_refused(read_text):
    with pytest.raises(InputError, match="runs of like vehicles, among over 1,000, than the limit of 250"):
        read_text(many_vehicles(range(5, 1006)))
