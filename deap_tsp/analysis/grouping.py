"""A study's runs, sorted by method and problem in order of first appearance."""

import math
from collections.abc import Callable, Iterable
from operator import attrgetter
from statistics import fmean

from deap_tsp.analysis.trials import Trial
from deap_tsp.errors import InputError

TrialTable = dict[str, dict[str, list[Trial]]]  # by method, then by problem


def tabulate(trials: Iterable[Trial]) -> TrialTable:
    table: TrialTable = {}
    for trial in trials if isinstance(trials, Iterable) else [None]:
        if not isinstance(trial, Trial):
            raise InputError("expected a list of trials, as run_study and read_trials return")
        table.setdefault(trial.method, {}).setdefault(trial.problem, []).append(trial)
    return table


def comparable(trials: Iterable[Trial], *methods: str, least: int = 1) -> TrialTable:
    """The runs of these methods, or of all, which must have solved the same problems."""
    table = tabulate(trials)
    if not table:
        raise InputError("there are no trials")
    check_known(table, *methods)
    table = {method: table[method] for method in methods or table}
    if len(table) < least:
        raise InputError(f"a comparison needs at least {least} methods, not only {_listed(table)}")
    problems = problems_of(table)
    for method, row in table.items():
        for problem in problems:
            if problem not in row:
                absent = f"{method!r} has no run on {problem!r}"
                raise InputError(f"the methods were not run on the same problems: {absent}")
            if not all(math.isfinite(trial.cost) for trial in row[problem]):
                raise InputError(f"a run of {method!r} on {problem!r} has no finite cost")
    return table


def check_known(table: TrialTable, *methods: str) -> None:
    for method in methods:
        if method not in table:
            raise InputError(f"unknown method {method!r}: choose from {_listed(table)}")


def problems_of(table: TrialTable) -> list[str]:
    return list(dict.fromkeys(problem for row in table.values() for problem in row))


def pooled(table: TrialTable) -> dict[str, list[Trial]]:
    """Each method's runs on all problems."""
    return {method: [trial for runs in row.values() for trial in runs] for method, row in table.items()}


def means(
    table: TrialTable, value: Callable[[Trial], float] = attrgetter("cost")
) -> dict[str, dict[str, float]]:
    return {method: {name: fmean(map(value, row[name])) for name in row} for method, row in table.items()}


def _listed(table: TrialTable) -> str:
    return ", ".join(map(repr, table))
