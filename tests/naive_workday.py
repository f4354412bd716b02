"""A driver's day by brute force, written from the rules' descriptions. It shares only the trips' times."""

import math
import warnings
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from deap_tsp import TDTSP, InputWarning, generate_city
from tests import naive_day


@dataclass
class Day:
    """A plain problem for its traffic and service, and all the rules as keywords."""

    roads: TDTSP
    rules: dict = field(default_factory=dict)

    def __post_init__(self):
        self.size, self.get, self.service = self.roads.size, self.rules.get, self.roads.service.tolist()
        self.has_depot = not self.get("open_start")
        self.end = self.get("end", 0) or (0 if self.has_depot and self.get("end", 0) == 0 else None)
        self.arrival = cache(
            lambda *trip: float(naive_day.arrival(self.roads, *trip[:2], naive_day.Fraction(trip[2])))
        )

    @property
    def problem(self):
        roads = self.roads
        options = {"objective": roads.objective, "distances": roads.distances} | self.rules
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            return TDTSP.from_bands(
                roads.times, roads.begins, roads.service, roads.start, roads.rule, **options
            )

    def priority(self, stop):
        given = self.get("priorities", [1] * self.size)[stop]
        is_fixed = not self.get("drop") or stop == self.end or (stop == 0 and self.has_depot)
        return math.inf if is_fixed or given == "required" else given

    def begin(self, stop, now, stay, is_return=False):
        """When the service begins, and how late that is."""
        stay = stay if self.get("finish_in_window") and (stop or not self.has_depot) else 0
        for opens, closes in self.get("windows", {}).get(stop, [(-math.inf, math.inf)]):
            begin = now if is_return else max(now, opens)
            if begin + stay <= closes + 1e-7:
                return begin, 0
        return begin, begin + stay - closes

    def overload(self, plan):
        deliver, collect = (self.get(name, [0] * self.size) for name in ("deliver", "collect"))
        trips = [[]]
        for stop in plan:
            trips.append([]) if stop == 0 and self.has_depot else trips[-1].append(stop)
        peaks = [
            max(
                sum(collect[stop] for stop in trip[:cut]) + sum(deliver[stop] for stop in trip[cut:])
                for cut in range(len(trip) + 1)
            )
            for trip in trips
        ]
        return sum(max(0, peak - self.get("capacity", math.inf)) for peak in peaks)

    def driven(self, plan, rest):
        """(missing roads, lateness, duration, travel), with the break at (visit, is after) or None."""
        now, missing, lateness, travel = self.roads.start, 0, 0, 0
        opens, closes, length = self.get("break_", (0, math.inf, 0))
        for visit, stop in enumerate([*plan, 0] if self.end == 0 else plan):
            if visit and (reached := self.arrival(plan[visit - 1], stop, now)) == math.inf:
                missing += 1
            elif visit:
                by_metres = self.roads.objective == "distance"
                travel += self.roads.distances[plan[visit - 1], stop, 0] if by_metres else reached - now
                now = reached
            is_depot = stop == 0 and self.has_depot
            stay = (
                0 if visit == len(plan) else self.get("reload") if is_depot and visit else self.service[stop]
            )
            for is_after in (False, True):
                if is_after:
                    begin, late = self.begin(stop, now, stay, visit == len(plan))
                    now, lateness = begin + stay, lateness + (0 if is_depot and not visit else late)
                if rest == (visit, is_after):
                    lateness, now = lateness + max(0, now - closes), max(now, opens) + length
        if rest is None and now > closes + 1e-7 and plan:
            return None
        return missing, lateness + max(0, now - self.get("until", math.inf)), now - self.roads.start, travel

    def aims(self, plan):
        pairs = {(one, other) for one, other in self.get("precedences", ()) if other in plan}
        broken = sum(one not in plan or plan.index(one) > plan.index(other) for one, other in pairs)
        left_out = sum(self.priority(stop) for stop in range(self.size) if stop not in plan)
        rests = [None, *(product(range(len(plan)), (False, True)) if self.get("break_") else ())]
        overload, found = self.overload(plan), []
        for missing, lateness, *goals in filter(None, (self.driven(plan, rest) for rest in rests)):
            goals = goals if self.roads.objective == "duration" else goals[::-1]
            found.append(
                tuple(round(aim, 5) for aim in (missing, broken, overload, lateness, left_out, *goals))
            )
        return min(found)

    def every_plan(self):
        first, last = [0] if self.has_depot else [], [self.end] if self.end else []
        free = [stop for stop in range(self.size) if stop not in first + last]
        for count in range(len(free) + 1):
            for served in combinations(free, count):
                if all(self.priority(stop) < math.inf for stop in free if stop not in served):
                    for order in permutations(served):
                        stops = [*order, *last]
                        gaps = [[[], [0]] if self.get("reload") is not None else [[]]] * (len(stops) - 1)
                        for reloads in product([[]], *gaps):
                            yield first + [
                                each
                                for gap, stop in zip(reloads, stops, strict=False)
                                for each in [*gap, stop]
                            ]

    def best_aims(self):
        return min(map(self.aims, self.every_plan()))


