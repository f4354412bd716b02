"""A fleet's individuals, aims and schedules, against the brute force."""

import pickle
from itertools import pairwise

import numpy as np
import pytest

from deap_tsp import TDTSP, InputError, Vehicle, evalAims, to_individual, to_routes
from deap_tsp.problems.base import data_of, fingerprint_of, routes_of
from deap_tsp.problems.pricing import tour_aims
from deap_tsp.problems.renumbering import renumbered
from tests.mixed_fleets import PLACES, RULES, mixed_fleets
from tests.naive_fleet import Bands, Fleet, assert_same_aims, random_fleets

# An open start beside a depot; a precedence on a first row that is no depot; departures that are best at one
# moment only; and a trip that ends as its road closes.
RARE = [42, 328, 511, 591, 651, 799, 2683, 2901, 3197, 4303, 5174, 6121]
# Places that are no time apart from a third but not from each other, and a profile with a road of its own.
RARE_MIXES = [76, 229]


def batches(quick, slow):
    return pytest.mark.parametrize("seeds", [quick, pytest.param(slow, marks=pytest.mark.slow)])


def check_plan(fleet, problem, routes):
    individual, expected = to_individual(fleet.with_starts(routes), problem), fleet.aims(routes)
    assert sorted(individual) == list(range(len(problem)))
    assert_same_aims(evalAims(individual, problem), expected, "aims")
    schedule = problem.schedule(individual)
    counts = len(schedule.missing_roads), len(schedule.broken_precedences) + len(schedule.misassigned)
    amounts = schedule.overload, schedule.lateness, schedule.priority_left_out
    assert_same_aims((*counts, *amounts), expected[:5], "schedule")
    assert schedule.feasible == (not any(expected[:4]))
    written = [route[:-1] if fleet.last else route for route in fleet.with_starts(routes)]
    assert to_routes(individual, problem) == written
    for van, route, timed in zip(fleet.vans, routes, routes_of(problem, schedule), strict=True):
        if route:
            check_route(fleet, van, route, timed)
    assert schedule.expense == pytest.approx(sum(each.expense for each in routes_of(problem, schedule)))


def check_route(fleet, van, route, timed):
    day, span = fleet.outcome(van, route), (timed.visits[0].arrival, timed.visits[-1].departure)
    assert span == pytest.approx((day.departure, day.departure + day.duration), abs=1e-3), "span"
    assert set(timed.misassigned) == van.barred.intersection(route), "misassigned"
    if fleet.objective == "expense" or not (van.breaks or fleet.get("flexible_start")):
        assert timed.expense == pytest.approx(fleet.expense(van, day), abs=1e-3), "expense"
    if not (van.breaks or fleet.get("flexible_start")):
        assert (timed.driving, timed.distance) == pytest.approx((day.driving, day.metres)), "travel"
    for visit in timed.visits:
        spent = visit.wait + visit.setup + visit.service + visit.rest
        assert visit.departure == pytest.approx(visit.arrival + spent), "visit"
    assert sum(visit.rest for visit in timed.visits) == pytest.approx(
        sum(each.end - each.begin for each in timed.breaks)
    )
    visits = timed.visits[van.start is not None :][: len(route)]
    setups = [fleet.setup(van, *trip) for trip in pairwise([van.start, *route])]
    assert [visit.setup for visit in visits] == setups, "setup"
    if visits[0].load is not None and not fleet.broken(van, route):
        loads = [
            dict(zip(fleet.kinds, load, strict=True)) for trip in fleet.loads(van, route) for load in trip
        ]
        assert [visit.loads or {"": visit.load} for visit in visits] == loads[1:] or not fleet.kinds, "loads"


def check_plans(days):
    for seed, fleet, problem in days:
        rng = np.random.default_rng(seed)
        for routes in (fleet.random_routes(rng) for _ in range(4)):
            print("seed", seed, routes)
            check_plan(fleet, problem, routes)


@batches([*range(40), *RARE], range(1000, 1100))
def test_aims_and_schedules_are_those_of_the_brute_force(seeds):
    check_plans(random_fleets(seeds))


@batches([*range(40), *RARE_MIXES], range(1000, 1150))
def test_so_they_are_under_any_mix_of_rules(seeds):
    check_plans(mixed_fleets(seeds))


@pytest.mark.parametrize("rule", PLACES | RULES)
def test_each_further_rule_holds_by_itself(rule):
    check_plans(mixed_fleets(range(4), most=4, words=[rule]))


@pytest.mark.parametrize("days", [random_fleets, mixed_fleets])
def test_any_permutation_stands_for_routes(days):
    for seed, fleet, problem in days(range(40)):
        individual = np.random.default_rng(seed).permutation(len(problem)).tolist()
        routes = to_routes(individual, problem)
        assert evalAims(to_individual(routes, problem), problem) == evalAims(individual, problem), seed
        if fleet.is_listed:
            assert_same_aims(evalAims(individual, problem), fleet.aims(fleet.after_starts(routes)), seed)


