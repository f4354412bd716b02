"""Linking a kernel's parts into one module, which is optimised and made machine code once."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba.core.codegen import JITCodeLibrary

from deap_tsp.compiler.native.parts import Call, Part, lowered, teach_new_functions
from deap_tsp.compiler.native.primitives import teach_primitives


class _Whole(JITCodeLibrary):
    def __init__(self, kernel: Any) -> None:
        super().__init__(kernel.library.codegen, kernel.library.name)
        self.enable_object_caching()
        self._kernel, self.parts = kernel, _with_callees(kernel.library, {})

    def add_ir_module(self, wrapper: Any) -> None:
        """Python calls the wrapper, and nothing else is kept that it does not need."""
        module, entry = self._final_module, self._kernel.fndesc.llvm_cpython_wrapper_name
        # Optimising the wrapper would gain nothing, and copy the kernel into it.
        wrapper.get_global(entry).attributes.update(("noinline", "optnone"))
        module.link_in(llvm.parse_assembly(str(wrapper)))
        for library in self.parts:
            part = library.module if isinstance(library, Part) else library._get_module_for_linking()
            module.link_in(part, preserve=True)
        for function in module.functions:
            if not (function.is_declaration or function.name in (entry, self._kernel.fndesc.mangled_name)):
                function.linkage = "internal"

    def _get_module_for_linking(self) -> Any:
        """Numba stores this for other code to inline. None does, and loading reads only its names."""
        names = ir.Module()
        for each in chain(self._final_module.functions, self._final_module.global_variables):
            if not each.is_declaration and each.linkage not in (llvm.Linkage.internal, llvm.Linkage.private):
                ir.GlobalVariable(names, ir.IntType(8), each.name).initializer = ir.IntType(8)(0)
        return llvm.parse_assembly(str(names))

    def _optimize_final_module(self) -> None:
        """A higher level, or unrolled loops, take a third longer to compile and hardly run faster."""
        tuning = llvm.create_pipeline_tuning_options(speed_level=2)
        tuning.loop_vectorization, tuning.loop_unrolling, tuning.loop_interleaving = True, False, False
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


def _with_callees(library: Any, found: dict[Any, None]) -> dict[Any, None]:
    if library not in found:
        found[library] = None
        for callee in getattr(library, "callees", ()):
            _with_callees(callee, found)
    return found


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Numba makes millions of objects, which Python's collector would go through again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on and not gc.get_freeze_count():
            # This files them all as old, unseen.
            gc.freeze()
            gc.unfreeze()
        if was_on:
            gc.enable()


def linked(
    function: Callable[..., Any], arguments: tuple[Any, ...], holds_gil: bool
) -> tuple[Any, list[Call]]:
    """Numba's result of compiling it, ready for Python to call; and the kernels that it calls."""
    with _without_collecting():
        teach_primitives()
        teach_new_functions()
        kernel = lowered(function, arguments, False)
        context, library, description = kernel.target_context, _Whole(kernel), kernel.fndesc
        context.create_cpython_wrapper(library, description, kernel.environment, None, not holds_gil)
        entry_point = context.get_executable(library, description, kernel.environment)
        called = dict.fromkeys(call for part in library.parts for call in getattr(part, "kernels", ()))
        return kernel._replace(library=library, entry_point=entry_point), list(called)
