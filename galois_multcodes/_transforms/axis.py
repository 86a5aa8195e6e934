"""
What a one-axis transform does.

Number derivative j at node i as `e = j * side + i`. The Newton polynomial N_e has degree e and vanishes at the e
earlier pairs, so the map T from Newton coefficients to derivatives is lower triangular, and the change from monomial
to Newton coefficients is upper triangular. Each implementation scales the N_e as suits it, which changes no codeword.
"""

from __future__ import annotations

import abc
import enum
from collections.abc import Callable

from .._arithmetic.field import Arithmetic
from .._base import Array
from .._threads import split


class Map(enum.Enum):
    EVALUATE = enum.auto()  # T
    INTERPOLATE = enum.auto()  # Its inverse.
    EVALUATE_TRANSPOSED = enum.auto()
    INTERPOLATE_TRANSPOSED = enum.auto()
    FROM_MONOMIALS = enum.auto()
    TO_MONOMIALS = enum.auto()

    @property
    def is_transposed(self) -> bool:
        return self in (Map.EVALUATE_TRANSPOSED, Map.INTERPOLATE_TRANSPOSED)

    @property
    def is_monomial(self) -> bool:
        return self in (Map.FROM_MONOMIALS, Map.TO_MONOMIALS)

    @property
    def is_inverse(self) -> bool:
        """Whether the map runs against the direction monomials, Newton coefficients, derivatives."""
        return self in (Map.INTERPOLATE, Map.INTERPOLATE_TRANSPOSED, Map.TO_MONOMIALS)


class Axis(abc.ABC):
    """The maps for up to `s` derivatives at the given nodes."""

    packs_bits = False  # Whether, over GF(2), it maps all eight bits of a byte alike.

    def __init__(self, field: Arithmetic, nodes: Array, s: int) -> None:
        self.field, self.nodes, self.s = field, nodes, s

    @abc.abstractmethod
    def apply(self, map_: Map, state: Array, chains: Array) -> None:
        """Maps in place each line of each chain of a state of shape (cubes, outer, side, inner). See `tiles`."""


def map_lines(state: Array, chains: Array, function: Callable[[Array], Array]) -> None:
    """Applies a function on arrays of shape (lines, chain length, side) to all the lines, a few at a time."""
    _, outer, side, inner = state.shape
    lines = max(2**16 // (chains.shape[1] * side), 1)
    blocks, columns = max(lines // inner, 1), min(lines, inner)
    pieces = [(chain, o, i) for chain in chains for o in range(0, outer, blocks) for i in range(0, inner, columns)]

    def task(piece: int, _: int) -> None:
        chain, o, i = pieces[piece]
        where = (chain, slice(o, o + blocks), slice(None), slice(i, i + columns))
        part = state[where].transpose(1, 3, 0, 2)
        state[where] = function(part.reshape(-1, len(chain), side)).reshape(part.shape).transpose(2, 0, 3, 1)

    split(task, len(pieces), 1, parallel=state.size > 2**16 and state.dtype != object)
