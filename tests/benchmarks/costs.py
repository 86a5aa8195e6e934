"""
Measures the primitives in `_costs.py`, and sets each kind of field's formulas beside what they take.

As a part of the benchmark it prints ratios, which should be near 1. `python -m tests.benchmarks.costs --write` puts the
measured primitives into the table.
"""

import argparse
import re
from pathlib import Path

import galois
import numpy as np
import threadpoolctl

import galois_multcodes as mc
from galois_multcodes import _costs
from galois_multcodes._arithmetic import ntt
from galois_multcodes._arithmetic.kinds.choice import arithmetic_of, prime_field
from galois_multcodes._arithmetic.lanes.matrix import Matrix
from galois_multcodes._arithmetic.lanes.program import Program
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._arithmetic.machine.simd import VECTOR, aligned_zeros
from galois_multcodes._arithmetic.runs import SHEAR

from .fields import BABY_BEAR, BN254, GOLDILOCKS
from .harness import Row, best


def nanoseconds(call, count):
    return 1e9 * best(call, 0.1) / count


def shears(field, lanes, factor, steps):
    """A call that adds a multiple of one row to another, that many times."""
    state = aligned_zeros(2 * lanes, field.dtype).reshape(1, 1, 2, lanes)
    state[...] = field.random(np.random.default_rng(0), *state.shape)
    program = Program(field, [(SHEAR, 0, 1, 1, factor)] * steps)
    return lambda: program(state)


def python_loop(count):
    total = 0
    for i in range(count):
        total += i & 3
    return total


def measure_primitives():
    random, binary, prime, baby_bear = (
        np.random.default_rng(0),
        arithmetic_of(galois.GF(256)),
        prime_field(31),
        prime_field(BABY_BEAR),
    )
    small, column, large = np.ones((4, 2), np.int64), np.ones((4, 1), np.int64), random.integers(0, 2**14, 2**14)
    unsorted, data = random.integers(0, 2**60, 2**18), np.ones(2**26, np.uint8)
    elements, many_elements = prime.ones(4, 2), binary.random(random, 2**17)
    singles, doubles = np.ones((512, 512), np.float32), np.ones((512, 512))
    matrix, lanes = Matrix(prime, prime.random(random, 512, 512)), prime.random(random, 1, 1, 512, 1024)
    coefficients = baby_bear.random(random, 2**14)
    return {
        "PYTHON_STEP": nanoseconds(lambda: python_loop(1000), 1000),
        "NUMPY_CALL": nanoseconds(lambda: [small + column for _ in range(100)], 100),
        "FIELD_CALL": nanoseconds(lambda: [prime.multiply(elements, elements[:, :1]) for _ in range(10)], 10),
        "NUMPY_ENTRY": nanoseconds(lambda: large * large, large.size),
        "GATHERED_ENTRY": nanoseconds(lambda: large[large], large.size),
        "DIVIDED_ENTRY": nanoseconds(lambda: np.divmod(large, 31), large.size),
        "SORTED_ENTRY": nanoseconds(lambda: np.argsort(unsorted, kind="stable"), unsorted.size),
        "MOVED_BYTE": nanoseconds(data.copy, data.size),
        "KERNEL_STEP": nanoseconds(lambda: binary.multiply(many_elements, many_elements), many_elements.size),
        "VECTOR_STEP": nanoseconds(shears(binary, 4 * VECTOR, 1, 10**4), 4 * 10**4),
        "RUN_START": nanoseconds(shears(binary, VECTOR, 2, 10**4), 10**4),
        "SHORT_PRODUCT": nanoseconds(lambda: matrix(lanes), 512 * lanes.size),
        "SINGLE_PRODUCT": nanoseconds(lambda: singles @ singles, 512**3),
        "DOUBLE_PRODUCT": nanoseconds(lambda: doubles @ doubles, 512**3),
        "NTT_BUTTERFLY": nanoseconds(lambda: ntt.transform(baby_bear, coefficients), 14 * 2**13),
    }


def primitives():
    for name, measured in measure_primitives().items():
        yield Row(name, measured, "stated", getattr(_costs, name), unit="ns")


def fields():
    random = np.random.default_rng(0)
    small = [arithmetic_of(galois.GF(q)) for q in (2, 2**8, 2**16, 2**32, 3, 31, 65521, 2**31 - 1, 3**2, 3**9, 7**12)]
    for field in [*small, prime_field(GOLDILOCKS), prime_field(BN254)]:
        name = f"GF({field.p}^{field.t})" if field.p < 2**32 else f"a {field.p.bit_length()}-bit prime"
        size = 512 if field.costs.matrix < 1 else 128
        square = field.random(random, size, size)
        a, b = field.random(random, 2, 4096)
        with jit.forced(False):
            twin = nanoseconds(lambda: field.add(field.multiply(a, b), a), 4096)
        for way, measured, stated in [
            ("scalar", nanoseconds(lambda: field.multiply(square, square), square.size), field.costs.scalar),
            ("run", nanoseconds(shears(field, 4096, min(field.q - 1, 2**31), 50), 50 * 4096), field.costs.run),
            (
                "matrix",
                nanoseconds(lambda: field.matmul(square, square), size**3),
                field.matmul_cost(*[size] * 3) / size**3,
            ),
            ("twin", twin, field.costs.twin),
        ]:
            yield Row(f"{name}, {way}", measured, "stated", stated, unit="ns")


MEASUREMENTS = [primitives, fields]


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.costs", description=__doc__)
    parser.add_argument("--write", action="store_true", help="rewrite the figures in galois_multcodes/_costs.py")
    given = parser.parse_args()
    with mc.options(threads=1), threadpoolctl.threadpool_limits(1), jit.forced(True):
        measured = measure_primitives()
    table = Path(_costs.__file__)
    text = table.read_text(encoding="utf-8")
    for name, value in measured.items():
        figure = f"{float(f'{value:.2g}'):g}"
        print(f"{name}: stated {getattr(_costs, name)}, measured {figure}")
        text = re.sub(rf"(?m)^{name} = \S+", f"{name} = {figure}", text)
    if given.write:
        table.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
