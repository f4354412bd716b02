"""The machine code of the few functions that are not compiled from their Python."""

import operator
from functools import cache, partial, reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target

from deap_tsp.compiler.jit import at, lowest_bit, stack_ints, wide
from deap_tsp.compiler.lists import list_length, list_number, store_in_list
from deap_tsp.compiler.native.parts import own_builtins, teach

_STOPS = types.int32[::1]


def _count_trailing_zeros(context: Any, builder: Any, bits: Any) -> Any:
    return builder.cttz(bits, cgutils.true_bit)


def _allocate_on_stack(context: Any, builder: Any, count: Any) -> Any:
    array, width = context.make_array(_STOPS)(context, builder), context.get_constant(types.intp, 4)
    data = builder.alloca(context.get_data_type(types.int32), size=count)
    context.populate_array(array, data=data, shape=[count], strides=[width], itemsize=width, meminfo=None)
    return array._getvalue()


def _python_api(context: Any, builder: Any, address: Any) -> tuple[Any, Any]:
    api = context.get_python_api(builder)
    return api, builder.inttoptr(address, api.pyobj)


def _list_size(context: Any, builder: Any, address: Any) -> Any:
    api, items = _python_api(context, builder, address)
    return api.list_size(items)


def _list_item(context: Any, builder: Any, address: Any, index: Any) -> Any:
    api, items = _python_api(context, builder, address)
    item, number = api.list_getitem(items, index), cgutils.alloca_once_value(builder, api.longlong(-1))
    # On an int itself, this conversion runs no Python code and raises nothing: an overflow gives -1.
    with builder.if_then(builder.icmp_unsigned("==", api.get_type(item), api.get_c_object("PyLong_Type"))):
        overflow = cgutils.alloca_once(builder, ir.IntType(32))
        prototype = ir.FunctionType(api.longlong, [api.pyobj, overflow.type])
        convert = cgutils.get_or_insert_function(builder.module, prototype, "PyLong_AsLongLongAndOverflow")
        builder.store(builder.call(convert, [item, overflow]), number)
    return builder.load(number)


def _set_list_item(context: Any, builder: Any, address: Any, index: Any, number: Any) -> Any:
    api, items = _python_api(context, builder, address)
    api.list_setitem(items, index, api.long_from_longlong(number))
    return context.get_dummy_value()


def _all_alike(arguments: tuple[Any, ...]) -> Any:
    kind = cpu_target.typing_context.unify_types(*arguments)
    return kind(*[kind] * len(arguments))


def _extreme(beats: Any, context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Of equal values the first, as in Python."""
    compare = context.get_function(beats, types.boolean(signature.return_type, signature.return_type))
    return reduce(lambda best, value: builder.select(compare(builder, (value, best)), value, best), values)


def _itself(context: Any, builder: Any, value: Any) -> Any:
    return value


def _teach(function: Any, signature: Any, emit: Any) -> None:
    teach(
        function,
        lambda arguments: signature,
        lambda context, builder, _, values: emit(context, builder, *values),
    )


@cache
def teach_primitives() -> None:
    """Numba casts the arguments to the signature's types, which is all that `at` and `wide` need."""
    for function, signature, emit in [
        (at, types.uintp(types.uintp), _itself),
        (wide, types.int64(types.int64), _itself),
        (lowest_bit, types.int64(types.int64), _count_trailing_zeros),
        (stack_ints, _STOPS(types.intp), _allocate_on_stack),
        (list_length, types.intp(types.intp), _list_size),
        (list_number, types.int64(types.intp, types.intp), _list_item),
        (store_in_list, types.void(types.intp, types.intp, types.int64), _set_list_item),
    ]:
        _teach(function, signature, emit)
    # Numba's own would be compiled anew for each mix of types.
    for name, beats in ("min", operator.lt), ("max", operator.gt):
        own_builtins[name] = lambda *values: None
        teach(own_builtins[name], _all_alike, partial(_extreme, beats))
