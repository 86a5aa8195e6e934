"""
Which way a job takes. Every way gives the same result, and states its own cost.

=========================== =========================================================================================
job                         ways
=========================== =========================================================================================
Newton's maps on an axis    triangular matrices; the additive FFT, on a whole subspace; product trees
evaluation                  a matrix; the additive FFT; Fourier transforms; a product tree (chosen in `any_nodes`)
extrapolation               a Cauchy matrix; a truncated or a differentiated additive FFT; one or two cosets of roots
                            of unity; a Toeplitz product on a progression; Forney's method, which always applies
=========================== =========================================================================================
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.field import Arithmetic
from .._base import Array
from .._caches import shared
from .._index.grid import Nodes
from .domains.any_nodes import domain_of
from .domains.domain import Domain
from .domains.extrapolation import Extrapolation
from .newton import NewtonTreeDomain
from .partial_fractions import ErasureExtrapolation, Erasures, Hermite


@shared
def newton_domains(field: Arithmetic, nodes: Nodes) -> list[Domain]:
    """Those that may have Newton's maps on these nodes."""
    any_nodes = domain_of(field, nodes)
    additive = [] if any_nodes.additive is None else [any_nodes.additive]
    return [*additive, any_nodes.dense, NewtonTreeDomain(field, nodes)]


def newton_cost(domain: Domain, s: int, lines: int) -> float:
    return domain.newton_cost(s, -(-lines // 8) if domain.packs_bits else lines)


def extrapolations(hermite: Hermite, is_known: Array) -> list[Extrapolation]:
    """The ways that the structures of the nodes give, for a mask of shape (s, nodes)."""
    if is_known.all() or not is_known.any():
        return []
    return [way for kind in hermite.domain.kinds if (way := kind.extrapolation(is_known)) is not None]


def encoders(hermite: Hermite, k: int) -> list[Extrapolation]:
    """The ways from the first k slots. Their tables serve a code for good, so only `cost` tells between them."""
    is_known = (np.arange(hermite.n) < k).reshape(hermite.s, hermite.side)
    return [*extrapolations(hermite, is_known), ErasureExtrapolation(hermite, is_known)]


def filler(hermite: Hermite, k: int, known: Array, count: int) -> Extrapolation | Erasures:
    """
    The way to fill one pattern of erasures in that many words. Its tables may serve only once, so they count too.

    An extrapolation starts from the nodes of `first_known`, and so takes no derivatives.
    """
    ways: list[Extrapolation | Erasures] = [Erasures(hermite, known, k)]
    if hermite.s == 1:
        ways += extrapolations(hermite, first_known(known, k)[None])
    return min(ways, key=lambda way: way.setup_cost() + way.cost(count))


def first_known(known: Array, k: int) -> Array:
    """The mask of the first k nodes that are known."""
    return (known > 0) & (np.cumsum(known) <= k)
