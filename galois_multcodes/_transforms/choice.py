"""Chooses the one-axis transform for a field and its nodes."""

from __future__ import annotations

import functools

import numpy as np

from .._arithmetic.field import Arithmetic
from .._options import get_options
from .additive import AdditiveAxis
from .axis import Axis
from .convolution import ConvolutionAxis
from .dense import DenseAxis
from .stepwise import StepwiseAxis

# The "crossovers" part of the benchmark measures these. In characteristic 2 the FFT wins from the smallest field on.
# Over GF(p), convolutions take one line at a time, so the dense matrix wins where it has p / 40 lines or more to share.
_PRIME_PER_LINE = 40
_SMALLEST_CONVOLUTION_PRIME = 128
_LARGEST_DENSE_SIZE = 2048  # A matrix then takes 16 MiB.


def fastest_kind(field: Arithmetic, nodes: tuple[int, ...] | None, s: int, lines: int) -> type[Axis]:
    """For `s` derivatives at the nodes, on that many lines at once. Nodes of None stand for the whole field."""
    whole = nodes is None and field.compiled
    if whole and field.p == 2:
        return AdditiveAxis
    size = s * (field.q if nodes is None else len(nodes))
    dense = size <= _LARGEST_DENSE_SIZE and 8 * size * size <= get_options()["size_limit"]
    few_lines = field.p >= max(_PRIME_PER_LINE * lines, _SMALLEST_CONVOLUTION_PRIME)
    if whole and field.t == 1 and s <= field.p and (few_lines or not dense):
        return ConvolutionAxis
    return DenseAxis if dense else StepwiseAxis


@functools.lru_cache(maxsize=16)
def build_axis(kind: type[Axis], field: Arithmetic, nodes: tuple[int, ...] | None, s: int) -> Axis:
    """Codes that differ only in degree, m or layout share an axis, as do the copies that a Dask worker unpickles."""
    return kind(field, np.arange(field.q) if nodes is None else np.array(nodes, dtype=field.dtype), s)
