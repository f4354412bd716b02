"""The travelling salesman problem with travel times that change over the day."""

import copy
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from deap_tsp.arguments import check_counts
from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError, InputWarning
from deap_tsp.problems.base import Problem
from deap_tsp.problems.checks import as_amount, as_floats, check_amounts, read_only
from deap_tsp.problems.data import DayData
from deap_tsp.problems.day import Day
from deap_tsp.problems.fleet.checks import check_day, check_giant_tour
from deap_tsp.problems.kinds import OBJECTIVES, Steps
from deap_tsp.problems.labelled.functions import function_costs, listed_stops
from deap_tsp.problems.later.records import EarlierPlan
from deap_tsp.problems.rules.checks import FREE_END, checked_end, checked_precedences, pairs_of_stops
from deap_tsp.problems.rules.constraints import Constraints, checked_constraints
from deap_tsp.problems.rules.options import DriverRules
from deap_tsp.problems.rules.vehicles import Vehicle, checked_breaks
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.piecewise import piecewise_traffic
from deap_tsp.problems.travel.profiles import with_profiles
from deap_tsp.problems.travel.traffic import Traffic


class TDTSP(Problem):
    """A day whose travel times depend on the time of departure. Its cost is its duration.

    :param times: ``times[origin, destination, step]``, with ``inf`` where there is no road. The last step
        holds for ever; the diagonal is ignored.
    :param step: The length of a step, in the unit of the times.
    :param service: The time spent at each stop, or one time for all. The depot's is spent at the start.
    :param start: When the day begins, counted from the beginning of the first step.
    :param rule: ``"wait"`` lets the driver wait for a faster step; ``"step"`` does not, so leaving
        later can mean arriving sooner; ``"blend"`` changes speed on the way.
    :param end: The stop at which the day ends, by default the depot; None for wherever suits best.
    :param windows: For any stop, an ``(earliest, latest)`` for the start of its service, or several.
        The depot's earliest holds for the start, and its latest for the return.
    :param precedences: Pairs of stops ``(before, after)``.
    :param objective: What to make least. ``"duration"``, and then the driving; or ``"driving"``,
        ``"distance"``, ``"makespan"`` or the vehicles' ``"expense"``, and then the duration. A tour's
        ``cost`` is its duration whichever you choose.
    :param distances: Metres, as ``distances[origin, destination]`` or indexed as the times are. A trip is as
        long as its step of departure says.
    :param until: The time by which the day is over.
    :param finish_in_window: Whether a window bounds the end of service as well as its start.
    :param open_start: Whether there is no depot, and the day begins at whichever stop suits it best. It then
        ends anywhere, unless ``end`` names a stop other than the first; for that one, use `with_end`.
    :param drop: Whether stops may be left out.
    :param priorities: With ``drop``, what each stop is worth: a positive number, or ``"required"`` or
        ``inf`` for one that is never left out. By default 1 for all.
    :param break_: ``(earliest, latest, length)``: a break of that length begins within that range. A list
        of those gives several.
    :param capacity: The most that may be on board, or that by kind of load: ``{"kg": 900, "pallets": 4}``.
    :param deliver: With ``capacity``, what each stop takes off, or that by kind. The depot's is 0.
    :param collect: And what each adds.
    :param reload: The time that it takes at the depot, to which the vehicle may then return for more.
    :param flexible_start: Whether a vehicle leaves at the ``start`` or later, whenever that makes its day
        shortest.
    :param latest_start: With ``flexible_start``, the latest time at which it may leave.
    :param vehicles: A number of vehicles that are alike, or a list of `Vehicle`: see `with_vehicles`.
    :param fetch_at: For any stop, the other at which its ``deliver`` is fetched. One vehicle serves both.
    :param setup: The time to park at each stop before its service, or one time for all. It is not spent if
        the stop before is no time away.
    :param setup_in_window: Whether a window bounds the start of the setup, as in VROOM.
    :param margin: Promises to be at each stop that long before its window closes. See :ref:`promises`.
    :param skills: For any stop, the words that a vehicle's ``skills`` must all have.
    :param allowed_vehicles: For any stop, the names of the only vehicles that may serve it.
    :param profiles: For each name that is a vehicle's ``profile``, a pair ``(times, distances)``. The times
        are one matrix, or indexed as the day's are. Distances of None are the day's own.
    :param names: What to call the stops.
    :param coordinates: Where to draw the stops. They play no part in the costs.
    :raises InputError: If a value is wrong, the precedences form a circle, a stop is cut off, or two rules
        make no sense together.

    >>> import numpy as np
    >>> from deap_tsp import TDTSP
    >>> day = TDTSP(np.full((2, 2, 2), [10, 25]), step=60)  # after the first hour, trips take 25 minutes
    >>> day.cost([0, 1]), day.with_start(55).cost([0, 1])
    (20.0, 35.0)
    """

    _data: DayData
    _after_depot: tuple[int, ...] = ()  # by precedences that say nothing for as long as row 0 is the depot

    def __init__(
        self,
        times: ArrayLike,
        step: float,
        service: ArrayLike | None = None,
        start: float = 0,
        rule: str = "wait",
        *,
        end: int | None = 0,
        windows: Mapping[int, Any] | None = None,
        precedences: Iterable[tuple[int, int]] = (),
        names: Sequence[str] | None = None,
        name: str = "",
        coordinates: ArrayLike | None = None,
        objective: str = "duration",
        distances: ArrayLike | None = None,
        until: float | None = None,
        finish_in_window: bool = False,
        open_start: bool = False,
        drop: bool = False,
        priorities: Iterable[float | str] | None = None,
        break_: ArrayLike | None = None,
        capacity: float | Mapping[str, float] | None = None,
        deliver: ArrayLike | Mapping[str, ArrayLike] | None = None,
        collect: ArrayLike | Mapping[str, ArrayLike] | None = None,
        reload: float | None = None,
        flexible_start: bool = False,
        latest_start: float | None = None,
        vehicles: int | Iterable[Vehicle] | None = None,
        fetch_at: Mapping[int, int] | None = None,
        setup: ArrayLike | None = None,
        setup_in_window: bool = False,
        skills: Mapping[int, Iterable[str]] | None = None,
        allowed_vehicles: Mapping[int, Iterable[str]] | None = None,
        profiles: Mapping[str, tuple[ArrayLike, ArrayLike | None]] | None = None,
        margin: float | None = None,
    ) -> None:
        of_a_driver = (
            until,
            finish_in_window,
            open_start,
            drop,
            priorities,
            break_,
            capacity,
            deliver,
            collect,
            reload,
        )
        of_the_stops = fetch_at, setup, setup_in_window, skills, margin, allowed_vehicles
        rules = vars(DriverRules(*of_a_driver, flexible_start, latest_start, vehicles, *of_the_stops))
        rules["profiles"] = profiles
        shown: dict[str, Any] = {"names": names, "name": name, "coordinates": coordinates}
        traffic = Traffic.in_steps(times, step, rule)
        self._describe(
            traffic, service, start, end, windows, precedences, objective, distances, **shown, **rules
        )

    @classmethod
    def from_bands(
        cls,
        times: ArrayLike,
        begins: ArrayLike,
        service: ArrayLike | None = None,
        start: float = 0,
        rule: str = "blend",
        *,
        end: int | None = 0,
        windows: Mapping[int, Any] | None = None,
        precedences: Iterable[tuple[int, int]] = (),
        names: Sequence[str] | None = None,
        name: str = "",
        coordinates: ArrayLike | None = None,
        objective: str = "duration",
        distances: ArrayLike | None = None,
        factors: ArrayLike | None = None,
        **rules: Any,
    ) -> Self:
        """Return a problem in seconds, whose bands may differ in length and repeat daily.

        :param begins: When each band begins, in seconds after midnight. The last runs on to the first.
        :param factors: One for each band, by which to multiply ``times[origin, destination]``. The day then
            keeps that one matrix, and not one for each band.
        :param rules: The keywords of `TDTSP` from ``until`` on.
        :raises InputError: As `TDTSP` does, and unless the bands begin in rising order within one day.
        """
        problem, traffic = cls.__new__(cls), Traffic.in_daily_bands(times, begins, rule, factors)
        rules |= {"names": names, "name": name, "coordinates": coordinates}
        problem._describe(traffic, service, start, end, windows, precedences, objective, distances, **rules)
        problem.unit = "s"
        return problem

    @classmethod
    def from_function(
        cls,
        stops: Iterable[Any],
        travel_time: Callable[[Any, Any, float], float],
        step: float,
        steps: int,
        service: ArrayLike | None = None,
        start: float = 0,
        rule: str = "step",
        **options: Any,
    ) -> Self:
        """Return the day on which a trip takes ``travel_time(origin, destination, time)``.

        The function is called once for each trip at the beginning of each step, here and never again. If it
        changes only at those times, a tour costs what a loop over the function would give. It may return
        ``inf`` for no road.

        :param stops: Whatever the function takes, depot first. As text, they become the stops' names.
        :param steps: How many there are, from time 0. The last holds for ever.
        :param options: The other keywords of `TDTSP`, in which a stop is its position in ``stops``.
        :raises InputError: As `TDTSP` does.
        """
        labels, length = listed_stops(stops), as_amount(step, "step")
        check_counts(1, steps=steps)
        if steps > 1 and as_amount(start, "start") >= (horizon := steps * length):
            message = f"the steps count from time 0 and end at {horizon:g}, before the start: give more steps"
            warnings.warn(message, InputWarning, stacklevel=2)
        # Whole times stay whole, since a function may index with them.
        matrices = [function_costs(labels, travel_time, index * step) for index in range(steps)]
        options.setdefault("names", labels)
        return cls(np.stack(matrices, axis=-1), step, service, start, rule, **options)

    @classmethod
    def from_piecewise(
        cls,
        trips: Mapping[tuple[int, int], ArrayLike],
        service: ArrayLike | None = None,
        start: float = 0,
        **options: Any,
    ) -> Self:
        """Return the day on which each trip's time is its own piecewise-linear function of the departure.

        :param trips: For each ``(origin, destination)`` with a road, rows of ``(departure, travel time)``.
            The time is linear between two rows, and stays the same before the first and after the last. A
            departure that is listed twice is a jump, at which the lower time holds.
        :param options: The other keywords of `TDTSP`, but for ``rule``.
        :raises InputError: As `TDTSP` does, and if leaving later would arrive sooner.

        >>> from deap_tsp import TDTSP
        >>> day = TDTSP.from_piecewise({(0, 1): [(0, 10), (60, 40)], (1, 0): [(0, 5)]})
        >>> day.travel_time(0, 1, 30), day.cost([0, 1])
        (25.0, 15.0)
        """
        problem = cls.__new__(cls)
        problem._describe(piecewise_traffic(trips), service, start, **options)
        return problem

    def _describe(
        self,
        traffic: Traffic,
        service: Any = None,
        start: float = 0,
        end: Any = DEPOT,
        windows: Any = None,
        precedences: Any = (),
        objective: str = "duration",
        distances: Any = None,
        *,
        names: Any = None,
        name: str = "",
        coordinates: Any = None,
        profiles: Any = None,
        **keywords: Any,
    ) -> None:
        aim = checked_objective(objective)
        traffic = with_profiles(traffic.with_metres(distances), profiles, distances)
        Problem.__init__(self, traffic.places, name, coordinates, names)
        rules, labels = DriverRules(**keywords).checked(self._labels), tuple(self._labels)
        last = None if rules.open_start and isinstance(end, Integral) and end == DEPOT else end
        starts = {each.start for each in rules.vehicles or ()}
        has_depot = not rules.open_start and starts <= {None, DEPOT}
        pairs = pairs_of_stops(precedences, labels)
        constraints = checked_constraints(labels, last, windows, pairs, has_depot)
        if has_depot and len(later := pairs[pairs[:, 0] == DEPOT, 1]):
            self._after_depot = tuple(later.tolist())
        stays, moment = _checked_service(service, self.size), as_amount(start, "start")
        self._checked(DayData(Day(traffic, stays, moment, constraints, rules, aim, labels)))

    def _checked(self, data: DayData) -> Self:
        if data.splits:
            check_giant_tour(data.day, data.timetable)
        check_day(data.day, data.model)
        self._is_path = data.day.rules.open_start
        return self._holding(data)

    def _varied(self, **changes: Any) -> Self:
        """:param changes: Fields of the `Day`."""
        return copy.copy(self)._checked(self._data.varied(labels=tuple(self._labels), **changes))

    def _upgrade(self, state: dict[str, Any]) -> None:
        super()._upgrade(state)
        labels, model, terms = tuple(self._labels), state["_model"], state.get("_terms")
        if terms:
            constraints = checked_constraints(labels, terms.end, terms.windows, terms.precedences)
        else:
            constraints = Constraints(*state["_constraints"][:-1])
        rules = state.get("_rules", DriverRules())
        rules = replace(rules, break_=rules.break_ and checked_breaks(rules.break_))
        described = model.service, model.start, constraints, rules
        self._holding(DayData(Day(state["_traffic"], *described, state.get("_objective", 0), labels)))

    def _with_free_ends(self) -> Self:
        rules = replace(self._data.day.rules, open_start=True).checked(self._labels)
        return self._varied(rules=rules, constraints=self._constraints._replace(end=FREE_END))

    @property
    def _constraints(self) -> Constraints:
        return self._data.day.constraints

    def with_start(self, start: float) -> Self:
        """Return the same day with another start time. A negative one raises `InputError`."""
        return self._varied(start=as_amount(start, "start"))

    def with_end(self, end: int | None) -> Self:
        """Return the same day, ended at this stop or with None at any. A wrong end raises `InputError`."""
        last = checked_end(end, self._constraints.precedences, self._labels)
        return self._varied(constraints=self._constraints._replace(end=last))

    def with_objective(self, objective: str) -> Self:
        """Return the same day with another objective. One that it cannot have raises `InputError`."""
        return self._varied(objective=checked_objective(objective))

    def with_rules(self, **rules: Any) -> Self:
        """Return the same day with other keywords of `TDTSP`, from ``until`` on, but for ``profiles``.

        :raises InputError: As `TDTSP` does.

        >>> import numpy as np
        >>> from deap_tsp import TDTSP, solve
        >>> day = TDTSP(np.full((4, 4, 1), 10), step=60)
        >>> solve(day.with_rules(until=25, drop=True, priorities=[1, 1, 5, 1])).tour
        [0, 2]
        """
        changed = replace(self._data.day.rules, **rules).checked(self._labels)
        if self._is_path and not changed.open_start:
            raise InputError("a day with an open start has no depot to go back to: make the day anew")
        end = FREE_END if changed.open_start > self._is_path and self.end == DEPOT else self._constraints.end
        day = replace(self._data.day, rules=changed, constraints=self._constraints._replace(end=end))
        return self._varied(rules=changed, constraints=self._with_pairs_of_the_depot(day))

    def _with_pairs_of_the_depot(self, day: Day) -> Constraints:
        """That day's constraints. Where its vehicles serve row 0 as a stop, what comes after it counts."""
        if not self._after_depot or not (day.rules.vehicles or self._data.day.rules.vehicles):
            return day.constraints
        given = [*day.constraints.precedences.tolist(), *((DEPOT, stop) for stop in self._after_depot)]
        pairs, first = checked_precedences(given, self._labels, DEPOT in day.bases)
        return day.constraints._replace(precedences=pairs, first_precedence=first)

    def with_vehicles(self, vehicles: int | Iterable[Vehicle], **rules: Any) -> Self:
        """Return the same day for :doc:`a fleet <fleets>`. Where a vehicle starts or ends, nobody is served.

        :param vehicles: A number of vehicles that are alike, or a list of `Vehicle`. The day's own start,
            end, ``until``, ``capacity``, ``break_`` and ``reload`` hold for a vehicle that has none.
        :param rules: As for `with_rules`, such as the loads that go with the vehicles' capacities.
        :raises InputError: If a vehicle is wrong, which it names, or there are over 1,000.

        >>> import numpy as np
        >>> from deap_tsp import TDTSP, solve
        >>> day = TDTSP(np.full((4, 4, 1), 10), step=60, capacity=4, deliver=[0, 3, 2, 2])
        >>> sorted(sorted(route.tour) for route in solve(day.with_vehicles(2)).routes)
        [[0, 1], [0, 2, 3]]
        """
        return self.with_rules(vehicles=vehicles, **rules)

    def as_giant_tour(self) -> Self:
        """Return the same fleet, for individuals that hold the stops alone: gene 0 is stop 1.

        The evaluator splits such an order into the best routes that keep it (Prins, 2004).

        :raises InputError: Unless the vehicles are alike, serve every stop and never reload; or if there are
            fewer vehicles than stops, and their numbers multiply to over 30,000.

        >>> import numpy as np
        >>> from deap_tsp import TDTSP, to_routes
        >>> day = TDTSP(np.full((4, 4, 1), 10), step=60, capacity=4, deliver=[0, 3, 2, 2])
        >>> to_routes([2, 1, 0], day.with_vehicles(2).as_giant_tour())
        [[0, 3, 2], [0, 1]]
        """
        return copy.copy(self)._checked(DayData(self._data.day, splits=True))

    def cost(self, tour: Collection[Any]) -> float:
        """Return a tour's duration, or the sum of its routes'; infinite with a missing road.

        What is no tour raises `InputError`.
        """
        return super().cost(tour) if isinstance(self._data.model, Steps) else self.schedule(tour).cost

    @property
    def service(self) -> Floats:
        """The time spent at each stop."""
        return read_only(self._data.day.service)

    @property
    def deliver(self) -> Floats | dict[str, Floats] | None:
        """What each stop receives: its *demand*. By kind where those are named; None without any."""
        return _read_only(self._data.day.rules.deliver)

    @property
    def collect(self) -> Floats | dict[str, Floats] | None:
        """What each stop hands over, in the same form."""
        return _read_only(self._data.day.rules.collect)

    @property
    def fetch_at(self) -> dict[int, int]:
        """For each stop whose delivery is fetched at another, that other."""
        return dict(self._data.day.rules.fetch_at or {})

    @property
    def vehicles(self) -> tuple[Vehicle, ...]:
        """Each vehicle by itself, with the day's values for what it left out. Any day has at least one."""
        return self._data.day.vehicles

    @property
    def times(self) -> Floats:
        """Travel times by origin, destination and step.

        Factors are multiplied out at each use. Piecewise-linear trips have their least time in each of
        48 steps.
        """
        return read_only(self._data.traffic.table())

    @property
    def distances(self) -> Floats | None:
        """Metres by origin, destination and step, in one step if they never change; None if unknown."""
        return None if self._data.traffic.metres is None else read_only(self._data.traffic.metres)

    @property
    def objective(self) -> str:
        """What searches make least."""
        return OBJECTIVES[self._data.objective]

    @property
    def step(self) -> float | None:
        """The length of a step; None for bands that may differ in length."""
        return self._data.traffic.step

    @property
    def begins(self) -> Floats:
        """When each step or band begins."""
        return read_only(self._data.traffic.begins[:-1])

    @property
    def rule(self) -> str:
        """What happens between steps."""
        return self._data.traffic.rule

    def mean_times(self, duration: float) -> Floats:
        """Return the mean travel times over `duration` from the start. A negative one raises `InputError`."""
        return self._data.traffic.mean_times(self.start, as_amount(duration, "duration"))


