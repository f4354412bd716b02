"""`solve` on generated cities: larger than any real traffic at hand."""

from statistics import mean

import deap_tsp
from benchmarks.instances import gap, in_own_process
from benchmarks.page import heading, paragraph, table
from benchmarks.traffic import SEEDS, peer_run

CITIES = range(100, 105)


def against_long_runs() -> str:
    gaps, peer_gaps = [], []
    for city in CITIES:
        problem = deap_tsp.generate_city(250, seed=city)
        best = deap_tsp.solve(problem, time_limit=120, seed=len(SEEDS)).cost
        runs = [deap_tsp.solve(problem, time_limit=10, target=best, seed=seed) for seed in SEEDS[:5]]
        gaps += [gap(run.cost, best) for run in runs]
        peer_gaps.append(gap(peer_run("LKH", problem, best)[0], best))
    return paragraph(
        f"""**250 stops.** On {len(CITIES)} cities, {len(gaps)} runs of 10 s end on average {mean(gaps):.3f} %
        above a two-minute run, and at worst {max(gaps):.3f} %. LKH is on average {mean(peer_gaps):.2f} %
        above it."""
    )


def against_lkh() -> str:
    problem = deap_tsp.generate_city(1000)
    ours, _, _, megabytes = in_own_process(problem.size, 30)
    theirs, seconds = peer_run("LKH", problem, ours)
    runs = [deap_tsp.solve(problem, time_limit=30, target=theirs - 1, seed=seed) for seed in SEEDS]
    return paragraph(
        f"""**1,000 stops.** LKH takes {seconds:.0f} s. Within 30 s,
        {sum(run.cost < theirs for run in runs)} of {len(runs)} seeds beat its tour, after
        {mean(run.seconds for run in runs):.1f} s on average. One run of the whole 30 s ends at a gap of
        {gap(ours, theirs):.2f} % to LKH's tour, in {megabytes:.0f} MB."""
    )


def growth() -> str:
    rows = []
    for size in (100, 250, 500, 1000):
        _, seconds, children, megabytes = in_own_process(size, 0)
        rows.append([f"{size:,}", f"{seconds:.1f}", f"{1e6 * seconds / children:.0f}", f"{megabytes:.0f}"])
    return paragraph(
        """The table shows what a run costs when it has no limit and stops by itself, from one run each. A
        child is one new tour, with its local search. The memory is the whole process's, generating the city
        included."""
    ) + table(["Stops", "Seconds until it stops", "µs a child", "Peak MB"], rows)


def measure() -> str:
    return (
        heading("Generated cities")
        + paragraph(
            """This section shows how ``solve`` copes with more stops than the published instances have. The
            problems come from ``generate_city(size)``, whose traffic is invented, in 24 :term:`steps <step>`.
            Everything runs on one core. LKH gets mean travel times as above, and its time includes handing it
            the instance."""
        )
        + against_long_runs()
        + against_lkh()
        + growth()
    )
