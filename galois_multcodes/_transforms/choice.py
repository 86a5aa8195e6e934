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
_SMALLEST_CONVOLUTION_PRIME = 600
_LARGEST_DENSE_SIZE = 2048  # A matrix then takes 16 MiB.


def choose_axis(field: Arithmetic, nodes: tuple[int, ...] | None, s: int) -> Axis:
    """The fastest transform for `s` derivatives at the nodes. None stands for the whole field."""
    kind: type[Axis]
    size = s * (field.q if nodes is None else len(nodes))
    dense = size <= _LARGEST_DENSE_SIZE and 8 * size * size <= get_options()["size_limit"]
    whole = nodes is None and field.compiled
    if whole and field.p == 2:
        kind = AdditiveAxis
    elif whole and field.t == 1 and s <= field.p and (field.p >= _SMALLEST_CONVOLUTION_PRIME or not dense):
        kind = ConvolutionAxis
    else:
        kind = DenseAxis if dense else StepwiseAxis
    return _build(kind, field, nodes, s)


@functools.lru_cache(maxsize=8)
def _build(kind: type[Axis], field: Arithmetic, nodes: tuple[int, ...] | None, s: int) -> Axis:
    """Codes that differ only in degree, m or layout share an axis, as do the copies that a Dask worker unpickles."""
    return kind(field, np.arange(field.q) if nodes is None else np.array(nodes, dtype=field.dtype), s)
