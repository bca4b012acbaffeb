"""Pass one result from any thread to a waiting task, on asyncio or trio."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import Generic, TypeVar

import anyio

T = TypeVar("T")


class Handoff(Generic[T]):
    """Awaited in a task. Unlike `anyio.from_thread`, the other side never blocks."""

    _value: T

    def __init__(self) -> None:
        self.settled = False
        self._error: BaseException | None = None
        self._done: anyio.Event | None = None
        self._wake: Callable[[], object] = lambda: None  # until somebody waits

    def settle(self, produce: Callable[[], T]) -> None:
        """From any thread: hand over what `produce` returns or raises."""
        try:
            self._value = produce()
        except BaseException as error:
            self._error = error
        self.settled = True
        with suppress(RuntimeError):  # the loop has ended, so nobody is waiting
            self._wake()

    async def wait(self) -> None:
        if not self._done:
            self._done = anyio.Event()
            self._wake = partial(_thread_safe_scheduler(), self._done.set)
        if self.settled:  # perhaps before there was anyone to wake
            self._done.set()
        await self._done.wait()

    def result(self) -> T:
        if self._error is not None:
            raise self._error
        return self._value


async def uncancellable(wait: Callable[[], Awaitable[object]]) -> None:
    """Await `wait` to its end. asyncio's `Task.cancel`, which no shield stops, is raised after."""
    cancelled = None
    with anyio.CancelScope(shield=True):
        while True:
            try:
                await wait()
                break
            except asyncio.CancelledError as error:
                cancelled = error
    if cancelled:
        raise cancelled


def _thread_safe_scheduler() -> Callable[[Callable[[], None]], object]:
    if anyio.get_cancelled_exc_class() is asyncio.CancelledError:
        return asyncio.get_running_loop().call_soon_threadsafe
    import trio

    return trio.lowlevel.current_trio_token().run_sync_soon