def random_workday(size, seed):
    """Each rule is there or not, by the seed. Trips need not keep the triangle inequality."""
    rng = np.random.default_rng(seed)
    bands, start, length = rng.integers(1, 4), 30_000, 1500 * size

    def chance(share):
        return bool(rng.random() < share)

    times = rng.integers(200, 2000, (size, size, bands)).astype(float)
    objective = rng.choice(["duration", "duration", "driving", "distance"]).item()
    roads = {"objective": objective, "distances": 1000 * rng.integers(1, 5, (size, size))}
    begins = start + 1500 * np.sort(rng.choice(np.arange(-1, size + 1), bands, replace=False))
    rules = {"finish_in_window": chance(0.3), "open_start": chance(0.15), "drop": chance(0.6)}
    if rules["drop"]:
        rules["priorities"] = ["required" if chance(0.15) else int(rng.integers(1, 6)) for _ in range(size)]
    if chance(0.6):
        rules["until"] = start + int(length * rng.uniform(0.4, 1.2))
    if chance(0.6):
        opens = start + int(length * rng.uniform(0, 0.7))
        rules["break_"] = opens, opens + int(rng.integers(0, 3000)), int(rng.integers(1, 1800))
    if chance(0.6):
        rules["deliver"], rules["collect"] = (
            rng.integers(0, 8, (2, size)) * (rng.random((2, size)) < 0.6) * (np.arange(size) > 0)
        ).tolist()
        rules["capacity"] = int(rng.integers(7, 4 * size + 7))
        if chance(0.6) and not rules["open_start"]:
            rules["reload"], rules["capacity"] = int(rng.choice([0, 300])), int(rng.integers(7, 14))
    share, ranking = rng.choice([0, 0.3, 0.7]), rng.permutation(range(rules["open_start"] ^ 1, size)).tolist()
    rules["windows"] = {
        stop: [
            (opens + 5000 * turn, opens + 5000 * turn + int(rng.integers(300, 4000)))
            for turn in range(rng.integers(1, 3))
        ]
        for stop, opens in enumerate((start + rng.integers(0, length, size)).tolist())
        if chance(share if stop else share / 3)
    }
    pairs = [sorted(rng.integers(0, len(ranking), 2)) for _ in range(rng.choice([0, 2]) if ranking else 0)]
    rules["precedences"] = [(ranking[one], ranking[other]) for one, other in pairs if one != other]
    rules["end"] = [0, 0, None, (ranking or [0])[-1]][rng.integers(4)]
    rule = rng.choice(["blend", "wait", "step"]).item()
    if chance(0.15):
        # The round of the rows stays open, so no stop is cut off.
        closed = (rng.random((size, size)) < 0.3) & ~np.roll(np.eye(size, dtype=bool), 1, axis=1)
        times[closed if rules["end"] in (0, None, size - 1) else False] = np.inf
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return Day(TDTSP.from_bands(times, begins, rng.integers(0, 900, size), start, rule, **roads), rules)


def busy_day(size, seed):
    """A city with more stops than fit in the shift, some windows, a break, and a van that must reload."""
    city, rng, hour = generate_city(size, seed=seed, steps=6), np.random.default_rng(seed), 3600
    roads = TDTSP.from_bands(city.times, city.begins, city.service)
    deliver, collect = (rng.integers(0, 6, (2, size)) * (np.arange(size) > 0)).tolist()
    rules = {"until": 8 * hour, "drop": True, "priorities": rng.integers(1, 6, size).tolist(), "reload": 600}
    rules |= {"break_": (4 * hour, 5 * hour, 1800), "capacity": size, "deliver": deliver, "collect": collect}
    rules["windows"] = {stop: [(stop % 6 * hour, (stop % 6 + 2) * hour)] for stop in range(1, size, 3)}
    return Day(roads, rules)
