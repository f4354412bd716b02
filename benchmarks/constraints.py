"""`solve` under windows and precedences, beside published costs and PyVRP."""

from statistics import mean

import deap_tsp
from benchmarks import peers
from benchmarks.instances import delivery_day, gap, in_own_process, listed
from benchmarks.page import heading, paragraph, table

SEEDS, TOWNS = range(3), range(5)
DAYS = {"slots": (100, 200, 400), "courier": (101, 201), "backhaul": (101, 201)}
PEER_SECONDS = 5


def windows_row(solver: str, seconds: float) -> list[str]:
    def plan(day: deap_tsp.TDTSP, seed: int) -> deap_tsp.Schedule:
        if solver == "``solve``":
            return deap_tsp.solve(day, time_limit=seconds, seed=seed).schedule
        weights = (10, 1) if day.objective == "duration" else (0, 1)
        return day.schedule(peers.py_vrp(day, seconds, seed, *weights))

    at_least, ties, drives = 0, [], []
    runs = [(path, row, seed) for path, row in listed("tsptw") for seed in SEEDS]
    for path, row, seed in runs:
        short, thrifty = (
            plan(deap_tsp.read_tsptw(path, objective=each), seed) for each in ("duration", "driving")
        )
        if short.feasible and short.cost <= float(row["least_duration"]):
            at_least += 1
            ties.append(gap(short.driving, float(row["driving_at_that_duration"])))
        if thrifty.feasible:
            drives.append(gap(thrifty.driving, float(row["least_driving"])))
    above = mean(max(each, 0) for each in ties)
    figures = f"{mean(ties):.2f}", f"{above:.3f}", f"{len(drives)} of {len(runs)}", f"{mean(drives):.3f}"
    return [f"{solver}, {seconds:g} s", f"{at_least} of {len(runs)}", *figures]


def published_windows() -> str:
    rows = [windows_row("``solve``", 2), windows_row("``solve``", 0.5), windows_row("PyVRP", 2)]
    header = ["Solver", "Least duration", "Its driving", "Excess only", "Feasible", "Least driving"]
    return paragraph(
        f"""**Windows.** Twelve published TSPTW instances of 21 to 232 stops, with {len(SEEDS)} seeds each.
        The first three columns are for the default objective: the runs that reach the optimal duration, and
        the mean gap of their driving to the least known at that duration. Since a run can beat that,
        "Excess only" counts such a run as 0. The last two are for the objective ``driving``. PyVRP has no
        order of aims, so it gets the duration at ten times the weight of the driving."""
    ) + table(header, rows)


def published_precedences() -> str:
    instances = [(deap_tsp.read_tsplib(path), float(row["cost"])) for path, row in listed("sop")]
    rows = []
    for seconds in (5, 1):
        runs = [
            (deap_tsp.solve(problem, time_limit=seconds, target=known, seed=seed), known)
            for problem, known in instances
            for seed in SEEDS
        ]
        gaps = [gap(run.cost, known) for run, known in runs]
        counts = sum(run.feasible for run, _ in runs), sum(each <= 0 for each in gaps)
        figures = f"{mean(gaps):.3f}", f"{max(gaps):.3f}"
        rows.append([seconds, *(f"{count} of {len(runs)}" for count in counts), *figures])
    sizes = [problem.size for problem, _ in instances]
    return paragraph(
        f"""**Precedences.** {len(instances)} of TSPLIB's SOP instances, of {min(sizes)} to {max(sizes)}
        stops, with {len(SEEDS)} seeds each, beside the best known costs. PyVRP cannot state these."""
    ) + table(["Limit, s", "Feasible", "At the best known", "Mean gap", "Worst gap"], rows)


def day_row(kind: str, size: int) -> list[str]:
    feasible, durations, drives = [0, 0], [], []
    for seed in TOWNS:
        day = delivery_day(kind, size, seed)
        ours = deap_tsp.solve(day, time_limit=1, seed=seed).schedule
        plans = [day.schedule(peers.py_vrp(day, PEER_SECONDS, seed, 1, driving)) for driving in (0, 1)]
        theirs = min(plans, key=lambda plan: (not plan.feasible, plan.cost, plan.driving))
        feasible = [feasible[0] + ours.feasible, feasible[1] + theirs.feasible]
        if theirs.feasible:
            durations.append(ours.cost / theirs.cost)
            drives.append(ours.driving / theirs.driving)
    ratios = [f"{each:.4f}" for each in (mean(durations), max(durations), mean(drives))] if drives else "---"
    return [f"{kind}, {size}", *map(str, feasible), *ratios]


def delivery_days() -> str:
    rows = [day_row(kind, size) for kind, sizes in DAYS.items() for size in sizes]
    header = ["Days, stops", "Feasible", "PyVRP's feasible", "Duration", "At worst", "Driving"]
    return paragraph(
        f"""**Delivery days.** Generated towns, {len(TOWNS)} of each kind and size. In ``slots`` each stop
        has a window of two hours, and each slot's stops lie all over the town. In ``courier`` the stops
        are pairs, to fetch and then to bring. In ``backhaul`` every delivery comes before any collection.
        ``solve`` has 1 s.
         PyVRP has two runs of {PEER_SECONDS} s, for the duration alone and with the driving added, and
        the better one counts. It takes the pairs as shipments, and backhauls as prohibitive costs, from a
        first tour that is feasible. The last three columns are our figure over PyVRP's, so below 1 we win."""
    ) + table(header, rows)


def growth() -> str:
    rows = []
    for size in (1000, 2000, 4000):
        _, seconds, _, megabytes = in_own_process(f"slots:{size}", 0)
        rows.append([f"{size:,}", f"{8 * size**2 / 1e6:.0f}", f"{seconds:.1f}", f"{megabytes:.0f}"])
    return paragraph(
        """**Large days.** The seconds until a day of slots has a feasible tour, and the peak memory of the
        whole process, from one run each."""
    ) + table(["Stops", "Travel times, MB", "Seconds", "Peak MB"], rows)


def measure() -> str:
    deap_tsp.solve(delivery_day("slots", 30, 0), generations=3)
    return (
        heading("Windows and precedences")
        + paragraph(
            """This section shows how good a day ``solve`` finds under :term:`windows <window>` and
            :term:`precedences <precedence>`, on one core."""
        )
        + published_windows()
        + published_precedences()
        + delivery_days()
        + growth()
    )
