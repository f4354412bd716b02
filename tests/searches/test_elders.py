"""The tours that a timed search of a large day in traffic keeps from one epoch to the next."""

import numpy as np
import pytest

from deap_tsp import TDTSP, generate_city, solve
from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.population import priced
from deap_tsp.problems.base import data_of
from deap_tsp.runtime.memetic_stages import BREEDING, EPOCH, MEETING
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.memetic.search import MemeticSearch

SIZE = 120


def new_island(day):
    return Island.founded_by(priced(data_of(day).model, [np.arange(SIZE, dtype=np.int32)], SIZE))


def rounds(day, island, is_timed, epochs):
    """The island after each round, up to that epoch."""
    search, islands = MemeticSearch(data_of(day), is_timed=is_timed), [island]
    while len(islands) == 1 or islands[-1].memory[EPOCH] < epochs:
        islands.append(search.evolve(islands[-1], len(islands), StopFlag()))
        tours, costs = islands[-1].population
        assert list(costs) == pytest.approx([day.cost(tour) for tour in tours])
    return islands[1:]


def at(islands, epoch, stage):
    return [each.population for each in islands if (each.memory[EPOCH], each.memory[0]) == (epoch, stage)]


@pytest.mark.parametrize("end", [0, 7, None])
def test_earlier_epochs_best_tours_wait_unchanged_and_then_meet_the_new_ones(end):
    city = generate_city(SIZE, seed=1)
    day = TDTSP(city.times, city.step, city.service, end=end)
    islands = rounds(day, new_island(day), True, 4)
    first, *_, last = at(islands, 3, BREEDING)
    assert len(first.costs) == 6 + 12 and np.array_equal(first.tours[:6], last.tours[:6])
    assert (
        first.costs[0] <= at(islands, 2, MEETING)[-1].costs.min() and first.costs[6:].min() > first.costs[0]
    )
    meeting = at(islands, 3, MEETING)[0]
    assert len(meeting.costs) == 6 + 2 and meeting.costs.min() <= last.costs.min()


@pytest.mark.parametrize("was_timed", [False, True])
def test_an_island_goes_on_whether_or_not_it_was_timed_before(was_timed):
    day = generate_city(SIZE, seed=2)
    before = rounds(day, new_island(day), was_timed, 3)[-1]
    assert rounds(day, before, not was_timed, 5)[-1].best_cost <= before.best_cost


def test_a_run_that_counts_generations_keeps_none_even_with_a_time_limit():
    day = generate_city(SIZE, seed=3)
    timed, untimed = (solve(day, generations=60, time_limit=limit, seed=0) for limit in (600, None))
    assert timed.logbook.select("best", "nevals") == untimed.logbook.select("best", "nevals")
