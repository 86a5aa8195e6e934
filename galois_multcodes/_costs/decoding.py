"""What the steps of unique decoding cost."""

from __future__ import annotations

import math

from .machine import FIELD_CALL, NUMPY_ENTRY, FieldCosts

RUN_START = 10  # Estimated: to start one run in a kernel, whatever its length.

# Berlekamp and Massey's algorithm

TWIN_STEP = 10 * FIELD_CALL  # Counted: the calls that the twin makes for one term.

# One term of one polynomial in a level of halving. Estimated from the crossovers for one series, which are
# 4096 terms over GF(2^16) and 512 to 2048 where a product in a run takes 1 to 4 ns.
HALVING_TERM = 600
HALVING_PRODUCTS = 128  # Estimated: the products that such a term takes, where those outweigh all else.
HALVING_CALLS = 120 * FIELD_CALL  # Estimated: the calls of one halving, for each word.
TWIN_PLAIN_RUN = 32  # Estimated: the terms at which the twin is worth halving.


def inversion(costs: FieldCosts, order: int, has_logarithms: bool) -> float:
    """In a kernel. Counted: a look-up, or a power with a square for each bit and a product for every other."""
    return costs.scalar * (1 if has_logarithms else 1.5 * order.bit_length())


def longest_plain_run(costs: FieldCosts, rows: int) -> int:
    """The number of terms up to which one more level of halving saves less than its products or its calls cost."""
    repays_products = 2 * max(HALVING_TERM / costs.run, HALVING_PRODUCTS)
    saving_by_square_of_terms = rows * (rows - 1) * costs.run / 4  # Half of `plain_run`.
    repays_calls = math.sqrt(HALVING_CALLS / saving_by_square_of_terms)
    return int(max(repays_products, repays_calls))


def plain_run(product: float, rows: int, length: int) -> float:
    """The quadratic method on one word. Counted: each step cancels in all rows but one, over about `length` each."""
    return length * rows * (rows - 1) * (RUN_START + product * length / 2)


# The key equation

LARGEST_TABLE = 1 << 19  # The entries of the short words' table of powers. A larger one leaves the cache.
KEY_EQUATION_CALLS = 90 * FIELD_CALL  # Counted: the calls of one pass over a batch in NumPy.
KEY_EQUATION_ENTRY = 40 * NUMPY_ENTRY  # Fitted: what that pass does with each entry, apart from products.
SYNDROME_CALLS = 5 * FIELD_CALL  # Counted: to take the syndromes by a matrix product, and not in the kernel.


def short_word(product: float, n: int, redundancy: int) -> float:
    """One word with all the errors that it can have. Counted: its syndromes and three evaluations of half as many."""
    return 2.5 * product * n * redundancy + RUN_START * (n + 4 * redundancy)


# Whole words

DECODED_SYMBOL = 8  # Estimated: to decode one symbol where products are free.
DECODED_PRODUCTS = 32  # Estimated: the products for each symbol.
FEW_SYMBOLS = 1 << 10  # Up to this many symbols in a batch, the method with the fewest calls is the fastest.


def word(costs: FieldCosts, n: int) -> float:
    """To decode a word of n symbols, roughly. It sizes the tasks of threads."""
    return n * (DECODED_SYMBOL + DECODED_PRODUCTS * costs.matrix / 8)
