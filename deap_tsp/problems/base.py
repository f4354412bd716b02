"""What static and time-dependent problems have in common."""

import copy
import operator
import reprlib
import threading
import weakref
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from datetime import date, tzinfo
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.errors import InputError
from deap_tsp.problems.checks import as_points, read_only
from deap_tsp.problems.data import DayData, ProblemData
from deap_tsp.problems.driving.aims import shown_aims
from deap_tsp.problems.fleet.definition import digest_of
from deap_tsp.problems.fleet.plans import as_route_lists, tour_for
from deap_tsp.problems.genes.declaration import checked_genes, form_of
from deap_tsp.problems.genes.misfits import fault_in_problem, fault_of_its_own
from deap_tsp.problems.genes.translation import (
    ClosedGenes,
    Genes,
    genes_without_depot,
    is_closed,
    usual_genes,
)
from deap_tsp.problems.kinds import DISTANCE, Fleet, Model
from deap_tsp.problems.later.records import EarlierPlan
from deap_tsp.problems.orders import from_depot
from deap_tsp.problems.pricing import tour_aims, tour_cost
from deap_tsp.problems.rules.checks import FREE_END, Window
from deap_tsp.problems.rules.constraints import NO_CONSTRAINTS, Constraints
from deap_tsp.problems.rules.options import DriverRules
from deap_tsp.problems.rules.vehicles import OPEN, Vehicle
from deap_tsp.problems.schedule import FleetSchedule, Route, Schedule, sorted_pairs
from deap_tsp.problems.tours import DEPOT, plain_values
from deap_tsp.problems.travel.clock import BAD_TIME, start_time, trip_time

Found = TypeVar("Found")
_ALL_GENES = (
    "on a day with reloads or stops left out, an individual is a permutation of range(len(problem)), which "
    "is {} genes for these {} stops: to_individual makes one from a plan, which begins with the depot"
)
_FLEETS_GENES = (
    "for a fleet, an individual is a permutation of range(len(problem)), which is {} genes for these {} "
    "stops: to_individual makes one from a list of routes"
)


class LearnedDay(NamedTuple):
    """What a log of trips says of one day, from midnight to midnight."""

    ratios: tuple[float, ...]  # of the real times to the usual ones, in bands of equal length
    trips: tuple[int, ...]  # those of the log in each hour, on such days


class Source(NamedTuple):
    """Where a reader got a problem from."""

    account: tuple[str, ...] = ()  # what it understood of the user's files
    inputs: tuple[str, ...] = ()  # those files' paths, which no plan may replace
    skipped: tuple[tuple[int, str], ...] = ()  # the row and name of each stop that it was told to skip
    roads: Any = None  # the `Roads` that the times came from, which know the shapes of the legs
    day: date | None = None  # on which the plan begins
    unplanned: tuple[tuple[str, str], ...] = ()  # the name of each row that is no stop today, and why
    fields: tuple[tuple[str, str], ...] = ()  # the header of each column that was read, and its field
    amounts: Any = None  # by the header of a column that is carried along, the number in each of its cells
    load_unit: str = ""  # as its header has it, where the only kind of load has no name
    zone: tzinfo | None = None  # of its clock
    learned: LearnedDay | None = None
    # By row, where its address was not found exactly: how well it was, and as what.
    doubtful_places: tuple[tuple[int, str, str], ...] = ()


