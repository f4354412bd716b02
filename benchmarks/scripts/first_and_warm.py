"""Do the named seeded run once, compiling, and then again. Print a digest of its tours and the seconds."""

import hashlib
import sys
import time
from statistics import median

from benchmarks.scripts import fixed_work
from deap_tsp.compiler.tiers import always_compile
from tests.naive_workday import busy_day

WARM_TURNS = 7
RUNS = {
    name: fixed_work.RUNS[name]
    for name in (
        "``solve``, 1,000 points",
        "``solve``, 100 stops in steps",
        "``solve``, 50 stops with windows",
        "Exact search, 18 stops with windows",
        "``eaSGA`` with OX, 50 stops in steps",
    )
} | {"``solve``, 60 stops with a driver's rules": lambda: fixed_work.solving(busy_day(60, 0).problem, 15)}


def seconds_of(name: str) -> tuple[float, float, object]:
    """With and without making the problem, and the tours."""
    began = time.perf_counter()
    run = RUNS[name]()
    made = time.perf_counter()
    tours = run()
    ended = time.perf_counter()
    return ended - began, ended - made, tours


if __name__ == "__main__":
    always_compile()
    (first, _, tours), *later = (seconds_of(sys.argv[1]) for _ in range(1 + WARM_TURNS))
    compiling, warm = first - median(each[0] for each in later), median(each[1] for each in later)
    print(hashlib.sha256(repr(tours).encode()).hexdigest(), compiling, warm)
