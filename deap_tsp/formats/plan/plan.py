"""A schedule joined to what the user said about each stop: what every output is made from."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.plan.clock_text import (
    amount_text,
    counted,
    date_text,
    money_text,
    number_text,
    time_text,
)
from deap_tsp.formats.plan.goods import Amounts, Parcel, amounts_at, kinds_shown, load_text, partners_of
from deap_tsp.formats.plan.later.past import past_row
from deap_tsp.formats.plan.limits import SCALES, Use, uses_of
from deap_tsp.formats.plan.rows import IDLE, LEFT_OUT, RELOAD, PlanRow
from deap_tsp.formats.plan.safe_text import encodable
from deap_tsp.formats.plan.thin_hours import FEW_TRIPS, thin_hours
from deap_tsp.messages import distance_text, listed, shown, warn
from deap_tsp.problems.base import (
    Problem,
    data_of,
    earlier_plan_of,
    model_of,
    names_vehicles,
    once_per_problem,
    routes_of,
    rules_of,
    source_of,
    vehicles_of,
)
from deap_tsp.problems.data import DayData, ProblemData
from deap_tsp.problems.fleet.eligibility import barred_stops
from deap_tsp.problems.rules.goods import named
from deap_tsp.problems.rules.options import DriverRules
from deap_tsp.problems.rules.skills import lacking, vehicles_named
from deap_tsp.problems.rules.vehicles import COSTS, Vehicle
from deap_tsp.problems.schedule import LeftOut, Schedule, Visit, is_used, makespan_of
from deap_tsp.problems.timed import TDTSP

_MOST_NAMED, _MOST_LEFT_OUT_NAMED = 5, 12
NEGLIGIBLE = 1e-5  # of a wait, such as a flexible start leaves by rounding
_PARTS = ("driving", "waiting", "setup", "service")  # of the length of a day
_TOO_MUCH = {"max_stops": "Too many stops", "max_hours": "Too long a day", "max_km": "Too far"}
_TOO_MUCH["max_driving_hours"] = "Too much driving"


class Plan:
    """One vehicle's tour, timed once. `plan_of` takes a fleet too."""

    number = 0  #: Among the routes that are driven. It gives the route its colour in every output.

    def __init__(self, problem: Problem, tour: Collection[Any]) -> None:
        model_of(problem)
        self.individual = tour  #: As it was given.
        self._describe(problem, problem.schedule(tour), vehicles_of(problem))
        self._list_visits(vehicles_of(problem)[0])

    def _describe(self, problem: Problem, schedule: Schedule, vehicles: Sequence[Vehicle]) -> None:
        self.problem, self.unit, self.name = problem, problem.unit, encodable(problem.name)
        self.objective = problem.objective if isinstance(problem, TDTSP) else "duration"
        self.schedule, self.rules, self._windows = schedule, _rules_for(problem, vehicles), problem.windows
        #: The plan that this one goes on from.
        self.earlier = earlier_plan_of(problem)
        #: Whether the user gave vehicles, whose names the outputs then have.
        self.names_vehicles = names_vehicles(problem)
        self.is_in_metres = is_in_metres(problem)
        self._bases = bases_of(vehicles)
        day = self._day = data.day if isinstance(data := data_of(problem), DayData) else None
        #: The places at which any vehicle starts its day, loads or ends.
        self.depots = day.bases if day else self._bases
        self.has_promises = bool(day and day.has_promises)
        #: For each stop whose delivery is fetched at another, that other.
        self.pairs = day.pairs if day else {}
        #: Those that the outputs count.
        self.load_kinds = kinds_shown(day, vehicles) if day else ()
        self.has_costs = any(getattr(each, name) for each in vehicles for name in COSTS)
        never = (math.nan,) * 5
        #: The stops that are left out, with no times.
        self.absent = [
            self._row(-1, Visit(each.stop, *never, setup=math.nan), LEFT_OUT + why_text(each))
            for each in schedule.left_out
        ]

    def _list_visits(self, vehicle: Vehicle) -> None:
        self.vehicle, visits = encodable(str(vehicle.name)), self.schedule.visits
        #: The vehicle as it was described.
        self.equipment = vehicle
        (self.route,) = routes_of(self.problem, self.schedule)
        driver = self.vehicle if self.names_vehicles else ""
        #: How far it had come, if its day had begun.
        self.outset = self.earlier.outsets.get(str(vehicle.name)) if self.earlier else None
        #: Its visits until then. Its rows begin with the last of them again.
        self.past: list[PlanRow] = []
        if self._day and self.outset:
            row_of = partial(self._row, -1, status="", vehicle=driver)
            self.past = [past_row(self._day, each, row_of) for each in self.outset.past]
        self.is_idle = self.names_vehicles and not is_used(self.route) and not self.past
        #: Whether it has nothing more to do than to end the last of those visits.
        self.is_over = bool(self.past) and not is_used(self.route)
        status = IDLE if self.is_idle else ""
        self.rows = [self._row(order, visit, status, driver) for order, visit in enumerate(visits)]
        #: When the vehicle sets off.
        self.start: float = visits[0].arrival if visits and self.rules.flexible_start else vehicle.shift[0]

    @property
    def whole_shift(self) -> Vehicle:
        """One vehicle as it began its day."""
        shifts = self._day.whole_shifts if self._day else ()
        return next((each for each in shifts if each.name == self.equipment.name), self.equipment)

    @property
    def routes(self) -> Sequence["Plan"]:
        """One for each vehicle."""
        return (self,)

    @property
    def driven(self) -> Sequence["Plan"]:
        """The routes of the vehicles that set off, or else the first."""
        return [each for each in self.routes if is_used(each.route) or each.past] or self.routes[:1]

    @property
    def served(self) -> list[PlanRow]:
        """The visits to stops, without those to where their vehicle starts, reloads or ends."""
        return [row for row in self.rows if row.stop not in self._bases]

    @property
    def is_bare(self) -> bool:
        """Whether it has only numbers, as a benchmark's plan: no names, and no unit."""
        return not (self.unit or self.problem.names)

    @property
    def capacity(self) -> Amounts:
        """One vehicle's, for the kinds of load in which it has a limit."""
        limits = named(self.equipment.capacity)
        return {kind: limits[kind] for kind in self.load_kinds if limits.get(kind, math.inf) < math.inf}

    @property
    def fullest(self) -> Amounts:
        """The most that one vehicle has on board, of each kind."""
        loads = {kind: [row.on_board.get(kind, 0.0) for row in self.rows] for kind in self.load_kinds}
        # With an open start, the first stop's delivery is on board before any departure.
        for each in (each for each in self.schedule.excesses if each.limit == "capacity"):
            loads[each.kind].append(self.capacity[each.kind] + each.amount)
        return {kind: max(amounts, default=0.0) for kind, amounts in loads.items()}

    @property
    def limits(self) -> dict[str, Use]:
        """One vehicle's other limits."""
        return uses_of(self.equipment, self.schedule, len(self.served), self.outset)

    @property
    def finish(self) -> float:
        """When the last vehicle is done."""
        return max((each.rows[-1].departure for each in self.driven if each.rows), default=self.start)

    @property
    def makespan(self) -> float:
        return makespan_in(self.problem, self.schedule)

    @property
    def places(self) -> list[PlanRow]:
        """Each stop once: those that are served, in driving order, and then the others."""
        firsts: dict[int, PlanRow] = {}
        return [row for row in self.rows if firsts.setdefault(row.stop, row) is row] + self.absent

    @property
    def roads(self) -> Any:
        """The `Roads` of one vehicle's profile; None if the day is not on real roads."""
        roads = source_of(self.problem).roads
        return roads and roads.of(self.equipment.profile)

    @cached_property
    def shapes(self) -> list[Floats | None] | None:
        """Each leg's road, or None for a missing one; None in all if the day is not on real roads."""
        if self.roads is None:
            return None
        try:
            return self.roads.shapes(self.problem.coordinates, self.schedule)
        except (OSError, InputError) as error:  # the plan itself must not be lost
            warn(f"the legs are written as straight lines, since their roads cannot be had: {error}")
            return None

    @property
    def legs(self) -> list[Floats]:
        """One vehicle's, each as its road or else as a straight line."""
        points = np.asarray(self.problem.coordinates)[:, :2]
        ends = [points[[origin.stop, target.stop]] for origin, target in pairwise(self.rows)]
        return [end if shape is None else shape for end, shape in zip(ends, self.shapes or ends, strict=True)]

    @property
    def has_map(self) -> bool:
        """Whether it has any stops, and they have a latitude and a longitude."""
        return (
            self.problem.coordinates is not None
            and self.problem.geographic
            and bool(self.rows or self.absent)
        )

    @property
    def tour(self) -> list[int]:
        """The user's rows in driving order, the depot first and again only at a reload."""
        return [int(self.problem.rows[stop]) for stop in Schedule(self.schedule.visits).tour]

    @property
    def stops_driven(self) -> list[Any]:
        """The tour in a form that the same day takes under other rules too, which may change its genes."""
        return [each.route.tour for each in self.routes] if self.rules.vehicles else self.schedule.tour

    @property
    def totals(self) -> dict[str, float]:
        keys = (key for key in (*_PARTS, "lateness") if key != "setup" or self.has_setups)
        return {key: getattr(self.schedule, key) for key in keys}

    @property
    def has_setups(self) -> bool:
        return self.rules.setup is not None

    @property
    def rest(self) -> float:
        """The time spent on breaks."""
        return math.fsum(row.rest for row in self.rows)

    @property
    def summary(self) -> str:
        """Such as ``Total 2 h: driving 1 h 10 min, service 50 min; distance 31.5 km``."""
        if not math.isfinite(self.schedule.cost):
            return "The tour cannot be driven"
        total = f"Total {amount_text(self.schedule.cost, self.unit)}"
        amounts = {key: amount for key in _PARTS if (amount := getattr(self.schedule, key)) > NEGLIGIBLE}
        parts = [f"{key} {amount_text(amount, self.unit)}" for key, amount in amounts.items()]
        parts += [f"break {amount_text(self.rest, self.unit)}"] if self.rest else []
        figures = [f"{total}: {', '.join(parts)}" if len(parts) > 1 else total]
        if self.schedule.distance is not None:
            figures.append(f"distance {self.distance_text(self.schedule.distance)}")
        if self.has_costs:
            figures.append(f"expense {money_text(self.schedule.expense)}")
        return "; ".join(figures)

    @property
    def faults(self) -> list[str]:
        """A sentence for each kind of rule that the tour breaks."""
        name, schedule = self._name, self.schedule
        roads = [f"from {name(a)} to {name(b)}" for a, b in schedule.missing_roads]
        kinds = {"No road, so the times leave out the trip": roads, "Late": self._delays()}
        visited = {row.stop for row in self.rows}
        kinds["Out of order"], kinds["Parted pair"] = [], []
        for a, b in schedule.broken_precedences:
            if self.pairs.get(b) != a:
                kinds["Out of order"].append(f"{name(a)} must precede {name(b)}")
            elif {a, b} <= visited:
                kinds["Out of order"].append(f"the goods for {name(b)} must first be fetched at {name(a)}")
            else:
                kinds["Parted pair"].append(
                    f"the goods for {name(b)} are at {name(a)}, so one vehicle must serve both"
                )
        for stop in schedule.misassigned:
            for kind, case in self.objections(stop).items():
                kinds.setdefault(kind, []).append(case)
        for each in schedule.excesses:
            if each.limit == "capacity":
                excess = load_text({self.unit_of(each.kind): each.amount})
                case = f"by {excess} on leaving {self._visit(each.visit)}"
            else:
                over, most = each.amount * SCALES[each.limit], self.limits[each.limit].most
                case = (
                    f"{self.use_text(each.limit, over)} over its limit of {self.use_text(each.limit, most)}"
                )
            kinds.setdefault(_TOO_MUCH.get(each.limit, "Overloaded"), []).append(case)
        kinds["Lacks a fixed edge"] = [f"from {name(a)} to {name(b)}" for a, b in schedule.lacking_edges]
        return [f"{kind}: {_listing(cases)}." for kind, cases in kinds.items() if cases]

    def objections(self, stop: int) -> dict[str, str]:
        """Why the vehicle may not serve that stop, by the kind of fault; empty if it may."""
        rules, vehicle, name, found = self.rules, self.equipment, self._name(stop), {}
        if skills := lacking((rules.skills or {}).get(stop, ()), vehicle.skills):
            found["Lacks a skill"] = f"{name} needs {listed(map(shown, skills))}"
        if allowed := (rules.allowed_vehicles or {}).get(stop):
            names = [str(each.name) for each in vehicles_of(self.problem)]
            if all(names[each] != vehicle.name for word in allowed for each in vehicles_named(word, names)):
                found["Wrong vehicle"] = f"{name} is only for {listed(map(shown, allowed), last='or')}"
        if stop not in self.pairs and (depot := (rules.fetch_at or {}).get(stop)) not in (
            None,
            vehicle.depot,
        ):
            found["Wrong depot"] = f"the goods for {name} are at {self._name(depot)}"
        if self.earlier and self._day and not found and stop in self._barred:
            tied = self.earlier.ties.get(stop, vehicle.name)
            if tied != vehicle.name:
                found["Wrong vehicle"] = f"{name} stays with {shown(encodable(str(tied)))}"
            else:
                found["No goods"] = f"those for {name} are at the depot, and this vehicle has no reload"
        return found

    @cached_property
    def _barred(self) -> set[int]:
        assert self._day
        number = [each.name for each in self._day.vehicles].index(self.equipment.name)
        return set(np.flatnonzero(barred_stops(self._day)[number]).tolist())

    def _delays(self) -> list[str]:
        def overdue(what: str, due: float, late: float) -> str:
            return f"{what}, due by {time_text(due, self.unit)}, by {self._delay(late)}"

        overtime = self.schedule.overtime
        late = [overdue("the end of the day", self.rules.until, overtime)] if overtime else []
        late += [f"{row.name} by {self._delay(row.late)}" for row in self.rows if row.late > 0]
        for rest in (rest for rest in self.schedule.breaks if rest.late):
            which = f"the break of {amount_text(rest.end - rest.begin, self.unit)}"
            late.append(
                overdue(which, rest.begin - rest.late, rest.late)
                if len(self.rules.break_) > 1
                else f"the break by {self._delay(rest.late)}"
            )
        return late

    @property
    def omissions(self) -> list[str]:
        """A sentence for each reason for which stops are left out."""
        names: dict[str, list[str]] = {}
        for each in sorted(self.schedule.left_out, key=lambda each: -each.priority):
            name, reason = self._name(each.stop), encodable(each.reason)
            # A reason is a sentence about the stop, or about the other one of its pair.
            case = reason if reason.startswith(f"{name} ") else f"{name}, since {reason}" if reason else name
            names.setdefault(each.why, []).append(case)
        return [
            f"Left out, {counted(len(cases), 'stop')} ({why}): {_listing(cases, _MOST_LEFT_OUT_NAMED)}."
            for why, cases in names.items()
        ]

    @property
    def unplanned(self) -> dict[str, list[str]]:
        """The names in the table that are no stops today, by a reason such as ``closed``."""
        names: dict[str, list[str]] = {}
        for name, why in source_of(self.problem).unplanned:
            names.setdefault(encodable(why), []).append(encodable(name))
        return names

    @property
    def remarks(self) -> list[str]:
        """The problem's own notes, and what its times and places leave in doubt."""
        notes, learned = list(self.problem.notes), source_of(self.problem).learned
        if learned and (thin := thin_hours(learned, self.start, self.finish)):
            notes.append(f"The log has under {FEW_TRIPS} trips an hour {thin}, so those times are less sure.")
        if doubtful := [row.name for row in self.places if row.row in self.doubtful_places]:
            notes.append(f"Not found exactly, so check the place: {_listing(doubtful)}.")
        return list(map(encodable, notes))

    @cached_property
    def doubtful_places(self) -> dict[int, str]:
        """By row, how well its address was found and as what, unless exactly."""
        found = source_of(self.problem).doubtful_places
        return {row: encodable(f"{quality}: {place}") for row, quality, place in found}

    @property
    def notes(self) -> list[str]:
        """All that a reader must be told: the problem's notes, who is left out, and the faults."""
        return [*self.remarks, *self.omissions, *self.faults]

    @property
    def date(self) -> str:
        """Such as ``Tuesday 2 March 2027``; empty if it is not known."""
        return date_text(day) if (day := source_of(self.problem).day) else ""

    @property
    def description(self) -> str:
        return " ".join([f"{self.summary}.", *self.notes])

    def distance_text(self, metres: float) -> str:
        return distance_text(metres) if self.is_in_metres else number_text(round(metres, 3))

    def unit_of(self, kind: str) -> str:
        """Of that kind of load; empty if the user gave none."""
        return encodable(kind or source_of(self.problem).load_unit)

    def goods_text(self, amounts: Amounts) -> str:
        """Without the kinds of which there is none."""
        return load_text({self.unit_of(kind): each for kind, each in amounts.items() if round(each, 9)})

    def use_text(self, limit: str, amount: float) -> str:
        """So much of what that limit counts."""
        if limit == "max_km":
            return self.distance_text(amount)
        return number_text(amount) if limit == "max_stops" else self._delay(amount)

    def _delay(self, late: float) -> str:
        return "under 1 s" if self.unit == "s" and 0 < late < 1 else amount_text(late, self.unit)

    def _visit(self, order: int) -> str:
        row = self.rows[order]
        return f"{row.name} at {time_text(row.departure, self.unit)}"

    def _name(self, stop: int) -> str:
        return (
            str(self.problem.rows[stop])
            if self.problem.names is None
            else encodable(self.problem.names[stop])
        )

    def _row(self, order: int, visit: Visit, status: str, vehicle: str = "") -> PlanRow:
        problem, stop = self.problem, visit.stop
        day = None if stop in self._bases else self._day
        goods_on = self.earlier.aboard.get(stop, "") if self.earlier else ""
        windows = (window_text(*window, self.unit) for window in self._windows.get(stop, ()))
        return PlanRow(
            **vars(visit),
            vehicle=vehicle,
            order=order,
            row=int(problem.rows[stop]),
            name=self._name(stop),
            window=", ".join(filter(None, windows)),
            point=() if problem.coordinates is None else tuple(problem.coordinates[stop].tolist()),
            columns={encodable(header): encodable(cells[stop]) for header, cells in problem.columns.items()},
            goods_on=encodable(goods_on),
            status=RELOAD if visit.reload else status,
            pauses=tuple(rest for rest in self.schedule.breaks if rest.visit == order),
            parcels=tuple(
                Parcel(is_fetched, other, int(problem.rows[other]), self._name(other), amounts)
                for is_fetched, other, amounts in (partners_of(problem).get(stop, ()) if self.pairs else ())
            ),
            delivered=amounts_at(stop, day.load_kinds, day.goods.deliver) if day else {},
            collected=amounts_at(stop, day.load_kinds, day.goods.collect) if day else {},
        )


