"""A problem as searches see it. Its tours are permutations of its genes, whatever a script's look like."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.problems.day import Day
from deap_tsp.problems.fleet.definition import definition_of, digest_of
from deap_tsp.problems.fleet.layout import model_for, shift_of
from deap_tsp.problems.fleet.timing import fleet_schedule, tour_schedule
from deap_tsp.problems.kinds import (
    DISTANCE,
    DURATION,
    NOWHERE,
    RULES,
    STEP,
    WAIT,
    Distances,
    Fleet,
    Model,
    Steps,
    Timetable,
)
from deap_tsp.problems.later.moves import with_moves
from deap_tsp.problems.rules.checks import FREE_END, Window
from deap_tsp.problems.rules.constraints import NO_CONSTRAINTS, Constraints
from deap_tsp.problems.schedule import Schedule
from deap_tsp.problems.tours import DEPOT


class ProblemData:
    """With fixed costs. A path has one more gene, 0, from which every stop is reached at no cost."""

    shift = 0  #: What to add to a stop's number to get its gene.
    hidden = 0  #: 1 if individuals do without gene 0, and then count the others from 0.
    constraints: Constraints = NO_CONSTRAINTS

    def __init__(self, model: Model, is_path: bool = False) -> None:
        self.model, self.size = model, len(model.matrix) or len(model.points)
        self.shift = self.hidden = int(is_path)

    @property
    def end(self) -> int | None:
        """The gene that comes last: 0 for a round trip and for a list of vehicles, None for any."""
        return None if self.constraints.end == FREE_END else self.constraints.end

    @cached_property
    def windows(self) -> dict[int, tuple[Window, ...]]:
        return self.constraints.windows_by_stop()

    @cached_property
    def symmetric(self) -> bool:
        return isinstance(self.model, Distances) and np.array_equal(self.model.matrix, self.model.matrix.T)

    def definition(self) -> list[Any]:
        matrix, points, metric = self.model
        return [points, metric] if len(points) else [matrix]

    @cached_property
    def fingerprint(self) -> str:
        return digest_of(self.definition())

    def schedule(self, tour: Ints) -> Schedule:
        """Its stops have the user's numbers."""
        return tour_schedule(self.model, self.constraints, tour, self.shift)


class DayData(ProblemData):
    """On the clock.

    :param splits: Whether a tour holds the stops alone, and is split into routes.
    """

    _vehicle = 0

    def __init__(self, day: Day, splits: bool = False) -> None:
        self.day, self.splits, self.traffic = day, splits, day.traffic
        #: The model with rules. Where it is a `Timetable`, the `model` may be a faster one.
        self.timetable = timetable = model_for(day, Timetable if day.is_one_tour else Fleet, splits)
        self.size, self.constraints = len(timetable.service), timetable.constraints
        self.start, self.service, self.objective = timetable.start, timetable.service, day.objective
        self.shift = shift_of(day)
        self.hidden = self.shift or int(splits)
        traffic = day.traffic
        is_plain = (
            day.is_one_tour and self.end == DEPOT and not self.constraints.are_set and day.rules.until is None
        )
        self.model = timetable
        if (
            is_plain
            and not len(timetable.stops.setup)
            and day.objective == DURATION
            and traffic.step
            and traffic.complete
        ):
            if (rule := RULES.index(traffic.rule)) in (WAIT, STEP):
                self.model = Steps(
                    traffic.times, day.service, traffic.step, day.start, rule == WAIT, traffic.with_waiting
                )

    def __reduce__(self) -> tuple[Any, ...]:
        return DayData, (self.day, self.splits)

    def varied(self, **changes: Any) -> "DayData":
        return DayData(replace(self.day, **changes), self.splits)

    def on_roads_of(self, vehicle: int) -> "DayData":
        """With that vehicle's travel times in place of the day's own, for the tables below."""
        view = object.__new__(DayData)
        vars(view).update(vars(self), traffic=self.day.traffics[self.day.table_of(vehicle)], _vehicle=vehicle)
        return view

    @cached_property
    def fleet(self) -> Fleet:
        """The kind that holds any day, for a kernel that is not worth compiling for each."""
        return Fleet(*self.timetable)

    @cached_property
    def labels(self) -> Sequence[str]:
        """By gene."""
        return [self.day.labels[place] if place >= 0 else "the start" for place in self.timetable.stops.place]

    def definition(self) -> list[Any]:
        return definition_of(self.day, self.timetable)

    def schedule(self, tour: Ints) -> Schedule:
        if isinstance(self.model, Fleet):
            schedule = fleet_schedule(self.day, self.model, tour)
        else:
            schedule = tour_schedule(self.model, self.constraints, tour, self.shift, self.day)
        return with_moves(schedule, self.day.plan) if self.day.plan else schedule

    def deadlines(self) -> Floats:
        """By vehicle, when its day must be over: with its shift or its hours, or as its last place closes."""
        vehicles, closes = self.timetable.vehicles, self.constraints.hulls()[1]
        until = np.minimum(vehicles.until, vehicles.latest + vehicles.max_duration)
        return np.minimum(until, np.where(vehicles.end == NOWHERE, np.inf, closes[vehicles.end]))

    def by_gene(self, by_place: Floats) -> Floats:
        """A table of trips, which may be the same array."""
        places = self.timetable.stops.place
        if np.array_equal(places, np.arange(len(by_place))):
            return by_place
        table = by_place[np.ix_(places, places)]
        table[places < 0] = table[:, places < 0] = 0.0
        return table

    def trips_from(self, gene: int, bands: Any = slice(None)) -> Floats:
        """The times to each gene, by band or in one band."""
        places = self.timetable.stops.place
        trips = self.traffic.table(places[gene], bands)[places]
        trips[(places < 0) | (places[gene] < 0)] = 0.0
        return trips

    def mean_times(self, duration: float) -> Floats:
        """By gene, over that span from the start."""
        return self.by_gene(self.traffic.mean_times(self.start, duration))

    def mean_travel(self, duration: float) -> Floats:
        """What each trip adds to the travel; infinite where there is no road."""
        times = self.mean_times(duration)
        if not self.timetable.features.counts_metres:
            return times
        travel = self.travel_for(times, self.by_gene(self.traffic.mean_metres(self.start, duration)))
        return np.where(times < np.inf, travel, np.inf)

    def least_travel(self, duration: float) -> Floats:
        """No trip within that span adds less."""
        times = self.traffic.least_times(self.start, duration)
        if not self.timetable.features.counts_metres:
            return self.by_gene(times)
        return self.by_gene(self.travel_for(times, self.traffic.least_metres(self.start, duration)))

    def travel_for(self, times: Floats, metres: Floats) -> Floats:
        """Of trips that have a road, on a day that counts metres."""
        vehicles, vehicle = self.timetable.vehicles, self._vehicle
        if self.objective == DISTANCE or not vehicles.per_driving[vehicle]:
            return metres
        return vehicles.per_metre[vehicle] * metres + vehicles.per_driving[vehicle] * times
