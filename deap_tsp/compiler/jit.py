"""The decorators that mark hot loops for Numba, which is imported only when one of them must be compiled.

Compiled code allocates nothing: callers hand it every array. That lets Numba drop reference
counting, which otherwise costs more than a move's evaluation and makes threads contend.
"""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, NamedTuple, TypeVar

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.tiers import SMALL_KERNEL, Kernel, Work

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)


class Declared(NamedTuple):
    function: Any  # what a kernel calls
    is_inlined: bool = False


# What Numba has yet to be told of.
new_functions: list[Declared] = []
new_classes: list[type] = []


def _declare(kernel: Kernel) -> Any:
    new_functions.append(Declared(call := kernel.as_function()))
    return call


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and other kernels may. It is cached, and releases the GIL."""
    return _declare(Kernel(function))


def kernel_with_gil(function: Function) -> Function:
    """As `kernel`, for one that touches a Python list."""
    return _declare(Kernel(function, holds_gil=True))


def light_kernel(work: Work | None, worth: float = SMALL_KERNEL) -> Callable[[Function], Function]:
    """As `kernel`, for one that a small problem needs. It runs as Python while that is the quicker way.

    :param work: Takes the kernel's arguments, and estimates its microseconds in Python. None leaves that to
        the caller.
    :param worth: The work for which compiling it pays.
    """
    return lambda function: _declare(Kernel(function, work, worth))


def bound(function: Any, first: Any, *like: Any) -> Callable[..., Any]:
    """A kernel with its first argument fixed. The others must have the very types of those in `like`.

    Numba otherwise finds the types at every call, and for a model that takes longer than pricing a tour.
    """
    return partial(function.kernel.version_for(first, *like), first)


def subroutine(function: Function) -> Function:
    """Compile a function into the kernels that call it. From Python it runs uncompiled."""
    new_functions.append(Declared(function))
    return function


def inlined(function: Function) -> Function:
    """As `subroutine`, for a short function in a hot loop."""
    new_functions.append(Declared(function, is_inlined=True))
    return function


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

        vars(interpreted).update(versions=versions, version_for=version_for)
        return inlined(interpreted)

    return declare


def version_of(function: Any, kind: type) -> Callable[[Function], Function]:
    """Give a `by_type` function a version for a class that its own module does not know."""
    return lambda version: function.versions.setdefault(kind, version)


def by_reference(kind: Class) -> Class:
    """For a NamedTuple of arrays that only Python makes: compiled code passes its address, not its fields."""
    new_classes.append(kind)
    return kind


# The functions below are compiled as single instructions.


def at(index: int) -> Any:
    """An index known not to be negative. Indexing with it skips Numba's test for counting from the end."""
    return np.uintp(index)


def wide(number: Any) -> Any:
    """As a 64-bit integer, where Python would go on in the 32 bits of the array that it came from."""
    return np.int64(number)


def lowest_bit(bits: int) -> int:
    """The index of the lowest bit that is set."""
    return int(bits & -bits).bit_length() - 1


def stack_ints(count: int) -> Ints:
    """A small array of that many stops. It lasts until the function that asked returns."""
    return np.empty(count, np.int32)
