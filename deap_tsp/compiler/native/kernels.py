"""A kernel as Python calls it: a version for each kind of argument, from the disk or from the compiler."""

import pickle
from collections.abc import Callable
from typing import Any

from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from deap_tsp.compiler.native.linking import linked
from deap_tsp.compiler.native.parts import teach_new_functions
from deap_tsp.compiler.progress import progress
from deap_tsp.compiler.references import teach_new_classes
from deap_tsp.compiler.store import file_for, load, save


class _Dispatcher(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], holds_gil: bool) -> None:
        super().__init__(function, targetoptions={"nopython": True})
        self._holds_gil = holds_gil

    def compile(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        return self.result_for(arguments).entry_point

    def result_for(self, arguments: tuple[Any, ...]) -> Any:
        if arguments not in self.overloads:
            with global_compiler_lock:
                if arguments not in self.overloads:
                    self.add_overload(self._loaded_or_linked(arguments))
        return self.overloads[arguments]

    def _loaded_or_linked(self, arguments: tuple[Any, ...]) -> Any:
        file = file_for("native", self.py_func, arguments, self.targetctx)
        if stored := load(file):
            reduced, called = pickle.loads(stored)
            for function, its_arguments in called:
                function.kernel.compiled.result_for(its_arguments)
            return CompileResult._rebuild(self.targetctx, *reduced)
        progress.begin_kernel(self.py_func.__name__)
        try:
            compiled, called = linked(self.py_func, arguments, self._holds_gil)
        finally:
            progress.end_kernel()
        save(file, pickle.dumps((compiled._reduce(), called)))
        return compiled


def teach_declared() -> None:
    """From then on, any compiled function may call a kernel."""
    with global_compiler_lock:
        teach_new_classes()
        teach_new_functions()


def dispatcher_for(function: Callable[..., Any], holds_gil: bool) -> Any:
    teach_new_classes()
    return _Dispatcher(function, holds_gil)
