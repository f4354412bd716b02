"""A kernel as Python calls it: a version for each kind of argument, from the disk or from the compiler."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from deap_tsp.compiler.clock import off_the_clock
from deap_tsp.compiler.jit import new_classes
from deap_tsp.compiler.native.linking import linked
from deap_tsp.compiler.native.progress import progress
from deap_tsp.compiler.native.references import pass_by_reference
from deap_tsp.compiler.native.store import file_for, load, save


class CompiledKernel(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], holds_gil: bool) -> None:
        super().__init__(function, targetoptions={"nopython": True})
        self._holds_gil = holds_gil
        while new_classes:
            pass_by_reference(new_classes.pop())

    def version_for(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        return self.compile(tuple(map(numba.typeof, arguments)))

    def compile(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        return self.result_for(arguments).entry_point

    def result_for(self, arguments: tuple[Any, ...]) -> Any:
        if arguments not in self.overloads:
            with off_the_clock(), global_compiler_lock:
                if arguments not in self.overloads:
                    self.add_overload(self._loaded_or_linked(arguments))
        return self.overloads[arguments]

    def _loaded_or_linked(self, arguments: tuple[Any, ...]) -> Any:
        file = file_for(self.py_func, arguments)
        if not (compiled := file and load(file)):
            with progress.of_kernel(self.py_func.__name__.lstrip("_")):
                compiled, called = linked(self.py_func, arguments, self._holds_gil)
            if file:
                save(file, compiled, called)
        return compiled
