"""Running methods × problems × seeds."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from deap_tsp.analysis.methods import Method
from deap_tsp.analysis.trials import Trial, TrialFile
from deap_tsp.arguments import check_counts
from deap_tsp.compiler.clock import search_clock
from deap_tsp.errors import InputError
from deap_tsp.files import FilePath
from deap_tsp.problems.base import Problem, driving_order, model_of
from deap_tsp.progress import progress_bar
from deap_tsp.runtime.signals import stopping_softly
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.runtime.workers import run_tasks, scoop_size
from deap_tsp.searches.thesis.search import seeded

Budget = float | Callable[[Problem], float] | None

# Rows are written after each batch, so a kill loses about this much.
_BATCH_SECONDS, _MOST_RUNS_A_WORKER = 2.0, 10
_MOST_IDLE_GENERATIONS = 1000


@dataclass(frozen=True)
class _TrialTask:
    label: str
    method: Method
    name: str
    problem: Problem
    seed: int
    unit: str
    budget: float
    setting: str
    compiled: bool

    @property
    def key(self) -> tuple[str, str, int, str]:
        return self.label, self.name, self.seed, self.setting

    def __call__(self, stop_flag: StopFlag) -> Trial | None:
        """None if it was stopped. But for the first, a generation that overruns the budget does not count."""
        began, history, idle = search_clock(), [], 0
        spent: dict[str, Any] = {}
        run = self.method._new_run(self.problem, self.seed, self.budget if self.unit == "seconds" else None)
        with nullcontext() if self.compiled else seeded(self.seed):
            for improved in run.rounds(stop_flag):
                if stop_flag.raised[0]:
                    return None
                log, seconds = run.log, search_clock() - began
                now = {"generations": log.generations, "evaluations": log.evaluations, "seconds": seconds}
                if spent and now[self.unit] > self.budget:
                    break
                spent, idle = now, idle + 1 if log.evaluations == spent.get("evaluations") else 0
                if improved:
                    tour, cost = log.best.best_tour, log.cost
                    history.append((log.generations, log.evaluations, cost))
                # Settings that change no tour would never use up their evaluations.
                if spent[self.unit] >= self.budget or idle > _MOST_IDLE_GENERATIONS:
                    break
        order = tuple(driving_order(tour, self.problem).tolist())
        identity = (self.label, self.name, self.problem.size, self.seed)
        return Trial(*identity, cost, **spent, tour=order, history=tuple(history), setting=self.setting)


def run_study(
    methods: Mapping[str, Method],
    problems: Mapping[str, Problem] | Iterable[Problem],
    seeds: int | Iterable[int] = 20,
    *,
    generations: Budget = None,
    evaluations: Budget = None,
    seconds: Budget = None,
    path: FilePath | None = None,
    workers: int = 1,
    progress: bool = False,
) -> list[Trial]:
    """Run every method on every problem with every seed.

    Give one budget, as a number or as a function of the problem. Unless it is in seconds, a seed decides
    its run, on any number of workers.

    :param methods: An `SGA`, `MGA` or `Solver` for each label.
    :param problems: By label, or as a list if their names differ.
    :param seeds: The seeds, or how many to count from 0.
    :param path: A CSV file that gets a row for each run. Runs that it already holds are not repeated.
    :param workers: The number of threads. Under ``python -m scoop``, SCOOP's workers take their place,
        and only they can share out a user's own crossover.
    :returns: A `Trial` for each run, by problem, then by method, then by seed.
    :raises InputError: If an argument is wrong, or the file is not a study's or cannot be written.

    >>> from deap_tsp import SGA, TSP, Solver, run_study
    >>> square = TSP.from_coordinates([(0, 0), (4, 3), (0, 3), (4, 0)])
    >>> trials = run_study({"OX": SGA("ox"), "solve": Solver()}, {"square": square}, seeds=1, generations=5)
    >>> [(trial.method, trial.cost) for trial in trials]
    [('OX', 14.0), ('solve', 14.0)]
    """
    check_counts(1, workers=workers)
    budgets = {"generations": generations, "evaluations": evaluations, "seconds": seconds}
    runs, file = _plan(methods, _by_name(problems), _seeds(seeds), budgets), TrialFile(path)
    done = {(trial.method, trial.problem, trial.seed, trial.setting): trial for trial in file.trials}
    waiting = [run for run in runs if run.key not in done]
    crew, each, stop_flag = scoop_size() or workers, 1, StopFlag()
    with stopping_softly(), progress_bar("Study", progress) as advance:
        while waiting:
            batch, waiting = waiting[: crew * each], waiting[crew * each :]
            try:
                trials: list[Any] = run_tasks(batch, workers, stop_flag)
            except BaseException:
                file.append([trial for trial in stop_flag.salvaged if trial])
                raise
            file.append(trials)
            done.update(zip((run.key for run in batch), trials, strict=True))
            longest = max(trial.seconds for trial in trials)
            each = max(1, int(_BATCH_SECONDS / max(longest, _BATCH_SECONDS / _MOST_RUNS_A_WORKER)))
            advance(1 - len(waiting) / len(runs), f"{len(runs) - len(waiting):,} of {len(runs):,} runs")
    return [done[run.key] for run in runs]


def _by_name(problems: Any) -> dict[str, Problem]:
    if isinstance(problems, Mapping):
        pairs = list(problems.items())
    else:
        listed = problems if isinstance(problems, Iterable) else [problems]
        pairs = [(getattr(problem, "name", ""), problem) for problem in listed]
    for _, problem in pairs:
        model_of(problem)
    if len(dict(pairs)) < len(pairs):
        raise InputError("two problems have the same name: give them as a dict, each under its own label")
    return dict(pairs)


def _seeds(seeds: Any) -> list[int]:
    if isinstance(seeds, Integral) or not isinstance(seeds, Iterable):
        check_counts(1, seeds=seeds)
        seeds = range(seeds)
    listed = list(dict.fromkeys(seeds))
    for seed in listed:
        check_counts(0, seed=seed)
    return list(map(int, listed))


def _plan(
    methods: Any, problems: dict[str, Problem], seeds: list[int], budgets: dict[str, Budget]
) -> list[_TrialTask]:
    given = [(unit, amount) for unit, amount in budgets.items() if amount is not None]
    if len(given) != 1:
        raise InputError("give one budget: generations, evaluations or seconds")
    if not isinstance(methods, Mapping) or not all(isinstance(each, Method) for each in methods.values()):
        raise InputError('methods must map labels to an SGA, MGA or Solver, such as {"OX": SGA("ox")}')
    for label in (*methods, *problems):
        if not isinstance(label, str) or not label.isprintable():
            raise InputError(f"a label must be text on one line, not {label!r}")
    ((unit, amount),) = given
    runs = []
    for name, problem in problems.items():
        budget: Any = amount(problem) if callable(amount) else amount
        if not isinstance(budget, Real) or not 0 < float(budget) < math.inf:
            raise InputError(f"{unit} must be a finite number above 0, not {budget!r}")
        for label, method in methods.items():
            setting = f"{_describe(method)} {unit}={float(budget):.12g} {problem._fingerprint[:12]}"
            searches = method._new_run(problem, 0, None).model.searches
            rest = unit, float(budget), setting, all(search.compiled for search in searches)
            runs += [_TrialTask(label, method, name, problem, seed, *rest) for seed in seeds]
    return runs


def _describe(value: Any) -> str:
    """As `repr`, but the same in every process, and without defaults, so that later ones change nothing."""
    if dataclasses.is_dataclass(value):
        pairs = [(field, getattr(value, field.name)) for field in dataclasses.fields(value)]
        listed = " ".join(f"{field.name}={_describe(each)}" for field, each in pairs if each != field.default)
        return f"{type(value).__name__}({listed})"
    if isinstance(value, list | tuple):
        return "+".join(map(_describe, value))
    return getattr(value, "__name__", type(value).__name__) if callable(value) else str(value)