class Problem:
    """Stops numbered from 0, the depot. What decides a tour's cost does not change once it is made."""

    _data: ProblemData  # all that kernels and searches see
    _genes: Genes | None = None  # between individuals and its tours, where those differ
    _declared: tuple[Any, ...] | None = None
    _is_path = False
    _feasible_tours: tuple[list[int], ...] = ()  # known without a search
    _source = Source()

    def __init__(self, size: int, name: str, coordinates: Any, names: Sequence[str] | None = None) -> None:
        if names is not None and (isinstance(names, str) or len(names) != size):
            raise InputError(f"names must hold one name for each of the {size} stops")
        self._size = size
        self._coordinates = None if coordinates is None else as_points(coordinates, size)
        self.name = name
        #: What to call the stops; None for their numbers.
        self.names = None if names is None else tuple(map(str, names))
        #: ``"s"`` where times are known to be seconds, and otherwise empty.
        self.unit = ""
        #: Whether the coordinates are latitude and longitude.
        self.geographic = False
        #: Each stop's row in the user's table, from 0.
        self.rows: Sequence[int] = range(size)
        #: That table's other columns, as text by stop.
        self.columns: dict[str, tuple[str, ...]] = {}
        #: What a reader of the results should be told.
        self.notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        """The number of genes in an individual: the `size`, or more with ``reload``, ``drop`` or vehicles."""
        return self._data.size - self._data.hidden

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<{type(self).__name__}{name} of {self._size} stops>"

    @property
    def _labels(self) -> Sequence[str]:
        return self.names or [f"stop {stop}" for stop in range(self.size)]

    @property
    def _constraints(self) -> Constraints:
        """By stop."""
        return NO_CONSTRAINTS._replace(end=FREE_END) if self._is_path else NO_CONSTRAINTS

    @property
    def _genes_are_stops(self) -> bool:
        return len(self) == self.size and not getattr(self._data, "splits", False)

    @property
    def size(self) -> int:
        """The number of stops, the depot included."""
        return self._size

    @property
    def coordinates(self) -> Floats | None:
        """One row for each stop, where known."""
        return None if self._coordinates is None else read_only(self._coordinates)

    @property
    def start(self) -> float:
        """When the day begins. With fixed costs the clock counts those, from 0."""
        return start_time(self._data.model)

    @property
    def service(self) -> Floats:
        """The time spent at each stop."""
        return read_only(np.zeros(self._size))

    @property
    def end(self) -> int | None:
        """The stop at which the day ends: 0 for a round trip, None for wherever suits best."""
        return None if self._constraints.end == FREE_END else self._constraints.end

    @property
    def windows(self) -> dict[int, tuple[Window, ...]]:
        """For the stops that have any, each ``(earliest, latest)`` for the start of service."""
        return dict(self._windows)

    @cached_property
    def _windows(self) -> dict[int, tuple[Window, ...]]:
        return self._constraints.windows_by_stop()

    @property
    def precedences(self) -> tuple[tuple[int, int], ...]:
        """Pairs of stops ``(before, after)``."""
        return sorted_pairs(self._constraints.precedences)

    def with_genes(self, genes: Iterable[Hashable | None]) -> Self:
        """Return the same problem, for tours that are written in a script's own genes.

        Every function that takes a tour of it then takes that form, and `solve` returns it.

        :param genes: The gene of each stop, depot first. None stands for a depot, or a fixed end, that
            individuals leave out.
        :raises InputError: Unless there is one for each stop, and they are distinct and hashable.

        >>> from deap_tsp import TSP
        >>> square = TSP.from_coordinates([(0, 0), (0, 3), (4, 3), (4, 0)])
        >>> square.with_genes([None, "north", "far", "east"]).cost(["east", "far", "north"])
        14.0
        """
        twin = copy.copy(self)
        twin._declared = checked_genes(genes, len(self), self.names if self._genes_are_stops else None)
        return twin._holding(self._data)

    def as_path(self) -> Self:
        """Return the same stops with no depot: a tour begins and ends anywhere, and does not return.

        Its order is then the order of driving. ``with_end`` fixes the last stop again.

        :raises InputError: If the genes leave out a stop, or a `TSP` has over 10,000.

        >>> from deap_tsp import TSP
        >>> TSP.from_coordinates([(1, 0), (0, 0), (2, 0), (3, 0)]).as_path().cost([1, 0, 2, 3])
        3.0
        """
        twin = copy.copy(self)
        twin._is_path = True
        return twin._with_free_ends()

    def _with_free_ends(self) -> Self:
        raise NotImplementedError

    def _holding(self, data: ProblemData) -> Self:
        """Take these data, and find the form of their individuals. It is for a problem that is being made."""
        if data is not getattr(self, "_data", None):
            for name in ("_fingerprint", "_windows"):
                vars(self).pop(name, None)
        self._data = data
        if self._declared and len(self._declared) != len(self):
            raise InputError("these rules change the number of genes: call with_rules before with_genes")
        end = self.end if rules_of(self).vehicles is None else DEPOT
        has_own_form = self._declared or data.hidden
        self._genes = (
            form_of(self._declared or range(len(self)), end, bool(data.hidden)) if has_own_form else None
        )
        return self

    def cost(self, tour: Collection[Any]) -> float:
        """Return the cost of a tour, driven from the depot. What is no tour raises `InputError`."""
        return tour_cost(driven_model(self), translate_plan(tour, self)[1])

    def schedule(self, tour: Collection[Any]) -> Schedule:
        """Return the times at each stop of a tour, a fixed end last; for several vehicles, a `FleetSchedule`.

        What is no tour raises `InputError`.
        """
        return self._data.schedule(translate_plan(tour, self)[1])

    def arrivals(self, tour: Collection[Any]) -> Floats:
        """Return when the vehicle reaches each stop, in the order in which the tour lists them.

        The tour is driven from the depot, wherever that stands, and the depot's time is the `start`. A stop
        that is left out has NaN, as has a gene that is no stop. What is no tour raises `InputError`.

        >>> from deap_tsp import TSP
        >>> TSP([[0, 1, 9], [9, 0, 2], [3, 9, 0]]).arrivals([2, 0, 1])
        array([3., 0., 1.])
        """
        times: dict[int, list[float]] = defaultdict(list)
        for visit in reversed(self.schedule(tour).visits):
            times[visit.stop].append(visit.arrival)
        stops = (self._stop_of(gene) + self._data.hidden - self._data.shift for gene in plain_values(tour))
        return np.array([(times[stop] or [np.nan]).pop() for stop in stops])

    def travel_time(self, origin: Any, destination: Any, time: float | None = None) -> float:
        """Return how long a trip takes if it can leave at that time, by default the `start`.

        It follows the problem's rule, so under ``"wait"`` it includes any wait for a faster step. It is
        infinite where there is no road. Stops are named by their genes, if the problem has its own.

        :raises InputError: If there is no such stop, or the time is negative.
        """
        now = self.start if time is None else time
        if not (isinstance(now, (float, int, Real)) and now >= 0):
            raise InputError(f"{BAD_TIME}, not {now!r}")
        # None may stand for both a depot and a fixed end, and a trip can only lead to the end.
        goal = self.end if destination is None and self._declared and self._declared.count(None) > 1 else None
        genes = (
            stop + self._data.hidden for stop in (self._stop_of(origin), goal or self._stop_of(destination))
        )
        return _trip_timer(self)(driven_model(self), *genes, float(now))

    def _stop_of(self, gene: Any) -> int:
        genes = self._declared or range(len(self))
        try:
            return genes.index(gene if self._declared else operator.index(gene))
        except (ValueError, TypeError):
            raise InputError(f"{gene!r} is none of the problem's stops, {reprlib.repr(genes)}") from None

    def _definition(self) -> list[Any]:
        """All the numbers that decide a tour's cost."""
        return [*self._data.definition(), []] if self._is_path else self._data.definition()

    @cached_property
    def _fingerprint(self) -> str:
        return digest_of(self._definition())

    @property
    def _driven(self) -> Model:
        return self._data.model

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_data" not in state:
            self._upgrade(state)

    def _upgrade(self, state: dict[str, Any]) -> None:
        """Make the data of a problem that a release up to 0.2.0 pickled. `legacy.py` holds its classes."""
        self._source = Source(**{name: state[f"_{name}"] for name in Source._fields if f"_{name}" in state})
        gone = "inner markers model constraints terms traffic rules duties objective"
        for name in (*Source._fields, *gone.split()):
            vars(self).pop(f"_{name}", None)


