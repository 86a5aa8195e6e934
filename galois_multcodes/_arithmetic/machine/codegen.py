"""
Tools for writing intrinsics, which are the operations of a kernel that numba's Python cannot express.

A function whose name starts with `emit` runs while a kernel is compiled. It adds instructions to llvmlite's `builder`,
and its other arguments and its result are LLVM values.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

INT8, INT32, INT64, INT128 = (ir.IntType(bits) for bits in (8, 32, 64, 128))


def instruction(signature: Any, emit: Callable[..., Any]) -> tuple[Any, Callable[..., Any]]:
    """What an `@intrinsic` returns, given a function `emit(builder, *arguments)` that writes its code."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        result = emit(builder, *arguments)
        return context.get_dummy_value() if signature.return_type == types.none else result

    return signature, generate


def define(function: Any, operands: tuple[type, ...], signature_of: Callable[..., Any], generate: Any) -> None:
    """
    Gives an operator or a built-in function a meaning for operands of these classes of numba type.

    `signature_of(*types)` returns the signature, to which numba converts the operands, or None if they do not fit.
    `generate(context, builder, signature, arguments)` writes the code.
    """

    class Template(AbstractTemplate):
        def generic(self, given: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            fits = len(given) == len(operands) and all(map(isinstance, given, operands))
            return signature_of(*given) if fits else None

    infer_global(function)(Template)
    lower_builtin(function, *operands)(generate)


def define_truth(operand: type) -> None:
    """Makes the values of a numba type true unless all their bits are zero."""

    def define_one(function: Any, relation: str) -> None:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.icmp_unsigned(relation, arguments[0], arguments[0].type(None))

        define(function, (operand,), types.boolean, generate)

    define_one(bool, "!=")
    define_one(operator.truth, "!=")
    define_one(operator.not_, "==")


def _as_pointer(builder: Any, address: Any, kind: Any) -> Any:
    convert = builder.inttoptr if isinstance(address.type, ir.IntType) else builder.bitcast
    return convert(address, kind.as_pointer())


def emit_offset(builder: Any, address: Any, size: Any) -> Any:
    """A pointer to the byte that lies `size` bytes further on."""
    return builder.gep(_as_pointer(builder, address, INT8), [INT64(size) if isinstance(size, int) else size])


def emit_load(builder: Any, address: Any, kind: Any) -> Any:
    return builder.load(_as_pointer(builder, address, kind), align=1)


def emit_store(builder: Any, address: Any, value: Any) -> None:
    builder.store(value, _as_pointer(builder, address, value.type), align=1)


def emit_shuffle(builder: Any, first: Any, second: Any, indices: Iterable[int]) -> Any:
    """The entries at these indices of the two vectors set end to end."""
    indices = list(indices)
    return builder.shuffle_vector(first, second, ir.VectorType(INT32, len(indices))(indices))


def emit_splat(builder: Any, value: Any, kind: Any) -> Any:
    """A vector with the value in every entry."""
    if value.type != kind.element:
        value = builder.trunc(value, kind.element)
    single = builder.insert_element(kind(None), value, INT32(0))
    return emit_shuffle(builder, single, single, [0] * kind.count)


def emit_call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """Calls one of LLVM's own intrinsics."""
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def emit_in_parts(builder: Any, count: int, emit: Callable[..., Any], *vectors: Any) -> Any:
    """Joins the results of `emit` on each run of `count` entries of the vectors."""
    runs = [range(start, start + count) for start in range(0, vectors[0].type.count, count)]
    parts = [emit(*(emit_shuffle(builder, vector, vector, run) for vector in vectors)) for run in runs]
    while len(parts) > 1:
        pairs = zip(parts[::2], parts[1::2], strict=True)
        parts = [emit_shuffle(builder, low, high, range(2 * low.type.count)) for low, high in pairs]
    return parts[0]
