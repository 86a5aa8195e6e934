"""Stores a file on 256 servers, and privately fetches one record while one server is down and one lies."""

import argparse
import tempfile
from pathlib import Path

import galois
import numpy as np

import galois_multcodes as mc

GF = galois.GF(256)
DOWN, LYING = 100, 200


def store(data: bytes, record_length: int, folder: Path) -> mc.PrivateRetrieval:
    """The owner's job: cuts the data into records, and writes one shard for each server."""
    records = -(-len(data) // record_length)
    # One wrong and one missing answer need 2 + 1 <= q - 2 - degree // s.
    codes = [c for c in mc.find_codes(records, field=GF) if c.m == 2 and c.degree // c.s <= GF.order - 5]
    if not codes:
        raise SystemExit(f"No code holds {records} records. Choose a larger --record-length.")
    scheme = mc.PrivateRetrieval(codes[0])
    database = np.frombuffer(data.ljust(records * record_length, b"\0"), np.uint8).reshape(records, -1)
    for server, shard in enumerate(scheme.encode(database)):
        np.save(folder / f"shard-{server}.npy", shard)
    return scheme


def serve(scheme: mc.PrivateRetrieval, folder: Path, server: int, request: np.ndarray) -> np.ndarray | None:
    """A server's job. Put your own transport around this call."""
    if server == DOWN:
        return None
    answer = scheme.answer(np.load(folder / f"shard-{server}.npy", mmap_mode="r"), request)
    return GF.Random(answer.shape) if server == LYING else answer


def fetch(scheme: mc.PrivateRetrieval, folder: Path, index: int) -> bytes:
    """The client's job."""
    query = scheme.query(index)
    answers = [serve(scheme, folder, server, request) for server, request in enumerate(query.requests)]
    return query.recover(answers).tobytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--index", type=int, default=0, help="the record to fetch (default: 0)")
    parser.add_argument("--record-length", type=int, default=64, help="in bytes (default: 64)")
    parser.add_argument("--shards", type=Path, help="a folder to keep the shards in (default: a temporary one)")
    given = parser.parse_args()
    try:
        data = given.file.read_bytes()
    except OSError as error:
        parser.error(str(error))
    length, start = given.record_length, given.index * given.record_length
    if length < 1 or not 0 <= start < len(data):
        parser.error(f"a file of {len(data)} bytes has no record {given.index} of length {length}")

    with tempfile.TemporaryDirectory() as temporary:
        folder = given.shards or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        scheme = store(data, length, folder)
        print(f"Stored {len(data)} bytes in {scheme.num_servers} shards of {scheme.code!r}.")
        record = fetch(scheme, folder, given.index)[: len(data) - start]
    print(f"Sent {scheme.upload} point numbers and asked for {scheme.download * length} bytes.")
    print(f"Server {DOWN} was down and server {LYING} lied. Record {given.index} is {record!r}")
    print(f"It matches the file: {record == data[start : start + length]}")


if __name__ == "__main__":
    main()
