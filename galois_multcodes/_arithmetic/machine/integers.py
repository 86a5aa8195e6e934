"""Integers for kernels that Python's operators do not give: unsigned 64-bit ones, and those of several limbs."""

from __future__ import annotations

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_cast, models, register_model

from .codegen import INT64, INT128, define, define_truth, instruction


def as_signed(number: int) -> int:
    """The int64 that has the bits of an unsigned 64-bit number. Kernels hold such numbers in that form."""
    return number - 2**64 if number >= 2**63 else number


@intrinsic
def is_below(_: Any, first: Any, second: Any) -> Any:
    """`first < second`, as unsigned numbers."""
    return instruction(types.boolean(types.int64, types.int64), lambda builder, a, b: builder.icmp_unsigned("<", a, b))


@intrinsic
def shift_right(_: Any, number: Any, bits: Any) -> Any:
    """`number >> bits`, as an unsigned number, for fewer than 64 bits."""
    return instruction(types.int64(types.int64, types.int64), lambda builder, number, bits: builder.lshr(number, bits))


@intrinsic
def lowest_bit(_: Any, number: Any) -> Any:
    """The place of the lowest bit that is set."""
    return instruction(types.int64(types.int64), lambda builder, number: builder.cttz(number, ir.IntType(1)(0)))


@intrinsic
def select(_: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    """`chosen if condition else otherwise`, with no branch, for a condition that cannot be predicted."""

    def emit(builder: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
        result = builder.select(condition, chosen, otherwise)
        result.set_metadata("unpredictable", builder.module.add_metadata([]))
        return result

    return instruction(types.int64(types.boolean, types.int64, types.int64), emit)


@intrinsic
def product_high(_: Any, first: Any, second: Any) -> Any:
    """The upper 64 bits of the product of two unsigned numbers."""

    def emit(builder: Any, first: Any, second: Any) -> Any:
        product = builder.mul(builder.zext(first, INT128), builder.zext(second, INT128))
        return builder.trunc(builder.lshr(product, INT128(64)), INT64)

    return instruction(types.int64(types.int64, types.int64), emit)


class Limbs(types.Type):
    """
    numba's type for an unsigned integer of `count` 64-bit limbs.

    It has truth, `==` and `!=`, and a plain integer converts to it. That is all that a kernel for any field asks of
    an element, apart from the field's own operations.
    """

    def __init__(self, count: int) -> None:
        self.count = count
        self.llvm = ir.IntType(64 * count)
        super().__init__(name=f"Limbs({count})")

    def can_convert_from(self, _: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Integer) else None

    def unify(self, _: Any, other: Any) -> Any:
        return self if isinstance(other, types.Integer) else None


@register_model(Limbs)
class _LimbsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, limbs: Limbs) -> None:
        super().__init__(manager, limbs, limbs.llvm)


@lower_cast(types.Integer, Limbs)
def _widen(context: Any, builder: Any, source: Any, target: Limbs, value: Any) -> Any:
    return builder.zext(context.cast(builder, value, source, types.int64), target.llvm)


def _define_comparison(function: Any, relation: str) -> None:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.icmp_unsigned(relation, *arguments)

    def signature_of(first: Any, second: Any) -> Any:
        wide = first if isinstance(first, Limbs) else second
        return types.boolean(wide, wide)

    for operands in ((Limbs, Limbs), (Limbs, types.Integer), (types.Integer, Limbs)):
        define(function, operands, signature_of, generate)


_define_comparison(operator.eq, "==")
_define_comparison(operator.ne, "!=")
define_truth(Limbs)
