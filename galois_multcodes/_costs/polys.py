"""What the arithmetic of polynomials in several variables costs."""

from __future__ import annotations

from .machine import FieldCosts

SORTED_TERM = 200  # Estimated: to write one term, sort it among others and add it to its like.
DENSE_COEFFICIENT = 200  # Estimated: each coefficient of a long product in one variable.
DENSE_SETUP = 800_000  # Estimated: the calls of such a product.


def sparse_product(pairs: int) -> float:
    """To multiply so many pairs of terms, and collect the products."""
    return SORTED_TERM * pairs


def dense_product(monomials: int) -> float:
    """To multiply by Kronecker's substitution, in a box of so many monomials."""
    return DENSE_SETUP + DENSE_COEFFICIENT * monomials


def evaluation(field: FieldCosts, terms: int, m: int) -> float:
    """At one point. Counted: a product for each variable of each term, and one for its coefficient."""
    return field.scalar * (terms + 1) * (m + 1)
