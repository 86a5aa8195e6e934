"""
What a kernel can do with single elements.

A field reaches a kernel as its first argument `F`, which is a named tuple of integers. The tuple's class says what
*kind* of field it is, and a kernel is compiled once for each kind that it meets. A kind replaces an `operation` by
having a method of the same name.

An element is galois's integer, whose base-p digits are its coefficients. It may be far wider than a machine word, so a
kernel for all fields only compares elements, and writes 0 and 1.
"""

from __future__ import annotations

from typing import Any, ClassVar

from numba import types
from numba.extending import intrinsic

from .machine.codegen import instruction
from .machine.integers import shift_right
from .machine.jit import helper, operation
from .machine.pointers import Pointer


class KernelField:
    """The base of the kinds of `F`. Each must give `add`, `neg`, `mul` and `inv`, and its `DTYPE`."""

    IS_FIELD = True  # For `Kernel`, which stands below this module.
    DTYPE: ClassVar[Any]


class OddExtension(KernelField):
    """Marks the kinds that hold odd extension fields of up to 2^16 elements, for a kernel that takes no others."""


class LargePrime(KernelField):
    """Marks the kinds that hold primes over 2^31."""


@operation
def add(F: KernelField, a: Any, b: Any) -> Any:
    raise NotImplementedError


@operation
def neg(F: KernelField, a: Any) -> Any:
    raise NotImplementedError


@operation
def sub(F: KernelField, a: Any, b: Any) -> Any:
    return add(F, a, neg(F, b))


@operation
def mul(F: KernelField, a: Any, b: Any) -> Any:
    raise NotImplementedError


@operation
def inv(F: KernelField, a: Any) -> Any:
    """The reciprocal of a non-zero element."""
    raise NotImplementedError


@operation
def prepare(F: KernelField, factor: Any) -> Any:
    """The form in which `mul_prepared` takes a factor. It is again an element, and repays itself in two products."""
    return factor


@operation
def mul_prepared(F: KernelField, a: Any, prepared: Any) -> Any:
    return mul(F, a, prepared)


@helper
def power(F: KernelField, a: Any, exponent: int) -> Any:
    """For an unsigned exponent of up to 64 bits."""
    result = 1
    while exponent:
        if exponent & 1:
            result = mul(F, result, a)
        a = mul(F, a, a)
        exponent = shift_right(exponent, 1)
    return result


@intrinsic
def elements(_: Any, F: Any, address: Any) -> Any:
    """An address, as a pointer to the field's elements."""
    kind = Pointer(F.instance_class.DTYPE)

    def emit(builder: Any, _: Any, address: Any) -> Any:
        return builder.inttoptr(address, kind.llvm.as_pointer())

    return instruction(kind(F, types.int64), emit)
