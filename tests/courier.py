"""A small day with every rule of a fleet, for the tests of the outputs.

Its places lie on a straight road, each ten minutes and 5 km from the next.
"""

from dataclasses import replace

import numpy as np

from deap_tsp import TDTSP, Vehicle

MINUTE, HOUR = 60, 3600
NAMES = ["Depot", "Alder", "Birch", "Cedar", "Damson", "Home"]
DEPOT, ALDER, BIRCH, CEDAR, DAMSON, HOME = range(6)
ALONG = np.array([1, 2, 3, 4, 5, 0])
RED = Vehicle(
    "Red",
    start=HOME,
    depot=DEPOT,
    capacity={"kg": 100, "pallets": 3},
    break_=[(8.5 * HOUR, 8.6 * HOUR, 10 * MINUTE), (9 * HOUR, 9.25 * HOUR, 15 * MINUTE)],
    skills="fridge",
    fixed_cost=50,
    cost_per_hour=12,
    cost_per_km=0.5,
    max_km=60,
)
TOUR = [HOME, DEPOT, ALDER, BIRCH, CEDAR]


def courier_day(*others, rules=(), **changes):
    """Red leaves home at 08:00. Cedar's goods are at Alder, and Damson needs a crane.

    :param others: Further vehicles.
    :param changes: Of Red.
    """
    legs = abs(ALONG[:, None] - ALONG)
    usual = {
        "vehicles": [replace(RED, **changes), *others],
        "deliver": {"kg": [0, 30, 40, 20, 0, 0], "pallets": [0, 1, 1, 2, 0, 0]},
        "fetch_at": {CEDAR: ALDER},
        "setup": [0, 2 * MINUTE, 0, 3 * MINUTE, 0, 0],
        "skills": {BIRCH: "fridge", DAMSON: "crane"},
        "drop": True,
    }
    day = TDTSP.from_bands(
        10.0 * MINUTE * legs[..., None],
        [0],
        [0, *[5 * MINUTE] * 4, 0],
        8 * HOUR,
        names=NAMES,
        distances=5000.0 * legs,
        coordinates=[(45.7 + 0.045 * along, 4.8 + 0.03 * (along % 3)) for along in ALONG],
        **usual | dict(rules),
    )
    day.geographic = True
    return day
