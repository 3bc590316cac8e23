"""Short vectors for kernels, held in the processor's registers.

Numba vectorises plain loops, but cannot keep a tile of sums in registers, which is what makes a matrix
product quick. LLVM turns these into whatever instructions the machine has. A vector is 32 bytes of a
contiguous array, counted as if that were flat, and no index is checked.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

_INDEX = ir.IntType(32)
_FLAGS = ("contract",)


class _Vector(types.Type):
    def __init__(self, dtype: types.Float) -> None:
        self.dtype, self.count = dtype, 256 // dtype.bitwidth
        super().__init__(f"Vector({dtype})")


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(manager[kind.dtype].get_value_type(), kind.count))


def _instruction(typed: Callable[..., Any]) -> Callable[..., Any]:
    """`typed` takes the arguments' types, and gives a signature and what builds the code. Kernels call it."""
    return intrinsic(typed)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [context.cast(builder, arguments[1], signature.args[1], types.intp)])


def _is_flat(array: Any) -> bool:
    return isinstance(array, types.Array) and array.layout == "C"


@_instruction
def load(typing: Any, array: Any, start: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = context.get_value_type(signature.return_type)
        address = builder.bitcast(_address(context, builder, signature, arguments), kind.as_pointer())
        return builder.load(address, align=4, typ=kind)

    return (_Vector(array.dtype)(array, start), build) if _is_flat(array) else None


@_instruction
def store(typing: Any, array: Any, start: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments)
        builder.store(arguments[2], builder.bitcast(address, arguments[2].type.as_pointer()), align=4)

    return (types.void(array, start, _Vector(array.dtype)), build) if _is_flat(array) else None


@_instruction
def spread(typing: Any, array: Any, index: Any) -> Any:
    """One entry, in every lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = context.get_value_type(signature.return_type)
        entry = builder.load(_address(context, builder, signature, arguments))
        first = builder.insert_element(kind(None), entry, _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, kind.count)(None))

    return (_Vector(array.dtype)(array, index), build) if _is_flat(array) else None


@_instruction
def total(typing: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = arguments[0].type
        name = f"llvm.vector.reduce.fadd.v{kind.count}{kind.element.intrinsic_name}"
        shape = ir.FunctionType(kind.element, [kind.element, kind])
        function = cgutils.get_or_insert_function(builder.module, shape, name)
        return builder.call(function, [kind.element(-0.0), arguments[0]], fastmath=("reassoc",))

    return vector.dtype(vector), build


def _define(operation: Any, name: str) -> None:
    @_instruction
    def lanewise(typing: Any, left: Any, right: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, name)(*arguments, flags=_FLAGS)

        return left(left, left), build

    @overload(operation, strict=False)
    def on_vectors(left: Any, right: Any) -> Any:
        return (lambda left, right: lanewise(left, right)) if isinstance(left, _Vector) else None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
