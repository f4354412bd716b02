"""The greedy crossovers: GX (Grefenstette and others, 1985) and IGX (Ismkhan and Zamanifar, 2012)."""

from functools import partial

import numpy as np

from deap_tsp.arrays import STOP, Ints
from deap_tsp.compiler.jit import inlined, kernel, wide
from deap_tsp.compiler.rng import Rng
from deap_tsp.operators.bulk import Batch, Stage, cross_two, in_bulk, stage_of
from deap_tsp.operators.individuals import Individual
from deap_tsp.operators.jobs import family
from deap_tsp.operators.tour.construction import begin_unvisited, random_unvisited, visit_next
from deap_tsp.operators.tour.crossover.constructive import RSBCSCX, new_stage
from deap_tsp.operators.tour.crossover.directed_eax import to_successors
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.driving.state import on_time
from deap_tsp.problems.driving.step import first_visit, step, trip_cost
from deap_tsp.problems.kinds import Model
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.clock import is_timed


@inlined
def _grow(model: Model, first: Ints, second: Ints, positions: Ints, child: Ints, rng: Rng) -> None:
    """The parents are successor arrays. The child sets off when the first would leave the same stop."""
    start, leaving_depot = random_unvisited(child, 0, rng), first_visit(model)[0].clock
    here, now = DEPOT if is_timed(model) else start, leaving_depot
    while here != start:
        here, now = wide(first[here]), step(model, None, on_time(now), here, wide(first[here]))[0].clock
    visit_next(child, positions, 0, start)
    for visited in range(1, len(child)):
        stop, rival = wide(first[here]), wide(second[here])
        if trip_cost(model, here, rival, now) < trip_cost(model, here, stop, now):
            stop = rival
        if positions[stop] < visited:
            stop = random_unvisited(child, visited, rng)
        visit_next(child, positions, visited, stop)
        if is_timed(model):
            now = leaving_depot if stop == DEPOT else step(model, None, on_time(now), here, stop)[0].clock
        here = stop


@kernel
def _grow_all(model: Model, successors: Ints, positions: Ints, batch: Batch, count: int) -> None:
    for job in range(count):
        for turn in range(2):
            to_successors(family(batch, job, turn)[0], successors[turn])
        for turn in range(2):
            first, _, child = family(batch, job, turn)
            begin_unvisited(child, positions, first)
            _grow(model, successors[turn], successors[1 - turn], positions, child, batch.rngs[job])


def _growing(size: int, problem: Problem) -> Stage:
    return stage_of(_grow_all, problem, model_of(problem), np.empty((2, size), STOP), np.empty(size, STOP))


@in_bulk(_growing)
def cxGX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """Greedy crossover, in place: from a random stop, go on by the cheaper of the parents' two arcs.

    If that one leads to a visited stop, go to a random unvisited one.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    return cross_two(_growing, ind1, ind2, problem=problem)


_growing_both_ways = partial(new_stage, RSBCSCX._replace(start_comes_first=True))


@in_bulk(_growing_both_ways)
def cxIGX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """Improved greedy crossover, in place: from a random stop, go on to the cheapest of four.

    They are the nearest unvisited stops on both sides, in both parents. That gives the cycles of `cxRSBCSCX`,
    written from their start.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    return cross_two(_growing_both_ways, ind1, ind2, problem=problem)
