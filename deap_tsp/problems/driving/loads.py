"""The step for what is on board. A *trip* here leads from the start or a reload to the next or the end."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, inlined, subroutine, wide
from deap_tsp.problems.driving.step import is_reload
from deap_tsp.problems.kinds import Fleet, Vehicles

_GRACE = 1 + 1e-12


class Load(NamedTuple):
    """Of one kind, on the trip that the vehicle is on."""

    peak: float  # the most on board, if the trip were to end here
    collected: float  # for the depot
    fetched: float  # for other stops; it stays on board through a reload


PEAK, COLLECTED, FETCHED = range(LOAD_COLUMNS := 3)


@inlined
def excess(limit: float, amount: float) -> float:
    return amount - limit if amount > limit * _GRACE else 0.0


@inlined
def aboard_for(model: Fleet, gene: int, kind: int) -> float:
    return model.stops.aboard[at(gene), at(kind)] if len(model.stops.aboard) else 0.0


@inlined
def first_load(model: Fleet, vehicle: int, kind: int, genes: Ints) -> Load:
    """What it has on board already. All that is not for these stops goes to the depot."""
    whole, kept = model.vehicles.load[at(vehicle), at(kind)], 0.0
    for index in range(len(genes) if len(model.stops.aboard) else 0):
        kept += model.stops.aboard[at(genes[index]), at(kind)]
    return Load(max(whole, kept), max(whole - kept, 0.0), kept)


@inlined
def carry(model: Fleet, vehicle: int, kind: int, load: Load, stop: int) -> tuple[Load, float]:
    """The load on leaving a stop or a reload, and what that adds to the overload."""
    stops, capacity = model.stops, model.vehicles.capacity[at(vehicle), at(kind)]
    if is_reload(model, stop):
        return Load(load.fetched, 0.0, load.fetched), excess(capacity, load.fetched)
    collected = load.collected + stops.collect[at(stop), at(kind)]
    fetched = load.fetched + stops.fetched[at(stop), at(kind)]
    # This stop's delivery has been on board since the trip began, so it adds to every load so far.
    peak = max(load.peak + stops.deliver[at(stop), at(kind)], collected + fetched)
    return Load(peak, collected, fetched), excess(capacity, peak) - excess(capacity, load.peak)


@inlined
def carry_all(model: Fleet, vehicle: int, loads: Floats, stop: int) -> float:
    """The same in place, on the `Load` of each kind in turn."""
    overload = 0.0
    for kind in range(model.stops.deliver.shape[1]):
        first = LOAD_COLUMNS * kind
        load = Load(loads[at(first + PEAK)], loads[at(first + COLLECTED)], loads[at(first + FETCHED)])
        load, added = carry(model, vehicle, kind, load, stop)
        loads[at(first + PEAK)], loads[at(first + COLLECTED)], loads[at(first + FETCHED)] = load
        overload += added
    return overload


@subroutine
def route_overload(model: Fleet, vehicle: int, route: Ints) -> float:
    overload = 0.0
    for kind in range(model.stops.deliver.shape[1]):
        load = first_load(model, vehicle, kind, route)
        overload += excess(model.vehicles.capacity[at(vehicle), kind], load.peak)
        for index in range(1, len(route) - 1 if model.vehicles.capacity[at(vehicle), kind] < np.inf else 0):
            load, added = carry(model, vehicle, kind, load, wide(route[at(index)]))
            overload += added
    return overload


@inlined
def starts_empty(model: Fleet, vehicle: int) -> bool:
    """Whether it must call at its depot before any delivery from there."""
    vehicles = model.vehicles
    return (
        vehicles.depot[at(vehicle)] != vehicles.start[at(vehicle)] and vehicles.most_reloads[at(vehicle)] > 0
    )


def starting_empty(vehicles: Vehicles) -> Flags:
    """The same for all of them."""
    return (vehicles.depot != vehicles.start) & (vehicles.most_reloads > 0)


@inlined
def is_delivery(model: Fleet, gene: int) -> bool:
    """From the depot."""
    amount = 0.0
    for kind in range(model.stops.deliver.shape[1]):
        amount += model.stops.deliver[at(gene), kind]
    return amount > 0
