"""Noticing that a script maximises a cost, and so searches for the longest tour."""

import inspect
import math
import sys
import warnings
from types import FrameType
from weakref import WeakKeyDictionary

from deap_tsp.errors import InputWarning
from deap_tsp.operators.individuals import Individual
from deap_tsp.problems.base import Problem

# By problem and class of fitness: an individual and its cost while its fitness is awaited, then None.
_cases: WeakKeyDictionary[Problem, dict[type, tuple[Individual, float] | None]] = WeakKeyDictionary()
_CALLER = 3  # frames above `note_maximised`, past the evaluator's two


def is_maximised(individual: Individual) -> bool:
    try:
        (weight,) = individual.fitness.weights
    except (AttributeError, ValueError):
        return False
    return weight > 0


def note_maximised(individual: Individual, problem: Problem, cost: float) -> None:
    """Warn, once. A script's own evaluator may well return 1 / cost, so there the fitness must tell."""
    cases, kind = _cases.setdefault(problem, {}), type(individual.fitness)
    if kind not in cases:
        cases[kind] = (individual, cost)
        if not _was_handed(individual, sys._getframe(_CALLER)):
            warn_of_the_longest(individual, problem, _CALLER + 1)
    elif (awaited := cases[kind]) and awaited[0].fitness.valid and awaited[0] is not individual:
        cases[kind] = None
        if math.isclose(awaited[0].fitness.values[0], awaited[1]):
            warn_of_the_longest(individual, problem, _CALLER + 1)


def _was_handed(individual: Individual, frame: FrameType) -> bool:
    names, rest, _, values = inspect.getargvalues(frame)
    arguments = [*map(values.get, names), *(values.get(rest, ()) if rest else ())]
    return any(argument is individual for argument in arguments)


def warn_of_the_longest(individual: Individual, problem: Problem, stacklevel: int) -> None:
    consider_warned(individual, problem)
    warnings.warn(
        "the fitness has a positive weight and its value is the tour's cost, so the search is for the "
        "longest tour: for the shortest, use weights=(-1.0,)",
        InputWarning,
        stacklevel + 1,
    )


def consider_warned(individual: Individual, problem: Problem) -> None:
    _cases.setdefault(problem, {})[type(individual.fitness)] = None
