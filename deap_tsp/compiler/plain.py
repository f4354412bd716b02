"""The reference back end: each function is a `numba.njit` one, made known through `numba.extending`."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial, wraps
from types import FunctionType
from typing import Any

import numba
from numba import types
from numba.core import event
from numba.extending import lower_builtin, type_callable

from deap_tsp.compiler.declarations import Declared, new_functions
from deap_tsp.compiler.instructions import INSTRUCTIONS, widened
from deap_tsp.compiler.progress import progress
from deap_tsp.compiler.references import teach_new_classes
from deap_tsp.compiler.store import file_for, load, save

_kernels: set[Any] = set()
# Of all our functions, and of the kernels. Their libraries have the same.
_names: set[str] = set()
_kernel_names: set[str] = set()


def _jitted(function: Any, **options: bool) -> Any:
    # Numba tells a module's lambdas apart by a running number, which two processes may both put in the cache.
    renamed = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    renamed.__qualname__ = f"{function.__name__}_{function.__code__.co_firstlineno}"
    _names.add(renamed.__qualname__)
    return numba.njit(renamed, error_model="numpy", _nrt=False, no_cfunc_wrapper=True, **options)


def dispatcher_for(function: Callable[..., Any], holds_gil: bool) -> Any:
    teach_new_classes()
    _kernels.add(dispatcher := _jitted(function, nogil=not holds_gil, forceinline=False))
    _kernel_names.add(dispatcher.py_func.__qualname__)
    # ``cache=True`` would miss a change to a callee, and cannot read a read-only folder. Numba has no public
    # way to keep code elsewhere, so if these hooks change, kernels are only compiled anew in each run.
    with suppress(AttributeError):
        dispatcher._cache.load_overload = partial(_load, function)
        dispatcher._cache.save_overload = partial(_save, function)
    return dispatcher


def _load(function: Callable[..., Any], *request: Any, **more: Any) -> Any:
    with suppress(Exception):
        from numba.core.compiler import CompileResult

        arguments, context = request
        if stored := load(file_for("plain", function, arguments, context)):
            context.refresh()
            return CompileResult._rebuild(context, *pickle.loads(stored))
    return None


def _save(function: Callable[..., Any], *result: Any, **more: Any) -> None:
    with suppress(Exception):
        arguments, compiled = result
        # Such code holds addresses of this process, as that of a large global array.
        if not compiled.library.has_dynamic_globals:
            file = file_for("plain", function, arguments, compiled.target_context)
            save(file, pickle.dumps(compiled._reduce()))


@cache
def _subroutine(function: Callable[..., Any], is_inlined: bool) -> Any:
    return _jitted(function, forceinline=is_inlined, no_cpython_wrapper=True)


def _callee(declared: Declared, arguments: tuple[Any, ...]) -> Any:
    if hasattr(declared.function, "kernel"):
        return declared.function.kernel.compiled
    return _subroutine(declared.source_for(arguments), declared.is_inlined)


@cache
def _signature(declared: Declared, *arguments: Any) -> Any:
    arguments = widened(arguments)
    (callee := _callee(declared, arguments)).compile(arguments)
    return next(each for each in callee.nopython_signatures if each.args == arguments)


def _optimise(library: Any) -> None:
    """A kernel is optimised as a whole. A subroutine is only linked into its callers, and needs no code."""
    is_kernel = library.name in _kernel_names
    if not is_kernel:
        library._shared_module = library._final_module.clone()
        _relink(library._shared_module, ["external"], "linkonce_odr")
    _relink(library._final_module, ["linkonce_odr"] + ["external"] * (not is_kernel), "internal")
    type(library)._optimize_final_module(library)


def _relink(module: Any, linkages: list[str], new: str) -> None:
    for function in module.functions:
        if not function.is_declaration and function.linkage.name in linkages:
            function.linkage = new


def _call(declared: Declared, context: Any, builder: Any, signature: Any, values: Any) -> Any:
    # Without these hooks, which Numba does not make public, kernels only compile and run more slowly.
    with suppress(AttributeError):
        library = context.active_code_library
        if library.name in _names and library._final_module and library._shared_module is None:
            library._optimize_final_module = partial(_optimise, library)
    return context.get_function(numba.typeof(_callee(declared, signature.args)), signature)(builder, values)


def _teach(function: Any, signature_for: Callable[..., Any], emit: Callable[..., Any]) -> None:
    """`overload` would compile a function again for each mix of widths and of its callers' options."""
    typer = wraps(function)(lambda *arguments: signature_for(*arguments))
    type_callable(function)(lambda context: typer)
    lower_builtin(function, types.VarArg(types.Any))(emit)


def teach_declared() -> None:
    """From then on, any compiled function may call a kernel."""
    teach_new_classes()
    while new_functions:
        each = new_functions.pop()
        _teach(each.function, partial(_signature, each), partial(_call, each))


class _Compilations(event.Listener):
    def on_start(self, begun: Any) -> None:
        if (dispatcher := begun.data["dispatcher"]) in _kernels:
            teach_declared()
            progress.begin_kernel(dispatcher.__name__)

    def on_end(self, ended: Any) -> None:
        progress.note(functions=1)
        if ended.data["dispatcher"] in _kernels:
            progress.end_kernel()


for _primitive, _fixed, _emit in INSTRUCTIONS:
    _teach(_primitive, partial(lambda signature, *arguments: signature, _fixed), _emit)
event.register("numba:compile", _Compilations())
