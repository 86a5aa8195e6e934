"""Exact convolutions over prime fields, by a number-theoretic transform modulo one 62-bit prime."""

from __future__ import annotations

import functools

import numpy as np

from .._base import Array
from .jit import helper, inline, kernel
from .simd import multiply_high

_PRIME = 29 * 2**57 + 1
_GENERATOR = 3
_INVERSE = 1 - 29 * 2**57  # Of the prime, modulo 2^64.
_ONE = 2**64 % _PRIME  # In Montgomery form.


class Convolution:
    """
    A fixed linear map over GF(p) on arrays of shape (lines, rows, length), which multiplies by a power series in Z.

    Output row i is the sum over j <= i of input row j convolved with `series[i - j]`, cyclically with period `size`.
    With `unit=True`, `series[0]` is taken to be 1. A series of one term acts on each row alone.

    The result is exact: the inputs are cut into limbs small enough that no sum of products reaches the prime.
    """

    def __init__(self, p: int, series: Array, size: int, *, unit: bool = False) -> None:
        self._p, self._unit = p, unit
        self._bits = min(((_PRIME - 1) // (series.size * p)).bit_length() - 1, 32)
        self._roots = _roots(size)
        self._spectra = np.zeros((len(series), size), dtype=np.int64)
        self._spectra[:, : series.shape[1]] = series
        _prepare(self._spectra, self._roots[0], pow(size, -1, _PRIME) * _ONE * _ONE % _PRIME)

    def __call__(self, lines: Array, start: int = 0) -> Array:
        """The entries from `start` on, as many as the input has."""
        lines = lines.astype(np.int64, order="C")
        result = np.zeros_like(lines)
        _convolve(lines, result, self._spectra, self._roots, self._p, self._bits, start, int(self._unit))
        return (result + lines) % self._p if self._unit else result


@functools.lru_cache(maxsize=2)
def _roots(size: int) -> Array:
    """The twiddle factors and their inverses, in bit-reversed order and Montgomery form."""
    table = np.empty((2, max(size // 2, 1)), dtype=np.int64)
    for row, sign in zip(table, (1, -1), strict=True):
        steps = [pow(_GENERATOR, sign * ((_PRIME - 1) >> (level + 2)), _PRIME) for level in range(size.bit_length())]
        _fill_roots(row, np.array([step * _ONE % _PRIME for step in steps], dtype=np.int64))
    return table


@inline
def _wrap(x: int) -> int:
    """Brings a number from (-prime, prime) into [0, prime)."""
    return x + (x >> 63 & _PRIME)


@inline
def _multiply(a: int, b: int) -> int:
    """Montgomery's product a * b / 2^64. The low halves wrap around."""
    return _wrap(
        multiply_high(a, b) - multiply_high(np.int64(np.uint64(a) * np.uint64(b) * np.uint64(_INVERSE)), _PRIME)
    )


@kernel
def _fill_roots(roots: Array, steps: Array) -> None:
    roots[0], count, level = _ONE, 1, 0
    while count < len(roots):
        for i in range(count):
            roots[count + i] = _multiply(roots[i], steps[level])
        count, level = 2 * count, level + 1


@helper
def _forward(x: Array, roots: Array) -> None:
    half = len(x) >> 1
    while half:
        for block in range(len(x) // (2 * half)):
            root = roots[block]
            for i in range(2 * block * half, (2 * block + 1) * half):
                low, high = np.uint64(i), np.uint64(i + half)
                a, b = x[low], _multiply(x[high], root)
                x[low], x[high] = _wrap(a + b - _PRIME), _wrap(a - b)
        half >>= 1


@helper
def _backward(x: Array, roots: Array) -> None:
    half = 1
    while half < len(x):
        for block in range(len(x) // (2 * half)):
            root = roots[block]
            for i in range(2 * block * half, (2 * block + 1) * half):
                low, high = np.uint64(i), np.uint64(i + half)
                a, b = x[low], x[high]
                x[low], x[high] = _wrap(a + b - _PRIME), _multiply(_wrap(a - b), root)
        half <<= 1


@kernel
def _prepare(spectra: Array, roots: Array, factor: int) -> None:
    for row in spectra:
        _forward(row, roots)
        for i in range(len(row)):
            row[i] = _multiply(row[i], factor)


@kernel
def _convolve(
    lines: Array, result: Array, spectra: Array, roots: Array, p: int, bits: int, start: int, skip: int
) -> None:
    count, rows, length = lines.shape
    size = spectra.shape[1]
    inputs, total = np.zeros((rows, size), np.int64), np.zeros(size, np.int64)
    for line in range(count):
        shift = 0
        while (p - 1) >> shift:
            for j in range(rows - skip):
                for i in range(size):
                    inputs[j, i] = lines[line, j, i] >> shift & (1 << bits) - 1 if i < length else 0
                _forward(inputs[j], roots[0])
            for row in range(skip, rows):
                for i in range(size):
                    total[i] = 0
                for term in range(skip, min(row + 1, len(spectra))):
                    for i in range(size):
                        total[i] = _wrap(total[i] + _multiply(inputs[row - term, i], spectra[term, i]) - _PRIME)
                _backward(total, roots[1])
                for i in range(length):
                    value = total[start + i] % p
                    result[line, row, i] = (result[line, row, i] + (value << shift)) % p if shift else value
            shift += bits
