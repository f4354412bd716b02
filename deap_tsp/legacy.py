"""Opening the pickles of earlier releases, which name modules and fields that have since moved."""

import sys
from collections import namedtuple
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType, SimpleNamespace
from typing import Any

# Each still gives the public names, wherever those live now.
_MOVED_MODULES = """
    algorithms.result analysis.contenders problems.terms problems.timetable operators.constructive
    operators.edge_assembly operators.lin_kernighan operators.lin_kernighan.toolbox operators.non_uniform
    operators.positional
""".split()
_MOVED_FOLDERS = {"formats.roads": "roads", "formats.roads.shapes": "roads.shapes"}
# Private classes that have gone, as holders of their fields.
_TIMETABLE = "times service begins bands_per_unit start rule end windows first_window precedences penalties"
_GONE = {
    "Terms": SimpleNamespace,
    "Timetable": namedtuple("Timetable", _TIMETABLE),
    "Penalties": namedtuple("Penalties", "infeasible disorder detour"),
}


class MovedModules:
    """An import hook, which Python asks only for what it cannot find."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        is_moved = package == "deap_tsp" and module in (*_MOVED_MODULES, *_MOVED_FOLDERS)
        return ModuleSpec(name, self, is_package=True) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if home := _MOVED_FOLDERS.get(module.__name__.removeprefix("deap_tsp.")):
            vars(module).update(__getattr__=partial(getattr, import_module(f"deap_tsp.{home}")))
        else:
            vars(module).update(_GONE, __getattr__=sys.modules["deap_tsp"].__getattr__)


def upgrade_day(day: Any) -> None:
    """A `TDTSP` that kept its rules as `_terms` gets them as constraints, and a model to match."""
    if terms := vars(day).pop("_terms", None):
        from deap_tsp.problems.rules.step import checked_constraints

        rules = checked_constraints(day._labels, terms.end, terms.windows, terms.precedences)
        day._arrange(day._model.service, day._model.start, rules)