# Searches hand operators the data alone, and then an individual is a tour as it stands.
AnyProblem = Problem | ProblemData


def data_of(problem: AnyProblem) -> ProblemData:
    """Or an error for what is no problem, such as a bare matrix."""
    if isinstance(problem, Problem):
        return problem._data
    if isinstance(problem, ProblemData):
        return problem
    advice = "wrap a cost matrix as TSP(matrix), and travel times by step as TDTSP(times, step)"
    if hasattr(problem, "fitness"):
        advice = "register it by keyword, as problem=problem"
    raise InputError(f"problem must be a TSP or a TDTSP, not {type(problem).__name__}: {advice}")


def model_of(problem: AnyProblem) -> Model:
    """The arrays that kernels take."""
    return data_of(problem).model


def driven_model(problem: Problem) -> Model:
    """The same, with the true costs where searches see tolls for fixed edges."""
    return problem._driven


def fingerprint_of(problem: AnyProblem) -> str:
    return problem._fingerprint if isinstance(problem, Problem) else problem.fingerprint


def source_of(problem: Problem) -> Source:
    return problem._source


def note_source(problem: Problem, source: Source) -> None:
    problem._source = source


def labels_of(problem: Problem) -> Sequence[str]:
    """What messages call the stops."""
    return problem._labels


