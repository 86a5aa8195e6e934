"""
Stores a file on 256 servers, fetches one record privately while one server is down and
one lies, and then repairs both.

The servers here share a few processes on this machine. For real privacy, each belongs
to a different party.
"""

import argparse
import contextlib
import http.client
import http.server
import multiprocessing
import tempfile
from collections.abc import Iterator
from pathlib import Path

import galois
import galois_multcodes as mc
import numpy as np

DOWN, LYING, PROCESSES = 100, 200, 4


def store(data: bytes, length: int, paths: list[Path]) -> mc.PrivateRetrieval:
    """The owner's job: cuts the data into records, and writes each server's shard."""
    data += bytes(-len(data) % length)
    records = [data[start : start + length] for start in range(0, len(data), length)]
    # One wrong and one missing answer need 2 + 1 <= q - 2 - degree // s.
    codes = mc.find_codes(len(records), field=galois.GF(256), collusion=1)
    codes = [
        code for code in codes if code.m == 2 and code.degree // code.s <= 256 - 5
    ]
    if not codes:
        raise SystemExit(
            f"{len(records)} records are too many. Raise --record-length."
        )
    scheme = mc.PrivateRetrieval(codes[0])
    for path, shard in zip(paths, scheme.encode(records), strict=True):
        np.save(path, shard)
    return scheme


def load(path: Path) -> np.ndarray | None:
    try:
        return np.load(path, mmap_mode="r")
    except (OSError, ValueError, EOFError):
        return None


def serve(
    scheme: mc.PrivateRetrieval, paths: list[Path], ports: multiprocessing.Queue
) -> None:
    """The servers' job. A request is the point numbers, posted to /<server>."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            body = self.rfile.read(int(self.headers["Content-Length"]))
            shard = load(paths[int(self.path[1:])])
            self.send_response_only(503 if shard is None else 200)
            self.end_headers()
            if shard is not None:
                answer = scheme.answer(shard, np.frombuffer(body, "<i8"))
                self.wfile.write(bytes(answer))

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        ports.put(server.server_port)
        server.serve_forever()


def ask(port: int, server: int, request: np.ndarray) -> bytes | None:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    try:
        connection.request("POST", f"/{server}", request.astype("<i8").tobytes())
        response = connection.getresponse()
        return response.read() if response.status == 200 else None
    except (OSError, http.client.HTTPException):
        return None
    finally:
        connection.close()


def fetch(
    scheme: mc.PrivateRetrieval, ports: list[int], index: int, length: int
) -> bytes:
    """The client's job."""
    query = scheme.query(index)
    answers = [
        ask(ports[server % len(ports)], server, request)
        for server, request in enumerate(query.requests)
    ]
    return bytes(query.recover(answers, record_length=length))


def repair(scheme: mc.PrivateRetrieval, paths: list[Path]) -> list[int]:
    """The owner's job: rewrites the lost and the wrong shards, and lists them."""
    shards = scheme.repair([load(path) for path in paths])
    damaged = [
        server
        for server, path in enumerate(paths)
        if not np.array_equal(load(path), shards[server])
    ]
    for server in damaged:
        np.save(paths[server], shards[server])
    return damaged


@contextlib.contextmanager
def running_servers(
    scheme: mc.PrivateRetrieval, paths: list[Path]
) -> Iterator[list[int]]:
    ports = multiprocessing.Queue()
    processes = [
        multiprocessing.Process(target=serve, args=(scheme, paths, ports), daemon=True)
        for _ in range(PROCESSES)
    ]
    for process in processes:
        process.start()
    try:
        yield [ports.get(timeout=300) for _ in processes]
    finally:
        for process in processes:
            process.terminate()
            process.join()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument(
        "--index", type=int, default=0, help="the record to fetch (default: 0)"
    )
    parser.add_argument(
        "--record-length", type=int, default=64, help="in bytes (default: 64)"
    )
    parser.add_argument(
        "--shards",
        type=Path,
        help="a folder for the shards (default: a temporary one)",
    )
    given = parser.parse_args()
    try:
        data = given.file.read_bytes()
    except OSError as error:
        parser.error(str(error))
    length, start = given.record_length, given.index * given.record_length
    if length < 1 or not 0 <= start < len(data):
        parser.error(f"the file has no record {given.index} of length {length}")

    with tempfile.TemporaryDirectory() as temporary:
        folder = given.shards or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        paths = [folder / f"shard-{server}.npy" for server in range(256)]
        scheme = store(data, length, paths)
        print(f"Stored {len(data)} bytes in 256 shards of {scheme.code!r}.")

        paths[DOWN].unlink()
        np.save(paths[LYING], ~np.load(paths[LYING]))
        with running_servers(scheme, paths) as ports:
            record = fetch(scheme, ports, given.index, length)[: len(data) - start]
        print(
            f"Sent {scheme.upload} point numbers for {scheme.download * length} bytes."
        )
        print(f"Server {DOWN} was down and server {LYING} lied.")
        print(f"Record {given.index} is {record!r}")
        print(f"It matches the file: {record == data[start : start + length]}")

        print(f"Rebuilt the shards {repair(scheme, paths)}.")
        restored = bytes(scheme.decode([load(path) for path in paths]))[: len(data)]
        print(f"The shards give the file back byte for byte: {restored == data}")


if __name__ == "__main__":
    main()
