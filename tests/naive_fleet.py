"""A fleet by brute force, written from the rules' descriptions. It shares no code with the package."""

import math
import warnings
from collections import defaultdict
from functools import cache, partial
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product
from typing import NamedTuple

import numpy as np

from deap_tsp import TDTSP, InputError, InputWarning, Vehicle, to_routes

DAY, HOUR, KM, GRACE, NUDGE, SAME = 86400, 3600, 1000, 1e-7, 1e-6, 2e-5
OBJECTIVES = ("duration", "driving", "distance", "makespan")


class Bands:
    """Travel times by band. With a step the last band holds for ever, and otherwise they repeat daily."""

    def __init__(self, times, begins, rule, step=None, factors=None):
        self.given, self.begins, self.rule, self.step, self.factors = times, begins, rule, step, factors
        self.times = (times if factors is None else times[:, :, np.newaxis] * factors).tolist()
        edges = [(begin + day * DAY, band) for day in range(-1, 9) for band, begin in enumerate(begins)]
        edges = [*zip(begins, range(len(begins)), strict=True), (math.inf, 0)] if step else edges
        self.spans = [(begin, end, band) for (begin, band), (end, _) in pairwise(edges)]
        self.last_change = begins[-1] if step else 2 * DAY

    def problem(self, **options):
        if self.step:
            return TDTSP(self.given, self.step, rule=self.rule, **options)
        return TDTSP.from_bands(self.given, self.begins, rule=self.rule, factors=self.factors, **options)

    def varied(self, speed, times=None):
        """At another speed, and perhaps with a profile's times. One matrix holds in every band."""
        times = self.given if times is None else times
        if times.ndim < self.given.ndim:
            times = np.repeat(times[:, :, np.newaxis], len(self.begins), axis=2)
        return Bands(times / speed, self.begins, self.rule, self.step, self.factors)

    def takes_no_time(self, origin, destination):
        return not any(self.times[origin][destination])

    def band(self, now):
        return next(band for _, end, band in self.spans if now < end)

    def arrival(self, origin, destination, now):
        trips, left, best = self.times[origin][destination], 1.0, math.inf
        for begin, end, band in self.spans if origin != destination else ():
            moment, trip = max(now, begin), trips[band]
            if end <= now:
                continue
            if self.rule == "step":
                return now + trip
            if self.rule == "wait":
                if begin >= best:
                    break
                best = min(best, moment + trip)
            elif trip < math.inf:
                if moment + left * trip <= end + 1e-9:
                    return moment + left * trip
                left -= (end - moment) / trip
        return best if origin != destination else now

    def bends(self, origin, destination):
        """Departures between which the arrival is linear."""
        trips = self.times[origin][destination]
        spans = [span for span in self.spans if span[0] < 3 * DAY]
        found = [begin for begin, _, _ in spans]
        if self.rule == "wait":
            found += [begin + trips[band] - trip for begin, _, band in spans for trip in trips]
        for last in range(len(spans) if self.rule == "blend" else 0):
            # Drive backwards from an arrival at the beginning of this span.
            left = 1.0
            for begin, end, band in reversed(spans[:last]):
                if end - left * trips[band] >= begin:
                    found.append(end - left * trips[band])
                    break
                left -= (end - begin) / trips[band] if trips[band] else 0
        return [moment for moment in found if math.isfinite(moment)]


class Corners:
    """Each trip's rows of (departure, travel time)."""

    def __init__(self, trips):
        self.trips, self.last_change = trips, max(rows[-1][0] for rows in trips.values())

    def problem(self, **options):
        return TDTSP.from_piecewise(self.trips, **options)

    def varied(self, speed):
        return Corners({trip: [(at, time / speed) for at, time in rows] for trip, rows in self.trips.items()})

    def takes_no_time(self, origin, destination):
        return not any(time for _, time in self.trips.get((origin, destination), [(0, math.inf)]))

    def arrival(self, origin, destination, now):
        if (rows := self.trips.get((origin, destination))) is None:
            return now if origin == destination else math.inf
        if now <= rows[0][0] + GRACE:
            return now + rows[0][1]
        for (begin, before), (end, after) in pairwise(rows):
            if now <= end + GRACE:
                return now + before + (after - before) * min((now - begin) / (end - begin), 1)
        return now + rows[-1][1]

    def bends(self, origin, destination):
        return [departure for departure, _ in self.trips.get((origin, destination), ())]


