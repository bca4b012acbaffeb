"""Standard input, whatever the event loop is able to wait on."""

import os
import sys
import threading

import anyio
import pytest

from lcmkit._cli.stdin import read_text

pytestmark = pytest.mark.anyio


@pytest.fixture
def writer(monkeypatch):
    reading, writing = os.pipe()
    with open(reading) as stdin, open(writing, "wb", buffering=0) as writer:
        monkeypatch.setattr(sys, "stdin", stdin)
        yield writer


async def test_a_pipe_that_the_loop_would_wait_on_for_ever(writer, monkeypatch):
    """On Windows a loop can wait only on sockets."""
    monkeypatch.setattr(anyio, "wait_readable", lambda _: anyio.sleep_forever())
    writer.write(b"hi\r\n")
    writer.close()
    with anyio.fail_after(5):
        assert await read_text(None) == "hi\n"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows hands down no such pipe")
async def test_a_pipe_that_was_left_non_blocking(writer):
    async def write_late():
        await anyio.sleep(0.05)
        writer.write(b"late")
        writer.close()

    os.set_blocking(sys.stdin.fileno(), False)
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(write_late)
        assert await read_text(None) == "late"


async def test_a_silent_pipe_holds_up_neither_a_cancellation_nor_the_exit(writer):
    before = set(threading.enumerate())
    with anyio.move_on_after(0.05) as scope:
        await read_text(None)
    assert scope.cancelled_caught
    [reader] = set(threading.enumerate()) - before
    assert reader.daemon
    writer.close()
    reader.join()