def _read_only(goods: Any) -> Any:
    if isinstance(goods, dict):
        return {kind: read_only(amounts) for kind, amounts in goods.items()}
    return None if goods is None else read_only(goods)


def checked_objective(objective: Any) -> int:
    if not isinstance(objective, str) or objective not in OBJECTIVES:
        raise InputError(f"unknown objective {objective!r}: choose from {', '.join(OBJECTIVES)}")
    return OBJECTIVES.index(objective)


def day_in(traffic: Traffic, **options: Any) -> TDTSP:
    """For a reader whose travel times no public constructor takes, with the keywords of `TDTSP`."""
    problem = TDTSP.__new__(TDTSP)
    problem._describe(traffic, **options)
    return problem


def with_plan(problem: TDTSP, plan: EarlierPlan) -> TDTSP:
    """A vehicle that is under way is one of a list, even if it is the only one."""
    rules = problem._data.day.rules
    if plan.is_lone:
        rules = replace(rules, vehicles=(Vehicle("1", shift=(None, None)),))
    return problem._varied(plan=plan, rules=rules)


def without_traffic(problem: TDTSP, duration: float) -> TDTSP:
    """The same day, as a planner who knows only the mean travel times over that span sees it."""
    return problem._varied(traffic=problem._data.traffic.steady(problem.start, duration))


def _checked_service(service: ArrayLike | None, size: int) -> Floats:
    stays = as_floats(0 if service is None else service, "service")
    if stays.shape not in ((), (size,)):
        raise InputError(f"service must hold one time for each of the {size} stops, not {stays.size}")
    check_amounts(stays, "service", terms=4 * size)
    return np.full(size, stays)
