"""A display never fails a call."""

import concurrent.futures
import io
import sys

import pytest
import tqdm

import galois_multcodes as mc
from galois_multcodes import _progress
from galois_multcodes._progress import Progress


class BrokenPipe(io.StringIO):
    def write(self, _):
        raise BrokenPipeError

    flush = isatty = write


def closed():
    stream = io.StringIO()
    stream.close()
    return stream


def work(steps=50):
    with Progress("Working", steps) as progress:
        for step in range(steps):
            progress.note(f"step {step}")
            progress.advance()
    return steps


@pytest.fixture(autouse=True)
def _no_delay(monkeypatch):
    monkeypatch.setattr(_progress, "DELAY", 0)


@pytest.mark.parametrize("progress", [True, "auto"])
@pytest.mark.parametrize("stream", [closed, BrokenPipe, object, lambda: None])
def test_an_unusable_stream(stream, progress, monkeypatch):
    with monkeypatch.context() as patch, mc.options(progress=progress):
        patch.setattr(sys, "stderr", stream())
        with _progress.passing_notice("Compiling"):
            pass
        assert work() == 50
    with concurrent.futures.ThreadPoolExecutor(1) as pool:  # No lock is left held.
        lock = tqdm.std.TqdmDefaultWriteLock.th_lock
        assert pool.submit(lambda: lock.acquire(blocking=False) and lock.release() is None).result()


def test_bars_in_many_threads(capsys):
    with mc.options(progress=True), concurrent.futures.ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, [5] * 64)) == [5] * 64
    assert "Working" in capsys.readouterr().err


def test_nested_blocks_share_one_bar(capsys):
    with mc.options(progress=True), Progress("Outer", 1):
        work(3)
    shown = capsys.readouterr().err
    assert ("Outer" in shown, "step 2" in shown, "Working" in shown) == (True, True, False)
