"""The option --objective, for problems whose reader does not take it."""

from deap_tsp.errors import InputError
from deap_tsp.formats.day.travel.distances import no_distances
from deap_tsp.problems.base import Problem
from deap_tsp.problems.timed import TDTSP


def aimed_at(problem: Problem, objective: str | None) -> Problem:
    if not isinstance(problem, TDTSP):
        if objective == "distance":
            raise InputError(f"{no_distances()}. Without the option, this file's own costs are made least")
        if objective == "expense":
            raise InputError(
                "--objective expense needs the costs of a table of vehicles, and this file has none"
            )
        return problem  # it has no waiting or service, so its driving is its duration
    if objective == "distance" and problem.distances is None:
        raise InputError(no_distances())
    return (
        problem if objective is None or objective == problem.objective else problem.with_objective(objective)
    )
