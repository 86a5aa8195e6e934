import galois
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._decoders.lists.pruning import prune

from ...oracles import all_words, seeds


@settings(max_examples=150)
@given(st.integers(0, 4), st.integers(1, 3), st.integers(0, 3), seeds)
def test_against_brute_force(dimension, entries, slack, seed):
    """With few entries at a point, flats of every dimension come up."""
    field, random = arithmetic_of(galois.GF(5)), np.random.default_rng(seed)
    space = random.integers(0, 5, (1 + dimension, entries, 16))
    steps = all_words(5, dimension) if dimension else np.zeros((1, 0), dtype=int)
    members = (space[0] + np.tensordot(steps, space[1:], 1)) % 5
    sources = random.choice(len(members), 3)[random.integers(0, 3, 16)]
    word = members[sources, :, np.arange(16)].T
    points = np.arange(seed % 3, 16)

    def distances(other):
        return (members != other).any(axis=1)[:, points].sum(axis=1)

    radius = max(distances(members[0])[1:].min(initial=len(points)) - 1 - slack, 0)
    found = prune(field, field.array(space), field.array(word), points, radius)
    assert sorted(found.tolist()) == sorted(members[distances(word) <= radius].tolist())
