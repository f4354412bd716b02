"""What `solve` returns."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from deap import tools

from deap_tsp.formats.plan.clock_text import amount_text, time_text
from deap_tsp.formats.plan.fleet import plan_of
from deap_tsp.formats.plan.goods import tasks_text
from deap_tsp.formats.plan.plan import is_in_metres
from deap_tsp.notebook import html_facts, html_schedule
from deap_tsp.problems.base import Problem, routes_of, rules_of
from deap_tsp.problems.schedule import Route, Schedule, is_used


@dataclass(frozen=True)
class Result:
    """The best tour of a run, and how the run went."""

    problem: Problem
    #: The stops in driving order, the depot first and again only at a reload; or the problem's own genes.
    #: For several vehicles it is an individual: see `routes`.
    tour: list[Any]
    cost: float  #: On a day, the duration whatever the objective; for a fleet, the sum of its routes'.
    optimal: bool  #: True only where the tour is feasible, and proven the best in every aim.
    seed: int  #: Give it to `solve` to repeat the run.
    algorithm: str
    generations: int
    evaluations: int  #: The tours made and priced, not counting the trials of a local search.
    seconds: float  #: Compilation is not counted.
    stopped_by: str  #: Such as ``"time_limit"`` or ``"convergence"``; empty while the run goes on.
    logbook: tools.Logbook = field(repr=False)  #: Lines of ``gen``, ``nevals``, ``seconds`` and ``best``.
    #: Whether no feasible tour takes less time. One may still drive less, unless this one is `optimal`.
    duration_proven: bool = False

    @property
    def schedule(self) -> Schedule:
        """The times of the tour, stop by stop."""
        return self.problem.schedule(self.tour)

    @property
    def routes(self) -> tuple[Route, ...]:
        """Each vehicle's schedule, also where there is just one."""
        return routes_of(self.problem, self.schedule)

    @property
    def feasible(self) -> bool:
        """False if the tour is only the least bad one found; `schedule` says what it breaks."""
        return self.schedule.feasible

    def summary(self) -> str:
        """Return a few lines for a person to read."""
        return "\n".join(f"{name:9}{text}" for name, text in self._facts(self.schedule).items())

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(self.summary())

    def _repr_html_(self) -> str:
        unit, schedule = self.problem.unit, self.schedule
        rows = plan_of(self.problem, self.tour).rows if rules_of(self.problem).fetch_at else []
        tasks = {row.stop: tasks_text(row.parcels) for row in rows if row.parcels}
        texts = [partial(text, unit=unit) for text in (time_text, amount_text) if unit]
        visits = html_schedule(schedule, self.problem.names, *texts, tasks=tasks)
        return html_facts(self._facts(schedule)) + visits

    def _facts(self, schedule: Schedule) -> dict[str, str]:
        name = f"{self.problem.name}, " if self.problem.name else ""
        status = "proven optimal" if self.optimal else "best found" if schedule.feasible else "not feasible"
        objective = getattr(self.problem, "objective", "duration")
        if self.duration_proven and not self.optimal:
            unproven = "driving" if objective == "duration" else objective
            status = f"the duration is proven least, the {unproven} is the least found"
        if left_out := schedule.left_out:
            status += f"; {len(left_out)} left out, of priority {schedule.priority_left_out:.10g}"
        if schedule.promises_missed:
            status += f"; promises missed by {schedule.promises_missed:.10g}"
        ending = f", stopped by {self.stopped_by.replace('_', ' ')}" if self.stopped_by else ""
        routes = routes_of(self.problem, schedule)
        fleet = f", {sum(map(is_used, routes))} of {len(routes)} vehicles used" if len(routes) > 1 else ""
        figures = {"Cost": f"{self.cost:.10g}"}
        if objective == "distance" and not is_in_metres(self.problem):  # a benchmark's own figure
            figures["Distance"] = f"{schedule.distance:.10g}"
        if objective == "expense" or schedule.expense:
            figures["Expense"] = f"{schedule.expense:.10g}"
        # The claim is about the figure that was made least.
        figures[objective.title() if objective.title() in figures else "Cost"] += f" ({status})"
        return {
            "Problem": f"{name}{self.problem.size} stops{fleet}",
            **figures,
            "Search": f"{self.algorithm}, seed {self.seed}{ending}",
            "Effort": f"{self.seconds:.3f} s, generations: {self.generations:,}, tours: {self.evaluations:,}",
        }
