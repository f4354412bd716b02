"""Edge assembly crossover as a toolbox function."""

import numpy as np

from deap_tsp.arrays import STOP, Ints
from deap_tsp.compiler.jit import kernel
from deap_tsp.operators.bulk import Batch, Stage, cross_two, in_bulk, stage_of
from deap_tsp.operators.individuals import Individual
from deap_tsp.operators.jobs import family
from deap_tsp.operators.tour.candidates import Graph, graph_of
from deap_tsp.operators.tour.crossover.directed_eax import Assembly, best_child, new_assembly, to_successors
from deap_tsp.operators.tour.crossover.symmetric_eax.entropy import EdgeCounts, count_edges
from deap_tsp.operators.tour.crossover.symmetric_eax.mating import (
    CHILDREN,
    Brood,
    MatingSpace,
    mate,
    new_mating_space,
)
from deap_tsp.operators.tour.move_filter import MoveFilter, move_filter_of
from deap_tsp.problems.base import Problem, is_symmetric, model_of
from deap_tsp.problems.kinds import Model
from deap_tsp.problems.tours import copy_into

_ANY_CHILD = Brood(CHILDREN, False, -np.inf, np.nan)


@kernel
def _assemble_edges(
    graph: Graph, work: MatingSpace, nobody: EdgeCounts, brood: Brood, batch: Batch, count: int
) -> None:
    for job in range(count):
        if batch.stopping[0]:
            return
        for turn in range(2):
            first, second, child = family(batch, job, turn)
            copy_into(child, first)
            mate(graph, work, nobody, brood, child, second, batch.rngs[job])


@kernel
def _assemble_arcs(
    model: Model, move_filter: MoveFilter, work: Assembly, successors: Ints, batch: Batch, count: int
) -> None:
    for job in range(count):
        if batch.stopping[0]:
            return
        for turn in range(2):
            first, second, child = family(batch, job, turn)
            copy_into(child, first)
            to_successors(first, successors[0])
            to_successors(second, successors[1])
            best_child(model, move_filter, successors, work, child, batch.rngs[job])


def _copy_parents(batch: Batch, count: int) -> None:
    for rows in (batch.rows[:count], batch.rows[:count] + 1):
        batch.tours[rows] = batch.parents[batch.lineage[rows]]


def _assembling(size: int, problem: Problem) -> Stage:
    if is_symmetric(problem):
        if size <= 3:  # all tours have the same edges
            return _copy_parents
        nobody = count_edges(np.empty((0, size), STOP))
        return stage_of(
            _assemble_edges, problem, graph_of(problem), new_mating_space(size), nobody, _ANY_CHILD
        )
    scratch = new_assembly(size), np.empty((2, size), STOP)
    return stage_of(_assemble_arcs, problem, model_of(problem), move_filter_of(problem), *scratch)


@in_bulk(_assembling)
def cxEAX(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """Edge assembly crossover, in place.

    Each parent gives way to the cheapest of up to 30 children. A child takes the other parent's edges on
    one AB-cycle, and joins the subtours that result by the cheapest exchanges of two edges.

    :returns: The two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    return cross_two(_assembling, ind1, ind2, problem=problem)
