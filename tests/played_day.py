"""A day that is played from morning to night, and planned again every hour.

The simulation knows where each parcel is. Of the package it takes only the routes and their times.
"""

import csv
import warnings
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from deap_tsp import InputWarning, read_day, solve, write_plan

HOUR, DEPOT, CAPACITY = 3600, "Depot", 30
FORMATS = ("csv", "xlsx", "json", "geojson", "tsv")
VANS = f"""name,start,depot,end,shift,capacity,reload,break
Red,Depot,Depot,Depot,08:00-20:00,{CAPACITY},10min,11:30..13:00=30min
Blue,Home,Depot,Home,08:30-20:00,{CAPACITY},10min,
Green,Depot,Depot,open,09:00-20:00,{CAPACITY},5min,
"""
TRAFFIC = "from,factor\n00:00,1\n07:30,1.4\n09:30,1.1\n16:00,1.5\n"


@dataclass
class Van:
    name: str
    place: str
    route: list = field(default_factory=list)  # the visits of the latest plan, each a name and a departure
    made: int = 0  # the number of the last of them that is finished
    parcels: set = field(default_factory=set)
    collected: float = 0
    rests: int = 0


class PlayedDay:
    def __init__(self, folder, seed, stops=30, **options):
        self.folder, self.rng, self.options, self.seed = folder, np.random.default_rng(seed), options, seed
        self.orders, self.rows, self.cancelled, self.served, self.events = {}, [], set(), Counter(), Counter()
        self.where = {}  # each parcel's van or place, and since when
        self.vans = [Van("Red", DEPOT), Van("Blue", "Home"), Van("Green", DEPOT)]
        for _ in range(stops):
            self.add_order()
        (folder / "vans.csv").write_text(VANS)
        (folder / "traffic.csv").write_text(TRAFFIC)

    def add_order(self, now=8 * HOUR):
        """Some are for goods that another new stop sends."""
        rng, name, kind = self.rng, f"Stop {len(self.orders)}", self.rng.random()
        opens = now // HOUR + int(rng.integers(0, 4))
        order = {"name": name, "lat": 45.7 + 0.08 * rng.random(), "lon": 4.8 + 0.1 * rng.random()}
        order |= {"service_min": int(rng.integers(5, 20)), "deliver": 0, "collect": 0, "fetch_at": ""}
        order["window"] = f"{opens:02}:00-{opens + 5:02}:00" if rng.random() < 0.4 else ""
        order["deliver" if kind < 0.7 else "collect"] = int(rng.integers(1, 9))
        self.orders[name], self.where[name] = order, (DEPOT, 0)
        self.rows.append(name)
        if kind < 0.1:
            sender = order | {"name": f"Sender {name}", "lat": 45.7 + 0.08 * rng.random(), "deliver": 0}
            self.orders[sender["name"]], order["fetch_at"] = sender | {"window": ""}, sender["name"]
            self.rows.append(sender["name"])
            self.where[name] = sender["name"], 0

    def plan(self, hour, **later):
        places = [{"name": DEPOT, "lat": 45.74, "lon": 4.85}, {"name": "Home", "lat": 45.71, "lon": 4.81}]
        with (stops := self.folder / "stops.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(self.orders["Stop 0"]))
            writer.writeheader()
            writer.writerows([*places, *(self.orders[name] for name in self.rng.permutation(self.rows))])
        given = {name: self.folder / f"{name}.csv" for name in ("vans", "traffic")}
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*no vehicle that drives straight", InputWarning)
            day = read_day(
                stops, speed=25, traffic=given["traffic"], vehicles=given["vans"], **self.options | later
            )
            result = solve(day, generations=3, islands=1, seed=self.seed + hour)
        path = self.folder / f"{hour}.{FORMATS[(self.seed + hour) % len(FORMATS)]}"
        write_plan(path, day, result.tour)
        for van, route in zip(self.vans, result.routes, strict=True):
            van.route, van.made = [(day.names[visit.stop], visit) for visit in route.visits], 0
            assert van.route[0][0] == van.place, "it starts where it is"
            van.rests += bool(route.visits[0].rest)
        self.left_out = {day.names[each.stop] for each in result.schedule.left_out}
        self.events["moved"] += len(result.schedule.moved)
        return path

    def weigh(self, van):
        load = van.collected + sum(self.orders[name]["deliver"] for name in van.parcels)
        assert load <= CAPACITY, f"{van.name} is over its capacity"
        return load

    def load(self, van, time):
        """On leaving the depot: the deliveries up to its next call there."""
        for name, _ in van.route[van.made + 1 :]:
            if name == DEPOT:
                break
            order = self.orders.get(name)
            if order and order["deliver"] and not order["fetch_at"] and name not in van.parcels:
                place, since = self.where[name]
                assert place == DEPOT and since <= time + 1, f"the goods for {name} come from nowhere"
                van.parcels.add(name)
                self.where[name] = van.name, time

    def go_on(self, van, to):
        """To that visit of its route."""
        if van.place == DEPOT:
            coming = {name for name, _ in van.route[van.made + 1 :]} - self.cancelled
            self.unload(van, van.parcels - coming, van.route[van.made][1].arrival)
            self.load(van, van.route[van.made][1].departure)
        load, (name, visit) = self.weigh(van), van.route[to]
        assert van.made or load == van.route[0][1].load, f"the plan knows what {van.name} has on board"
        van.made, van.place, van.rests = to, name, van.rests + bool(visit.rest)
        if name == DEPOT:
            coming = {name for name, _ in van.route[to:]} - self.cancelled
            self.unload(van, van.parcels - coming, visit.arrival)
        elif name == "Home":  # where its driver sees to what is left
            van.collected, van.parcels = 0, set()
        else:
            self.serve(van, name)
            self.weigh(van)

    def unload(self, van, parcels, time):
        van.collected, van.parcels = 0, van.parcels - parcels
        self.where |= dict.fromkeys(parcels, (DEPOT, time))

    def serve(self, van, name):
        order = self.orders[name]
        assert name not in self.cancelled and not self.served[name], f"{name} is served twice, or in vain"
        assert name in van.parcels or not order["deliver"], f"the goods for {name} come from nowhere"
        fetched = {each for each, (place, _) in self.where.items() if place == name}
        self.served[name], van.collected = 1, van.collected + order["collect"]
        van.parcels = (van.parcels - {name}) | fetched
        self.where |= dict.fromkeys(fetched, (van.name, 0))

    def drive(self, van, now, delay):
        """Up to the last visit that it has finished by now."""
        while van.route[van.made + 1 :] and van.route[van.made + 1][1].departure + delay < now:
            self.go_on(van, van.made + 1)

    def complete_the_visit(self, van, now):
        if van.route[van.made][1].departure < now:
            onward = (
                at for at in range(van.made + 1, len(van.route)) if van.route[at][0] not in self.cancelled
            )
            to = next(onward, None)
            if to == van.made + 1 or (to is not None and self.has_room(van, van.route[to][0])):
                self.go_on(van, to)

    def has_room(self, van, name):
        """A driver who still has a cancelled stop's goods may have none for what the next one sends."""
        order = self.orders.get(name, {"collect": 0, "deliver": 0})
        fetched = sum(
            self.orders[each]["deliver"] for each, (place, _) in self.where.items() if place == name != DEPOT
        )
        load = van.route[van.made][1].load if van.place == DEPOT else self.weigh(van)
        return load + order["collect"] - order["deliver"] + fetched <= CAPACITY

    def change_the_orders(self, now):
        """Rows of stops that are done may be deleted too, but not those at which the vans are."""
        here = {van.place for van in self.vans}
        single = [name for name in self.rows if name[:4] == "Stop" and not self.orders[name]["fetch_at"]]
        for name in (name for name in single if name not in here and self.rng.random() < 0.07):
            self.rows.remove(name)
            self.cancelled |= {name} - set(self.served)
        for _ in range(self.rng.poisson(2) if now < 14 * HOUR else 0):
            self.add_order(now)

    def play(self, keep=None):
        path = self.plan(7)
        for hour in range(9, 24):
            now, done = hour * HOUR, []
            for van in self.vans:
                is_on_the_road = van.route[1:] and van.route[0][1].departure < now
                delay = (
                    int(self.rng.integers(5, 50)) * 60 if is_on_the_road and self.rng.random() < 0.4 else 0
                )
                self.drive(van, now, delay)
                done += [f"{van.name}={van.made}"] * bool(delay and van.route[van.made + 1 :])
            if not any(van.route[van.made + 1 :] for van in self.vans) and hour > 13:
                break
            self.change_the_orders(now)
            for van in self.vans:
                if not any(each.startswith(van.name) for each in done):
                    self.complete_the_visit(van, now)
            self.events.update(plans=1, delays=len(done))
            path = self.plan(hour, plan=path, now=f"{hour}:00", done=done, keep=keep)
        for van in self.vans:
            self.drive(van, np.inf, 0)
        assert set(self.served) | self.left_out == set(self.orders) - self.cancelled, "a stop is lost"
        assert self.vans[0].rests <= 1, "the break is taken twice"
        return self.events + Counter(
            served=len(self.served), cancelled=len(self.cancelled), out=len(self.left_out)
        )
