"""What the plain back end costs beside the native one, in compiling and once compiled."""

import tempfile

from benchmarks.page import heading, paragraph, table
from benchmarks.scripts.first_and_warm import RUNS, WARM_TURNS
from deap_tsp.compiler.back_ends import back_end
from tests.launch import output_of, python


def run(name: str, compiler: str) -> tuple[str, float, float]:
    with tempfile.TemporaryDirectory() as empty:
        command = python("-m", "benchmarks.scripts.first_and_warm", name)
        digest, compiling, warm = output_of(
            command, DEAP_TSP_COMPILER=compiler, NUMBA_CACHE_DIR=empty
        ).split()
    return digest, float(compiling), float(warm)


def row(name: str) -> list[str]:
    (tours, *native), (plain_tours, *plain) = run(name, ""), run(name, "plain")
    (compiling, warm), (plain_compiling, plain_warm) = native, plain
    ratios = f"{plain_compiling / compiling:.1f}", f"{plain_warm / warm:.2f}"
    return [name, f"{compiling:.1f}", *ratios, "yes" if tours == plain_tours else "no"]


def measure() -> str:
    if "native" not in back_end().__name__:
        raise SystemExit("the native back end is not used here, so there is nothing to compare")
    return (
        heading("The two back ends")
        + paragraph(
            f"""This table shows what the plain :doc:`back end <kernels>` costs where the native one is not
            used. Each line is a fixed amount of seeded work, in a new process with an empty cache. Compiling
            is what the first turn takes beyond a later one, importing Numba included. The warm time is the
            median of {WARM_TURNS} later turns. Each ratio is the plain time over the native one."""
        )
        + table(
            ["Work", "Native compiles, s", "Compiling, ratio", "Warm, ratio", "Same tours"],
            [row(name) for name in RUNS],
        )
    )
