"""Where each fast one-axis transform overtakes the dense one. `_transforms/choice.py` rests on these figures."""

import galois
import numpy as np

from galois_multcodes._arithmetic.field import arithmetic_of
from galois_multcodes._index.grid import Grid
from galois_multcodes._transforms.additive import AdditiveAxis
from galois_multcodes._transforms.convolution import ConvolutionAxis
from galois_multcodes._transforms.dense import DenseAxis
from galois_multcodes._transforms.tensor import Transform

from .harness import Row, best


def run():
    for kind, orders in [(AdditiveAxis, (4, 16, 256)), (ConvolutionAxis, (127, 1021))]:
        for q in orders:
            field, grid = arithmetic_of(galois.GF(q)), Grid(q, 1, 2, 3 * q // 2)
            transforms = [Transform(field, grid, None, axis) for axis in (kind, DenseAxis)]
            for count in (256,) if kind is AdditiveAxis else (1, 16, 256):
                batch = np.ones((count, grid.k), dtype=field.dtype)
                fast, dense = (
                    best(lambda: transform.extend(batch, grid.information_slots, grid.natural_slots), 0.2) / count
                    for transform in transforms
                )
                yield Row(f"FFT over GF({q}), m=1, s=2, per word of a batch of {count}", fast, "dense", dense)
