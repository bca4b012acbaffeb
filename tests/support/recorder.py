"""For tests of the byte streams: a board that only records, and a check for what is left behind."""

import math
import os
import threading
import time
from contextlib import contextmanager

import anyio
from anyio.abc import ByteStream


class Recorder(ByteStream):
    def __init__(self):
        self.received = bytearray()
        self.times = []

    async def connect(self):
        self._say, self._said = anyio.create_memory_object_stream(math.inf)
        return self

    def say(self, data):
        self._say.send_nowait(data)

    async def send(self, item):
        self.received += item
        self.times += [time.monotonic()] * len(item)

    async def receive(self, max_bytes=65536):
        return await self._said.receive()

    async def send_eof(self):
        raise NotImplementedError

    async def aclose(self):
        self._say.close()
        self._said.close()


async def until(condition):
    """Wait for something that another thread brings about."""
    with anyio.fail_after(20):
        while not condition():  # noqa: ASYNC110
            await anyio.sleep(0.002)


async def read_exactly(stream, count):
    data = b""
    while len(data) < count:
        data += await stream.receive(count - len(data))
    return data


@contextmanager
def nothing_left_behind():
    threads, files = set(threading.enumerate()), set(os.listdir("/dev/fd"))
    yield
    new = [thread.name for thread in threading.enumerate() if thread not in threads]
    assert not [name for name in new if not name.startswith("Trio")], new  # the test runner's own
    assert len(os.listdir("/dev/fd")) <= len(files)


def eventually(condition):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)
