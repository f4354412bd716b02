"""Python lists of whole numbers, read and written inside a kernel through CPython's own functions.

Copying a list in and out from Python takes several times as long as crossing it. A list is passed as its
`id`, so only a `kernel_with_gil` may use these, and its caller must hold the list.
"""

import ctypes
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import compiled_as, subroutine, wide


def _is_plain_list(kind: type) -> bool:
    """Whether it is a list that has no methods of its own which a kernel would bypass."""
    methods = ("__len__", "__iter__", "__setitem__")
    return issubclass(kind, list) and all(getattr(kind, name) is getattr(list, name) for name in methods)


is_plain_list: Callable[[type], bool] = lru_cache(_is_plain_list)


def _python_api(context: Any, builder: Any, address: Any) -> tuple[Any, Any]:
    api = context.get_python_api(builder)
    return api, builder.inttoptr(address, api.pyobj)


@intrinsic
def _compiled_length(typing_context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        api, items = _python_api(context, builder, values[0])
        return api.list_size(items)

    return types.intp(types.intp), generate


@intrinsic
def _compiled_number(typing_context: Any, address: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        api, items = _python_api(context, builder, values[0])
        item, number = (
            api.list_getitem(items, values[1]),
            cgutils.alloca_once_value(builder, api.longlong(-1)),
        )
        # On an int itself, this conversion runs no Python code and raises nothing: an overflow gives -1.
        with builder.if_then(
            builder.icmp_unsigned("==", api.get_type(item), api.get_c_object("PyLong_Type"))
        ):
            overflow = cgutils.alloca_once(builder, ir.IntType(32))
            prototype = ir.FunctionType(api.longlong, [api.pyobj, overflow.type])
            convert = cgutils.get_or_insert_function(
                builder.module, prototype, "PyLong_AsLongLongAndOverflow"
            )
            builder.store(builder.call(convert, [item, overflow]), number)
        return builder.load(number)

    return types.int64(types.intp, types.intp), generate


@intrinsic
def _compiled_store(typing_context: Any, address: Any, index: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        api, items = _python_api(context, builder, values[0])
        api.list_setitem(items, values[1], api.long_from_longlong(values[2]))
        return context.get_dummy_value()

    return types.void(types.intp, types.intp, types.int64), generate


def _list_at(address: int) -> list[Any]:
    return ctypes.cast(address, ctypes.py_object).value


@compiled_as(_compiled_length)
def _length(address: int) -> int:
    return len(_list_at(address))


@compiled_as(_compiled_number)
def _number(address: int, index: int) -> int:
    """-1 for what is no int."""
    item = _list_at(address)[index]
    return item if type(item) is int else -1


@compiled_as(_compiled_store)
def _store(address: int, index: int, number: int) -> None:
    _list_at(address)[index] = int(number)


@subroutine
def read_list(address: int, numbers: Ints) -> bool:
    """Fill the array, and tell whether the list holds as many ints, each of them an index into it."""
    if _length(address) != len(numbers):
        return False
    for index in range(len(numbers)):
        number = _number(address, index)
        if not 0 <= number < len(numbers):
            return False
        numbers[index] = number
    return True


@subroutine
def write_list(address: int, numbers: Ints) -> None:
    """The way back into a list that `read_list` has accepted."""
    for index in range(len(numbers)):
        _store(address, index, wide(numbers[index]))
