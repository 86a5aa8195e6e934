"""Leopard's shards over GF(2^16), whose lengths are multiples of 64 bytes."""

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
OF_LOW_BYTE, OF_HIGH_BYTE = ELEMENTS[:256].copy(), ELEMENTS[::256].copy()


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


@numba.njit
def to_elements(shards: np.ndarray) -> np.ndarray:
    """Each 64 bytes hold the low bytes of 32 symbols, and then their high bytes."""
    blocks = shards.reshape(-1, 64)
    elements = np.empty((len(blocks), 32), dtype=np.uint16)
    for block in range(len(blocks)):
        for i in range(32):
            low, high = blocks[block, i], blocks[block, 32 + i]
            elements[block, i] = OF_LOW_BYTE[low] ^ OF_HIGH_BYTE[high]
    return elements.reshape(len(shards), -1)


@numba.njit
def to_bytes(shards: np.ndarray) -> np.ndarray:
    elements = shards.reshape(-1, 32)
    blocks = np.empty((len(elements), 64), dtype=np.uint8)
    for block in range(len(blocks)):
        for i in range(32):
            symbol = SYMBOLS[elements[block, i]]
            blocks[block, i], blocks[block, 32 + i] = symbol & 255, symbol >> 8
    return blocks.reshape(len(shards), -1)


def leopard_parity(code: mc.Code, data: np.ndarray) -> np.ndarray:
    """From the data shards to the parity shards, both as rows of bytes."""
    parity = code.encode(to_elements(data), output="parity", axis=0)
    return to_bytes(np.asarray(parity))
