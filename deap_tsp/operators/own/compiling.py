"""Compiling a user's function with ordinary Numba, and telling in a few lines why that failed."""

import inspect
import random
import threading
from collections.abc import Callable
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numba
from numba import types

from deap_tsp.compiler.back_ends import back_end, jit_is_off
from deap_tsp.compiler.clock import off_the_clock
from deap_tsp.compiler.rng import DRAWING, Rng, seeded
from deap_tsp.errors import InputError
from deap_tsp.operators.own.faults import briefly
from deap_tsp.operators.own.loops import LOOPS, UNSEEDED
from deap_tsp.operators.own.view import ProblemView, view_of
from deap_tsp.problems.base import Problem, data_of

_STOPS = types.int64[::1]
# With Numba's type of each, which takes longer to find than to cross two tours.
_views: WeakKeyDictionary[Problem, tuple[ProblemView, Any]] = WeakKeyDictionary()
_compiling = threading.Lock()


class CompiledBody:
    """A version of the function, and of the loop round it, for each mix of its parameters' types."""

    def __init__(self, body: Any, kind: str, arrays: int) -> None:
        self._body, self._kind, self._arrays = body, kind, arrays
        self._parameters = list(inspect.signature(body).parameters.values())[arrays:]
        self._jitted = numba.njit(body, boundscheck=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)
        self._loop = numba.njit(LOOPS[kind](self._jitted), nogil=True, no_cfunc_wrapper=True)
        self._versions: dict[Any, tuple[Callable[..., int], bool, Any]] = {}

    def loop_with(self, keywords: dict[str, Any]) -> Callable[..., int]:
        """It takes a generator, or None for the `random` module, and then the loop's arrays."""
        problem, typed = keywords.get("problem"), []
        shift = 0 if problem is None else data_of(problem).hidden
        for each in self._parameters:
            value = keywords.get(each.name, each.default)
            typed.append(_typed_view(value) if isinstance(value, Problem) else self._typed(each.name, value))
        extras, kinds = zip(*typed, strict=True) if typed else ((), ())
        return partial(self._run, extras, kinds, shift)

    def _typed(self, name: str, value: Any) -> tuple[Any, Any]:
        try:
            return value, numba.typeof(value)
        except ValueError:
            fault = f"{self._body.__name__} cannot be compiled for {name}, which is a {type(value).__name__}"
            raise InputError(f"{fault}: give a number, a tuple or a NumPy array") from None

    def _run(self, extras: Any, kinds: Any, shift: int, rng: Rng | None, *arrays: Any) -> int:
        if jit_is_off() and rng is not None:
            with DRAWING, seeded(int(rng[0])):
                return self._run(extras, kinds, shift, None, *arrays)
        loop, draws = (self._loop, False) if jit_is_off() else self._version(kinds, arrays)
        seed = UNSEEDED if not draws else random.getrandbits(32) if rng is None else int(rng[0]) % 2**32
        try:
            return loop(extras, shift, seed, *arrays)
        except (IndexError, ValueError) as error:
            advice = "" if jit_is_off() else ". To see the line, run with NUMBA_DISABLE_JIT=1"
            raise InputError(f"in {self._body.__name__}: {error}{advice}") from error
        except Exception as error:
            error.add_note(f"It was raised in {self._body.__name__}.")
            raise

    def _version(self, kinds: Any, arrays: Any) -> tuple[Callable[..., int], bool]:
        """The loop, and whether the function draws random numbers: to seed them takes microseconds."""
        # Numba has one object for each type, and its hash is slow.
        if (key := tuple(map(id, kinds))) not in self._versions:
            with off_the_clock(), _compiling:
                back_end().teach_declared()
                self._compile_body(arguments := (*[_STOPS] * self._arrays, *kinds))
                leading = types.Tuple(kinds), types.int64, types.int64
                loop = self._loop.compile((*leading, *map(numba.typeof, arrays)))
                self._versions[key] = loop, "random_state" in self._jitted.inspect_llvm(arguments), kinds
        return self._versions[key][:2]

    def _compile_body(self, arguments: tuple[Any, ...]) -> None:
        name = self._body.__name__
        try:
            self._jitted.compile(arguments)
        except Exception as error:
            raise InputError(f"Numba cannot compile {name}: {briefly(error, self._body)}") from None
        returned = self._jitted.overloads[arguments].signature.return_type
        if self._kind == "evaluator" and not isinstance(returned, types.Integer | types.Float):
            raise InputError(f"{name} must return the cost as one number, but it returns {returned}")
        if self._kind != "evaluator" and returned != types.none:
            work = "fill the child" if self._kind == "crossover" else "change the tour"
            raise InputError(f"{name} must {work} in place, and return nothing, but it returns {returned}")


def _typed_view(problem: Problem) -> tuple[ProblemView, Any]:
    if problem not in _views:
        back_end().teach_declared()
        _views[problem] = (view := view_of(problem)), numba.typeof(view)
    return _views[problem]
