"""Event loops whose clocks jump whenever every task waits, so that hours take no time."""

from contextlib import contextmanager
from unittest import mock

import anyio
import pytest
import trio.testing

from lcmkit._runtime.hasty_loop import HastyLoop
from lcmkit_transports.runtime import Worker


@contextmanager
def virtual_time(backend):
    """Yields anyio's backend options. Threads run inline, or the clock would jump past them."""

    async def run_inline(thread, function, *arguments):
        await anyio.lowlevel.cancel_shielded_checkpoint()
        return function(*arguments)

    with mock.patch.object(Worker, "run", run_inline):
        if backend == "trio":
            yield {"clock": trio.testing.MockClock(autojump_threshold=0)}
        else:
            yield {"loop_factory": HastyLoop}


def run_in_virtual_time(function, *arguments, backend):
    with virtual_time(backend) as options:
        return anyio.run(function, *arguments, backend=backend, backend_options=options)


@pytest.fixture(name="anyio_backend", params=["asyncio", "trio"])
def virtual_backend(request):
    with virtual_time(request.param) as options:
        yield request.param, options
