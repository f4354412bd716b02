"""Which stops a new schedule moves, and so whom to tell."""

from collections import defaultdict
from dataclasses import replace

from deap_tsp.problems.later.records import EarlierPlan
from deap_tsp.problems.schedule import FleetSchedule, Moved, Schedule, service_begins

UNREMARKED_MOVE = 600.0


def with_moves(schedule: Schedule, plan: EarlierPlan) -> Schedule:
    expected = plan.expected
    if not isinstance(schedule, FleetSchedule):
        return _with_own_moves(schedule, expected)
    routes = tuple(_with_own_moves(route, expected) for route in schedule.routes)
    return replace(schedule, routes=routes, moved=tuple(each for route in routes for each in route.moved))  # type: ignore[arg-type]


def _with_own_moves(route: Schedule, expected: dict[int, tuple[str, float]]) -> Schedule:
    vehicle, breaks, moved = getattr(route, "vehicle", "1"), defaultdict(list), []
    for rest in route.breaks:
        breaks[rest.visit].append(rest)
    for order, visit in enumerate(route.visits):
        if visit.stop in expected:
            move = Moved(visit.stop, vehicle, service_begins(visit, breaks[order]), *expected[visit.stop])
            if vehicle != move.planned_vehicle or abs(move.time - move.planned_time) > UNREMARKED_MOVE:
                moved.append(move)
    return replace(route, moved=tuple(moved))
