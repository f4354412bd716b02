"""Running tasks on SCOOP's workers, and at the root if they are overdue.

The root polls instead of blocking in SCOOP, which keeps short tasks at the root, runs healthy ones twice
once the root has idled for two seconds, and waits for ever for a worker that was lost while idle.
"""

import time
from collections.abc import Sequence
from functools import cache
from itertools import chain
from typing import Any

import zmq
from scoop import futures
from scoop._comm import Shutdown  # public functions raise it, but it has no public name

from deap_tsp.compiler.clock import search_clock
from deap_tsp.runtime.scoop.payloads import BrokerSilent, pack
from deap_tsp.runtime.scoop.sockets import mend_sockets, never_blocked
from deap_tsp.runtime.scoop.watchdog import end_run, in_a_round
from deap_tsp.runtime.scoop.worker import Reply, answer_tasks
from deap_tsp.runtime.scoop.worker_pool import WorkerPool
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.runtime.threads import Outcome, Task, run_here

_POLL_SECONDS = 0.0003
_GRACE_SECONDS = 0.5  # past the deadline, for the answers of workers that stopped on time
_SHARING_SECONDS = 10.0


@cache
def _pool(size: int) -> WorkerPool:
    """One for all the runs of a program, so that a loss is paid for once."""
    mend_sockets()
    return WorkerPool(size)


def run_over_scoop(tasks: Sequence[Task[Outcome]], size: int, stop_flag: StopFlag) -> list[Outcome]:
    """Run an equal share of the tasks here, and have SCOOP's broker hand out the rest."""
    batch = _Batch(tasks, _pool(size), stop_flag)
    try:
        in_a_round.set()
        return batch.run()
    except BaseException as error:
        stop_flag.request()
        stop_flag.salvaged += batch.outcomes.values()
        batch.give_up()
        if isinstance(error, Shutdown):
            end_run()
            raise ConnectionError("SCOOP has shut down, because one of its workers exited") from None
        raise
    finally:
        in_a_round.clear()


class _Batch:
    """One round's tasks, each settled by the first outcome that the root sees."""

    def __init__(self, tasks: Sequence[Task[Any]], pool: WorkerPool, stop_flag: StopFlag) -> None:
        self._tasks, self._pool, self._stop_flag = tasks, pool, stop_flag
        self.outcomes: dict[int, Any] = {}
        self._awaited: dict[Any, range] = {}  # the indices of each future's tasks
        self._last_news = time.monotonic()

    def run(self) -> list[Any]:
        indices = range(len(self._tasks))
        if not self._pool.is_cut_off:
            try:
                with never_blocked():
                    self._share(indices)
            except zmq.Again:
                self._pool.cut_off()
        for index in indices:
            if index not in self.outcomes:
                self._run_here(index)
        return [self.outcomes[index] for index in indices]

    def _share(self, indices: range) -> None:
        if not self._stop_flag.is_due():
            workers = self._pool.count()
            rest = indices[max(1, len(indices) // workers) :]
            # Asking the broker for each task in turn balances the load, but one other worker has all of it.
            self._send([rest] if workers == 2 else [range(index, index + 1) for index in rest])
        sent = set(chain(self.outcomes, *self._awaited.values()))
        for index in indices:
            if index not in sent:
                self._run_here(index)
        self._wait()
        if self._awaited:
            self._take_over()

    def give_up(self) -> None:
        while self._awaited:
            self._pool.give_up_on(self._awaited.popitem()[0], self._last_news)

    def _send(self, shares: list[range]) -> None:
        try:
            for indices in shares:
                seconds = min(_SHARING_SECONDS, self._stop_flag.seconds_left() + _GRACE_SECONDS)
                payload = pack([self._tasks[index] for index in indices], seconds)
                future = futures.submit(answer_tasks, payload, self._stop_flag.seconds_left(), time.time())
                self._awaited[future] = indices
        except BrokerSilent:
            self._pool.doubt()
        self._collect()

    def _run_here(self, index: int) -> None:
        began = search_clock()
        (self.outcomes[index],) = run_here([self._tasks[index]], 1, self._stop_flag)
        self._pool.note(Reply(worker="", seconds=search_clock() - began))

    def _collect(self) -> None:
        for future in futures.wait(list(self._awaited), timeout=0).done:
            indices, answer = self._awaited.pop(future), future.result()
            self._last_news = time.monotonic()
            self._pool.note(answer)
            if any(index not in self.outcomes for index in indices):
                self.outcomes = dict(zip(indices, answer.unwrap(), strict=True)) | self.outcomes

    def _wait(self) -> None:
        """Until all have answered, or none has for too long, or the deadline is well past."""
        self._last_news, seconds_left = time.monotonic(), self._stop_flag.seconds_left()
        cutoff = self._last_news + seconds_left + _GRACE_SECONDS
        self._collect()
        while self._awaited:
            patience = max(_GRACE_SECONDS, self._pool.patience(seconds_left))
            if time.monotonic() >= min(cutoff, self._last_news + patience):
                return
            time.sleep(_POLL_SECONDS)
            self._collect()

    def _take_over(self) -> None:
        """The broker hands out tasks from the first, so the last is the least likely to be answered."""
        for index in sorted(chain(*self._awaited.values()), reverse=True):
            if index not in self.outcomes:
                self._run_here(index)
                self._collect()
        if self._awaited:
            self.give_up()
            self._pool.doubt()
            self._pool.review()
