"""The best way to share the stops among the vehicles, by branch and bound over the sets that each serves.

A set is priced by its lower bound until it is part of a promising share. Only then is its route sought.
"""

from collections.abc import Iterator

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.problems.data import DayData
from deap_tsp.problems.driving.aims import AIMS, LEFT_OUT, MISSED, OBJECTIVE, TIE_BREAK, WORST, Aims
from deap_tsp.problems.driving.step import GRACE
from deap_tsp.problems.kinds import MAKESPAN
from deap_tsp.searches.exact.bounds import AIM_ROUNDING, Bounds, bounds_for
from deap_tsp.searches.exact.branching import Solved, best_route, walked_model
from deap_tsp.searches.exact.feasible import ANY_FEASIBLE, feasible_bounds
from deap_tsp.searches.exact.set_bounds import aims_without_stops, set_bounds
from deap_tsp.searches.exact.sets import parted_by_set, stops_to_serve, subsets, sums_by_set

_BROKEN = 1
_STEPS_PER_CHOICE = 100  # which Python works through


def _ranks(aims: Floats) -> Floats:
    """As `aims` rounds them."""
    rounded, faults = aims.round(6), np.s_[..., :LEFT_OUT]
    rounded[faults] = np.where(aims[faults] > 0, np.maximum(rounded[faults], 1e-6), 0.0)
    return rounded


