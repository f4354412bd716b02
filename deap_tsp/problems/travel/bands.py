"""Trips through bands of time, under each rule. Origins and destinations are places."""

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.compiler.jit import at, inlined, subroutine
from deap_tsp.problems.kinds import BLEND, WAIT, TravelTimes

_FAR_OFF = 1e15  # bands: any fewer are an integer


@subroutine
def _seek_band(travel: TravelTimes, now: float) -> tuple[int, float]:
    begins, last = travel.begins, len(travel.begins) - 2
    days = 0.0
    if not begins[0] <= now < begins[last + 1]:
        period = begins[last + 1] - begins[0]
        days = np.floor((now - begins[0]) / period) * period
    band = int(min(max((now - days - begins[0]) * travel.bands_per_unit, 0.0), last))
    while band < last and begins[at(band + 1)] + days <= now:
        band += 1
    while band > 0 and begins[at(band)] + days > now:
        band -= 1
    return band, days


@inlined
def band_at(travel: TravelTimes, now: float) -> tuple[int, float]:
    """The band, and the whole days to add to its beginning. Among equal bands the first guess is right."""
    begins = travel.begins
    guess = (now - begins[0]) * travel.bands_per_unit
    if 0 <= guess < _FAR_OFF:
        band = min(int(guess), len(begins) - 2)
        if begins[at(band)] <= now < begins[at(band + 1)]:
            return band, 0.0
    return _seek_band(travel, now)


@inlined
def times_by_band(travel: TravelTimes, origin: int, destination: int) -> tuple[Floats, float]:
    """A trip's time in each band is the array's entry times the number."""
    if len(travel.factors):
        kind = travel.road_kinds[at(origin), at(destination)] if len(travel.road_kinds) else 0
        return travel.factors[at(kind)], travel.times[at(origin), at(destination), 0]
    return travel.times[at(origin), at(destination)], 1.0


@subroutine
def _blend(begins: Floats, trips: Floats, scale: float, band: int, days: float, now: float) -> float:
    """Each band moves the vehicle on at its own speed."""
    left, period = 1.0, begins[len(trips)] - begins[0]
    for _ in range(2 * len(trips) + 2):
        span, trip = max(days + begins[at(band + 1)] - now, 0.0), trips[at(band)] * scale
        if left * trip <= span:
            return now + left * trip
        left, now, band = left - span / trip, now + span, band + 1
        if left <= 0:
            return now
        if band == len(trips):
            daily = 0.0
            for each in range(len(trips)):
                daily += (begins[each + 1] - begins[each]) / (trips[each] * scale)
            if daily == 0:
                return np.inf
            skipped = np.ceil(left / daily) - 1
            if skipped > 0:
                left, now, days = left - skipped * daily, now + skipped * period, days + skipped * period
            band, days = 0, days + period
    return now


@subroutine
def _wait(begins: Floats, trips: Floats, scale: float, band: int, days: float, arrival: float) -> float:
    for _ in range(len(trips) - 1):
        band += 1
        if days + begins[at(band)] >= arrival:
            break
        if band == len(trips):
            band, days = 0, days + begins[len(trips)] - begins[0]
        arrival = min(arrival, days + begins[at(band)] + trips[at(band)] * scale)
    return arrival


@inlined
def arrive_by_bands(travel: TravelTimes, origin: int, destination: int, now: float) -> float:
    band, days = band_at(travel, now)
    # Each trip of a route waits for the one before, so even a product with 1 would show.
    if len(travel.factors):
        trips, scale = times_by_band(travel, origin, destination)
        arrival = now + trips[at(band)] * scale
    else:
        arrival = now + travel.times[at(origin), at(destination), at(band)]
    if arrival > days + travel.begins[at(band + 1)]:
        trips, scale = times_by_band(travel, origin, destination)
        if travel.rule == BLEND:
            arrival = _blend(travel.begins, trips, scale, band, days, now)
        elif travel.rule == WAIT:
            arrival = _wait(travel.begins, trips, scale, band, days, arrival)
    return arrival


@inlined
def bend_in_bands(
    travel: TravelTimes, origin: int, destination: int, now: float, arrival: float
) -> tuple[float, float]:
    """The slope of the arrival as the departure moves on from now, and for how long that slope holds."""
    (band, days), (trips, scale) = band_at(travel, now), times_by_band(travel, origin, destination)
    trip, band_end = trips[at(band)] * scale, days + travel.begins[at(band + 1)]
    if travel.rule == WAIT:
        by_waiting = _wait(travel.begins, trips, scale, band, days, band_end + trip)
        if now + trip >= by_waiting:
            return 0.0, band_end - now
        return 1.0, min(band_end, by_waiting - trip) - now
    if travel.rule != BLEND or arrival == np.inf:
        return 1.0, band_end - now
    if arrival < band_end:
        return 1.0, band_end - arrival
    last, last_days = band_at(travel, arrival)
    if trip == np.inf or not trips[at(last)]:
        return 0.0, band_end - now
    if trips[at(last)] == np.inf:
        return 1.0, 0.0  # the road closes as the trip ends
    slope = trips[at(last)] * scale / trip
    return slope, min(band_end - now, (last_days + travel.begins[at(last + 1)] - arrival) / slope)
