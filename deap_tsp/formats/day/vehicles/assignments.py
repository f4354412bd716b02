"""The stops' columns that say which vehicles may serve them: ``skills`` and ``vehicle``."""

from collections.abc import Sequence
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.cells.numerals import NO_VALUE
from deap_tsp.formats.day.records import VehicleList
from deap_tsp.formats.day.stops.precedences import named_in
from deap_tsp.formats.day.stops.rule_columns import RuleCells
from deap_tsp.formats.day.vehicles.values import parse_skills
from deap_tsp.messages import column_option, listed, option, shown
from deap_tsp.problems.rules.skills import lacking
from deap_tsp.problems.rules.vehicles import Vehicle


def read_assignments(
    cells: RuleCells, fleet: VehicleList, vehicles: Sequence[Vehicle], required: list[int]
) -> dict[str, Any]:
    """The problem's keywords `skills` and `allowed_vehicles`. The `vehicles` are the fleet's, one by one."""
    found = {}
    if header := cells.stops.fields.get("skills"):
        found["skills"] = _skills(cells, header, fleet, required)
    if header := cells.stops.fields.get("vehicle"):
        found["allowed_vehicles"] = _allowed(cells, header, fleet, vehicles)
    filled = {name: {stop: own for stop, own in each.items() if own} for name, each in found.items()}
    return {name: each for name, each in filled.items() if each}


def _skills(cells: RuleCells, header: str, fleet: VehicleList, required: list[int]) -> dict[int, Any]:
    known = Names(dict.fromkeys(skill for each in fleet.rows.values() for skill in each.skills))

    def check(cell: str) -> None:
        for skill in lacking(parse_skills(cell), known.names):
            advice = known.suggestion(skill) or (
                f"; they have {listed(map(shown, known.names))}"
                if known.names
                else f"; give them a column 'skills', or give {column_option(carry=header)}"
            )
            raise InputError(f"no vehicle in {fleet.label} has the skill {shown(skill)}{advice}")

    cells.read(header, check, required)
    cells.warn_of_bases(header, parse_skills)
    return cells.read(header, parse_skills)


def _allowed(
    cells: RuleCells, header: str, fleet: VehicleList, vehicles: Sequence[Vehicle]
) -> dict[int, Any]:
    """A row with a count lends its name to all of its vehicles."""
    rows = [str(each.name) for each in fleet.rows.values() if each.name is not None]
    working = dict.fromkeys([*(str(each.name) for each in vehicles), *rows])
    names = Names([*working, *(name for name in fleet.resting if name not in working)], "vehicle")

    def parse(cell: str) -> list[str]:
        meant = [names.names[index] for index in named_in(cell, names)]
        if meant and working.keys().isdisjoint(meant):
            raise InputError(f"{shown(cell)} does not work today; name another, or give {option('skip')}")
        return [name for name in meant if name in working]

    cells.warn_of_bases(header, lambda cell: cell not in NO_VALUE)
    return cells.read(header, parse)
