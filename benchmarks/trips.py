"""How well traffic is learned from a log of trips."""

import json
import tempfile
import time
import warnings
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

import numpy as np

import deap_tsp
from benchmarks.instances import DATA
from benchmarks.page import heading, paragraph, table
from tests.launch import output_of, python
from tests.trip_logs import (
    ENDS,
    LYON_OPENS,
    lyon_day,
    taxi_errors,
    taxi_trips,
    write_lyon,
    write_rows,
    write_town,
)

LYON = "31_1 31_2 31_3 51_1 51_2 51_3 61_1 61_2".split()
DRAWS, SEEDS, GENERATIONS = 30, 3, 40
MEASURED = """import json, resource, sys, time, warnings, deap_tsp
warnings.simplefilter("ignore")
began = time.perf_counter()
deap_tsp.read_day(sys.argv[1], speed=20, start="2027-03-02 08:00", traffic=sys.argv[2])
print(json.dumps([time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]))"""


def taxis() -> str:
    trips, rows = taxi_trips(DATA), []
    with tempfile.TemporaryDirectory() as folder:
        for size, draws, tested in ((4_000, 5, 1_000), (1_000, 5, 500), (100, DRAWS, 300)):
            errors = []
            for draw in range(draws):
                # The five largest are the folds of one shuffle.
                mixed = Random(draw * (size < 4_000)).sample(trips, len(trips))
                mixed = mixed[draw * tested :] + mixed[: draw * tested] if size == 4_000 else mixed
                errors.append(taxi_errors(mixed[-size:], mixed[:tested], Path(folder)))
                errors[-1] += (json.loads(Path(folder, "taxis.json").read_text())["error"],)
            learned, plain, claimed = 100 * np.transpose(errors)
            figures = (f"{each.mean():.1f}" for each in (learned, plain))
            rows.append(
                [f"{size:,}", *figures, f"{(learned < plain).sum()} of {draws}", f"{claimed.mean():.1f}"]
            )
    return paragraph(
        """**Real trips.** New York's taxis of 2016, from its Taxi and Limousine Commission, are learned on
        top of straight lines. The error is the mean absolute logarithm of the foretold time over the real
        one, in per cent, on other trips of the file. Those include the impossible ones, unless they end
        where they begin. The single speed is the median of the same log. The error that the command states
        is on the trips that it keeps, and so is lower."""
    ) + table(["Trips in the log", "Learned", "One speed", "Draws in which it is better", "As stated"], rows)


def lyon() -> str:
    rows, everything = [], []
    for name in LYON:
        truth = lyon_day(DATA, name)
        best, runs = deap_tsp.solve(truth, generations=GENERATIONS, seed=0).cost, []
        for seed in range(SEEDS):
            with tempfile.TemporaryDirectory() as folder:
                files = write_lyon(truth, 1_000, seed, Path(folder))
                days = (
                    deap_tsp.read_day(**files | other, start=LYON_OPENS) for other in ({}, {"traffic": None})
                )
                learned, free = (deap_tsp.solve(day, generations=GENERATIONS, seed=seed) for day in days)
            driven, blind = truth.cost(learned.tour), truth.cost(free.tour)
            runs.append(
                [learned.cost / driven - 1, free.cost / blind - 1, driven / best - 1, blind / best - 1]
            )
        everything += runs
        rows.append([name, *_lyon_figures(runs)])
    driven, blind = np.mean(everything, axis=0)[2:]
    header = [
        "Instance",
        "Foretold",
        "At worst",
        "Foretold without traffic",
        "Driven",
        "Driven without traffic",
    ]
    return (
        paragraph(
            f"""**Trips drawn from a simulation.** Each ``lyon-roads`` matrix gives {SEEDS} logs of 1,000
            trips between named stops, with 25 % of noise and a lunch in 3 % of them. They are learned on
            top of each trip's least time. The plan is then driven on the true matrix. *Foretold* is its
            duration against that drive, and *driven* is the drive against the best plan found with the
            truth, both in per cent."""
        )
        + table(header, [*rows, ["All", *_lyon_figures(everything)]])
        + paragraph(
            f"The order thus gets {100 * (1 - driven / blind):.0f} % of what knowing the truth would gain."
        )
    )


def _lyon_figures(runs: list[list[float]]) -> list[str]:
    foretold, blind, *driven = 100 * np.transpose(runs)
    return [
        f"{each:+.1f}"
        for each in (foretold.mean(), max(foretold, key=abs), blind.mean(), *np.mean(driven, axis=1))
    ]


def million() -> str:
    trips, rng = taxi_trips(DATA), Random(0)

    def moved(trip: dict[str, str]) -> list[str]:
        later = timedelta(7 * rng.randrange(26), rng.randrange(-600, 600))
        times = {key: datetime.fromisoformat(trip[key]) + later for key in trip if key.endswith("datetime")}
        places = {key: float(trip[key]) + rng.gauss(0, 0.0005) for end in ENDS for key in end}
        return list((trip | times | places).values())

    with tempfile.TemporaryDirectory() as folder:
        log = write_rows(Path(folder, "trips.csv"), [trips[0], *map(moved, rng.choices(trips, k=10**6))])
        began = time.perf_counter()
        output_of(
            python("-c", "import pandas, sys; pandas.read_csv(sys.argv[1], parse_dates=[2, 3])", log),
            Path(folder),
        )
        peer = time.perf_counter() - began
        seconds, megabytes = json.loads(
            output_of(python("-c", MEASURED, write_town(Path(folder)), log), Path(folder))
        )
        size = log.stat().st_size / 1e6
    return paragraph(
        f"""**A million trips,** the taxis' with their times and places moved a little, make a file of
        {size:.0f} MB. ``read_day`` reads them all and learns from 200,000 in {seconds:.0f} s, with a peak
        of {megabytes:.0f} MB. That is {seconds / peer:.1f} times as long as a process in which pandas only
        reads the file."""
    )


PARTS = [taxis, lyon, million]


def measure() -> str:
    with warnings.catch_warnings(action="ignore"):
        return heading("Traffic from a log") + "".join(part() for part in PARTS)
