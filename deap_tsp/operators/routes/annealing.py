"""Simulated annealing on a solution. Each child is judged by the real step before it is accepted."""

from typing import Any, NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Ints
from deap_tsp.compiler.jit import at, by_reference, by_type, inlined, kernel, subroutine, wide
from deap_tsp.compiler.rng import Rng, new_rng, uniform
from deap_tsp.operators.routes.children import Variation, complete, take_up, vary
from deap_tsp.operators.routes.descent import descend
from deap_tsp.operators.routes.route_data import FleetData, RouteData, for_rich_days, route_data_of
from deap_tsp.operators.routes.solution.arrays import (
    Scratch,
    Solution,
    forget_unchanged,
    last_of,
    new_scratch,
    new_solution,
    node_at,
    settle,
)
from deap_tsp.operators.routes.solution.editing import clear
from deap_tsp.operators.routes.solution.pricing import estimate, retime, totals_and_energy
from deap_tsp.operators.routes.solution.promises import weighs_promises
from deap_tsp.operators.routes.solution.segments import present_finish
from deap_tsp.operators.routes.solution.weights import PenaltyWeights, weights_for, weights_of
from deap_tsp.problems.base import once_per_problem
from deap_tsp.problems.data import ProblemData
from deap_tsp.problems.driving.aims import WORST, Aims, aims
from deap_tsp.problems.driving.state import Totals, Violations
from deap_tsp.problems.driving.step import GRACE, fixed_end
from deap_tsp.problems.fleet.routes import Routes, as_routes, new_routes, routes_in, write_tour
from deap_tsp.problems.kinds import Fleet
from deap_tsp.problems.orders import from_depot
from deap_tsp.problems.pricing import tour_aims
from deap_tsp.problems.tours import DEPOT, copy_into

_SMALL = 25  # stops, up to which every late child is priced by the evaluator
_THOROUGH = 0.5  # over a route's length: the share of its retimings that try every departure


class Setting(NamedTuple):
    """The weights, the operators and the temperature under which a batch of children is made."""

    weights: PenaltyWeights
    variation: Variation
    temperature: float
    doubt: float  # by how much the summaries may overprice a child
    leniency: float = 0.0  # the temperature for promises, as a share of those that are missed


class Outset(NamedTuple):
    """What to do before the first child."""

    takes_up: bool  # new routes
    fills: bool  # as for `take_up`
    descends: bool
    own_routes: int


class Outcome(NamedTuple):
    children: int
    late: int  # those of them whose parent was late
    heavy: int  # or overloaded
    record: Aims


class Limit(NamedTuple):
    """The energy up to which a child is accepted."""

    energy: float
    missed: float  # by its parent
    excused: float  # so much more does not count


@by_reference
class _Memory(NamedTuple):
    child: Solution
    parent: Solution
    scratch: Scratch
    routes: Routes  # on their way into a solution, or out of it
    tour: Ints  # the same


@by_type({FleetData: lambda data, routes, tour: write_tour(data.model, routes, tour)})
def _encode(data: RouteData, routes: Routes, tour: Ints) -> None:
    copy_into(tour, routes.genes[: len(tour)])


@subroutine
def _write_out(data: RouteData, memory: _Memory) -> None:
    """Write the child into `memory.tour`."""
    routes, end = memory.routes, 0
    for vehicle in range(len(memory.child.routes)):
        for position in range(1, last_of(memory.child, vehicle)):
            routes.genes[at(end + position)] = node_at(memory.child, vehicle, position)
        end = routes.first[vehicle + 1] = end + last_of(memory.child, vehicle)
        routes.genes[at(end)] = DEPOT
    _encode(data, routes, memory.tour)


@inlined
def _guiding(setting: Setting, rng: Rng) -> PenaltyWeights:
    """The weights that make one child. Whatever the aims, a short detour leaves room for the next stop."""
    weights, more = setting.weights, setting.variation.thrift * uniform(rng) * setting.weights.duration
    return PenaltyWeights(
        weights.travel + more,
        weights.duration,
        weights.stay,
        weights.detour + more,
        weights.warp,
        weights.overload,
        weights.priority,
        weights.bonus,
        weights.overrun,
        weights.target,
        weights.fixed,
        weights.promise,
    )


