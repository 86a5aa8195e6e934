"""
Which way a job takes. Every way gives the same result and states its own cost, and the cheapest is chosen.

=========================== ================== =======================================================================
job                         chosen by          ways
=========================== ================== =======================================================================
Newton's maps on an axis    `newton_domain`    triangular matrices; the additive FFT, on a whole subspace; product trees
systematic encoding         `encoder`          a Cauchy matrix; a truncated or a differentiated additive FFT; cosets of
                                               roots of unity; a Toeplitz product; Forney's method, for any nodes
filling erasures            `filler`           the same, but counting the time to build their tables
other jobs in one variable  `prefers_newton`   Newton's maps; partial fractions
=========================== ================== =======================================================================

Partial fractions rest on plain evaluation, whose way is chosen on the floor below, in `domains.any_nodes`.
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


def newton_domain(field: Arithmetic, nodes: Nodes, s: int, lines: int) -> Domain:
    return min(newton_domains(field, nodes), key=lambda domain: newton_cost(domain, s, lines))


def prefers_newton(hermite: Hermite, domain: Domain, count: int) -> bool:
    """Whether the domain's Newton maps beat partial fractions, on that many words in one variable."""
    return newton_cost(domain, hermite.s, count) <= hermite.domain.cost(hermite.n, hermite.s, count)


def extrapolations(hermite: Hermite, is_known: Array) -> list[Extrapolation]:
    """The ways that the structures of the nodes give, for a mask of shape (s, nodes)."""
    if is_known.all() or not is_known.any():
        return []
    return [way for kind in hermite.domain.kinds if (way := kind.extrapolation(is_known)) is not None]


def encoders(hermite: Hermite, k: int) -> list[Extrapolation]:
    """The ways from the first k slots to the others."""
    is_known = (np.arange(hermite.n) < k).reshape(hermite.s, hermite.side)
    return [*extrapolations(hermite, is_known), ErasureExtrapolation(hermite, is_known)]


def encoder(ways: list[Extrapolation], count: int) -> Extrapolation:
    """Its tables serve a code for good, so the time to build them does not count."""
    return min(ways, key=lambda way: way.cost(count))


def filler(hermite: Hermite, k: int, depths: Array, count: int) -> Extrapolation | Erasures:
    """
    The way to fill one pattern of erasures in that many words. Its tables may serve only once, so they count too.

    `Erasures` fills any pattern. Where there are no derivatives, so does an extrapolation from `first_known`.
    """
    ways: list[Extrapolation | Erasures] = [Erasures(hermite, depths, k)]
    if hermite.s == 1:
        ways += extrapolations(hermite, first_known(depths, k)[None])
    return min(ways, key=lambda way: way.setup_cost() + way.cost(count))


def first_known(depths: Array, k: int) -> Array:
    """The mask of the first k nodes that are known."""
    return (depths > 0) & (np.cumsum(depths) <= k)
