"""The stops' loads, and the capacities by the same kinds."""

import math
import re
from dataclasses import replace
from functools import partial
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.numerals import NO_VALUE, parse_number
from deap_tsp.formats.day.headers.kinds import same_kind
from deap_tsp.formats.day.loads.columns import (
    NO_UNITS,
    ROLES,
    LoadColumn,
    find_load_columns,
    further_kinds,
    matched,
)
from deap_tsp.formats.day.loads.pairs import hint_at_pairs
from deap_tsp.formats.day.records import VehicleList
from deap_tsp.formats.day.rules import kind_and_amount
from deap_tsp.formats.day.stops.rule_columns import RuleCells
from deap_tsp.limits import MAX_LOAD_KINDS, MAX_SECONDS, check_limit
from deap_tsp.messages import listed, option, shown, warn
from deap_tsp.problems.rules.goods import UNNAMED, kinds_in, named
from deap_tsp.problems.rules.vehicles import Vehicle


def read_loads(
    cells: RuleCells, rules: dict[str, Any], fleet: VehicleList | None, required: list[int]
) -> tuple[dict[str, Any], VehicleList | None]:
    """The `rules` with `deliver` and `collect`, if anything needs them; and the capacities to match.

    :param required: The stops that cannot be left out. Any other may be too heavy.
    """
    usual, vehicles = rules.get("capacity"), list(fleet.rows.values()) if fleet else [Vehicle()]
    given = kinds_in(each for each in (usual, *(one.capacity for one in vehicles)) if each != math.inf)
    check_limit(len(given), MAX_LOAD_KINDS, "kinds of load")
    limited = [kind for kind in given if kind and same_kind(kind, given) == kind]
    columns = find_load_columns(cells.stops, limited)
    hint_at_pairs(cells, columns, rules.get("fetch_at", {}))
    if not (given or rules.get("fetch_at") or any(each.depot is not None for each in vehicles)):
        cells.warn_if_carried([each.header for each in columns], "capacity")
        return rules, fleet
    _warn_of_the_unused(cells, columns)
    if not columns:
        if usual is not None:
            fault = "needs a column headed 'deliver' or 'collect', and there is none"
            raise InputError(f"{option('capacity')} {fault}; see {option('columns')}")
        return rules, fleet
    check_limit(len(columns), len(ROLES) * MAX_LOAD_KINDS, "columns of loads")
    columns = matched(columns, limited, UNNAMED in given)
    kinds = list(dict.fromkeys(each.kind for each in columns))
    if idle := [shown(kind) for kind in limited if kind not in kinds]:
        warn(f"{cells.label}: no column has loads in {listed(idle, last='or')}, so that capacity is not used")

    # One kind needs no name, unless it was asked for by one.
    is_asked_for = isinstance(usual, dict) or bool(limited and fleet and not fleet.path)
    names = {kind: kind if len(kinds) > 1 or is_asked_for else UNNAMED for kind in kinds}
    if not names[kinds[0]]:
        cells.stops.load_unit = " ".join(word for word in kinds[0].split() if word not in NO_UNITS)
    usual = _renamed(usual, names)
    vehicles = [replace(each, capacity=_renamed(each.capacity, names)) for each in vehicles]
    limits = [{} if each.capacity == math.inf else named(usual) | named(each.capacity) for each in vehicles]
    loads: dict[str, Any] = {} if usual is None else {"capacity": usual}
    for column in columns:
        kind = names[column.kind]
        most = max(each.get(kind, math.inf) for each in limits)
        loads.setdefault(column.role, {})[kind] = _amounts(cells, column, most, required)
        cells.stops.fields[column._replace(kind=kind).field] = column.header
    if fleet:
        fleet = replace(fleet, rows=dict(zip(fleet.rows, vehicles, strict=True)))
    return {name: value for name, value in rules.items() if name != "capacity"} | loads, fleet


def _warn_of_the_unused(cells: RuleCells, columns: list[LoadColumn]) -> None:
    for role in ROLES:
        if not (own := [each.header for each in columns if each.role == role]):
            cells.warn_of_near_misses(role)
        for other in further_kinds(cells.stops, role) if own else ():
            if other.header not in own:
                advice = (
                    f"give a capacity for each kind of load, as in {option('capacity', f'{other.kind}=9')}"
                )
                cells.warn(f"the column {shown(other.header)} is not used; if it should be, {advice}")


def _renamed(capacity: Any, names: dict[str, str]) -> Any:
    """With only the kinds that the stops have, by these names."""
    if capacity == math.inf:
        return capacity
    limits = {
        names[own]: limit
        for kind, limit in named(capacity).items()
        if (own := same_kind(kind, names) if kind else next(iter(names))) is not None
    }
    return limits.get(UNNAMED, limits or None)


def _amounts(cells: RuleCells, column: LoadColumn, most: float, required: list[int]) -> list[float]:
    def parse(capacity: float, cell: str) -> float:
        unit, amount = kind_and_amount(cell)
        amount = amount if unit and same_kind(unit, [column.kind]) else cell
        load = 0.0 if cell.casefold() in NO_VALUE else parse_number(amount, cells.stops.mark_for(amount))
        if load < 0:
            raise InputError(
                f"{shown(cell)} is negative; a load is 0 or more, under 'deliver' or under 'collect'"
            )
        if load > min(capacity, MAX_SECONDS):
            limit = f"capacity of {capacity:.12g}" if load > capacity else f"limit of {MAX_SECONDS:,.0f}"
            raise InputError(f"{shown(cell)} is above the {limit}; split the stop into several rows")
        return load

    cells.read(column.header, partial(parse, most), required)
    amounts = cells.by_stop(column.header, partial(parse, math.inf), 0.0)
    cells.warn_of_bases(column.header, re.compile("[1-9]").search)
    return amounts
