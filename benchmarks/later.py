"""Planning again during the day: how near two seconds come to two minutes, and what a margin is worth."""

import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import pairwise
from statistics import mean

import numpy as np

import deap_tsp
from benchmarks.instances import gap
from benchmarks.page import heading, paragraph, table

HOUR, MINUTE = 3600, 60
STOPS, VEHICLES, CHANGED, LATE_VEHICLES = 300, 10, 8, 3
DAYS, SEEDS = range(4), range(3)
SHORT, LONG, MORNING = 2, 120, 10  # seconds
# The city's clock begins at 07:00.
CASES = {"08:00, keep": (1.0, 30 * MINUTE), "11:10, keep": (25 / 6, 30 * MINUTE), "11:10": (25 / 6, None)}
NEAR, PLAYS, SPREAD = 0.5, 200, 0.3
_STRETCH = 2.5  # of a city that one vehicle would cross in a day


def city_day(seed: int, stops: list[int], **rules: float) -> deap_tsp.TDTSP:
    """Those stops of a generated city. Half have a window; four in five get goods, and the rest send."""
    size, rng = 1 + STOPS + CHANGED, np.random.default_rng(seed)
    city, rows = deap_tsp.generate_city(size, seed=seed), [0, *stops]
    opens, is_timed = HOUR * rng.integers(1, 13, size) / 2, rng.random(size) < 0.5
    is_timed[1 + STOPS :] = False  # the new orders
    goods, is_delivery = rng.integers(1, 10, size) * (np.arange(size) > 0), rng.random(size) < 0.8
    return deap_tsp.TDTSP(
        _STRETCH * city.times[np.ix_(rows, rows)],
        city.step,
        (MINUTE * rng.integers(4, 13, size) * (np.arange(size) > 0))[rows],
        rule="blend",
        names=[f"stop {row}" for row in rows],
        windows={
            at: (opens[row], opens[row] + 2 * HOUR) for at, row in enumerate(rows) if row and is_timed[row]
        },
        deliver=(goods * is_delivery)[rows],
        collect=(goods * ~is_delivery)[rows],
        capacity=130,
        reload=10 * MINUTE,
        until=10 * HOUR,
        vehicles=VEHICLES,
        **rules,
    )


@cache
def morning(seed: int, **rules: float) -> deap_tsp.Result:
    return deap_tsp.solve(city_day(seed, list(range(1, STOPS + 1)), **rules), time_limit=MORNING, seed=seed)


def disturbed(plan: deap_tsp.Result, seed: int, hours: float, keep: float | None) -> deap_tsp.TDTSP:
    """Some vehicles are 10 to 30 minutes late, some stops are cancelled, and as many are new."""
    rng, now, names = np.random.default_rng(seed), hours * HOUR, plan.problem.names
    routes, done = [route for route in plan.routes if route.visits[-1].arrival > now + HOUR], []
    for route in rng.permutation(len(routes))[:LATE_VEHICLES]:
        then = now - MINUTE * rng.integers(10, 30)
        place = min(
            range(len(routes[route].visits)), key=lambda at: abs(routes[route].visits[at].departure - then)
        )
        done.append(f"{routes[route].vehicle}={place}")
    ahead = [
        visit.stop for route in routes for visit in route.visits if visit.stop and visit.arrival > now + HOUR
    ]
    cancelled = set(rng.choice(ahead, CHANGED, replace=False).tolist())
    today = city_day(seed, [stop for stop in range(1, len(names) + CHANGED) if stop not in cancelled])
    return deap_tsp.rest_of_day(today, plan, now=now, done=done, keep=keep)


def _outcome(day: deap_tsp.TDTSP, seconds: float, seed: int) -> tuple[float, ...]:
    """The lateness, the promises missed, and the duration."""
    with warnings.catch_warnings(action="ignore"):  # a new order may have closed already
        deap_tsp.solve(day, time_limit=0.1)
        found = deap_tsp.solve(day, time_limit=seconds, seed=seed).schedule
    return found.lateness, found.promises_missed, found.cost


def _beside_a_long_run(day: deap_tsp.TDTSP) -> tuple[tuple[float, ...], list[tuple[float, ...]]]:
    return _outcome(day, LONG, len(SEEDS)), [_outcome(day, SHORT, seed) for seed in SEEDS]


