"""Threads for work that would hold up the event loop: drawing, reading files and writing them.

anyio's shared pool would keep idle threads after the last display has closed.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import aclosing
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeVar, TypeVarTuple

import anyio
from anyio.lowlevel import checkpoint

T = TypeVar("T")
Args = TypeVarTuple("Args")

_CLOSE_SECONDS = 0.5
_PAUSE_SECONDS = 0.0004


class BackgroundThread:
    """Runs calls one at a time, in order. A call whose caller is cancelled runs on."""

    def __init__(self, name: str) -> None:
        self._calls: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._thread = threading.Thread(target=self._serve, name=f"lcmkit {name}", daemon=True)

    async def run(self, function: Callable[[*Args], T], *args: *Args) -> T:
        if not self._thread.ident:
            try:
                self._thread.start()
            except RuntimeError:  # Python 3.12 starts none at exit, when a last picture is drawn
                return function(*args)
        outcome: Future[T] = Future()
        done, loop = anyio.Event(), current_loop()

        def call() -> None:
            try:
                outcome.set_result(function(*args))
            except BaseException as error:
                outcome.set_exception(error)
            call_soon(loop, done.set)

        self._calls.put(call)
        await _give_way(outcome.done)
        await done.wait()
        return outcome.result()

    async def aclose(self) -> None:
        """End the thread. One that is stuck in a call is left to end by itself."""
        if not self._thread.ident:
            return
        waiting = anyio.move_on_after(_CLOSE_SECONDS, shield=True)
        try:
            with waiting:
                await self.run(partial(self._calls.put, None))
        finally:
            if not waiting.cancelled_caught:
                self._thread.join(_CLOSE_SECONDS)  # immediate, unless `Task.cancel` cut in

    def _serve(self) -> None:
        while call := self._calls.get():
            call()
            del call


async def _give_way(finished: Callable[[], bool]) -> None:
    """Pause the event loop between turns, for as long as it has a task that computes.

    Such a loop never lets go of the GIL for long enough that a thread can take it. A transport's
    thread finds that out with a timer, but here one would make a recording's clock jump.
    """
    while not finished():
        worked = time.thread_time()
        await checkpoint()
        await checkpoint()  # trio's order varies, so one may pass no other task
        if time.thread_time() - worked < _PAUSE_SECONDS:
            return
        time.sleep(_PAUSE_SECONDS)  # noqa: ASYNC251


async def off_loop(function: Callable[[], T]) -> T:
    """Call something slow in a thread that ends with the call."""
    async with aclosing(BackgroundThread("call")) as thread:
        return await thread.run(function)


def current_loop() -> Any:
    """asyncio's loop, or trio's token."""
    return anyio.lowlevel.current_token().native_token


def call_soon(loop: Any, function: Callable[[], object]) -> bool:
    """From any thread or a signal handler. Returns False if the loop has ended."""
    try:
        (getattr(loop, "call_soon_threadsafe", None) or loop.run_sync_soon)(function)
    except RuntimeError:
        return False
    return True
