"""What the solve and evaluate commands do."""

import json
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial, wraps
from typing import Any

import deap_tsp
from deap_tsp.algorithms.clashes import warn_of_closed_depot
from deap_tsp.algorithms.time_budget import TimeBudget
from deap_tsp.cli.exits import DONE, INFEASIBLE, say, wait_for_the_reader
from deap_tsp.cli.findings import Findings
from deap_tsp.cli.guard import refuse_clashes
from deap_tsp.cli.loading import Options, load_problem, start_times
from deap_tsp.cli.objective import aimed_at
from deap_tsp.cli.printing import print_json, print_tables
from deap_tsp.errors import InputError
from deap_tsp.formats.plan.fleet import files_of, paths_for, plan_of
from deap_tsp.formats.plan.plan import Plan, bases_of
from deap_tsp.formats.plan.writer import check_plan_path, check_tiles, save_plan
from deap_tsp.formats.vroom.answer import answer_to, failure_for
from deap_tsp.formats.vroom.records import VroomDay
from deap_tsp.formats.vroom.steps import routes_for
from deap_tsp.messages import warn
from deap_tsp.problems.base import (
    Problem,
    aims_of,
    earlier_plan_of,
    has_traffic,
    rules_of,
    source_of,
    vehicles_of,
)
from deap_tsp.problems.timed import TDTSP
from deap_tsp.progress import is_watched
from deap_tsp.runtime.signals import holding_signals, interruptible, stopping_softly

_SEARCH_OPTIONS = ("time_limit", "generations", "seed", "workers", "islands", "algorithm", "checkpoint")
# Of the budget, for the plan that ignores the time of day.
_BLIND_SHARE, _MOST_BLIND_SECONDS, _MOST_BLIND_GENERATIONS = 0.1, 5.0, 20
_MOST_BLIND_STOPS = 4_000  # of a fleet: that plan needs its own matrices of times and distances


def _answering_faults(command: Callable[[Options], int]) -> Callable[[Options], int]:
    """With --vroom, a front end reads an error from standard output too, unless the answer is there."""

    @wraps(command)
    def run(options: Options) -> int:
        try:
            return command(options)
        except (InputError, OSError) as error:
            if options["vroom"] and not options.get("is_answered"):
                print(json.dumps(failure_for(error, is_on_roads=options["roads"] is not None)), flush=True)
            raise

    return run


@_answering_faults
def run_evaluate(options: Options) -> int:
    if ".." in (options["start"] or "") and not options["flexible_start"]:
        raise InputError("evaluate takes one start time in --start; solve takes a range")
    problem = _checked_problem(options)
    if options["order"]:
        tour = deap_tsp.read_order(options["order"], problem, encoding=options["encoding"])
    elif isinstance(problem, TDTSP) and earlier_plan_of(problem):
        tour = deap_tsp.planned_tour(problem)
    elif not (tour := _order_of_the_rows(problem)):
        advice = "--order, with the columns 'vehicle' and 'name'"
        if isinstance(problem, VroomDay):
            advice = "the vehicles 'steps', or an answer of VROOM's in --order"
        raise InputError(f"say which vehicle serves which stop: give {advice}")
    elif isinstance(problem, VroomDay) and problem.request.steps_have_breaks:
        warn("the steps give the order of the tasks, and each break is placed anew where it serves best")
    _say_what_was_read(problem)
    warn_of_closed_depot(problem, tour)
    with stopping_softly(), holding_signals():
        plan = _deliver(options, Findings(problem, tour))
    return DONE if plan.schedule.feasible else _infeasible(plan, "this order is not feasible")


@_answering_faults
def run_solve(options: Options) -> int:
    from deap_tsp.evolution.stopping import Limits
    from deap_tsp.searches.choice import check_algorithm

    starts = [] if options["flexible_start"] else start_times(options["start"], options["every"])
    if len(starts) > 1 and options["now"] is not None:
        raise InputError("with --now the day has begun: give --start the one time at which it did")
    problem = _checked_problem(options)
    vehicles = rules_of(problem).vehicles
    if len(starts) > 1 and vehicles and all(each.shift[0] is not None for each in vehicles):
        raise InputError(
            "every vehicle has its own shift, so --start has no range to try; see --flexible-start"
        )
    check_algorithm(options["algorithm"])
    Limits(options["time_limit"], options["generations"], None).checked()
    _say_what_was_read(problem)
    # On a large problem this compiles what printing needs, which an interrupt could not wait for.
    problem.schedule(_order_of_the_rows(problem) or range(len(problem)))
    budget, outcome = TimeBudget(options["time_limit"]), None
    with stopping_softly(), holding_signals():
        try:
            outcome = _search(problem, starts, options)
            with interruptible():
                _add_a_blind_plan(outcome, budget)
        except BaseException as error:
            if outcome is None and (result := getattr(error, "result", None)):
                outcome = _found(result, {})
            if outcome and not isinstance(error, InputError):
                _deliver(options, outcome)
            raise
        plan = _deliver(options, outcome)
        if plan.schedule.feasible:
            return DONE
        return _advise(plan, outcome, budget)


def _search(problem: Problem, starts: list[float], options: Options) -> Findings:
    search = {name: options[name] for name in _SEARCH_OPTIONS}
    given = _order_of_the_rows(problem)
    search |= {"initial": [given] if given else None, "progress": is_watched()}
    if _is_compared_blind(problem) and search["time_limit"] is not None:
        search["time_limit"] -= _blind_seconds(search["time_limit"])
    if isinstance(problem, TDTSP) and len(starts) > 1:
        best, scan = deap_tsp.best_start(problem, starts, **search)
        return _found(best, dict(zip(starts, scan, strict=True)))
    # A search's tables live as long as its problem does, and further searches need the room.
    twin = problem
    if isinstance(problem, TDTSP) and len(problem.vehicles) > 1 and not earlier_plan_of(problem):
        twin = problem.with_rules()
    return _found(replace(deap_tsp.solve(twin, **search), problem=problem), {})


