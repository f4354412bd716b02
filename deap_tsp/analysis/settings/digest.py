"""A digest of all that decides what a user's function does, which is the same in every process."""

import argparse
import array
import dis
import hashlib
import inspect
import sys
import sysconfig
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import is_dataclass
from functools import cached_property, partial
from itertools import repeat
from pathlib import Path
from types import BuiltinMethodType, CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from deap import base

from deap_tsp.analysis.settings.changes import MUTATORS, changes_in, codes_in, key_name
from deap_tsp.problems.base import Problem, fingerprint_of

_SCALARS = (type(None), bool, int, float, complex, str, bytes)
_SEQUENCES = (list, tuple, deque, array.array)
_MUTABLE = (list, dict, set, deque, array.array, bytearray, np.ndarray)
_HOLDERS = (base.Toolbox, SimpleNamespace, argparse.Namespace)
_CONSTRUCTORS = ("__init__", "__post_init__", "__setstate__")
_LENGTH = 10


def is_ours(function: Any) -> bool:
    """By where its code is, since a wrapper takes the `__module__` of what it wraps."""
    home = function.__globals__.get("__name__", "") if isinstance(function, FunctionType) else ""
    return home.partition(".")[0] == "deap_tsp"


def _is_users(module: str | None) -> bool:
    """Whether it is neither Python's, nor ours, nor an installed library."""
    top = (module or "").partition(".")[0]
    file = Path(getattr(sys.modules.get(top), "__file__", None) or "")
    if top == "__main__":
        return True
    is_pythons = top in sys.stdlib_module_names and (
        not file.name or file.is_relative_to(sysconfig.get_path("stdlib"))
    )
    return not (top == "deap_tsp" or is_pythons or {"site-packages", "dist-packages"} & set(file.parts))


class _Bound(NamedTuple):
    """A callable, with the arguments that a partial or an instance gives it."""

    function: Any
    arguments: tuple[Any, ...] = ()
    keywords: Mapping[str, Any] = {}


