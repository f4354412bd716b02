"""What `initFeasible`, `cxSREX`, `mutRuinRecreate` and `lsPrecedence` do, each by a short walk."""

import numpy as np

from deap_tsp.arrays import Flags, Ints
from deap_tsp.compiler.rng import Rng, new_rng
from deap_tsp.operators.bulk import Batch, Stage
from deap_tsp.operators.jobs import job_by_job
from deap_tsp.operators.routes.annealing import UNBEATEN, Setting, Walk
from deap_tsp.operators.routes.children import Variation
from deap_tsp.operators.routes.crossover import cross_routes
from deap_tsp.operators.routes.route_data import FleetData
from deap_tsp.operators.routes.solution.weights import weights_for
from deap_tsp.problems.data import ProblemData
from deap_tsp.problems.driving.aims import LEFT_OUT
from deap_tsp.problems.orders import from_depot
from deap_tsp.problems.pricing import tour_aims

_STRICT = 100.0  # a price of faults beside which little else counts
_CHILDREN = 20  # made at a time
_ACCEPTS_ALL = 1e30
_RUINING = Variation(opening=0.05, thrift=1.0)
_IMPROVING = _RUINING._replace(moved=0.2, descended=0.2)
_MOST_OPENED = 0.1  # the share of the stops that a first solution may give routes of their own


def _new_walk(problem: ProblemData) -> tuple[Walk, Setting]:
    walk = Walk(problem, new_rng(0), np.zeros(1, np.bool_))
    weights = weights_for(walk.data, _STRICT, _STRICT, walk.data.usual_priority > 0, share=0.5)
    return walk, Setting(weights, _IMPROVING, 0.0, 0.0)


def feasible_tour(problem: ProblemData, rng: Rng) -> Ints:
    walk, setting = _new_walk(problem)
    walk.rng, data = rng, walk.data
    own_routes = int(np.random.default_rng(rng).integers(1 + int(_MOST_OPENED * len(data.stops))))
    best = walk.take_up([], setting.weights, fills=True, own_routes=own_routes)
    warm = setting._replace(temperature=setting.weights.warp * data.hop / data.pace / 10)
    record = tour_aims(data.model, best)
    for _ in range(problem.size):
        if not any(record[:LEFT_OUT]):
            break
        record = walk.anneal(warm, _CHILDREN, record, best).record
    return best


def exchanging(problem: ProblemData) -> Stage:
    walk, setting = _new_walk(problem)

    def stage(batch: Batch, count: int) -> None:
        for row, walk.rng in zip(batch.rows[:count].tolist(), batch.rngs, strict=False):
            if batch.stopping[0]:
                return
            parents = [walk.routes_of(batch.parents[parent]) for parent in batch.lineage[row : row + 2]]
            rng = np.random.default_rng(walk.rng)
            for turn in range(2):
                child = cross_routes(walk.data, parents[turn], parents[1 - turn], rng)
                batch.tours[row + turn] = walk.take_up(child, setting.weights, fills=True)

    return stage


def ruining(problem: ProblemData) -> Stage:
    walk, setting = _new_walk(problem)
    setting = setting._replace(variation=_RUINING, temperature=_ACCEPTS_ALL)

    def change(tour: Ints, rng: Rng, stopping: Flags) -> None:
        walk.rng, walk.stopping = rng, stopping
        walk.take_up(walk.routes_of(tour), setting.weights)
        walk.anneal(setting, 1, UNBEATEN, tour)
        tour[:] = walk.tour()

    return job_by_job(change)


def descending(problem: ProblemData) -> Stage:
    """Where there is more to choose than the order, it also tries children until a run holds no gain."""
    walk, setting = _new_walk(problem)
    model, children = walk.data.model, _CHILDREN + problem.size if isinstance(walk.data, FleetData) else 0

    def change(best: Ints, rng: Rng, stopping: Flags) -> None:
        walk.rng, walk.stopping = rng, stopping
        best[:] = from_depot(best, problem.end)
        record = tour_aims(model, best)
        # Don't-look bits miss a move that a change elsewhere made good, so look again while that gains.
        while not stopping[0]:
            tour = walk.take_up(walk.routes_of(best), setting.weights, descends=True)
            if children:
                walk.anneal(setting, children, tour_aims(model, tour), tour)
            if not (found := tour_aims(model, tour)) < record:
                break
            best[:], record = tour, found

    return job_by_job(change)