def has_depot(problem: Problem) -> bool:
    """False for a path, and for a day with an open start."""
    return not problem._is_path


def declared_genes(problem: AnyProblem) -> tuple[Any, ...] | None:
    """Those given to `with_genes`."""
    return problem._declared if isinstance(problem, Problem) else None


def rules_of(problem: AnyProblem) -> DriverRules:
    return data.day.rules if isinstance(data := data_of(problem), DayData) else DriverRules()


def names_vehicles(problem: AnyProblem) -> bool:
    return isinstance(data := data_of(problem), DayData) and data.day.names_vehicles


def earlier_plan_of(problem: AnyProblem) -> EarlierPlan | None:
    return data.day.plan if isinstance(data := data_of(problem), DayData) else None


def vehicles_of(problem: Problem) -> tuple[Vehicle, ...]:
    """As in `Day.vehicles`. Every problem has at least one."""
    if isinstance(data := problem._data, DayData):
        return data.day.vehicles
    start, end = (None, OPEN) if problem._is_path else (DEPOT, DEPOT)
    return (Vehicle("1", 1, start, end, (0.0, np.inf)),)


def routes_of(problem: Problem, schedule: Schedule) -> tuple[Route, ...]:
    """One for each vehicle, also where the problem has just one."""
    if isinstance(schedule, FleetSchedule):
        return schedule.routes
    return (schedule if isinstance(schedule, Route) else Route(**vars(schedule), end=problem.end),)


def is_fleet(problem: AnyProblem) -> bool:
    """Whether its tours are decoded into routes: it has vehicles, a break, loads or the like."""
    return isinstance(model_of(problem), Fleet)


def has_rules(problem: AnyProblem) -> bool:
    """Whether anything besides its end can make a longer tour the better."""
    data = data_of(problem)
    # The quickest day is the least late for the end of the shift, but the shortest way may not be.
    races = rules_of(data).until is not None and data.model.objective == DISTANCE
    has_setup = isinstance(data, DayData) and len(data.timetable.stops.setup) > 0
    return data.constraints.are_set or races or has_setup or is_fleet(data)


def has_traffic(problem: AnyProblem) -> bool:
    return isinstance(data := data_of(problem), DayData) and data.traffic.bands > 1


def has_missing_roads(problem: AnyProblem | None) -> bool:
    return (
        problem is not None and isinstance(data := data_of(problem), DayData) and not data.day.has_all_roads
    )


def is_symmetric(problem: AnyProblem) -> bool:
    """As searches see it."""
    return data_of(problem).symmetric


def aims_of(problem: Problem, tour: Collection[Any]) -> tuple[float, ...]:
    """The key by which tours are compared: the least is the best."""
    data, genes = translate_plan(tour, problem)
    return shown_aims(data.model, tour_aims(data.model, genes))


def own_genes(problem: AnyProblem) -> Genes | None:
    """None where an individual is a tour as it stands."""
    return getattr(problem, "_genes", None)


def genes_of(problem: AnyProblem) -> Genes:
    """The form of the tours that we make ourselves."""
    return own_genes(problem) or usual_genes(data_of(problem).size)


def translate(individual: Any, problem: AnyProblem) -> tuple[ProblemData, Ints, Genes]:
    """The way into a kernel: the problem's data, a tour of them, and the genes for the outcome."""
    data, genes = data_of(problem), genes_of(problem)
    tour = genes.read(individual)
    if tour is None and own_genes(problem) is None:
        genes = genes_without_depot(data.size)
        tour = genes.read(individual)
    if tour is not None:
        return data, tour, genes
    if (
        is_closed(individual)
        and len(individual) == data.size + 1
        and not data.hidden
        and problem.end == DEPOT
    ):
        _, tour, genes = translate(plain_values(individual)[:-1], problem)
        return data, tour, ClosedGenes(genes, int(tour[0]))
    raise InputError(_misfit(individual, problem, genes))


def _misfit(individual: Any, problem: AnyProblem, genes: Genes) -> str:
    if not isinstance(problem, Problem):
        return fault_in_problem(individual, problem.size, None, True, None)
    declared = None if problem._declared is None else genes.listed
    if not problem._genes_are_stops and declared is None:
        advice = _ALL_GENES if rules_of(problem).vehicles is None else _FLEETS_GENES
        return fault_of_its_own(individual) or advice.format(len(problem), problem.size)
    names = problem.names if problem._genes_are_stops else None
    return fault_in_problem(individual, len(problem), names, not problem._data.hidden, declared)