class Van(NamedTuple):
    """A vehicle with the day's values for what it leaves out. An open start or end is None."""

    start: int | None
    end: int | None
    depot: int | None
    leaves: float
    latest_start: float
    until: float
    capacity: tuple  # by kind of load
    breaks: tuple
    reload: float | None
    barred: frozenset  # the stops that it may not serve
    roads: tuple  # its profile and its speed factor
    limits: tuple  # stops, seconds, metres and seconds of driving
    costs: tuple  # if used, by the hour, by the km and by the hour of driving

    @property
    def starts_empty(self):
        return self.depot != self.start


class Outcome(NamedTuple):
    missing_roads: int
    lateness: float
    duration: float
    travel: float  # the metres if those are the objective, or else the driving
    departure: float
    driving: float
    metres: float


def given(*values):
    return next((value for value in values if value is not None), None)


def by_kind(amounts):
    return {} if amounts is None else amounts if isinstance(amounts, dict) else {"": amounts}


def beyond(amount, limit):
    return amount - limit if amount > limit + GRACE else 0


class Fleet:
    """The travel times, and all else as the keywords of `TDTSP`. A route lists the stops after its start."""

    def __init__(self, travel, **rules):
        self.travel, self.rules, self.get = travel, rules, rules.get
        self.service, self.objective = rules["service"], rules.get("objective", "duration")
        self.is_listed = "vehicles" in rules
        self.kinds = list(by_kind(self.get("deliver")) | by_kind(self.get("collect")))
        rows = [(row, copy) for row in rules.get("vehicles", [Vehicle()]) for copy in range(row.count)]
        vans = [self.completed(row) for row, _ in rows]
        self.bases = {place for van in vans for place in (van.start, van.end, van.depot)} - {None}
        self.stops = [stop for stop in range(len(self.service)) if stop not in self.bases]
        self.pairs = {(at, stop) for stop, at in self.get("fetch_at", {}).items() if at not in self.bases}
        self.vans = [
            van._replace(barred=frozenset(self.barred(row, copy, number, van.depot)))
            for number, (van, (row, copy)) in enumerate(zip(vans, rows, strict=True))
        ]
        self.last = None if self.is_listed else self.get("end") or None
        self.first_shift = min(van.leaves for van in self.vans)
        self.route_aims, self.roads, self.bends = map(cache, (self.route_aims, self.roads, self.bends))

    def completed(self, row):
        start, usual_end = given(row.start, "open" if self.get("open_start") else 0), self.get("end", 0)
        if usual_end == 0:
            usual_end = "open" if self.get("open_start") else start
        elif usual_end is None or not self.is_listed:
            usual_end = "open"
        places, (leaves, until) = (
            (start, given(row.end, usual_end), given(row.depot, start)),
            row.shift or [None] * 2,
        )
        capacity = by_kind(self.get("capacity")) | by_kind(row.capacity)
        breaks = np.reshape(given(row.break_, self.get("break_"), ()), (-1, 3)).tolist()
        limits = (row.max_stops, 1), (row.max_hours, HOUR), (row.max_km, KM), (row.max_driving_hours, HOUR)
        return Van(
            *(None if place == "open" else place for place in places),
            given(leaves, self.get("start"), 0),
            given(row.latest_start, self.get("latest_start"), math.inf),
            given(until, self.get("until"), math.inf),
            tuple(capacity.get(kind, math.inf) for kind in self.kinds),
            tuple(sorted(map(tuple, breaks), key=lambda rest: (rest[1], rest[0]))),
            given(row.reload, self.get("reload")),
            frozenset(),
            (row.profile, row.speed_factor),
            tuple(given(limit, math.inf) * unit for limit, unit in limits),
            (row.fixed_cost, row.cost_per_hour, row.cost_per_km, row.cost_per_driving_hour),
        )

    def barred(self, row, copy, number, depot):
        names = {str(number + 1)} if row.name is None else {row.name, f"{row.name} {copy + 1}"}
        for stop in self.stops:
            is_skilled = set(self.get("skills", {}).get(stop, ())) <= set(row.skills)
            is_named = names & set(self.get("allowed_vehicles", {}).get(stop, names))
            source = self.get("fetch_at", {}).get(stop)
            if not (is_skilled and is_named) or (source in self.bases and source != depot):
                yield stop

    def roads(self, profile, speed):
        """The travel times and the metres."""
        if profile is None:
            return self.travel.varied(speed), self.get("distances")
        times, metres = self.rules["profiles"][profile]
        return self.travel.varied(speed, np.array(times)), given(metres, self.get("distances"))

    def bends(self, roads, origin, destination):
        return self.roads(*roads)[0].bends(origin, destination)

    @property
    def problem(self):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            return self.travel.problem(**self.rules)

    def priority(self, stop):
        """A stop is required if one is that cannot be served without it."""
        priorities, dependent = self.get("priorities", [1] * len(self.service)), [stop]
        links = [*self.get("precedences", ()), *self.pairs, *(pair[::-1] for pair in self.pairs)]
        for each in dependent:
            dependent += {after for before, after in links if before == each} - set(dependent)
        is_fixed = any(priorities[each] == "required" or each == self.last for each in dependent)
        return math.inf if is_fixed or not self.get("drop") else priorities[stop]

    def amounts(self, name, stop):
        table = by_kind(self.get(name))
        return np.array([table[kind][stop] if kind in table else 0 for kind in self.kinds], float)

    def from_depot(self, stop):
        return self.amounts("deliver", stop) * all(stop != receiver for _, receiver in self.pairs)

    def taken_on(self, stop):
        """What it collects for the depot, and what it fetches for other stops."""
        collected = self.amounts("collect", stop)
        fetched = sum(self.amounts("deliver", receiver) for source, receiver in self.pairs if source == stop)
        return collected * np.any((collected != fetched) & (collected != 0)), fetched

    def loads(self, van, route):
        """For each trip, what is on board of each kind as it begins and after each of its stops."""
        trips, loads, parcels = [[]], [], np.zeros(len(self.kinds))
        for stop in route:
            trips.append([]) if stop == van.depot else trips[-1].append(stop)
        for trip in trips:
            goods = sum(map(self.from_depot, trip))
            loads.append([goods + parcels])
            for stop in trip:
                collected, fetched = self.taken_on(stop)
                goods = goods + collected - self.from_depot(stop)
                parcels = parcels + fetched - (self.amounts("deliver", stop) - self.from_depot(stop))
                loads[-1].append(goods + parcels)
        return loads

    def is_loaded(self, van, route):
        """Whether the vehicle has been to its depot before each delivery from there."""
        before = route[: route.index(van.depot)] if van.depot in route else route
        return not (van.starts_empty and any(self.from_depot(stop).any() for stop in before))

    def overload(self, van, route):
        """As far as the clock has no part in it."""
        peaks = (np.max(trip, axis=0).tolist() for trip in self.loads(van, route) if self.kinds)
        too_many = beyond(sum(stop != van.depot for stop in route), van.limits[0])
        return too_many + sum(sum(map(beyond, peak, van.capacity)) for peak in peaks)

    def broken(self, van, route):
        """Precedences and pairs, and stops that are not this vehicle's."""
        pairs = {
            (before, after) for before, after in (*self.get("precedences", ()), *self.pairs) if after in route
        }
        wrong = van.barred.intersection(route)
        return len(wrong) + sum(before not in route[: route.index(after)] for before, after in pairs)

    # A route's stages each take the clock and give (clock, missing roads, lateness, driving, metres).

    def drive(self, van, origin, destination, now):
        travel, distances = self.roads(*van.roads)
        if (arrival := travel.arrival(origin, destination, now)) == math.inf:
            return now, 1, 0, 0, 0
        metres = distances[origin][destination] if distances and origin != destination else 0
        return arrival, 0, 0, arrival - now, metres[travel.band(now)] if isinstance(metres, list) else metres

    def setup(self, van, before, stop):
        travel = self.roads(*van.roads)[0]
        if before is not None and travel.takes_no_time(before, stop) and travel.takes_no_time(stop, before):
            return 0
        return self.rules["setup"][stop] if "setup" in self.rules else 0

    @staticmethod
    def stay(windows, length, now, waits=True, counts=True):
        for opens, closes in windows:
            begin = max(now, opens) if waits else now
            if begin <= closes + GRACE:
                return begin + length, 0, 0, 0, 0
        return begin + length, 0, (begin - closes) * counts, 0, 0

    def stages(self, van, route):
        """Each with the clocks at which it bends, and whether the break may come before it."""
        places, stages = [*([] if van.start is None else [van.start]), *route], []

        def add_stay(windows, length, may_rest=True, **how):
            bends = [edge for window in windows for edge in window]
            stages.append((partial(self.stay, windows, length, **how), bends, may_rest))

        def add_trip(*trip):
            stages.append((partial(self.drive, van, *trip), self.bends(van.roads, *trip), True))

        def hours(stop, setup=0):
            """When the setup may begin."""
            ahead = 0 if self.get("setup_in_window") else setup
            finishes = self.get("finish_in_window") and stop not in self.bases
            early = setup + self.service[stop] if finishes else ahead
            windows = self.get("windows", {}).get(stop, [(-math.inf, math.inf)])
            return [(opens - ahead, closes - early) for opens, closes in windows]

        for visit, stop in enumerate(places):
            if not visit and van.start is not None:
                add_stay(hours(stop), self.service[stop], counts=False)
                continue
            if visit:
                add_trip(places[visit - 1], stop)
            setup = self.setup(van, places[visit - 1] if visit else None, stop)
            add_stay(
                hours(stop, setup), setup + ((van.reload or 0) if stop == van.depot else self.service[stop])
            )
        if van.end is not None and places:
            add_trip(places[-1], van.end)
            add_stay(hours(van.end), 0, may_rest=False, waits=False)
        add_stay([(-math.inf, van.until)], 0, may_rest=van.end is None and bool(places))
        return stages

    def with_each_break(self, van, stages):
        """The stages with each run of the vehicle's breaks in each place, after that run's numbers."""
        yield range(0), stages
        slots = [slot for slot, (_, _, may_rest) in enumerate(stages) if may_rest]
        for first, end in combinations(range(len(van.breaks) + 1), 2):
            for chosen in combinations_with_replacement(slots, end - first):
                rested = list(stages)
                for slot, (*hours, length) in zip(chosen[::-1], van.breaks[first:end][::-1], strict=True):
                    rested.insert(slot, (partial(self.stay, [hours], length), hours, False))
                yield range(first, end), rested

    def driven(self, van, stages, taken, departure):
        """None if it lacks a break that is due, or its first is not the first whose range is still to end."""
        if taken and taken[0] != sum(departure >= closes for _, closes, _ in van.breaks):
            return None
        now, missing_roads, lateness, driving, metres = departure, 0, 0, 0, 0
        for stage, _, _ in stages:
            now, missing, late, time, way = stage(now)
            missing_roads, lateness = missing_roads + missing, lateness + late
            driving, metres = driving + time, metres + way
        for number, (_, closes, _) in enumerate(van.breaks):
            if number not in taken and departure < closes < now - GRACE:
                return None
        travel = metres if self.objective == "distance" else driving
        return Outcome(missing_roads, lateness, now - departure, travel, departure, driving, metres)

    def departures(self, van, stages):
        """The corners of the route's end as a function of its departure, and moments just beside them."""
        edges = [edge for windows in self.get("windows", {}).values() for each in windows for edge in each]
        closes = [rest[1] for rest in van.breaks]
        last = max([van.leaves, self.travel.last_change, *edges, *closes]) + 1
        last = max(van.leaves, min(last, van.latest_start, van.until))
        # Between two departures, the clock is `level + slope * departure`.
        pieces = [(van.leaves, last, 0, 1)]
        for stage, bends, _ in [(lambda now: (now,), closes, 0), *stages, (lambda now: (now,), closes, 0)]:
            before, pieces = pieces, []
            for low, high, level, slope in before:
                cuts = {(bend - level) / slope for bend in bends if slope > 1e-9}
                cuts = sorted(cut for cut in cuts if low + 1e-8 < cut < high - 1e-8)
                for begin, end in pairwise([low, *cuts, high]):
                    one, other = (2 * begin + end) / 3, (begin + 2 * end) / 3
                    here, there = stage(level + slope * one)[0], stage(level + slope * other)[0]
                    rise = (there - here) / (other - one) if end - begin > 1e-5 else 0
                    pieces.append((begin, end, here - rise * one, rise))
        corners = {round(corner, 8) for piece in pieces for corner in piece[:2]}
        near = ((corner + nudge, abs(nudge)) for corner in corners for nudge in (-NUDGE, 0, NUDGE))
        return [(moment, nudge) for moment, nudge in near if van.leaves <= moment <= last]

    def outcome(self, van, route):
        """The departure is chosen without regard to the vehicle's limits, but the breaks' places are not."""
        choices, departure = list(self.with_each_break(van, self.stages(van, route))), van.leaves
        if self.get("flexible_start"):
            tried = [
                (*day[:3], moment, nudge)
                for taken, stages in choices
                for moment, nudge in self.departures(van, stages)
                if (day := self.driven(van, stages, taken, moment))
            ]
            departure = least(tried)[3]
        tried = [self.driven(van, stages, taken, departure) for taken, stages in choices]
        return least(filter(None, tried), lambda day: (*self.faults(van, day), *self.goals(van, day)))

    @staticmethod
    def faults(van, day):
        """Missing roads, and the overload and the lateness that the clock brings."""
        _, seconds, metres, driving = van.limits
        too_far = beyond(day.metres, metres) / KM + beyond(day.driving, driving) / HOUR
        return day.missing_roads, too_far, day.lateness + beyond(day.duration, seconds)

    @staticmethod
    def expense(van, day):
        return float(np.dot(van.costs, [1, day.duration / HOUR, day.metres / KM, day.driving / HOUR]))

    def goals(self, van, day):
        if self.objective == "makespan":
            return day.departure + day.duration - self.first_shift, day.duration
        if self.objective == "expense":
            return self.expense(van, day), day.duration
        return (day.duration, day.travel) if self.objective == "duration" else (day.travel, day.duration)

    def route_aims(self, van, route):
        if self.is_listed and not route:
            return (0,) * 7
        missing_roads, too_far, lateness = self.faults(van, day := self.outcome(van, route))
        overload = self.overload(van, route) + too_far
        return missing_roads, self.broken(van, route), overload, lateness, 0, *self.goals(van, day)

    def together(self, by_route, served):
        totals = [sum(column) for column in zip(*by_route, strict=True)]
        totals[1] += sum(source in served and receiver not in served for source, receiver in self.pairs)
        totals[4] = sum(self.priority(stop) for stop in self.stops if stop not in served)
        if self.objective == "makespan":
            totals[5] = max(aims[5] for aims in by_route)
        return tuple(totals)

    def aims(self, routes):
        by_route = [self.route_aims(van, tuple(route)) for van, route in zip(self.vans, routes, strict=True)]
        return self.together(by_route, {stop for route in routes for stop in route})

    def after_starts(self, routes):
        """From routes as the package writes them."""
        return [route[van.start is not None :] for van, route in zip(self.vans, routes, strict=True)]

    def routes_of(self, individual, problem):
        """`to_routes` leaves out a fixed end, which is listed here if it is a stop to serve."""
        routes = self.after_starts(to_routes(individual, problem))
        return routes if self.last is None or self.last in routes[0] else [[*routes[0], self.last]]

    def with_starts(self, routes):
        return [
            [van.start, *route][van.start is None :] for van, route in zip(self.vans, routes, strict=True)
        ]

    def every_route(self, van, stops):
        """Without `reload`, a vehicle that starts empty may call at its depot once."""
        call = [(), (van.depot,)] if van.starts_empty or van.reload is not None else [()]
        gaps = [call if van.starts_empty else [()], *[call] * (len(stops) - 1)]
        for order, calls in product(permutations(stops), product(*gaps)):
            if van.reload is None and sum(map(len, calls)) > 1:
                continue
            if self.last is None or order[-1:] == (self.last,):
                yield tuple(each for gap, stop in zip(calls, order, strict=False) for each in (*gap, stop))

    def timed_routes(self, van, stops):
        """The aims of every route, but for those which lose before the clock is read."""
        found, routes = [], {route for route in self.every_route(van, stops) if self.is_loaded(van, route)}
        for *floor, route in sorted(
            (0, self.broken(van, each), self.overload(van, each), each) for each in routes
        ):
            if found and min(found)[:3] < (*floor[:2], floor[2] - SAME):
                break
            found.append(self.route_aims(van, route))
        return sorted(found)

    def best_aims(self):
        @cache
        def worth_trying(van, stops):
            found = self.timed_routes(van, stops)
            if self.objective != "makespan":
                return [least(found)]
            # A route that ends later is of use if it is shorter.
            return [aims for at, aims in enumerate(found) if all(aims[6] < one[6] for one in found[:at])]

        totals, vehicles = [], range(len(self.vans))
        owners = ([*vehicles, *([None] if self.priority(stop) < math.inf else [])] for stop in self.stops)
        for choice in product(*owners):
            shares = defaultdict(tuple)
            for stop, vehicle in zip(self.stops, choice, strict=True):
                shares[vehicle] += (stop,)
            served = set(self.stops) - set(shares[None])
            if any((source in served) != (receiver in served) for source, receiver in self.pairs):
                continue
            choices = (worth_trying(self.vans[vehicle], shares[vehicle]) for vehicle in vehicles)
            totals += [self.together(by_route, served) for by_route in product(*choices)]
        return least(totals)

    def best_split(self, order):
        """The aims of the best routes that keep this order of the stops."""
        splits = (
            [order[begin:end] for begin, end in pairwise([0, *cuts, len(order)])]
            for count in range(len(self.vans))
            for cuts in combinations(range(1, len(order)), count)
        )
        return least(self.aims(routes + [[]] * (len(self.vans) - len(routes))) for routes in splits)

    def random_routes(self, rng):
        routes = [[] for _ in self.vans]
        for stop in sorted(rng.permutation(self.stops).tolist(), key=lambda stop: stop == self.last):
            if self.priority(stop) == math.inf or rng.random() < 0.7:
                van, route = self.vans[vehicle := rng.integers(len(routes))], routes[vehicle]
                is_due = van.starts_empty and van.depot not in route
                if is_due or (route and van.reload is not None):
                    route += [van.depot] * (rng.random() < 0.3 or not self.is_loaded(van, [*route, stop]))
                route.append(stop)
        return routes


