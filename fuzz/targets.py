"""One target for each reader, and the property that all of them must keep."""

import json
import math
import warnings
from collections.abc import Callable
from functools import cache, partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from deap import tools

from deap_tsp import (
    TDTSP,
    TSP,
    InputError,
    InputWarning,
    Vehicle,
    eaMemetic,
    eaMGA,
    make_toolbox,
    planned_tour,
    read_fleet,
    read_lyon,
    read_tour,
    read_trials,
    read_tsplib,
    read_tsptw,
    read_vroom,
    rest_of_day,
    solve,
    to_individual,
    to_vroom,
    write_plan,
)
from deap_tsp.formats.benchmarks.fleets.solutions import read_mamut
from deap_tsp.formats.day.orders.reader import read_order
from deap_tsp.formats.day.reader import read_day
from deap_tsp.problems.base import Problem, rules_of, source_of
from fuzz import addresses, fleet_seeds, later_seeds, log_seeds, seeds, vroom_seeds
from fuzz.servers import SERVERS, serving
from fuzz.wrappers import as_checkpoint, as_kmz, as_sheets, as_workbook, parts
from tests.runtime.test_checkpoints import islands_of, stored_runs

_LONGEST_MESSAGE = 1000
_START, _DATED_START = "08:00", "2027-03-02 08:00 Europe/Paris"
_ROUND_TRIP = TSP(np.ones((4, 4)))
_ROUND_TRIP_FLEET = TDTSP(np.ones((4, 4, 1)), 1, vehicles=3)
_NAMED_PATH = TDTSP(np.ones((4, 4, 1)), 1, end=None, names=list("ABCD"))


class Target(NamedTuple):
    """Each way takes the input and a file to write it to, and gives the problem that it reads, if any."""

    seeds: list[bytes]
    ways: list[Callable[[bytes, Path], Problem | None]]


def check(target: Target, data: bytes, folder: Path) -> list[Problem]:
    """The problems that `data` is read as. Any outcome but a sound problem or one line of refusal raises."""
    problems = []
    for way in target.ways:
        with warnings.catch_warnings(action="error"):
            warnings.simplefilter("ignore", InputWarning)
            try:
                problem = way(data, folder / "input")
            except InputError as error:
                message = str(error)
                assert message.splitlines() == [message], f"not one line: {message!r}"
                is_a_list = "not found: " in message  # of every address that was not
                assert is_a_list or len(message.encode()) < _LONGEST_MESSAGE, f"too long: {message!r}"
                continue
            if problem is not None:
                assert problem.cost(tour := _any_tour(problem)) >= 0, "the cost is negative or NaN"
                distance = problem.schedule(tour).distance
                assert distance is None or 0 <= distance < math.inf, "the distance is no length"
                problems.append(problem)
    return problems


def _any_tour(problem: Problem) -> range:
    return range(len(problem) if rules_of(problem).vehicles else problem.size)


def _saved(data: bytes, file: Path) -> Path:
    file.unlink(missing_ok=True)  # some file systems flush a file that is overwritten
    file.write_bytes(data)
    return file


def _tsplib(data: bytes, file: Path) -> Problem:
    return read_tsplib(_saved(data, file))


def _tsptw(data: bytes, file: Path) -> Problem:
    return read_tsptw(_saved(data, file))


def _fleet(data: bytes, file: Path) -> Problem:
    instance, side = parts(data, 2)
    _saved(side, file.with_name(fleet_seeds.SIDE))
    return read_fleet(_saved(instance, file))


def _solution(data: bytes, file: Path) -> None:
    routes = read_mamut(_saved(data, file), fleet := _ROUND_TRIP_FLEET)
    assert [route.tour for route in fleet.schedule(routes).routes] == routes, "another plan"


def _sol(data: bytes, file: Path) -> None:
    routes = read_order(_saved(data, file), fleet := _ROUND_TRIP_FLEET)
    assert sorted(filter(None, fleet.schedule(routes).tour)) == [1, 2, 3], "not each stop once"


def _request(data: bytes, file: Path, **options: object) -> Problem:
    day = read_vroom(_saved(data, file), **options)
    json.dumps(to_vroom(_any_tour(day), day), allow_nan=False)
    return day


def _answer(data: bytes, file: Path) -> None:
    day = read_vroom(_saved(vroom_seeds.ANSWERED, file.with_name("request")))
    assert to_vroom(read_order(_saved(data, file), day), day)["code"] == 0, "no answer"


def _tour(data: bytes, file: Path) -> None:
    tour = read_tour(_saved(data, file))
    assert sorted(tour) == list(range(len(tour))), "not a permutation"


def _lyon(data: bytes, file: Path) -> Problem:
    instance, matrix = parts(data, 2)
    return read_lyon(_saved(instance, file), _saved(matrix, file.with_name("matrix")))


def _dzn(data: bytes, file: Path) -> Problem:
    return read_lyon(_saved(data, file))


def _stops(data: bytes, file: Path, *, start: str = _START) -> Problem:
    return read_day(_saved(data, file), speed=30, start=start)


def _kmz(data: bytes, file: Path) -> Problem:
    return _stops(as_kmz(data), file)


