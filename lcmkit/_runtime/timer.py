"""Time for the chips' waits, which must never end early."""

import asyncio
import time
from collections.abc import Callable

import anyio

_RESOLUTION = 1e-6


def precise_clock() -> Callable[[], float]:
    """The event loop's clock, which a test may run faster, unless it is too coarse.

    asyncio's moves in steps of 15.6 ms on Windows before Python 3.13, and uvloop's by 1 ms.
    """
    try:
        loop = asyncio.get_running_loop()
    except RuntimeError:
        return anyio.current_time
    is_fine = getattr(loop, "_clock_resolution", 1.0) <= _RESOLUTION
    return loop.time if is_fine else time.perf_counter


class Timer:
    def __init__(self) -> None:
        self.now = precise_clock()

    async def sleep_until(self, deadline: float) -> None:
        while (left := deadline - self.now()) > _RESOLUTION:  # noqa: ASYNC110 (a coarse loop wakes early)
            await anyio.sleep(left)
