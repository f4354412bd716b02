"""The brute force that judges the package, against cases that were solved elsewhere."""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest

from deap_tsp import Vehicle
from tests.naive_fleet import Bands, Fleet

FOLDER = Path(__file__).parents[2] / "cases" / "fleet"
CASES = {case["name"]: case for case in json.loads((FOLDER / "cases.json").read_text(encoding="utf-8"))}
NAMES = [name for name, case in CASES.items() if case["kind"] == "more rules"]


def rows_of(name):
    return list(csv.DictReader((FOLDER / f"{name}.csv").read_text(encoding="utf-8").splitlines()))


def seconds(text):
    """Each time of day, and each number of minutes."""
    found = re.findall(r"(?:(\d+):)?(\d+)", text)
    return tuple(3600 * int(hours or 0) + 60 * int(minutes) for hours, minutes in found)


def kinds(row, column):
    return {name[len(column) + 1 :]: float(row[name] or 0) for name in row if name.startswith(column)}


def vehicle(row, places):
    fields = {name: places.index(row[name]) for name in ("start", "end", "depot") if row.get(name)}
    fields |= {name: float(row[name]) for name in row if re.search("cost|max_", name)}
    breaks = [seconds(each) for each in row["break"].split(";")] if "break" in row else None
    skills = row.get("skills", "").split(";")
    return Vehicle(
        shift=seconds(row["shift"]), capacity=kinds(row, "capacity"), break_=breaks, skills=skills, **fields
    )


def naive_case(name):
    stops = rows_of(name)
    places = [stop["name"] for stop in stops]
    times, metres = np.zeros((2, len(stops), len(stops)))
    for row in rows_of(f"{name}-travel"):
        trip = places.index(row["from"]), places.index(row["to"])
        times[trip], metres[trip] = 60 * float(row["minutes"]), 1000 * float(row["km"])

    def column(name, read):
        return {at: read(stop[name]) for at, stop in enumerate(stops) if stop.get(name)}

    return places, Fleet(
        Bands(times[:, :, np.newaxis], [0], "wait", step=1),
        distances=metres.tolist(),
        objective="expense" if "expense" in CASES[name] else "duration",
        service=[60 * float(stop["service_min"]) for stop in stops],
        windows=column("window", lambda text: [seconds(text)]),
        skills=column("skills", lambda text: text.split(";")),
        fetch_at=column("fetch_at", places.index),
        deliver={
            kind: [kinds(stop, "deliver")[kind] for stop in stops] for kind in kinds(stops[0], "deliver")
        },
        vehicles=[vehicle(row, places) for row in rows_of(f"{name}-vans")],
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_the_brute_force_finds_the_known_optimum(name):
    case, (places, fleet) = CASES[name], naive_case(name)
    goals = (case["expense"], case["cost"]) if "expense" in case else (case["cost"], case["driving"])
    plan = [[places.index(stop) for stop in route] for route in case["one_best_plan"].values()]
    assert fleet.aims(plan) == pytest.approx((0, 0, 0, 0, 0, *goals)) == fleet.best_aims()