class Digest:
    """A hash of a function's code, arguments, defaults, closures, attributes and the user's own globals.

    What that code itself changes is left out.
    """

    def __init__(self, function: Any) -> None:
        self._names: set[str] = set()  # in the user's code; they choose the members of classes and modules
        self._state: set[Any] = set()  # the id of a container, or that of an owner with a name in it
        self._kept: list[Any] = []  # so that no id is used twice
        known = None
        while known != (known := (len(self._names), len(self._state))):
            self.text = self._walk(function)

    def _walk(self, root: Any) -> str:
        digest, waiting = hashlib.sha256(), [root]
        seen: dict[int, int] = {}
        while waiting:
            value = waiting.pop()
            parts: list[Any] = []
            if type(value) in _SCALARS:
                label = repr(value)
            elif id(value) in self._state:
                label = "state"
            elif id(value) in seen:
                label = f"as {seen[id(value)]}"
            else:
                # Python may or may not share equal constants.
                if not isinstance(value, tuple | frozenset | CodeType):
                    seen[id(value)] = len(seen)
                    self._kept.append(value)
                label, parts = self._open(value)
            digest.update(f"{label} {len(parts)}\n".encode(errors="backslashreplace"))
            waiting += reversed(parts)
        return digest.hexdigest()[:_LENGTH]

    def _open(self, value: Any) -> tuple[str, list[Any]]:
        """A label for the value itself, and the values within it."""
        kind = type(value).__qualname__
        if isinstance(value, _Bound):
            return self._open_call(*value)
        if isinstance(value, FunctionType):
            return self._open_function(value)
        if isinstance(value, partial):
            return kind, [_Bound(value.func, value.args, value.keywords)]
        if isinstance(value, MethodType):
            return kind, [_Bound(value.__func__, (value.__self__,))]
        if isinstance(value, BuiltinMethodType):
            return value.__qualname__, [] if value.__name__ in MUTATORS else [value.__self__]
        if isinstance(value, CodeType):
            steps = [(step.opname, step.argval) for step in dis.get_instructions(value)]
            return kind, [value.co_varnames, value.co_argcount, value.co_exceptiontable, *steps]
        if isinstance(value, ModuleType | type):
            is_users = _is_users(value.__module__ if isinstance(value, type) else value.__name__)
            return value.__name__, self._settings(value) if is_users else []
        if isinstance(value, staticmethod | classmethod | property | cached_property):
            return kind, [_function_of(value)]
        if isinstance(value, Problem):
            return fingerprint_of(value), []
        if isinstance(value, Mapping):
            return kind, self._settings(value)
        if isinstance(value, set | frozenset):
            return kind, sorted(value, key=repr)
        if isinstance(value, _SEQUENCES):
            is_flat = all(type(each) in _SCALARS for each in value)
            return (repr(list(value)), []) if is_flat else (kind, list(value))
        if hasattr(type(value), "__array__"):
            cells = np.asarray(value)
            content = cells.tolist() if cells.dtype.hasobject else hashlib.sha256(cells.tobytes()).digest()
            return f"{cells.dtype} {cells.shape}", [content]
        return self._open_object(value)

    def _open_object(self, value: Any) -> tuple[str, list[Any]]:
        kind, members = type(value).__qualname__, _members(value)
        if _is_users(type(value).__module__):
            for name, method in self._chosen(type(value)).items():
                if name not in _CONSTRUCTORS and not isinstance(method, staticmethod):
                    self._note_changes(_function_of(method), (value,), {})
            return kind, [type(value), *self._settings(value)]
        # Compiled operators, Numba's dispatchers, and caches.
        if callable(value) and (body := _body_of(value)):
            return kind, [body]
        if members and (callable(value) or isinstance(value, _HOLDERS) or is_dataclass(value)):
            return kind, self._settings(value)
        # Such as a path or a fraction. An iterator moves on, and an address differs between processes.
        moves_on = isinstance(value, Iterator) and not isinstance(value, repeat)
        return kind if moves_on or "0x" in repr(value) else repr(value), []

    def _open_call(self, function: Any, arguments: Any, keywords: Any) -> tuple[str, list[Any]]:
        if isinstance(function, MethodType):
            function, arguments = function.__func__, (function.__self__, *arguments)
        self._note_changes(function, arguments, keywords)
        self._note_changes(_body_of(function), (), keywords)
        return "call", [function, *arguments, *sorted(keywords.items(), key=lambda pair: pair[0])]

    def _open_function(self, function: FunctionType) -> tuple[str, list[Any]]:
        if is_ours(function):
            return f"{function.__qualname__} of ours", [_body_of(function)]
        self._note_changes(function, (), {})
        parts = [function.__code__, *self.captured(function)]
        if _is_users(function.__globals__.get("__name__")):
            codes = list(codes_in(function.__code__))
            self._names.update(name for code in codes for name in code.co_names)
            steps = (step for code in codes for step in dis.get_instructions(code))
            used = {
                step.argval for step in steps if step.opname == "LOAD_GLOBAL"
            } & function.__globals__.keys()
            variables = {name: function.__globals__[name] for name in used}
            parts += [*self._unchanged(function.__globals__, variables), *self._settings(function)]
        return "function", parts

    def captured(self, function: FunctionType) -> list[Any]:
        """The defaults and the values in the closure, other than state."""
        values = list(_defaults(function).values())
        for cell in function.__closure__ or ():
            values += [value for _, value in self._unchanged(cell, _members(cell))]
        return [value for value in values if id(value) not in self._state]

    def _chosen(self, owner: Any) -> dict[str, Any]:
        """Of a module, a class or a function, only the members that the user's code may reach."""
        return {
            name: member
            for name, member in _members(owner).items()
            if (isinstance(member, FunctionType) if name.startswith("__") else name in self._names)
        }

    def _settings(self, owner: Any) -> list[Any]:
        is_code = isinstance(owner, ModuleType | type | FunctionType)
        return self._unchanged(owner, self._chosen(owner) if is_code else _members(owner))

    def _unchanged(self, owner: Any, members: dict[str, Any]) -> list[Any]:
        return [(name, members[name]) for name in sorted(members) if (id(owner), name) not in self._state]

    def _note_changes(self, function: Any, arguments: Any, keywords: Mapping[str, Any]) -> None:
        if not isinstance(function, FunctionType) or is_ours(function):
            return
        code = function.__code__
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        given = _defaults(function) | dict(zip(code.co_varnames[: code.co_argcount], arguments, strict=False))
        owner: Any
        for (variable, *path), rebinds in changes_in(code):
            if variable in cells:
                owner, name = cells[variable], "cell_contents"
                value = _members(owner).get(name)
            elif variable in (*code.co_varnames, *code.co_cellvars):
                owner, name, value = None, variable, keywords.get(variable, given.get(variable))
            else:
                owner, name, value = function.__globals__, variable, function.__globals__.get(variable)
            for name in path:
                owner, value = value, (_members(type(value)) | _members(value)).get(name)
            if rebinds:
                self._state.add((id(owner), name))
            elif isinstance(value, _MUTABLE):
                self._state.add(id(value))


def _body_of(wrapper: Any) -> Any:
    return getattr(wrapper, "__wrapped__", None)


def _function_of(member: Any) -> Any:
    """Through the decorators of methods."""
    wrapped = (getattr(member, name, None) for name in ("__func__", "fget", "func"))
    return next(filter(None, wrapped), member)


def _defaults(function: FunctionType) -> dict[str, Any]:
    code = function.__code__
    last_first = reversed(code.co_varnames[: code.co_argcount]), reversed(function.__defaults__ or ())
    return dict(zip(*last_first, strict=False)) | (function.__kwdefaults__ or {})


def _members(owner: Any) -> dict[str, Any]:
    """A mapping's entries, a class's members with the inherited ones, or an object's attributes."""
    if isinstance(owner, Mapping):
        return {key_name(key): value for key, value in owner.items()}
    if isinstance(owner, type):
        own = [each for each in reversed(owner.__mro__) if _is_users(each.__module__)]
        return {name: member for each in own for name, member in vars(each).items()}
    members, of_class = dict(getattr(owner, "__dict__", ())), _members(type(owner))
    slots = [name for name, member in of_class.items() if inspect.ismemberdescriptor(member)]
    for name in (*slots, "cell_contents"):
        with suppress(AttributeError, ValueError):  # nothing has been put there
            members[name] = object.__getattribute__(owner, name)
    return {
        name: each for name, each in members.items() if not isinstance(of_class.get(name), cached_property)
    }
