"""A script's statistics as JSON that gives back their types. Unlike a pickle, it can run no code.

Numbers, text, None and lists stand as they are. All else is an object with one key, the name of its type.
"""

import sys
import warnings
from collections import Counter, OrderedDict
from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.evolution.encoding import Encoding
from deap_tsp.evolution.population import Members, alone
from deap_tsp.problems.genes.translation import usual_genes

_AS_THEY_ARE = (bool, int, float, str, type(None))
_BASES: list[Any] = [dict, list, tuple, str, float, int]  # what a subclass can be kept as
_NUMPY_TYPES = {
    dtype.name: dtype
    for dtype in map(np.dtype, np.typecodes["All"])
    if dtype.kind in "biufc" and dtype.itemsize <= 16
}


def _pairs(mapping: dict[Any, Any]) -> list[Any]:
    return [[key, value] for key, value in mapping.items()]


# For each type, how to take a value apart, and how to make it of those parts.
_TYPES: dict[type, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    tuple: (list, tuple),
    set: (list, set),
    frozenset: (list, frozenset),
    dict: (_pairs, dict),
    OrderedDict: (_pairs, OrderedDict),
    Counter: (_pairs, lambda pairs: Counter(dict(pairs))),
    complex: (lambda number: [number.real, number.imag], lambda parts: complex(*parts)),
    Fraction: (lambda number: list(number.as_integer_ratio()), lambda parts: Fraction(*map(int, parts))),
    Decimal: (str, Decimal),
    datetime: (datetime.isoformat, datetime.fromisoformat),
    timedelta: (lambda span: [span.days, span.seconds, span.microseconds], lambda parts: timedelta(*parts)),
}


class StoredStatistics:
    """A statistic may also be one of the script's individuals, or the fitness of one."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding, self._fitness = encoding, type(encoding.prototype.fitness)
        self._makers = {kind.__name__: make for kind, (_, make) in _TYPES.items()} | {
            "individual": self._individual,
            "fitness": self._fitness_of,
            "numpy": _numpy_value,
            "namedtuple": _named_tuple,
        }

    def store(self, value: Any) -> Any:
        if type(value) in _AS_THEY_ARE:
            return value
        if type(value) is list:
            return [self.store(each) for each in value]
        name, parts = self._taken_apart(value)
        return {name: self.store(parts)} if name else self.store(parts)

    def _taken_apart(self, value: Any) -> tuple[str, Any]:
        kind, (prototype, genes, _) = type(value), self._encoding
        if kind in _TYPES:
            return kind.__name__, _TYPES[kind][0](value)
        if kind is self._fitness:
            return "fitness", value.values
        if kind is type(prototype) and hasattr(value, "fitness") and (tour := genes.read(value)) is not None:
            return "individual", [tour.tolist(), float(self._encoding.cost_of(value))]
        if isinstance(value, np.ndarray | np.generic) and value.dtype.name in _NUMPY_TYPES:
            shape = list(value.shape) if isinstance(value, np.ndarray) else None
            items = value.astype(float) if value.dtype.kind == "f" else value
            return "numpy", [value.dtype.name, shape, items.ravel().tolist()]
        if isinstance(value, tuple) and hasattr(kind, "_make"):
            return "namedtuple", [kind.__module__, kind.__name__, list(value)]
        plain = [base(value) for base in _BASES if isinstance(value, base)]
        kept = plain[0] if plain else value.tolist() if isinstance(value, np.ndarray) else repr(value)
        message = (
            f"a checkpoint cannot hold a statistic of type {kind.__name__}: it keeps a {type(kept).__name__}"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=1)
        return "", kept

    def lines(self, stored: Any) -> list[dict[str, Any]]:
        try:
            lines = [dict(**line) for line in self._restore(stored)]
        except (ValueError, TypeError, LookupError, ArithmeticError, AssertionError, RecursionError):
            raise InputError("the checkpoint is damaged: its statistics cannot be read") from None
        return lines

    def _restore(self, stored: Any) -> Any:
        if isinstance(stored, dict):
            ((name, parts),) = stored.items()
            return self._makers[name](self._restore(parts))
        return [self._restore(each) for each in stored] if isinstance(stored, list) else stored

    def _individual(self, parts: Any) -> Any:
        stops, cost = parts
        tour = usual_genes(self._encoding.genes.size).tour_of(stops)
        return self._encoding.decode(Members(alone(tour, float(cost))))[0]

    def _fitness_of(self, values: Any) -> Any:
        fitness = self._fitness()
        if values:
            fitness.values = values
        return fitness


def _numpy_value(parts: Any) -> Any:
    name, shape, items = parts
    if not all(type(item) in (bool, int, float, complex) for item in items):
        raise TypeError
    with np.errstate(over="raise"):
        values = np.array(items, _NUMPY_TYPES[name])
    return values[0] if shape is None else values.reshape(shape)


def _named_tuple(parts: Any) -> tuple[Any, ...]:
    """Of its own class if the script has that at hand. A file makes nothing be imported, or be called."""
    module, name, items = parts
    kind = getattr(sys.modules.get(module), "__dict__", {}).get(name)
    is_known = (
        isinstance(kind, type) and issubclass(kind, tuple) and len(getattr(kind, "_fields", ())) == len(items)
    )
    return tuple.__new__(kind, items) if is_known else tuple(items)  # type: ignore[arg-type]
