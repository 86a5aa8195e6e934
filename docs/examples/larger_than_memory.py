"""Encodes a file of any size on a Dask cluster, into .npy files of codewords."""

import argparse
from pathlib import Path

import dask.array as da
import galois
import galois_multcodes as mc
import numpy as np
from dask.distributed import Client


def read_block(path: Path, block_info: dict) -> np.ndarray:
    """Runs on a worker, and reads one block. Past the file's end, it holds zeros."""
    (start, stop), (_, k) = block_info[None]["array-location"]
    data = np.fromfile(path, np.uint8, count=(stop - start) * k, offset=start * k)
    return np.pad(data, (0, (stop - start) * k - len(data))).reshape(-1, k)


def encode_file(
    code: mc.MultiplicityCode, path: Path, folder: Path, words_per_block: int = 256
) -> None:
    """Every worker must see both paths. Each holds a few blocks at a time."""
    words = -(-path.stat().st_size // code.k)
    empty = np.empty((0, 0), np.uint8)
    chunks = da.core.normalize_chunks((words_per_block, -1), (words, code.k))
    messages = da.map_blocks(read_block, path.resolve(), chunks=chunks, meta=empty)
    codewords = messages.map_blocks(
        lambda block: np.asarray(code.encode(block)),
        chunks=(chunks[0], code.n),
        meta=empty,
    )
    da.to_npy_stack(folder.resolve(), codewords)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--scheduler", help="the address of a cluster (default: a local one)"
    )
    given = parser.parse_args()
    if not given.file.is_file() or given.file.stat().st_size == 0:
        parser.error(f"{given.file} is not a file with data in it")

    code = mc.MultiplicityCode(500, 2, 2, field=galois.GF(256))
    with Client(given.scheduler) as client:
        client.run(mc.set_options, threads=1)  # Dask already keeps every core busy.
        encode_file(code, given.file, given.folder)
    count = len(da.from_npy_stack(given.folder))
    print(f"Wrote {count} codewords of {code!r} to {given.folder}.")


if __name__ == "__main__":
    main()
