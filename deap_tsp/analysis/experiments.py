"""Running methods × problems × seeds."""

import math
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from deap_tsp.analysis.budgets.meter import Budget
from deap_tsp.analysis.function_method import FunctionMethod, warn_of_overruns
from deap_tsp.analysis.methods import Method
from deap_tsp.analysis.settings.description import Description, describe
from deap_tsp.analysis.trial_task import TrialTask
from deap_tsp.analysis.trials import Trial, TrialFile, Trials
from deap_tsp.arguments import check_counts
from deap_tsp.errors import InputError
from deap_tsp.files import FilePath
from deap_tsp.messages import listed, within
from deap_tsp.problems.base import Problem, fingerprint_of, model_of
from deap_tsp.problems.renumbering import check_renumbering
from deap_tsp.progress import Advance, progress_bar
from deap_tsp.runtime.signals import carrying, interruptible
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.runtime.workers import run_tasks, scoop_size

Amount = float | Callable[[Problem], float] | None
Key = tuple[str, str, int, str]

# Rows are written after each batch, so a kill loses about this much.
_BATCH_SECONDS, _MOST_RUNS_A_WORKER = 2.0, 10


def run_study(
    methods: Mapping[str, Method | Callable[[Any, int, Any], Any]],
    problems: Mapping[str, Problem] | Iterable[Problem],
    seeds: int | Iterable[int] = 20,
    *,
    generations: Amount = None,
    evaluations: Amount = None,
    seconds: Amount = None,
    cpu_seconds: Amount = None,
    relabel: bool = False,
    path: FilePath | None = None,
    workers: int = 1,
    progress: bool = False,
) -> list[Trial]:
    """Run every method on every problem with every seed.

    Give one budget, as a number or as a function of the problem. Unless it is a time, a seed decides
    its run, on any number of workers. An exception that ends the study, Ctrl-C included, carries the
    finished trials as its ``result``.

    :param methods: For each label an `SGA`, an `MGA`, a `Solver`, or a function of
        ``(problem, seed, budget)`` that returns or yields tours: see :doc:`studies`.
    :param problems: By label, or as a list if their names differ.
    :param seeds: The seeds, or how many to count from 0.
    :param relabel: Renumber the stops at random for each seed, alike for all methods. The trials' tours are
        in the problem's own numbers.
    :param path: A CSV file that gets a row for each run. Runs that it already holds are not repeated.
    :param workers: The number of threads. Under ``python -m scoop``, SCOOP's workers take their place,
        and only they can share out methods that call plain Python functions.
    :param progress: Show a progress bar, on standard error or in the notebook.
    :returns: A `Trial` for each run, by problem, then by method, then by seed.
    :raises InputError: If an argument is wrong, a function gives no tour, or the file is not a study's or
        cannot be written.

    >>> from deap_tsp import SGA, TSP, Solver, run_study
    >>> square = TSP.from_coordinates([(0, 0), (4, 3), (0, 3), (4, 0)])
    >>> trials = run_study({"OX": SGA("ox"), "solve": Solver()}, {"square": square}, seeds=1, generations=5)
    >>> [(trial.method, trial.cost) for trial in trials]
    [('OX', 14.0), ('solve', 14.0)]
    """
    check_counts(1, workers=workers)
    unit, amount = _one_of(
        generations=generations, evaluations=evaluations, seconds=seconds, cpu_seconds=cpu_seconds
    )
    entrants = {label: (method, describe(method, unit)) for label, method in _by_label(methods).items()}
    is_alone = workers == 1 or scoop_size() > 1
    runs = _plan(entrants, _by_name(problems), _seeds(seeds), (unit, amount), relabel, is_alone)
    file = TrialFile(path)
    done = _reused(file, runs, {label: description for label, (_, description) in entrants.items()})

    def finished() -> Trials:
        return Trials(done[run.key] for run in runs if run.key in done)

    def salvage(error: BaseException) -> Trials:
        if (trials := finished()) and path is None:
            error.add_note(
                f"{len(trials):,} of {len(runs):,} trials had finished, and are this exception's `result`. "
                "In a notebook or at a prompt, take them now: import sys; trials = sys.last_value.result"
            )
        return trials

    with carrying(salvage):
        with progress_bar("Study", progress) as advance:
            _run_missing(runs, done, file, workers, advance)
        trials = finished()
        for label in (label for label, method in methods.items() if not isinstance(method, Method)):
            warn_of_overruns(label, [trial for trial in trials if trial.method == label])
        return trials


def _key(trial: Trial) -> Key:
    return trial.method, trial.problem, trial.seed, trial.setting


