"""NamedTuples that compiled code holds by their address.

Numba passes a tuple field by field, and an array as seven fields or more. A day's tuples come to hundreds,
and copying them at every call is most of what LLVM would have to compile.
"""

import hashlib
from contextlib import suppress
from functools import cache
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    NativeValue,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

from deap_tsp.compiler.declarations import new_classes


class Reference(types.NamedTuple):
    name: str

    def __init__(self, members: tuple[Any, ...], kind: Any) -> None:
        super().__init__(members, kind)
        # Numba hashes a type at every turn, and writes its name into every symbol.
        digest = hashlib.sha256(f"{kind.__module__} {self.fields} {self.name}".encode()).hexdigest()
        self.name = f"{kind.__name__}_{digest[:12]}"

    @property
    def key(self) -> str:
        return self.name


_reference: Any = cache(Reference)


def _type_of(value: Any, context: Any) -> Reference:
    return _reference(tuple(typeof_impl(each, context) for each in value), type(value))


def teach_new_classes() -> None:
    while new_classes:
        typeof_impl.register(new_classes.pop(), _type_of)


@register_model(Reference)
class _Address(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, cgutils.voidptr_t)


def _fields(context: Any, kind: Reference) -> Any:
    return ir.LiteralStructType([context.get_value_type(member) for member in kind])


def _field(context: Any, builder: Any, kind: Reference, address: Any, index: int) -> Any:
    fields, module = builder.bitcast(address, _fields(context, kind).as_pointer()), builder.module
    value = builder.load(cgutils.gep_inbounds(builder, fields, 0, index))
    # This tells LLVM that no store changes the field, so that it is read once and not at each turn of a loop.
    zero, one = ir.IntType(64)(0), ir.IntType(64)(1)
    constant = module.add_metadata(["field", module.add_metadata(["deap_tsp"]), zero])
    value.set_metadata("tbaa", module.add_metadata([constant, constant, zero, one]))
    return value


@lower_getattr_generic(Reference)
def _by_name(context: Any, builder: Any, kind: Reference, address: Any, name: str) -> Any:
    return _field(context, builder, kind, address, kind.fields.index(name))


@lower_builtin("static_getitem", Reference, types.IntegerLiteral)
def _by_position(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _field(context, builder, signature.args[0], *values)


@unbox(Reference)
def _from_python(kind: Reference, value: Any, unboxing: Any) -> NativeValue:
    """Into the caller's stack. The types have been checked, so only an integer can fail, by its size."""
    builder, has_failed = unboxing.builder, cgutils.false_bit
    # This wrapper fills the fields that all other code takes for constant, so none may move into it.
    builder.function.attributes.update(("noinline", "optnone"))
    # Arrays are only borrowed, even by a user's function, which counts references to others. Numba does not
    # make the way public; without it, such a function only keeps them alive.
    borrow = None
    with suppress(AttributeError):
        borrow = unboxing.context.subtarget(enable_nrt=False).get_python_api(builder).numba_array_adaptor
    with builder.goto_entry_block():
        fields = builder.alloca(_fields(unboxing.context, kind))
    for index, member in enumerate(kind):
        item = unboxing.pyapi.tuple_getitem(value, index)
        field = cgutils.gep_inbounds(builder, fields, 0, index)
        if borrow and isinstance(member, types.Array):
            borrow(item, builder.bitcast(field, cgutils.voidptr_t))
        else:
            native = unboxing.unbox(member, item)
            builder.store(native.value, field)
            has_failed = builder.or_(has_failed, native.is_error)
    return NativeValue(builder.bitcast(fields, cgutils.voidptr_t), is_error=has_failed)
