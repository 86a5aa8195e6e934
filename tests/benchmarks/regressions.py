"""
The same jobs here and in another commit, for `python -m tests.benchmarks --against COMMIT`.

Between them the jobs take every route that a released program can. They use only names that release 0.3 has.
"""

import json
import subprocess
import tarfile
import tempfile
from pathlib import Path

from .harness import Row, in_new_process_text

BABY_BEAR = "GF(15 * 2**27 + 1)"

# For each code: the number of words in a batch, and the calls to time. `one` and `many` are messages, `word` and
# `words` their codewords, and `bad_word` and `bad_words` have t errors or 2,000. `mask` erases as many points.
WHOLE = ["encode(one)", "encode(many)", "detect(words)", "decode(bad_word)", "decode(bad_words)"]
PLAIN = ["encode(one)", "encode(many)", "unencode(word)", "unencode(words)"]
FILLING = ["fill_erasures(word, mask)", "fill_erasures(words, mask)"]
SHARDS = [
    "encode(data, 'parity', axis=0)",
    "repair(survivors, check=False)",
    "repair(shards)",
    "detect(stored, axis=0)",
]
JOBS = {
    "ReedMullerCode(2, 5)": (2000, [*WHOLE, "decode_soft(llr)", "decode_list(bad_word, radius=7)"]),
    "ReedMullerCode(5, 10)": (1024, [*WHOLE, "decode_soft(llr)", "decode_soft(llr[:20], list_size=32)"]),
    "ReedMullerCode(9, 18)": (4, [*WHOLE, "puncture([0]).encode(one)"]),
    "ReedMullerCode(3, 7).puncture([0])": (200, ["decode(bad_words)", "decode_soft(llr, list_size=8)"]),
    "ReedMullerCode(2, 6)": (1, ["decode_list(bad_word, radius=16)", "decode(bad_word, radius=15)"]),
    "ReedMullerCode(20, 2, field=GF(31))": (64, [*WHOLE, "decode_locally(word, np.arange(200))"]),
    "ReedMullerCode(7, 4, field=GF(4))": (256, WHOLE),
    "MultiplicityCode(20, 2, 2, field=GF(16))": (256, [*WHOLE, *FILLING, "decode_locally(word, 5)"]),
    "MultiplicityCode(500, 2, 2, field=GF(256))": (4, [*WHOLE, *FILLING[:1], "decode_locally(word, np.arange(999))"]),
    "MultiplicityCode(55, 2, 2, field=GF(31))": (256, WHOLE[:4]),
    "MultiplicityCode(400, 2, 2, field=GF(243))": (2, WHOLE[:3]),
    "MultiplicityCode(40, 3, 2, field=GF(27), systematic=False)": (8, PLAIN),
    "ReedSolomonCode(14, 10, field=GF(256))": (2**16, [*WHOLE, *SHARDS]),
    "ReedSolomonCode(255, 223, field=GF(256))": (2000, [*WHOLE, *FILLING, "encode(one[9:])"]),
    "ReedSolomonCode(255, 127, field=GF(256), systematic=False)": (500, [*PLAIN, *WHOLE[2:]]),
    "ReedSolomonCode(256, 128, field=GF(256))": (2**14, SHARDS),
    "ReedSolomonCode(1024, 512, field=GF(2**16))": (2048, SHARDS),
    "ReedSolomonCode(1500, 750, field=GF(2**16))": (2048, SHARDS),
    "ReedSolomonCode(2**16, 2**15, field=GF(2**16))": (64, [*WHOLE[:4], *FILLING[:1], *SHARDS[:2]]),
    "ReedSolomonCode(4096, 3072, field=GF(2**16), points=scattered(2**16, 4096))": (64, [*WHOLE[:4], *FILLING]),
    "ReedSolomonCode(65537, 32768, field=GF(65537))": (2, [*WHOLE[:4], *FILLING[:1]]),
    "ReedSolomonCode(2000, 1000, field=GF(65537))": (64, [*WHOLE[:4], *FILLING]),
    "ReedSolomonCode(251, 125, field=GF(251))": (256, [*WHOLE, *FILLING]),
    "ReedSolomonCode(3**9, 9000, field=GF(3**9))": (2, WHOLE[:4]),
    "ReedSolomonCode(64, 16, field=GF(256))": (1, ["decode_list(bad_word, radius=29)"]),
    f"DerivativeCode(2047, 2, field={BABY_BEAR}, points=scattered(2**30, 2048))": (4, WHOLE[:4]),
    "DerivativeCode(60, 4, field=GF(31))": (256, [*WHOLE, *FILLING, "puncture([0]).encode(many)"]),
    "DerivativeCode(700, 4, field=GF(256), systematic=False)": (64, [*PLAIN, *WHOLE[2:]]),
    "DerivativeCode(100, 24, field=GF(257), points=range(16))": (1, ["decode_list(bad_word)"]),
    "from_galois(galois.ReedSolomon(255, 223))": (2000, WHOLE),
    "from_galois(galois.BCH(255, 207))": (2000, WHOLE),
    "LinearCode(GF(2).Random((40, 80), seed=1))": (50, WHOLE),
    "LinearCode(GF(2).Random((512, 512), seed=1)[:48, :96])": (1, ["subcode(code.G).minimum_distance()"]),
}

