"""The short way for codes that come from a Reed-Solomon code gives what the long way does."""

import galois
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit

from ...oracles import product, seeds, shuffled


def take_step(code, step, random):
    if step == "scale":
        return code.scale(random.integers(1, code.field.order, code.n))
    if step == "subcode":
        return code.subcode(code.G[1:])
    if step == "subfield_subcode":
        return code.subfield_subcode()
    return getattr(code, step)([int(random.integers(code.n))])


@settings(max_examples=40)
@given(
    st.sampled_from([16, 17]),
    st.lists(st.sampled_from(["puncture", "shorten", "scale", "subcode"]), max_size=3),
    st.booleans(),
    seeds,
)
def test_any_chain_of_steps(q, steps, over_prime_field, seed):
    random = np.random.default_rng(seed)
    k = 12 if over_prime_field else 9
    code = shuffled(q, 1, 1, k - 1, seed) if seed % 2 else shuffled(q, 1, 1, q - k - 1, seed).dual()
    for step in ["subfield_subcode"] * over_prime_field + steps:
        code = take_step(code, step, random)
    words = code.encode(code.field.Random((60, code.k), seed=random))
    for number, word in enumerate(words):
        where = random.permutation(code.n)[: number % (code.t + 3)]
        word[where] += code.field(random.integers(1, code.field.order, len(where)))

    core = code._core
    if core.alternant is not None:
        field, nodes, units, redundancy = core.alternant
        checks = galois.GF(q)(nodes) ** np.arange(redundancy)[:, None] / galois.GF(q)(units)
        assert not product(galois.GF(q)(np.asarray(code.G)), checks.T).any()
        assert (field.q, redundancy) == (q, code.d - 1)
    assert core.alternant is not None or code.d == 1
    ours = code.decode(words, output="codeword", errors=True)
    with jit.forced(False):
        theirs = code.decode(words, output="codeword", errors=True)
    assert all(map(np.array_equal, ours, theirs))


def test_a_long_binary_word_with_few_errors():
    code = mc.ReedSolomonCode(1000, 992, field=galois.GF(2**10)).subfield_subcode()
    messages = code.field.Random((70, code.k), seed=1)
    words = code.encode(messages)
    for number, word in enumerate(words):
        word[np.random.default_rng(number).permutation(code.n)[: number % 5]] ^= 1
    decoded, counts = code.decode(words, errors=True)
    assert np.array_equal(decoded, messages)
    assert np.array_equal(counts, np.arange(70) % 5)
