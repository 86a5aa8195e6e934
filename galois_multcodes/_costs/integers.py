"""What Python's long integers cost. The parameters of a code can have millions of digits."""

from __future__ import annotations

import math

DIGIT_BITS = 30  # CPython's.
DIGIT_STEP = 4.0  # Counted: to multiply or divide by one digit, and carry.
KARATSUBA = math.log2(3)  # The exponent of the length in the cost of a product.


def product(bits: float) -> float:
    """To build a number of so many bits by a balanced tree of products, or by repeated squaring."""
    return DIGIT_STEP * (bits / DIGIT_BITS) ** KARATSUBA


def quotient(quotient_bits: float, divisor_bits: float) -> float:
    """Of a long division."""
    return DIGIT_STEP * (quotient_bits / DIGIT_BITS) * (divisor_bits / DIGIT_BITS)


def binomial(bits: float, factors: int) -> float:
    """To build a number of so many bits one short factor at a time. On average it has half its final length."""
    return DIGIT_STEP * factors * bits / DIGIT_BITS / 2
