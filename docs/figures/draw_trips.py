"""Invent examples/firm/trips.csv, a month of two vans in the invented town, and draw the day that it teaches.

It needs the extra test-roads.
"""

import csv
import warnings
from datetime import datetime, timedelta
from itertools import pairwise, product
from math import exp
from pathlib import Path
from random import Random

import deap_tsp

FIGURES = Path(__file__).parent
FIRM, TOWN = (FIGURES.parents[1] / "examples" / name for name in ("firm", "day/town.osm.pbf"))


def ratio(moment):
    hour = moment.hour + moment.minute / 60
    return 1.15 + 0.8 * exp(-(((hour - 8.2) / 0.9) ** 2)) + 0.6 * exp(-(((hour - 16.8) / 1.1) ** 2))


def trips(day):
    rng, dates = (
        Random(1),
        (datetime(2027, 2, 1) + timedelta(7 * week + n) for week in range(4) for n in range(5)),
    )
    for date, (van, hour) in product(dates, [("Red", 7), ("Blue", 12)]):
        left = date + timedelta(hours=hour, minutes=rng.randrange(30))
        for origin, destination in pairwise([0, *rng.sample(range(1, day.size), 10), 0]):
            seconds = (
                (60 + day.travel_time(origin, destination, 0)) * ratio(left) * rng.lognormvariate(0, 0.12)
            )
            arrived = left + timedelta(seconds=seconds + 1800 * (left.hour == 12 and rng.random() < 0.15))
            yield (
                f"{date:%Y-%m-%d}",
                van,
                day.names[origin],
                day.names[destination],
                f"{left:%H:%M}",
                f"{arrived:%H:%M}",
            )
            left = arrived + timedelta(seconds=day.service[destination])


if __name__ == "__main__":
    warnings.simplefilter("ignore", deap_tsp.InputWarning)
    rows = trips(deap_tsp.read_day(FIRM / "stops.csv", roads=TOWN))
    with (FIRM / "trips.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [("date", "van", "from", "to", "left", "arrived"), *rows]
        )
    day = deap_tsp.read_day(
        FIRM / "stops.csv", roads=TOWN, traffic=FIRM / "trips.csv", start="2027-03-02 06:30"
    )
    deap_tsp.save_plots(FIGURES / "firm.png", day, deap_tsp.solve(day, seed=1).tour)