@batches([*range(30), 84, 201, 293, 754], range(1000, 1080))
@pytest.mark.parametrize("days", [random_fleets, mixed_fleets])
def test_a_giant_tour_gets_the_best_split(days, seeds):
    for seed, fleet, problem in days(seeds, most=6, alike=True):
        giant, rng = problem.as_giant_tour(), np.random.default_rng(seed)
        for individual in (rng.permutation(len(giant)).tolist() for _ in range(3)):
            served = [stop for route in fleet.after_starts(to_routes(individual, giant)) for stop in route]
            unlisted = problem.size - len(giant)
            assert served == [gene + unlisted for gene in individual if gene + unlisted in fleet.stops], seed
            assert_same_aims(evalAims(individual, giant), fleet.best_split(served), seed)


@pytest.mark.parametrize("alike", [False, True])
@pytest.mark.parametrize("days", [random_fleets, mixed_fleets])
def test_a_fleet_stays_the_same_when_pickled_renumbered_or_given_other_genes(days, alike):
    for seed, _, problem in days(range(30), alike=alike):
        problem = problem.as_giant_tour() if alike else problem
        individual = np.random.default_rng(seed).permutation(len(problem)).tolist()
        aims, copy = evalAims(individual, problem), pickle.loads(pickle.dumps(problem))
        assert (evalAims(individual, copy), fingerprint_of(copy)) == (aims, fingerprint_of(problem)), seed
        named = problem.with_genes([f"gene {gene}" for gene in range(len(problem))])
        words = [f"gene {gene}" for gene in individual]
        assert evalAims(words, pickle.loads(pickle.dumps(named))) == aims, seed
        assert to_routes(words, named) == to_routes(individual, problem), seed
        assert evalAims(to_individual(to_routes(words, named), named), named) == aims, seed
        twin, old_genes = renumbered(problem, seed)
        tour = np.random.default_rng(seed).permutation(len(old_genes)).astype(np.int32)
        assert_same_aims(
            *map(tour_aims, (data_of(twin).model, data_of(problem).model), (tour, old_genes[tour])), seed
        )


def test_a_flexible_start_is_the_earliest_of_the_best():
    # The trip out takes 30 until time 20 and 10 after it, and the stop opens at 50.
    times = np.array([[[0, 0], [30, 10]], [[10, 10], [0, 0]]], float)
    rules = {"service": [0, 5], "windows": {1: [(50, 100)]}, "flexible_start": True}
    for more, leaves, lasts in [({}, 40, 25), ({"latest_start": 30}, 30, 35)]:
        schedule = Fleet(Bands(times, [0, 20], "step", step=20), **rules, **more).problem.schedule([0, 1])
        assert (schedule.visits[0].arrival, schedule.cost) == (leaves, lasts)


DAY = TDTSP(np.full((5, 5, 1), 10), 60, names=list("ABCDE"))


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ([[0, 1], [4, 2], [0, 3]], "has 3 routes, but there are 2 vehicles"),
        ([[0, 1, 2], [4, 2, 3]], "holds C more than once"),
        ([[0, 1], [4, 2]], "leaves out D, which is required"),
        ([[0, 1, 4, 2], [4, 3]], "calls at E, which is a place"),
        ([[0, 1, 0, 2], [4, 3]], "goes back to A for more, but has no reload"),
        ([[0, 1, 2], [4, 3, 5]], "from 0 to 4"),
        ([0, 1, 2, 3, 4], "6 genes for these 5 stops"),
    ],
)
def test_what_is_no_plan_is_refused(routes, message):
    with pytest.raises(InputError, match=message):
        to_individual(routes, DAY.with_vehicles([Vehicle(), Vehicle(start="E")]))


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (DAY, "has no vehicles"),
        (DAY.with_vehicles([Vehicle("Van"), Vehicle("Bike", end="open")]), "Van. and .Bike. differ"),
        (DAY.with_vehicles(2, drop=True), "has drop"),
        (DAY.with_vehicles(2, capacity=5, deliver=[0, 1, 1, 1, 1], reload=0), "has reload"),
        (DAY.with_vehicles([Vehicle(count=2, depot="E")]), "a depot that is not their start"),
        (DAY.with_vehicles(2, allowed_vehicles={1: ["2"]}), "1. and .2. differ"),
        (TDTSP(np.ones((302, 302, 1)), 60, vehicles=100), "up to 30,000 .* not 30,100"),
    ],
)
def test_what_a_giant_tour_cannot_hold_is_refused(problem, message):
    with pytest.raises(InputError, match=message):
        problem.as_giant_tour()
