"""How many workers a problem can keep busy, computed from the costs of its parts."""

import json

from benchmarks.page import heading, paragraph, table
from deap_tsp.searches.choice import LONGEST_ROUND
from tests.launch import output_of, scoop

SCRIPT = "benchmarks/scripts/message_costs.py"
SIZES = (100, 1000)
BYTES_A_SECOND = 1e9 / 8
BUSY = 0.8


def busy_workers(task: float, overhead: float) -> int:
    """A round of n islands takes task + n * overhead, of which each worker is busy for the task."""
    return max(1, int(task * (1 / BUSY - 1) / overhead))


def column(costs: dict[str, float]) -> dict[str, str]:
    wire = 2 * costs["bytes"] / BYTES_A_SECOND
    shares = {"messages": costs["message"], "the network": wire, "migration": costs["migration"]}
    overhead = sum(shares.values())
    return {
        "Sharing the problem with one worker, once (s)": f"{costs['sharing']:.1f}",
        "A task of one generation (ms)": f"{1e3 * costs['task']:.1f}",
        "A message, each way (kB)": f"{costs['bytes'] / 1e3:.0f}",
        "Packing, sending and unpacking it, there and back (ms)": f"{1e3 * costs['message']:.2f}",
        "Its time on a link of 1 Gbit/s, computed (ms)": f"{1e3 * wire:.2f}",
        "A migration, for each island (ms)": f"{1e3 * costs['migration']:.3f}",
        "Busy workers under a time limit": str(busy_workers(max(LONGEST_ROUND, costs["task"]), overhead)),
        "Busy workers under ``generations``": str(busy_workers(costs["task"], overhead)),
        "The largest overhead": max(shares, key=shares.__getitem__),
    }


def measure() -> str:
    columns = [column(json.loads(output_of(scoop(SCRIPT, size)))) for size in SIZES]
    rows = [[name, *(each[name] for each in columns)] for name in columns[0]]
    return (
        heading("How many workers a run can use")
        + paragraph(
            """This table estimates how large a :doc:`cluster <clusters>` is worth using. The costs are
            measured on generated cities, with two SCOOP workers on one machine. The numbers of workers are
            computed from those costs, and have not been tried."""
        )
        + paragraph(
            f"""The root process packs, sends and migrates for one :term:`island` after another. So a
            :term:`round` of *n* islands takes one task, plus *n* times the costs of a message, the link and a
            migration. "Busy workers" is the *n* at which workers are still busy {100 * BUSY:.0f} % of the
            time; at four times as many they are busy half of it. The estimate is cautious about messages:
            each holds the largest island that the first seconds of a search made, and its cost includes the
            worker's side."""
        )
        + table(["Cost or limit", *(f"{size:,} stops" for size in SIZES)], rows)
        + paragraph(
            f"""Under a time limit a task lasts {LONGEST_ROUND} s, or one generation if that is longer, and
            each worker has an island. Under ``generations`` a task is one generation, and 4 islands keep
            at most 4 workers busy, unless ``islands`` is given. Every round waits for its slowest
            island, which the table leaves out. Busy workers make more tours, not a proportionally better
            one."""
        )
    )