def _order_of_the_rows(problem: Problem) -> list[Any]:
    """Empty for several vehicles, since the rows do not say which serves whom. A request's steps do."""
    if earlier_plan_of(problem):
        return []
    if isinstance(problem, VroomDay) and problem.request.steps:
        return routes_for(problem.request, problem.request.steps)
    if rules_of(problem).vehicles is None:
        return list(range(problem.size))
    vehicles = vehicles_of(problem)
    return [] if len(vehicles) > 1 else [sorted(set(range(problem.size)) - bases_of(vehicles))]


def _found(result: "deap_tsp.Result", scan: dict[float, "deap_tsp.Result"]) -> Findings:
    day, given = result.problem, _order_of_the_rows(result.problem)
    rivals = {"given_order": day.schedule(given)} if given else {}
    if isinstance(day, TDTSP) and earlier_plan_of(day):
        rivals["as_planned"] = day.schedule(deap_tsp.planned_tour(day))
    return Findings(day, result.tour, result, scan, rivals)


def _is_compared_blind(problem: Problem) -> bool:
    """The rest of a day is compared with its earlier plan."""
    return has_traffic(problem) and not earlier_plan_of(problem)


def _blind_seconds(time_limit: float) -> float:
    return min(_BLIND_SHARE * time_limit, _MOST_BLIND_SECONDS)


def _add_a_blind_plan(outcome: Findings, budget: TimeBudget) -> None:
    """The plan that ignores the time of day, which after a short search may even be the better."""
    day, result = outcome.problem, outcome.result
    if not (isinstance(day, TDTSP) and _is_compared_blind(day) and result and math.isfinite(result.cost)):
        return
    if len(day.vehicles) > 1 and day.size > _MOST_BLIND_STOPS:
        outcome.remarks.append("So large a fleet's day is not compared with a plan that ignores the traffic.")
        return
    if not budget.affords(result):
        outcome.remarks.append("The time limit left no time to compare with a plan that ignores the traffic.")
        return
    seconds = budget.part(most=_blind_seconds(budget.limit)) if budget.limit < math.inf else None
    limits: dict[str, Any] = {"time_limit": seconds, "generations": _MOST_BLIND_GENERATIONS}
    blind = deap_tsp.time_blind_tour(day, result.tour, islands=1, seed=result.seed, **limits)
    outcome.tour = min(outcome.tour, blind, key=lambda tour: aims_of(day, tour))
    outcome.rivals["time_blind"] = day.schedule(blind)


def _say_what_was_read(problem: Problem) -> None:
    for line in source_of(problem).account:
        say("read", line)


def _checked_problem(options: Options) -> Problem:
    """Whatever would stop the results from being written is found before the search."""
    if options["vroom"] and options["as_json"]:
        raise InputError("--vroom and --json each print the whole answer: give one, and see --out plan.json")
    check_tiles(options["tiles"], options["out"])
    with stopping_softly():  # a road network may be half built
        problem = aimed_at(load_problem(options), options["objective"])
    for path in options["out"]:
        check_plan_path(path, problem, options["tiles"])
    if options["plot"]:
        from deap_tsp.analysis.plots.file import check_plot_path

        check_plot_path(options["plot"], problem)
    # Only now are the vehicles known, and so the files that a name with {vehicle} stands for.
    refuse_clashes(options, partial(paths_for, problem=problem))
    return problem


def _deliver(options: Options, outcome: Findings) -> Plan:
    """Write every file that can be written, and print the plan. Only then does a failure end the command."""
    plan, failures = plan_of(outcome.problem, outcome.tour), []
    writers = [
        partial(save_plan, *file, options["tiles"])
        for path in options["out"]
        for file in files_of(path, plan)
    ]
    if options["plot"]:
        from deap_tsp.analysis.plots.file import save_picture

        logbook = outcome.result.logbook if outcome.result else None
        writers += [partial(save_picture, *file, logbook) for file in files_of(options["plot"], plan)]
    try:
        for write in writers:
            try:
                write()
            except (InputError, OSError) as failure:
                failures.append(failure)
    finally:
        # The command ends on a failure of the system if there is one, and its line comes last.
        failures.sort(key=lambda failure: isinstance(failure, OSError))
        for other in failures[:-1]:
            say("error", other)
        # Files come first, since a reader may close the pipe; and a full disk must not lose the tour.
        wait_for_the_reader()
        if options["vroom"]:
            options["is_answered"] = True
            print(json.dumps(answer_to(plan)), flush=True)
        else:
            (print_json if options["as_json"] else print_tables)(plan, outcome)
    if failures:
        raise failures[-1]
    return plan


def _advise(plan: Plan, outcome: Findings, budget: TimeBudget) -> int:
    from deap_tsp.cli.advice import advice_for

    found, advice = "exists" if outcome.is_proven else "was found", ""
    try:
        with interruptible():
            advice = advice_for(plan, outcome.result, budget) if outcome.result else ""
    finally:
        _infeasible(
            plan,
            f"no feasible {'plan' if len(plan.routes) > 1 else 'tour'} {found}, and this is the least bad",
            advice,
        )
    return INFEASIBLE


def _infeasible(plan: Plan, verdict: str, advice: str = "") -> int:
    say("error", " ".join([f"{verdict}.", *plan.faults, advice]).rstrip())
    return INFEASIBLE
