"""`solve` with a break, loads and stops left out, beside published scores, PyVRP and its own long runs."""

from functools import partial
from itertools import product
from pathlib import Path
from statistics import mean

import deap_tsp
from benchmarks import peers
from benchmarks.instances import delivery_day, full_day, gap, listed, stored
from benchmarks.page import heading, paragraph, table
from deap_tsp.problems.base import rules_of

SEEDS, TOWNS = range(3), range(100, 103)
SCALES = {"None or few": 0.5, "Nearly half": 1.0}  # of the times, by how many stops do not fit
LONG_RUN = 300
REFERENCES = Path(__file__).with_suffix(".json")


def warm_up() -> None:
    deap_tsp.solve(full_day(100, 0), generations=3)


def served(day: deap_tsp.TDTSP, schedule: deap_tsp.Schedule) -> float:
    """The priority of the stops that may be left out, and are not."""
    assert schedule.feasible
    priorities = rules_of(day).priorities
    return priorities[priorities < float("inf")].sum() - schedule.priority_left_out


def orienteering() -> str:
    warm_up()
    rows, gains = [], []
    for path, row in listed("oplib"):
        day, theirs = deap_tsp.read_tsplib(path), float(row["score"])
        scores = [served(day, deap_tsp.solve(day, time_limit=5, seed=seed).schedule) for seed in SEEDS]
        gains.append(gap(mean(scores), theirs))
        rows.append(
            [path.stem, f"{theirs:.0f}", f"{mean(scores):.1f}", f"{min(scores):.0f}", f"{gains[-1]:+.2f}"]
        )
    return paragraph(
        f"""**Stops left out.** OPLib's orienteering instances, in 5 s with {len(SEEDS)} seeds, beside the
        published score of Kobeaga and others' EA4OP. More is better. The mean of all owes
        much to a single instance."""
    ) + table(
        ["Instance", "EA4OP", "Mean", "Worst", "Gain, %"], [*rows, ["All", "", "", "", f"{mean(gains):+.2f}"]]
    )


def reloads() -> str:
    warm_up()
    gaps = {}
    for path, row in listed("vrp"):
        day = deap_tsp.read_tsplib(path)
        ours = [deap_tsp.solve(day, time_limit=10, seed=seed).schedule for seed in SEEDS]
        theirs = [day.schedule(peers.py_vrp_with_loads(day, 10, seed)) for seed in SEEDS]
        assert all(each.feasible for each in ours + theirs)
        gaps[path.stem] = [
            mean(gap(each.cost, float(row["cost"])) for each in runs) for runs in (ours, theirs)
        ]
    gaps["All"] = [mean(column) for column in zip(*gaps.values(), strict=True)]
    rows = [[name, *(f"{each:.2f}" for each in pair)] for name, pair in gaps.items()]
    return paragraph(
        f"""**Loads and reloads.** CVRPLIB's instances as one vehicle that reloads, in 10 s: the mean gap of
        {len(SEEDS)} seeds to the best known. PyVRP gets a vehicle for each trip."""
    ) + table(["Instance", "``solve``", "PyVRP"], rows)


def long_run(scale: float, town: int) -> dict[str, float]:
    day = full_day(100, town, scale)
    best = deap_tsp.solve(day, time_limit=LONG_RUN, seed=town).schedule
    return {"served": served(day, best), "cost": best.cost}


def full_days() -> str:
    warm_up()
    runs = {f"{scale}, {town}": partial(long_run, scale, town) for scale in SCALES.values() for town in TOWNS}
    known = stored(REFERENCES, runs)
    rows = []
    for name, scale in SCALES.items():
        for seconds in (2, 10):
            shortfalls, durations = [], []
            for town in TOWNS:
                day, best = full_day(100, town, scale), known[f"{scale}, {town}"]
                for seed in SEEDS:
                    found = deap_tsp.solve(day, time_limit=seconds, seed=seed).schedule
                    shortfalls.append(-gap(served(day, found), best["served"]))
                    durations.append(gap(found.cost, best["cost"]))
            as_much = f"{sum(each <= 0 for each in shortfalls)} of {len(shortfalls)}"
            figures = (f"{each:.2f}" for each in (mean(shortfalls), max(shortfalls), mean(durations)))
            rows.append([name, seconds, as_much, *figures])
    header = ["Left out", "Limit, s", "As much priority", "Shortfall, %", "At worst", "Duration, gap"]
    return paragraph(
        f"""**Everything at once.** Generated cities of 100 stops in traffic, with windows, priorities, a
        break, the end of the shift and a van that must reload; {len(TOWNS)} of each kind, with {len(SEEDS)}
        seeds. No peer can state these, so the reference is a run of {LONG_RUN // 60} minutes. The shortfall
        is in the priority that is served."""
    ) + table(header, rows)


def short_break() -> str:
    warm_up()
    rows = []
    for kind, size in (("city", 100), ("city", 400), ("slots", 100), ("slots", 400)):
        gaps, feasible = [], 0
        for town, seed in product(TOWNS, SEEDS):
            day = (
                deap_tsp.generate_city(size, seed=town) if kind == "city" else delivery_day(kind, size, town)
            )
            plain = deap_tsp.solve(day, time_limit=2, seed=seed).cost
            rest = day.start + 0.4 * plain, day.start + 0.6 * plain, 1
            found = deap_tsp.solve(day.with_rules(break_=rest), time_limit=2, seed=seed)
            gaps, feasible = [*gaps, gap(found.cost, plain)], feasible + found.feasible
        rows.append([f"{kind}, {size}", f"{feasible} of {len(gaps)}", f"{mean(gaps):.2f}"])
    return paragraph(
        f"""**What a rule costs the search.** A break of one second hardly changes a day, but the search must
        place it. The gap is to the same day without it, each with 2 s, on {len(TOWNS)} towns with
        {len(SEEDS)} seeds."""
    ) + table(["Days, stops", "Feasible", "Mean gap"], rows)


PARTS = [orienteering, reloads, full_days, short_break]


def measure() -> str:
    return (
        heading("A driver's rules")
        + paragraph("This section shows how good a day ``solve`` finds under :doc:`rules`, on one core.")
        + "".join(part() for part in PARTS)
    )
