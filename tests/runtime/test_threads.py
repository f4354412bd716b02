import threading
from dataclasses import dataclass

import pytest

from deap_tsp import solve
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.runtime.threads import run_here
from deap_tsp.searches.memetic.search import MemeticSearch
from tests.samples import random_problem


def test_islands_run_side_by_side_on_as_many_threads_as_asked(monkeypatch):
    meeting, evolve = threading.Barrier(3, timeout=120), MemeticSearch.evolve

    def together(*arguments):
        meeting.wait()
        return evolve(*arguments)

    monkeypatch.setattr(MemeticSearch, "evolve", together)
    assert solve(random_problem("wait", 20), generations=2, islands=3, workers=3).generations == 2


@dataclass
class Quotient:
    divisor: int
    compiled = True

    def __call__(self, stop_flag):
        return 12 / self.divisor


def test_a_failure_stops_the_rest_and_keeps_what_was_done():
    stop_flag = StopFlag()
    with pytest.raises(ZeroDivisionError):
        run_here([Quotient(3), Quotient(0), Quotient(4)], 1, stop_flag)
    assert stop_flag.is_due() and stop_flag.salvaged == [4]