def least(choices, key=tuple):
    """Amounts that differ by rounding or a nudge tie, but none ties with zero."""
    choices = list(choices)
    for place in range(len(key(choices[0]))):
        lowest = min(key(choice)[place] for choice in choices)
        choices = [choice for choice in choices if key(choice)[place] <= lowest + SAME * (lowest != 0)]
    return choices[0]


def random_travel(rng, size, start, unit):
    """Trips need not keep the triangle inequality."""
    kind, bands = rng.choice(["steady", "steps", "bands", "factors", "corners"]), int(rng.integers(2, 5))
    rule, closed = rng.choice(["blend", "wait", "step"]).item(), rng.random() < 0.2
    times = unit * rng.integers(2, 20, (size, size, 1 if kind == "steady" else bands)).astype(float)
    times[rng.random((size, size)) < 0.2 * closed] = np.inf
    if kind == "corners":
        trips = {}
        for origin, destination in permutations(range(size), 2):
            # A gap of 0 is a jump. The arrival never falls.
            gaps, rows = unit * rng.choice([0, 5, 10, 20, 30], bands), []
            departure, time = start - 5 * unit, times[origin, destination, 0]
            for gap, wanted in zip(gaps.tolist(), times[origin, destination].tolist(), strict=True):
                departure, time = departure + gap, max(wanted, time - gap)
                rows.append((departure, time))
            if time < np.inf or (origin, destination) == (0, size - 1):
                trips[origin, destination] = rows if time < np.inf else [(0, unit)]
        return Corners(trips)
    if kind != "factors" and bands > 1:
        times[rng.random(times.shape) < 0.05 * closed] = np.inf
    if kind in ("steady", "steps"):
        step = start + 16 * unit
        return Bands(times, [band * step for band in range(times.shape[2])], rule, step)
    begins = np.sort((start + 8 * unit * rng.choice(np.arange(-1, 8), bands, replace=False)) % DAY).tolist()
    if kind == "factors":
        return Bands(times[:, :, 0], begins, rule, factors=rng.choice([0.5, 1, 1.5, 2.25], bands))
    return Bands(times, begins, rule)


