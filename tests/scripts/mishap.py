"""Runs eaMGA, once every worker has joined, through the mishap named on the command line. Prints the outcome.

The second argument is a folder for the files by which the processes and the test tell each other things.
"""

import gc
import json
import os
import pickle
import random
import signal
import sys
import threading
import time
from pathlib import Path

import scoop
import zmq
from deap import tools

import deap_tsp

ROUNDS = 40


def muster(problem):
    workers, deadline = set(), time.monotonic() + 150
    while len(workers) < getattr(scoop, "SIZE", 1):
        assert time.monotonic() < deadline, f"only these have joined: {workers}"
        workers |= set(deap_tsp.solve(problem, algorithm="mga", generations=3).logbook.workers)
    return [int(worker.rpartition(":")[2]) for worker in workers if not worker.endswith(f":{os.getpid()}")]


def is_first(path):
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


def unlucky_mutation(individual, mishap, folder):
    if not getattr(scoop, "IS_ORIGIN", True) and is_first(folder / "struck"):
        if mishap == "killed in a task":
            os.kill(os.getpid(), signal.SIGKILL)
        elif mishap == "exits":
            # An exception outside the task ends a worker, which then shuts SCOOP down.
            scoop.futures.control.execQueue.shutdown()
        elif mishap == "raises":
            raise ZeroDivisionError("the mutation went wrong")
        elif mishap == "misses a problem":
            # As if it were still joining, except that it hears of the shutdown.
            broadcasts = scoop.futures.control.execQueue.socket.infoSocket
            broadcasts.subscribe(b"S")
            broadcasts.unsubscribe(b"")
        elif mishap == "straggles":
            while not (folder / "overtaken").exists():
                time.sleep(0.01)
    return deap_tsp.mutSwap(individual)


def broadcast_constants():
    """As the broker does when it echoes a problem late, but often enough to meet any moment."""
    with zmq.Context() as context, context.socket(zmq.DEALER) as line:
        line.connect(f"tcp://{scoop.BROKER.hostname}:{scoop.BROKER.task_port}")
        for _ in range(20_000):
            line.send_multipart([b"V", *map(pickle.dumps, ("news", 1, "nobody"))])
            time.sleep(0.0002)


def before_the_run(mishap, folder, workers):
    if mishap == "broadcasts":
        threading.Thread(target=broadcast_constants, daemon=True).start()
    elif mishap == "cannot send":
        line = scoop.futures.control.execQueue.socket.socket
        line.disconnect(line.last_endpoint)
    elif mishap in ("killed while idle", "frozen"):
        time.sleep(0.5)
        os.kill(workers[0], signal.SIGSTOP if mishap == "frozen" else signal.SIGKILL)
        time.sleep(0.5)  # for the broker to lose the connection
    elif mishap == "cut off":
        (folder / "ready").touch()
        while not (folder / "cut").exists():
            time.sleep(0.01)


def main(mishap, folder):
    problem = deap_tsp.generate_city(10, seed=1)
    workers = muster(problem)
    before_the_run(mishap, folder, workers)
    began = time.monotonic()
    if mishap == "frozen":
        result = deap_tsp.solve(problem, algorithm="mga", generations=10**9, time_limit=1)
        seconds = time.monotonic() - began
        print(json.dumps({"seconds": seconds, "stopped_by": result.stopped_by, "tour": result.tour}))
        os.kill(workers[0], signal.SIGCONT)
        return

    random.seed(1)
    toolbox = deap_tsp.make_toolbox(problem, "ox")
    toolbox.register("mutate", unlucky_mutation, mishap=mishap, folder=folder)
    islands = [toolbox.population(n=20) for _ in range(3)]
    # Statistics are taken at the root after each round.
    stats = tools.Statistics()
    stats.register("overtaken", lambda _: (folder / "struck").exists() and (folder / "overtaken").touch())
    _, logbook = deap_tsp.eaMGA(islands, toolbox, mutpb=0.5, ngen=ROUNDS, stats=stats, verbose=False)
    # A problem that the workers have not seen needs the broker, which may have failed by now.
    later = deap_tsp.solve(deap_tsp.generate_city(11, seed=1), algorithm="mga", generations=ROUNDS, seed=1)
    report = {
        "outcome": [islands, logbook.select("best"), later.tour],
        "seconds": time.monotonic() - began,
        "workers": len(later.logbook.workers),
        "futures": sum(type(each).__name__ == "Future" for each in gc.get_objects()),
    }
    print(json.dumps(report))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
