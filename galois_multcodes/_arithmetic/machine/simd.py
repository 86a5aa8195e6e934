"""
Raw memory and 64-byte vectors for kernels.

The vectors are LLVM's own, which it splits to fit any processor. Nothing here needs a particular instruction set.
Addresses are plain integers: `Kernel` keeps the arrays behind them alive, and no reference is counted.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from ..._base import Array
from .jit import address_of

VECTOR = 64  # bytes


class Vector(types.Type):
    """numba's type for `count` unsigned integers of `bits` bits."""

    def __init__(self, bits: int, count: int) -> None:
        self.llvm = ir.VectorType(ir.IntType(bits), count)
        super().__init__(name=f"Vector({bits}, {count})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


BYTES = Vector(8, 64)
HALVES = Vector(16, 32)
WORDS = Vector(32, 16)


def aligned_zeros(count: int, dtype: Any) -> Array:
    """Zeros that start on a vector boundary."""
    if dtype == np.object_:
        return np.zeros(count, dtype=dtype)
    size = count * np.dtype(dtype).itemsize
    buffer = np.zeros(size + VECTOR, dtype=np.uint8)
    start = -address_of(buffer) % VECTOR
    return buffer[start : start + size].view(dtype)


def instruction(signature: Any, emit: Callable[..., Any]) -> tuple[Any, Callable[..., Any]]:
    """What an `@intrinsic` returns, given a function `emit(builder, *arguments)` that writes its code."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        result = emit(builder, *arguments)
        return context.get_dummy_value() if signature.return_type == types.none else result

    return signature, generate


def emit_load(builder: Any, address: Any, kind: Any) -> Any:
    return builder.load(builder.inttoptr(address, kind.as_pointer()), align=1)


def emit_store(builder: Any, address: Any, value: Any) -> None:
    builder.store(value, builder.inttoptr(address, value.type.as_pointer()), align=1)


def emit_shuffle(builder: Any, first: Any, second: Any, indices: Iterable[int]) -> Any:
    indices = list(indices)
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), len(indices))(indices))


def emit_splat(builder: Any, value: Any, kind: Any) -> Any:
    if value.type != kind.element:
        value = builder.trunc(value, kind.element)
    single = builder.insert_element(kind(None), value, ir.IntType(32)(0))
    return emit_shuffle(builder, single, single, [0] * kind.count)


def emit_call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def emit_in_parts(builder: Any, count: int, emit: Callable[..., Any], *vectors: Any) -> Any:
    """Joins the results of `emit` on each run of `count` entries of the vectors."""
    runs = [range(at, at + count) for at in range(0, vectors[0].type.count, count)]
    parts = [emit(*(emit_shuffle(builder, x, x, run) for x in vectors)) for run in runs]
    while len(parts) > 1:
        pairs = zip(parts[::2], parts[1::2], strict=True)
        parts = [emit_shuffle(builder, a, b, range(2 * a.type.count)) for a, b in pairs]
    return parts[0]


def pointer(array: Any, dtype: Any) -> Any:
    """In a kernel, an indexable pointer to numbers of `dtype`. Run as Python, a flat view of the array itself."""
    return array.reshape(-1)


@type_callable(pointer)
def _type_pointer(_: Any) -> Any:
    return lambda address, dtype: types.CPointer(dtype.instance_type)


@lower_builtin(pointer, types.Integer, types.NumberClass)
def _lower_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))


@intrinsic
def floats(_: Any, like: Any, address: Any, start: Any) -> Any:
    """A pointer to numbers of the type of `like`, from the one at `start` on."""

    def emit(builder: Any, like: Any, address: Any, start: Any) -> Any:
        return builder.gep(builder.inttoptr(address, like.type.as_pointer()), [start])

    return instruction(types.CPointer(like)(like, types.int64, types.int64), emit)


@intrinsic
def float_bytes(_: Any, like: Any) -> Any:
    return instruction(types.int64(like), lambda *_: ir.IntType(64)(like.bitwidth // 8))


@intrinsic(prefer_literal=True)
def stack_buffer(_: Any, size: Any) -> Any:
    """The address of a constant number of bytes that last until the kernel returns."""

    def emit(builder: Any, _: Any) -> Any:
        buffer = cgutils.alloca_once(builder, ir.IntType(8), size.literal_value)
        buffer.align = VECTOR
        return builder.ptrtoint(buffer, ir.IntType(64))

    return instruction(types.int64(size), emit)


@intrinsic
def copy_bytes(_: Any, target: Any, source: Any, size: Any) -> Any:
    """memcpy, with the common sizes done in line."""

    def emit(builder: Any, target: Any, source: Any, size: Any, widths: tuple[int, ...] = (64, 32, 16)) -> None:
        if not widths:
            cgutils.raw_memcpy(builder, *(builder.inttoptr(at, cgutils.voidptr_t) for at in (target, source)), size, 1)
            return
        with builder.if_else(builder.icmp_signed("==", size, size.type(widths[0]))) as (fits, otherwise):
            with fits:
                emit_store(builder, target, emit_load(builder, source, ir.VectorType(ir.IntType(8), widths[0])))
            with otherwise:
                emit(builder, target, source, size, widths[1:])

    return instruction(types.none(types.int64, types.int64, types.int64), emit)


@intrinsic
def opaque(_: Any, value: Any) -> Any:
    """The value, hidden from LLVM. As a stride, it stops the unrolling of a loop that is mostly short."""
    signature = ir.FunctionType(ir.IntType(64), [ir.IntType(64)])
    return instruction(
        types.int64(types.int64), lambda builder, value: builder.asm(signature, "", "=r,0", [value], False)
    )


@intrinsic
def prefetch(_: Any, address: Any) -> Any:
    """A hint, which is harmless at any address."""

    def emit(builder: Any, address: Any) -> None:
        hints = (ir.IntType(32)(x) for x in (0, 2, 1))
        emit_call(builder, "llvm.prefetch.p0", ir.VoidType(), builder.inttoptr(address, cgutils.voidptr_t), *hints)

    return instruction(types.none(types.int64), emit)


@intrinsic
def clear_bytes(_: Any, target: Any, size: Any) -> Any:
    def emit(builder: Any, target: Any, size: Any) -> None:
        cgutils.memset(builder, builder.inttoptr(target, cgutils.voidptr_t), size, 0)

    return instruction(types.none(types.int64, types.int64), emit)


@intrinsic
def load_bytes(_: Any, address: Any) -> Any:
    return instruction(BYTES(types.int64), lambda builder, address: emit_load(builder, address, BYTES.llvm))


@intrinsic
def load_words(_: Any, address: Any) -> Any:
    return instruction(WORDS(types.int64), lambda builder, address: emit_load(builder, address, WORDS.llvm))


@intrinsic
def store(_: Any, address: Any, vector: Any) -> Any:
    return instruction(types.none(types.int64, vector), emit_store)


@intrinsic
def splat_bytes(_: Any, value: Any) -> Any:
    return instruction(BYTES(types.int64), lambda builder, value: emit_splat(builder, value, BYTES.llvm))


@intrinsic
def splat_words(_: Any, value: Any) -> Any:
    return instruction(WORDS(types.int64), lambda builder, value: emit_splat(builder, value, WORDS.llvm))


@intrinsic
def splat_halves(_: Any, value: Any) -> Any:
    return instruction(HALVES(types.int64), lambda builder, value: emit_splat(builder, value, HALVES.llvm))


@intrinsic
def load_like(_: Any, like: Any, address: Any) -> Any:
    return instruction(like(like, types.int64), lambda builder, _, address: emit_load(builder, address, like.llvm))


@intrinsic
def minimum(_: Any, first: Any, second: Any) -> Any:
    return instruction(
        first(first, second), lambda builder, a, b: builder.select(builder.icmp_unsigned("<", a, b), a, b)
    )


@intrinsic
def multiply_high(_: Any, first: Any, second: Any) -> Any:
    """The upper halves of the full products."""
    bits, count = first.llvm.element.width, first.llvm.count
    wide = ir.VectorType(ir.IntType(2 * bits), count)

    def emit(builder: Any, a: Any, b: Any) -> Any:
        product = builder.mul(builder.zext(a, wide), builder.zext(b, wide))
        return builder.trunc(builder.lshr(product, wide([bits] * count)), a.type)

    return instruction(first(first, second), emit)


@intrinsic
def count_ones(_: Any, value: Any) -> Any:
    return instruction(types.int64(types.int64), lambda builder, value: builder.ctpop(value))


def _define_operator(name: str, method: str) -> None:
    def type_of(_: Any) -> Any:
        return lambda a, b: a if isinstance(a, Vector) and a == b else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, method)(*arguments)

    for variant in (f"__{name}__", f"__i{name}__"):
        type_callable(getattr(operator, variant))(type_of)
        lower_builtin(getattr(operator, variant), Vector, Vector)(generate)


for _name, _method in [
    ("add", "add"),
    ("sub", "sub"),
    ("mul", "mul"),
    ("and", "and_"),
    ("xor", "xor"),
    ("lshift", "shl"),
    ("rshift", "lshr"),
]:
    _define_operator(_name, _method)
