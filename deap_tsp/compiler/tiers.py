"""Whether a kernel runs as Python or compiled. It is the same code, and gives the same answer.

For each kind of problem, a light kernel runs as Python until its estimated work would have paid for compiling
it, or for loading it if it is on the disk. Work is counted in microseconds of Python.
"""

import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial, wraps
from typing import Any

import numpy as np

from deap_tsp.compiler.back_ends import back_end, forced_back_end, jit_is_off
from deap_tsp.compiler.cache import is_stored
from deap_tsp.compiler.clock import is_paused, off_the_clock

Work = Callable[..., float]

# About what it takes to compile a small kernel and a whole search, and to import Numba.
SMALL_KERNEL, WHOLE_SEARCH, _IMPORTING = 0.05e6, 2e6, 0.4e6

_always_compiles = False
_making_a_dispatcher = threading.Lock()


class _Thread(threading.local):
    interprets = False


_thread = _Thread()


def always_compile() -> None:
    """From now on, however little work there is."""
    global _always_compiles
    _always_compiles = True


@contextmanager
def in_python() -> Iterator[None]:
    """Kernels that are not ready run as Python. That stands in for compiling, and so is off the clock."""
    _thread.interprets = True
    try:
        with off_the_clock():
            yield
    finally:
        _thread.interprets = False


class Kernel:
    def __init__(
        self,
        function: Callable[..., Any],
        work: Work | None = None,
        worth: float = 0.0,
        holds_gil: bool = False,
    ) -> None:
        self._function, self._work, self._worth, self._holds_gil = function, work, worth, holds_gil
        # Both by the class of the first argument, which is the kind of problem.
        self._ready: dict[type, Callable[..., Any]] = {}
        self._spent: Counter[type] = Counter()
        self._dispatcher: Any = None
        self._versions: dict[tuple[Any, ...], Callable[..., Any]] = {}  # by Numba's types of the arguments

    def as_function(self) -> Callable[..., Any]:
        runner, otherwise = self._ready.get, self._choose

        @wraps(self._function)
        def call(*arguments: Any) -> Any:
            return runner(type(arguments[0]), otherwise)(*arguments)

        call.kernel = self  # type: ignore[attr-defined]
        return call

    def version_for(self, *arguments: Any) -> Callable[..., Any]:
        if not _can_compile():
            return self.interpret
        from numba import typeof

        return self.compiled.compile(tuple(map(typeof, arguments)))

    def affords(self, kind: type, work: float) -> bool:
        """Count work, and tell whether Python should do it."""
        worth = 0.0 if _always_compiles or jit_is_off() or kind in self._ready else self._worth
        if worth and is_stored(self._function, kind):
            worth = 0.0 if "numba" in sys.modules else min(worth, _IMPORTING)
        self._spent[kind] += int(work)
        # While another thread compiles, which cannot be stopped, Ctrl-C must still get its tour priced.
        return self._spent[kind] < worth or (work < worth and is_paused() and not _thread.interprets)

    def _choose(self, *arguments: Any) -> Any:
        kind = type(arguments[0])
        forced_back_end()  # refuses a bad value, even where nothing will be compiled
        if _thread.interprets or jit_is_off():
            return self.interpret(*arguments)
        if self._work and self.affords(kind, self._work(*arguments)):
            with in_python():
                return self.interpret(*arguments)
        version = self.version_for(*arguments)
        if not jit_is_off():
            self._ready[kind] = self.compiled
        return version(*arguments)

    def interpret(self, *arguments: Any) -> Any:
        """Behave as compiled code does, which wraps round and divides by zero in silence."""
        with np.errstate(all="ignore"):
            return _as_python(self._function(*arguments))

    @cached_property
    def compiled(self) -> Any:
        """Numba's dispatcher, which calls its own `compile` when it meets new types of arguments."""
        module = back_end()
        with off_the_clock(), _making_a_dispatcher:
            if self._dispatcher is None:
                dispatcher = module.dispatcher_for(self._function, self._holds_gil)
                dispatcher.compile = partial(self._compile, dispatcher.compile)
                self._dispatcher = dispatcher
        return self._dispatcher

    def _compile(self, compile_version: Callable[..., Any], types: tuple[Any, ...]) -> Callable[..., Any]:
        if jit_is_off():
            return self.interpret
        if types not in self._versions:
            with off_the_clock():
                self._versions[types] = compile_version(types)
        return self._versions[types]


def _can_compile() -> bool:
    """Numba's file of settings may turn the JIT off too, which shows only once Numba is imported."""
    return not jit_is_off() and bool(back_end()) and not jit_is_off()


def _as_python(result: Any) -> Any:
    if type(result) is tuple:
        return tuple(map(_as_python, result))
    return result.item() if isinstance(result, np.generic) else result
