"""What soft decoding costs. A *node* is one entry at one level of the recursion, so a word has m * n of them."""

from __future__ import annotations

from .machine import NUMPY_CALL

NODE = 0.6  # Counted: in a kernel, for each lane, with its share of loading and storing the word.
TWIN_NODE = 5.0  # Counted: the same in NumPy.
TWIN_STEP = 20 * NUMPY_CALL  # Counted: the calls for one step of a recursion in NumPy.
TWIN_FORK = 60 * NUMPY_CALL  # Counted: those for one fork of a list.
PATH_SEARCH = 0.25  # Counted: for each pair of paths, to find those that a fork replaces.
ENTRY = 8.0  # Counted: for each entry of each word, to weigh it against the ratios in NumPy.
BUTTERFLY = 2.0  # Counted: for each codeword and level of a Hadamard transform in NumPy.


def recursion(m: int, lanes: int) -> float:
    """To run so many words, permutations or paths through the recursion in a kernel."""
    return NODE * (m << m) * lanes


def twin_recursion(m: int, steps: int, lanes: int) -> float:
    return TWIN_STEP * steps + TWIN_NODE * (m << m) * lanes


def forks(k: int, paths: int) -> float:
    """To fork one word's list at each information bit, in a kernel."""
    return PATH_SEARCH * k * paths**2


def enumeration(k: int, n: int) -> float:
    """To correlate one word with all the codewords."""
    return BUTTERFLY * (k << k) + ENTRY * n
