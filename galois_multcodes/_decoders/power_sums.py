"""Power sums and polynomial values at a set of nodes: each is the transpose of the other."""

from __future__ import annotations

import numpy as np

from .._arithmetic.jit import helper
from .._arithmetic.scalar import Tables, add, axpy, mul
from .._base import Array


@helper
def fourier(F: Tables, cycle: Array, factors: Array, x: Array, length: int, count: int) -> Array:
    """
    The first `count` sums of `x[i] * g^(i * k)` over i < `length`, where `cycle` lists the powers of a generator g.

    This is Cooley and Tukey's algorithm over the prime factors of q - 1, so it serves every characteristic. It skips
    the work that only zero inputs or unwanted outputs need. It overwrites x, which has q - 1 entries.
    """
    n, done, rest = len(cycle), 1, len(cycle)
    y = np.zeros(n, x.dtype)
    for factor in factors:
        rest //= factor
        terms, run = min(factor, (length + rest - 1) // rest), min(rest, length)
        for k in range(min(done * factor, count)):
            source, exponent = k % done * factor * rest, 0
            for j in range(run):
                y[k * rest + j] = x[source + j]
            for a in range(1, terms):
                exponent += k * rest
                exponent -= n if exponent >= n else 0
                if rest == 1:
                    y[k] = add(F, y[k], mul(F, cycle[exponent], x[source + a]))
                else:
                    axpy(F, y, k * rest, cycle[exponent], x, source + a * rest, min(run, length - a * rest))
        x, y, done = y, x, done * factor
    return x


@helper
def power_sums(F: Tables, nodes: Array, cycle: Array, factors: Array, weights: Array, sums: Array) -> None:
    """
    Sets `sums[r]` to the sum of `weights[i] * nodes[i]^r`, and overwrites the weights.

    A cycle that is not empty says that the nodes are the whole field, in order.
    """
    n = len(cycle)
    if n == 0:
        for r in range(len(sums)):
            total = 0
            for i in range(len(nodes)):
                total = add(F, total, weights[i])
                weights[i] = mul(F, weights[i], nodes[i])
            sums[r] = total
    elif len(sums):
        x = np.zeros(n, weights.dtype)
        for i in range(n):
            x[i] = weights[cycle[i]]
        x = fourier(F, cycle, factors, x, n, len(sums))
        for r in range(len(sums)):
            sums[r] = x[r % n]
        sums[0] = add(F, sums[0], weights[0])


@helper
def values_at_nodes(F: Tables, nodes: Array, cycle: Array, factors: Array, coefficients: Array) -> Array:
    """The values of a polynomial, given from its constant term up."""
    n, values = len(cycle), np.zeros(len(nodes), coefficients.dtype)
    if n == 0:
        for e in range(len(coefficients) - 1, -1, -1):
            for i in range(len(nodes)):
                values[i] = add(F, mul(F, values[i], nodes[i]), coefficients[e])
        return values
    x = np.zeros(n, coefficients.dtype)
    for e in range(len(coefficients)):
        x[e % n] = add(F, x[e % n], coefficients[e])
    x = fourier(F, cycle, factors[::-1].copy(), x, min(len(coefficients), n), n)
    values[0] = coefficients[0]
    for i in range(n):
        values[cycle[i]] = x[i]
    return values
