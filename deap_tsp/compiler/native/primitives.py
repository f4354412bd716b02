"""Telling Numba of the primitives, and of a `min` and `max` that need no compiling."""

import operator
from functools import cache, partial, reduce
from typing import Any

from numba import types
from numba.core.registry import cpu_target

from deap_tsp.compiler.instructions import INSTRUCTIONS
from deap_tsp.compiler.native.parts import own_builtins, teach


def _all_alike(arguments: tuple[Any, ...]) -> Any:
    kind = cpu_target.typing_context.unify_types(*arguments)
    return kind(*[kind] * len(arguments))


def _extreme(beats: Any, context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Of equal values the first, as in Python."""
    compare = context.get_function(beats, types.boolean(signature.return_type, signature.return_type))
    return reduce(lambda best, value: builder.select(compare(builder, (value, best)), value, best), values)


def _teach(function: Any, signature: Any, emit: Any) -> None:
    teach(function, lambda arguments: signature, emit)


@cache
def teach_primitives() -> None:
    for each in INSTRUCTIONS:
        _teach(*each)
    # Numba's own would be compiled anew for each mix of types.
    for name, beats in ("min", operator.lt), ("max", operator.gt):
        own_builtins[name] = lambda *values: None
        teach(own_builtins[name], _all_alike, partial(_extreme, beats))
