"""What a user of PyVRP would write for a day of slots. It prints the day's duration and driving."""

import csv
import sys
from pathlib import Path

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

START = 7 * 3600

folder, seconds = Path(sys.argv[1]), float(sys.argv[2])
_, *stops = csv.DictReader((folder / "stops.csv").read_text().splitlines())
_, *rows = csv.reader((folder / "travel.csv").read_text().splitlines())
travel = np.array([row[1:] for row in rows], np.int64)
clients = [
    pyvrp.Client(
        number, [], [], int(stop["service_s"]), *(3600 * int(stop[key][:2]) for key in ("earliest", "latest"))
    )
    for number, stop in enumerate(stops, 1)
]
vehicle = pyvrp.VehicleType(tw_early=START, start_late=START, unit_duration_cost=10)
places = [pyvrp.Location(0, 0) for _ in travel]
data = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], [vehicle], [travel], [travel])
best = pyvrp.solve(data, MaxRuntime(seconds), 1, collect_stats=False).best
print(best.duration(), best.distance())
