"""Seeded days with any mix of the rules: the naive fleet's random days, with more rules laid over them."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np

from deap_tsp import InputError, Vehicle
from tests.naive_fleet import HOUR, Bands, Corners, Fleet, city_fleet, random_fleet


class Mix:
    """A day in the making. Each method that `RULES` names adds that rule."""

    def __init__(self, stops, seed, alike, fixed):
        base = random_fleet(stops, seed, alike, **fixed)
        self.rng, self.travel, self.rules = np.random.default_rng([seed, 1]), base.travel, dict(base.rules)
        self.size, self.unit = len(base.service), 60 if max(base.service) >= 60 else 1
        self.span = 12 * stops + 10

    @property
    def fleet(self):
        return Fleet(self.travel, **self.rules)

    def chance(self, share):
        return bool(self.rng.random() < share)

    def number(self, low, high):
        return int(self.rng.integers(low, high))

    def pick(self, choices):
        return choices[self.number(0, len(choices))]

    def some(self, choices, share):
        return [each for each in choices if self.chance(share)]

    def vary(self, fields, share=0.7):
        """Give some vehicles what `fields` says for each."""
        if "vehicles" not in self.rules:
            self.rules |= {"vehicles": [Vehicle()], "end": self.rules["end"] and 0}
        rows = self.rules["vehicles"]
        chosen = self.some(range(len(rows)), share) or [self.number(0, len(rows))]
        self.rules["vehicles"] = [
            replace(row, **fields(row)) if at in chosen else row for at, row in enumerate(rows)
        ]

    def amounts(self, most, share=0.7):
        stops = self.fleet.stops
        return [self.number(1, most) if at in stops and self.chance(share) else 0 for at in range(self.size)]

    def with_loads(self):
        if "deliver" not in self.rules:
            self.rules |= {"deliver": self.amounts(8), "collect": self.amounts(8, 0.3)}
            self.rules["capacity"] = self.number(7, 20)

    def open_start(self):
        self.vary(lambda _: {"start": "open", "reload": None}, 0.3)
        self.rules.pop("reload", None)

    def depot(self):
        """It may be another vehicle's start, its own end, or a place of its own."""
        places = [*self.fleet.bases, *self.fleet.stops[2:3]] or [0]
        self.vary(lambda _: {"depot": self.pick(places)})
        if self.chance(0.85):
            self.with_loads()
            self.vary(
                lambda row: {"reload": self.unit * self.number(0, 4)} if self.may_reload(row) else {}, 0.3
            )

    def may_reload(self, row):
        return row.depot is not None and self.chance(0.4)

    def settle_places(self):
        """A stop that has become a place has no goods, and comes after none."""
        bases = self.fleet.bases
        for name in {"deliver", "collect"} & set(self.rules):
            self.rules[name] = [amount * (at not in bases) for at, amount in enumerate(self.rules[name])]
        self.rules["precedences"] = [pair for pair in self.rules["precedences"] if bases.isdisjoint(pair)]

    def fetch_at(self):
        """A stop may send to several, and both receive and send. A vehicle's depot may be named too."""
        self.with_loads()
        fleet, fetches = self.fleet, {}
        order = self.rng.permutation(fleet.stops).tolist()
        for _ in order:
            for before, after in self.rules["precedences"]:
                if order.index(before) > order.index(after):
                    order.insert(order.index(after), order.pop(order.index(before)))
        order.sort(key=lambda stop: stop == fleet.last)
        deliver, collect = list(self.rules["deliver"]), list(self.rules["collect"])
        depots = [van.depot for van in fleet.vans if van.depot is not None]
        for at, stop in enumerate(order):
            if at and (self.chance(0.4) or (not fetches and stop == order[-1])):
                fetches[stop], deliver[stop] = self.pick(order[:at]), self.number(0, 6)
            elif depots and self.chance(0.12):
                fetches[stop] = self.pick(depots)
        for source in self.some(sorted(set(fetches.values()) - fleet.bases), 0.5):
            goods = sum(deliver[stop] for stop in fetches if fetches[stop] == source)
            collect[source] = self.pick([0, goods])
        self.rules |= {"fetch_at": fetches, "deliver": deliver, "collect": collect}

    def kinds(self):
        self.with_loads()
        self.rules["deliver"] = {"kg": self.rules["deliver"], "pallets": self.amounts(4)}
        self.rules["collect"] = {"kg": self.rules["collect"]}
        if self.chance(0.5):
            self.rules["collect"] = {"pallets": self.amounts(4, 0.4)} | self.rules["collect"]
        self.rules["capacity"] = {"pallets": self.number(3, 8), "kg": self.rules["capacity"]}
        if "vehicles" in self.rules:
            self.vary(self.capacities, 1)

    def capacities(self, row):
        own = {"kg": row.capacity, "pallets": self.pick([None, math.inf, self.number(1, 8)])}
        return {"capacity": {kind: most for kind, most in own.items() if most is not None} or None}

    def skills(self):
        self.vary(lambda _: {"skills": self.some(["fridge", "lift", "keys"], 0.6)}, 1)
        needs = (self.some(self.pick(self.rules["vehicles"]).skills, 0.5) for _ in range(self.size))
        self.rules["skills"] = dict(zip(self.some(self.fleet.stops, 0.6), needs, strict=False))
        if self.rules["drop"] and self.fleet.stops and self.chance(0.3):
            self.rules["skills"][self.pick(self.fleet.stops)] = ["crane"]

    def allowed_vehicles(self):
        colours = iter(["Red", "Blue", "Green"])
        self.vary(lambda _: {"name": next(colours)})
        names, number = [], 0
        for row in self.rules["vehicles"]:
            for copy in range(1, row.count + 1):
                number += 1
                names += [str(number)] if row.name is None else [row.name]
                names += [f"{row.name} {copy}"] * (row.name is not None and row.count > 1)
        self.rules["allowed_vehicles"] = {
            stop: self.some(names, 0.3) or [self.pick(names)] for stop in self.some(self.fleet.stops, 0.4)
        }

    def setup(self):
        """Some stops are at one place, and some no time apart in one direction only."""
        self.rules["setup"] = [self.unit * self.number(0, 9) for _ in range(self.size)]
        self.rules["setup_in_window"] = self.chance(0.3) and not self.rules["finish_in_window"]
        trips = self.some(list(permutations(range(self.size), 2)), 0.5 / self.size)
        trips += [trip[::-1] for trip in self.some(trips, 0.8)]
        if isinstance(self.travel, Corners):
            self.travel = Corners(self.travel.trips | {trip: [(0, 0)] for trip in trips})
            return
        for trip in trips:
            self.travel.given[trip] = 0
        self.travel = self.travel.varied(1)

    def some_breaks(self):
        opens = [self.rules["start"] + self.unit * self.number(0, 50) for _ in range(self.pick([2, 2, 2, 3]))]
        return [(at, at + self.unit * self.number(0, 25), self.unit * self.number(1, 10)) for at in opens]

    def breaks(self):
        if "vehicles" in self.rules and self.chance(0.6):
            self.vary(lambda _: {"break_": self.some_breaks()}, 0.4)
        else:
            self.rules["break_"] = self.some_breaks()

    def hours(self, low, high):
        """With a flexible start, never met exactly: the naive departure may be a nudge beside the best."""
        return self.unit * (self.number(low, high) + 0.37 * self.rules["flexible_start"]) / HOUR

    def max_stops(self):
        self.vary(lambda _: {"max_stops": self.number(0, 4)})

    def max_hours(self):
        self.vary(lambda _: {"max_hours": self.hours(20, self.span + 30)})

    def max_driving_hours(self):
        self.vary(lambda _: {"max_driving_hours": self.hours(12, self.span)})

    def max_km(self):
        self.vary(lambda _: {"max_km": self.number(3, 12)})

    def expense(self):
        rates = {"fixed_cost": 15, "cost_per_km": 4}
        rates |= dict.fromkeys(["cost_per_hour", "cost_per_driving_hour"], HOUR / self.unit)
        self.vary(lambda _: {name: rate * self.pick([0, 0, 0.5, 1, 2]) for name, rate in rates.items()}, 0.9)
        if self.chance(0.85) and any(any(van.costs) for van in self.fleet.vans):
            self.rules["objective"] = "expense"

    def speed_factor(self):
        """A slower vehicle would turn some piecewise-linear trips into ones that are refused."""
        speeds = [1.25, 2] + [0.5, 0.8] * isinstance(self.travel, Bands)
        self.vary(lambda _: {"speed_factor": self.pick(speeds)})

    def profiles(self):
        if isinstance(self.travel, Corners):
            return
        shape = self.travel.given.shape[: self.number(2, 4)]
        times = self.unit * self.rng.integers(2, 20, shape).astype(float)
        times[self.rng.random(shape[:2]) < 0.2 * self.chance(0.2)] = np.inf
        times[~np.atleast_3d(self.travel.given).any(axis=2)] = 0
        metres = (1000 * self.rng.integers(1, 5, shape[:2])).tolist() if self.chance(0.6) else None
        self.rules["profiles"] = {"bicycle": (times, metres)}
        self.vary(lambda _: {"profile": "bicycle"}, 0.4)

    def distances_by_band(self):
        """A road that closes has one length, since that of a closed band is not read."""
        if isinstance(self.travel, Bands) and not self.rules["flexible_start"]:
            metres = 1000 * self.rng.integers(1, 5, (self.size, self.size, len(self.travel.begins)))
            closes = np.isinf(self.travel.times).any(axis=2, keepdims=True)
            self.rules["distances"] = np.where(closes, metres[:, :, :1], metres).tolist()

    def latest_start(self):
        if self.rules["flexible_start"]:
            self.vary(lambda _: {"latest_start": self.rules["start"] + self.unit * self.number(25, 50)})


