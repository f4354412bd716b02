"""Evaluators for a toolbox."""

from collections.abc import Callable
from functools import partial

import numpy as np

from deap_tsp.arrays import STOP, Floats, Ints
from deap_tsp.compiler.jit import bound, kernel, kernel_with_gil
from deap_tsp.operators.bulk import NO_JOBS, Batch
from deap_tsp.operators.individuals import Individual, as_plain_list
from deap_tsp.operators.maximised import is_maximised, note_maximised
from deap_tsp.problems.base import Problem, aims_of, model_of, once_per_problem, own_genes, translate_plan
from deap_tsp.problems.data import ProblemData
from deap_tsp.problems.driving.aims import without_tie_break
from deap_tsp.problems.kinds import Model
from deap_tsp.problems.lanes import LANES, Lanes, new_lanes, price
from deap_tsp.problems.pricing import shown_cost, tour_cost
from deap_tsp.problems.tours import copy_into, read_tour

_NO_TOUR = -1.0

# A stage that writes its jobs' costs, by row, and counts them. Stopping ends it, but not before the first.
Pricing = Callable[[Batch, int, Floats], int]


@kernel
def _price_all(model: Model, lanes: Lanes, batch: Batch, count: int, costs: Floats) -> int:
    done = 0
    while done < count and not (done and batch.stopping[0]):
        waiting = 1 if batch.stopping[0] else min(LANES, count - done)
        copy_into(lanes.rows, batch.rows[done : done + waiting])
        price(model, batch.tours, lanes, waiting, costs)
        done += waiting
    return done


@once_per_problem
def _batch_pricer(problem: Problem) -> Callable[..., int]:
    return bound(_price_all, model_of(problem), new_lanes(), NO_JOBS, 0, np.empty(0))


def new_pricing(problem: Problem) -> Pricing:
    return partial(_batch_pricer(problem), new_lanes())


@kernel_with_gil
def _price_list(model: Model, address: int, tour: Ints) -> float:
    return tour_cost(model, tour) if read_tour(address, tour) else _NO_TOUR


@once_per_problem
def _list_pricer(data: ProblemData) -> tuple[Callable[[int, Ints], float], int]:
    """The kernel that prices a plain list, and the length of a tour."""
    return bound(_price_list, without_tie_break(data.model), id(data), np.empty(0, np.int32)), data.size


def _evaluate(individual: Individual, problem: Problem) -> tuple[float]:
    cost, listed = _NO_TOUR, as_plain_list(individual)
    # A list in the usual form needs no translation, and goes straight into the kernel.
    if listed and own_genes(problem) is None:
        price_list, size = _list_pricer(problem)
        cost = price_list(id(listed), np.empty(size, STOP))
    if cost == _NO_TOUR:
        data, tour = translate_plan(individual, problem)
        cost = shown_cost(data.model, tour)
    if is_maximised(individual):
        note_maximised(individual, problem, cost)
    return (cost,)


def evalTSP(individual: Individual, problem: Problem) -> tuple[float]:
    """Price a round trip. Under a positive weight, which seeks the longest, it gives one `InputWarning`.

    :returns: A tuple of the cost.
    :raises InputError: Unless the individual is a tour of the problem.
    """
    return _evaluate(individual, problem)


def evalTDTSP(individual: Individual, problem: Problem) -> tuple[float]:
    """Price a day by its objective, the duration by default. Any feasible tour costs less than any other.

    With ``drop``, each stop that is left out adds a penalty, so that less priority left out costs less.

    The problem decides how a tour is priced, so this and `evalTSP` both take either kind.

    :returns: A tuple of the cost.
    :raises InputError: Unless the individual is a tour of the problem.
    """
    return _evaluate(individual, problem)


def evalAims(individual: Individual, problem: Problem) -> tuple[float, ...]:
    """Price a day by all of its :term:`aims <aim>`, for a fitness with seven weights of -1.

    DEAP compares such fitnesses aim by aim, so a later one only breaks ties.

    :returns: Missing roads, broken precedences, overload, lateness, the priority left out, the objective
        and its tie-break, each to six decimals. A day with :ref:`promises <promises>` has an eighth
        aim, before the objective: the time by which they are missed.
    :raises InputError: Unless the individual is a tour of the problem.

    >>> import numpy as np
    >>> from deap_tsp import TDTSP, evalAims
    >>> evalAims([0, 1], TDTSP(np.full((2, 2, 1), 10), step=60, windows={1: (30, 40)}))
    (0.0, 0.0, 0.0, 0.0, 0.0, 40.0, 20.0)
    """
    return aims_of(problem, individual)


EVALUATORS = (evalTSP, evalTDTSP, evalAims)
