"""Tables of trips, from which the search bounds a change before it times it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined
from deap_tsp.problems.data import DayData

# By two places, each plus 1, so that NOWHERE has the first row and column. Vehicles whose trips differ have
# tables of their own, one below the other.
Table = NDArray[np.float32]


@by_reference
class LeastTrips(NamedTuple):
    """No trip of the day takes less. Each is there both ways round, to be read along a row."""

    outward: Table
    inward: Table  # [destination, origin]


class TripTables(NamedTuple):
    """Of one vehicle. The times hold the setup at the destination."""

    times: LeastTrips
    travel: LeastTrips
    usual_times: Table
    usual_travel: Table
    pace: float  # travel for each unit of time


@inlined
def look_up(table: Table, one: int, other: int) -> float:
    return np.float64(table[at(one + 1), at(other + 1)])


def as_table(trips: Floats, no_road: float) -> Table:
    table = np.zeros((len(trips) + 1,) * 2, np.float32)
    table[1:, 1:] = trips
    table[table == np.inf] = no_road
    return table


def _both_ways(table: Table) -> LeastTrips:
    return LeastTrips(table, np.ascontiguousarray(table.T))


def setups_of(day: DayData) -> Floats:
    """By place. A depot's counts as part of a reload's stay, since the day's end there has none."""
    setup = day.timetable.stops.setup.copy()
    setup[list(day.day.bases) if len(setup) else []] = 0.0
    return setup


def _with_setups(day: DayData, table: Table) -> Table:
    is_apart = np.pad(~day.timetable.stops.same_place, [(1, 0), (0, 0)], constant_values=True)
    return table + np.pad(is_apart * setups_of(day).astype(np.float32), [(0, 0), (1, 0)])


def trip_tables(day: DayData, longest: float, span: float | None, no_road: float) -> TripTables:
    """:param span: That of the usual day, or None without traffic."""
    traffic, start = day.traffic, day.start
    least = traffic.least_times(start, longest)
    mean = least if span is None else traffic.mean_times(start, span)
    times = travel = _both_ways(as_table(least, no_road))
    usual = usual_times = times.outward if span is None else as_table(mean, no_road)
    pace, roads = 1.0, usual_times < no_road
    if day.timetable.features.counts_metres:
        both = (least, traffic.least_metres(start, longest)), (mean, traffic.mean_metres(start, span or 0.0))
        tables = (as_table(day.travel_for(*each), no_road) for each in both)
        shortest, usual = (np.where(roads, table, np.float32(no_road)) for table in tables)
        travel = _both_ways(shortest)
        pace = float(usual.sum(where=roads) / (usual_times.sum(where=roads) or 1)) or 1.0
    if len(day.timetable.stops.setup):
        times, usual_times = _both_ways(_with_setups(day, times.outward)), _with_setups(day, usual_times)
    return TripTables(times, travel, usual_times, usual, pace)


def unlike_vehicles(day: DayData) -> tuple[list[DayData], Ints]:
    """The day on the roads of each vehicle that has tables of its own; and every vehicle's first row."""
    vehicles = day.timetable.vehicles
    described = list(zip(vehicles.first_row, vehicles.per_metre, vehicles.per_driving, strict=True))
    distinct = list(dict.fromkeys(described))
    rows = np.array([distinct.index(each) * (day.traffic.places + 1) for each in described], np.int32)
    return [day.on_roads_of(described.index(each)) for each in distinct], rows


def one_below_another(tables: list[LeastTrips]) -> LeastTrips:
    return tables[0] if len(tables) == 1 else LeastTrips(*map(np.concatenate, zip(*tables, strict=True)))
