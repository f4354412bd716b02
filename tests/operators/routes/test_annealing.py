"""What a walk stores of its solution, against the naive fleet."""

import math
from collections import Counter

import numpy as np
import pytest

from deap_tsp import evalAims, to_individual
from deap_tsp.operators.routes.solution.arrays import NOBODY
from deap_tsp.problems.base import has_traffic, model_of, routes_of
from deap_tsp.problems.driving.aims import shown_aims
from deap_tsp.problems.pricing import tour_aims
from tests.mixed_fleets import large_fleets
from tests.naive_fleet import random_fleets
from tests.walks import OpenWalk


def check_arrays(walk, fleet):
    solution, seen = walk.solution, []
    for vehicle in range(len(fleet.vans)):
        nodes = walk.nodes(vehicle)
        assert solution.visits["position"][nodes].tolist() == list(range(len(nodes)))
        assert set(solution.visits["vehicle"][nodes]) == {vehicle}
        assert walk.parent.order[vehicle, : walk.parent.routes[vehicle]["last"] + 1].tolist() == nodes
        seen += nodes
    assert sorted(seen) == np.flatnonzero(solution.visits["vehicle"] != NOBODY).tolist()


def check_stops(walk, fleet, routes):
    served = Counter(stop for route in routes for stop in route if stop not in fleet.bases)
    assert set(served.values()) <= {1}
    left_out = sum(fleet.priority(stop) for stop in fleet.stops if stop not in served)
    assert walk.solution.tally[0]["left_out"] == left_out < math.inf
    assert fleet.last is None or routes[0][-1] == fleet.last
    for before, after in fleet.get("precedences"):
        assert all(before in route[: route.index(after)] for route in routes if after in route)


def check_loads(walk, fleet, vehicle, route):
    van, (deliver, collect) = fleet.vans[vehicle], map(fleet.get, ("deliver", "collect"))
    assert walk.solution.routes[vehicle]["overload"] == fleet.overload(van, route)
    if not walk.data.usual_load:
        return
    loads = walk.solution.loads[walk.nodes(vehicle)]
    loadings = [0, *(at + 1 for at, stop in enumerate(route) if stop == van.start)]
    for first, end in zip(loadings, [*loadings[1:], len(route) + 1], strict=True):
        trip = route[first : end - 1]
        legs = [
            (sum(deliver[stop] for stop in trip[done:]), sum(collect[stop] for stop in trip[:done]))
            for done in range(len(trip) + 1)
        ]
        on_board = list(map(sum, legs))
        expected = [(max(on_board[: at + 1]), max(on_board[at:]), *leg) for at, leg in enumerate(legs)]
        assert loads[["peak_before", "peak_after", "to_deliver", "collected"]][first:end].tolist() == expected


def check_times(stored, fleet, van, route, is_steady):
    """The walk need not find the best place for a break, nor the best departure in traffic."""
    totals = pytest.approx((0, 0, stored["duration"], stored["travel"]), abs=1e-3)
    choices = fleet.with_each_break(van, fleet.stages(van, route))
    days = [fleet.driven(van, stages, taken, stored["departure"]) for taken, stages in choices]
    assert any(day[:4] == totals for day in days if day)
    assert stored["end"] == pytest.approx(stored["departure"] + stored["duration"])
    if not van.breaks and (is_steady or not fleet.get("flexible_start")):
        assert fleet.outcome(van, route)[:4] == totals


def check(walk, fleet, is_steady):
    """Return the number of routes that are on time."""
    routes, on_time = [walk.stops(vehicle, van.start) for vehicle, van in enumerate(fleet.vans)], 0
    check_arrays(walk, fleet)
    check_stops(walk, fleet, routes)
    for vehicle, (van, route) in enumerate(zip(fleet.vans, routes, strict=True)):
        stored = walk.solution.routes[vehicle]
        if route:
            check_loads(walk, fleet, vehicle, route)
        if route and not (stored["warp"] or stored["missing_roads"]):
            check_times(stored, fleet, van, route, is_steady)
            on_time += 1
    return on_time


