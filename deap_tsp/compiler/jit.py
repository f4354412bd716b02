"""The decorators that compile hot loops with Numba.

Compiled code allocates nothing: callers hand it every array. That lets Numba drop reference
counting, which otherwise costs more than a move's evaluation and makes threads contend.
"""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic, overload, register_jitable

from deap_tsp.compiler.cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINED = {"forceinline": True, **_OPTIONS}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    return _compiled(function, nogil=True)


def kernel_with_gil(function: Function) -> Function:
    """As `kernel`, for one that touches a Python list."""
    return _compiled(function, nogil=False)


def _compiled(function: Callable[..., Any], nogil: bool) -> Any:
    if numba.config.DISABLE_JIT:
        return _interpreted(function)
    return keep_on_disk(numba.njit(nogil=nogil, forceinline=False, **_OPTIONS)(function))


def bound(function: Any, first: Any, *like: Any) -> Callable[..., Any]:
    """A kernel with its first argument fixed. The others must have the very types of those in `like`.

    Numba otherwise finds the types at every call, and for a model that takes longer than pricing a tour.
    """
    if not numba.config.DISABLE_JIT:
        function = function.compile(tuple(map(numba.typeof, (first, *like))))
    return partial(function, first)


def _interpreted(function: Callable[..., Any]) -> Any:
    """Behave as compiled code does, which wraps round and divides by zero in silence."""

    @wraps(function)
    def call(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            result = function(*arguments)
        return result.item() if isinstance(result, np.generic) else result

    return call


def subroutine(function: Function) -> Function:
    """Compile a function into the kernels that call it. From Python it runs uncompiled."""
    return register_jitable(forceinline=False, **_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """As `subroutine`, for a short function in a hot loop: a call would copy all its arrays' headers."""
    return register_jitable(**_INLINED)(function)


def pasted(function: Function) -> Function:
    """As `subroutine`, for one with a single caller: each level of calls compiles all below it again."""
    return numba.njit(inline="always", **_OPTIONS)(function)


@inlined
def at(index: int) -> Any:
    """An index known not to be negative. Indexing with it skips Numba's test for counting from the end."""
    return np.uintp(index)


@inlined
def wide(number: Any) -> Any:
    """As a 64-bit integer. A function is compiled anew for each mix of integer types that it is passed."""
    return np.int64(number)


def compiled_as(instructions: Any) -> Callable[[Function], Function]:
    """A function that Python runs as it is written, and kernels as these instructions, a Numba intrinsic."""

    def declare(function: Function) -> Function:
        overload(function, jit_options=_INLINED, strict=False)(
            lambda *types: lambda *values: instructions(*values)
        )
        return function

    return declare


@intrinsic
def _count_trailing_zeros(typing_context: Any, bits: Any) -> Any:
    return bits(bits), lambda context, builder, _, values: builder.cttz(*values, cgutils.true_bit)


@compiled_as(_count_trailing_zeros)
def lowest_bit(bits: int) -> int:
    """The index of the lowest bit that is set. Compiled, it is one instruction."""
    return int(bits & -bits).bit_length() - 1


@intrinsic
def _allocate_on_stack(typing_context: Any, count: Any) -> Any:
    kind = numba.int32[::1]

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        array, width = context.make_array(kind)(context, builder), context.get_constant(numba.intp, 4)
        data = builder.alloca(context.get_data_type(numba.int32), size=values[0])
        context.populate_array(array, data=data, shape=values, strides=[width], itemsize=width, meminfo=None)
        return array._getvalue()

    return kind(numba.intp), emit


# A small array of that many stops, for compiled code alone. It lasts until the function that asked returns.
stack_ints: Any = partial(np.empty, dtype=np.int32) if numba.config.DISABLE_JIT else _allocate_on_stack


def by_type(versions: dict[type, Callable[..., Any]]) -> Callable[[Function], Function]:
    """As `inlined`, with other versions for some classes of the first argument, a NamedTuple.

    The choice is made at compile time, so one kind of problem pays nothing for another's features. A class
    without a version of its own takes its parent's.
    """

    def declare(default: Function) -> Any:
        def version_for(kind: type) -> Callable[..., Any]:
            return versions.get(kind) or versions.get(kind.__bases__[0], default)

        @wraps(default)
        def interpreted(*arguments: Any) -> Any:
            return version_for(type(arguments[0]))(*arguments)

        @overload(interpreted, jit_options=_INLINED, strict=False)
        def choose(*types: Any) -> Callable[..., Any]:
            return version_for(types[0].instance_class)

        interpreted.versions = versions  # type: ignore[attr-defined]
        return interpreted

    return declare


def version_of(function: Any, kind: type) -> Callable[[Function], Function]:
    """Give a `by_type` function a version for a class that its own module does not know."""
    return lambda version: function.versions.setdefault(kind, version)
