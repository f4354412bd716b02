"""What both back ends emit for the primitives, and the types in which they call a function."""

from typing import Any

from llvmlite import ir
from numba import types

from deap_tsp.compiler.primitives import (
    at,
    list_length,
    list_number,
    lowest_bit,
    stack_floats,
    stack_ints,
    store_in_list,
    wide,
)

_BYTE, _INT, _LONG = ir.IntType(8), ir.IntType(32), ir.IntType(64)
_OBJECT = _BYTE.as_pointer()
_STOPS = types.int32[::1]
# The address of its class is the last word of an object's header.
_CLASS_OFFSET = object.__basicsize__ - 8


def widened(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """So that a function is not compiled anew for each mix of widths."""
    return tuple(types.int64 if each == types.int32 else each for each in arguments)


def _call_python(builder: Any, name: str, result: Any, *values: Any) -> Any:
    module, prototype = builder.module, ir.FunctionType(result, [value.type for value in values])
    return builder.call(module.globals.get(name) or ir.Function(module, prototype, name), values)


def _is_int(builder: Any, item: Any) -> Any:
    module = builder.module
    int_class = module.globals.get("PyLong_Type") or ir.GlobalVariable(module, _BYTE, "PyLong_Type")
    field = builder.bitcast(builder.gep(item, [_LONG(_CLASS_OFFSET)]), _OBJECT.as_pointer())
    return builder.icmp_unsigned("==", builder.load(field), int_class)


def _itself(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Numba casts the argument to the signature's type, which is all that `at` and `wide` need."""
    return values[0]


def _count_trailing_zeros(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.cttz(values[0], ir.IntType(1)(1))


def _allocate_on_stack(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    (count,), kind = values, signature.return_type
    array = context.make_array(kind)(context, builder)
    width = context.get_constant(types.intp, kind.dtype.bitwidth // 8)
    data = builder.alloca(context.get_data_type(kind.dtype), size=count)
    context.populate_array(array, data=data, shape=[count], strides=[width], itemsize=width, meminfo=None)
    return array._getvalue()


def _list_size(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _call_python(builder, "PyList_Size", _LONG, builder.inttoptr(values[0], _OBJECT))


def _list_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address, index = values
    item = _call_python(builder, "PyList_GetItem", _OBJECT, builder.inttoptr(address, _OBJECT), index)
    with builder.goto_entry_block():
        number, overflow = builder.alloca(_LONG), builder.alloca(_INT)
    builder.store(_LONG(-1), number)
    # On an int itself, this conversion runs no Python code and raises nothing: an overflow gives -1.
    with builder.if_then(_is_int(builder, item)):
        builder.store(_call_python(builder, "PyLong_AsLongLongAndOverflow", _LONG, item, overflow), number)
    return builder.load(number)


def _set_list_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address, index, number = values
    item = _call_python(builder, "PyLong_FromLongLong", _OBJECT, number)
    _call_python(builder, "PyList_SetItem", _INT, builder.inttoptr(address, _OBJECT), index, item)
    return context.get_dummy_value()


# Each primitive, its signature and what emits it.
INSTRUCTIONS = [
    (at, types.uintp(types.uintp), _itself),
    (wide, types.int64(types.int64), _itself),
    (lowest_bit, types.int64(types.int64), _count_trailing_zeros),
    (stack_ints, _STOPS(types.intp), _allocate_on_stack),
    (stack_floats, types.float64[::1](types.intp), _allocate_on_stack),
    (list_length, types.int64(types.int64), _list_size),
    (list_number, types.int64(types.int64, types.int64), _list_item),
    (store_in_list, types.void(types.int64, types.int64, types.int64), _set_list_item),
]
