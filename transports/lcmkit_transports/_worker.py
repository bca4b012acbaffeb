"""A thread for one device's blocking calls.

anyio's shared pool would let a hundred displays crowd out the app's own `to_thread` calls, and
keeps idle threads after the last display has closed.
"""

import threading
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue
from typing import Generic, Protocol, Self, TypeVar, TypeVarTuple

import anyio

from lcmkit_transports._handoff import Handoff
from lcmkit_transports._sigterm import protect, release

T = TypeVar("T")
Args = TypeVarTuple("Args")


class Worker:
    """Runs calls one at a time, in order. A call that has been handed over is never cut short."""

    def __init__(self, name: str) -> None:
        self._calls: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._busy = threading.Lock()
        self._closed = False
        self._thread = threading.Thread(target=self._serve, name=f"lcmkit {name}", daemon=True)

    async def run(self, function: Callable[[*Args], T], *args: *Args) -> T:
        """Call `function` in the thread. Cancellation waits for its end."""
        if self._closed:
            raise anyio.ClosedResourceError
        if not self._thread.ident:
            self._thread.start()
            protect(self._busy)
        handoff: Handoff[T] = Handoff()
        self._calls.put(partial(handoff.settle, partial(function, *args)))
        with anyio.CancelScope(shield=True):
            await handoff.wait()
        return handoff.result()

    async def aclose(self, clean_up: Callable[[], object] = lambda: None) -> None:
        """Run `clean_up` after all earlier calls, and end the thread, if any call began it."""
        if self._closed or not self._thread.ident:
            self._closed = True
            return
        try:
            await self.run(clean_up)
        finally:
            self._closed = True
            self._calls.put(None)
            self._thread.join()  # it has nothing left to do, so this is immediate
            release(self._busy)

    def _serve(self) -> None:
        while call := self._calls.get():
            with self._busy:
                call()
            del call


async def off_loop(function: Callable[[], T]) -> T:
    """Call something slow in a thread that ends with the call."""
    worker = Worker("call")
    try:
        return await worker.run(function)
    finally:
        await worker.aclose()


class Closable(Protocol):
    def close(self) -> None: ...


C = TypeVar("C", bound=Closable)


class Threaded(Generic[C]):
    """An object with blocking methods, and the thread that opens, calls and closes it."""

    def __init__(self, worker: Worker, blocking: C) -> None:
        self._worker = worker
        self._blocking = blocking

    @classmethod
    async def open(cls, name: str, opener: Callable[[], C]) -> Self:
        worker = Worker(name)
        opened: list[C] = []  # asyncio's own cancellation can lose the call's result
        try:
            await worker.run(lambda: opened.append(opener()))
        except BaseException:
            await worker.aclose(lambda: [blocking.close() for blocking in opened])
            raise
        return cls(worker, opened[0])

    async def aclose(self) -> None:
        await self._worker.aclose(self._blocking.close)