def _options(data: bytes, file: Path) -> Problem:
    start, until, *columns = (part.decode(errors="replace") for part in parts(data, 4))
    stops = _saved(seeds.TIMES[1], file)
    return read_day(stops, speed=30, start=start, until=until or None, columns=list(filter(None, columns)))


def _stops_with_rules(data: bytes, file: Path) -> Problem:
    return read_day(
        _saved(data, file), speed=30, start=_START, until="12:00", drop=True, capacity=99, reload=60
    )


def _vehicles(data: bytes, file: Path) -> Problem:
    stops = _saved(fleet_seeds.STOPS, file.with_name("stops"))
    return read_day(stops, speed=30, start=_START, vehicles=_saved(data, file))


def _stops_with_travel(data: bytes, file: Path) -> Problem:
    return read_day(_saved(data, file), seeds.CASES / "calm.csv", start=_START, end=None)


def _travel_alone(data: bytes, file: Path) -> Problem:
    return read_day(_saved(data, file), start=_START, unit="min")


def _travel(data: bytes, file: Path) -> Problem:
    return read_day(seeds.CASES / "stops.csv", _saved(data, file), start=_START)


def _travel_of_two(data: bytes, file: Path) -> Problem:
    stops = _saved(b"name,lat,lon\nA,1,2\nB,3,4\n", file.with_name("stops"))
    return read_day(stops, _saved(data, file), start=_DATED_START)


def _distances(data: bytes, file: Path) -> Problem:
    stops = _saved(b"name\nA\nB\nC\n", file.with_name("stops"))
    return read_day(stops, distances=_saved(data, file), speed=30, start=_START, objective="distance")


def _second_travel(data: bytes, file: Path) -> Problem:
    return read_day(seeds.CASES / "stops.csv", [seeds.CASES / "calm.csv", _saved(data, file)], start=_START)


def _bands(data: bytes, file: Path) -> Problem:
    stops = _saved(b"name\nA\nB\nC\n", file.with_name("stops"))
    return read_day(stops, f"07:00,09:00={_saved(data, file)}", start=_START, unit="s")


def _traffic(data: bytes, file: Path, *, start: str = _START) -> Problem:
    return read_day(seeds.CASES / "calm.csv", traffic=_saved(data, file), start=start)


def _log(data: bytes, file: Path) -> Problem:
    stops, saved = _saved(log_seeds.STOPS, file.with_name("stops")), file.with_name("learned.json")
    saved.unlink(missing_ok=True)
    day = read_day(stops, speed=30, start=_DATED_START, traffic=_saved(data, file), save_traffic=saved)
    assert np.array_equal(read_day(stops, speed=30, start=_DATED_START, traffic=saved).times, day.times)
    return day


def _workbook(data: bytes, file: Path) -> Problem:
    return _stops(as_workbook(data), file)


def _order(data: bytes, file: Path, *, problem: Problem) -> None:
    order = read_order(_saved(data, file), problem)
    assert order[0] == 0 and sorted(order) == [0, 1, 2, 3], "not a permutation from the depot"


def _plan(data: bytes, file: Path) -> None:
    day = _NAMED_PATH.with_rules(drop=True, capacity=1, deliver=[0, 1, 1, 1], reload=0)
    plan = read_order(_saved(data, file), day)
    assert list(filter(None, day.schedule(plan).tour)) == list(filter(None, plan)), "another plan"


def _edited(data: bytes, file: Path, *, is_workbook: bool) -> None:
    day = _NAMED_PATH.with_end(0).with_vehicles([Vehicle("Red"), Vehicle("Blue", end="open")], drop=True)
    content = as_sheets(data, fleet_seeds.PLAN_SHEETS) if is_workbook else parts(data, 2)[0]
    routes = read_order(_saved(content, file), day)
    assert sorted(filter(None, day.schedule(routes).tour)) == sorted(filter(None, chain(*routes))), (
        "another plan"
    )


@cache
def _whole_day(folder: Path) -> Problem:
    stops, vans = (_saved(data, folder / name) for name, data in later_seeds.DAY.items())
    return read_day(stops, speed=15, start="2027-03-02 08:00", vehicles=vans, drop=True)


def _earlier(data: bytes, file: Path, **options: object) -> None:
    rest = rest_of_day(_whole_day(file.parent), _saved(data, file), **options)
    tour = planned_tour(rest)
    assert sorted(to_individual(tour, rest)) == list(range(len(rest))), "not a tour"
    assert rest.cost(tour) >= 0, "the cost is negative or NaN"
    for extension in ("json", "csv"):
        write_plan(file.with_name(f"later.{extension}"), rest, tour)


@cache
def _stored_problems() -> list[Problem]:
    return list(stored_runs().values())


def _checkpoint(data: bytes, file: Path) -> None:
    problems = _stored_problems()
    problem = next((each for each in problems if each._fingerprint.encode() in data), problems[0])
    # The stored runs have done two generations, so this runs one more.
    result = solve(problem, generations=3, checkpoint=_saved(as_checkpoint(data), file))
    assert sorted(to_individual(result.tour, problem)) == list(range(len(problem))), "not a tour"
    assert result.cost == problem.cost(result.tour) and math.isfinite(result.seconds), "a false result"
    result.summary()


