"""Kernels on plain addresses, until all have typed pointers."""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, type_callable

from .codegen import emit_call, emit_load, emit_store, instruction

VECTOR = 64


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
