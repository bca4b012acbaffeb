"""One asyncio loop in a thread, for the libraries that know no other event loop.

It serves asyncio apps too: inside an anyio cancel scope, every await in a library's own clean-up
would be cancelled as well.
"""

import asyncio
import os
import threading
from collections.abc import Awaitable, Callable, Coroutine
from contextlib import suppress
from contextvars import Context
from typing import Any, ClassVar, Generic, Self, TypeVar

import anyio

from lcmkit_transports.runtime._handoff import Handoff, uncancellable

T = TypeVar("T")
Job = Callable[[], Coroutine[Any, Any, T]]

_CLEAN_UP_SECONDS = 3.0


class AsyncioThread:
    """Starts with the first `acquire`, and ends with the last `release`."""

    _guard = threading.Lock()
    _shared: ClassVar[Self | None] = None
    _ended: Handoff[None]

    def __init__(self) -> None:
        self._users = 0
        # Windows' default loop would take over the main thread's signal wake-up.
        self._loop = asyncio.SelectorEventLoop()
        self._loop.set_exception_handler(_report)
        self._stop = asyncio.Event()
        self._thread = threading.Thread(target=self._serve, name="lcmkit asyncio", daemon=True)
        self._thread.start()

    @classmethod
    def acquire(cls) -> Self:
        with cls._guard:
            thread = cls._shared = cls._shared or cls()
            thread._users += 1
            return thread

    @classmethod
    def forget(cls) -> None:
        """A forked child has the parent's objects, but not its thread."""
        cls._guard, cls._shared = threading.Lock(), None

    async def release(self) -> None:
        with self._guard:
            self._users -= 1
            if self._users:
                return
            type(self)._shared = None
        self._ended = Handoff()
        self._loop.call_soon_threadsafe(self._stop.set)
        try:
            await uncancellable(self._ended.wait)
        finally:
            self._thread.join()  # it has nothing left to do, so this is immediate

    async def run(self, job: Job[T]) -> T:
        """Cancellation is passed on to the job, and waits for its clean-up."""
        await anyio.lowlevel.checkpoint_if_cancelled()
        call = _Call(self._loop, job)
        try:
            await call.outcome.wait()
        except BaseException:
            self._loop.call_soon_threadsafe(call.cancel)
            await uncancellable(call.outcome.wait)
            raise
        return call.outcome.result()

    async def run_to_end(self, job: Job[T]) -> T:
        """For clean-up, which must bound its own time."""
        call = _Call(self._loop, job)
        await uncancellable(call.outcome.wait)
        return call.outcome.result()

    def _serve(self) -> None:
        try:
            runner = asyncio.Runner(loop_factory=lambda: self._loop)
            runner.run(self._stop.wait())
            with suppress(RuntimeError):  # closing takes a thread, and Python 3.12 has none at exit
                runner.close()
        finally:
            self._ended.settle(lambda: None)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=AsyncioThread.forget)


class _Call(Generic[T]):
    def __init__(self, loop: asyncio.AbstractEventLoop, job: Job[T]) -> None:
        self.outcome: Handoff[T] = Handoff()
        loop.call_soon_threadsafe(self._start, job, context=Context())

    def _start(self, job: Job[T]) -> None:
        self._task = asyncio.create_task(job())
        self._task.add_done_callback(lambda task: self.outcome.settle(task.result))

    def cancel(self) -> None:
        if self._task.cancel():
            self._task.get_loop().call_later(_CLEAN_UP_SECONDS, self._task.cancel)


async def uncut(step: Awaitable[T]) -> T:
    """In the thread: put off cancellation until `step`, which must be brief, has ended."""
    future = asyncio.ensure_future(step)
    try:
        await uncancellable(lambda: asyncio.wait([future]))
    finally:
        future.exception()  # so that asyncio does not log it, if the cancellation goes first
    return future.result()


def _report(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    # A transport's fault also reaches its protocol, and from there the user.
    if "transport" not in context:
        loop.default_exception_handler(context)