def _islands(data: bytes, file: Path) -> None:
    toolbox, best = make_toolbox(problem := _stored_problems()[3]), tools.HallOfFame(1)
    algorithm, second = (eaMemetic, problem) if b"eaMemetic" in data else (eaMGA, toolbox)
    checkpoint = _saved(as_checkpoint(data), file)
    islands, _ = algorithm(
        islands_of(toolbox), second, ngen=3, halloffame=best, verbose=False, checkpoint=checkpoint
    )
    assert all(sorted(tour) == list(range(problem.size)) for tours in [*islands, best] for tour in tours)


def _trials(data: bytes, file: Path) -> None:
    for trial in read_trials(_saved(data, file)):
        assert trial.size > 0 and trial.cost >= 0 and 0 <= trial.seconds < math.inf, "not a run"


def _server(data: bytes, file: Path) -> Problem:
    stops = _saved(b"name,lat,lon\nA,1,2\nB,1,2.001\nC,1.001,2\n", file)
    with serving(data) as url:
        day = read_day(stops, roads=url)
        source_of(day).roads.shapes(day.coordinates, day.schedule(range(3)))
    return day


TARGETS = {
    "tsplib": Target(seeds.TSPLIB, [_tsplib]),
    "fixed": Target(seeds.FIXED_EDGES, [_tsplib]),
    "sop": Target(seeds.SOP, [_tsplib]),
    "workdays": Target(seeds.WORKDAYS, [_tsplib]),
    "rules": Target(seeds.RULES, [_stops_with_rules]),
    "plans": Target([*seeds.PLANS, *seeds.ORDERS], [_plan]),
    "tsptw": Target(seeds.TSPTW, [_tsptw]),
    "fleets": Target(fleet_seeds.INSTANCES, [_fleet]),
    "solomon": Target(fleet_seeds.TEXTS, [_fleet]),
    "vrplib": Target(fleet_seeds.VRPLIB, [_fleet]),
    "sol": Target(fleet_seeds.SOL, [_sol]),
    "solutions": Target(fleet_seeds.SOLUTIONS, [_solution]),
    "vehicles": Target(fleet_seeds.VEHICLES, [_vehicles]),
    "vroom": Target(vroom_seeds.REQUESTS, [_request]),
    "vroom-map": Target(vroom_seeds.ON_THE_MAP, [partial(_request, speed=30, start=_DATED_START)]),
    "vroom-answers": Target(vroom_seeds.ANSWERS, [_answer]),
    "tour": Target(seeds.TOURS, [_tour]),
    "lyon": Target(seeds.LYON, [_lyon]),
    "dzn": Target(seeds.DZN, [_dzn]),
    "stops": Target(seeds.STOPS, [_stops, _stops_with_travel]),
    "times": Target(seeds.TIMES, [_stops, partial(_stops, start=_DATED_START)]),
    "layouts": Target(seeds.LAYOUTS, [_stops]),
    "options": Target(seeds.OPTIONS, [_options]),
    "gpx": Target(seeds.GPX, [_stops]),
    "kml": Target(seeds.KML, [_stops, _kmz]),
    "geojson": Target(seeds.GEOJSON, [_stops]),
    "long": Target(seeds.LONG, [_travel_alone, _travel]),
    "square": Target(seeds.SQUARE, [_travel_alone, _travel]),
    "distances": Target(seeds.DISTANCES, [_distances, _second_travel]),
    "traffic": Target(seeds.TRAFFIC, [_traffic, partial(_traffic, start=_DATED_START)]),
    "json": Target(seeds.ENGINES, [_travel_alone, _travel]),
    "routers": Target(seeds.ROUTERS, [_travel_alone, _travel_of_two]),
    "npy": Target(seeds.NPY, [_travel_alone, _bands]),
    "xlsx": Target(seeds.XLSX, [_workbook]),
    "order": Target(
        seeds.ORDERS, [partial(_order, problem=_NAMED_PATH), partial(_order, problem=_ROUND_TRIP)]
    ),
    "edits": Target(fleet_seeds.EDITS, [partial(_edited, is_workbook=each) for each in (False, True)]),
    "earlier": Target(
        later_seeds.PLANS,
        [
            partial(_earlier, now="08:42", keep=["5min", "order"]),
            partial(_earlier, now="09:40", done="Red=1"),
        ],
    ),
    "checkpoint": Target(seeds.CHECKPOINTS, [_checkpoint]),
    "islands": Target(seeds.ISLANDS, [_islands]),
    "trials": Target(seeds.TRIALS, [_trials]),
    "servers": Target(SERVERS, [_server]),
    "log": Target(log_seeds.LOGS, [_log]),
    "tracks": Target(log_seeds.TRACKS, [_log]),
    "learned": Target(log_seeds.LEARNED, [_log]),
    "addresses": Target(addresses.TABLES, [addresses.table]),
    "geocoder": Target(addresses.ANSWERS, [addresses.answers]),
    "map": Target(addresses.MAPS, [addresses.indexed]),
}
