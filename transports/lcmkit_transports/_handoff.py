"""Pass one result from any thread to a waiting task, on asyncio or trio."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Generic, TypeVar

import anyio

T = TypeVar("T")


class Handoff(Generic[T]):
    """Made and awaited in a task. Unlike `anyio.from_thread`, the other side never blocks."""

    _value: T

    def __init__(self) -> None:
        self.settled = False
        self._done = anyio.Event()
        self._error: BaseException | None = None
        self._schedule = _thread_safe_scheduler()

    def settle(self, produce: Callable[[], T]) -> None:
        """From any thread: hand over what `produce` returns or raises."""
        try:
            self._value = produce()
        except BaseException as error:
            self._error = error
        self.settled = True
        with suppress(RuntimeError):  # the loop has ended, so nobody is waiting
            self._schedule(self._done.set)

    async def wait(self) -> None:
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
