"""The thesis's local search: the best arrangement of three random stops."""

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import by_type, inlined, kernel
from deap_tsp.compiler.rng import Rng, new_rng, three_below
from deap_tsp.operators.individuals import Individual, write_back
from deap_tsp.problems.base import Problem, model_of, translate
from deap_tsp.problems.models import Distances, Model, distance
from deap_tsp.problems.pricing import tour_cost
from deap_tsp.problems.tours import after

Three = tuple[int, int, int]

# The present arrangement comes first, so it wins a tie.
_ARRANGEMENTS = ((0, 1, 2), (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0))


def _cost_of_touching_arcs(model: Distances, tour: Ints, positions: Three) -> float:
    total = 0.0
    for position in positions:
        total += distance(model, tour[position - 1], tour[position])
        following = after(position, len(tour))
        # An arc between two of the three is counted once, at its end.
        if following != positions[0] and following != positions[1] and following != positions[2]:
            total += distance(model, tour[position], tour[following])
    return total


@by_type({Distances: _cost_of_touching_arcs})
def _cost_that_varies(model: Model, tour: Ints, positions: Three) -> float:
    return tour_cost(model, tour)


@inlined
def _place(tour: Ints, positions: Three, stops: Three, arrangement: Three) -> None:
    for slot in range(3):
        tour[positions[slot]] = stops[arrangement[slot]]


@kernel
def rearrange(model: Model, tour: Ints, positions: Three) -> None:
    stops = (tour[positions[0]], tour[positions[1]], tour[positions[2]])
    best, cheapest = 0, 0.0
    for index in range(len(_ARRANGEMENTS)):
        _place(tour, positions, stops, _ARRANGEMENTS[index])
        cost = _cost_that_varies(model, tour, positions)
        if index == 0 or cost < cheapest:
            best, cheapest = index, cost
    _place(tour, positions, stops, _ARRANGEMENTS[best])


@kernel
def rearrange_random_three(model: Model, tour: Ints, rng: Rng) -> None:
    if len(tour) >= 3:
        rearrange(model, tour, three_below(rng, len(tour)))


def lsNonUniform(individual: Individual, problem: Problem) -> tuple[Individual]:
    """Non-uniform local search, in place: try three random stops in all six arrangements, keep the best.

    :returns: A tuple of the individual.
    :raises InputError: Unless it is a tour of the problem.

    >>> from deap_tsp import TSP, lsNonUniform
    >>> square = TSP.from_coordinates([(0, 0), (4, 3), (0, 3), (4, 0)])
    >>> square.cost([0, 1, 2, 3]), square.cost(lsNonUniform([0, 1, 2, 3], square)[0])
    (18.0, 14.0)
    """
    inner, tour, genes = translate(individual, problem)
    rearrange_random_three(model_of(inner), tour, new_rng())
    write_back(individual, genes.written(tour))
    return (individual,)
