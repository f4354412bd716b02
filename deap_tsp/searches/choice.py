"""The methods of `solve`: which one suits a problem, and the islands that each begins with."""

from dataclasses import dataclass

import numpy as np

from deap_tsp.compiler.rng import Rng, random_tours
from deap_tsp.errors import InputError
from deap_tsp.evolution.islands import Island, Search
from deap_tsp.evolution.migration import Migration
from deap_tsp.evolution.population import joined
from deap_tsp.problems.base import Problem
from deap_tsp.problems.static import TSP, is_symmetric
from deap_tsp.searches.exact import LARGEST_EXACT, LARGEST_INSTANT, ExactSearch, can_prove
from deap_tsp.searches.thesis.compiled import Operators, Population, Rates

ALGORITHMS = ("auto", "exact", "memetic", "eax", "sga", "mga")
_LEAST_STOPS_FOR_EAX = 8
_THESIS_GENERATIONS = 100
_MOST_STOPS_HELD = 10_000_000  # on one of the thesis's islands, whose size otherwise grows as the square


@dataclass(frozen=True)
class Method:
    name: str
    searches: list[Search]
    migration: Migration
    members: int = 0  # random tours that each island begins with
    generations: int | None = None  # where it stops unasked, if its islands never settle

    def first_islands(self, given: Population, rng: Rng) -> list[Island]:
        size = given.tours.shape[1]
        missing = max(0, self.members - len(given.costs))
        empty = Island.settled_by(given, size)
        begun = empty.succeeded_by(given) if len(given.costs) else empty
        if not missing:
            return [begun] * len(self.searches)
        fresh = [
            Population(random_tours(rng, missing, size), np.full(missing, np.nan)) for _ in self.searches
        ]
        return [Island(joined(given, each), begun.best_tour, begun.best_cost) for each in fresh]


def choose_method(problem: Problem, algorithm: str, islands: int, seconds: float | None) -> Method:
    """Each search is imported only when chosen: declaring its kernels takes longer than a small run."""
    if algorithm not in ALGORITHMS:
        raise InputError(f"unknown algorithm {algorithm!r}: choose from {', '.join(ALGORITHMS)}")
    name = _suited_to(problem) if algorithm == "auto" else algorithm
    if name == "exact":
        if problem.size > LARGEST_EXACT:
            raise InputError(f"exact search takes up to {LARGEST_EXACT} stops, not {problem.size}")
        return Method(name, [ExactSearch(problem)], Migration(0, None))
    if name in ("sga", "mga"):
        return _thesis_method(problem, name)
    search: Search
    if name == "eax" and is_symmetric(problem) and problem.size >= _LEAST_STOPS_FOR_EAX:
        from deap_tsp.searches.edge_assembly.search import SymmetricSearch

        search = SymmetricSearch(problem, seconds)
    else:
        from deap_tsp.searches.memetic.search import MemeticSearch

        search = MemeticSearch(problem, assembles=name == "eax")
    # The least share there is: one tour.
    return Method(name, [search] * islands, Migration(1e-9 if islands > 1 else 0, None))


def _suited_to(problem: Problem) -> str:
    if problem.size <= 3 or (problem.size <= LARGEST_INSTANT and can_prove(problem)):
        return "exact"
    return "eax" if isinstance(problem, TSP) else "memetic"


def _thesis_method(problem: Problem, name: str) -> Method:
    from deap_tsp.operators.crossover.constructive import cxRSSCX, cxSCX
    from deap_tsp.operators.crossover.positional import cxOX, cxPMX
    from deap_tsp.searches.thesis.recognition import CROSSOVERS, THESIS_LSPB
    from deap_tsp.searches.thesis.search import CompiledGeneration, CompiledRound

    rates = Rates(crossover=0.9, mutation=0.1, local_search=0.0, elite=0.1)
    members = max(10, min(10 * problem.size, _MOST_STOPS_HELD // problem.size))
    if name == "sga":
        operators = Operators(*CROSSOVERS[cxRSSCX], tournament=2)
        search = CompiledGeneration(problem, operators, rates._replace(local_search=THESIS_LSPB))
        return Method(name, [search], Migration(0, None), members, _THESIS_GENERATIONS)
    searches: list[Search] = [
        CompiledRound(problem, Operators(*CROSSOVERS[mate], tournament=2), rates, patience=3)
        for mate in (cxOX, cxSCX, cxPMX)
    ]
    return Method(name, searches, Migration(0.1, None), members, _THESIS_GENERATIONS)
