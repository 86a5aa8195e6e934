"""Erasure coding of shards, beside Leopard."""

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, best_in_turn, optional


def leopard():
    peer = optional("reed_solomon_leopard")
    for q, n, size, target in [
        (256, 256, 2**16, 2),
        (2**16, 1024, 4096, 1),
        (2**16, 65536, 1024, 1),
        (2**16, 1500, 4096, 1),
    ]:
        k, code = n // 2, mc.DerivativeCode(n // 2 - 1, 1, field=galois.GF(q), points=range(n))
        data = np.random.default_rng(1).integers(0, 256, (k, size), dtype=np.uint8).view(code.field.dtypes[0])
        shards, originals = code.encode(data, axis=0), [row.tobytes() for row in data]
        lost = np.random.default_rng(2).permutation(n) < k
        damaged = np.where(lost[:, None], 0, shards)
        assert np.array_equal(code.fill_erasures(damaged, lost, axis=0), shards)
        calls = [lambda: code.encode(data, axis=0), lambda: code.fill_erasures(damaged, lost, axis=0)]
        if peer:
            parity = peer.encode(originals, n - k)
            kept = [
                {i: x for i, x in enumerate(part) if not lost[start + i]}
                for start, part in ((0, originals), (k, parity))
            ]
            calls += [lambda: peer.encode(originals, n - k), lambda: peer.decode(k, n - k, *kept)]
        times = best_in_turn(*calls, rounds=2)
        for i, job in enumerate(["encode", f"repair {k} lost of"]):
            work = f"{job} [{n}, {k}] over {code.field.name}, shards of {size // 1024} kB"
            yield Row(work, times[i], "Leopard", times[i + 2], target) if peer else Row(work, times[i])


MEASUREMENTS = [leopard]
