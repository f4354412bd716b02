"""The rest of a day by brute force, written from the description of "Later in the day"."""

import math
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from deap_tsp import InputError, Result, rest_of_day, to_individual
from tests.mixed_fleets import mixed_fleets
from tests.naive_fleet import Fleet, beyond, least

_CANNOT_BE_SERVED = ("are at the depot", "no one vehicle", "that may serve it", "no road leads")


class Past(NamedTuple):
    """What a vehicle that has set off has behind it."""

    stops: tuple  # its calls, up to where it is
    aboard: frozenset  # the stops whose goods it has
    ballast: tuple
    loading: float
    may_call: bool  # at its depot, for goods
    must_return: bool


class Rest(Fleet):
    """Its vans start where they are. The aims are eight, with the promises missed before the objective.

    :param planned: Each vehicle's `Route` in the earlier plan.
    :param done: By vehicle, the place in that of the last visit which it has finished.
    :param replaced: Stops that were cancelled, each for a new order from the same place.
    """

    def __init__(self, whole, planned=(), now=None, done=None, replaced=(), keep=None, keeps_order=False):
        super().__init__(whole.travel, **whole.rules)
        self.keep, self.times, self.pasts, self.chains, self.owed = keep, {}, {}, [], set()
        self.all_pairs, self.is_listed = set(self.pairs), self.is_listed or now is not None
        ties, served = {}, {}
        for number, route in enumerate(planned):
            van, visits, at = self.vans[number], route.visits, -1
            if now is not None and (
                number in done or (self.is_used(van, visits) and visits[0].arrival < now)
            ):
                ahead = [place for place, visit in enumerate(visits) if visit.departure >= now]
                at = done.get(number, min(ahead, default=len(visits) - 1))
                ready = now if number in done else max(now, visits[at].departure)
                self.vans[number], past = self.under_way(van, route, at, ready, replaced, number)
                ties |= dict.fromkeys(past.aboard, number)
                served |= {stop: number for stop in past.stops if stop not in self.bases}
            elif now is not None:
                self.vans[number] = van._replace(leaves=max(van.leaves, now))
            coming = [place for place in range(at + 1, len(visits)) if visits[place].stop in self.stops]
            coming = [place for place in coming if visits[place].stop not in replaced]
            self.times |= {visits[place].stop: self.begin(route, place) for place in coming}
            if keeps_order:
                self.chains += pairwise(visits[place].stop for place in coming)
                ties |= {visits[place].stop: number for place in coming}
                self.owed |= {visits[place].stop for place in coming}
        self.settle(served, ties)

    def is_used(self, van, visits):
        return len(visits) > 1 or any(visit.stop in self.stops for visit in visits)

    @staticmethod
    def begin(route, place):
        after = [rest for rest in route.breaks if rest.visit == place and not rest.on_arrival]
        leaves = after[0].begin - after[0].wait if after else route.visits[place].departure
        return leaves - route.visits[place].service

    def under_way(self, van, route, at, ready, replaced, number):
        visits, calls = route.visits[: at + 1], [visit.stop for visit in route.visits]
        here, is_over = calls[at], at == len(calls) - 1 and (at > 0 or van.start is None)
        # The whole day is played, parcel by parcel.
        goods, collected, is_loaded = (
            set(),
            np.zeros(len(self.kinds)),
            van.start is None and van.depot is None,
        )
        for place, stop in enumerate(calls[: at + 1]):
            if stop == van.depot or (is_loaded and not place) or (place and stop == van.end):
                collected = 0 * collected
                trip = calls[place + (stop == van.depot) : (calls + [van.depot]).index(van.depot, place + 1)]
                goods = {each for each in goods if not self.from_depot(each).any()}
                goods |= {
                    each for each in trip if self.from_depot(each).any() and (place < at or stop != van.depot)
                }
            if stop in self.stops:
                goods = (goods - {stop}) | {receiver for source, receiver in self.pairs if source == stop}
                collected = collected + self.taken_on(stop)[0]
        ballast = collected + sum(self.amounts("deliver", stop) for stop in goods & set(replaced))
        has_left = at > 0 or van.start is None
        first_call = van.depot not in (None, van.start, *calls[: at + 1])
        past = Past(
            tuple(calls[: at + 1]),
            frozenset(goods - set(replaced)),
            tuple(ballast),
            (van.reload or 0) * (is_over and here == van.depot),
            van.reload is not None or first_call or (here == van.depot and not is_over),
            has_left and van.end not in (None, here),
        )
        # A vehicle that is ahead of its plan has been quicker all along.
        left_at, planned = visits[0].arrival, visits[at].departure
        pace = max(ready - left_at, 0) / (planned - left_at) if at and ready < planned > left_at else 1
        left_at = min(left_at, ready) if at or is_over else left_at + ready - planned
        used = (
            sum(stop in self.stops for stop in past.stops),
            ready - left_at,
            sum(visit.distance or 0 for visit in visits),
            pace * sum(visit.arrival - before.departure for before, visit in pairwise(visits)),
        )
        due = [rest for rest in van.breaks if left_at < rest[1]][
            sum(rest.visit <= at for rest in route.breaks) :
        ]
        breaks, clock = [rest for rest in due if ready < rest[1]], ready
        for _, _, length in (rest for rest in due if rest[1] <= ready and not is_over):
            breaks, clock = [*breaks, (ready, clock + 1e-3, length)], clock + length
        van = van._replace(
            start=here,
            end=here if here == self.last else van.end,
            leaves=ready,
            latest_start=ready,
            breaks=tuple(sorted(breaks, key=lambda rest: (rest[1], rest[0]))),
            limits=tuple(limit - amount for limit, amount in zip(van.limits, used, strict=True)),
            costs=(van.costs[0] * (not has_left), *van.costs[1:], number),
        )
        self.pasts[number] = past
        return van, past

    def past_of(self, van):
        """A van that is under way has its number behind its costs."""
        return self.pasts[van.costs[4]] if van.costs[4:] else None

    @staticmethod
    def expense(van, day):
        return Fleet.expense(van._replace(costs=van.costs[:4]), day)

    def settle(self, served, ties):
        precedences = self.get("precedences", ())
        ties = {after: served[before] for before, after in precedences if before in served} | ties
        self.owed |= {receiver for source, receiver in self.pairs if source in served}
        self.stops = [stop for stop in self.stops if stop not in served]
        self.last = None if self.last in served else self.last
        self.pairs = {pair for pair in self.pairs if served.keys().isdisjoint(pair)}
        left = [pair for pair in precedences if served.keys().isdisjoint(pair)]
        self.rules = self.rules | {
            "precedences": left + [pair for pair in self.chains if pair[1] != self.last]
        }
        self.get, self.aboard = self.rules.get, set().union(*(past.aboard for past in self.pasts.values()))
        self.rules["priorities"] = [
            "required" if stop in self.owed else priority
            for stop, priority in enumerate(self.get("priorities", [1] * len(self.service)))
        ]
        for number, van in enumerate(self.vans):
            is_cut_off = number in self.pasts and not self.pasts[number].may_call
            lacking = [stop for stop in self.stops if is_cut_off and self.from_depot(stop).any()]
            others = [stop for stop, owner in ties.items() if owner != number]
            self.vans[number] = van._replace(barred=van.barred.union(lacking, others))
        self.first_shift = min(van.leaves for van in self.vans)

    def from_depot(self, stop):
        is_fetched = any(stop == receiver for _, receiver in self.all_pairs)
        return self.amounts("deliver", stop) * (not is_fetched and stop not in getattr(self, "aboard", ()))

    def loads(self, van, route):
        loads, past = super().loads(van, route), self.past_of(van)
        kept = sum(self.amounts("deliver", stop) for stop in self.aboard.intersection(route))
        spare = sum(self.amounts("deliver", stop) for stop in past.aboard) if past else 0
        ballast = np.maximum(spare + np.array(past.ballast if past else 0) - kept, 0)
        return [[load + kept + ballast * (not number) for load in trip] for number, trip in enumerate(loads)]

    def is_loaded(self, van, route):
        past = self.past_of(van)
        return van.depot not in route if past and not past.may_call else super().is_loaded(van, route)

    def overload(self, van, route):
        peaks = (np.max(trip, axis=0).tolist() for trip in self.loads(van, route) if self.kinds)
        too_many = beyond(sum(stop != van.depot for stop in route), van.limits[0])
        return too_many + sum(sum(map(beyond, peak, van.capacity)) for peak in peaks)

    def stages(self, van, route):
        stages = super().stages(van, route)
        if past := self.past_of(van):
            hours = self.get("windows", {}).get(van.start) if van.start in self.bases else None
            hours = hours or [(-math.inf, math.inf)]
            stages[0] = partial(self.stay, hours, past.loading, counts=False), [], True
        for place, (before, stop) in enumerate(zip([van.start, *route], route, strict=False)):
            if stop != van.depot:
                at = 2 * place + 2 * (van.start is not None)
                stages[at] = self.promised(*stages[at], stop, self.setup(van, before, stop))
        return stages

    def promised(self, stay, bends, may_rest, stop, setup):
        ahead, margin = 0 if self.get("setup_in_window") else setup, self.get("margin") or 0
        early = self.service[stop] * bool(self.get("finish_in_window"))
        closings = [closes - early for _, closes in self.get("windows", {}).get(stop, [(0, math.inf)])]
        opens, due = -math.inf, math.inf
        if self.keep is not None and stop in self.times and self.times[stop] - self.keep <= closings[-1]:
            opens, due = self.times[stop] - self.keep, self.times[stop] + self.keep

        def keeping(now):
            found = stay(max(now, opens - ahead))
            begin = found[0] - self.service[stop] - (setup - ahead)
            closes = next((each for each in closings if begin <= each + 1e-7), closings[-1])
            self.missed += beyond(begin, due) + (beyond(now + ahead, closes - margin) if margin else 0)
            return found

        self.missed = 0
        soft = [opens, due, *(closes - margin for closes in closings)]
        return keeping, [*bends, *(edge - ahead for edge in soft if math.isfinite(edge))], may_rest

    def outcome(self, van, route):
        """With the promises missed."""

        def driven(stages, taken, departure):
            self.missed = 0
            return self.driven(van, stages, taken, departure), self.missed

        choices, departure = list(self.with_each_break(van, self.stages(van, route))), van.leaves
        if self.get("flexible_start") and van.latest_start > van.leaves:
            tried = [
                (*day[:2], missed, day.duration, moment, nudge)
                for taken, stages in choices
                for moment, nudge in self.departures(van, stages)
                for day, missed in [driven(stages, taken, moment)]
                if day
            ]
            departure = least(tried)[4]
        tried = [found for taken, stages in choices if (found := driven(stages, taken, departure))[0]]
        return least(tried, lambda each: (*self.faults(van, each[0]), each[1], *self.goals(van, each[0])))

    def departures(self, van, stages):
        usual = self.travel.last_change
        self.travel.last_change = max([usual, *self.times.values()])
        try:
            return super().departures(van, stages)
        finally:
            self.travel.last_change = usual

    def route_aims(self, van, route):
        if self.is_listed and not route and not (self.past_of(van) and self.past_of(van).must_return):
            return (0,) * 8
        day, missed = self.outcome(van, route)
        missing_roads, too_far, lateness = self.faults(van, day)
        faults = missing_roads, self.broken(van, route), self.overload(van, route) + too_far, lateness
        return *faults, 0, missed, *self.goals(van, day)

    def together(self, by_route, served):
        seven = super().together([aims[:5] + aims[6:] for aims in by_route], served)
        return *seven[:5], sum(aims[5] for aims in by_route), *seven[5:]

    def best_aims(self):
        totals, vehicles, found = [], range(len(self.vans)), {}
        owners = ([*vehicles, *([None] if self.priority(stop) < math.inf else [])] for stop in self.stops)
        for choice in product(*owners):
            owned = list(zip(self.stops, choice, strict=True))
            served = {stop for stop, owner in owned if owner is not None}
            if any((source in served) != (receiver in served) for source, receiver in self.pairs):
                continue
            shares = [(each, tuple(stop for stop, owner in owned if owner == each)) for each in vehicles]
            for vehicle, stops in (share for share in shares if share not in found):
                routes = self.timed_routes(self.vans[vehicle], stops)
                # A route that ends later is of use to the makespan if it is shorter.
                useful = [
                    aims for at, aims in enumerate(routes) if all(aims[7] < one[7] for one in routes[:at])
                ]
                found[vehicle, stops] = useful if self.objective == "makespan" else [least(routes)]
            totals += [self.together(by_route, served) for by_route in product(*map(found.get, shares))]
        return least(totals)