# With the share of the days that have each. Those that change the places come first.
PLACES = {"open_start": 0.1, "depot": 0.25}
RULES = {
    "fetch_at": 0.4,
    "kinds": 0.25,
    "skills": 0.15,
    "allowed_vehicles": 0.15,
    "setup": 0.3,
    "breaks": 0.25,
}
RULES |= dict.fromkeys(["max_stops", "max_hours", "max_driving_hours", "max_km"], 0.12)
RULES |= {
    "expense": 0.25,
    "speed_factor": 0.15,
    "profiles": 0.15,
    "distances_by_band": 0.2,
    "latest_start": 0.25,
}


def mixed_fleet(stops, seed, words=None, alike=False, **fixed):
    """Each rule is there or not, by the seed, unless `words` names them. Keywords hold in any case."""
    mix = Mix(stops, seed, alike, fixed)
    plenty = mix.pick([0.4, 1, 1, 2])
    drawn = [name for name, share in (PLACES | RULES).items() if mix.chance(share * plenty)]
    names = (drawn or [mix.pick(list(RULES))]) if words is None else words
    names = [name for name in names if not (alike and name in ("depot", "allowed_vehicles"))]
    for name in (name for name in PLACES if name in names):
        getattr(mix, name)()
    mix.settle_places()
    for name in (name for name in RULES if name in names):
        getattr(mix, name)()
    mix.rules |= fixed
    fleet = mix.fleet
    fleet.words = names
    return fleet


