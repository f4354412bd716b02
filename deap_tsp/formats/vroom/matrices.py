"""The travel times, distances and costs that a request holds itself."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.day.records import Travel
from deap_tsp.formats.vroom.records import Driver, Request
from deap_tsp.formats.vroom.request import USUAL_PER_HOUR
from deap_tsp.formats.vroom.values import Value
from deap_tsp.limits import check_table_size
from deap_tsp.messages import listed, shown


class Matrices(NamedTuple):
    """One profile's, by origin, destination and band. They are indexed by stop."""

    durations: Floats
    distances: Floats | None
    costs: Floats | None

    @property
    def lengths(self) -> Floats | None:
        """What the day takes for metres. Costs are made least as distances that cost 1 a metre."""
        return self.distances if self.costs is None else self.costs

    @property
    def hides_distances(self) -> bool:
        return self.costs is not None and (self.distances is None or (self.costs != self.distances).any())


def has_matrices(root: Value) -> bool:
    return bool(root["matrix"] or list(root["matrices"].items()))


def parse_matrices(root: Value, request: Request) -> dict[str, Matrices]:
    """Of each profile that a vehicle has, in the order of the vehicles."""
    if root["matrix"] and root["matrices"]:
        root["matrix"].refuse("it is the old form of 'matrices': give one")
    positions = indexes_of(request, "the request has matrices")
    profiles = dict.fromkeys(driver.profile for driver in request.drivers)
    check_table_size(len(positions), len(profiles))
    tables = {}
    for profile in profiles:
        given = root["matrices"][profile]
        given.allow("durations distances costs")
        if not (durations := root["matrix"] if root["matrix"] and profile == "car" else given["durations"]):
            durations.expect(f"a matrix, since a vehicle has the profile {shown(profile)}")
        others = (
            _between(each, positions) if each else None for each in (given["distances"], given["costs"])
        )
        tables[profile] = Matrices(_between(durations, positions), *others)
        _check_diagonal(durations, tables[profile].durations, request)
    for driver in request.drivers:
        _check_costs(driver, tables[driver.profile])
    return tables


def indexes_of(request: Request, why: str) -> list[int]:
    """Each stop's index in the matrices. `why` says, for an error, why all places need one."""
    for path, location in request.places():
        if location.position is None:
            raise InputError(f"{path}_index is missing, although {why}")
    return [int(location.position or 0) for location in request.locations]


def _between(given: Value, positions: list[int]) -> Floats:
    if len(matrix := given.matrix()) <= max(positions):
        raise InputError(f"{given.path} has {len(matrix):,} rows, too few for the index {max(positions):,}")
    return matrix[np.ix_(positions, positions)][..., np.newaxis]


def _check_diagonal(given: Value, durations: Floats, request: Request) -> None:
    """A setup is saved where a trip takes no time, and in VROOM where the index stays the same."""
    positions = [location.position for location in request.locations]
    for stop, task in enumerate(request.tasks, len(request.bases)):
        if task.setup and durations[stop, stop, 0] and positions.count(index := positions[stop]) > 1:
            why = f"give 0, since {task.path} has a setup there"
            raise InputError(f"{given.path}[{index}][{index}] cannot be honoured: {why}")


def _check_costs(driver: Driver, own: Matrices) -> None:
    if own.costs is not None:
        clashes = {"costs.per_hour": driver.per_hour != USUAL_PER_HOUR, "costs.per_km": driver.per_km > 0}
        for key in (key for key, is_given in clashes.items() if is_given):
            raise InputError(f"{driver.path}.{key} cannot be honoured: its profile has a matrix of costs")
    if own.hides_distances and driver.max_distance < np.inf:
        why = "its profile has costs other than its distances, and a vehicle counts only one of those"
        raise InputError(f"{driver.path}.max_distance cannot be honoured: {why}")
    if own.distances is None and driver.needs_distances:
        raise InputError(
            f"{driver.needs_distances} cannot be honoured: its profile has no matrix of distances"
        )


def travel_in(tables: dict[str, Matrices], root: Value) -> Travel:
    """As in VROOM, a profile without distances has 0 for each if another has some."""
    lengths = {name: each.lengths for name, each in tables.items()}
    lacking, notes = [name for name, metres in lengths.items() if metres is None], []
    if 0 < len(lacking) < len(tables):
        lengths |= {name: np.zeros_like(tables[name].durations) for name in lacking}
        notes.append(f"The distances count as 0 for {listed(map(shown, lacking))}, which has none.")
    if priced := [shown(name) for name, each in tables.items() if each.hides_distances]:
        notes.append(f"The distances of {listed(priced)} are the request's costs, at 1,000 to a km.")
    (times, metres), *others = [(each.durations, lengths[name]) for name, each in tables.items()]
    unused = listed(shown(name) for name, _ in root["matrices"].items() if name not in tables)
    account = f"Its own matrices for {listed(map(shown, tables))}" + f"; no vehicle has {unused}" * bool(
        unused
    )
    profiles = dict(zip(list(tables)[1:], others, strict=True))
    return Travel(times, metres=metres, notes=tuple(notes), accounts=(account,), profiles=profiles)
