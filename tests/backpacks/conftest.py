import asyncio
import selectors

import pytest
from trio.testing import MockClock

from lcmkit_protocols.backpacks import DIALECTS


class JumpingSelector(selectors.DefaultSelector):
    now = 0.0

    def select(self, timeout=None):
        self.now += timeout or 0
        return super().select(timeout and 0)


def jumping_loop():
    selector = JumpingSelector()
    loop = asyncio.SelectorEventLoop(selector)
    loop.time = lambda: selector.now
    return loop


@pytest.fixture(params=["asyncio", "trio"])
def anyio_backend(request):
    """Sleeps take no real time, and end exactly when they are due."""
    if request.param == "asyncio":
        return "asyncio", {"loop_factory": jumping_loop}
    return "trio", {"clock": MockClock(autojump_threshold=0)}


@pytest.fixture(params=DIALECTS)
def board(request):
    return request.param
