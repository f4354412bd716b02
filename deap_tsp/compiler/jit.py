"""The decorators that mark hot loops for Numba, which is imported only when one of them must be compiled.

Compiled code allocates nothing: callers hand it every array. That lets Numba drop reference
counting, which otherwise costs more than a move's evaluation and makes threads contend.
"""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, TypeVar

from deap_tsp.compiler.declarations import Declared, new_classes, new_functions
from deap_tsp.compiler.primitives import at as at
from deap_tsp.compiler.primitives import lowest_bit as lowest_bit
from deap_tsp.compiler.primitives import stack_floats as stack_floats
from deap_tsp.compiler.primitives import stack_ints as stack_ints
from deap_tsp.compiler.primitives import wide as wide
from deap_tsp.compiler.tiers import SMALL_KERNEL, Kernel, Work

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)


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
    """For a NamedTuple of arrays that only Python makes: compiled code passes it by its address."""
    new_classes.append(kind)
    return kind