def _some_plan(fleet, problem, rng):
    """Any that keeps to the roads and the precedences, however long or late it is."""
    for _ in range(20):
        routes = fleet.random_routes(rng)
        if not any(fleet.aims(routes)[:2]):
            tour = to_individual(fleet.with_starts(routes), problem)
            return Result(problem, tour, 0.0, False, 0, "", 0, 0, 0.0, "", None)
    return None


def later_days(seeds, most=5, **options):
    """Each seed with the brute force and the problem."""
    for seed, fleet, morning in mixed_fleets(seeds, most, **options):
        rng, unit = np.random.default_rng([seed, 2]), 60 if max(fleet.service) >= 60 else 1
        morning.names = tuple(f"stop {stop}" for stop in range(morning.size))
        if len(fleet.vans) > 2 or not (plan := _some_plan(fleet, morning, rng)):
            continue
        routes, done = plan.routes, {}
        ends = [route.visits[-1].departure for route in routes if route.visits]
        now = morning.start + (max([morning.start, *ends]) - morning.start) * rng.random() ** 2
        now = None if rng.random() < 0.1 else math.ceil(now)
        for number, route in enumerate(routes):
            if now is not None and route.visits[1:] and rng.random() < 0.5:
                due = sum(visit.departure < now for visit in route.visits)
                done[number] = int(
                    np.clip(due - rng.integers(0, 3), bool(route.breaks), len(route.visits) - 2)
                )
        keep = unit * int(rng.choice([0, 5, 20])) if rng.random() < 0.5 else None
        keeps_order = rng.random() < 0.2
        if rng.random() < 0.4:
            fleet = Fleet(fleet.travel, **fleet.rules | {"margin": unit * int(rng.integers(1, 15))})
        paired = {stop for pair in fleet.pairs for stop in pair}
        ahead = Rest(fleet, routes, now, done).times
        replaced = [stop for stop in ahead if stop not in paired and rng.random() < 0.25]
        replaced = replaced[: max(len(ahead) - 1, 0)]
        today = fleet.problem
        today.names = tuple(
            f"new {stop}" if stop in replaced else f"stop {stop}" for stop in range(today.size)
        )
        rest = Rest(fleet, routes, now, done, replaced, keep, keeps_order)
        given = [f"{routes[number].vehicle}={place}" for number, place in done.items()]
        try:
            keeps = [keep] * (keep is not None) + ["order"] * keeps_order
            problem = rest_of_day(today, plan, now=now, done=given, keep=keeps)
        except InputError as error:
            if not any(cause in str(error) for cause in _CANNOT_BE_SERVED):
                raise
            continue
        yield seed, rest, problem
