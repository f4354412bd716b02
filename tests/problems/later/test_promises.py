"""Promises rank after the priority left out and before the objective."""

import pickle

import numpy as np
import pytest
from deap import base, creator, tools

import deap_tsp
from deap_tsp import TDTSP, evalAims, planned_tour, solve
from deap_tsp.problems.base import fingerprint_of
from tests.straight_road import GORSE, STOPS, calls, clock, without


def test_a_vehicle_waits_rather_than_come_too_early(road):
    """Without Birch and Cedar, it could be at Damson at 08:45."""
    day = road.day(without(STOPS, "Birch", "Cedar"), plan=road.morning(), now="08:15", keep="5min")
    damson = solve(day).routes[0].visits[1]
    assert (damson.arrival, damson.wait, damson.missed) == (clock("08:45"), 5 * 60, 0)


def test_a_missed_promise_leaves_the_plan_feasible(road):
    result = solve(road.day(plan=road.morning(), now="09:10", done="Birch", keep="30min"))
    assert [visit.missed for visit in result.routes[0].visits] == [0, 600, 600, 0]
    assert result.feasible and result.schedule.promises_missed == 1200


def test_a_real_closing_time_wins(road):
    stops = STOPS.replace("5,4,,", "5,4,,08:00-09:30")
    day = road.day(stops, plan=road.morning(), now="09:10", done="Birch", keep="30min")
    result = solve(day)
    assert calls(day, result.tour)["Red"][1:3] == ["Damson 09:30", "Cedar 09:45"] and result.feasible
    assert result.schedule.promises_missed == (5 + 35) * 60


def test_a_promise_lapses_if_the_stop_now_closes_before_it(road):
    stops = STOPS.replace("5,4,,", "5,4,,08:00-08:45")
    result = solve(road.day(stops, plan=road.morning(), now="08:15", keep="5min"))
    assert result.feasible and result.routes[0].tour[:2] == [1, 4]


def test_keeping_the_order_fits_new_stops_in(road):
    order = "vehicle,name\nRed,Cedar\nRed,Elm\nRed,Damson\nRed,Alder\nBlue,Birch\nBlue,Fir\n"
    day = road.day(STOPS + GORSE, plan=road.morning(order=order), keep="order")
    red, blue = ([day.names[stop] for stop in route.tour[1:]] for route in solve(day).routes)
    assert red == ["Cedar", "Elm", "Damson", "Alder"] and [*filter("Gorse".__ne__, blue)] == ["Birch", "Fir"]
    assert day.cost(planned_tour(day)) == (160 + 100 + 7 * 5) * 60


def margin_day(**rules):
    """The short way round reaches stop 2 at 20, five before it closes."""
    times = np.array([[0, 10, 12], [12, 0, 10], [10, 12, 0]])
    return TDTSP(times[:, :, np.newaxis], 60, windows={2: (0, 25)}, **rules)


@pytest.mark.parametrize(
    ("margin", "tour", "missed"), [(5, [0, 1, 2], 0), (6, [0, 2, 1], 0), (20, [0, 2, 1], 7)]
)
def test_a_margin_is_worth_a_longer_day(margin, tour, missed):
    result = solve(margin_day(margin=margin))
    assert (result.tour, result.schedule.promises_missed, result.feasible) == (tour, missed, True)


def test_only_a_day_with_promises_has_eight_aims(road):
    assert evalAims([0, 1, 2], margin_day(margin=6)) == (0, 0, 0, 0, 0, 1, 30, 30)
    assert evalAims([0, 1, 2], margin_day()) == (0, 0, 0, 0, 0, 30, 30)
    plan = road.morning()
    days = [road.day(plan=plan, now="08:30", keep=keep) for keep in (None, "order", "30min")]
    assert [len(evalAims(planned_tour(day), day)) for day in days] == [7, 7, 8]


@pytest.mark.parametrize("algorithm", ["eaSGA", "eaMemetic"])
def test_deap_evolves_the_rest_of_a_day_by_eight_weights(road, algorithm):
    day = road.day(STOPS + GORSE, plan=road.morning(), now="09:00", done="Alder", keep="30min")
    if not hasattr(creator, "Promised"):
        creator.create("EightAims", base.Fitness, weights=(-1.0,) * 8)
        creator.create("Promised", list, fitness=creator.EightAims)
    toolbox, best = deap_tsp.make_toolbox(day), tools.HallOfFame(1)
    toolbox.register("evaluate", evalAims, problem=day)
    population = [deap_tsp.initFeasible(creator.Promised, day) for _ in range(20)]
    if algorithm == "eaSGA":
        deap_tsp.eaSGA(population, toolbox, mutpb=0.5, ngen=300, halloffame=best, verbose=False)
    else:
        deap_tsp.eaMemetic([population], day, ngen=2, halloffame=best, verbose=False)
    assert sorted(best[0]) == list(range(len(day)))
    assert best[0].fitness.values == evalAims(best[0], day) == evalAims(solve(day).tour, day)
    assert best[0].fitness.values[5] == 3 * 15 * 60


def test_each_way_to_go_on_is_another_problem_and_survives_pickling(road):
    plan = road.morning()
    ways = [{}, {"margin": "5min"}, {"now": "08:30"}, {"now": "08:40", "done": "Birch"}]
    ways += [{"now": "08:30", "keep": keep} for keep in ("5min", "6min", "order")]
    days = [road.day(**way | {"plan": plan} if "now" in way else way) for way in ways]
    assert len(set(map(fingerprint_of, days))) == len(days)
    for day, copy in zip(days, pickle.loads(pickle.dumps(days)), strict=True):
        tour = solve(day).tour
        assert fingerprint_of(copy) == fingerprint_of(day) and copy.schedule(tour) == day.schedule(tour)