def short_and_long() -> str:
    cases = [(name, seed) for name in CASES for seed in DAYS]
    days = [disturbed(morning(seed), seed, *CASES[name]) for name, seed in cases]
    with ProcessPoolExecutor(2) as pool:
        found = list(pool.map(_beside_a_long_run, days))
    rows = []
    for (name, seed), day, (long, shorts) in zip(cases, days, found, strict=True):
        standing = day.schedule(deap_tsp.planned_tour(day))
        gaps = [gap(each[2], long[2]) for each in shorts]
        hits = sum(
            round(each[0]) <= round(long[0]) and round(each[1]) <= round(long[1]) and above <= NEAR
            for each, above in zip(shorts, gaps, strict=True)
        )
        late = [standing.lateness, long[0], max(each[0] for each in shorts)]
        missed = [long[1], max(each[1] for each in shorts)]
        minutes = (" / ".join(f"{each / MINUTE:.1f}" for each in own) for own in (late, missed))
        rows.append(
            [name, seed, *minutes, f"{mean(gaps):z.2f}", f"{max(gaps):z.2f}", f"{hits} of {len(SEEDS)}"]
        )
    header = ["Now", "Day", "Late, min", "Missed, min", "Mean gap", "Worst", "As good"]
    return paragraph(
        f"""**Two seconds beside two minutes.** At each time of day, {LATE_VEHICLES} vehicles are 10 to 30
        minutes late, {CHANGED} stops are cancelled and {CHANGED} are new. *Keep* is ``--keep 30min``.
        *Late* is that of the plan as it stood, of one run of {LONG} s, and of the worst of {len(SEEDS)}
        runs of {SHORT} s; *missed* is for the promises of the last two. The gaps are of the duration. A
        short run is *as good* if it is no later, misses no more, and is within {NEAR} %. Two runs go at a
        time, each on one core."""
    ) + table(header, rows)


def _late_share(plan: deap_tsp.Result, rng: np.random.Generator) -> float:
    """Of the stops that have a window, if the routes are driven as they are but every time varies."""
    day, windows, late = plan.problem, plan.problem.windows, 0
    for visits in [route.visits for route in plan.routes] * PLAYS:
        clock, factors = visits[0].departure, rng.lognormal(-(SPREAD**2) / 2, SPREAD, (len(visits), 2))
        for (before, visit), (slower, longer) in zip(pairwise(visits), factors.tolist(), strict=False):
            clock += slower * day.travel_time(before.stop, visit.stop, clock)
            ((opens, closes),) = windows.get(visit.stop, [(0, np.inf)])
            late, clock = late + (clock > closes), max(clock, opens) + longer * visit.service
    return 100 * late / (PLAYS * len(windows))


def margins() -> str:
    rows = []
    for seed in DAYS:
        plans = morning(seed), morning(seed, margin=10 * MINUTE)
        shares = [_late_share(plan, np.random.default_rng(seed)) for plan in plans]
        missed = plans[1].schedule.promises_missed / MINUTE
        rows.append([*shares, gap(plans[1].cost, plans[0].cost), missed])
    rows.append([mean(column) for column in zip(*rows, strict=True)])
    header = ["Day", "Late without, %", "Late with, %", "Longer by, %", "Margins missed, min"]
    cells = [
        [name, *(f"{each:z.1f}" for each in row)] for name, row in zip([*DAYS, "Mean"], rows, strict=True)
    ]
    return paragraph(
        f"""**What a margin is worth.** The morning's plans, without and with ``--margin 10min``, are each
        driven {PLAYS} times. Every trip and service takes a log-normal multiple of its time, with a mean of
        1 and a sigma of {SPREAD}, and nothing is planned again. *Late* is the share of the stops with a
        window that are reached after it has closed. *Longer by* is of the planned duration, and holds the
        searches' own noise."""
    ) + table(header, cells)


PARTS = [short_and_long, margins]


def measure() -> str:
    return (
        heading("Later in the day")
        + paragraph(
            f"""This section shows how well a day is :doc:`planned again <later>`. Each is a generated city of
            {STOPS} stops under traffic, for {VEHICLES} vehicles from 07:00, with deliveries, collections and
            reloads. Half of the stops have a window of two hours. The morning's plan takes {MORNING} s. The
            search was tuned on other cities."""
        )
        + "".join(part() for part in PARTS)
    )