@pytest.mark.parametrize("first_seed", [0, 50, 100])
def test_a_solution_is_what_its_arrays_say(first_seed):
    on_time = 0
    for seed, fleet, problem in random_fleets(range(first_seed, first_seed + 50), most=9):
        print("seed", seed)
        walk, given = OpenWalk(problem, seed), fleet.random_routes(np.random.default_rng(seed))
        given = [[stop for stop in route if stop not in fleet.bases] for route in given]
        walk.begin(given if seed % 3 else [], fills=seed % 4 == 1, descends=seed % 5 == 1)
        on_time += check(walk, fleet, not has_traffic(problem))
        for children in (1, 10, 100):
            walk.wander(children)
            on_time += check(walk, fleet, not has_traffic(problem))
    assert on_time > 100


def check_sound_route(stored, fleet, van, route, timed):
    """The walk holds it to keep every rule. The evaluator may find better breaks, or a better departure."""
    if fleet.get("flexible_start"):
        # It chooses the departure without regard to km and driving hours.
        assert not (timed.missing_roads or timed.lateness), "lateness"
        assert timed.cost <= stored["duration"] + 1e-3 or van.breaks, "duration"
    else:
        assert not (timed.missing_roads or timed.lateness or timed.overload), "faults"
    if len(van.breaks) * len(route) <= 16:
        choices = fleet.with_each_break(van, fleet.stages(van, route))
        days = filter(
            None, (fleet.driven(van, stages, taken, stored["departure"]) for taken, stages in choices)
        )
        found = (day for day in days if not any(fleet.faults(van, day)))
        assert any(day.duration == pytest.approx(stored["duration"], abs=1e-3) for day in found), "naive"


def check_mixed(walk, fleet, problem):
    """Return the number of routes that keep every rule."""
    routes = [walk.stops(vehicle, van.depot) for vehicle, van in enumerate(fleet.vans)]
    check_arrays(walk, fleet)
    served = [stop for route in routes for stop in route if stop not in fleet.bases]
    left_out = sum(fleet.priority(stop) for stop in fleet.stops if stop not in served)
    assert len(set(served)) == len(served) and walk.solution.tally[0]["left_out"] == left_out, "left out"
    assert all((source in served) == (receiver in served) for source, receiver in fleet.pairs), "half a pair"
    individual = to_individual(fleet.with_starts(routes), problem)
    assert fleet.routes_of(individual, problem) == routes, "calls at the depot"
    assert shown_aims(model_of(problem), tour_aims(model_of(problem), walk.tour())) == evalAims(
        individual, problem
    ), "the tour"
    sound, schedules = 0, routes_of(problem, problem.schedule(individual))
    for van, route, stored, timed in zip(fleet.vans, routes, walk.solution.routes, schedules, strict=True):
        assert not fleet.broken(van, route) or walk.data.rich.hides_faults, "broken"
        assert stored["overload"] > 0 or not fleet.overload(van, route), "overload"
        if route and not (stored["warp"] or stored["missing_roads"] or stored["overload"]):
            check_sound_route(stored, fleet, van, route, timed)
            sound += 1
    return sound


def check_long_walk(seed, fleet, problem):
    walk, given = OpenWalk(problem, seed), fleet.random_routes(np.random.default_rng(seed))
    given = [[stop for stop in route if stop not in fleet.bases] for route in given]
    walk.begin(given if seed % 3 else [], fills=seed % 4 == 1, descends=seed % 7 == 1)
    sound = check_mixed(walk, fleet, problem)
    for children in (10, 300):
        walk.wander(children)
        sound += check_mixed(walk, fleet, problem)
    return sound


@pytest.mark.parametrize("seeds", [range(10), pytest.param(range(10, 60), marks=pytest.mark.slow)])
def test_so_it_is_on_a_large_day_with_any_mix_of_rules(seeds):
    """On a small day, polishing would hide what the walk gets wrong."""
    assert sum(check_long_walk(*day) for day in large_fleets(seeds)) > 3 * len(seeds)
