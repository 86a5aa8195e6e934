"""Leopard's shards over GF(2^16), whose lengths are multiples of 64 bytes."""

from collections.abc import Callable

import galois
import galois_multcodes as mc
import numba
import numpy as np

FIELD = galois.GF(2**16, irreducible_poly=0x1002D)
CANTOR_BASIS = np.frombuffer(
    bytes.fromhex("0001acca3c0e163ec582ed2e914c40126c9810d86a72b900fdb8fb34ff38991e"),
    dtype=">u2",
)

# Leopard's symbol i and its point i are both this element.
ELEMENTS = np.zeros(1, dtype=np.uint16)
for vector in CANTOR_BASIS:
    ELEMENTS = np.concatenate([ELEMENTS, ELEMENTS ^ vector])
SYMBOLS = np.argsort(ELEMENTS).astype(np.uint16)


def leopard_code(k: int, r: int) -> mc.Code:
    """For k data shards and r of parity. The fewer kind takes the first points."""
    block = 1 << (min(k, r) - 1).bit_length()
    if r <= k:
        end = 1 << (block + k - 1).bit_length()
        zeros, data, parity = range(block + k, end), range(block, block + k), range(r)
    else:
        zeros, data, parity = range(k, block), range(k), range(block, block + r)
    points = ELEMENTS[[*zeros, *data, *parity]]
    code = mc.ReedSolomonCode(len(points), len(zeros) + k, field=FIELD, points=points)
    return code.shorten(range(len(zeros))) if zeros else code


def linear_map(table: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """`table[vector]` as a sum over the bits, which compiles to vector code."""
    images = table[1 << np.arange(16)]

    @numba.njit
    def apply(vector: np.ndarray) -> np.ndarray:
        result = np.empty_like(vector)
        for i in range(len(vector)):
            total = 0
            for bit in range(16):
                total ^= images[bit] * (vector[i] >> bit & 1)
            result[i] = total
        return result

    return apply


elements_of, symbols_of = linear_map(ELEMENTS), linear_map(SYMBOLS)


@numba.njit
def join_bytes(blocks: np.ndarray) -> np.ndarray:
    count, _, width = blocks.shape
    symbols = np.empty((count, width), dtype=np.uint16)
    for block in range(count):
        for i in range(width):
            symbols[block, i] = blocks[block, 0, i] | blocks[block, 1, i] << 8
    return symbols


@numba.njit
def part_bytes(symbols: np.ndarray) -> np.ndarray:
    count, width = symbols.shape
    blocks = np.empty((count, 2, width), dtype=np.uint8)
    for block in range(count):
        for i in range(width):
            blocks[block, 0, i] = symbols[block, i] & 255
            blocks[block, 1, i] = symbols[block, i] >> 8
    return blocks


def to_elements(shards: np.ndarray) -> np.ndarray:
    """Each 64 bytes hold the low bytes of 32 symbols, and then their high bytes."""
    symbols = join_bytes(shards.reshape(-1, 2, 32))
    return elements_of(symbols.ravel()).reshape(len(shards), -1)


def to_bytes(shards: np.ndarray) -> np.ndarray:
    symbols = symbols_of(np.asarray(shards).ravel())
    return part_bytes(symbols.reshape(-1, 32)).reshape(len(shards), -1)


def leopard_parity(code: mc.Code, data: np.ndarray) -> np.ndarray:
    """From the data shards to the parity shards, both as rows of bytes."""
    parity = np.empty((code.n - code.k, data.shape[1]), dtype=np.uint8)
    step = 64 * max(2**14 // len(data), 4)  # About 1 MB in all, to stay in the cache.
    for start in range(0, data.shape[1], step):
        columns = slice(start, start + step)
        found = code.encode(to_elements(data[:, columns]), output="parity", axis=0)
        parity[:, columns] = to_bytes(found)
    return parity
