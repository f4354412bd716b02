"""The plan of several vehicles, which is made of one vehicle's plan for each."""

import math
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from deap_tsp.files import FilePath
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.safe_text import distinct_labels
from deap_tsp.messages import shown
from deap_tsp.problems.base import Problem, model_of, routes_of, vehicles_of
from deap_tsp.problems.rules.vehicles import Vehicle
from deap_tsp.problems.schedule import Route

_MOST_FAULTS = 10
_IN_A_PATH, _LONGEST_IN_A_PATH = "{vehicle}", 64
# Okabe and Ito's palette, which colour-blind readers can tell apart, without its yellow.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#222222")
DASHES = ((), (3.0, 2.0), (0.5, 1.8))  # in widths of the line


class Look(NamedTuple):
    """How a route is drawn."""

    colour: str
    dashes: tuple[float, ...]


def look_of(route: Plan) -> Look:
    """When the colours run out, they come again with dashes."""
    turn, colour = divmod(route.number, len(COLOURS))
    return Look(COLOURS[colour], DASHES[turn % len(DASHES)])


def plan_of(problem: Problem, tour: Collection[Any]) -> Plan:
    model_of(problem)
    return (FleetPlan if len(vehicles_of(problem)) > 1 else Plan)(problem, tour)


class _RoutePlan(Plan):
    """One vehicle's part of a fleet's plan. It goes to the driver, and so names nobody else's stops."""

    def __init__(self, problem: Problem, route: Route, vehicle: Vehicle) -> None:
        self._describe(problem, route, [vehicle])
        self._list_visits(vehicle)

    @property
    def unplanned(self) -> dict[str, list[str]]:
        return {}

    @property
    def remarks(self) -> list[str]:
        others = set(self.problem.names or ()) - {row.name for row in self.rows}
        return [note for note in super().remarks if not any(shown(name, 40) in note for name in others)]


class FleetPlan(Plan):
    """Its rows are those of each route in turn, and its figures are sums."""

    def __init__(self, problem: Problem, tour: Collection[Any]) -> None:
        self.individual = tour
        self._describe(problem, problem.schedule(tour), vehicles := vehicles_of(problem))
        pairs = zip(routes_of(problem, self.schedule), vehicles, strict=True)
        self._routes = [_RoutePlan(problem, *pair) for pair in pairs]
        self.rows = [row for route in self._routes for row in route.rows]
        self.past = [row for route in self._routes for row in route.past]
        self.start = min(route.start for route in self.driven)
        for number, route in enumerate(self.driven):
            route.number = number

    @property
    def routes(self) -> Sequence[Plan]:
        return self._routes

    @property
    def summary(self) -> str:
        return super().summary if math.isfinite(self.schedule.cost) else "A route cannot be driven"

    @property
    def faults(self) -> list[str]:
        """Each names its vehicle, as in ``Late (Red): ...``."""
        faults = [
            fault.replace(": ", f" ({vehicle_label(route.vehicle)}): ", 1)
            for route in self._routes
            for fault in route.faults
        ]
        more = len(faults) - _MOST_FAULTS
        return faults if more < 2 else [*faults[:_MOST_FAULTS], f"And {counted(more, 'more fault')}."]


def vehicle_label(name: str) -> str:
    """A bare number would not be taken for a vehicle."""
    return f"Vehicle {name}" if name.isdigit() else name


def paths_for(path: FilePath, problem: Problem) -> list[FilePath]:
    """That path, or one for each vehicle if it has ``{vehicle}``."""
    if not is_by_vehicle(path):
        return [path]
    labels = distinct_labels((str(each.name) for each in vehicles_of(problem)), _LONGEST_IN_A_PATH)
    return [str(path).replace(_IN_A_PATH, label) for label in labels]


def files_of(path: FilePath, plan: Plan) -> list[tuple[FilePath, Plan]]:
    """Each file with the plan that goes into it. An idle vehicle has one too, or yesterday's would stay."""
    parts = plan.routes if is_by_vehicle(path) else [plan]
    return list(zip(paths_for(path, plan.problem), parts, strict=True))


def is_by_vehicle(path: FilePath) -> bool:
    return _IN_A_PATH in str(path)
