"""Under SCOOP, print what a task, a message and a migration cost on a generated city of the given size."""

import json
import sys
import time
from dataclasses import dataclass
from statistics import mean, median

from scoop import futures

import deap_tsp
from deap_tsp.compiler.clock import search_clock
from deap_tsp.evolution.islands import Island, Search
from deap_tsp.evolution.stopping import Limits
from deap_tsp.runtime.scoop.payloads import pack
from deap_tsp.runtime.scoop.sockets import mend_sockets
from deap_tsp.runtime.scoop.worker import answer_tasks
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.choice import choose_search

SEARCH_SECONDS, ISLANDS = 6, 32


@dataclass(frozen=True)
class Echo:
    """As large as a round, there and back, and no work."""

    search: Search
    island: Island
    compiled = True

    def __call__(self, stop_flag: StopFlag) -> Island:
        return self.island


def seconds_of(action) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def exchange(task: Echo, count: int) -> None:
    sent = [futures.submit(answer_tasks, pack([task]), float("inf"), time.time()) for _ in range(count)]
    patience = time.monotonic() + 60
    while futures.wait(sent, timeout=0).not_done:
        if time.monotonic() > patience:
            raise TimeoutError("SCOOP has lost a task, which a search would run again at the root")
        time.sleep(0.0003)
    for future in sent:
        future.result().unwrap()


def main(size: int) -> None:
    mend_sockets()
    problem = deap_tsp.generate_city(size)
    run = choose_search(problem, "auto", ISLANDS, None).new_run(Limits(), seed=0, workers=1)
    search, island = run.model.searches[0], run.islands[0]
    largest, tasks = island, []
    while sum(tasks) < SEARCH_SECONDS:
        began = search_clock()
        island = search.evolve(island, len(tasks), StopFlag())
        tasks.append(search_clock() - began)
        largest = max(island, largest, key=lambda each: each.population.tours.size)

    echo, everyone = Echo(search, largest), [largest] * ISLANDS
    figures = {
        "task": mean(tasks),
        "sharing": seconds_of(lambda: exchange(echo, 1)),
        "bytes": len(pack(echo)),
        "message": median(seconds_of(lambda: exchange(echo, ISLANDS)) for _ in range(9)) / ISLANDS,
        "migration": median(seconds_of(lambda: run.model.migrate(everyone, 1)) for _ in range(9)) / ISLANDS,
    }
    print(json.dumps(figures))


if __name__ == "__main__":
    main(int(sys.argv[1]))
