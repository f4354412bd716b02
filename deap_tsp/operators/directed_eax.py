"""Edge assembly where direction matters (Nagata and Soler, 2012). Tours here are successor arrays."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.jit import inlined, kernel, subroutine
from deap_tsp.operators.descent.guide import Guide, estimate, guide_of
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.models import Model
from deap_tsp.problems.pricing import tour_cost
from deap_tsp.problems.tours import DEPOT, copy_into
from deap_tsp.rng import Rng, shuffle

BROOD = 30


class Assembly(NamedTuple):
    """Scratch space, by city."""

    child: Ints
    predecessor: Ints  # in the child
    alternate: Ints  # the next city on the same AB-cycle
    cycles: Ints  # one city of each AB-cycle
    subtour: Ints  # the city that names this city's subtour
    length: Ints  # of the subtour that a city names
    names: Ints  # of the subtours still apart
    tour: Ints  # the child as a sequence


def new_assembly(size: int) -> Assembly:
    return Assembly(*np.zeros((len(Assembly._fields), size), np.int32))


def successors_of(tours: Ints) -> Ints:
    successors = np.empty_like(tours)
    np.put_along_axis(successors, tours, np.roll(tours, -1, axis=1), axis=1)
    return successors


@inlined
def to_successors(tour: Ints, successor: Ints) -> None:
    previous = tour[len(tour) - 1]
    for index in range(len(tour)):
        successor[previous] = tour[index]
        previous = tour[index]


@inlined
def to_sequence(successor: Ints, tour: Ints) -> None:
    city = DEPOT
    for index in range(len(successor)):
        tour[index] = city
        city = successor[city]


@subroutine
def find_cycles(first: Ints, second: Ints, work: Assembly, rng: Rng) -> int:
    """List, shuffled, the AB-cycles: an arc of the first parent, one of the second backwards, and so on."""
    for city in range(len(first)):
        work.predecessor[second[city]] = city
    for city in range(len(first)):
        work.alternate[city] = work.predecessor[first[city]]
        work.subtour[city] = -1
    count = 0
    for start in range(len(first)):
        if work.subtour[start] < 0 and work.alternate[start] != start:
            work.cycles[count] = city = start
            count += 1
            while work.subtour[city] < 0:
                work.subtour[city] = start
                city = work.alternate[city]
    shuffle(rng, work.cycles[:count])
    return count


@inlined
def adopt_cycle(second: Ints, start: int, work: Assembly) -> None:
    """Give the child the second parent's arcs on one AB-cycle."""
    work.child[start] = second[start]
    city = work.alternate[start]
    while city != start:
        work.child[city] = second[city]
        city = work.alternate[city]


@inlined
def _find_subtours(work: Assembly) -> int:
    for city in range(len(work.child)):
        work.subtour[city] = -1
    count = 0
    for name in range(len(work.child)):
        if work.subtour[name] < 0:
            city, length = name, 0
            while work.subtour[city] < 0:
                work.subtour[city] = name
                work.predecessor[work.child[city]] = city
                city, length = work.child[city], length + 1
            work.names[count], work.length[name] = name, length
            count += 1
    return count


@inlined
def _cheapest_join(guide: Guide, work: Assembly, name: int, anywhere: bool) -> tuple[int, int]:
    """The city in subtour `name` and the one outside that swap successors most cheaply, or -1."""
    inside, outside, cheapest = -1, -1, np.inf
    city = name
    for _ in range(work.length[name]):
        following = work.child[city]
        for rank in range(len(work.child) if anywhere else guide.neighbours.shape[1]):
            target = rank if anywhere else guide.neighbours[city, rank]
            if work.subtour[target] != name:
                other = work.predecessor[target]
                change = estimate(guide, city, target) + estimate(guide, other, following)
                change -= estimate(guide, city, following) + estimate(guide, other, target)
                if change < cheapest:
                    inside, outside, cheapest = city, other, change
        city = following
    return inside, outside


@subroutine
def join_subtours(guide: Guide, work: Assembly) -> None:
    """Merge the child's subtours, the shortest first."""
    for count in range(_find_subtours(work), 1, -1):
        shortest = 0
        for index in range(count):
            if work.length[work.names[index]] < work.length[work.names[shortest]]:
                shortest = index
        name, work.names[shortest] = work.names[shortest], work.names[count - 1]
        for anywhere in (False, True):
            inside, outside = _cheapest_join(guide, work, name, anywhere)
            if inside >= 0:
                break
        city = name
        for _ in range(work.length[name]):
            work.subtour[city] = work.subtour[outside]
            city = work.child[city]
        work.length[work.subtour[outside]] += work.length[name]
        work.child[inside], work.child[outside] = work.child[outside], work.child[inside]
        work.predecessor[work.child[inside]], work.predecessor[work.child[outside]] = inside, outside


@subroutine
def assemble(model: Model, guide: Guide, first: Ints, second: Ints, cycle: int, work: Assembly) -> float:
    """Make the child of one AB-cycle in `work.child` and `work.tour`, and return its cost."""
    copy_into(work.child, first)
    adopt_cycle(second, cycle, work)
    join_subtours(guide, work)
    to_sequence(work.child, work.tour)
    return tour_cost(model, work.tour)


@kernel
def _best_child(model: Model, guide: Guide, parents: Ints, work: Assembly, child: Ints, rng: Rng) -> None:
    cheapest = np.inf
    for cycle in range(min(BROOD, find_cycles(parents[0], parents[1], work, rng))):
        cost = assemble(model, guide, parents[0], parents[1], work.cycles[cycle], work)
        if cost < cheapest:
            cheapest = cost
            copy_into(child, work.tour)


def directed_eax_child(problem: Problem, first: Ints, second: Ints, rng: Rng) -> Ints:
    """The cheapest of up to 30 children, each `first` changed by one AB-cycle. Equal parents give a copy."""
    work, parents = new_assembly(len(first)), successors_of(np.stack([first, second]))
    child = first.copy()
    _best_child(model_of(problem), guide_of(problem), parents, work, child, rng)
    return child