PROGRAM = """
import json, random, time, galois, numpy as np, galois_multcodes as mc
from galois import GF
mc.set_options(threads=1)
mc._arithmetic.machine.jit.PATIENCE = -1

def scattered(q, count):
    return random.Random(1).sample(range(q), count)

def best(call):
    call()
    times = []
    while len(times) < 2 or (sum(times) < 0.15 and len(times) < 300):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)

times = {}
for name, (count, calls) in JOBS.items():
    code, generator = eval("mc." + name), np.random.default_rng(1)
    many = code.field.Random((count, code.k), seed=1)
    words, data = code.encode(many), many.T.copy()
    positions = getattr(code, "positions", np.arange(code.n)[:, None])
    places = positions[generator.integers(0, len(positions), (count, min(code.t, 2000)))].reshape(count, -1)
    bad_words = words.copy()
    bad_words[np.arange(count)[:, None], places] += code.field(1)
    one, word, bad_word, mask = many[0], words[0], bad_words[0], np.isin(np.arange(code.n), places[0])
    stored = words.T.copy()
    shards = list(stored) if "axis=0" in str(calls) else []
    survivors = [None] * (code.n - code.k) + shards[code.n - code.k :]
    llr = 1.0 - 2.0 * np.asarray(words) + generator.normal(0, 0.7, words.shape) if code.field.order == 2 else None
    for call in calls:
        times[f"{name}.{call}"] = best(eval(f"lambda: code.{call}"))
print(json.dumps(times))
"""


def checkout_of(commit):
    """A folder with the package as that commit had it. It is kept, and so are the kernels that it compiles."""
    name = subprocess.run(["git", "rev-parse", commit], check=True, capture_output=True, text=True).stdout.strip()
    folder = Path(tempfile.gettempdir()) / f"galois_multcodes_{name[:12]}"
    if not folder.exists():
        with (
            subprocess.Popen(["git", "archive", name, "galois_multcodes"], stdout=subprocess.PIPE) as git,
            tarfile.open(fileobj=git.stdout, mode="r|") as archive,
        ):
            archive.extractall(folder, filter="data")
    return folder


def against(commit, only=""):
    """A job that takes 1.4 times as long as it did misses its target."""
    program = f"JOBS = { {name: jobs for name, jobs in JOBS.items() if only in name}!r}\n{PROGRAM}"
    ours, theirs = (json.loads(in_new_process_text(program, folder=folder)) for folder in (None, checkout_of(commit)))
    return [Row(work, ours[work], commit, theirs[work], 1 / 1.4) for work in ours]
