"""Erasure coding of shards, beside ISA-L, Leopard and ckzg."""

import ctypes
import ctypes.util
import os
import runpy
from functools import partial
from pathlib import Path

import galois
import numpy as np

import galois_multcodes as mc

from . import processor
from .harness import Row, best_in_turn, optional

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"


def random_bytes(*shape):
    return np.random.default_rng(1).integers(0, 256, shape, dtype=np.uint8)


def size_name(size):
    return f"{size >> 20} MB" if size >> 20 else f"{size >> 10} kB"


def compare(work, ours, peer, theirs, target, note=""):
    """A row, which has only our time if the peer's call is None."""
    if theirs is None:
        return Row(work, best_in_turn(ours, rounds=3)[0])
    our_time, their_time = best_in_turn(ours, theirs, rounds=3)
    return Row(work, our_time, peer, their_time, target, note=note)


def isal_product(matrix, sources):
    """
    A call that has ISA-L multiply rows by a matrix, or None if it is not installed.

    Its tables and its output are made beforehand. We keep our tables too, but allocate the output in each call.
    """
    path = ctypes.util.find_library("isal")
    if path is None:
        return None
    library, (rows, columns) = ctypes.CDLL(path), matrix.shape
    tables = ctypes.create_string_buffer(32 * matrix.size)
    library.ec_init_tables(columns, rows, np.asarray(matrix).tobytes(), tables)
    targets = np.empty((rows, len(sources[0])), dtype=np.uint8)
    pointers = [(ctypes.c_void_p * len(part))(*[row.ctypes.data for row in part]) for part in (sources, targets)]
    encode = library.ec_encode_data_avx2 if processor.is_held_to_avx2() else library.ec_encode_data

    def multiply():
        encode(len(sources[0]), columns, rows, tables, *pointers)
        return targets

    assert np.array_equal(multiply()[:, :64], matrix @ type(matrix)([row[:64] for row in sources]))
    return multiply


def few_shards():
    code = mc.ReedSolomonCode(14, 10, field=galois.GF(256))
    for size, parity_target, repair_target in [(2**20, 0.9, 0.9), (2**16, 0.6, 0.6), (2**12, 0.35, 0.2)]:
        name = f"10 + 4 shards of {size_name(size)}"
        data = random_bytes(10, size)
        shards = list(np.asarray(code.encode(data, axis=0)))

        isal_parity = isal_product(code.G[:, 10:].T, data)
        ours = partial(code.encode, data, output="parity", axis=0)
        yield compare(f"parity of {name}", ours, "ISA-L", isal_parity, parity_target)

        given = [None] * 4 + shards[4:]
        isal_repair = isal_product(code.systematic_generator_matrix(range(4, 14))[:, :4].T, shards[4:])
        ours = partial(code.repair, given, check=False)
        assert np.array_equal(ours()[:4], data[:4])
        yield compare(f"rebuild four of {name}", ours, "ISA-L", isal_repair, repair_target)

        if size == 2**20:
            given = [None, shards[2], *shards[2:]]
            assert code.repair(given, errors=True)[1] == [1]
            work = f"repair {name}, one lost and one wholly corrupt"
            note = "ISA-L cannot find a corrupt shard"
            yield compare(work, partial(code.repair, given), "ISA-L's parity", isal_parity, 1 / 4, note)


def many_shards():
    peer = optional("reed_solomon_leopard")
    for q, n, k, size in [
        (256, 256, 128, 2**16),
        (2**16, 1024, 512, 4096),
        (2**16, 65536, 32768, 1024),
        (2**16, 1000, 600, 8192),
        (2**16, 1500, 750, 8192),
    ]:
        code = mc.ReedSolomonCode(n, k, field=galois.GF(q))
        name = f"[{n}, {k}] over {code.field.name}, shards of {size_name(size)}"
        data = random_bytes(k, size).view(code.field.dtypes[0])
        shards = np.asarray(code.encode(data, axis=0))
        originals = [row.tobytes() for row in data]

        ours = partial(code.encode, data, output="parity", axis=0)
        yield compare(f"parity of {name}", ours, "Leopard", peer and partial(peer.encode, originals, n - k), 1)

        recovery = peer.encode(originals, n - k) if peer else []
        for which, order in [
            ("the first data", np.arange(n)),
            ("random shards", np.random.default_rng(2).permutation(n)),
        ]:
            is_lost = order < n - k
            given = [None if lost else shard for lost, shard in zip(is_lost, shards, strict=True)]
            ours = partial(code.repair, given, check=False)
            assert np.array_equal(ours(), shards)
            kept_originals = {i: shard for i, shard in enumerate(originals) if not is_lost[i]}
            kept_recovery = {i: shard for i, shard in enumerate(recovery) if not is_lost[k + i]}
            theirs = peer and partial(peer.decode, k, n - k, kept_originals, kept_recovery)
            note = "Leopard rebuilds no parity" if is_lost[k:].any() else ""
            yield compare(f"rebuild {which} of {name}", ours, "Leopard", theirs, 1, note)


def leopard_format():
    peer, recipe = optional("reed_solomon_leopard"), runpy.run_path(str(EXAMPLES / "leopard.py"))
    for k, size in [(128, 2**16), (512, 4096)]:
        data = random_bytes(k, size)
        ours = partial(recipe["leopard_parity"], recipe["leopard_code"](k, k), data)
        theirs = peer and partial(peer.encode, [row.tobytes() for row in data], k)
        assert not peer or ours().tobytes() == b"".join(theirs())
        work = f"parity of {k} + {k} shards of {size_name(size)}, in Leopard's format"
        yield compare(work, ours, "Leopard", theirs, 0.5)


def blob_cells():
    """For the peer, set KZG_TRUSTED_SETUP to the path of c-kzg-4844's `trusted_setup.txt`."""
    p = 0x73EDA753299D7D483339D80809A1D80553BDA402FFFE5BFEFFFFFFFF00000001
    field, root = galois.GF(p, primitive_element=7, verify=False), pow(7, (p - 1) // 8192, p)
    points = [pow(root, int(f"{i:013b}"[::-1], 2), p) for i in range(8192)]
    code = mc.ReedSolomonCode(8192, 4096, field=field, points=points)
    message = field([pow(3, i + 200, p) for i in range(4096)])

    def to_bytes(symbols):
        return b"".join([symbol.to_bytes(32, "big") for symbol in symbols.tolist()])

    def extend(blob):
        symbols = [int.from_bytes(blob[start : start + 32], "big") for start in range(0, len(blob), 32)]
        return blob + to_bytes(code.encode(symbols, output="parity"))

    blob, path = to_bytes(message), os.environ.get("KZG_TRUSTED_SETUP")
    peer = path and optional("ckzg")
    theirs = partial(peer.compute_cells, blob, peer.load_trusted_setup(path, 0)) if peer else None
    assert not peer or extend(blob) == b"".join(theirs())
    note = "ckzg's are bytes"
    yield compare("extend an Ethereum blob, in field arrays", partial(code.encode, message), "ckzg", theirs, 0.5, note)
    yield compare("extend an Ethereum blob, in bytes", partial(extend, blob), "ckzg", theirs, None)


MEASUREMENTS = [few_shards, many_shards, leopard_format, blob_cells]
