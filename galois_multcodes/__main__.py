"""A demonstration: encodes a random message, damages the codeword, and decodes it whole and locally."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable, Sequence
from typing import Any

import galois
import numpy as np

from . import DecodingError, MultiplicityCode, ReedMullerCode, options, precompile


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m galois_multcodes", description=__doc__)
    parser.add_argument("-q", "--field", type=int, default=256, help="the order of the field (default: 256)")
    parser.add_argument("-m", "--m", type=int, default=2, help="the number of variables (default: 2)")
    parser.add_argument(
        "-s", "--s", type=int, default=2, help="the multiplicity; 1 gives a Reed-Muller code (default: 2)"
    )
    parser.add_argument("--degree", type=int, help="the total degree (default: a little below s*q, so 500 for GF(256))")
    parser.add_argument("--errors", type=int, help="the number of points to damage (default: t, but at most 2000)")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the message and the damage (default: 0)")
    parser.add_argument(
        "--precompile", type=int, nargs="+", metavar="ORDER", help="instead, compile all the kernels for these fields"
    )
    given = parser.parse_args(arguments)
    degree = given.s * max(given.field - 6, (given.field - 1) // 2) if given.degree is None else given.degree
    try:
        if given.precompile:
            with options(progress=True):
                precompile(*map(galois.GF, given.precompile))
            return 0
        field = galois.GF(given.field)
        code = (
            ReedMullerCode(degree, given.m, field=field)
            if given.s == 1
            else MultiplicityCode(degree, given.m, given.s, field=field)
        )
        errors = min(code.t, 2000) if given.errors is None else given.errors
        if not 0 <= errors <= code.num_points:
            raise ValueError(f"Argument '--errors' must be between 0 and {code.num_points}, not {errors}.")
        return 0 if _demonstrate(code, errors, np.random.default_rng(given.seed)) else 1
    except (ValueError, LookupError) as error:
        parser.error(str(error))


def _timed(function: Callable[[], Any], calls: int = 2) -> tuple[Any, str]:
    """The best of a few calls, because the first ones load or compile the kernels."""
    times = []
    for _ in range(calls):
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return result, f"{1e3 * min(times):.2f} ms"


def _demonstrate(code: MultiplicityCode | ReedMullerCode, errors: int, random: np.random.Generator) -> bool:
    print(code, "\n\nThe first run on a machine compiles some kernels, which takes a few seconds.\n", flush=True)
    field, positions = code.field, code.positions
    message = field.Random(code.k, seed=random)
    word, took = _timed(lambda: code.encode(message), 10)
    print(f"Encoded {code.k} symbols into {code.n} in {took}. The codeword starts with the message.", flush=True)

    damaged = positions[random.choice(code.num_points, errors, replace=False)]
    word[damaged] += field.Random(damaged.shape, low=1, seed=random)
    print(f"Damaged {errors} of {code.num_points} points. Errors detected: {code.detect(word)}.", flush=True)
    (decoded, count), took = _timed(lambda: code.decode(word, errors=True))
    recovered = np.array_equal(decoded, message)
    outcome = f"corrected {count} points" if count >= 0 else f"found no codeword within t = {code.t} points"
    print(f"Decoding {outcome} in {took}. Message recovered: {recovered}.", flush=True)

    index = int(damaged[damaged < code.k][0]) if np.any(damaged < code.k) else 0
    try:
        lines = code.lines_needed(errors)
        symbol, took = _timed(lambda: code.decode_locally(word, index, lines=lines, seed=random))
    except (ValueError, DecodingError) as error:
        print(f"No local read: {error}")
    else:
        print(
            f"Read symbol {index} locally in {took}, with lines={lines} for a failure rate below one in a million: "
            f"got {symbol}, sent {message[index]}, stored {word[index]}."
        )
    return recovered


if __name__ == "__main__":
    raise SystemExit(main())
