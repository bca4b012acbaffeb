"""A thread for work that would hold up the event loop: a device's calls, drawing, or a file.

anyio's shared pool would let a hundred displays crowd out the app's own `to_thread` calls, and
keeps idle threads after the last display has closed.
"""

import math
import threading
import time
from collections.abc import Callable
from contextlib import aclosing
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeVar, TypeVarTuple

import anyio
from anyio.lowlevel import checkpoint

from lcmkit_transports.runtime._handoff import Handoff, uncancellable

T = TypeVar("T")
Args = TypeVarTuple("Args")

_BLOCKED_SECONDS = 0.5
_PAUSE_SECONDS = 0.0007
_LOOK_SOON, _LOOK_LATER = 0.001, 0.05
_BUSY_SHARE = 0.75


class Worker:
    """Runs calls one at a time, in order. A call that has been handed over is never cut short.

    Cancellation waits for the call to end, unless it is blocked: that is, unless `progress` has
    returned the same count for half a second. A blocked call is left to end by itself.
    """

    def __init__(self, name: str, progress: Callable[[], int] = int) -> None:
        self.busy = threading.Lock()
        """Held during each call."""
        self._progress = progress
        self._calls: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._left_behind: Handoff[Any] | None = None
        self._closed = self._loop_is_busy = False
        self.thread = threading.Thread(target=self._serve, name=f"lcmkit {name}", daemon=True)
        """Started by the first call. If it lives on after `aclose`, a call is still blocked."""

    async def run(self, function: Callable[[*Args], T], *args: *Args) -> T:
        """Call `function` in the thread, and return its result."""
        if self._closed:
            raise anyio.ClosedResourceError
        if not self.thread.ident:
            try:
                self.thread.start()
            except RuntimeError:  # Python 3.12 starts none at exit, when a last picture is drawn
                return function(*args)
        call = self._submit(partial(function, *args))
        try:
            await self._wait(call)
        except anyio.get_cancelled_exc_class():
            await uncancellable(partial(self._wait_unless_blocked, call))
            # A cancel scope strikes again at the next await, but `Task.cancel` only once.
            if not call.settled or anyio.current_effective_deadline() > -math.inf:
                raise
        return call.result()

    async def aclose(self, clean_up: Callable[[], object] = int) -> None:
        """Run `clean_up` after all earlier calls, and end the thread, if any call began it."""
        was_open, self._closed = not self._closed, True
        if not (was_open and self.thread.ident):
            return
        call = self._submit(clean_up)
        self._calls.put(None)
        try:
            await uncancellable(partial(self._wait_unless_blocked, call))
        finally:
            if call.settled:
                self.thread.join()  # it has nothing left to do, so this is immediate
        if call.settled:
            call.result()

    def _submit(self, function: Callable[[], T]) -> Handoff[T]:
        call: Handoff[T] = Handoff()
        self._calls.put(partial(call.settle, function))
        return call

    async def _wait(self, call: Handoff[Any]) -> None:
        """This is the one place where lcmkit pauses the event loop, and only while that computes.

        Such a loop lets go of the GIL at each turn, too briefly for the thread to take it and too
        often for Python to force a switch. With no pause, a frame would take over half a second.
        """
        while True:
            if self._loop_is_busy:
                time.sleep(_PAUSE_SECONDS)  # noqa: ASYNC251
            began, worked = time.perf_counter(), time.thread_time()
            with anyio.move_on_after(_LOOK_SOON if self._loop_is_busy else _LOOK_LATER):
                await (checkpoint() if call.settled else call.wait())
            work, span = time.thread_time() - worked, time.perf_counter() - began
            self._loop_is_busy = work > max(_PAUSE_SECONDS, _BUSY_SHARE * span)
            if call.settled:
                return

    async def _wait_unless_blocked(self, call: Handoff[Any]) -> None:
        while not call.settled and (self._left_behind is None or self._left_behind.settled):
            before = self._progress()
            with anyio.move_on_after(_BLOCKED_SECONDS):
                await call.wait()
            if self._progress() == before:
                self._left_behind = call

    def _serve(self) -> None:
        while call := self._calls.get():
            with self.busy:
                call()
            del call


async def off_loop(function: Callable[[], T]) -> T:
    """Call something slow in a thread that ends with the call."""
    async with aclosing(Worker("call")) as worker:
        return await worker.run(function)
