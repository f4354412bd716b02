"""Which option would make a plan better, where the plan itself shows that."""

from deap_tsp.formats.plan.clock_text import duration_text
from deap_tsp.formats.plan.fleet import vehicle_label
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.messages import listed

_LONGEST_UNREMARKED_WAIT, _MOST_IDLE_TRIED = 600, 20


def hints_for(plan: Plan, *, is_searched: bool) -> list[str]:
    if plan.earlier and plan.earlier.now is not None:
        return _on_unknown_goods(plan)
    hints = _on_waiting(plan), _on_idle_vehicles(plan, is_searched), _on_costs(plan) if is_searched else ""
    return [hint for hint in hints if hint]


def _on_unknown_goods(plan: Plan) -> list[str]:
    is_handed_over = any(each.vehicle != each.planned_vehicle for each in plan.schedule.moved)
    if plan.rules.deliver is not None or not is_handed_over:
        return []
    cure = "give the stops a 'deliver' and the vehicles a 'capacity', or give `--keep order`"
    return [f"No deliveries are known, so stops have changed vehicle. If their goods are on board, {cure}."]


def _on_waiting(plan: Plan) -> str:
    if plan.rules.flexible_start or plan.unit != "s":
        return ""
    label = vehicle_label if plan.names_vehicles else lambda name: "The vehicle"
    waits = [
        f"{label(route.vehicle)} waits {duration_text(wait)}"
        for route in plan.routes
        if (wait := _first_wait(route)) > _LONGEST_UNREMARKED_WAIT
    ]
    if not waits:
        return ""
    where, who = ("its first stop", "it") if len(waits) == 1 else ("their first stops", "them")
    return f"{listed(waits, 4)} at {where}; `--flexible-start` lets {who} leave later."


def _first_wait(route: Plan) -> float:
    """Up to the service at its first stop."""
    if not (served := route.served):
        return 0.0
    first = served[0]
    return first.wait - sum(rest.wait for rest in first.pauses if not rest.on_arrival)


def _on_idle_vehicles(plan: Plan, is_searched: bool) -> str:
    idle = [route for route in plan.routes if not route.served]
    if len(plan.routes) == 1 or not idle:
        return ""
    fact = f"Not used: {listed(vehicle_label(route.vehicle) for route in idle)}."
    if plan.objective == "makespan" or not (is_searched and plan.schedule.feasible):
        return fact
    shared = [row.stop for route in plan.routes if len(route.served) > 1 for row in route.served]
    if all(route.objections(stop) for route in idle[:_MOST_IDLE_TRIED] for stop in shared):
        return fact
    least, price = (
        ("expense", ", whatever it costs") if plan.objective == "expense" else (f"total {plan.objective}", "")
    )
    return f"{fact} The least {least} leaves vehicles idle; `--objective makespan` shares the work{price}."


def _on_costs(plan: Plan) -> str:
    if not plan.has_costs or plan.objective != "duration" or not plan.schedule.feasible:
        return ""
    return "The search was for the least duration; `--objective expense` makes the vehicles' costs least."