def is_in_metres(problem: Problem) -> bool:
    """A benchmark's distances are not: they are its travel times, in its own unit."""
    return bool(problem.unit) or not _are_distances_times(problem)


@once_per_problem
def _are_distances_times(data: ProblemData) -> bool:
    if not isinstance(data, DayData) or data.traffic.metres is None:
        return False
    return np.array_equal(data.traffic.metres, data.traffic.times)


def why_text(left_out: LeftOut) -> str:
    return encodable(left_out.reason or left_out.why)


def bases_of(vehicles: Iterable[Vehicle]) -> set[int]:
    """The stops at which they start, end or load, which are places and no stops to serve."""
    places = (place for each in vehicles for place in (each.start, each.end, each.depot))
    return {place for place in places if isinstance(place, int)}


def makespan_in(problem: Problem, schedule: Schedule) -> float:
    return makespan_of(routes_of(problem, schedule), problem.start)


def _rules_for(problem: Problem, vehicles: Sequence[Vehicle]) -> DriverRules:
    """The day's, with the shift's end, the breaks and the reload as the first of these vehicles has them."""

    def first(limits: Iterable[Any]) -> Any:
        return next((limit for limit in limits if limit not in (None, math.inf, ())), None)

    own = {name: first(getattr(each, name) for each in vehicles) for name in ("break_", "reload")}
    return replace(rules_of(problem), until=first(each.shift[1] for each in vehicles), **own)


def window_text(earliest: float, latest: float, unit: str) -> str:
    opens, closes = time_text(earliest, unit), time_text(latest, unit)
    if opens:
        return f"{opens} to {closes}" if closes else f"from {opens}"
    return f"until {closes}" if closes else ""


def _listing(cases: list[str], most: int = _MOST_NAMED) -> str:
    rest = len(cases) - most
    return "; ".join(cases[:most]) + (f"; and {rest} more" if rest > 0 else "")
