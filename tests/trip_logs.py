"""Logs of trips, real and drawn, and how well the traffic that is learned from them foretells others."""

import csv
import warnings
from datetime import datetime, timedelta
from math import exp, log
from random import Random
from statistics import fmean, median

import numpy as np

from deap_tsp import read_day, read_lyon
from tests.road_samples import metres

MONDAY, TUESDAY, SATURDAY = datetime(2027, 2, 1), "2027-03-02", "2027-03-06"
ENDS = [(f"{end}_latitude", f"{end}_longitude") for end in ("pickup", "dropoff")]
LYON_OPENS = 7 * 3600  # its matrices have no clock


def write_rows(path, rows, delimiter=","):
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


def taxi_trips(data):
    with open(data / "trips/new-york-taxis.csv", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def taxi_ends(trip):
    return [(float(trip[lat]), float(trip[lon])) for lat, lon in ENDS]


def taxi_errors(learned_from, others, folder):
    """The mean absolute log error on the others: of what is learned, and of the best single speed.

    Only trips that end where they begin are left out, since any speed foretells 0 s for those.
    """
    others = [trip for trip in others if metres(*taxi_ends(trip)) > 0]
    points = [point for trip in others for point in taxi_ends(trip)]
    stops = write_rows(
        folder / "ends.csv", [("name", "lat", "lon"), *((f"P{n}", *p) for n, p in enumerate(points))]
    )
    taxis = write_rows(
        folder / "taxis.csv", [learned_from[0].keys(), *(trip.values() for trip in learned_from)]
    )
    with warnings.catch_warnings(action="ignore"):  # of stops that are far from the others
        saved = folder / "taxis.json"
        weekday = read_day(stops, speed=20, start=f"{TUESDAY} 00:00", traffic=taxis, save_traffic=saved)
        weekend = read_day(stops, speed=20, start=f"{SATURDAY} 00:00", traffic=saved)

    def pace(trip):
        return log(int(trip["trip_duration"]) / max(metres(*taxi_ends(trip)), 1e-3))

    errors, usual_pace = [], median(map(pace, learned_from))
    for number, trip in enumerate(others):
        left = datetime.fromisoformat(trip["pickup_datetime"])
        day, clock = weekend if left.weekday() > 4 else weekday, left.hour * 3600 + left.minute * 60
        foretold = day.travel_time(2 * number, 2 * number + 1, clock)
        errors.append(abs(log(max(foretold, 1e-3) / int(trip["trip_duration"]))))
    return fmean(errors), fmean(abs(pace(trip) - usual_pace) for trip in others)


def lyon_day(data, name):
    return read_lyon(data / f"lyon-roads/inst_{name}.txt", data / f"lyon-roads/matrix_{name}.txt")


def write_lyon(truth, count, seed, folder, noise=0.25, lunches=0.03):
    """The keywords of `read_day` for its stops, its free-flowing times, and a log that is drawn from it."""
    rng, names = Random(seed), [f"Stop {stop}" for stop in range(truth.size)]
    free, rows = np.asarray(truth.times).min(axis=2), [("from", "to", "left", "arrived")]
    for _ in range(count):
        origin, destination = rng.sample(range(truth.size), 2)
        clock = rng.uniform(0, truth.step * len(truth.begins))
        seconds = truth.travel_time(origin, destination, clock) * exp(rng.gauss(-(noise**2) / 2, noise))
        seconds += rng.uniform(1800, 3600) * (rng.random() < lunches)
        left = MONDAY + timedelta(7 * rng.randrange(4) + rng.randrange(5), round(LYON_OPENS + clock))
        rows.append((names[origin], names[destination], left, left + timedelta(seconds=round(seconds))))
    return {
        "stops": write_rows(
            folder / "stops.csv", [("name", "service_s"), *zip(names, truth.service, strict=True)]
        ),
        "travel": write_rows(
            folder / "free.csv",
            [("seconds", *names), *((n, *row) for n, row in zip(names, free, strict=True))],
        ),
        "traffic": write_rows(folder / "trips.csv", rows),
    }


TOWN = {f"Shop {n}": (47.10 + 0.011 * (n % 5), 9.50 + 0.017 * (n // 5)) for n in range(20)}


def rush(moment):
    """On a weekday, trips take twice as long from 07:00 to 09:00."""
    return 2.4 if moment.weekday() < 5 and 7 <= moment.hour < 9 else 1.2


def town_trips(count, seed=0, ratio=rush, noise=0.1):
    """Each origin, destination, departure and arrival, at `ratio` times the time of 30 km/h."""
    rng, trips = Random(seed), []
    for _ in range(count):
        origin, destination = rng.sample(list(TOWN), 2)
        left = MONDAY + timedelta(rng.randrange(28), 60 * rng.randrange(6 * 60, 18 * 60))
        seconds = 0.12 * metres(TOWN[origin], TOWN[destination]) * ratio(left) * exp(rng.gauss(0, noise))
        trips.append((origin, destination, left, left + timedelta(minutes=round(seconds / 60))))
    return trips


def write_town(folder):
    return write_rows(folder / "stops.csv", [("name", "lat", "lon"), *((n, *p) for n, p in TOWN.items())])
