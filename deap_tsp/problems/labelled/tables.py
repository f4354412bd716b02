"""Costs in a dictionary or a pandas DataFrame. pandas is not imported: a frame is known by what it offers."""

import reprlib
import warnings
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError, InputWarning
from deap_tsp.problems.labelled.trips import first_trip, ordered, trip_cost


def is_labelled(costs: Any) -> bool:
    return isinstance(costs, Mapping) or all(hasattr(costs, part) for part in ("index", "columns", "isna"))


def table_costs(table: Any) -> tuple[list[Any], Floats]:
    """The stops' labels, and the matrix in their order."""
    labels, costs = _from_mapping(table) if isinstance(table, Mapping) else _from_frame(table)
    np.fill_diagonal(costs, np.nan)
    given = ~np.isnan(costs)
    # One gap in a full table is a mistake; only a table with no trip both ways is a triangle.
    if not (given & given.T).any():
        costs = np.fmax(costs, costs.T)
    np.fill_diagonal(costs, 0.0)
    if (absent := np.isnan(costs)).any():
        raise InputError(
            f"there is no cost {first_trip(absent, labels)}: give every trip, or every pair one way only. "
            "For a network of roads, use TSP.from_graph"
        )
    return labels, costs


def _from_mapping(table: Mapping[Any, Any]) -> tuple[list[Any], Floats]:
    trips = list(_trips(table))
    rows = [key for key, value in table.items() if isinstance(value, Mapping)]
    labels = ordered(dict.fromkeys(chain(rows, *(trip[:2] for trip in trips))))
    stop_of = {label: stop for stop, label in enumerate(labels)}
    costs = np.full((len(labels), len(labels)), np.nan)
    for origin, destination, value in trips:
        if origin != destination:
            costs[stop_of[origin], stop_of[destination]] = trip_cost(value, origin, destination)
    return labels, costs


def _trips(table: Mapping[Any, Any]) -> Iterator[tuple[Any, Any, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from ((key, destination, cost) for destination, cost in value.items())
        elif isinstance(key, tuple) and len(key) == 2:
            yield *key, value
        else:
            raise InputError(
                "a dict of costs is {(origin, destination): cost} or {origin: {destination: cost}}, but this "
                f"one has the entry {reprlib.repr(key)}: {reprlib.repr(value)}"
            )


def _from_frame(frame: Any) -> tuple[list[Any], Floats]:
    labels, columns = _matched(list(frame.index), list(frame.columns))
    rank = {label: place for place, label in enumerate(ordered(dict.fromkeys(labels)))}
    rows = list(range(len(labels)))
    if list(rank) != list(dict.fromkeys(labels)):
        rows.sort(key=lambda row: rank[labels[row]])
    labels, square = [labels[row] for row in rows], frame.iloc[rows, [columns[row] for row in rows]]
    given = ~square.isna().to_numpy() & ~np.eye(len(rows), dtype=bool)
    cells, costs = square.to_numpy(), np.full(given.shape, np.nan)
    if cells.dtype.kind in "iuf":
        costs[given] = cells[given]
        given &= ~((costs >= 0) & (costs < np.inf))
    for origin, destination in np.argwhere(given).tolist():
        cell = cells.item(origin, destination)
        costs[origin, destination] = trip_cost(cell, labels[origin], labels[destination])
    return labels, costs


def _matched(rows: list[Any], columns: list[Any]) -> tuple[list[Any], list[int]]:
    """Each row's label, and the position of its column."""
    in_order = list(range(len(rows)))
    if len(rows) != len(columns):
        raise InputError(
            f"the DataFrame has {len(rows)} rows and {len(columns)} columns: it needs one of each for every "
            "stop, and the stops' labels as its index, as read_csv(path, index_col=0) gives"
        )
    # A file's header is read as text, even where its index is read as numbers.
    row_keys, column_keys = list(map(_key, rows)), list(map(_key, columns))
    position = {key: column for column, key in enumerate(column_keys)}
    if row_keys == column_keys:
        return rows, in_order
    if position.keys() == set(row_keys):
        if len(position) < len(rows):
            raise InputError("the DataFrame repeats a label, so list its columns in the order of its rows")
        return rows, [position[key] for key in row_keys]
    # pandas counts an axis that was given no labels from 0.
    if rows == in_order or columns == in_order:
        return (columns if rows == in_order else rows), in_order
    if position.keys() & set(row_keys):
        strays = [f"the row {row!r} has no column" for row in rows if _key(row) not in position]
        strays += [f"the column {each!r} has no row" for each in columns if _key(each) not in row_keys]
        raise InputError(f"in the DataFrame, {strays[0]}, and {strays[-1]}: both need the same labels")
    message = "no column of the DataFrame has the label of a row, so they are matched by position"
    warnings.warn(message, InputWarning, stacklevel=5)
    return rows, in_order


def _key(label: Any) -> str:
    return str(int(label) if isinstance(label, float) and label.is_integer() else label).strip()
