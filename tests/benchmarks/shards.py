"""Erasure coding of shards, beside Leopard."""

from functools import partial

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
        parity, name = (
            peer and peer.encode(originals, n - k),
            f"[{n}, {k}] over {code.field.name}, shards of {size // 1024} kB",
        )
        jobs = {f"encode {name}": (lambda: code.encode(data, axis=0), lambda: peer.encode(originals, n - k))}
        for which, order in [
            ("all the data", np.arange(n)),
            ("half at random", np.random.default_rng(2).permutation(n)),
        ]:
            lost = order < k
            damaged = np.where(lost[:, None], 0, shards)
            assert np.array_equal(code.fill_erasures(damaged, lost, axis=0), shards)
            kept = [
                {i: x for i, x in enumerate(part or []) if not lost[start + i]}
                for start, part in ((0, originals), (k, parity))
            ]
            jobs[f"repair {name}, {which} lost"] = (
                partial(code.fill_erasures, damaged, lost, axis=0),
                lambda kept=kept: peer.decode(k, n - k, *kept),
            )
        for work, calls in jobs.items():
            times = best_in_turn(*calls[: 1 + bool(peer)], rounds=3)
            yield Row(work, times[0], "Leopard", times[1], target) if peer else Row(work, times[0])


MEASUREMENTS = [leopard]