@inlined
def _is_within(limit: Limit, weights: PenaltyWeights, totals: Totals, energy: float) -> bool:
    return energy <= limit.energy + weights.promise * min(
        max(totals.missed - limit.missed, 0.0), limit.excused
    )


@inlined
def _is_promising(data: RouteData, child: Solution, setting: Setting, limit: Limit, record: Aims) -> bool:
    """Whether, by its summaries, the child may be accepted or be the best so far."""
    if not child.tally[0]["touched"]:
        return False
    for index in range(child.tally[0]["touched"]):
        estimate(data, child, wide(child.touched[index]))
    totals, energy = totals_and_energy(data, child, setting.weights)
    if _is_within(limit, setting.weights, totals, energy - setting.doubt):
        return True
    faults = Violations(totals.violations.missing_roads, 0.0, totals.violations.overload, 0.0)
    on_time = Totals(faults, *totals[1:])
    return totals.violations.lateness <= GRACE and aims(data.model, on_time) < record


@inlined
def _make_child(
    data: RouteData, memory: _Memory, setting: Setting, slack: float, has_faults: bool, rng: Rng
) -> None:
    """:param slack: By how much its energy may pass its parent's."""
    weights = setting.weights
    travel = (slack + setting.doubt) / (weights.travel + weights.duration / data.pace)
    vary(
        data, memory.child, memory.scratch, _guiding(setting, rng), setting.variation, travel, has_faults, rng
    )


@inlined
def _judged(data: RouteData, memory: _Memory, weights: PenaltyWeights, rng: Rng) -> tuple[Totals, float]:
    """The child's totals and energy, by the real step."""
    child = memory.child
    for index in range(child.tally[0]["touched"]):
        vehicle = wide(child.touched[index])
        is_thorough = (
            uniform(rng) * last_of(child, vehicle) < _THOROUGH or last_of(memory.parent, vehicle) == 1
        )
        retime(data, child, vehicle, is_thorough)
    return totals_and_energy(data, child, weights)


@for_rich_days(lambda data, totals: False)
def _hides_faults(data: RouteData, totals: Totals) -> bool:
    return data.rich.hides_faults or totals.violations.overload > 0