def effort(fleet):
    """About how many stages the brute force drives."""
    stops, total = len(fleet.stops), 0
    for van in set(fleet.vans):
        calls = 2**stops / 2 if van.reload is not None else stops / 2 + 1 if van.starts_empty else 1
        rests = math.comb(2 * stops + 3 + len(van.breaks), len(van.breaks))
        total += math.factorial(stops) / 2 ** len(fleet.pairs) * calls * rests * (2 * stops + 3)
    return total * (60 if fleet.get("flexible_start") else 1)


def mixed_fleets(seeds, most=5, limit=100_000, **options):
    """With their seeds and problems. Slow rules get fewer stops. A day is refused only if it has no plan."""
    for seed in seeds:
        smaller = (mixed_fleet(stops, seed, **options) for stops in range(most - seed % 2, 0, -1))
        fleet = next(each for each in smaller if effort(each) <= limit or len(each.stops) <= 2)
        try:
            problem = fleet.problem
        except InputError as error:
            assert effort(fleet) > 10**6 or any(fleet.best_aims()[:4]), (seed, error)
        else:
            yield seed, fleet, problem


def large_fleets(seeds):
    """Of 20 to 60 stops, with more of each vehicle. On every other day, any stop may be left out."""
    for seed in seeds:
        stops = 20 + 10 * (seed % 5)
        fleet = mixed_fleet(stops, seed, drop=bool(seed % 2))
        rules = fleet.rules | (
            {"priorities": [1 + at % 3 for at in range(len(fleet.service))]} if seed % 2 else {}
        )
        if fleet.is_listed:
            rules["vehicles"] = [replace(row, count=row.count * stops // 10) for row in rules["vehicles"]]
        large = Fleet(fleet.travel, **rules)
        large.words = fleet.words
        try:
            problem = large.problem
        except InputError:  # its rules rule out a required stop
            continue
        yield seed, large, problem


def parcels_fleet(stops, seed, **more):
    """A town's day for vans that are alike, on which each of the first stops sends a parcel to another."""
    town = city_fleet(stops, seed, "traffic loads")
    fetch_at = {stop + 1: stop for stop in range(1, stops // 2, 2)}
    rules = {"fetch_at": fetch_at, "setup": [120] * (stops + 1)}
    return Fleet(town.travel, **town.rules | rules | more)


def every_rule_fleet(stops, seed):
    """The same for a van with a fridge, one from the last row's home, and a slow one that reloads."""
    day = parcels_fleet(stops + 1, seed)
    kg, breaks = [*day.rules["deliver"][:-1], 0], [(10 * HOUR, 12 * HOUR, 900), (13 * HOUR, 15 * HOUR, 1800)]
    vans = [
        Vehicle("Fridge", skills=["fridge"], fixed_cost=50, cost_per_hour=30, max_hours=8, break_=breaks),
        Vehicle("Home", start=stops + 1, depot=0, cost_per_km=1, cost_per_hour=20, max_km=150),
        Vehicle("Slow", capacity={"kg": 14}, reload=300, speed_factor=0.8, cost_per_hour=15, max_stops=5),
    ]
    return parcels_fleet(
        stops + 1,
        seed,
        vehicles=vans,
        objective="expense",
        distances=(8 * day.travel.given).tolist(),
        deliver={"kg": kg, "pallets": [amount % 3 for amount in kg]},
        capacity={"kg": 3 * stops, "pallets": stops // 2 + 1},
        skills={2: ["fridge"], stops: ["fridge"]},
        allowed_vehicles={stops - 1: ["Home", "Slow"]},
    )
