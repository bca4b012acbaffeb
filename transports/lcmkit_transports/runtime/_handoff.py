"""Pass one result from any thread to a waiting task, on asyncio or trio."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Generic, TypeVar

import anyio

T = TypeVar("T")
sniffio = import_module("sniffio") if find_spec("sniffio") else None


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
        self._wake()

    async def wait(self) -> None:
        if not self._done:
            self._done = anyio.Event()
            self._wake = partial(loop_caller(), self._done.set)
        if not self.settled:  # which it may be before there is anyone to wake
            await self._done.wait()

    def result(self) -> T:
        if self._error is not None:
            raise self._error
        return self._value


async def uncancellable(wait: Callable[[], Awaitable[object]]) -> None:
    """Await `wait` to its end. asyncio's `Task.cancel`, which no shield stops, is raised after.

    Each such cancellation calls `wait` again, so once it is done it must return with no checkpoint.
    """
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


def loop_caller() -> Callable[[Callable[[], object]], None]:
    """What any thread may call to have this event loop run a function soon, unless it has ended."""
    loop: Any = anyio.lowlevel.current_token().native_token
    if isinstance(loop, asyncio.AbstractEventLoop):
        context = copy_context()
        if sniffio:  # anyio then asks it, and by itself it knows asyncio only inside a task
            context.run(sniffio.current_async_library_cvar.set, "asyncio")
        schedule = partial(loop.call_soon_threadsafe, context=context)
    else:
        schedule = loop.run_sync_soon

    def call_soon(function: Callable[[], object]) -> None:
        with suppress(RuntimeError):
            schedule(function)

    return call_soon