def random_fleet(stops, seed, alike=False, **fixed):
    """Each rule is there or not, by the seed. Rules that are given hold in any case."""
    rng = np.random.default_rng(seed)

    def chance(share):
        return bool(rng.random() < share)

    def moment(low, high):
        return start + unit * int(rng.integers(low, high))

    def some_break():
        opens = moment(0, 40)
        return opens, opens + unit * int(rng.integers(0, 25)), unit * int(rng.integers(1, 15))

    def some_vehicle():
        start = int(rng.integers(places)) if chance(0.5) else None
        has_depot = start is not None or not rules["open_start"]
        return Vehicle(
            count=2 if chance(0.15) else 1,
            start=start,
            end=[None, None, "open", int(rng.integers(places))][rng.integers(4)],
            shift=(moment(0, 25) if chance(0.4) else None, moment(40, span + 40) if chance(0.4) else None),
            capacity=int(rng.integers(7, 16)) if has_loads and chance(0.6) else None,
            break_=some_break() if chance(0.25) else None,
            reload=unit * int(rng.choice([0, 3])) if has_loads and has_depot and chance(0.2) else None,
        )

    unit, places, is_listed = int(rng.choice([1, 60])), int(rng.integers(1, 4)), alike or chance(0.85)
    start, span, has_loads = int(rng.choice([0, 600, 85000])), 12 * stops + 10, chance(0.5)
    objective = rng.choice(["duration", *OBJECTIVES]).item()
    rules = {"start": start, "objective": objective, "open_start": chance(0.12), "drop": chance(0.35)}
    rules |= {
        "finish_in_window": chance(0.2),
        "flexible_start": chance(0.4),
        "end": None if chance(0.15) else 0,
    }
    rules |= fixed | ({"drop": False} if alike else {})
    if is_listed:
        rows = [some_vehicle() for _ in range(rng.integers(1, 4))]
        rows = rows[:2] if sum(row.count for row in rows) > 3 else rows
        rules["vehicles"] = (
            [Vehicle(**vars(rows[0]) | {"count": len(rows) + 1, "reload": None})] if alike else rows
        )
    bases = Fleet(Corners({(0, 1): [(0, 0)]}), service=[], **rules).bases
    size = max(stops + len(bases), 1 + max(bases, default=0))
    served = rng.permutation([stop for stop in range(size) if stop not in bases]).tolist()
    if rules["flexible_start"] and chance(0.6):
        rules["latest_start"] = moment(0, 50)
    if rules["drop"]:
        rules["priorities"] = ["required" if chance(0.15) else int(rng.integers(1, 6)) for _ in range(size)]
    if chance(0.3):
        rules["until"] = moment(40, span + 40)
    if chance(0.2):
        rules["break_"] = some_break()
    if has_loads:
        goods = rng.integers(0, 8, (2, size)) * (rng.random((2, size)) < 0.7) * np.isin(range(size), served)
        rules |= {
            "deliver": goods[0].tolist(),
            "collect": goods[1].tolist(),
            "capacity": int(rng.integers(7, 20)),
        }
        if not (is_listed or rules["open_start"]) and chance(0.5):
            rules["reload"] = 2 * unit
    if not is_listed and served[-1] and chance(0.25):
        rules["end"] = served[-1]
    share, rules["windows"] = rng.choice([0, 0.4, 0.9]), {}
    for stop in (stop for stop in range(size) if chance(share if stop in served else share / 3)):
        opens, width = moment(0, span if stop in served else 20), 25 if stop in served else 50
        turns = [opens + unit * (width + 5) * turn for turn in range(rng.integers(1, 3))]
        rules["windows"][stop] = [(turn, turn + unit * int(rng.integers(2, width))) for turn in turns]
    pairs = [sorted(rng.integers(0, len(served), 2)) for _ in range(rng.choice([0, 0, 2]))]
    rules["precedences"] = [(served[one], served[other]) for one, other in pairs if one != other]
    rules["service"] = (unit * rng.integers(0, 7, size)).tolist()
    # Few values, so that the tie-break often decides.
    rules["distances"] = (1000 * rng.integers(1, 5, (size, size))).tolist()
    return Fleet(random_travel(rng, size, start, unit), **rules | fixed)