def _takes_plans(problem: AnyProblem) -> bool:
    """Whether the stops that are driven differ from the genes, and may stand for them."""
    if not isinstance(problem, Problem) or problem._declared is not None:
        return False
    return not problem._genes_are_stops or rules_of(problem).vehicles is not None


def translate_plan(given: Any, problem: AnyProblem) -> tuple[ProblemData, Ints]:
    """For what only reads a tour, and so can also take the stops that are driven, or a list of routes."""
    data = data_of(problem)
    if isinstance(data, DayData) and _takes_plans(problem) and genes_of(problem).read(given) is None:
        if (routes := as_route_lists(given, data)) is not None:
            return data, tour_for(data, routes)
    return translate(given, problem)[:2]


def driving_order(tour: Ints, problem: Problem) -> Ints:
    """A kernel's tour as the numbers of an individual's genes, from its first stop to its last."""
    order = from_depot(tour, problem._data.end)
    return order[1:] - 1 if problem._data.hidden else order


def written_order(stops: Iterable[int], problem: Problem) -> list[Any]:
    """Such numbers as the problem's genes."""
    by_stop = problem._declared or range(len(problem))
    return [by_stop[stop] for stop in stops if by_stop[stop] is not None]


def written_plan(tour: Ints, problem: Problem) -> list[Any]:
    """A kernel's tour as users get it: the stops that one vehicle drives, or else an individual."""
    genes = written_order(driving_order(tour, problem).tolist(), problem)
    is_one_route = len(vehicles_of(problem)) == 1 and not getattr(problem._data, "splits", False)
    return problem.schedule(genes).tour if _takes_plans(problem) and is_one_route else genes


def individual_for(plan: Collection[Any], problem: Problem) -> list[Any]:
    """From stop numbers, or a list of routes in those, whatever the problem's genes."""
    data, numbered = data_of(problem), copy.copy(problem)
    numbered._declared = None
    if len(plan) == 1 and len(vehicles_of(problem)) == 1 and rules_of(problem).vehicles is None:
        (only,) = plan
        if isinstance(only, Collection):  # a route is written without a fixed end
            is_cut = problem.end is not None and problem.end not in only
            plan = [*only, problem.end] if is_cut else only
    tour = translate_plan(plan, numbered._holding(data))[1]
    return written_order(driving_order(tour, problem).tolist(), problem)


def listed_tours(initial: Any, problem: Problem) -> list[Any]:
    """No tour, one tour or several, as a list to start from. Those known to be feasible join them."""
    if initial is not None and not isinstance(initial, Iterable):
        raise InputError(f"initial must be a tour or a list of tours, not {type(initial).__name__}")
    given = [] if initial is None else list(initial)
    are_tours = (
        all(isinstance(each, Collection) and not isinstance(each, str) for each in given)
        and genes_of(problem).read(given) is None
    )
    if are_tours and given and len(vehicles_of(problem)) > 1:
        # A fleet's routes are lists too, but none of them is an individual.
        is_tour = (genes_of(problem).read(each) is not None for each in given)
        are_tours = any(is_tour) or any(isinstance(part, Collection) for each in given for part in each)
    known = [written_order(tour, problem) for tour in problem._feasible_tours]
    return [*(given if are_tours else [given]), *known]


def once_per_problem(find: Callable[[Any], Found]) -> Callable[[AnyProblem], Found]:
    """Keep what `find` gives for a problem's data for as long as those live."""
    # By id, since an evaluator asks at every call: a WeakKeyDictionary is much slower.
    found: dict[int, Found] = {}
    finding = threading.RLock()  # or every thread of a first round would find it anew

    def look_up(problem: AnyProblem) -> Found:
        if id(problem) not in found:
            data = data_of(problem)
            with finding:
                if id(problem) not in found:
                    found[id(problem)] = find(data) if data is problem else look_up(data)
                    weakref.finalize(problem, found.pop, id(problem), None)
        return found[id(problem)]

    return look_up


@once_per_problem
def _trip_timer(data: ProblemData) -> Callable[..., float]:
    return trip_time.kernel.version_for(data.model, 0, 0, 0.0)  # type: ignore[attr-defined]
