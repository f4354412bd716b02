"""What the solve and evaluate commands do."""

import math
from typing import Any

import deap_tsp
from deap_tsp.cli.exits import DONE, INFEASIBLE, say
from deap_tsp.cli.loading import Options, load_problem, start_times
from deap_tsp.cli.objective import aimed_at
from deap_tsp.cli.printing import Findings, print_json, print_tables
from deap_tsp.errors import InputError
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.writer import check_plan_path, check_tiles, save_plan
from deap_tsp.problems.base import Problem, aims_of
from deap_tsp.problems.timed import TDTSP, has_traffic
from deap_tsp.progress import is_watched
from deap_tsp.runtime.signals import stopping_softly

_SEARCH_OPTIONS = ("time_limit", "generations", "seed", "workers", "islands", "algorithm", "checkpoint")
# Of the budget, for the plan that ignores the time of day.
_BLIND_SHARE, _MOST_BLIND_SECONDS, _MOST_BLIND_GENERATIONS = 0.1, 5.0, 20


def run_evaluate(options: Options) -> int:
    if ".." in (options["start"] or ""):
        raise InputError("evaluate takes one start time in --start; solve takes a range")
    problem = _checked_problem(options)
    tour = list(range(problem.size))
    if options["order"]:
        tour = deap_tsp.read_order(options["order"], problem, encoding=options["encoding"])
    _say_what_was_read(problem)
    return _deliver(options, Findings(problem, tour))


def run_solve(options: Options) -> int:
    from deap_tsp.evolution.stopping import Limits
    from deap_tsp.searches.choice import check_algorithm

    starts = start_times(options["start"], options["every"])
    problem = _checked_problem(options)
    check_algorithm(options["algorithm"])
    Limits(options["time_limit"], options["generations"], None).checked()
    _say_what_was_read(problem)
    search = {name: options[name] for name in _SEARCH_OPTIONS}
    search |= {"initial": [range(problem.size)], "progress": is_watched()}
    blind_search: dict[str, Any] = {"generations": _MOST_BLIND_GENERATIONS, "islands": 1}
    if has_traffic(problem) and search["time_limit"] is not None:
        blind_search["time_limit"] = min(_BLIND_SHARE * search["time_limit"], _MOST_BLIND_SECONDS)
        search["time_limit"] -= blind_search["time_limit"]
    # On a large problem this compiles what printing needs, which an interrupt could not wait for.
    problem.schedule(range(problem.size))
    outcome = None
    with stopping_softly():
        try:
            if isinstance(problem, TDTSP) and len(starts) > 1:
                outcome = _found(*deap_tsp.best_start(problem, starts, **search))
            else:
                outcome = _found(deap_tsp.solve(problem, **search), [])
            if has_traffic(problem):
                _add_a_blind_plan(outcome, blind_search)
        except BaseException as error:
            if outcome is None and (result := getattr(error, "result", None)):
                outcome = _found(result, [])
            if outcome and not isinstance(error, InputError):
                _deliver(options, outcome)
            raise
        return _deliver(options, outcome, advises=True)


def _found(result: "deap_tsp.Result", scan: list["deap_tsp.Result"]) -> Findings:
    day = result.problem
    return Findings(day, result.tour, result, scan, {"given_order": day.schedule(range(day.size))})


def _add_a_blind_plan(outcome: Findings, search: dict[str, Any]) -> None:
    """The plan that ignores the time of day, which after a short search may even be the better."""
    day, result = outcome.problem, outcome.result
    if isinstance(day, TDTSP) and result and math.isfinite(result.cost):
        blind = deap_tsp.time_blind_tour(day, result.tour, **search, seed=result.seed)
        outcome.tour = min(outcome.tour, blind, key=lambda tour: aims_of(day, tour))
        outcome.rivals["time_blind"] = day.schedule(blind)


def _say_what_was_read(problem: Problem) -> None:
    for line in problem._account:
        say("read", line)


def _checked_problem(options: Options) -> Problem:
    """Whatever would stop the results from being written is found before the search."""
    check_tiles(options["tiles"], options["out"])
    with stopping_softly():  # a road network may be half built
        problem = aimed_at(load_problem(options), options["objective"])
    for path in options["out"]:
        check_plan_path(path, problem)
    if options["plot"]:
        from deap_tsp.analysis.plots.file import check_plot_path

        check_plot_path(options["plot"])
    return problem


def _deliver(options: Options, outcome: Findings, advises: bool = False) -> int:
    plan = Plan(outcome.problem, outcome.tour)
    try:
        for path in options["out"]:
            save_plan(path, plan, options["tiles"])
        if options["plot"]:
            from deap_tsp.analysis.plots.file import save_picture

            save_picture(options["plot"], plan, outcome.result.logbook if outcome.result else None)
    finally:
        # Files come first, since a reader may close the pipe; and a full disk must not lose the tour.
        (print_json if options["as_json"] else print_tables)(plan, outcome)
    if plan.schedule.feasible:
        return DONE
    least_bad = (
        f"no feasible tour {'exists' if outcome.is_proven else 'was found'}, and this is the least bad"
    )
    verdict = least_bad if outcome.result else "this order is not feasible"
    advice = ""
    try:
        if advises and outcome.result:
            from deap_tsp.cli.advice import advice_for

            advice = advice_for(plan, outcome.result.seed)
    finally:
        say("error", " ".join([f"{verdict}.", *plan.faults, advice]).rstrip())
    return INFEASIBLE