def random_fleets(seeds, most=5, **options):
    """With their seeds and problems, unless a stop is cut off. Slow rules get fewer stops."""
    for seed in seeds:
        stops = 2 + seed % (most - 1)
        fleet = random_fleet(stops, seed, **options)
        slow = (
            fleet.get("flexible_start"),
            any(van.reload is not None for van in fleet.vans),
            any(van.breaks for van in fleet.vans),
        )
        if sum(slow) > (1 if stops < 5 else not slow[0]):
            fleet = random_fleet(min(stops, 6 - sum(slow) - slow[0]) or 1, seed, **options)
        try:
            yield seed, fleet, fleet.problem
        except InputError as error:
            if "no road leads" not in str(error):
                raise


def city_fleet(stops, seed, rules):
    """A working day in a town, for two or three vans. The rules are words, such as "windows loads"."""
    rng, hour, rules, count = np.random.default_rng(seed), HOUR, rules.split(), 2 + seed % 2
    points = 2400 * rng.random((stops + 1, 2))
    times = np.rint(np.linalg.norm(points[:, np.newaxis] - points, axis=2))
    opens = {stop: int(rng.integers(8, 14)) * hour for stop in range(1, stops + 1) if rng.random() < 0.7}
    deliver = [0, *rng.integers(1, 8, stops).tolist()]
    unlike = [Vehicle(), Vehicle(shift=(8.5 * hour, None), end="open"), Vehicle(shift=(9 * hour, None))]
    keywords = {
        "windows": {"windows": {stop: [(moment, moment + 2 * hour)] for stop, moment in opens.items()}},
        "loads": {"deliver": deliver, "capacity": 1 + int(1.3 * sum(deliver) / count)},
        "reloads": {"deliver": deliver, "capacity": 14, "reload": 600},
        "breaks": {"break_": (10 * hour, 11.5 * hour, 1800)},
        "flexible": {"flexible_start": True},
        "makespan": {"objective": "makespan"},
        "unlike": {"vehicles": unlike[:count]},
        "traffic": {},
    }
    day = {"service": [0] + [600] * stops, "start": 8 * hour, "until": 18 * hour}
    day |= {"vehicles": [Vehicle(count=count)]} | {k: v for rule in rules for k, v in keywords[rule].items()}
    if "traffic" in rules:
        begins, factors = [hour * each for each in (0, 7, 9, 12, 16, 19)], [1, 1.6, 1.1, 1.2, 1.5, 1.05]
        return Fleet(Bands(times, begins, "blend", factors=np.array(factors)), **day)
    return Fleet(Bands(times[:, :, np.newaxis], [0], "wait", step=hour), **day)


def assert_same_aims(found, expected, case=None):
    """However slight, a fault counts."""
    assert np.allclose(found, expected, rtol=0, atol=1e-3), (case, found, expected)
    assert [aim > 0 for aim in found[:4]] == [aim > 0 for aim in expected[:4]], (case, found, expected)
