"""The figures in `_costs` and in each kind of field, beside what they take here. The ratios should be near 1."""

import galois
import numpy as np

from galois_multcodes._arithmetic import ntt
from galois_multcodes._arithmetic.kinds.choice import arithmetic_of, prime_field
from galois_multcodes._arithmetic.lanes.program import Program
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._arithmetic.runs import SHEAR
from galois_multcodes._costs import machine

from .fields import BABY_BEAR, BN254, GOLDILOCKS
from .harness import Row, best


def _row(work, call, count, stated):
    return Row(work, 1e9 * best(call, 0.05) / count, "stated", stated, unit="ns")


def calls():
    small, large, field = np.ones(8, np.int64), np.ones(2**14, np.int64), prime_field(251)
    elements = field.ones(8)
    yield _row("a NumPy call", lambda: [small + small for _ in range(100)], 100, machine.NUMPY_CALL)
    yield _row("an entry in NumPy", lambda: large * large, large.size, machine.NUMPY_ENTRY)
    yield _row("a step in Python", lambda: [divmod(i, 3) for i in range(1000)], 1000, machine.PYTHON_STEP)
    yield _row("a call of a field", lambda: field.multiply(elements, elements), 1, machine.FIELD_CALL)


def fields():
    random = np.random.default_rng(0)
    small = [arithmetic_of(galois.GF(q)) for q in (2, 2**8, 2**16, 2**32, 31, 65521, 2**31 - 1, 3**2, 3**9, 7**12)]
    for field in [*small, prime_field(GOLDILOCKS), prime_field(BN254)]:
        name = f"GF({field.p}^{field.t})" if field.p < 2**32 else f"a {field.p.bit_length()}-bit prime"
        size = 512 if field.costs.matrix < 1 else 128
        square, state = field.random(random, size, size), field.random(random, 1, 1, 2, 4096)
        a, b = state[0, 0]
        program = Program(field, [(SHEAR, 0, 1, 1, min(field.q - 1, 2**31))] * 50)
        yield _row(f"{name}, scalar", lambda: field.multiply(square, square), square.size, field.costs.scalar)
        yield _row(f"{name}, run", lambda: program(state), 50 * 4096, field.costs.run)
        yield _row(
            f"{name}, matrix", lambda: field.matmul(square, square), size**3, field.matmul_cost(*[size] * 3) / size**3
        )
        with jit.forced(False):
            twin = _row(f"{name}, twin", lambda: field.add(field.multiply(a, b), a), 4096, field.costs.twin)
        yield twin


def butterflies():
    for p in (BABY_BEAR, GOLDILOCKS, BN254):
        field = prime_field(p)
        data = field.random(np.random.default_rng(0), 2**14)
        work = f"a butterfly modulo a {p.bit_length()}-bit prime"
        yield _row(work, lambda: ntt.transform(field, data), 14 * 2**13, ntt.butterfly_cost(field))


MEASUREMENTS = [calls, fields, butterflies]
