"""The search for constraints, part by part, for a toolbox."""

from collections.abc import Callable
from typing import Any

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import kernel
from deap_tsp.compiler.rng import Rng, new_rng
from deap_tsp.operators.constrained.annealing import MENDING_CHILDREN, STRICT, Climate, anneal, new_parent
from deap_tsp.operators.constrained.crossover import cross_in_order, random_cuts
from deap_tsp.operators.constrained.descent import improve_everywhere
from deap_tsp.operators.constrained.draft import Draft, Weights, new_draft, retime, weights_for
from deap_tsp.operators.constrained.insertion import complete, recreate
from deap_tsp.operators.constrained.ruin import ruin
from deap_tsp.operators.constrained.sketch import Sketch, sketch_of
from deap_tsp.operators.individuals import Individual, write_back
from deap_tsp.problems.base import Problem, genes_of, inner_of, translate
from deap_tsp.problems.orders import from_depot
from deap_tsp.problems.pricing import is_feasible_tour, tour_aims
from deap_tsp.problems.timed import is_workday


def _on_workdays() -> Any:
    """Imported only when needed, with its kernels."""
    from deap_tsp.operators.workday import variation

    return variation


def _draft_of(stops: Ints, problem: Problem, rng: Rng) -> tuple[Sketch, Draft, Weights]:
    sketch, draft = sketch_of(problem), new_draft(problem.size)
    weights = weights_for(sketch, STRICT)
    complete(sketch, draft, weights, stops, rng)
    return sketch, draft, weights


def initFeasible(container: Callable[[list[Any]], Individual], problem: Problem) -> Individual:
    """Insert the stops one by one, each at its cheapest place, and mend what is late.

    The tour keeps every precedence. It keeps the windows, and to roads that exist, if a short search can.

    :returns: The tour in a ``container``, such as your individual's class.
    :raises InputError: If the problem is no `TSP` or `TDTSP`.
    """
    inner, rng = inner_of(problem), new_rng()
    if is_workday(inner):
        return container(genes_of(problem).written(_on_workdays().feasible_tour(inner, rng)))
    sketch, draft, weights = _draft_of(np.empty(0, np.int32), inner, rng)
    best, parent, never = draft.order[:-1].copy(), new_parent(inner.size), np.zeros(1, np.bool_)
    climate = Climate(weights, weights.warp * sketch.hop / sketch.pace / 10)
    for _ in range(inner.size):
        if is_feasible_tour(sketch.day, best):
            break
        anneal(sketch, draft, parent, climate, MENDING_CHILDREN, best, rng, never)
    return container(genes_of(problem).written(best))


def cxPrecedence(ind1: Individual, ind2: Individual, problem: Problem) -> tuple[Individual, Individual]:
    """Two-point order crossover, in place: a child keeps every precedence that both parents keep.

    It follows its own parent up to one cut, then the other parent up to a second, then its own again,
    always taking the first stop that it lacks. So stops stay near their time of day, too.

    :returns: A tuple of the two individuals.
    :raises InputError: Unless both are tours of the problem.
    """
    (inner, one, genes), (_, other, other_genes) = translate(ind1, problem), translate(ind2, problem)
    one = from_depot(one, inner.end)
    other = from_depot(other, inner.end)
    cuts = random_cuts(new_rng(), inner.size)
    write_back(ind1, genes.written(cross_in_order(one, other, cuts)))
    write_back(ind2, other_genes.written(cross_in_order(other, one, cuts)))
    return ind1, ind2


@kernel
def _ruin_and_recreate(sketch: Sketch, draft: Draft, weights: Weights, rng: Rng) -> None:
    if sketch.movable > 1:
        recreate(sketch, draft, weights, ruin(sketch, draft, rng), rng)


def mutRuinRecreate(individual: Individual, problem: Problem) -> tuple[Individual]:
    """Ruin and recreate, in place: take out a few strings of nearby stops, and put each where it costs least.

    The result keeps every precedence, even if the individual did not. Lateness counts as a high cost.

    :returns: A tuple of the individual.
    :raises InputError: Unless it is a tour of the problem.
    """
    (inner, tour, genes), rng = translate(individual, problem), new_rng()
    if is_workday(inner):
        write_back(individual, genes.written(_on_workdays().one_child(inner, tour, rng)))
        return (individual,)
    sketch, draft, weights = _draft_of(from_depot(tour, inner.end), inner, rng)
    _ruin_and_recreate(sketch, draft, weights, rng)
    write_back(individual, genes.written(draft.order[:-1].copy()))
    return (individual,)


def lsPrecedence(individual: Individual, problem: Problem) -> tuple[Individual]:
    """Exchange and reverse stretches, in place, while that helps and as far as the precedences allow.

    It first moves any stop that breaks a precedence. It heeds the windows, and never makes the aims worse.

    :returns: A tuple of the individual.
    :raises InputError: Unless it is a tour of the problem.
    """
    inner, tour, genes = translate(individual, problem)
    best = from_depot(tour, inner.end)
    if is_workday(inner):
        write_back(individual, genes.written(_on_workdays().descended(inner, best, new_rng())))
        return (individual,)
    sketch, draft, weights = _draft_of(best, inner, new_rng())
    # Don't-look bits miss a move that a change elsewhere made good, so look again until nothing is gained.
    while True:
        improve_everywhere(sketch, draft, weights)
        if not tour_aims(sketch.day, draft.order[:-1]) < tour_aims(sketch.day, best):
            break
        best = draft.order[:-1].copy()
        retime(sketch, draft)
    write_back(individual, genes.written(best))
    return (individual,)
