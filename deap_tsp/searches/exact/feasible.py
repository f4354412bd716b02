"""Sharper bounds, which hold only for routes that keep every rule. Exact search tries those routes first."""

from itertools import product

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.problems.data import DayData
from deap_tsp.problems.driving.step import GRACE, setup_between
from deap_tsp.problems.kinds import NOWHERE, Fleet
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.traffic import DAY
from deap_tsp.searches.exact.bounds import (
    DURATION,
    EARLIEST_END,
    LATEST_READY,
    NEVER,
    Bounds,
    between_sites,
    bounds_from,
    sites_of,
    to_the_end,
)
from deap_tsp.searches.exact.sets import growing_sets, least_travel, loads_by_set, subsets

# As a rival: every feasible route is better, and no other.
ANY_FEASIBLE = (0.0, 0.0, 0.0, 0.0, NEVER / 2, np.inf, np.inf, np.inf)
_MOST_PARTED = 13  # stops, whose sets have 1.6 million subsets in all


def feasible_bounds(data: DayData, vehicle: int, stopping: Flags) -> Bounds:
    model, data = data.fleet, data.on_roads_of(vehicle)
    trips = times = _punctual_trips(data, vehicle)
    if model.features.counts_metres:
        least = between_sites(model, vehicle, data.least_travel(np.inf).__getitem__)
        trips = np.where(times < NEVER, least, NEVER)
    if len(model.stops.setup) and not model.stops.setup_in_window:
        places = model.stops.place
        setups = between_sites(
            model,
            vehicle,
            lambda gene: np.array([setup_between(model, places[gene], each) for each in places]),
        )
        times = times + np.pad(setups[:, :-1], [(0, 0), (0, 1)])
    if model.vehicles.end[vehicle] == NOWHERE:
        trips[:, -1] = times[:, -1] = 0.0
    bounds = bounds_from(data, vehicle, trips, times, stopping)
    if (reload := model.vehicles.reload[vehicle]) < np.inf:
        times = np.minimum(times, times[:, [DEPOT]] + reload + times[DEPOT])
        if len(bounds.genes) - 1 <= _MOST_PARTED:
            bounds = bounds._replace(travel=_travel_with_reloads(model, vehicle, trips, stopping))
    return bounds._replace(remainders=_remainders(bounds, to_the_end(times), stopping))


def _punctual_trips(data: DayData, vehicle: int) -> Floats:
    """The least times in the hours at which each trip can be driven on time, and otherwise NEVER."""
    model, traffic, sites = data.fleet, data.traffic, sites_of(data.fleet, vehicle)
    vehicles, service = model.vehicles, model.service[sites]
    opens, closes = (edges[sites] for edges in model.constraints.hulls())
    opens[DEPOT], closes[DEPOT], service[DEPOT] = -np.inf, np.inf, 0.0
    first_departure = np.maximum(opens, vehicles.earliest[vehicle]) + service
    last_departure = closes + service + model.stops.setup_in_window * model.stops.setup.max(initial=0)
    for which in range(vehicles.breaks[vehicle]):
        last_departure = np.maximum(last_departure, vehicles.break_closes[vehicle, which])
        last_departure += vehicles.break_length[vehicle, which]
    last_arrival = np.minimum(closes, vehicles.until[vehicle]) + 2 * GRACE
    by_band, all_bands = between_sites(model, vehicle, data.trips_from), traffic.begins[-2] + DAY
    times = by_band.min(axis=2)
    for origin, destination in product(range(len(sites) if traffic.bands > 1 else 0), repeat=2):
        trips, first = by_band[origin, destination], first_departure[origin]
        last = min(last_arrival[destination], last_departure[origin] + trips.max(), first + all_bands)
        bands = traffic.bands_used(first - GRACE, max(last - first, 0.0) + 4 * GRACE)[0]
        times[origin, destination] = trips[bands].min()
    return np.where(first_departure[:, np.newaxis] + times <= np.minimum(last_arrival, NEVER), times, NEVER)


def _remainders(bounds: Bounds, times: Floats, stopping: Flags) -> Floats:
    """Stretches are joined as by Vidal and others (2013). Each figure is the best of any order by itself."""
    table = np.full((3, *bounds.travel.shape), NEVER)
    duration, earliest_end, latest_ready = table[DURATION], table[EARLIEST_END], table[LATEST_READY]
    latest_ready[:] = -NEVER
    duration[0], earliest_end[0] = times[:, DEPOT], -NEVER
    latest_ready[0] = np.where(times[:, DEPOT] < NEVER, bounds.closes[DEPOT] - times[:, DEPOT], -NEVER)
    for stop, rest, left in growing_sets(len(times) - 1, stopping):
        trips, opens, service = times[:, stop], bounds.opens[stop], bounds.service[stop]
        begin = np.minimum(bounds.closes[stop], latest_ready[rest, stop] - service)[:, np.newaxis]
        onward = service + duration[rest, stop, np.newaxis]
        end = np.maximum(earliest_end[rest, stop, np.newaxis], opens + onward)
        is_punctual, ready = (max(opens, 0.0) <= begin + 2 * GRACE) & (trips < NEVER), begin - trips
        span = np.maximum(trips + onward, end - ready)
        duration[left] = np.minimum(duration[left], np.where(is_punctual, span, NEVER))
        earliest_end[left] = np.minimum(earliest_end[left], np.where(is_punctual, end, NEVER))
        latest_ready[left] = np.maximum(latest_ready[left], np.where(is_punctual, ready, -NEVER))
    return table


def _travel_with_reloads(model: Fleet, vehicle: int, trips: Floats, stopping: Flags) -> Floats:
    """As `Bounds.travel`, in trips whose loads fit. The present trip is taken to be empty so far."""
    fits = (loads_by_set(model) <= model.vehicles.capacity[vehicle] * (1 + GRACE)).all(axis=1)
    to_depot = least_travel(trips[:-1, :-1], stopping)
    last_trip = np.where(fits[:, np.newaxis], least_travel(to_the_end(trips), stopping), NEVER)
    sets, parts, _ = subsets(len(trips) - 2)
    sets, parts = sets[fits[parts]], parts[fits[parts]]
    first = sets.searchsorted(np.arange(len(fits)))

    def from_stop(stop: int, from_depot: Floats) -> Floats:
        reloading = np.minimum.reduceat(to_depot[parts, stop] + from_depot[sets ^ parts], first)
        return np.minimum(last_trip[:, stop], reloading)

    # Each turn allows one more trip.
    from_depot = last_trip[:, DEPOT]
    while ((less := np.minimum(from_depot, from_stop(DEPOT, from_depot))) < from_depot).any():
        from_depot = less
    return np.column_stack([from_stop(stop, from_depot) for stop in range(len(trips) - 1)])
