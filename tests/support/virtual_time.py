"""Event loops whose clocks jump whenever every task waits, so that hours take no time."""

import asyncio
import selectors
from contextlib import contextmanager
from unittest import mock

import anyio
import pytest
import trio.testing

from lcmkit_transports._worker import Worker


class _JumpingSelector(selectors.DefaultSelector):
    now = 0.0

    def select(self, timeout=None):
        self.now += timeout or 0
        return super().select(None if timeout is None else 0)


class _VirtualLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        self._jumping = _JumpingSelector()
        super().__init__(self._jumping)

    def time(self):
        return self._jumping.now


@contextmanager
def virtual_time(backend):
    """Yields anyio's backend options. Workers run inline, or the clock would jump past them."""

    async def run_inline(worker, function, *arguments):
        await anyio.lowlevel.cancel_shielded_checkpoint()
        return function(*arguments)

    with mock.patch.object(Worker, "run", run_inline):
        if backend == "trio":
            yield {"clock": trio.testing.MockClock(autojump_threshold=0)}
        else:
            yield {"loop_factory": _VirtualLoop}


def run_in_virtual_time(function, *arguments, backend):
    with virtual_time(backend) as options:
        return anyio.run(function, *arguments, backend=backend, backend_options=options)


@pytest.fixture(name="anyio_backend", params=["asyncio", "trio"])
def virtual_backend(request):
    with virtual_time(request.param) as options:
        yield request.param, options