def _reused(file: TrialFile, runs: list[TrialTask], descriptions: dict[str, Description]) -> dict[Key, Trial]:
    """The file's trials. It is brought up to date now, while a failure to write it loses no run."""
    trials = [
        descriptions[trial.method].adopted(trial) if trial.method in descriptions else trial
        for trial in file.trials
    ]
    done = {_key(trial): trial for trial in trials}
    if trials != file.trials or (file.is_outdated and any(run.key not in done for run in runs)):
        file.rewrite(trials)
    return done


def _run_missing(
    runs: list[TrialTask], done: dict[Key, Trial], file: TrialFile, workers: int, advance: Advance
) -> None:
    def keep(outcomes: list[Trial | None]) -> list[Trial]:
        trials = [trial for trial in outcomes if trial]
        done.update((_key(trial), trial) for trial in trials)
        file.append(trials)
        return trials

    waiting = [run for run in runs if run.key not in done]
    crew, each, stop_flag = scoop_size() or workers, 1, StopFlag()
    while True:
        count = len(runs) - len(waiting)
        advance(count / max(1, len(runs)), f"{count:,} of {len(runs):,} runs")
        if not waiting:
            return
        batch, waiting, outcomes = waiting[: crew * each], waiting[crew * each :], []
        try:
            with interruptible():
                outcomes = run_tasks(batch, workers, stop_flag)
        finally:
            trials = keep(outcomes or stop_flag.salvaged)
        longest = max(trial.seconds for trial in trials)
        each = max(1, int(_BATCH_SECONDS / max(longest, _BATCH_SECONDS / _MOST_RUNS_A_WORKER)))


def _one_of(**budgets: Amount) -> tuple[str, Amount]:
    given = [(unit, amount) for unit, amount in budgets.items() if amount is not None]
    if len(given) != 1:
        raise InputError(f"give one budget: {listed(budgets, last='or')}")
    return given[0]


def _by_label(methods: Any) -> dict[str, Method | FunctionMethod]:
    def is_method(value: Any) -> bool:
        return isinstance(value, Method) or (callable(value) and not isinstance(value, type))

    if not isinstance(methods, Mapping) or not all(map(is_method, methods.values())):
        raise InputError(
            "methods must map labels to an SGA, an MGA, a Solver or a function of (problem, seed, budget), "
            'such as {"OX": SGA("ox")}'
        )
    return {
        label: each if isinstance(each, Method) else FunctionMethod(label, each)
        for label, each in methods.items()
    }


def _by_name(problems: Any) -> dict[str, Problem]:
    if isinstance(problems, Mapping):
        pairs = list(problems.items())
    else:
        several = problems if isinstance(problems, Iterable) else [problems]
        pairs = [(getattr(problem, "name", ""), problem) for problem in several]
    for _, problem in pairs:
        model_of(problem)
    if len(dict(pairs)) < len(pairs):
        raise InputError("two problems have the same name: give them as a dict, each under its own label")
    return dict(pairs)


def _seeds(seeds: Any) -> list[int]:
    if isinstance(seeds, Integral) or not isinstance(seeds, Iterable):
        check_counts(1, seeds=seeds)
        seeds = range(seeds)
    distinct = list(dict.fromkeys(seeds))
    for seed in distinct:
        check_counts(0, seed=seed)
    return list(map(int, distinct))


def _plan(
    entrants: dict[str, tuple[Method | FunctionMethod, Description]],
    problems: dict[str, Problem],
    seeds: list[int],
    given: tuple[str, Amount],
    relabel: bool,
    is_alone: bool,
) -> list[TrialTask]:
    for label in (*entrants, *problems):
        if not isinstance(label, str) or not label.isprintable():
            raise InputError(f"a label must be text on one line, not {label!r}")
    if relabel not in (True, False):
        raise InputError(f"relabel must be True or False, not {relabel!r}")
    (unit, amount), runs = given, []
    for name, problem in problems.items():
        number: Any = amount(problem) if callable(amount) else amount
        if not isinstance(number, Real) or not 0 < float(number) < math.inf:
            raise InputError(f"{unit} must be a finite number above 0, not {number!r}")
        if relabel:
            with within(f"the problem {name!r}"):
                check_renumbering(problem)
        budget = Budget(unit, float(number))
        terms = f"{unit}={budget.amount:.12g}{' relabel' if relabel else ''} {fingerprint_of(problem)[:12]}"
        for label, (method, description) in entrants.items():
            compiled = isinstance(method, Method) and all(
                search.compiled for search in method._new_run(problem, 0, None).model.searches
            )
            rest = budget, relabel, f"{description.text} {terms}", compiled, is_alone or not compiled
            runs += [TrialTask(label, method, name, problem, seed, *rest) for seed in seeds]
    return runs