class Sharing:
    def __init__(self, data: DayData, steps: int, stopping: Flags) -> None:
        self._data, self._model, self._steps, self._stopping = data, data.fleet, steps, stopping
        self._walked, self._genes = walked_model(data), stops_to_serve(data.fleet)
        kinds, self._stops = data.fleet.vehicles.kind.tolist(), len(self._genes) - 1
        # No more vehicles of a kind can be of use than there are stops.
        self._vehicles = [
            each
            for each, kind in enumerate(kinds)
            if kinds[:each].count(kind) < self._stops or data.fleet.vehicles.must_return[each]
        ]
        self._kinds = [kinds[vehicle] for vehicle in self._vehicles]
        self._without_stops = {kind: aims_without_stops(data.fleet, kind) for kind in set(self._kinds)}
        self._priority = data.fleet.stops.priority[self._genes[1:]]
        self._required = sum(1 << int(bit) for bit in np.flatnonzero(self._priority == np.inf))
        self._routes: list[Ints] | None = None
        self._aims = np.array(WORST)  # of those routes

    def best_routes(self) -> tuple[list[Ints] | None, bool]:
        """And whether they are proven the best. Cut short, it may have none."""
        data, kinds, stopping = self._data, set(self._kinds), self._stopping
        self._seek({kind: feasible_bounds(data, kind, stopping) for kind in kinds}, ANY_FEASIBLE)
        if self._routes is None:
            self._seek({kind: bounds_for(data, kind, np.inf, True, stopping) for kind in kinds}, WORST)
        return self._routes, not self._is_cut_short

    @property
    def _is_cut_short(self) -> bool:
        return self._steps <= 0 or bool(self._stopping[0])

    def _seek(self, bounds: dict[int, Bounds], rival: Aims) -> None:
        if self._is_cut_short:
            return
        self._bounds, self._any_route, self._limit = bounds, rival, list(rival)
        self._least = {kind: set_bounds(self._data, each, self._stopping) for kind, each in bounds.items()}
        self._search(0.0)
        if self._routes is not None and self._model.objective == MAKESPAN and self._aims[OBJECTIVE]:
            # Only once the least makespan is known is the least duration a sum again.
            self._limit = _ranks(self._aims).tolist()
            self._search(float(self._aims[OBJECTIVE]))

    def _search(self, makespan: float) -> None:
        """:param makespan: Any less is no better."""
        self._makespan, self._rests = makespan, self._bound_the_rest(makespan)
        self._solved: dict[tuple[int, int], tuple[Solved, Aims]] = {}  # with the rival that it had
        self._reached: dict[tuple[int, int], list[float]] = {}
        if not self._is_cut_short:
            self._share((), 2**self._stops - 1, np.zeros(AIMS))

    def _together(self, one: Floats, other: Floats) -> Floats:
        total = one + other
        if self._model.objective == MAKESPAN:
            total[..., OBJECTIVE] = np.maximum(one[..., OBJECTIVE], other[..., OBJECTIVE])
        return total

    def _bound_the_rest(self, makespan: float) -> list[Floats]:
        """By vehicle, and by the set of stops that it leaves to those after it: no share is better."""
        unserved = np.zeros((2**self._stops, AIMS))
        unserved[:, LEFT_OUT], unserved[:, OBJECTIVE] = sums_by_set(self._priority), makespan
        # Goods must not be fetched for a stop that is left out.
        fetch_at = self._model.stops.fetch_at
        pairs = np.column_stack([fetch_at[fetch_at > 0], np.flatnonzero(fetch_at)])
        unserved[:, _BROKEN] = parted_by_set(self._model, pairs)
        unserved[unserved[:, LEFT_OUT] == np.inf] = np.inf
        rests = [unserved]
        for kind in self._kinds[:0:-1]:
            if not self._is_cut_short:
                rests.insert(0, self._best_shares(self._least[kind], rests[0]))
        return rests

    def _best_shares(self, one: Floats, other: Floats) -> Floats:
        """For each set, the best aims of any way to part it between the two."""
        sets, parts, _ = subsets(self._stops)
        is_possible = (one[:, 0] < np.inf)[parts] & (other[:, 0] < np.inf)[sets ^ parts]
        sets, parts, best = sets[is_possible], parts[is_possible], np.full_like(one, np.inf)
        for aim in range(AIMS):
            join = np.maximum if aim == OBJECTIVE and self._model.objective == MAKESPAN else np.add
            values, least = join(one[:, aim][parts], other[:, aim][sets ^ parts]), best[:, aim].copy()
            np.minimum.at(least, sets, values)
            best[:, aim], is_best = least, values <= least[sets] + GRACE / 2
            sets, parts = sets[is_best], parts[is_best]
        return best

    def _choices(self, turn: int, left: int, so_far: Floats) -> Iterator[tuple[list[float], int]]:
        """The sets that this vehicle may take, with bounds on the whole, the most promising first."""
        _, parts, first = subsets(self._stops)
        sets, required = parts[first[left] : first[left + 1]][::-1], left & self._required
        if required and len(set(self._kinds[turn:])) == 1:
            # Of vehicles that are alike, the first may as well serve the first stop.
            sets = sets[sets & (required & -required) > 0]
        onward = self._together(self._least[self._kinds[turn]][sets], self._rests[turn][left ^ sets])
        ranks = _ranks(self._together(onward, so_far))
        return ((ranks[row].tolist(), int(sets[row])) for row in np.lexsort(ranks.T[::-1]))

    def _share(self, sets: tuple[int, ...], left: int, so_far: Floats) -> None:
        """:param sets: Those of the vehicles so far."""
        if (turn := len(sets)) == len(self._vehicles):
            return self._keep(sets, self._together(so_far, self._rests[-1][left]))
        rank = _ranks(self._together(so_far, self._rests[-1][0])).tolist()
        if not rank < self._reached.get((turn, left), [np.inf]):
            return None
        self._reached[turn, left] = rank
        for bound, stops in self._choices(turn, left, so_far):
            if self._is_cut_short or not bound < self._limit:
                break
            self._steps -= _STEPS_PER_CHOICE
            others = self._together(so_far, self._rests[turn][left ^ stops])
            aims = self._route_aims(self._kinds[turn], stops, self._rival(others))
            if _ranks(self._together(aims, others)).tolist() < self._limit:
                self._share((*sets, stops), left ^ stops, self._together(so_far, aims))
        return None

    def _keep(self, sets: tuple[int, ...], aims: Floats) -> None:
        self._routes = [self._genes[:0]] * len(self._model.vehicles.kind)
        for vehicle, kind, stops in zip(self._vehicles, self._kinds, sets, strict=True):
            if stops and (route := self._solved[kind, stops][0].route) is not None:
                self._routes[vehicle] = route
        self._aims, self._limit = aims, _ranks(aims).tolist()
        if self._model.objective == MAKESPAN and not self._makespan:
            self._limit[TIE_BREAK] = -np.inf

    def _rival(self, others: Floats) -> Aims:
        """What a route must beat, if the whole is to beat the best so far."""
        limit = self._limit
        if any(limit[:LEFT_OUT]) or others[LEFT_OUT] < limit[LEFT_OUT] - AIM_ROUNDING / 4:
            return self._any_route
        if (missed := limit[MISSED] - float(others[MISSED])) > AIM_ROUNDING / 4:
            return 0.0, 0.0, 0.0, 0.0, 0.0, missed + AIM_ROUNDING, np.inf, np.inf
        if self._model.objective == MAKESPAN:
            goals = limit[OBJECTIVE], limit[TIE_BREAK] - float(others[TIE_BREAK]) + AIM_ROUNDING
        else:
            goals = limit[OBJECTIVE] - float(others[OBJECTIVE]) + AIM_ROUNDING, np.inf
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, *goals

    def _route_aims(self, kind: int, stops: int, rival: Aims) -> Floats:
        """Those of the best route, or the worst there are if that does not beat the rival."""
        if not stops:
            return self._without_stops[kind]
        solved, earlier_rival = self._solved.get((kind, stops), (None, rival))
        if solved is None or (solved.route is None and rival > earlier_rival):
            bounds = self._bounds[kind]._replace(required=stops, makespan=self._makespan)
            solved = best_route(self._model, self._walked, bounds, stops, rival, self._steps, self._stopping)
            self._solved[kind, stops], self._steps = (solved, rival), solved.steps
        return solved.aims
