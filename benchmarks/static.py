"""`solve` on TSPLIB instances, against their optima and against other solvers."""

import time
from collections.abc import Callable
from statistics import mean
from typing import NamedTuple

import numpy as np

import deap_tsp
from benchmarks import peers
from benchmarks.instances import ASYMMETRIC, DATA, SYMMETRIC, gap, in_own_process, tsplib
from benchmarks.page import heading, paragraph, table
from deap_tsp.compiler.clock import search_clock

SEEDS = 10
THESIS = SYMMETRIC + ASYMMETRIC
MEDIUM = "a280 pcb442 rat783 pr1002 ft70 kro124p ftv170 rbg323".split()
LARGE = {"pr2392": 0.1, "usa13509": 2.0}  # with the gap to reach, in per cent
THESIS_SECONDS, FAST_TSP_SECONDS, OR_TOOLS_SECONDS, LARGE_SECONDS = 1, 2, 5, 60


class Run(NamedTuple):
    gap: float
    seconds: float


class Contest(NamedTuple):
    """The peers' runs on one instance, and our mean gaps."""

    name: str
    lkh: Run
    fast_tsp: Run | None
    or_tools: Run
    in_twice: float  # LKH's time
    in_same: float
    in_half: float
    in_fixed: float  # FAST_TSP_SECONDS


def warm_up() -> None:
    """Pay for imports before any run is timed."""
    points = np.random.default_rng(0).random((2000, 2))
    small = deap_tsp.TSP.from_coordinates(points[:30])
    deap_tsp.solve(deap_tsp.TSP.from_coordinates(points), time_limit=0.1, seed=0)
    peers.lkh(small.matrix)
    peers.fast_tsp(small.matrix, 0.1)
    peers.or_tools(small.matrix, 0.1)


def our_runs(name: str, seconds: float, enough: float = 0.0) -> list[Run]:
    """One for each seed, stopped at the time limit or at a gap that is small enough."""
    runs = []
    for seed in range(SEEDS):
        # A problem keeps its neighbour lists, so each run gets a new one and pays for them.
        problem, optimum = tsplib(name)
        target, began = optimum * (1 + enough / 100), search_clock()
        result = deap_tsp.solve(problem, time_limit=seconds, target=target, seed=seed, workers=1)
        runs.append(Run(gap(result.cost, optimum), search_clock() - began))
    return runs


def peer_run(name: str, peer: Callable[..., list[int]], *seconds: float) -> Run:
    problem, optimum = tsplib(name)
    matrix, began = problem.matrix, time.perf_counter()
    tour = peer(matrix, *seconds)
    taken = time.perf_counter() - began
    return Run(gap(deap_tsp.evalTSP(tour, problem)[0], optimum), taken)


def success(runs: list[Run], enough: float = 0.0) -> list[str]:
    seconds = [run.seconds for run in runs]
    reached = sum(run.gap <= enough for run in runs)
    return [f"{reached} of {len(runs)}", f"{mean(seconds):.3f}", f"{max(seconds):.3f}"]


def contest(name: str) -> Contest:
    lkh = peer_run(name, peers.lkh)
    fast_tsp = peer_run(name, peers.fast_tsp, FAST_TSP_SECONDS) if tsplib(name)[0].symmetric else None
    # The limit sizes the populations, so a short run is not the beginning of a long one.
    limits = (max(1.0, 2 * lkh.seconds), lkh.seconds, lkh.seconds / 2, FAST_TSP_SECONDS)
    ours = [mean(run.gap for run in our_runs(name, limit)) for limit in limits]
    return Contest(name, lkh, fast_tsp, peer_run(name, peers.or_tools, OR_TOOLS_SECONDS), *ours)