@inlined
def _kept_if_best(
    data: RouteData, memory: _Memory, totals: Totals, record: Aims, best: Ints, turn: int
) -> Aims:
    """Return the new record. A faulty child's aims are only a bound, and a large day prices few of them."""
    found, is_faulty = aims(data.model, totals), totals.violations.lateness > 0
    is_faulty |= _hides_faults(data, totals)
    if not found < record or (is_faulty and turn % (1 + (len(data.stops) // _SMALL) ** 2)):
        return record
    _write_out(data, memory)
    found = tour_aims(data.model, memory.tour) if is_faulty else found
    if found < record:
        copy_into(best, memory.tour)
    return found if found < record else record


@inlined
def _accept(data: RouteData, child: Solution, parent: Solution) -> None:
    """Make the child the parent. Its summaries are completed, so its children update only their changes."""
    for index in range(child.tally[0]["touched"]):
        vehicle = wide(child.touched[index])
        present_finish(data, child, vehicle, 0, last_of(child, vehicle) - 1)
    settle(data, child, parent, True)


@kernel
def _anneal(
    data: RouteData,
    memory: _Memory,
    outset: Outset,
    setting: Setting,
    children: int,
    record: Aims,
    best: Ints,
    rng: Rng,
    stopping: Flags,
) -> tuple[int, int, int, Aims]:
    """Its first turn judges the solution as it comes. Without children, it writes that out."""
    child, parent, scratch, weights = memory.child, memory.parent, memory.scratch, setting.weights
    if outset.takes_up:
        clear(data, parent)
        take_up(data, child, scratch, weights, memory.routes, outset.fills, outset.own_routes, rng)
    energy, faults, made, late, heavy = np.inf, Violations(0.0, 0.0, 0.0, 0.0), -1, 0, 0
    missed = 0.0
    while made < (children if len(data.stops) else 0) and not (made >= 0 and stopping[0]):
        made += 1
        slack, descends = -setting.temperature * np.log(1 - uniform(rng)), outset.descends and not stopping[0]
        if made:
            late, heavy = late + (faults.lateness > 0), heavy + (faults.overload > 0)
            _make_child(data, memory, setting, slack, faults.lateness + faults.overload + missed > 0, rng)
            descends = uniform(rng) < setting.variation.descended
        for index in range(child.tally[0]["touched"] if descends else 0):
            vehicle = wide(child.touched[index])
            descend(data, child, parent, scratch, weights_of(data, weights, vehicle), vehicle)
        if made:
            forget_unchanged(data, child, parent)
        complete(data, child, weights, rng)
        # Which stop to disappoint is a choice of hours, which the heat that suits the travel never undoes.
        excused = -setting.leniency * missed * np.log(1 - uniform(rng)) if missed else 0.0
        limit = Limit(energy + slack, missed, excused)
        if not made or _is_promising(data, child, setting, limit, record):
            totals, child_energy = _judged(data, memory, weights, rng)
            # A day with promises is often late, whatever is done. There, each gain is priced.
            is_gain = weighs_promises(data) and child_energy < energy - GRACE
            record = _kept_if_best(data, memory, totals, record, best, 0 if is_gain else made)
            if _is_within(limit, weights, totals, child_energy):
                energy, faults, missed = child_energy, totals.violations, totals.missed
                _accept(data, child, parent)
        settle(data, child, parent, False)
    if not children:
        _write_out(data, memory)
    return made, late, heavy, record


_AS_IT_STANDS = Outset(False, False, False, 0)
UNBEATEN = (-1.0, *WORST[1:])  # as a record, for a walk that keeps none


def _new_memory(data: RouteData) -> _Memory:
    child, tour = new_solution(data), np.zeros(len(data.model.service), np.int32)
    return _Memory(child, new_solution(data), new_scratch(child), new_routes(data.model), tour)


@once_per_problem
def _compiled(problem: ProblemData) -> tuple[Any, Setting]:
    """The kernel for this problem, whose types would take as long to find as several children to make."""
    data = route_data_of(problem)
    memory, setting = _new_memory(data), Setting(weights_for(data, 1, 1, False), Variation(), 0.0, 0.0)
    like = memory, _AS_IT_STANDS, setting, 0, WORST, memory.tour, new_rng(0), np.zeros(1, np.bool_)
    return _anneal.kernel.version_for(data, *like), setting  # type: ignore[attr-defined]


class Walk:
    """A solution that walks from child to child."""

    def __init__(self, problem: ProblemData, rng: Rng, stopping: Flags) -> None:
        self.data, self.rng, self.stopping = route_data_of(problem), rng, stopping
        self._memory, (self._kernel, self._setting) = _new_memory(self.data), _compiled(problem)

    def routes_of(self, tour: Ints) -> list[Ints]:
        model = self.data.model
        return (
            routes_in(model, tour) if isinstance(model, Fleet) else [from_depot(tour, fixed_end(model))[1:]]
        )

    def take_up(
        self,
        routes: list[Ints],
        weights: PenaltyWeights,
        fills: bool = False,
        descends: bool = False,
        own_routes: int = 0,
    ) -> Ints:
        """Stand at these routes, with every required stop and precedence, and return that as a tour."""
        given = self._memory.routes
        empty = [self._memory.tour[:0]] * (len(self._memory.child.routes) - len(routes))
        given.genes[:], given.first[:], _ = as_routes(self.data.model, routes + empty)
        return self._written(Outset(True, fills, descends, own_routes), weights)

    def tour(self) -> Ints:
        return self._written(_AS_IT_STANDS, self._setting.weights)

    def _written(self, outset: Outset, weights: PenaltyWeights) -> Ints:
        setting, tour = self._setting._replace(weights=weights), self._memory.tour
        self._kernel(self.data, self._memory, outset, setting, 0, UNBEATEN, tour, self.rng, self.stopping)
        return tour.copy()

    def anneal(self, setting: Setting, children: int, record: Aims, best: Ints) -> Outcome:
        """Walk on, and write into `best` any tour that beats the record."""
        tools = self.rng, self.stopping
        return Outcome(
            *self._kernel(self.data, self._memory, _AS_IT_STANDS, setting, children, record, best, *tools)
        )
