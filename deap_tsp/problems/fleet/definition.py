"""The numbers that decide what a solution costs, and their digest.

Checkpoints and study files hold the digest, so for a problem that uses nothing new it must never change. That
is why travel times are listed by gene and band, however they are kept.
"""

import hashlib
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.limits import MAX_TRAVEL_TIMES
from deap_tsp.problems.day import Day
from deap_tsp.problems.fleet.layout import has_rich_rules
from deap_tsp.problems.kinds import DURATION, RULES, Fleet, Stops, Timetable, Vehicles

# The fields before those of promises, and of a day that has begun.
_USUAL_OF_STOPS, _USUAL_OF_VEHICLES = Stops._fields.index("aboard"), Vehicles._fields.index("opening")


class _ByGene(NamedTuple):
    """A table of trips that is listed row by row, and never held."""

    row_of: Callable[[int], Floats]  # by place
    places: Ints
    bands: int

    def rows(self) -> Iterable[Floats]:
        is_somewhere = (self.places >= 0)[:, np.newaxis]
        for place in self.places:
            yield np.where(is_somewhere & (place >= 0), self.row_of(place)[self.places], 0.0)


def digest_of(definition: Iterable[Any]) -> str:
    digest = hashlib.sha256()
    for field in definition:
        if isinstance(field, _ByGene):
            shape, parts = (len(field.places), len(field.places), field.bands), field.rows()
        else:
            values = np.ascontiguousarray(field, dtype="<f8")
            shape, parts = values.shape, [values]
        digest.update(repr(shape).encode())
        for part in parts:
            digest.update(np.ascontiguousarray(part, dtype="<f8").reshape(-1).data)
    return digest.hexdigest()


def definition_of(day: Day, model: Timetable) -> list[Any]:
    """A new rule is listed only where it is set."""
    traffic, rules, vehicles, places = day.traffic, model.constraints, model.vehicles, model.stops.place
    is_compact = traffic.corners is not None or traffic.road_kinds is not None
    if is_compact or (traffic.factors is not None and traffic.places**2 * traffic.bands > MAX_TRAVEL_TIMES):
        listed = [*model.travel[:3], model.travel.first_corner, model.travel.corners, places]
    else:
        listed = [_ByGene(traffic.table, places, traffic.bands)]
    owners = np.repeat(np.arange(len(places)), np.diff(rules.first_window))
    listed += [traffic.begins, model.service, [model.start, RULES.index(traffic.rule), rules.end]]
    listed += [np.column_stack([owners, rules.windows]).tolist(), sorted(rules.precedences.tolist())]
    if vehicles.until[0] < np.inf:
        listed.append([vehicles.until[0]])
    if day.objective != DURATION:
        metres = model.travel.metres
        listed += [
            day.objective,
            _ByGene(metres.__getitem__, places, metres.shape[2]) if metres.size else metres,
        ]
    stops = model.stops
    breaks = (table[:, 0] for table in (vehicles.break_opens, vehicles.break_closes, vehicles.break_length))
    limits = vehicles.capacity[:, 0], *breaks
    if isinstance(model, Fleet):
        listed += [*model.genes[:2], stops.priority, stops.deliver[:, 0], stops.collect[:, 0]]
        listed += [*(limit[0] for limit in limits), not day.rules.open_start]
    if day.rules.vehicles or day.rules.flexible_start:
        listed += [*vehicles[:6], limits[0], vehicles.reload, *limits[1:], vehicles.kind, model.genes]
    if has_rich_rules(model):
        listed += [*stops[:_USUAL_OF_STOPS], *vehicles[:_USUAL_OF_VEHICLES], *model.travel]
    if day.has_promises or any(day.outsets):
        listed += [*stops[_USUAL_OF_STOPS:], *vehicles[_USUAL_OF_VEHICLES:]]
    return listed