def contest_row(each: Contest) -> list[str]:
    fast_tsp = each.fast_tsp.gap if each.fast_tsp else None
    gaps = [
        each.lkh.gap,
        each.in_twice,
        each.in_same,
        each.in_half,
        each.in_fixed,
        fast_tsp,
        each.or_tools.gap,
    ]
    return [
        each.name,
        f"{each.lkh.seconds:.2f}",
        *("n/a" if value is None else f"{value:.3f}" for value in gaps),
    ]


def where_peers_win(contests: list[Contest]) -> str:
    wins = {
        "LKH is ahead even when we have twice its time": [
            each.name for each in contests if each.lkh.gap < each.in_twice
        ],
        "LKH is ahead in the same time": [each.name for each in contests if each.lkh.gap < each.in_same],
        "LKH is ahead when we have half its time": [
            each.name for each in contests if each.lkh.gap < each.in_half
        ],
        "fast-tsp is ahead in the same time": [
            each.name for each in contests if each.fast_tsp and each.fast_tsp.gap < each.in_fixed
        ],
        f"OR-Tools is ahead when we have {FAST_TSP_SECONDS} s": [
            each.name for each in contests if each.or_tools.gap < each.in_fixed
        ],
    }
    found = [f"{claim}, on {', '.join(names)}" for claim, names in wins.items() if names]
    return (
        f"Where a peer wins: {'; '.join(found)}." if found else "No peer has a smaller gap on any of these."
    )


def large_row(name: str, enough: float) -> list[str]:
    runs = our_runs(name, LARGE_SECONDS, enough)
    cost, seconds, _, megabytes = in_own_process(DATA / "tsplib" / f"{name}.tsp", LARGE_SECONDS)
    full = [f"{gap(cost, tsplib(name)[1]):.3f}", f"{seconds:.2f}", f"{megabytes:.0f}"]
    return [name, f"{enough:g}", *success(runs, enough), *full]


def measure() -> str:
    warm_up()
    thesis = [[name, *success(our_runs(name, THESIS_SECONDS))] for name in THESIS]
    contests = [contest(name) for name in MEDIUM]
    large = [large_row(name, enough) for name, enough in LARGE.items()]
    ours = ["Ours, twice", "Same", "Half", f"{FAST_TSP_SECONDS} s"]
    return (
        heading("Static problems")
        + paragraph(
            f"""With fixed costs, ``solve`` can be checked against TSPLIB's published optima. It runs on one
            core with {SEEDS} seeds, and is handed the optimum as its ``target``. That only tells it when to
            stop, so the times are those to reach a known cost."""
        )
        + paragraph(
            f"""The first table shows how often, and how soon, it reaches the optimum of the thesis's
            {len(THESIS)} instances, with a limit of {THESIS_SECONDS} s."""
        )
        + table(["Instance", "Optimal", "Mean, s", "Worst, s"], thesis)
        + paragraph(
            f"""The second table compares gaps with one run of each peer, on harder instances. Our four
            columns are means, under four limits: twice LKH's time (at least 1 s), the same time, half of it,
            and {FAST_TSP_SECONDS} s. fast-tsp has {FAST_TSP_SECONDS} s, on symmetric instances only, and
            OR-Tools' guided local search has {OR_TOOLS_SECONDS} s."""
        )
        + paragraph(
            """LKH's time overstates what it needs. It runs through ``elkai``, so the time includes handing it
            the instance as text. It also does not know the optimum, and may have found its tour well before
            it stops."""
        )
        + table(["Instance", "LKH, s", "LKH", *ours, "fast-tsp", "OR-Tools"], [*map(contest_row, contests)])
        + paragraph(where_peers_win(contests))
        + paragraph(
            f"""The third table is for large instances, with a limit of {LARGE_SECONDS} s. It gives the time
            to come within the gap under "Goal". The last three columns are from one run to the limit, in a
            process of its own: its gap, its time and its peak memory."""
        )
        + table(
            ["Instance", "Goal, %", "Reached", "Mean, s", "Worst, s", "Full run, %", "Seconds", "MB"], large
        )
    )
