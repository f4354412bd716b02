"""The same problem with its stops in another order."""

import copy
from dataclasses import replace
from typing import Any

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.rng import derive_seed, new_rng, random_tours
from deap_tsp.errors import InputError
from deap_tsp.problems.base import Problem, data_of, earlier_plan_of, rules_of
from deap_tsp.problems.fixed_edges.problem import FixedEdgesTSP
from deap_tsp.problems.kinds import Distances
from deap_tsp.problems.rules.constraints import checked_constraints
from deap_tsp.problems.static import TSP
from deap_tsp.problems.timed import TDTSP
from deap_tsp.problems.tours import DEPOT


def check_renumbering(problem: Problem) -> None:
    if type(problem) not in (TSP, FixedEdgesTSP, TDTSP):
        raise InputError(f"a {type(problem).__name__} cannot be relabelled: its own data would not follow")
    if earlier_plan_of(problem):
        raise InputError("the rest of a day cannot be relabelled: its earlier plan would not follow")


def renumbered(problem: Problem, seed: int) -> tuple[Problem, Ints]:
    """The problem in an order drawn from the seed, and for each stop of its kernels' tours the old number.

    Names and a script's own genes stay with their stops.
    """
    size, rng = problem.size, new_rng(derive_seed(seed, int(problem._fingerprint[:8], 16)))
    fixed = int(_has_depot(problem) or bool(rules_of(problem).vehicles))
    order = np.append(np.arange(fixed), fixed + random_tours(rng, 1, size - fixed)[0])
    twin = _in_order(problem, order.tolist())
    if len(twin) != len(problem):
        raise InputError("this day cannot be relabelled: its loads add up differently in another order")
    data = data_of(problem)
    genes = np.concatenate(
        [np.arange(data.shift), order + data.shift, np.arange(size + data.shift, data.size)]
    )
    return twin, genes.astype(np.int32)


def _has_depot(problem: Problem) -> bool:
    """Whether stop 0 is more than a number. A round trip with fixed costs is the same from any stop."""
    is_left_out = problem._declared is not None and problem._declared[DEPOT] is None
    return not problem._is_path and (isinstance(problem, TDTSP) or is_left_out)


def _in_order(problem: Problem, order: list[int]) -> Problem:
    """:param order: The old number of each stop."""
    twin: Any = copy.copy(problem)
    twin._declared, twin._feasible_tours, twin._source = None, (), problem._source._replace(roads=None)
    twin.rows = [problem.rows[stop] for stop in order]
    twin.names = problem.names and tuple(problem.names[stop] for stop in order)
    twin.columns = {name: tuple(cells[stop] for stop in order) for name, cells in problem.columns.items()}
    twin._coordinates = _by_stop(problem._coordinates, order)
    new = np.argsort(order).tolist()
    twin = _day(twin, problem, order, new) if isinstance(problem, TDTSP) else _static(twin, order, new)
    if problem._declared is None:
        return twin
    unlisted = data_of(problem).hidden - data_of(problem).shift
    moved = [problem._declared[stop - unlisted] for stop in order[unlisted:]]
    return twin.with_genes([*moved, *problem._declared[len(moved) :]])


def _by_stop(values: Any, order: list[int]) -> Any:
    if isinstance(values, dict):
        return {kind: amounts[order] for kind, amounts in values.items()}
    return values if values is None or not len(values) else values[order]


def _by_trip(table: Any, order: list[int]) -> Any:
    return table if table is None or not len(table) else table[np.ix_(order, order)]


def _static(twin: TSP, order: list[int], new: list[int]) -> TSP:
    matrix, points, metric = twin._model
    twin._measured(Distances(_by_trip(matrix, order), _by_stop(points, order), metric))
    if isinstance(twin, FixedEdgesTSP):
        edges = [(new[origin], new[destination]) for origin, destination in twin._edges]
        return FixedEdgesTSP(twin, edges, twin._directed, twin._labels)
    return twin


def _day(twin: TDTSP, day: TDTSP, order: list[int], new: list[int]) -> TDTSP:
    rules = rules_of(day)
    moved = {
        name: _by_stop(getattr(rules, name), order) for name in ("priorities", "deliver", "collect", "setup")
    }
    for name in ("skills", "allowed_vehicles"):
        moved[name] = (words := getattr(rules, name)) and {new[stop]: words[stop] for stop in words}
    moved["fetch_at"] = rules.fetch_at and {new[stop]: new[at] for stop, at in rules.fetch_at.items()}
    if rules.vehicles:
        moved["vehicles"] = tuple(
            replace(
                each,
                **{
                    end: new[at]
                    for end in ("start", "end", "depot")
                    if isinstance(at := getattr(each, end), int)
                },
            )
            for each in rules.vehicles
        )
    constraints = checked_constraints(
        twin._labels,
        None if day.end is None else new[day.end],
        {new[stop]: windows for stop, windows in day.windows.items()},
        [(new[before], new[after]) for before, after in day.precedences],
        _has_depot(day) and not data_of(day).shift,
    )
    twin._after_depot = tuple(new[stop] for stop in day._after_depot)
    described = {"traffic": day._data.traffic.in_order(order), "service": day.service[order]}
    return twin._varied(constraints=constraints, rules=replace(rules, **moved), **described)
