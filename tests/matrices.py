"""Matrices of known codes, and answers about any code by brute force."""

import contextlib

import galois
import numpy as np

from galois_multcodes._arithmetic.machine import jit

from .oracles import span


@contextlib.contextmanager
def uncompiled(*orders):
    """For tiny jobs. Neither this package nor galois, in the fields of these orders, waits for a compiler."""
    modes = {galois.GF(order): galois.GF(order).ufunc_mode for order in orders}
    try:
        for field in modes:
            field.compile("python-calculate")
        with jit.forced(False):
            yield
    finally:
        for field, mode in modes.items():
            field.compile(mode)


def random_matrix(field, rows, columns, seed):
    return field(np.random.default_rng(seed).integers(0, field.order, (rows, columns)))


def random_generator(field, k, n, seed):
    """Of full rank, but neither systematic nor with its information set in front."""
    random = np.random.default_rng(seed)
    rows = random.integers(0, field.order, (k, n))
    rows[:, :k] = np.triu(rows[:, :k], 1) + np.eye(k, dtype=int)
    return field(rows[:, random.permutation(n)])


def cyclic_generator(field, n, coefficients):
    """The shifts of a generator polynomial."""
    padded = np.pad(coefficients, (0, n - len(coefficients)))
    return field([np.roll(padded, shift) for shift in range(n - len(coefficients) + 1)])


def extended(generator):
    return np.hstack([generator, -np.add.reduce(generator, axis=1)[:, None]])


def binary_golay():
    return cyclic_generator(galois.GF2, 23, [1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 1, 1])


def ternary_golay():
    return cyclic_generator(galois.GF(3), 11, [2, 0, 1, 2, 1, 1])


def quadratic_residue_rows(p):
    """They span the binary quadratic-residue code of dimension (p + 1) / 2, for a prime p that is 1 or 7 modulo 8."""
    residues = np.isin(np.arange(p), np.arange(1, p) ** 2 % p).astype(int)
    return galois.GF2([np.roll(residues, shift) for shift in range(p)] + [np.ones(p, dtype=int)])


def weights_of(words):
    return np.count_nonzero(np.asarray(words), axis=-1)


def least_weight(generator):
    weights = weights_of(span(generator))
    return weights[weights > 0].min()


def with_errors(words, counts, random):
    """A copy of the words, each with its count of wrong symbols."""
    field = type(words)
    is_wrong = random.random(words.shape).argsort(axis=1) < np.reshape(counts, (-1, 1))
    return words + field(random.integers(1, min(field.order, 2**62), words.shape) * is_wrong)


def decode_by_brute_force(codewords, d, word, erased):
    """The codeword with 2 * errors + erasures < d, and the errors. Otherwise the word and -1."""
    errors = np.count_nonzero((np.asarray(codewords) != np.asarray(word)) & ~erased, axis=1)
    if 2 * errors.min() + erased.sum() < d:
        return codewords[errors.argmin()].tolist(), errors.min()
    return word.tolist(), -1
